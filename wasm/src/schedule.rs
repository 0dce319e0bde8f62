//! When checkpoints fall. The values are libmuscle's to the last bit, so that both take them at the same moments.

/// `⌊a / b⌋` for positive `b`, from the exact remainder as in Python: 1 by 0.1 gives 9, though `1.0 / 0.1` is 10.
fn whole_steps(a: f64, b: f64) -> f64 {
    let remainder = a % b;
    ((a - remainder) / b).round() - if remainder < 0.0 { 1.0 } else { 0.0 }
}

/// `start + n · every` up to `stop`. An end that is not finite is open, and without a start the range counts from 0.
pub struct Range {
    start: f64,
    origin: f64,
    every: f64,
    last: f64,
}

impl Range {
    pub fn new(start: f64, stop: f64, every: f64) -> Self {
        let origin = if start.is_finite() { start } else { 0.0 };
        let last = origin + whole_steps(stop - origin, every) * every;
        Self { start, origin, every, last: if last.is_finite() { last } else { stop } }
    }

    fn next(&self, time: f64) -> Option<f64> {
        if time < self.start {
            return Some(self.start);
        }
        if time >= self.last || !time.is_finite() {
            return None;
        }
        let passed = whole_steps(time - self.origin, self.every);
        // Rounding can put the next step on `time` itself, and steps finer than a double put all of them there.
        let steps = [1.0, 2.0, 3.0].map(|ahead| self.origin + (passed + ahead) * self.every);
        let next = steps.into_iter().find(|&step| step > time && step.is_finite()).unwrap_or(time.next_up());
        Some(next.min(self.last))
    }

    fn previous(&self, time: f64) -> Option<f64> {
        if time < self.start {
            return None;
        }
        if time > self.last {
            return Some(self.last);
        }
        let step = self.origin + whole_steps(time - self.origin, self.every) * self.every;
        time.is_finite().then_some(step)
    }
}

/// Any number of single moments and ranges, taken together.
pub struct Schedule {
    /// In rising order.
    pub moments: Vec<f64>,
    pub ranges: Vec<Range>,
}

impl Schedule {
    pub const EMPTY: Self = Self { moments: Vec::new(), ranges: Vec::new() };

    /// The first checkpoint strictly after `time`.
    pub fn next(&self, time: f64) -> Option<f64> {
        let moment = self.moments.get(self.passed(time)).copied();
        self.ranges.iter().filter_map(|range| range.next(time)).chain(moment).reduce(f64::min)
    }

    /// The last checkpoint that `time` has reached.
    pub fn previous(&self, time: f64) -> Option<f64> {
        let moment = self.moments[..self.passed(time)].last().copied();
        self.ranges.iter().filter_map(|range| range.previous(time)).chain(moment).reduce(f64::max)
    }

    fn passed(&self, time: f64) -> usize {
        self.moments.partition_point(|&moment| moment <= time)
    }
}
