//! The Monte Carlo driver of every model.

mod moments;
mod progress;
mod sampling;
mod simulation;

use crate::Draws;
use credit_numerics::{Accuracy, Error, Plan, Result, check_integer};
use progress::{Decision, OutputSummary, Progress};
pub use sampling::Sample;
use sampling::Sampling;
use simulation::Resolution;
pub use simulation::Simulation;

/// The samples drawn before the first decision, which give a standard error to within a few percent.
const PILOT: u64 = 2048;
/// However costly paths are, fewer than these give no usable standard error.
const LEAST_PATHS: u64 = 256;
/// The fewest samples of a plan: the fewest paths that an [`Accuracy`] allows, in antithetic pairs.
const LEAST_PLANNED_SAMPLES: u64 = 50;

/// The nanoseconds that each path of the limit on paths stands for.
const NOMINAL_PATH_COST: f64 = 1e4;
/// A tolerance above this gets so many times the work, since a result that misses it says little.
const LOOSE_TOLERANCE: f64 = 4e-4;
const WORK_FOR_LOOSE_TOLERANCE: f64 = 3.0;

/// Averages a sampler until the tolerance or the limit on paths is reached.
///
/// A sampler is a closure from [`Draws`] to a [`Sample`]. It is cloned for each block of paths, so it may own
/// buffers, but must carry nothing from one path to the next. Every path has its own random stream and sums are
/// taken in a fixed order, so the result does not depend on the number of threads. Memory does not grow with the
/// number of paths. The crate's front page has an example.
#[derive(Clone, Debug)]
pub struct MonteCarlo {
    accuracy: Accuracy,
    outputs: usize,
    controls: usize,
    antithetic: bool,
    rare_size: f64,
    affordable_paths: u64,
}

impl MonteCarlo {
    /// The most outputs of a sampler.
    pub const OUTPUT_LIMIT: usize = 10_000;
    /// The most control variates of a sampler.
    pub const CONTROL_LIMIT: usize = 32;

    /// A run with one output, antithetic pairs and no controls, to the simulation tolerance of `accuracy`.
    pub fn new(accuracy: &Accuracy) -> Self {
        Self {
            accuracy: accuracy.clone(),
            outputs: 1,
            controls: 0,
            antithetic: true,
            rare_size: 0.0,
            affordable_paths: u64::MAX,
        }
    }

    /// The plan of a run with the time step halved `level` times and so many samples, in place of a tolerance.
    ///
    /// A sample is a path, or an antithetic pair of them.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there are from 50 to [`Accuracy::PATH_LIMIT`] samples.
    pub fn plan(level: u32, samples: u64) -> Result<Plan> {
        check_integer(
            "samples",
            samples,
            LEAST_PLANNED_SAMPLES..=Accuracy::PATH_LIMIT,
        )?;
        Ok(Plan::new(Resolution { level, samples }))
    }

    /// Whether a plan is that of a simulation.
    pub fn follows(plan: &Plan) -> bool {
        plan.get::<Resolution>().is_some()
    }

    /// Sets the number of outputs.
    #[must_use]
    pub fn outputs(self, outputs: usize) -> Self {
        Self { outputs, ..self }
    }

    /// Sets the number of control variates. Their coefficients are found by regression.
    #[must_use]
    pub fn controls(self, controls: usize) -> Self {
        Self { controls, ..self }
    }

    /// Sets whether each path is paired with its [mirror image](Draws::mirrored).
    #[must_use]
    pub fn antithetic(self, antithetic: bool) -> Self {
        Self { antithetic, ..self }
    }

    /// Declares that an event too rare to have been drawn could move a path's output by up to `size`.
    ///
    /// A sample variance cannot show such an event, so every error grows by 3·`size`/samples.
    #[must_use]
    pub fn rare_events(self, size: f64) -> Self {
        Self {
            rare_size: size.abs(),
            ..self
        }
    }

    /// Declares that a path takes about `nanoseconds` at level 0, and twice as long at each further level.
    ///
    /// The limit on paths then falls so that costly paths take about as long as the limit's number of paths of
    /// 10 µs would: 20 s by default. A tolerance above 4e-4 gets three times that, since a result that misses it
    /// says little. No clock is read, so the result stays reproducible.
    #[must_use]
    pub fn path_cost(self, nanoseconds: f64) -> Self {
        let mut budget = self.accuracy.max_paths() as f64 * NOMINAL_PATH_COST;
        if self.accuracy.simulation_tolerance() > LOOSE_TOLERANCE {
            budget *= WORK_FOR_LOOSE_TOLERANCE;
        }
        Self {
            affordable_paths: (budget / nanoseconds.max(1.0)) as u64,
            ..self
        }
    }

    /// Runs a sampler that has no time-step bias.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the outputs or the controls are beyond their limits, and [`Error::Unsolved`] if a path
    /// has no finite value.
    pub fn run<S>(&self, sampler: S) -> Result<Simulation>
    where
        S: FnMut(&mut Draws, &mut Sample) + Clone + Sync,
    {
        self.simulate(self.sampling(false)?, 0, |_| Ok(sampler.clone()))
    }

    /// Runs a sampler with a time step, which `sampler_at(level)` halves at each level up to `max_level`.
    ///
    /// The bias is taken as the mean gap between [`Sample::values`] and [`Sample::coarse`] plus two standard errors
    /// of that gap, which bounds it for a scheme of weak order 1 or more. The level rises until the bias is small
    /// beside the tolerance, or beside the sampling error that the limit on paths leaves.
    ///
    /// # Errors
    /// Those of [`run`](Self::run) and of `sampler_at`.
    pub fn run_refined<S>(
        &self,
        max_level: u32,
        sampler_at: impl FnMut(u32) -> Result<S>,
    ) -> Result<Simulation>
    where
        S: FnMut(&mut Draws, &mut Sample) + Clone + Sync,
    {
        self.simulate(self.sampling(true)?, max_level, sampler_at)
    }

    fn sampling(&self, has_time_step: bool) -> Result<Sampling<'_>> {
        check_integer("outputs", self.outputs, 1..=Self::OUTPUT_LIMIT)?;
        if self.controls > Self::CONTROL_LIMIT {
            let accepted = format!("at most {}", Self::CONTROL_LIMIT);
            return Err(Error::invalid("controls", self.controls, accepted));
        }
        Ok(Sampling {
            accuracy: &self.accuracy,
            outputs: self.outputs,
            controls: self.controls,
            antithetic: self.antithetic,
            has_time_step,
        })
    }

    /// Repeats the plan if there is one, and otherwise adds samples and levels until the tolerance is met.
    fn simulate<S>(
        &self,
        sampling: Sampling,
        max_level: u32,
        mut sampler_at: impl FnMut(u32) -> Result<S>,
    ) -> Result<Simulation>
    where
        S: FnMut(&mut Draws, &mut Sample) + Clone + Sync,
    {
        let mut moments = sampling.no_samples();
        if let Some(&Resolution { level, samples }) = self.accuracy.plan().get() {
            let level = level.min(max_level);
            sampling.extend(&mut moments, samples, &sampler_at(level)?)?;
            let outputs = OutputSummary::all(&moments, self.rare_size);
            return Ok(self.report(&outputs, Resolution { level, samples }, None));
        }

        let tolerance = self.accuracy.simulation_tolerance();
        let mut level = 0;
        let mut sampler = sampler_at(level)?;
        let mut wanted = PILOT;
        loop {
            let sample_limit = self.sample_limit(level);
            sampling.extend(&mut moments, wanted.min(sample_limit), &sampler)?;
            let samples = moments.count();
            let outputs = OutputSummary::all(&moments, self.rare_size);
            let progress = Progress {
                output: outputs[0],
                samples,
                sample_limit,
                can_halve_step: level < max_level,
            };
            match progress.decide(tolerance) {
                Decision::Stop => {
                    return Ok(self.report(
                        &outputs,
                        Resolution { level, samples },
                        Some(tolerance),
                    ));
                }
                Decision::DrawUpTo(samples) => wanted = samples,
                Decision::HalveStep => {
                    level += 1;
                    sampler = sampler_at(level)?;
                    moments = sampling.no_samples();
                    wanted = PILOT;
                }
            }
        }
    }

    fn paths_per_sample(&self) -> u64 {
        1 + u64::from(self.antithetic)
    }

    /// The most samples at a level. Each level doubles the cost of a path.
    fn sample_limit(&self, level: u32) -> u64 {
        let affordable = self.affordable_paths.checked_shr(level).unwrap_or(0);
        let paths = self.accuracy.max_paths().min(affordable.max(LEAST_PATHS));
        paths / self.paths_per_sample()
    }

    fn report(
        &self,
        outputs: &[OutputSummary],
        resolution: Resolution,
        tolerance: Option<f64>,
    ) -> Simulation {
        Simulation {
            estimates: outputs.iter().map(OutputSummary::estimate).collect(),
            standard_errors: outputs
                .iter()
                .map(|output| output.mean.standard_error)
                .collect(),
            paths: resolution.samples * self.paths_per_sample(),
            level: resolution.level,
            plan: Plan::new(resolution),
            tolerance,
        }
    }
}
