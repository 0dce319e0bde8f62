//! The mean of each pixel: background + peak * spot * window.

use super::Axis;
use super::tilted::Tilted;
use crate::random::CHUNK;

pub struct Spot {
    pub center: [f64; 2],
    /// Need not be symmetric, as in BEC. Its determinant and diagonal are positive.
    pub covariance: [[f64; 2]; 2],
    /// Scales the spot so that its brightest pixel, and not its centre, is 1.
    pub peak_in_frame: bool,
}

pub struct Illumination {
    pub x: Axis,
    pub y: Axis,
    background: f64,
    /// All that factors into a function of the column times one of the row. The columns are padded to whole chunks.
    by_column: Vec<f64>,
    by_row: Vec<f64>,
    tilted: Option<Tilted>,
}

impl Illumination {
    pub fn flat(x: Axis, y: Axis, peak: f64, background: f64) -> Illumination {
        let by_column = vec![1.0; x.length.next_multiple_of(CHUNK)];
        Illumination { x, y, background, by_column, by_row: vec![peak; y.length], tilted: None }
    }

    pub fn add_column_slit(&mut self, from: f64, to: f64) {
        multiply(&mut self.by_column, self.x.slit(from, to));
    }

    pub fn add_row_slit(&mut self, from: f64, to: f64) {
        multiply(&mut self.by_row, self.y.slit(from, to));
    }

    /// The peak in the frame is divided out in the exponent, so a spot far off the sensor does not give 0 / 0.
    pub fn add_spot(&mut self, spot: Spot) {
        let [[a, b], [c, d]] = spot.covariance;
        let twice_determinant = 2.0 * (a * d - b * c);
        let [xx, xy, yy] = [-d, b + c, -a].map(|term| term / twice_determinant);
        let dx: Vec<f64> = (0..self.by_column.len()).map(|j| self.x.position(j) - spot.center[0]).collect();
        let dy: Vec<f64> = (0..self.by_row.len()).map(|i| self.y.position(i) - spot.center[1]).collect();
        if xy == 0.0 {
            multiply(&mut self.by_column, profile(xx, &dx[..self.x.length], spot.peak_in_frame));
            multiply(&mut self.by_row, profile(yy, &dy, spot.peak_in_frame));
            return;
        }
        let mut tilted = Tilted::new([xx, xy, yy], dx, dy);
        if spot.peak_in_frame {
            tilted.scale_to_brightest(|dx| self.x.neighbours(spot.center[0] + dx));
        }
        self.tilted = Some(tilted);
    }

    pub fn write_means(&self, row: usize, first_column: usize, out: &mut [f64]) {
        let (background, scale, by_column) = (self.background, self.by_row[row], &self.by_column[first_column..]);
        match &self.tilted {
            None => out.iter_mut().zip(by_column).for_each(|(mean, column)| *mean = background + scale * column),
            Some(tilted) => {
                tilted.write_row(row, first_column, out);
                out.iter_mut().zip(by_column).for_each(|(mean, column)| *mean = background + scale * column * *mean);
            }
        }
    }
}

fn profile(curvature: f64, offsets: &[f64], peak_in_frame: bool) -> impl Iterator<Item = f64> {
    let exponents = offsets.iter().map(move |offset| curvature * offset * offset);
    let top = if peak_in_frame { exponents.clone().fold(f64::NEG_INFINITY, f64::max) } else { 0.0 };
    exponents.map(move |exponent| libm::exp(exponent - top))
}

fn multiply(values: &mut [f64], factors: impl IntoIterator<Item = f64>) {
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
}
