//! A spot with correlation, which does not factor into columns and rows, so costs an exponential a pixel.

use crate::lanes::{Doubles, load, opaque, store};
use crate::polynomial::polynomial;
use core::arch::wasm32::*;
use core::f64::consts::{LN_2, LOG2_E};

/// 2^(xx dx^2 + xy dx dy + yy dy^2 - top).
pub struct Tilted {
    xx: f64,
    xy: f64,
    yy: f64,
    top: f64,
    dx: Vec<f64>,
    dy: Vec<f64>,
}

impl Tilted {
    /// The form gives the natural logarithm of the spot from each column's and row's distance to the centre.
    pub fn new(form: [f64; 3], dx: Vec<f64>, dy: Vec<f64>) -> Tilted {
        let [xx, xy, yy] = form.map(|term| term * LOG2_E);
        Tilted { xx, xy, yy, top: 0.0, dx, dy }
    }

    /// Makes the brightest pixel exactly 1. `neighbours` gives the columns on either side of a dx.
    pub fn scale_to_brightest(&mut self, neighbours: impl Fn(f64) -> [usize; 2]) {
        // Along a row the exponent is a parabola, so its greatest value is next to the vertex.
        let candidates = |&dy: &f64| {
            let row = [self.yy * dy * dy, self.xy * dy, self.xx];
            neighbours(-row[1] / (2.0 * row[2])).map(|column| polynomial(self.dx[column], &row))
        };
        self.top = self.dy.iter().flat_map(candidates).fold(f64::NEG_INFINITY, f64::max);
    }

    pub fn write_row(&self, row: usize, first_column: usize, out: &mut [f64]) {
        let (c, dy, top) = (opaque(&CONSTANTS), self.dy[row], Doubles::splat(self.top));
        let row = [self.yy * dy * dy, self.xy * dy, self.xx].map(Doubles::splat);
        for (out, dx) in out.as_chunks_mut::<2>().0.iter_mut().zip(self.dx[first_column..].as_chunks::<2>().0) {
            store(out, exp2(&c, polynomial(Doubles(load(dx)), &row) - top).0);
        }
    }
}

#[derive(Clone, Copy)]
struct Constants {
    /// 2^-1023 comes out as 0, since its exponent field is empty.
    range: [Doubles; 2],
    /// Adding this rounds to a whole number, and leaves that plus the exponent's bias in the low bits.
    shift: Doubles,
    /// Taylor's series of 2^x, good to 3e-16 for |x| <= 1/2.
    series: [Doubles; 13],
}

static CONSTANTS: Constants = Constants {
    range: [Doubles::splat(-1023.0), Doubles::splat(1023.0)],
    shift: Doubles::splat(((3u64 << 51) + 1023) as f64),
    series: {
        let (mut series, mut term, mut k) = ([Doubles::splat(1.0); 13], 1.0, 1);
        while k < series.len() {
            term *= LN_2 / k as f64;
            series[k] = Doubles::splat(term);
            k += 1;
        }
        series
    },
};

#[inline(always)]
fn exp2(c: &Constants, x: Doubles) -> Doubles {
    let x = c.range[0].max(x).min(c.range[1]);
    let shifted = x + c.shift;
    let r = x - (shifted - c.shift);
    // Three short chains run side by side, where Horner's rule would be one long one.
    let r4 = (r * r) * (r * r);
    let parts = [polynomial(r, &c.series[..4]), polynomial(r, &c.series[4..8]), polynomial(r, &c.series[8..])];
    polynomial(r4, &parts) * Doubles(i64x2_shl(shifted.0, 52))
}

#[cfg(test)]
mod tests {
    use super::*;
    use wasm_bindgen_test::wasm_bindgen_test;

    fn power(x: f64) -> f64 {
        f64x2_extract_lane::<0>(exp2(&CONSTANTS, Doubles::splat(x)).0)
    }

    #[wasm_bindgen_test]
    fn powers_of_two_are_libms_to_rounding() {
        for x in (-100_000..100_000).map(|i| f64::from(i) * 0.010_013) {
            assert!((power(x) / libm::exp2(x) - 1.0).abs() < 1e-15, "{x}");
        }
    }

    #[wasm_bindgen_test]
    fn the_peak_is_exactly_one_and_far_tails_are_exactly_zero() {
        assert_eq!([0.0, -1023.0, -1e9, f64::NEG_INFINITY].map(power), [1.0, 0.0, 0.0, 0.0]);
    }
}
