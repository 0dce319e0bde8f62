//! Counts for a row of pixels: SIMD for those it can be certain of, and the exact sampler for the few others.
//!
//! Means change slowly along a row, so it is taken in runs of bright groups and of dim ones, each in a tight loop.

use super::{bright, dim, quantile};
use crate::lanes::{Doubles, Narrower, Singles, load, opaque, store};
use crate::random::Tail;
use core::arch::wasm32::*;

/// Four pixels.
type Group = [f64; 4];
/// A bit mask of all four.
const ALL: u8 = 0b1111;

struct Row<'a> {
    groups: &'a mut [Group],
    high_bits: &'a [[u32; 4]],
    whole: &'a dyn Fn(usize) -> Tail,
}

/// Replaces means by counts. `high_bits` starts each pixel's uniform number, and `whole` gives all of it, by index.
pub fn sample_row(values: &mut [f64], high_bits: &[u32], whole: &dyn Fn(usize) -> Tail) {
    let mut row = Row { groups: values.as_chunks_mut().0, high_bits: high_bits.as_chunks().0, whole };
    let mut i = 0;
    while let Some(group) = row.groups.get(i) {
        i = if group.iter().all(|&mean| (mean as f32) > bright::FROM_MEAN) {
            row.bright_run(i)
        } else if group.iter().all(|&mean| (mean as f32) < dim::UP_TO_MEAN) {
            row.dim_run(i)
        } else {
            row.mixed_group(i)
        };
    }
}

/// Each method takes at least the group at `first`, and returns the next one to do.
impl Row<'_> {
    #[inline(never)]
    fn bright_run(&mut self, first: usize) -> usize {
        let (c, narrower) = (opaque(&bright::CONSTANTS), Narrower::new());
        let Row { groups, high_bits, whole } = self;
        let last = high_bits.len() - 1;
        let mut w = bright::normal_quantile(&c, load(&high_bits[first]));
        for (i, group) in groups.iter_mut().enumerate().skip(first) {
            let means = pairs(group);
            let mean = narrower.narrow(means);
            if i32x4_bitmask(c.from_mean.below(mean)) != ALL {
                return i;
            }
            let (counts, certain) = bright::counts(&c, narrower, means, mean, w);
            // One group ahead, so that the processor has two short chains to overlap instead of one long one.
            w = bright::normal_quantile(&c, load(&high_bits[last.min(i + 1)]));
            finish(group, means, counts, certain, i, *whole);
        }
        groups.len()
    }

    #[inline(never)]
    fn dim_run(&mut self, first: usize) -> usize {
        let (c, narrower) = (opaque(&dim::CONSTANTS), Narrower::new());
        let Row { groups, high_bits, whole } = self;
        for (i, (group, bits)) in groups.iter_mut().zip(*high_bits).enumerate().skip(first) {
            let means = pairs(group);
            let mean = narrower.narrow(means);
            if i32x4_bitmask(mean.below(c.up_to_mean)) != ALL {
                return i;
            }
            let (counts, certain) = dim::counts(&c, mean, load(bits));
            finish(group, means, counts.widen(), certain, i, *whole);
        }
        groups.len()
    }

    /// Both ways, keeping the right one in each lane. A mean of NaN is neither bright nor dim, so is left uncertain.
    #[inline(never)]
    fn mixed_group(&mut self, first: usize) -> usize {
        let (b, d, narrower) = (opaque(&bright::CONSTANTS), opaque(&dim::CONSTANTS), Narrower::new());
        let (means, bits) = (pairs(&self.groups[first]), load(&self.high_bits[first]));
        let mean: Singles = narrower.narrow(means);
        let (bright, bright_certain) = bright::counts(&b, narrower, means, mean, bright::normal_quantile(&b, bits));
        let (dim, dim_certain) = dim::counts(&d, mean, bits);
        let is_bright = b.from_mean.below(mean);
        let (dim, masks) = (dim.widen(), [i64x2_extend_low_i32x4(is_bright), i64x2_extend_high_i32x4(is_bright)]);
        let counts = [0, 1].map(|i| Doubles(v128_bitselect(bright[i].0, dim[i].0, masks[i])));
        let certain = v128_bitselect(bright_certain, v128_and(dim_certain, mean.below(d.up_to_mean)), is_bright);
        finish(&mut self.groups[first], means, counts, certain, first, self.whole);
        first + 1
    }
}

#[inline(always)]
fn pairs(group: &Group) -> [Doubles; 2] {
    bytemuck::cast::<_, [v128; 2]>(*group).map(Doubles)
}

#[inline(always)]
fn finish(
    out: &mut Group,
    means: [Doubles; 2],
    counts: [Doubles; 2],
    certain: v128,
    i: usize,
    whole: &dyn Fn(usize) -> Tail,
) {
    let halves = out.as_chunks_mut::<2>().0;
    store(&mut halves[0], counts[0].0);
    store(&mut halves[1], counts[1].0);
    if i32x4_bitmask(certain) != ALL {
        redo(out, means[0].0, means[1].0, !i32x4_bitmask(certain) & ALL, 4 * i, whole);
    }
}

#[cold]
#[inline(never)]
fn redo(out: &mut Group, low: v128, high: v128, mut lanes: u8, first_pixel: usize, whole: &dyn Fn(usize) -> Tail) {
    let means: Group = bytemuck::cast([low, high]);
    while lanes != 0 {
        let lane = lanes.trailing_zeros() as usize;
        out[lane] = quantile(means[lane], whole(first_pixel + lane));
        lanes &= lanes - 1;
    }
}
