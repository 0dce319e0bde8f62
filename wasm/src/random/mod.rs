//! Counted random numbers: every draw is a hash of where and when it is used, so nothing has state.
//!
//! What this module returns is frozen. Changing it changes the data that every seed gives.

mod philox;
mod tail;

pub use tail::Tail;

/// Pixels whose bits are made together. Row buffers start at a multiple of this and hold a multiple of it.
pub const CHUNK: usize = 16;
/// Values that are worked on together on the stack.
pub const BATCH: usize = 64;

#[derive(Clone, Copy)]
pub struct Key(pub [u32; 2]);

impl Key {
    /// Chains the name, 16 bytes at a time and after its length, through Philox keyed with the seed.
    pub fn derive(seed: i64, name: &str) -> Key {
        let seed = [seed as u32, (seed >> 32) as u32];
        let mut state = philox::block(seed, [name.len() as u32, 0, 0, (Purpose::Key as u32) << 24]);
        for chunk in name.as_bytes().chunks(16) {
            for (i, &byte) in chunk.iter().enumerate() {
                state[i / 4] ^= u32::from(byte) << (i % 4 * 8);
            }
            state = philox::block(seed, state);
        }
        Key([state[0], state[1]])
    }
}

/// Keeps apart the uses of one key and draw number.
#[derive(Clone, Copy)]
pub enum Purpose {
    Uniform = 0,
    Normal = 1,
    Reading = 2,
    PixelHigh = 3,
    PixelLow = 4,
    Negatives = 5,
    Key = 6,
}

/// One numbered draw of a stream: a reading, or a whole frame.
#[derive(Clone, Copy)]
pub struct Draw {
    pub key: Key,
    /// Below 2^56, since the purpose takes the counter's top byte.
    pub number: u64,
}

impl Draw {
    #[inline(always)]
    fn counter(self, purpose: Purpose, index: u32, row: u32) -> [u32; 4] {
        [index, row, self.number as u32, (self.number >> 32) as u32 | (purpose as u32) << 24]
    }

    /// Two independent 64-bit words.
    #[inline(always)]
    pub fn words(self, purpose: Purpose, index: u32) -> [u64; 2] {
        let [a, b, c, d] = philox::block(self.key.0, self.counter(purpose, index, 0));
        [join(a, b), join(c, d)]
    }

    /// The high 32 bits of each pixel's 64, from `first_column` on. They are nearly always enough.
    pub fn pixel_high_bits(self, row: u32, first_column: u32, out: &mut [u32]) {
        philox::fill(self.key.0, self.counter(Purpose::PixelHigh, first_column / 4, row), out);
    }

    /// All 64 bits of a pixel, given the high half.
    pub fn pixel_bits(self, row: u32, column: u32, high: u32) -> u64 {
        join(high, philox::block(self.key.0, self.counter(Purpose::PixelLow, column, row))[0])
    }
}

#[inline(always)]
pub fn join(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// In [0, 1), with 53 bits.
#[inline(always)]
pub fn unit_interval(bits: u64) -> f64 {
    (bits >> 11) as i64 as f64 / (1u64 << 53) as f64
}

/// Fills `out` with the values of a sequence from number `first` on. Each Philox block gives two, low word first.
#[inline(always)]
pub fn fill_sequence(key: Key, purpose: Purpose, first: u64, out: &mut [f64], convert: impl Fn(&[u64], &mut [f64])) {
    const PER_CHUNK: usize = CHUNK / 2;
    // Only the counter's first word counts up within a call of `philox::fill`, so a call stays within 2^32 values.
    let before_carry = (1 << 32) - u64::from(first as u32);
    let (before, after) = out.split_at_mut(before_carry.min(out.len() as u64) as usize);
    for (mut next, part) in [(first, before), (first + before_carry, after)] {
        for out in part.chunks_mut(BATCH) {
            let (mut words, skipped) = ([0u64; BATCH + PER_CHUNK], next as usize % 2);
            let counter = Draw { key, number: next >> 32 }.counter(purpose, next as u32 / 2, 0);
            let needed = (skipped + out.len()).next_multiple_of(PER_CHUNK);
            philox::fill(key.0, counter, bytemuck::cast_slice_mut(&mut words[..needed]));
            convert(&words[skipped..], out);
            next += out.len() as u64;
        }
    }
}
