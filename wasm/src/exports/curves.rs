//! A curve's parameters are at the start of the exchange buffer.

use super::EXCHANGE;
use crate::curve::{self, Derived, Form, Params, Shape};
use wasm_bindgen::prelude::*;

const PARAMS: usize = size_of::<Params>() / size_of::<f64>();

fn params() -> Params {
    EXCHANGE.with_borrow(|values| core::array::from_fn(|i| values[i]))
}

/// How many places of the exchange buffer the parameters take.
#[wasm_bindgen]
pub fn curve_param_count() -> usize {
    PARAMS
}

#[wasm_bindgen]
pub fn curve_at(shape: Shape, form: Form, x: f64) -> f64 {
    curve::value(shape, form, params(), x)
}

/// Replaces each x that follows the parameters by the curve's value there.
#[wasm_bindgen]
pub fn curve_over(shape: Shape, form: Form, count: usize) {
    let params = params();
    EXCHANGE.with_borrow_mut(|values| {
        values[PARAMS..][..count].iter_mut().for_each(|x| *x = curve::value(shape, form, params, *x));
    });
}

#[wasm_bindgen]
pub fn curve_derived(shape: Shape, which: Derived) -> f64 {
    curve::derived(shape, params(), which)
}
