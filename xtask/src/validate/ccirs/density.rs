//! The discounted density of the two CIR processes, by a method that shares no discretisation with the prices.
//!
//! The prices take differences in the levels themselves, ADI steps and Richardson's rule. This takes spectral elements
//! in the levels' square roots, in which the mixed term has a constant coefficient, with unsplit steps of eighth order,
//! on a domain and a clock of its own.

use anyhow::Result;
use credit_pricing::{
    ccirs::{CcirsTerms, MeanReversion},
    fd_grid::{Axis, Elements, Grid, Terms},
};
use ndarray::{Array1, Axis as Direction, s};

/// The domain reaches so many deviations of a root beyond its mean path. A normal tail holds 1e-14 there.
const REACH: f64 = 7.7;
/// The time is cut into blocks of equal steps, each this many times as long as all the time before it.
const BLOCKS: i32 = 4;
const BLOCK_GROWTH: f64 = 4.0;
/// The cells resolve the density from this share of the horizon on.
const EARLIEST_SHARE: f64 = 2e-3;
/// The times at which the density's extent is sampled to size a cell.
const SIZED_TIMES: i32 = 40;
/// A cell is so many deviations wide at a fineness of 1. A swap's value has a kink in the rate, and is smooth in the
/// intensity.
const RATE_DEVIATIONS: f64 = 3.5;
const INTENSITY_DEVIATIONS: f64 = 9.0;
/// The masses within a step are a polynomial in time, which so many samples determine.
const SAMPLES: usize = 8;

/// The masses at the nodes of the rate within one step.
struct Step {
    times: [f64; SAMPLES],
    /// At each of those times: the discounted mass of survival, and that of default per year.
    masses: Vec<[Array1<f64>; 2]>,
}

pub(super) struct Density {
    /// The nodes in the root of the rate. Each cell has [`Elements::DEGREE`] of them, and shares one more.
    pub(super) roots: Vec<f64>,
    steps: Vec<Step>,
}

impl Density {
    /// Up to the `horizon`. The cells and the steps grow in number with the `fineness`.
    pub(super) fn new(model: &CcirsTerms, horizon: f64, fineness: f64) -> Result<Self> {
        let rate = cells(&model.rate, horizon, RATE_DEVIATIONS / fineness)?;
        let intensity = cells(&model.intensity, horizon, INTENSITY_DEVIATIONS / fineness)?;
        let grid = Grid::new(rate, intensity)?;
        let elements = Elements::new(grid.clone(), |_, [x, y]| {
            let mut along_x = terms(&model.rate, grid.x(), x);
            along_x.coupling *= model.correlation;
            [along_x, terms(&model.intensity, grid.y(), y)]
        })?;
        let intensities: Array1<f64> = elements.nodes().y().nodes().iter().map(|y| y * y).collect();
        let [x, y] = [model.rate, model.intensity].map(|process| process.initial.sqrt());
        let mut masses = elements.point_masses(x, y)?.slice_move(s![..1, .., ..]);

        let mut steps = Vec::new();
        let count = (6.0 * fineness).round();
        let mut start = 0.0;
        for block in 1..=BLOCKS {
            let end = horizon * BLOCK_GROWTH.powi(block - BLOCKS);
            let length = (end - start) / count;
            let stepper = elements.stepper(length)?;
            for _ in 0..count as usize {
                let step = stepper.step(masses.view())?;
                let shares = chebyshev_shares();
                let by_rate = |share: f64| {
                    let masses = step.at(share).remove_axis(Direction(0));
                    [masses.sum_axis(Direction(1)), masses.dot(&intensities)]
                };
                steps.push(Step {
                    times: shares.map(|share| start + share * length),
                    masses: shares.map(by_rate).to_vec(),
                });
                masses = step.at(1.0);
                start += length;
            }
        }
        Ok(Self {
            roots: elements.nodes().x().nodes().to_vec(),
            steps,
        })
    }

    /// The times at which the steps end.
    pub(super) fn step_ends(&self) -> impl Iterator<Item = f64> {
        self.steps.iter().map(|step| step.times[SAMPLES - 1])
    }

    pub(super) fn survival(&self, time: f64) -> f64 {
        self.masses(time, 0).sum()
    }

    /// The discounted mass of default per year, at each node of the rate.
    pub(super) fn defaults(&self, time: f64) -> Array1<f64> {
        self.masses(time, 1)
    }

    fn masses(&self, time: f64, kind: usize) -> Array1<f64> {
        let later = self.steps.partition_point(|step| step.times[0] < time);
        let step = &self.steps[later.saturating_sub(1)];
        let mut sum = Array1::zeros(self.roots.len());
        for (sample, masses) in step.masses.iter().enumerate() {
            sum.scaled_add(lagrange(&step.times, sample, time), &masses[kind]);
        }
        sum
    }
}

/// At `point`, the polynomial that is 1 at the node `own` and 0 at the others.
pub(super) fn lagrange(nodes: &[f64], own: usize, point: f64) -> f64 {
    let others = nodes.iter().filter(|&&node| node != nodes[own]);
    others
        .map(|node| (point - node) / (nodes[own] - node))
        .product()
}

fn chebyshev_shares() -> [f64; SAMPLES] {
    let angle = std::f64::consts::PI / (SAMPLES - 1) as f64;
    std::array::from_fn(|sample| 0.5 - 0.5 * (angle * sample as f64).cos())
}

/// The generator in the root of the level, by Itô's lemma.
fn terms(process: &MeanReversion, axis: &Axis, root: f64) -> Terms {
    let inflow = process.speed * process.mean;
    if root == 0.0 {
        // A function of the level has no slope in the root here, and its slope in the level is half its curvature.
        return Terms {
            diffusion: 0.5 * inflow,
            ..Terms::default()
        };
    }
    // Nothing spreads across an edge that cuts the domain short.
    let is_cut = root == axis.lower() || root == axis.upper();
    let volatility = if is_cut {
        0.0
    } else {
        0.5 * process.volatility
    };
    Terms {
        diffusion: 0.5 * volatility * volatility,
        drift: 0.5 * ((inflow - volatility * volatility) / root - process.speed * root),
        decay: root * root,
        coupling: volatility,
    }
}

/// The cells in the root of a process. Each is so many `deviations` of the narrowest density that comes near it.
fn cells(process: &MeanReversion, horizon: f64, deviations: f64) -> Result<Axis> {
    let MeanReversion {
        initial,
        speed,
        mean,
        volatility,
    } = *process;
    let centre_and_deviation = |sample: i32| {
        let time = horizon * EARLIEST_SHARE.powf(f64::from(sample) / f64::from(SIZED_TIMES));
        let reverted = -(-speed * time).exp_m1();
        let centre = (initial + (mean - initial) * reverted).sqrt();
        (centre, 0.5 * volatility * (reverted / speed).sqrt())
    };
    let path: Vec<(f64, f64)> = (0..=SIZED_TIMES).map(centre_and_deviation).collect();
    let mut lower = initial.sqrt();
    let mut upper = lower;
    for (centre, deviation) in &path {
        // Discounting pulls the mass down, and the drift of the root does so near zero.
        lower = lower.min(centre - 1.5 * REACH * deviation).max(0.0);
        upper = upper.max(centre + REACH * deviation);
    }

    let widest = path[0].1;
    let width_at = |root: f64| {
        let widths = path
            .iter()
            .map(|(centre, deviation)| deviation + 0.15 * (root - centre).abs());
        // Where zero can be reached the solution has fractional powers there, so the cells shrink towards it.
        let reaches_zero = 2.0 * speed * mean < volatility * volatility;
        let near_zero = if reaches_zero {
            0.03 * widest + 0.4 * root
        } else {
            f64::INFINITY
        };
        deviations * widths.fold(near_zero, f64::min)
    };
    // A walk in tenths of a cell, whose path is then cut into whole ones.
    let mut walk = vec![lower];
    while let Some(&last) = walk.last().filter(|&&last| last < upper) {
        walk.push(last + 0.1 * width_at(last));
    }
    let tenths = walk.len() - 1;
    let side = |share: f64| walk[(share * tenths as f64).round() as usize];
    Ok(Axis::mapped(tenths.div_ceil(10), side)?)
}
