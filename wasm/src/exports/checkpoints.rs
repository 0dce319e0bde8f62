//! One schedule is loaded at a time. NaN stands for "no such checkpoint".

use crate::schedule::{Range, Schedule};
use core::cell::RefCell;
use wasm_bindgen::prelude::*;

thread_local! {
    static SCHEDULE: RefCell<Schedule> = const { RefCell::new(Schedule::EMPTY) };
}

#[wasm_bindgen]
pub fn schedule_clear() {
    SCHEDULE.set(Schedule::EMPTY);
}

/// Moments must come in rising order.
#[wasm_bindgen]
pub fn schedule_add_moment(time: f64) {
    SCHEDULE.with_borrow_mut(|schedule| schedule.moments.push(time));
}

#[wasm_bindgen]
pub fn schedule_add_range(start: f64, stop: f64, every: f64) {
    SCHEDULE.with_borrow_mut(|schedule| schedule.ranges.push(Range::new(start, stop, every)));
}

#[wasm_bindgen]
pub fn schedule_next(time: f64) -> f64 {
    SCHEDULE.with_borrow(|schedule| schedule.next(time)).unwrap_or(f64::NAN)
}

#[wasm_bindgen]
pub fn schedule_previous(time: f64) -> f64 {
    SCHEDULE.with_borrow(|schedule| schedule.previous(time)).unwrap_or(f64::NAN)
}
