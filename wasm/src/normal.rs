//! The normal quantile to about 1e-16: Wichura, "Algorithm AS 241", Applied Statistics 37 (1988) 477.

use crate::lanes::{Doubles, store};
use crate::polynomial::polynomial;
use crate::random::{BATCH, Tail};
use core::arch::wasm32::{f64x2, f64x2_div};
use core::hint::black_box;

/// Numerator and denominator.
type Rational = [[f64; 8]; 2];

/// How far from 1/2 the centre's formula holds.
const CENTRE_REACH: f64 = 0.425;
const CENTRE_REACH_SQUARED: f64 = 0.180625;
const CENTRE: Rational = [
    [
        3.3871328727963665,
        133.14166789178438,
        1971.5909503065513,
        13731.69376550946,
        45921.95393154987,
        67265.7709270087,
        33430.57558358813,
        2509.0809287301227,
    ],
    [
        1.0,
        42.31333070160091,
        687.1870074920579,
        5394.196021424751,
        21213.794301586597,
        39307.89580009271,
        28729.085735721943,
        5226.495278852854,
    ],
];
const NEAR_TAIL: Rational = [
    [
        1.4234371107496835,
        4.630337846156546,
        5.769497221460691,
        3.6478483247632045,
        1.2704582524523684,
        0.2417807251774506,
        0.022723844989269184,
        0.0007745450142783414,
    ],
    [
        1.0,
        2.053191626637759,
        1.6763848301838038,
        0.6897673349851,
        0.14810397642748008,
        0.015198666563616457,
        0.0005475938084995345,
        1.0507500716444169e-09,
    ],
];
const FAR_TAIL: Rational = [
    [
        6.657904643501103,
        5.463784911164114,
        1.7848265399172913,
        0.29656057182850487,
        0.026532189526576124,
        0.0012426609473880784,
        2.7115555687434876e-05,
        2.0103343992922881e-07,
    ],
    [
        1.0,
        0.599832206555888,
        0.1369298809227358,
        0.014875361290850615,
        0.0007868691311456133,
        1.8463183175100548e-05,
        1.421511758316446e-07,
        2.0442631033899397e-15,
    ],
];

#[inline(always)]
fn rational(x: f64, [numerator, denominator]: &Rational) -> f64 {
    polynomial(x, numerator) / polynomial(x, denominator)
}

#[inline]
pub fn quantile(u: Tail) -> f64 {
    let q = u.sign() * (0.5 - u.probability);
    if q.abs() <= CENTRE_REACH {
        return q * rational(CENTRE_REACH_SQUARED - q * q, &CENTRE);
    }
    let r = (-libm::log(u.probability)).sqrt();
    u.sign() * if r <= 5.0 { rational(r - 1.6, &NEAR_TAIL) } else { rational(r - 5.0, &FAR_TAIL) }
}

/// The same values for up to `BATCH` uniform numbers. The centre's formula runs on all of them with SIMD and the tails
/// are mended afterwards, since a branch that goes the other way one time in seven costs more than either.
pub fn quantiles(bits: &[u64], out: &mut [f64]) {
    let (mut tails, mut tail_count) = ([0u8; BATCH], 0);
    for (i, (q, &bits)) in out.iter_mut().zip(bits).enumerate() {
        let u = Tail::from_bits(bits);
        *q = u.sign() * (0.5 - u.probability);
        tails[tail_count] = i as u8;
        tail_count += usize::from(q.abs() > CENTRE_REACH);
    }
    let ([numerator, denominator], reach) =
        (black_box(&CENTRE).map(|c| c.map(Doubles::splat)), black_box(CENTRE_REACH_SQUARED));
    let (pairs, odd) = out.as_chunks_mut::<2>();
    for pair in pairs {
        let q = Doubles(f64x2(pair[0], pair[1]));
        let r = Doubles::splat(reach) - q * q;
        store(pair, (q * Doubles(f64x2_div(polynomial(r, &numerator).0, polynomial(r, &denominator).0))).0);
    }
    odd.iter_mut().for_each(|q| *q *= rational(reach - *q * *q, &CENTRE));
    for &i in &tails[..tail_count] {
        out[usize::from(i)] = quantile(Tail::from_bits(bits[usize::from(i)]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use wasm_bindgen_test::wasm_bindgen_test;

    #[wasm_bindgen_test]
    fn the_quantile_inverts_erfc_down_to_the_thinnest_tail() {
        for step in 0..=6400 {
            let probability = libm::exp2(-1.0 - f64::from(step) / 100.0);
            let w = quantile(Tail { probability, upper: true });
            let back = libm::erfc(w / core::f64::consts::SQRT_2) / 2.0;
            assert!((back / probability - 1.0).abs() < 1e-13, "{probability} gives {w}");
            assert_eq!(quantile(Tail { probability, upper: false }), -w);
        }
    }

    #[wasm_bindgen_test]
    fn a_batch_of_any_length_gives_the_same_values() {
        let bits: Vec<u64> = (0..BATCH as u64).map(|i| i.wrapping_mul(0x9E37_79B9_7F4A_7C15)).collect();
        let expected: Vec<f64> = bits.iter().map(|&bits| quantile(Tail::from_bits(bits))).collect();
        for length in 0..=BATCH {
            let mut out = vec![0.0; length];
            quantiles(&bits, &mut out);
            assert_eq!(out, expected[..length]);
        }
    }
}
