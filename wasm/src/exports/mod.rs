//! What JavaScript calls. Arguments are plain numbers, and arrays pass through buffers that the module owns, so no
//! call leaves anything to free. `src/numeric/` checks the arguments.

mod checkpoints;
mod curves;
mod draws;
mod frames;
mod thermo;

use crate::noise::{Noise, NoiseKind};
use crate::random::{Draw, Key};
use core::cell::RefCell;
use wasm_bindgen::prelude::*;

/// Small enough to stay in the first-level cache; a multiple of `CHUNK`.
const EXCHANGE_LENGTH: usize = 1024;

thread_local! {
    static EXCHANGE: RefCell<[f64; EXCHANGE_LENGTH]> = const { RefCell::new([0.0; EXCHANGE_LENGTH]) };
}

/// Where the doubles are that array calls read and write. It never moves.
#[wasm_bindgen]
pub fn exchange_address() -> *const f64 {
    EXCHANGE.with_borrow(|values| values.as_ptr())
}

#[wasm_bindgen]
pub fn exchange_length() -> usize {
    EXCHANGE_LENGTH
}

fn noise(kind: NoiseKind, width: f64, key0: u32, key1: u32, draw: f64) -> Noise {
    Noise { kind, width, draw: Draw { key: Key([key0, key1]), number: draw as i64 as u64 } }
}
