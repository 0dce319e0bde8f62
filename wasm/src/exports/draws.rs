use super::{EXCHANGE, EXCHANGE_LENGTH, noise};
use crate::noise::NoiseKind;
use crate::normal;
use crate::pixels::PixelType;
use crate::random::{CHUNK, Key, Purpose, fill_sequence, unit_interval};
use wasm_bindgen::prelude::*;

/// Leaves the key's two words in the exchange buffer.
#[wasm_bindgen]
pub fn stream_key(seed: f64, name: &str) {
    let Key(words) = Key::derive(seed as i64, name);
    EXCHANGE.with_borrow_mut(|out| out[..2].copy_from_slice(&words.map(f64::from)));
}

#[wasm_bindgen]
pub fn fill_uniform(key0: u32, key1: u32, first_draw: f64, count: usize) {
    let (key, first) = (Key([key0, key1]), first_draw as i64 as u64);
    let convert = |bits: &[u64], out: &mut [f64]| out.iter_mut().zip(bits).for_each(|(u, &b)| *u = unit_interval(b));
    EXCHANGE.with_borrow_mut(|out| fill_sequence(key, Purpose::Uniform, first, &mut out[..count], convert));
}

#[wasm_bindgen]
pub fn fill_normal(key0: u32, key1: u32, first_draw: f64, count: usize) {
    let (key, first) = (Key([key0, key1]), first_draw as i64 as u64);
    EXCHANGE.with_borrow_mut(|out| fill_sequence(key, Purpose::Normal, first, &mut out[..count], normal::quantiles));
}

#[wasm_bindgen]
pub fn noisy_reading(kind: NoiseKind, width: f64, key0: u32, key1: u32, draw: f64, mean: f64) -> f64 {
    noise(kind, width, key0, key1, draw).reading(mean)
}

/// Replaces means in the exchange buffer by readings: those of a frame's first row, from column `first` on.
#[wasm_bindgen]
pub fn noisy_row(kind: NoiseKind, width: f64, key0: u32, key1: u32, draw: f64, first: u32, count: usize) {
    let padded = count.next_multiple_of(CHUNK);
    let mut bits = [0; EXCHANGE_LENGTH];
    EXCHANGE.with_borrow_mut(|values| {
        values[count..padded].fill(0.0);
        noise(kind, width, key0, key1, draw).apply_to_row(0, first, &mut values[..padded], &mut bits[..padded]);
    });
}

/// Casts doubles in the exchange buffer, and returns the address of the pixels.
#[wasm_bindgen]
pub fn cast_row(pixel_type: PixelType, count: usize) -> *const u8 {
    super::frames::with_pixels(count * pixel_type.bytes(), |out| {
        EXCHANGE.with_borrow(|values| pixel_type.store(&values[..count], out));
    })
}

/// What a pixel of that type would hold.
#[wasm_bindgen]
pub fn cast_value(pixel_type: PixelType, value: f64) -> f64 {
    let mut values = [value];
    pixel_type.quantize(&mut values);
    values[0]
}
