/// The pixels along one side of the sensor, centred on 0.
#[derive(Clone, Copy)]
pub struct Axis {
    pub length: usize,
    pub pitch: f64,
}

/// The blur of BEC's SlitProxy, in pixels: scipy's `gaussian_filter` cut at 4 sigma.
const BLUR_SIGMA: f64 = 5.0;
const BLUR_RADIUS: usize = 20;

impl Axis {
    pub fn position(self, index: usize) -> f64 {
        (index as f64 - self.middle()) * self.pitch
    }

    fn middle(self) -> f64 {
        (self.length - 1) as f64 / 2.0
    }

    /// The pixels on either side of a position, or the end pixel if it is off the sensor.
    pub fn neighbours(self, position: f64) -> [usize; 2] {
        let below = (position / self.pitch + self.middle()) as usize;
        [below, below.saturating_add(1)].map(|index| index.min(self.length - 1))
    }

    /// The transmission of a slit open strictly between two positions, blurred, with the sensor's edges as mirrors.
    pub fn slit(self, from: f64, to: f64) -> Vec<f64> {
        let kernel: [f64; 2 * BLUR_RADIUS + 1] = core::array::from_fn(|i| {
            let z = (i as f64 - BLUR_RADIUS as f64) / BLUR_SIGMA;
            libm::exp(-z * z / 2.0)
        });
        let total: f64 = kernel.iter().sum();
        let period = 2 * self.length;
        let mask: Vec<f64> = (0..self.length + 2 * BLUR_RADIUS)
            .map(|padded| (padded as isize - BLUR_RADIUS as isize).rem_euclid(period as isize) as usize)
            .map(|index| self.position(index.min(period - 1 - index)))
            .map(|position| if from < position && position < to { 1.0 } else { 0.0 })
            .collect();
        let blur = |around: &[f64]| around.iter().zip(kernel).map(|(open, weight)| open * weight).sum::<f64>() / total;
        mask.windows(kernel.len()).map(blur).collect()
    }
}
