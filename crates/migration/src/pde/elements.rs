//! The bond under the total trigger by spectral elements, for the firms on which ADI converges too slowly.
//!
//! With opposed assets the firm stays in a thin band that curves across the grid, and differences smear it. One forward
//! solve on [`Elements`] gives the value, the deltas and the probabilities. The payoff's kink lies along x = 0, so with
//! a side of the cells there every payoff is smooth in each cell.

use super::{
    coordinates::{Coordinates, fixed_share},
    levels::{self, ROUNDING},
    mesh::Mesh,
    probabilities::Probabilities,
    problem::Masses,
};
use crate::firm::{Firm, Shortfall};
use credit_numerics::{Estimate, Result};
use fd_grid::{Axis, Derivatives, Elements, Grid, Spacing};
use ndarray::ArrayView2;

/// The cells each way at each level. The last takes some seconds and 300 MB.
const CELLS: [usize; 7] = [6, 9, 12, 17, 24, 34, 48];
/// The time steps of the first level. Each further level has one more.
const FIRST_STEPS: usize = 3;
/// The levels that an estimate reads.
const DEPTH: usize = 3;

/// How many times closer than ADI's the cells are near the centre, along x and along y. The band is thinnest where
/// the assets offset each other, which is also where they come nearest to the debt. Chosen by experiment.
const NARROWING: [f64; 2] = [6.0, 2.5];

/// At a correlation of −1 the solution is not smooth, and a change is only about 2.4 times the next. The error is then
/// 0.7 of the last change, and 0.3 of the one before. The estimate adds half of the second to all of the first.
const SHARE_OF_EARLIER_CHANGE: f64 = 0.15;

/// A thinner cell would lose more to rounding than it gains, so a side this near the kink stands in for it.
const THINNEST_CELL: f64 = 1e-5;
/// A density of x that only a firm with almost no volatility has. It bounds what the stand-in does to a probability.
const HIGHEST_DENSITY: f64 = 100.0;

/// The cells of a price.
#[derive(Clone)]
pub(super) struct ElementPlan {
    /// At each level, the cells along x in each rating.
    x_cells: Vec<Vec<usize>>,
    finest: usize,
}

pub(super) struct ElementSolution {
    pub(super) shortfall: Shortfall,
    pub(super) probabilities: Probabilities,
    pub(super) plan: ElementPlan,
}

/// The results on one set of cells.
struct Solved {
    shortfall: Shortfall<f64>,
    masses: Masses,
    /// How far from the kink the side is that stands for it.
    kink_gap: f64,
}

impl ElementPlan {
    /// Whether it was made for a firm with as many ratings.
    pub(super) fn suits(&self, firm: &Firm) -> bool {
        self.x_cells[0].len() == firm.ratings()
    }
}

/// Refines until the shortfall is within `tolerance`, or repeats the plan. Adds the multiplications to `work`.
pub(super) fn solve(
    firm: &Firm,
    tolerance: f64,
    planned: Option<&ElementPlan>,
    work: &mut u64,
) -> Result<ElementSolution> {
    let truncation = levels::truncation(tolerance);
    let mesh =
        Mesh::new(Coordinates::new(firm), truncation, Spacing::Stretched).narrowed(NARROWING);
    let mut plan = planned.cloned().unwrap_or_else(|| ElementPlan {
        x_cells: CELLS.map(|cells| mesh.apportion(cells)).to_vec(),
        finest: DEPTH - 1,
    });
    let mut results = Vec::new();
    for (level, y_cells) in CELLS.into_iter().enumerate().skip(plan.finest + 1 - DEPTH) {
        let x_cells = |rating: usize| plan.x_cells[level][rating].max(1);
        let cells = mesh.grid(x_cells, y_cells)?;
        results.push(solve_on(
            &mesh.coordinates,
            &cells,
            FIRST_STEPS + level,
            work,
        )?);
        plan.finest = level;
        if results.len() >= DEPTH {
            let error = limit(&results, |own| own.shortfall.value).error + truncation;
            if planned.is_some() || error <= tolerance || !error.is_finite() {
                break;
            }
        }
    }

    let coordinates = &mesh.coordinates;
    let kink_gap = results.last().map_or(0.0, |own| own.kink_gap);
    let edge_error = truncation + coordinates.lifting_error() + HIGHEST_DENSITY * kink_gap;
    let shortfall = Shortfall::from_fn(|read| limit(&results, |own| read(&own.shortfall)));
    Ok(ElementSolution {
        shortfall: levels::with_unseen_errors(coordinates, truncation, shortfall),
        probabilities: Probabilities::new(firm.ratings(), edge_error, |read| {
            limit(&results, |own| read(&own.masses))
        }),
        plan,
    })
}

/// The last of a number's values, with an estimate from its last two changes.
fn limit(results: &[Solved], read: impl Fn(&Solved) -> f64) -> Estimate {
    let [first, second, last] = [3, 2, 1].map(|back| read(&results[results.len() - back]));
    let changes = (last - second).abs() + SHARE_OF_EARLIER_CHANGE * (second - first).abs();
    Estimate::new(last, changes + ROUNDING)
}

fn solve_on(
    coordinates: &Coordinates,
    cells: &Grid,
    steps: usize,
    work: &mut u64,
) -> Result<Solved> {
    let firm = coordinates.firm;
    let sides = with_side_on_kink(cells.x());
    let elements = equation(coordinates, &sides, cells.y())?;
    let stepper = elements.stepper(firm.maturity / steps as f64)?;
    let [x, y] = coordinates.start();
    let mut masses = elements.point_masses(x, y)?;
    for _ in 0..steps {
        masses = stepper.step(masses.view())?.at(1.0);
        *work += stepper.work();
    }

    let payoff = elements.nodes().sample(|x, _| (-x.exp_m1()).max(0.0));
    let [of_value, by_x, by_y] = [0, 1, 2].map(|set| masses.index_axis(ndarray::Axis(0), set));
    let mut at_start = Derivatives::default();
    at_start.value = (&payoff * &of_value).sum();
    at_start.x = (&payoff * &by_x).sum();
    at_start.y = (&payoff * &by_y).sum();

    let below = |x: f64| mass_below(&elements, of_value, nearest(&sides, x));
    let mut cumulative = vec![0.0];
    cumulative.extend(
        firm.thresholds
            .iter()
            .map(|threshold| below(threshold.ln())),
    );
    cumulative.push(of_value.sum());
    let kink_gap = sides[nearest(&sides, 0.0)].abs();
    Ok(Solved {
        shortfall: coordinates.shortfall(at_start),
        masses: Masses {
            default: below(0.0),
            at_barrier: 0.0,
            ratings: cumulative
                .array_windows()
                .map(|[lower, upper]| upper - lower)
                .collect(),
        },
        kink_gap: if kink_gap < THINNEST_CELL {
            kink_gap
        } else {
            0.0
        },
    })
}

/// The sides of an axis's cells, and one at x = 0 if that is inside.
fn with_side_on_kink(axis: &Axis) -> Vec<f64> {
    let mut sides = axis.nodes().to_vec();
    let place = sides.partition_point(|&side| side < 0.0);
    if (1..sides.len()).contains(&place) && sides[nearest(&sides, 0.0)].abs() >= THINNEST_CELL {
        sides.insert(place, 0.0);
    }
    sides
}

/// The index of the side that is nearest to `x`.
fn nearest(sides: &[f64], x: f64) -> usize {
    let distance = |&side: &usize| (sides[side] - x).abs();
    let found = (0..sides.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
    found.unwrap_or_default()
}

/// The equation on the cells between these `sides`. What reaches an edge stays there.
fn equation(coordinates: &Coordinates, sides: &[f64], y_cells: &Axis) -> Result<Elements> {
    // Each cell is a piece of the axis, so that its rating is known on its sides too.
    let mut x_cells = Axis::uniform(1, sides[0], sides[1])?;
    for &[lower, upper] in sides[1..].array_windows() {
        x_cells = x_cells.joined(&Axis::uniform(1, lower, upper)?)?;
    }
    let thresholds = &coordinates.firm.thresholds;
    let rating_between = |&[lower, upper]: &[f64; 2]| {
        let middle = lower.midpoint(upper).exp();
        thresholds.partition_point(|&threshold| threshold < middle)
    };
    let ratings: Vec<usize> = sides.array_windows().map(rating_between).collect();
    let [x_ends, y_ends] = [&x_cells, y_cells].map(|axis| [axis.lower(), axis.upper()]);
    Elements::new(Grid::new(x_cells, y_cells.clone())?, |cell, [x, y]| {
        if x_ends.contains(&x) || y_ends.contains(&y) {
            return Default::default();
        }
        [
            coordinates.x_terms(ratings[cell], fixed_share(y)),
            coordinates.y_terms(ratings[cell]),
        ]
    })
}

/// The mass below one side of the cells.
fn mass_below(elements: &Elements, masses: ArrayView2<f64>, side: usize) -> f64 {
    let row = side * Elements::DEGREE;
    let part = |(j, mass): (usize, &f64)| mass * elements.lower_share([row, j]);
    let on_side: f64 = masses.row(row).iter().enumerate().map(part).sum();
    masses.slice(ndarray::s![..row, ..]).sum() + on_side
}
