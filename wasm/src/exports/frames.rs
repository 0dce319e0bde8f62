//! One frame is current. `frame_begin` starts it, further calls describe it, and `frame_rows` makes any part of it.

use super::noise;
use crate::frame::{Axis, Defect, DefectKind, Frame, Illumination, Readout, Sensor, Spot};
use crate::noise::NoiseKind;
use crate::pixels::PixelType;
use core::cell::RefCell;
use wasm_bindgen::prelude::*;

thread_local! {
    static FRAME: RefCell<Option<Frame>> = const { RefCell::new(None) };
    static PIXELS: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static STALE_ROWS: RefCell<Vec<usize>> = const { RefCell::new(Vec::new()) };
}

fn with_frame<T>(action: impl FnOnce(&mut Frame) -> T) -> T {
    FRAME.with_borrow_mut(|frame| action(frame.as_mut().expect("frame_begin comes first")))
}

/// Has `write` fill the pixel buffer, and returns its address, which holds until the next call.
pub fn with_pixels(bytes: usize, write: impl FnOnce(&mut [u8])) -> *const u8 {
    PIXELS.with_borrow_mut(|pixels| {
        pixels.resize(bytes.max(pixels.len()), 0);
        write(&mut pixels[..bytes]);
        pixels.as_ptr()
    })
}

/// Starts an evenly lit frame without noise, read out whole.
#[wasm_bindgen]
pub fn frame_begin(pixel_type: PixelType, width: usize, height: usize, dx: f64, dy: f64, peak: f64, background: f64) {
    let (x, y) = (Axis { length: width, pitch: dx }, Axis { length: height, pitch: dy });
    let sensor = Sensor::new(Illumination::flat(x, y, peak, background), noise(NoiseKind::None, 0.0, 0, 0, 0.0));
    FRAME.set(Some(Frame::new(sensor, pixel_type)));
}

#[wasm_bindgen]
pub fn frame_readout(x: usize, y: usize, columns: usize, rows: usize, x_binning: usize, y_binning: usize) {
    with_frame(|frame| {
        frame.columns = Readout { first: x, bins: columns, binning: x_binning };
        frame.rows = Readout { first: y, bins: rows, binning: y_binning };
    });
}

#[wasm_bindgen]
pub fn frame_noise(kind: NoiseKind, width: f64, key0: u32, key1: u32, draw: f64) {
    with_frame(|frame| frame.sensor.noise = noise(kind, width, key0, key1, draw));
}

#[wasm_bindgen]
pub fn frame_spot(x: f64, y: f64, xx: f64, xy: f64, yx: f64, yy: f64, peak_in_frame: bool) {
    let spot = Spot { center: [x, y], covariance: [[xx, xy], [yx, yy]], peak_in_frame };
    with_frame(|frame| frame.sensor.illumination.add_spot(spot));
}

#[wasm_bindgen]
pub fn frame_x_window(from: f64, to: f64) {
    with_frame(|frame| frame.sensor.illumination.add_column_slit(from, to));
}

#[wasm_bindgen]
pub fn frame_y_window(from: f64, to: f64) {
    with_frame(|frame| frame.sensor.illumination.add_row_slit(from, to));
}

#[wasm_bindgen]
pub fn frame_defect(row: usize, column: usize, kind: DefectKind, value: f64) {
    with_frame(|frame| frame.flaws.add_defect(Defect { pixel: (row, column), kind, value }));
}

/// Uses the key and draw number of `frame_noise`, so it comes after that.
#[wasm_bindgen]
pub fn frame_negatives(count: usize, min: f64, max: f64) {
    with_frame(|frame| frame.flaws.add_negatives(&frame.sensor, count, min, max));
}

/// Makes rows of the output, and returns their address.
#[wasm_bindgen]
pub fn frame_rows(first: usize, count: usize) -> *const u8 {
    with_frame(|frame| {
        let row_bytes = frame.row_bytes();
        with_pixels(count * row_bytes, |pixels| {
            (first..).zip(pixels.chunks_exact_mut(row_bytes)).for_each(|(row, out)| frame.write_row(row, out));
        })
    })
}

/// What `frame_settle` needs to know of the rows made so far.
#[wasm_bindgen]
pub fn frame_maximum() -> f64 {
    with_frame(|frame| frame.maximum)
}

/// Decides the fluctuating pixels, given the greatest `frame_maximum` of all who made rows.
/// Returns how many rows must be made again.
#[wasm_bindgen]
pub fn frame_settle(maximum: f64) -> usize {
    STALE_ROWS.set(with_frame(|frame| frame.settle(maximum)));
    STALE_ROWS.with_borrow(Vec::len)
}

#[wasm_bindgen]
pub fn frame_stale_row(index: usize) -> usize {
    STALE_ROWS.with_borrow(|rows| rows[index])
}
