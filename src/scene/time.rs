//! The time grid of a run. Simulation time is always a whole number of steps.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Timing {
    /// The integration step, s.
    pub step: f64,
    /// The number of steps in the run.
    pub steps: u64,
    /// The interval between the rows of an export, in steps.
    pub output_stride: u64,
    /// The seed of the random noise.
    pub seed: u64,
}

impl Timing {
    pub const MAX_STEPS: u64 = 100_000_000;
    /// The largest rotation that one step resolves well, rad. RK4 then loses about 0.001° of it.
    pub const MAX_ROTATION_PER_STEP: f64 = 0.5;

    /// The simulation time at the start of a step, s.
    pub fn time(&self, step: u64) -> f64 {
        self.time_at(self.steps_per_second(), step)
    }

    /// Steps per second, if that is a whole number.
    pub fn steps_per_second(&self) -> Option<f64> {
        Some(1.0 / self.step).filter(|count| *count == *count as i64 as f64)
    }

    /// As [`Self::time`], for a caller that caches [`Self::steps_per_second`].
    #[inline]
    pub fn time_at(&self, steps_per_second: Option<f64>, step: u64) -> f64 {
        // Dividing is more exact: 3 / 10 rounds to the f64 nearest to 0.3, and 3 × 0.1 does not.
        steps_per_second.map_or_else(|| step as f64 * self.step, |count| step as i64 as f64 / count)
    }

    pub fn duration(&self) -> f64 {
        self.time(self.steps)
    }

    /// The first step that is not before `time`.
    pub fn step_at(&self, time: f64) -> u64 {
        (time / self.step - 1e-6).ceil() as u64
    }

    /// The number of steps in `period`, if that is a whole number.
    pub fn whole_steps(&self, period: f64) -> Option<u64> {
        let count = (period / self.step).round();
        (count >= 1.0 && (period / self.step / count - 1.0).abs() < 1e-6).then_some(count as u64)
    }
}
