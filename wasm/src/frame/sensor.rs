use super::Illumination;
use crate::noise::Noise;
use crate::random::CHUNK;
use core::ops::Range;

/// The noisy values of a sensor without flaws.
pub struct Sensor {
    pub illumination: Illumination,
    pub noise: Noise,
    values: Vec<f64>,
    bits: Vec<u32>,
}

impl Sensor {
    pub fn new(illumination: Illumination, noise: Noise) -> Sensor {
        let padded = illumination.x.length.next_multiple_of(CHUNK);
        Sensor { illumination, noise, values: vec![0.0; padded], bits: vec![0; padded] }
    }

    pub fn width(&self) -> usize {
        self.illumination.x.length
    }

    pub fn height(&self) -> usize {
        self.illumination.y.length
    }

    pub fn read(&mut self, row: usize, columns: Range<usize>) -> &mut [f64] {
        let chunks = columns.start / CHUNK * CHUNK..columns.end.next_multiple_of(CHUNK);
        let (values, bits) = (&mut self.values[chunks.clone()], &mut self.bits[chunks.clone()]);
        self.illumination.write_means(row, chunks.start, values);
        self.noise.apply_to_row(row as u32, chunks.start as u32, values, bits);
        &mut self.values[columns]
    }
}
