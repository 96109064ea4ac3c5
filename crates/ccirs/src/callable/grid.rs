//! A contract with calls by ADI, on finer and finer grids.

use super::{
    exercise::call_on_date,
    factors::{Factor, Factors, deviation_by, gaussian_reach},
    timeline::{Period, Step, Timeline},
};
use crate::{domain::Span, operator::cir_terms};
use credit_numerics::{Accuracy, Estimate, Plan, Price, Result};
use fd_grid::{
    Axis, Drift, Grid, GridSequence, Operator, Refinement, Scheme, Solver, Surface, Terms,
};
use ndarray::{Array2, ArrayView2, Zip};

/// The most nodes times steps of the finest level: a few seconds.
const WORK_LIMIT: usize = 800_000_000;
/// The solver works on whole vectors, so a narrower grid costs as much as one of so many cells.
const LEAST_CELLS: usize = 8;
/// The mass that may leave the domain is this share of the tolerance, or of `LOOSEST_TOLERANCE` if that is less. The first
/// grids often do a hundred times better than is asked, and the allowance for it should not hide that.
const TRUNCATION_SHARE: f64 = 2e-5;
/// Calls at any time leave an error near the tolerance, so a larger share does not show beside it.
const WINDOW_TRUNCATION_SHARE: f64 = 0.02;
const LOOSEST_TOLERANCE: f64 = 1e-5;
/// The rounding that builds up in a value of order 1 over some thousands of steps.
const ROUNDING: f64 = 1e-12;
/// The exercise boundary leaves an error of fifth order, which falls so many times from one level to the next. An estimate
/// that falls faster does so by chance, as that error changes sign from grid to grid.
const MOST_GAIN_OF_A_LEVEL: f64 = 5.7;

// The rest were chosen by experiment.

/// The first level at which a result is judged.
const FIRST_LEVEL: usize = 4;
/// The same with calls at any time. Coarser grids have errors so irregular that four of them can agree by chance.
const FIRST_WINDOW_LEVEL: usize = 6;
/// The base grid's cells along the factor that decides the call, and along the other one.
const LEADING_CELLS: usize = 16;
const OTHER_CELLS: usize = 10;
/// Its steps are at most so many years long, and at most this share of the time from today to the next kink.
const LONGEST_STEP: f64 = 0.55;
const STEPS_TO_A_CALL: f64 = 4.0;
/// The nodes crowd around today's rate as if the first call were no earlier than this share of the maturity.
const EARLIEST_FOCUS: f64 = 0.003;
/// With calls at any time, the margin on the largest error that the grids show, scaled to the finest.
const WINDOW_SAFETY_FACTOR: f64 = 2.5;

/// The plan of a price. The rest of the grids follows the model smoothly.
#[derive(Clone, Copy)]
struct FinestLevel(usize);

/// The nodes and the steps of one solve.
pub(super) struct Mesh {
    pub(super) grid: Grid,
    /// The intensity's level in each row.
    pub(super) levels: Vec<f64>,
    pub(super) steps: Vec<Step>,
}

/// One bond's grids, at every level of refinement.
pub(super) struct Grids<'a> {
    pub(super) factors: &'a Factors,
    pub(super) timeline: &'a Timeline,
    tolerance: f64,
    planned: Option<FinestLevel>,
    /// The probability of leaving the domain.
    truncation: f64,
    /// When the first kink is, as far as the grids care.
    focus: f64,
    /// The base grid's cells along the rate and along the intensity.
    base_cells: [usize; 2],
}

impl<'a> Grids<'a> {
    pub(super) fn new(factors: &'a Factors, timeline: &'a Timeline, accuracy: &Accuracy) -> Self {
        let horizon = timeline.horizon();
        let first_call = timeline.first_call().unwrap_or(horizon);
        let share = match timeline.has_window() {
            true => WINDOW_TRUNCATION_SHARE,
            false => TRUNCATION_SHARE,
        };
        Self {
            factors,
            timeline,
            tolerance: accuracy.tolerance(),
            planned: accuracy.plan().get().copied(),
            truncation: share * accuracy.tolerance().min(LOOSEST_TOLERANCE),
            focus: first_call.max(EARLIEST_FOCUS * horizon),
            base_cells: [LEADING_CELLS, OTHER_CELLS],
        }
    }

    /// The grids for a call that the intensity decides, and not the rate.
    pub(super) fn led_by_intensity(self) -> Self {
        let base_cells = [OTHER_CELLS, LEADING_CELLS];
        Self { base_cells, ..self }
    }

    /// The value with `spread` added to the discount rate, refined until it meets the tolerance.
    pub(super) fn price(&self, spread: f64) -> Result<Price> {
        let mut work = 0;
        let mut solve = |level| self.value(Refinement::multiple(level), spread, &mut work);
        let first_level = match self.planned {
            Some(FinestLevel(level)) => level,
            None if self.timeline.has_window() => FIRST_WINDOW_LEVEL,
            None => FIRST_LEVEL,
        };
        let mut grids = GridSequence::new(first_level, &mut solve)?;
        let mut value = self.extrapolate(&grids);
        let mut seen_error = value.error;
        while value.error > self.tolerance * value.value.max(1.0)
            && self.planned.is_none()
            && self.affords(grids.finest() + 1)
        {
            grids.refine(&mut solve)?;
            let least_error = seen_error / MOST_GAIN_OF_A_LEVEL;
            value = self.extrapolate(&grids);
            seen_error = value.error;
            if value.error < least_error {
                value.error = least_error;
            }
        }
        let mut price = Price::new(value, "adi")?;
        price.work = work;
        price.plan = Plan::new(FinestLevel(grids.finest()));
        Ok(price)
    }

    /// The value on one modest grid. It is smooth in the spread.
    pub(super) fn rough_value(&self, spread: f64) -> Result<f64> {
        self.value(Refinement::multiple(FIRST_LEVEL), spread, &mut 0)
    }

    /// That of the plan's finest grid, or else of the first that is judged.
    pub(super) fn finest_fineness(&self) -> usize {
        Refinement::multiple(self.planned.map_or(FIRST_LEVEL, |FinestLevel(level)| level))
    }

    fn extrapolate(&self, grids: &GridSequence<f64>) -> Estimate {
        let limit = match self.timeline.has_window() {
            true => irregular_limit(grids),
            false => grids.extrapolate(|&value| value),
        };
        limit + Estimate::new(0.0, self.truncation + ROUNDING)
    }

    /// The splitting for calls at any time has an error of about order 1.4 in the step, so there the steps grow as the
    /// fineness to the power 1.5. That keeps the whole error of second order in the fineness.
    fn steps_in(&self, period: &Period, fineness: usize) -> usize {
        let longest = LONGEST_STEP.min(period.end.max(self.focus) / STEPS_TO_A_CALL);
        let base = ((period.end - period.start) / longest).ceil();
        let power = if period.is_in_window() { 1.5 } else { 1.0 };
        (base * (fineness as f64).powf(power)).round() as usize
    }

    /// The cells along the rate and along the intensity.
    fn cells(&self, fineness: usize) -> [usize; 2] {
        let Factors {
            rate, intensity, ..
        } = self.factors;
        [(rate, self.base_cells[0]), (intensity, self.base_cells[1])].map(|(factor, cells)| {
            if factor.is_still() {
                1
            } else {
                fineness * cells
            }
        })
    }

    fn affords(&self, level: usize) -> bool {
        let fineness = Refinement::multiple(level);
        let nodes: usize = self
            .cells(fineness)
            .map(|cells| cells.max(LEAST_CELLS))
            .iter()
            .product();
        let steps: usize = self
            .timeline
            .periods()
            .iter()
            .map(|period| self.steps_in(period, fineness))
            .sum();
        nodes * steps <= WORK_LIMIT
    }

    fn axis(&self, factor: &Factor, cells: usize) -> Result<Axis> {
        let horizon = self.timeline.horizon();
        match factor {
            Factor::Still => Axis::uniform(1, 0.0, 1.0),
            Factor::Cir(process) => {
                Span::new(process, self.focus, horizon, self.truncation).axis(cells)
            }
            Factor::Gaussian(model) => {
                let least_scale = EARLIEST_FOCUS.sqrt() * deviation_by(model, horizon);
                let scale = 2.0 * deviation_by(model, self.focus).max(least_scale);
                let [first, last] = gaussian_reach(model, horizon, self.truncation)
                    .map(|end| (end / scale).asinh());
                Axis::mapped(cells, |share| {
                    scale * (first + share * (last - first)).sinh()
                })
            }
        }
    }

    /// The volatility of a Gaussian rate within a step. No other coefficient changes with time.
    fn volatility_in(&self, step: &Step) -> f64 {
        match &self.factors.rate {
            Factor::Gaussian(model) => model.volatility().rate(step.start + 0.5 * step.length),
            Factor::Still | Factor::Cir(_) => 0.0,
        }
    }

    /// The runs of steps that share an operator.
    pub(super) fn runs<'s>(
        &self,
        steps: &'s [Step],
    ) -> impl DoubleEndedIterator<Item = &'s [Step]> {
        steps.chunk_by(|a, b| self.volatility_in(a) == self.volatility_in(b))
    }

    pub(super) fn operator(&self, grid: &Grid, run: &[Step]) -> Result<Operator> {
        let volatility = self.volatility_in(&run[0]);
        // The mixed term is the product of the two couplings, so the correlation goes with one of them.
        let terms = |factor: &Factor, coupling_weight: f64, level: f64| match factor {
            Factor::Still => Terms::default(),
            Factor::Cir(process) => cir_terms(*process, coupling_weight)(level),
            Factor::Gaussian(model) => Terms {
                diffusion: 0.5 * volatility * volatility,
                drift: -model.speed() * level,
                decay: level,
                coupling: coupling_weight * volatility,
            },
        };
        let along_rate = |level| terms(&self.factors.rate, self.factors.correlation(), level);
        let along_intensity = |level| terms(&self.factors.intensity, 1.0, level);
        Operator::separable(grid, Drift::Central, along_intensity, along_rate)
    }

    /// The grid that is so many times finer than the base one, with `spread` added to the discount rate.
    pub(super) fn mesh(&self, fineness: usize, spread: f64) -> Result<Mesh> {
        let Factors {
            rate, intensity, ..
        } = self.factors;
        let [rate_cells, intensity_cells] = self.cells(fineness);
        // The rate is the second axis, whose nodes lie together in memory, as the intensity often has only two.
        let grid = Grid::new(
            self.axis(intensity, intensity_cells)?,
            self.axis(rate, rate_cells)?,
        )?;
        let steps_in = |period: &Period| self.steps_in(period, fineness);
        let level_of = |&node: &f64| if intensity.is_still() { 0.0 } else { node };
        Ok(Mesh {
            levels: grid.x().nodes().iter().map(level_of).collect(),
            steps: self.timeline.steps(self.factors, spread, steps_in),
            grid,
        })
    }

    /// The value on that grid. Adds the nodes times steps to `work`.
    pub(super) fn value(&self, fineness: usize, spread: f64, work: &mut u64) -> Result<f64> {
        self.solve(&self.mesh(fineness, spread)?, work, |_, _| {})
    }

    /// The same, and shows `on_call` the values of holding on and the cost at each listed call, from the last.
    pub(super) fn solve(
        &self,
        mesh: &Mesh,
        work: &mut u64,
        mut on_call: impl FnMut(ArrayView2<f64>, f64),
    ) -> Result<f64> {
        let mut state = State::new(mesh);
        let mut values = Array2::zeros(mesh.grid.shape());
        for run in self.runs(&mesh.steps).rev() {
            let mut solver =
                Solver::new(&self.operator(&mesh.grid, run)?, Scheme::Adi, values.view())?;
            for step in run.iter().rev() {
                if let Some(cost) = step.call {
                    on_call(solver.values(), cost);
                }
                state.step_back(&mut solver, step)?;
            }
            *work += solver.work();
            values = solver.values().to_owned();
        }
        let [level, rate] = self.factors.start();
        let value = Surface::new(mesh.grid.clone(), values)?.value(level, rate)?;
        Ok(mesh.steps[0]
            .window
            .map_or(value, |[cost, _]| value.min(cost)))
    }
}

/// The limit of results whose error is of second order, but with a constant that depends on where the exercise boundary
/// lies between the nodes.
///
/// Extrapolating from the grid that is half as fine magnifies that noise least. The estimate gives extrapolation no
/// credit: it is the largest error of any of the grids, scaled to the finest.
fn irregular_limit(grids: &GridSequence<f64>) -> Estimate {
    let results @ &[_, half_as_fine, _, finest] = grids.results();
    let limit = finest + (finest - half_as_fine) / 3.0;
    let fineness = |coarser: usize| Refinement::multiple(grids.finest() - coarser) as f64;
    let scaled_error = |(coarser, value): (usize, &f64)| {
        (value - limit).abs() * (fineness(coarser) / fineness(0)).powi(2)
    };
    let largest = results
        .iter()
        .rev()
        .enumerate()
        .map(scaled_error)
        .fold(0.0, f64::max);
    Estimate::new(limit, WINDOW_SAFETY_FACTOR * largest)
}

/// What a solve carries from step to step beside the values.
struct State {
    /// The intensity's level in each row.
    levels: Vec<f64>,
    forcing: Array2<f64>,
    /// With calls at any time, the rate at which each node's value must be pushed down to stay at the call's cost.
    pushes: Array2<f64>,
    /// Whether the step before, which is later in time, had such calls.
    was_in_window: bool,
}

impl State {
    fn new(Mesh { grid, levels, .. }: &Mesh) -> Self {
        Self {
            levels: levels.clone(),
            forcing: Array2::zeros(grid.shape()),
            pushes: Array2::zeros(grid.shape()),
            was_in_window: false,
        }
    }

    fn step_back(&mut self, solver: &mut Solver, step: &Step) -> Result<()> {
        // A window that opens on this date has applied the call already, and leaves no kink.
        if let Some(cost) = step.call.filter(|_| !self.was_in_window) {
            call_on_date(solver.values_mut(), cost);
        }
        if step.payment != 0.0 {
            solver
                .values_mut()
                .mapv_inplace(|value| value + step.payment);
        }
        for (mut row, &level) in self.forcing.rows_mut().into_iter().zip(&self.levels) {
            row.fill(step.recovery(level));
        }
        self.was_in_window = step.window.is_some();
        match step.window {
            Some(costs) => self.step_in_window(solver, step.length, costs),
            None => solver.step(step.length, Some(self.forcing.view())),
        }
    }

    /// By the splitting of Ikonen and Toivanen (2004). Each step starts from the pushes that the last one needed, which
    /// removes the error of first order that calling only between the steps would have.
    fn step_in_window(
        &mut self,
        solver: &mut Solver,
        length: f64,
        [at_start, at_end]: [f64; 2],
    ) -> Result<()> {
        solver.values_mut().mapv_inplace(|value| value.min(at_end));
        self.forcing.scaled_add(-length, &self.pushes);
        solver.step(length, Some(self.forcing.view()))?;
        Zip::from(solver.values_mut())
            .and(&mut self.pushes)
            .for_each(|value, push| {
                let if_held = *value + length * *push;
                *value = if_held.min(at_start);
                *push = (if_held - *value) / length;
            });
        Ok(())
    }
}
