//! The forward equation of F, and its solve at one level.
//!
//! With κ the intensity's speed, ν the frequency and K(v) a jump whose size Z is weighted by exp(−v·sensitivity·Z),
//!
//! ∂F/∂t = (1 − κv)·∂F/∂v + (the factor's dynamics) − (y² + J)·F + ν·(K(0) − 1)·F + ν·(K(v) − K(0))·(gate·F).
//!
//! The intensity's own noise only gives the factor a drift of −v times their covariance. The rest of its effect, and that
//! of the shifts, is a function of t and v that cancels in the ratio.
//!
//! Without the last term F is a product of a function of y and one of J. That *shut* part is stepped as two vectors, and
//! the grid holds the *excess* over it, so every error is in proportion to what the gate changes. The clock is the root of
//! the time, in which the factor's law spreads smoothly from its start.

use super::{
    factor_axis::{FactorAxis, PADDING},
    gate::Gate,
    jump_axis::JumpAxis,
    layout::{Layout, RESOLUTIONS},
    load_axis::LoadAxis,
    matrices::{add_product, entries, entries_mut, rows, rows_mut, set_product, vectorised},
    name::GatedName,
    ratio::{READINGS, Ratio, Reading},
    stepper::{STAGE_SHARES, Stepper},
};
use credit_numerics::{Accuracy, Result};
use ndarray::{Array1, Array2, ArrayView2};

/// Two times that are closer than this share of themselves differ only by rounding.
const ROUNDING: f64 = 1e-12;

/// The state is a matrix with a column for each of the factor's modes. Each load has a block of rows: first the shut
/// part's function of y, which takes the place of an excess that is zero before any jump, and then the excess. A last
/// block has the shut part's function of J in its first column, which does not decay.
struct Equation<'a> {
    name: &'a GatedName<'a>,
    factor: &'a FactorAxis,
    jumps: &'a JumpAxis,
    loads: LoadAxis,
    /// (1 − κv)·∂/∂v.
    transport: Array2<f64>,
    /// ν·(K(0) − 1) − J.
    shut_generator: Array2<f64>,
    /// The same without the first row and column.
    excess_generator: Array2<f64>,
    /// ν·(K(v) − K(0)) for each load.
    passing: Vec<Array2<f64>>,
    /// As [`GatedName::exponent_over_lag`].
    exponent_over_lag: [f64; 3],
}

/// Room for one block of the state at the factor's points.
struct Workspace {
    masses: Array2<f64>,
    changes: Array2<f64>,
    passing_masses: Array2<f64>,
}

/// What the equation needs of one time.
struct Moment<'a> {
    root: f64,
    open_shares: &'a Array2<f64>,
    /// How much faster than the stepper's the modes decay, per unit of their own rates.
    extra_decay: f64,
}

pub(super) fn solve(
    name: &GatedName,
    layout: &Layout,
    level: usize,
    accuracy: &Accuracy,
) -> Result<Ratio> {
    let mut ratio = Ratio::new(name.source.lag);
    if layout.end() == 0.0 {
        return Ok(ratio);
    }
    let (points, spacing) = layout.factor_points(level);
    let factor = FactorAxis::new(points, spacing)?;
    let jumps = JumpAxis::new(layout.panel_edges(level))?;
    let loads = LoadAxis::new(layout.loads(level), name.duration(layout.end()));
    let equation = Equation::new(name, &factor, &jumps, loads, layout)?;
    let gate = Gate::new(name, &factor, &jumps)?;
    let mut workspace = equation.workspace();
    let mut stepper = Stepper::new(equation.initial_state());
    let decay_at = |root: f64| (root * name.variance_share(root * root)).recip();

    for &[start, end] in layout.times.array_windows() {
        accuracy.check_not_stopped()?;
        if end - start < ROUNDING * end {
            continue;
        }
        // The rate's shift may jump at either end of a span.
        let gate_at = |root: f64| gate.open_shares((root * root).clamp(start.next_up(), end));
        let mut gate_before = gate_at(start.sqrt());
        for &[from, to] in step_roots(start, end, RESOLUTIONS[level]).array_windows() {
            let root_at = |share: f64| from + share * (to - from);
            let [gate_midway, gate_after] = [root_at(0.5), to].map(gate_at);
            let gates = [&gate_before, &gate_midway, &gate_midway, &gate_after];
            let decay = decay_at(root_at(0.5));
            let decays = factor.decay_rates.iter().map(|rate| decay * rate);
            stepper.step(to - from, decays, |stage, state, slopes| {
                let root = root_at(STAGE_SHARES[stage]);
                let moment = Moment {
                    root,
                    open_shares: gates[stage],
                    // The decay is infinite at time 0, but only the first mode is there yet.
                    extra_decay: if from == 0.0 {
                        0.0
                    } else {
                        decay_at(root) - decay
                    },
                };
                vectorised(
                    #[inline(always)]
                    || equation.slopes(&moment, state, slopes, &mut workspace),
                );
            });
            let [_, shares @ ..] = READINGS;
            let read = |share: f64| equation.read(root_at(share), stepper.state_at(share));
            ratio.push(to, shares.map(read));
            gate_before = gate_after;
        }
    }
    Ok(ratio)
}

/// The roots of the times that cut a span into steps.
///
/// The very first step has an error in proportion to its length in years, so the first span's steps shrink towards it.
fn step_roots(start: f64, end: f64, steps: usize) -> Vec<f64> {
    let power = if start == 0.0 { 2 } else { 1 };
    let root = |step: usize| {
        let share = (step as f64 / steps as f64).powi(power);
        (1.0 - share) * start.sqrt() + share * end.sqrt()
    };
    (0..=steps).map(root).collect()
}

impl<'a> Equation<'a> {
    fn new(
        name: &'a GatedName<'a>,
        factor: &'a FactorAxis,
        jumps: &'a JumpAxis,
        loads: LoadAxis,
        layout: &Layout,
    ) -> Result<Self> {
        let frequency = name.source.frequency;
        let transitions = jumps.transitions(name, layout, &loads.loads)?;
        let mut shut_generator = frequency * &transitions[0];
        for (row, sum) in jumps.sums.iter().enumerate() {
            shut_generator[[row, row]] -= frequency + name.rate_move * sum;
        }
        let mut excess_generator = shut_generator.clone();
        excess_generator.column_mut(0).fill(0.0);
        let passing = transitions
            .iter()
            .map(|own| frequency * (own - &transitions[0]));
        let mut transport = loads.slopes.clone();
        for (mut row, load) in transport.rows_mut().into_iter().zip(&loads.loads) {
            row *= 1.0 - name.intensity.speed * load;
        }
        Ok(Self {
            transport,
            name,
            factor,
            jumps,
            loads,
            shut_generator,
            excess_generator,
            passing: passing.collect(),
            exponent_over_lag: name.exponent_over_lag(),
        })
    }

    fn block_shape(&self) -> (usize, usize) {
        (self.jumps.sums.len(), self.factor.points.len())
    }

    fn workspace(&self) -> Workspace {
        let block = Array2::zeros(self.block_shape());
        Workspace {
            masses: block.clone(),
            changes: block.clone(),
            passing_masses: block,
        }
    }

    /// Every block starts with the first mode, or with no jump.
    fn initial_state(&self) -> Vec<f64> {
        let (rows, columns) = self.block_shape();
        let mut block = vec![0.0; rows * columns];
        block[0] = 1.0;
        block.repeat(self.loads.loads.len() + 1)
    }

    /// The loads' blocks of a state, and its shut function of J.
    fn blocks<'s>(&self, state: &'s [f64]) -> (Vec<ArrayView2<'s, f64>>, Array1<f64>) {
        let (rows, columns) = self.block_shape();
        let (of_loads, last) = state.split_at(state.len() - rows * columns);
        let blocks = of_loads.chunks_exact(rows * columns);
        let blocks = blocks.flat_map(|block| ArrayView2::from_shape((rows, columns), block));
        (
            blocks.collect(),
            last.iter().step_by(columns).copied().collect(),
        )
    }

    /// The rate of change of the state by the root of the time, without the stepper's decay.
    #[inline(always)]
    fn slopes(&self, moment: &Moment, state: &[f64], slopes: &mut [f64], room: &mut Workspace) {
        let (rows, columns) = self.block_shape();
        let (_, shut_sums) = self.blocks(state);
        let years_per_root = 2.0 * moment.root;
        let (of_loads, last) = slopes.split_at_mut(state.len() - rows * columns);
        let outputs = of_loads.chunks_exact_mut(rows * columns);
        let blocks = state.chunks_exact(rows * columns);
        for ((index, &load), (block, output)) in
            self.loads.loads.iter().enumerate().zip(blocks.zip(outputs))
        {
            set_product(entries_mut(&mut room.masses), block, &self.factor.to_points);
            self.move_factor(moment.root, load, room);
            add_product(
                entries_mut(&mut room.changes),
                years_per_root,
                &self.excess_generator,
                entries(&room.masses),
            );
            // At a load of zero, a jump that passes weighs as much as one that does not.
            if index > 0 {
                room.find_passing_masses(&shut_sums, moment.open_shares);
                add_product(
                    entries_mut(&mut room.changes),
                    years_per_root,
                    &self.passing[index],
                    entries(&room.passing_masses),
                );
            }
            set_product(output, entries(&room.changes), &self.factor.to_modes);
            self.add_extra_decay(moment.extra_decay, block, output);
        }
        add_product(
            of_loads,
            years_per_root,
            &self.transport,
            &state[..of_loads.len()],
        );
        let of_sums = self.shut_generator.dot(&shut_sums);
        for (slope, own) in last.iter_mut().step_by(columns).zip(of_sums) {
            *slope = years_per_root * own;
        }
    }

    /// Sets the changes to those from discounting at y² and from the factor's drift under a load.
    #[inline(always)]
    fn move_factor(&self, root: f64, load: f64, room: &mut Workspace) {
        let name = self.name;
        let time = root * root;
        let (mean, deviation) = name.factor_law(time);
        let discounting = |point: &f64| -2.0 * root * (mean + deviation * point).powi(2);
        let discounting: Vec<f64> = self.factor.points.iter().map(discounting).collect();
        // The intensity's noise does not wait for the lag, so it weighs on that much more of the future.
        let lag = name.source.lag;
        let on_noise = name.duration(lag) + (-name.intensity.speed * lag).exp() * load;
        let drift = -2.0 * name.correlation * name.intensity.volatility * on_noise
            / name.variance_share(time).sqrt();
        let mut padded = vec![0.0; discounting.len() + 2 * PADDING];
        for (masses, changes) in rows(&room.masses).zip(rows_mut(&mut room.changes)) {
            for ((change, mass), rate) in changes.iter_mut().zip(masses).zip(&discounting) {
                *change = rate * mass;
            }
            if drift != 0.0 {
                padded[PADDING..][..masses.len()].copy_from_slice(masses);
                self.factor.add_drift(drift, &padded, changes);
            }
        }
    }

    /// Adds the decay of a block's modes that the stepper leaves out.
    #[inline(always)]
    fn add_extra_decay(&self, extra_decay: f64, block: &[f64], output: &mut [f64]) {
        let rates = &self.factor.decay_rates;
        let rows = block.chunks_exact(rates.len());
        for (sums, values) in output.chunks_exact_mut(rates.len()).zip(rows) {
            for ((sum, value), rate) in sums.iter_mut().zip(values).zip(rates) {
                *sum -= extra_decay * rate * value;
            }
        }
    }

    /// The ratio one lag after the time of a state. No jump in between can reach the name, so that stretch is in closed form.
    fn read(&self, root: f64, state: &[f64]) -> Reading {
        let (blocks, shut_sums) = self.blocks(state);
        let (mean, deviation) = self.name.factor_law(root * root);
        let [of_square, of_factor, in_hazard] = self.exponent_over_lag;
        let discount = |sum: &f64| (-self.name.rate_move * sum * self.name.source.lag).exp();
        let mut by_row: Array1<f64> = self.jumps.sums.iter().map(discount).collect();
        let shut_by_sums = by_row.dot(&shut_sums);
        by_row[0] = 0.0;
        let excess_share = |(block, load): (&ArrayView2<f64>, &f64)| {
            let weight = |point: &f64| {
                let y = mean + deviation * point;
                (y * (of_square * y + of_factor - load * in_hazard)).exp()
            };
            let by_point: Array1<f64> = self.factor.points.iter().map(weight).collect();
            let totals = block.dot(&self.factor.to_points.dot(&by_point));
            by_row.dot(&totals) / (totals[0] * shut_by_sums)
        };
        let shares: Array1<f64> = blocks
            .iter()
            .zip(&self.loads.loads)
            .map(excess_share)
            .collect();
        Reading {
            survival: shares[0],
            hazard: -self.loads.slopes.row(0).dot(&shares),
        }
    }
}

impl Workspace {
    /// The masses of the whole of F, shut part and excess, for which the gate is open.
    #[inline(always)]
    fn find_passing_masses(&mut self, shut_sums: &Array1<f64>, open_shares: &Array2<f64>) {
        let shut_factor = rows(&self.masses).next().unwrap_or_default();
        let each = rows_mut(&mut self.passing_masses).zip(rows(&self.masses));
        for (row, ((passing, excess), shares)) in each.zip(rows(open_shares)).enumerate() {
            // The first row holds the shut part, and has no excess.
            let of_shut = shut_sums[row] - f64::from(row == 0);
            let sources = excess.iter().zip(shut_factor).zip(shares);
            for (mass, ((excess, shut), share)) in passing.iter_mut().zip(sources) {
                *mass = share * (excess + of_shut * shut);
            }
        }
    }
}
