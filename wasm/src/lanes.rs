//! SIMD vectors with arithmetic operators.

use bytemuck::Pod;
use core::arch::wasm32::*;
use core::ops::{Add, Div, Mul, Sub};

/// Four single-precision numbers.
#[derive(Clone, Copy)]
pub struct Singles(pub v128);

/// Two double-precision numbers.
#[derive(Clone, Copy)]
pub struct Doubles(pub v128);

macro_rules! operators {
    ($lanes:ident: $($operator:ident $method:ident $instruction:ident),*) => {$(
        impl $operator for $lanes {
            type Output = $lanes;
            #[inline(always)]
            fn $method(self, other: $lanes) -> $lanes {
                $lanes($instruction(self.0, other.0))
            }
        }
    )*};
}
operators!(Singles: Add add f32x4_add, Sub sub f32x4_sub, Mul mul f32x4_mul, Div div f32x4_div);
operators!(Doubles: Add add f64x2_add, Sub sub f64x2_sub, Mul mul f64x2_mul);

/// A copy of constants whose values the compiler cannot see, to be taken before a loop.
///
/// V8 builds a literal vector from two integers at every use, and checks the bounds of every load from memory; a local
/// variable costs neither.
#[inline(always)]
pub fn opaque<T: Copy>(constants: &'static T) -> T {
    *core::hint::black_box(constants)
}

/// Converts four doubles to single precision.
///
/// LLVM converts them one by one if it can see that the halves are shuffled together, so the shuffle is hidden from it.
#[derive(Clone, Copy)]
pub struct Narrower(v128);

impl Narrower {
    #[inline(always)]
    pub fn new() -> Narrower {
        opaque(&const { Narrower(u8x16(8, 9, 10, 11, 12, 13, 14, 15, 0, 1, 2, 3, 4, 5, 6, 7)) })
    }

    #[inline(always)]
    pub fn narrow(self, [low, high]: [Doubles; 2]) -> Singles {
        Singles(v128_or(f32x4_demote_f64x2_zero(low.0), u8x16_swizzle(f32x4_demote_f64x2_zero(high.0), self.0)))
    }
}

impl Singles {
    pub const fn splat(x: f32) -> Singles {
        Singles(f32x4(x, x, x, x))
    }

    pub const fn splat_each<const N: usize>(values: [f32; N]) -> [Singles; N] {
        let mut lanes = [Singles::splat(0.0); N];
        let mut i = 0;
        while i < N {
            lanes[i] = Singles::splat(values[i]);
            i += 1;
        }
        lanes
    }

    #[inline(always)]
    pub fn widen(self) -> [Doubles; 2] {
        [self.0, i64x2_shuffle::<1, 1>(self.0, self.0)].map(|half| Doubles(f64x2_promote_low_f32x4(half)))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Singles {
        Singles(f32x4_sqrt(self.0))
    }

    /// A mask, which is clear for NaN.
    #[inline(always)]
    pub fn below(self, other: Singles) -> v128 {
        f32x4_lt(self.0, other.0)
    }
}

impl Doubles {
    pub const fn splat(x: f64) -> Doubles {
        Doubles(f64x2(x, x))
    }

    /// Gives `self` where `other` is NaN. Unlike `f64x2_max`, this is one machine instruction.
    #[inline(always)]
    pub fn max(self, other: Doubles) -> Doubles {
        Doubles(f64x2_pmax(self.0, other.0))
    }

    #[inline(always)]
    pub fn min(self, other: Doubles) -> Doubles {
        Doubles(f64x2_pmin(self.0, other.0))
    }
}

/// Reads any 16 bytes as a vector.
#[inline(always)]
pub fn load(values: &impl Pod) -> v128 {
    bytemuck::cast(*values)
}

#[inline(always)]
pub fn store<T: Pod>(out: &mut T, vector: v128) {
    *out = bytemuck::cast(vector);
}
