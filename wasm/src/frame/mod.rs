//! Detector frames, made a row at a time so that any band of rows can be made anywhere.
//!
//! A sensor pixel goes through: mean, noise, defects, negatives, cast. Then come the region of interest and binning.

mod axis;
mod flaws;
mod illumination;
mod sensor;
mod tilted;

pub use axis::Axis;
pub use flaws::{Defect, DefectKind, Flaws};
pub use illumination::{Illumination, Spot};
pub use sensor::Sensor;

use crate::pixels::PixelType;

/// Which sensor pixels of one axis are read: `bins` runs of `binning` pixels, from `first` on.
#[derive(Clone, Copy)]
pub struct Readout {
    pub first: usize,
    pub bins: usize,
    pub binning: usize,
}

impl Readout {
    fn pixels(self) -> core::ops::Range<usize> {
        self.first..self.first + self.bins * self.binning
    }
}

pub struct Frame {
    pub sensor: Sensor,
    pub flaws: Flaws,
    pixel_type: PixelType,
    pub columns: Readout,
    pub rows: Readout,
    /// The greatest value so far of a pixel without a defect; followed only while a fluctuating pixel needs it.
    pub maximum: f64,
    sums: Vec<f64>,
}

impl Frame {
    pub fn new(sensor: Sensor, pixel_type: PixelType) -> Frame {
        let [columns, rows] = [sensor.width(), sensor.height()].map(|bins| Readout { first: 0, bins, binning: 1 });
        let (flaws, maximum, sums) = (Flaws::default(), f64::NEG_INFINITY, Vec::new());
        Frame { sensor, flaws, pixel_type, columns, rows, maximum, sums }
    }

    pub fn row_bytes(&self) -> usize {
        self.columns.bins * self.pixel_type.bytes()
    }

    /// Writes one row of the output. Fluctuating pixels keep their ordinary value until `settle` has run.
    pub fn write_row(&mut self, row: usize, out: &mut [u8]) {
        let Frame { sensor, flaws, pixel_type, columns, rows, maximum, sums } = self;
        let binned = columns.binning * rows.binning > 1;
        sums.clear();
        sums.resize(if binned { columns.bins } else { 0 }, 0.0);
        for sensor_row in (rows.first + row * rows.binning..).take(rows.binning) {
            let values = sensor.read(sensor_row, columns.pixels());
            if flaws.need_maximum() {
                *maximum = maximum.max(flaws.sound_maximum(sensor_row, columns.first, values));
            }
            flaws.overwrite(sensor_row, columns.first, values);
            if !binned {
                return pixel_type.store(values, out);
            }
            // Cast first, so that a bin is the sum of what its pixels would have read.
            pixel_type.quantize(values);
            for (sum, bin) in sums.iter_mut().zip(values.chunks_exact(columns.binning)) {
                *sum += bin.iter().sum::<f64>();
            }
        }
        pixel_type.store(sums, out);
    }

    /// Decides the fluctuating pixels, given `maximum` over all rows. Returns the output rows to write again.
    pub fn settle(&mut self, maximum: f64) -> Vec<usize> {
        let (rows, columns) = (self.rows.pixels(), self.columns.pixels());
        let lit = self.flaws.settle(&mut self.sensor, &rows, &columns, maximum);
        let mut stale: Vec<usize> = lit.iter().map(|row| (row - rows.start) / self.rows.binning).collect();
        stale.dedup();
        stale
    }
}
