//! Turns means into readings.

use crate::random::{BATCH, Draw, Purpose, Tail, join};
use crate::{normal, poisson};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Clone, Copy, PartialEq)]
pub enum NoiseKind {
    None,
    Poisson,
    Normal,
    Uniform,
    UniformInteger,
}

#[derive(Clone, Copy)]
pub struct Noise {
    pub kind: NoiseKind,
    pub width: f64,
    pub draw: Draw,
}

/// The middle of the interval that a pixel's high bits leave open.
const HALF: u32 = 1 << 31;
/// Pixels whose high bits are this near either end use all 64; 32 would cut normal noise off at 6.3 sigma.
const THIN_TAIL: u32 = 1 << 20;

impl Noise {
    pub fn reading(self, mean: f64) -> f64 {
        self.at(mean, Tail::from_bits(self.draw.words(Purpose::Reading, 0)[0]))
    }

    #[inline(always)]
    fn at(self, mean: f64, u: Tail) -> f64 {
        match self.kind {
            NoiseKind::None => mean,
            NoiseKind::Poisson => poisson::quantile(mean, u),
            NoiseKind::Normal => mean + self.width * normal::quantile(u),
            NoiseKind::Uniform => at_least_zero(mean + u.sign() * self.width * (1.0 - 2.0 * u.probability)),
            NoiseKind::UniformInteger => at_least_zero(mean + u.sign() * (self.width * 2.0 * u.probability).ceil()),
        }
    }

    /// Replaces the means of part of a row, in whole chunks, by readings. `bits` is scratch space of the same length.
    pub fn apply_to_row(self, row: u32, first_column: u32, values: &mut [f64], bits: &mut [u32]) {
        if self.kind != NoiseKind::None {
            self.draw.pixel_high_bits(row, first_column, bits);
        }
        let whole = |i: usize| self.draw.pixel_bits(row, first_column + i as u32, bits[i]);
        match self.kind {
            NoiseKind::None => {}
            NoiseKind::Poisson => poisson::sample_row(values, bits, &|i| Tail::from_bits(whole(i))),
            NoiseKind::Normal => {
                let (mut words, mut normals) = ([0; BATCH], [0.0; BATCH]);
                for (first, values) in (0..).step_by(BATCH).zip(values.chunks_mut(BATCH)) {
                    for (i, (word, &high)) in words.iter_mut().zip(&bits[first..]).enumerate() {
                        let thin = high.wrapping_add(THIN_TAIL) < 2 * THIN_TAIL;
                        *word = if thin { whole(first + i) } else { join(high, HALF) };
                    }
                    normal::quantiles(&words, &mut normals[..values.len()]);
                    values.iter_mut().zip(&normals).for_each(|(value, normal)| *value += self.width * normal);
                }
            }
            // The same as `at`, in a form that vectorises: this is BEC's default camera.
            NoiseKind::Uniform => {
                let step = self.width / f64::from(HALF);
                for (value, &high) in values.iter_mut().zip(&*bits) {
                    *value = at_least_zero(*value + step * (f64::from((high ^ HALF) as i32) + 0.5));
                }
            }
            NoiseKind::UniformInteger => {
                for (value, &high) in values.iter_mut().zip(&*bits) {
                    *value = self.at(*value, Tail::from_bits(join(high, HALF)));
                }
            }
        }
    }
}

/// NaN gives 0.
#[inline(always)]
fn at_least_zero(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}
