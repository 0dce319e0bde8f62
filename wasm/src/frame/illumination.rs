//! The mean of each pixel: background + peak * spot * window.

use super::Axis;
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
    /// A spot with correlation, which does not factor.
    tilted: Option<Tilted>,
}

/// exp(xx dx^2 + xy dx dy + yy dy^2 - top).
struct Tilted {
    xx: f64,
    xy: f64,
    yy: f64,
    top: f64,
    dx: Vec<f64>,
    dy: Vec<f64>,
}

impl Tilted {
    #[inline(always)]
    fn exponent(&self, dx: f64, dy: f64) -> f64 {
        (self.xx * dx + self.xy * dy) * dx + self.yy * dy * dy - self.top
    }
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
        let mut tilted = Tilted { xx, xy, yy, top: 0.0, dx, dy };
        if spot.peak_in_frame {
            // Along a row the exponent is a parabola, so its greatest value is next to the vertex.
            let row_top = |&dy: &f64| {
                let vertex = spot.center[0] - xy * dy / (2.0 * xx);
                self.x.neighbours(vertex).map(|j| tilted.exponent(tilted.dx[j], dy))
            };
            tilted.top = tilted.dy.iter().flat_map(row_top).fold(f64::NEG_INFINITY, f64::max);
        }
        self.tilted = Some(tilted);
    }

    pub fn write_means(&self, row: usize, first_column: usize, out: &mut [f64]) {
        let (scale, by_column) = (self.by_row[row], &self.by_column[first_column..]);
        match &self.tilted {
            None => out.iter_mut().zip(by_column).for_each(|(mean, column)| *mean = self.background + scale * column),
            Some(tilted) => {
                let dy = tilted.dy[row];
                for ((mean, column), &dx) in out.iter_mut().zip(by_column).zip(&tilted.dx[first_column..]) {
                    *mean = self.background + scale * column * libm::exp(tilted.exponent(dx, dy));
                }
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
