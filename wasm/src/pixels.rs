//! The cast from doubles to a detector's data type.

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

/// Adding this to a whole number below 2^51 leaves it, in two's complement, in the low bits of the sum.
const INTEGER_SHIFT: f64 = (3u64 << 51) as f64;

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

    /// Gives each value as an integer type would hold it. Floats stay as they are.
    pub fn quantize(self, values: &mut [f64]) {
        if let Some(range) = self.integer_range() {
            values.iter_mut().for_each(|value| *value = saturate(*value, range));
        }
    }

    /// Writes the values little-endian.
    pub fn store(self, values: &[f64], out: &mut [u8]) {
        let integer = |value, range| (saturate(value, range) + INTEGER_SHIFT).to_bits();
        match (self.integer_range(), self.bytes()) {
            (Some(range), 1) => store_each(values, out, |value| [integer(value, range) as u8]),
            (Some(range), 2) => store_each(values, out, |value| (integer(value, range) as u16).to_le_bytes()),
            (Some(range), _) => store_each(values, out, |value| (integer(value, range) as u32).to_le_bytes()),
            (None, 4) => store_each(values, out, |value| (value as f32).to_le_bytes()),
            (None, _) => store_each(values, out, f64::to_le_bytes),
        }
    }
}

/// Truncates, then saturates; NaN gives 0.
#[inline(always)]
fn saturate(value: f64, [low, high]: [f64; 2]) -> f64 {
    let value = if value.is_nan() { 0.0 } else { value };
    let value = if value < low { low } else { value };
    (if high < value { high } else { value }).trunc()
}

#[inline(always)]
fn store_each<const N: usize>(values: &[f64], out: &mut [u8], cast: impl Fn(f64) -> [u8; N]) {
    for (bytes, &value) in out.as_chunks_mut::<N>().0.iter_mut().zip(values) {
        *bytes = cast(value);
    }
}
