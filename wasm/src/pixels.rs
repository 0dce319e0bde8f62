//! The cast from doubles to a detector's data type.

use crate::lanes::{Doubles, Narrower, load, opaque};
use core::arch::wasm32::*;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum PixelType {
    Uint8,
    Int8,
    Uint16,
    Int16,
    Uint32,
    Int32,
    Float32,
    Float64,
}

impl PixelType {
    pub fn bytes(self) -> usize {
        match self {
            Self::Uint8 | Self::Int8 => 1,
            Self::Uint16 | Self::Int16 => 2,
            Self::Uint32 | Self::Int32 | Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }

    fn integer_range(self) -> Option<[f64; 2]> {
        match self {
            Self::Uint8 => Some([0.0, u8::MAX.into()]),
            Self::Int8 => Some([i8::MIN.into(), i8::MAX.into()]),
            Self::Uint16 => Some([0.0, u16::MAX.into()]),
            Self::Int16 => Some([i16::MIN.into(), i16::MAX.into()]),
            Self::Uint32 => Some([0.0, u32::MAX.into()]),
            Self::Int32 => Some([i32::MIN.into(), i32::MAX.into()]),
            Self::Float32 | Self::Float64 => None,
        }
    }

    /// Gives each value as this type would hold it.
    pub fn quantize(self, values: &mut [f64]) {
        if matches!(self, Self::Float32) {
            values.iter_mut().for_each(|value| *value = f64::from(*value as f32));
        }
        let Some(range) = self.integer_range() else { return };
        let range = range.map(Doubles::splat);
        let saturate = |pair: [f64; 2]| bytemuck::cast::<_, [f64; 2]>(saturate(Doubles(load(&pair)), range).0);
        let (pairs, odd) = values.as_chunks_mut::<2>();
        pairs.iter_mut().for_each(|pair| *pair = saturate(*pair));
        odd.iter_mut().for_each(|value| *value = saturate([*value; 2])[0]);
    }

    /// Writes the values little-endian.
    pub fn store(self, values: &[f64], out: &mut [u8]) {
        let range = self.integer_range().unwrap_or_default().map(Doubles::splat);
        // Adding this to a whole number leaves it, in two's complement, in the low bits of the sum.
        let shift = opaque(&const { Doubles::splat((3u64 << 51) as f64) });
        let narrower = Narrower::new();
        let words = |four: [Doubles; 2]| {
            let [a, b] = four.map(|pair| (saturate(pair, range) + shift).0);
            i32x4_shuffle::<0, 2, 4, 6>(a, b)
        };
        match self {
            Self::Uint8 | Self::Int8 => store_eights(values, out, |a, b| low_bytes(words(a), words(b))),
            Self::Uint16 => store_eights(values, out, |a, b| u16x8_narrow_i32x4(words(a), words(b))),
            Self::Int16 => store_eights(values, out, |a, b| i16x8_narrow_i32x4(words(a), words(b))),
            Self::Uint32 | Self::Int32 => store_eights(values, out, |a, b| [words(a), words(b)]),
            Self::Float32 => store_eights(values, out, |a, b| [narrower.narrow(a).0, narrower.narrow(b).0]),
            Self::Float64 => out.copy_from_slice(bytemuck::cast_slice(values)),
        }
    }
}

/// Truncates, then saturates; NaN gives 0.
#[inline(always)]
fn saturate(Doubles(pair): Doubles, [low, high]: [Doubles; 2]) -> Doubles {
    let numbers = Doubles(v128_and(pair, f64x2_eq(pair, pair)));
    Doubles(f64x2_trunc(numbers.max(low).min(high).0))
}

/// The low byte of each of eight words.
#[inline(always)]
fn low_bytes(a: v128, b: v128) -> u64 {
    u64x2_extract_lane::<0>(i8x16_shuffle::<0, 4, 8, 12, 16, 20, 24, 28, 0, 0, 0, 0, 0, 0, 0, 0>(a, b))
}

/// `cast` takes eight values, as two fours, and gives their pixels.
#[inline(always)]
fn store_eights<T: bytemuck::Pod>(values: &[f64], out: &mut [u8], cast: impl Fn([Doubles; 2], [Doubles; 2]) -> T) {
    let cast = |eight: &[f64; 8]| {
        let [a, b, c, d] = bytemuck::cast::<_, [v128; 4]>(*eight).map(Doubles);
        cast([a, b], [c, d])
    };
    let (eights, rest) = values.as_chunks::<8>();
    let (out, last) = out.split_at_mut(eights.len() * size_of::<T>());
    for (out, eight) in out.chunks_exact_mut(size_of::<T>()).zip(eights) {
        out.copy_from_slice(bytemuck::bytes_of(&cast(eight)));
    }
    if !rest.is_empty() {
        let padded = core::array::from_fn(|i| rest.get(i).copied().unwrap_or(0.0));
        let pixels = cast(&padded);
        last.iter_mut().zip(bytemuck::bytes_of(&pixels)).for_each(|(out, &byte)| *out = byte);
    }
}
