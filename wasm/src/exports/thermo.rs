use super::EXCHANGE;
use crate::thermo;
use wasm_bindgen::prelude::*;

/// Replaces the seven coefficients at the start of the exchange buffer by cp/R, h/RT and s/R.
#[wasm_bindgen]
pub fn nasa7_at(temperature: f64) {
    EXCHANGE.with_borrow_mut(|values| {
        let reduced = thermo::nasa7(core::array::from_fn(|i| values[i]), temperature);
        values[..reduced.len()].copy_from_slice(&reduced);
    });
}
