/// A uniform number u in (0, 1), held as its distance from the nearer end.
///
/// A double cannot come closer to 1 than 2^-53. This form reaches 2^-65 at both ends, so both tails of a distribution
/// are sampled equally well.
#[derive(Clone, Copy, Debug)]
pub struct Tail {
    /// In (0, 1/2].
    pub probability: f64,
    /// Whether u is 1 - `probability`.
    pub upper: bool,
}

impl Tail {
    /// u = (bits + 1/2) / 2^64.
    #[inline(always)]
    pub fn from_bits(bits: u64) -> Tail {
        let signed = bits as i64;
        let folded = signed ^ (signed >> 63);
        Tail { probability: (folded as f64 + 0.5) / (1u128 << 64) as f64, upper: signed < 0 }
    }

    /// +1 in the upper half and -1 in the lower, without a branch: it would be mispredicted every other time.
    #[inline(always)]
    pub fn sign(self) -> f64 {
        f64::from(2 * i32::from(self.upper) - 1)
    }
}
