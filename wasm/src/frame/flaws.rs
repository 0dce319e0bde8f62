//! Pixels that do not read what falls on them: hot, dead, fluctuating and negative ones.

use super::Sensor;
use crate::lanes::{Doubles, load};
use crate::random::{Purpose, unit_interval};
use core::ops::Range;
use std::collections::BTreeMap;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
#[derive(Clone, Copy, PartialEq)]
pub enum DefectKind {
    Hot,
    Dead,
    /// Reads its value when the pixel exceeds half the maximum of the frame so far, as in BEC.
    Fluctuating,
}

/// Row, then column.
type Pixel = (usize, usize);
type Values = BTreeMap<Pixel, f64>;

#[derive(Clone, Copy)]
pub struct Defect {
    pub pixel: Pixel,
    pub kind: DefectKind,
    pub value: f64,
}

impl Defect {
    fn reading(self) -> f64 {
        if self.kind == DefectKind::Dead { 0.0 } else { self.value }
    }
}

#[derive(Default)]
pub struct Flaws {
    defects: Vec<Defect>,
    /// Every pixel with a defect, and what it reads instead of its own value, as far as that is known.
    defective: BTreeMap<Pixel, Option<f64>>,
    negatives: Values,
    unsettled: bool,
}

impl Flaws {
    pub fn add_defect(&mut self, defect: Defect) {
        let reading = self.defective.entry(defect.pixel).or_default();
        match defect.kind {
            DefectKind::Fluctuating => self.unsettled = true,
            _ => *reading = Some(defect.reading()),
        }
        self.defects.push(defect);
    }

    /// Gives `count` distinct pixels whole numbers from `min` to `max`.
    ///
    /// Floyd's sampling (Bentley and Floyd, CACM 30 (1987) 754) takes one draw a pixel however full the frame gets.
    pub fn add_negatives(&mut self, sensor: &Sensor, count: usize, min: f64, max: f64) {
        let (width, pixels) = (sensor.width(), sensor.width() * sensor.height());
        let pixel = |index: usize| (index / width, index % width);
        for last in pixels.saturating_sub(count)..pixels {
            let [place, level] = sensor.noise.draw.words(Purpose::Negatives, last as u32).map(unit_interval);
            let picked = pixel((place * (last + 1) as f64) as usize);
            let free = if self.negatives.contains_key(&picked) { pixel(last) } else { picked };
            self.negatives.insert(free, min + (level * (max - min + 1.0)).floor());
        }
    }

    pub fn need_maximum(&self) -> bool {
        self.unsettled
    }

    /// The greatest of part of a row, leaving out the pixels with defects.
    pub fn sound_maximum(&self, row: usize, first_column: usize, values: &[f64]) -> f64 {
        let (mut maximum, mut from) = (f64::NEG_INFINITY, 0);
        for (i, _) in within(&self.defective, row, first_column, values.len()) {
            maximum = maximum.max(greatest(&values[from..i]));
            from = i + 1;
        }
        maximum.max(greatest(&values[from..]))
    }

    pub fn overwrite(&self, row: usize, first_column: usize, values: &mut [f64]) {
        for (i, reading) in within(&self.defective, row, first_column, values.len()) {
            values[i] = reading.unwrap_or(values[i]);
        }
        for (i, &reading) in within(&self.negatives, row, first_column, values.len()) {
            values[i] = reading;
        }
    }

    /// Applies the defects in order, given the sound maximum of the region that is read out.
    /// Returns, in order, the rows of that region in which a pixel now reads differently.
    pub fn settle(
        &mut self,
        sensor: &mut Sensor,
        rows: &Range<usize>,
        columns: &Range<usize>,
        seen: f64,
    ) -> Vec<usize> {
        let shown = |(row, column): &Pixel| rows.contains(row) && columns.contains(column);
        self.unsettled = false;
        if !self.defects.iter().any(|defect| defect.kind == DefectKind::Fluctuating && shown(&defect.pixel)) {
            return Vec::new();
        }
        let own_value = |&(row, column): &Pixel| ((row, column), sensor.read(row, column..column + 1)[0]);
        let mut values: Values = self.defective.keys().map(own_value).collect();
        let mut maximum = seen;
        let mut whole = rows.len() == sensor.height() && columns.len() == sensor.width();
        let mut readings = Values::new();
        for &defect in &self.defects {
            if defect.kind == DefectKind::Fluctuating {
                let value = values[&defect.pixel];
                let bright = |sound: f64| {
                    let maximum = values.values().copied().fold(sound, f64::max);
                    maximum != 0.0 && value / maximum > 0.5
                };
                // The rest of the sensor can only raise the maximum, so a pixel already too dim does not need it.
                if maximum > 0.0 && value <= maximum / 2.0 {
                    continue;
                }
                if !whole {
                    (maximum, whole) = (self.sensor_maximum(sensor), true);
                }
                if !bright(maximum) {
                    continue;
                }
            }
            values.insert(defect.pixel, defect.reading());
            readings.insert(defect.pixel, defect.reading());
        }
        let mut changed = Vec::new();
        for (pixel, reading) in readings {
            if self.defective.insert(pixel, Some(reading)) != Some(Some(reading)) && shown(&pixel) {
                changed.push(pixel.0);
            }
        }
        changed
    }

    fn sensor_maximum(&self, sensor: &mut Sensor) -> f64 {
        let (width, height) = (sensor.width(), sensor.height());
        (0..height).map(|row| self.sound_maximum(row, 0, sensor.read(row, 0..width))).fold(f64::NEG_INFINITY, f64::max)
    }
}

/// The entries in part of a row, by their place in that part.
fn within<T>(map: &BTreeMap<Pixel, T>, row: usize, first: usize, length: usize) -> impl Iterator<Item = (usize, &T)> {
    map.range((row, first)..(row, first + length)).map(move |((_, column), value)| (column - first, value))
}

/// Passes over NaN.
fn greatest(values: &[f64]) -> f64 {
    let (pairs, odd) = values.as_chunks::<2>();
    let (eights, rest) = pairs.as_chunks::<4>();
    let mut tops = [Doubles::splat(f64::NEG_INFINITY); 4];
    for eight in eights {
        tops.iter_mut().zip(eight).for_each(|(top, pair)| *top = top.max(Doubles(load(pair))));
    }
    let tops: [f64; 2] = bytemuck::cast(tops[0].max(tops[1]).max(tops[2].max(tops[3])).0);
    let greater = |top: f64, &value: &f64| if value > top { value } else { top };
    rest.as_flattened().iter().chain(odd).fold(greater(tops[0], &tops[1]), greater)
}
