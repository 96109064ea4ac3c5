//! The payoffs at maturity, averaged under each node's hat function.
//!
//! Sampled at the nodes, a kink or a jump would give an error that depends on where it falls in its cell, and that
//! cannot be extrapolated (Pooley, Vetzal and Forsyth, 2003).
//!
//! The average still leaves such an error two orders higher, which the Euler-Maclaurin formula gives as a multiple of
//! the density's curvature. Without a shear that is put back, so that a second extrapolation works too.
//!
//! Along one coordinate the assets are a constant plus an exponential, so that integral is exact, up to the line on
//! which they equal the debt. The other coordinate takes a Gauss rule. A *side* is 0 for a cell's lower node and 1
//! for its upper one.

use super::coordinates::Coordinates;
use crate::Trigger;
use credit_numerics::special::decay_moments;
use fd_grid::Operator;
use ndarray::{Array1, Array2};

/// The three-point Gauss rule on the unit interval: each node with its weight.
const GAUSS: [(f64, f64); 3] = [
    (0.112_701_665_379_258_3, 5.0 / 18.0),
    (0.5, 8.0 / 18.0),
    (0.887_298_334_620_741_7, 5.0 / 18.0),
];

/// The Gauss panels of a sheared cell that the default line may cut. Chosen by experiment.
const PANELS_IN_CUT_CELL: u32 = 8;

/// What is paid where the assets A fall short of 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Payoff {
    /// 1 − A.
    Shortfall,
    /// 1.
    Default,
}

impl Payoff {
    /// The exact integral under one side's hat, when `other_assets` are held beside the exponential.
    fn integral(self, hats: HatIntegrals, other_assets: f64, side: usize) -> f64 {
        match self {
            Self::Shortfall => (1.0 - other_assets) * hats.of_one[side] - hats.of_asset[side],
            Self::Default => hats.of_one[side],
        }
    }

    /// What the hats miss because the payoff ends at this `share` of a cell, and not on a node. It multiplies the
    /// density's second difference, and is a share of the cell's width. `rise` is that of the assets across the cell.
    fn missed(self, share: f64, rise: f64) -> f64 {
        // Bernoulli's fourth and third polynomials, less their values on a node.
        let bubble = share * (1.0 - share);
        match self {
            Self::Shortfall => rise * bubble * bubble / 24.0,
            Self::Default => bubble * (0.5 - share) / 6.0,
        }
    }
}

/// Integrals across a part of one cell, under the hat of each side, as shares of the cell's width.
#[derive(Clone, Copy)]
struct HatIntegrals {
    of_one: [f64; 2],
    of_asset: [f64; 2],
}

impl HatIntegrals {
    /// For u from 0 to `end`, of 1 and of the asset exp(`start` + u·`width`).
    fn new(start: f64, width: f64, end: f64) -> Self {
        // Measured back from the end the asset decays, so nothing overflows.
        let (mean, first_moment) = decay_moments(width * end);
        let scale = (start + width * end).exp() * end;
        let upper = scale * end * (mean - first_moment);
        Self {
            of_one: [end - 0.5 * end * end, 0.5 * end * end],
            of_asset: [scale * mean - upper, upper],
        }
    }
}

/// The hat function of one side, at a share of the way across the cell.
fn hat(side: usize, share: f64) -> f64 {
    if side == 0 { 1.0 - share } else { share }
}

/// A cell's integrals under the hats of its corners, as shares of its area: by x side, and then by y side.
type Corners = [[f64; 2]; 2];
const SIDES: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

/// The payoff's average at each node of the operator's grid.
pub(super) fn project(
    coordinates: &Coordinates,
    operator: &Operator,
    payoff: Payoff,
) -> Array2<f64> {
    let grid = operator.grid();
    let mut projection = Projection {
        coordinates,
        operator,
        payoff,
        x: grid.x().nodes(),
        y: grid.y().nodes(),
        values: Array2::zeros(grid.shape()),
    };
    if coordinates.shear == 0.0 {
        projection.add_plain_cells();
    } else {
        projection.add_sheared_cells();
    }
    projection.values
}

/// The shortfall, as of maturity, of a firm that is sold at `time` with its trigger at eˣ: averaged at each of the
/// nodes `y`.
pub(super) fn shortfall_along_y(
    coordinates: &Coordinates,
    x: f64,
    y: &[f64],
    time: f64,
) -> Array1<f64> {
    let firm = coordinates.firm;
    let log_growth = firm.rate * (firm.maturity - time);
    let trigger = (x + log_growth).exp();
    if firm.trigger == Trigger::Total || trigger >= 1.0 {
        return Array1::from_elem(y.len(), (1.0 - trigger).max(0.0));
    }
    let mut integrals = Array1::zeros(y.len());
    let mut hat_areas = Array1::<f64>::zeros(y.len());
    for (j, &[lower, upper]) in y.array_windows().enumerate() {
        let width = upper - lower;
        let start = coordinates.logs(x, lower, time).fixed + log_growth;
        let end = (((1.0 - trigger).ln() - start) / width).min(1.0);
        for side in [0, 1] {
            hat_areas[j + side] += 0.5 * width;
            if end > 0.0 {
                let hats = HatIntegrals::new(start, width, end);
                integrals[j + side] += width * Payoff::Shortfall.integral(hats, trigger, side);
            }
        }
    }
    integrals / hat_areas
}

struct Projection<'a> {
    coordinates: &'a Coordinates<'a>,
    operator: &'a Operator,
    payoff: Payoff,
    x: &'a [f64],
    y: &'a [f64],
    values: Array2<f64>,
}

impl Projection<'_> {
    /// Adds cell (`i`, `j`) to the averages of its four corners.
    #[inline]
    fn add(&mut self, i: usize, j: usize, corners: Corners) {
        let y = self.y;
        for (x_side, y_side) in SIDES {
            let node @ [_, column] = [i + x_side, j + y_side];
            let hat_width = y[(column + 1).min(y.len() - 1)] - y[column.saturating_sub(1)];
            let y_share = (y[j + 1] - y[j]) / hat_width;
            let lower_share = self.operator.lower_share(node);
            let x_share = if x_side == 0 {
                1.0 - lower_share
            } else {
                lower_share
            };
            // A hat's own integral over the cell is a quarter.
            self.values[node] += 4.0 * corners[x_side][y_side] * y_share * x_share;
        }
    }

    /// Without a shear the assets rise with x, and the default line may run along y. So x is the exact direction.
    fn add_plain_cells(&mut self) {
        let whole_cell = |&[lower, upper]: &[f64; 2]| HatIntegrals::new(lower, upper - lower, 1.0);
        let whole_cells: Vec<HatIntegrals> = self.x.array_windows().map(whole_cell).collect();
        let triggers: Vec<f64> = self.x.iter().map(|x| x.exp()).collect();
        for j in 0..self.y.len() - 1 {
            let least_other = self.other_assets(j, 0.0);
            let most_other = self.other_assets(j, 1.0);
            let mean_other = [0, 1].map(|side| self.mean_other_assets(j, side));
            for (i, &whole_cell) in whole_cells.iter().enumerate() {
                if triggers[i] + least_other >= 1.0 {
                    break;
                }
                let corners = if triggers[i + 1] + most_other > 1.0 {
                    self.cut_plain_cell(i, j, [triggers[i], triggers[i + 1]])
                } else {
                    // The payoff is linear in the other assets throughout the cell, so their mean is enough.
                    [0, 1].map(|side| {
                        mean_other.map(|other| 0.5 * self.payoff.integral(whole_cell, other, side))
                    })
                };
                self.add(i, j, corners);
            }
        }
    }

    /// The assets outside the trigger, at a share of the way across y cell `j`.
    fn other_assets(&self, j: usize, share: f64) -> f64 {
        let y = self.y[j] + share * (self.y[j + 1] - self.y[j]);
        self.coordinates.log_other_assets(y).exp()
    }

    /// Their mean under the hat of one side.
    fn mean_other_assets(&self, j: usize, side: usize) -> f64 {
        let term = |&(share, weight): &(f64, f64)| {
            2.0 * weight * hat(side, share) * self.other_assets(j, share)
        };
        GAUSS.iter().map(term).sum()
    }

    /// The share of the way across y cell `j` below which a firm with this `trigger` defaults.
    fn default_share(&self, j: usize, trigger: f64) -> f64 {
        let log_least = self.coordinates.log_other_assets(self.y[j]);
        if log_least == f64::NEG_INFINITY {
            return f64::from(trigger < 1.0);
        }
        let log_needed = (1.0 - trigger).max(0.0).ln();
        ((log_needed - log_least) / (self.y[j + 1] - self.y[j])).clamp(0.0, 1.0)
    }

    /// A cell that the default line crosses. `triggers` are eˣ on its two x sides.
    fn cut_plain_cell(&mut self, i: usize, j: usize, triggers: [f64; 2]) -> Corners {
        let start = self.x[i];
        let width = self.x[i + 1] - start;
        // The exact integral has a kink where the line meets an x side, so the Gauss rule is split there.
        let [last_default, last_whole_width] =
            triggers.map(|trigger| self.default_share(j, trigger));
        let mut corners = Corners::default();
        let mut missed = Corners::default();
        let parts = [(0.0, last_whole_width), (last_whole_width, last_default)];
        for (from, to) in parts.into_iter().filter(|(from, to)| to > from) {
            for (node, weight) in GAUSS {
                let share = from + node * (to - from);
                let weight = weight * (to - from);
                let other = self.other_assets(j, share);
                let end = (((1.0 - other).max(0.0).ln() - start) / width).clamp(0.0, 1.0);
                let hats = HatIntegrals::new(start, width, end);
                let amount = self.payoff.missed(end, (1.0 - other) * width);
                for (x_side, y_side) in SIDES {
                    let weight = weight * hat(y_side, share);
                    corners[x_side][y_side] += weight * self.payoff.integral(hats, other, x_side);
                    missed[x_side][y_side] += weight * hat(x_side, end) * amount;
                }
            }
        }
        for (x_side, amounts) in missed.into_iter().enumerate() {
            self.add_second_difference(i, j, x_side, amounts);
        }
        corners
    }

    /// Adds `amounts`, by y side, times the second difference along x at one side of cell (`i`, `j`).
    ///
    /// The density jumps at a threshold, so there the cell's other side stands in, or else nothing is added.
    fn add_second_difference(&mut self, i: usize, j: usize, x_side: usize, amounts: [f64; 2]) {
        let axis = self.operator.grid().x();
        let is_inner = |&node: &usize| {
            (1..axis.cells()).contains(&node) && axis.piece_of(node - 1) == axis.piece_of(node)
        };
        let Some(node) = [i + x_side, i + 1 - x_side].into_iter().find(is_inner) else {
            return;
        };
        let x = self.x;
        for (cell, signs) in [(node - 1, [1.0, -1.0]), (node, [-1.0, 1.0])] {
            let scale = (x[i + 1] - x[i]) / (x[cell + 1] - x[cell]);
            let corners = signs.map(|sign| amounts.map(|amount| sign * scale * amount));
            self.add(cell, j, corners);
        }
    }

    /// With a shear the assets rise with y, and the default line may run along x. So y is the exact direction.
    fn add_sheared_cells(&mut self) {
        for (i, &[lower, upper]) in self.x.array_windows().enumerate() {
            if lower >= 0.0 {
                break;
            }
            for j in 0..self.y.len() - 1 {
                let [at_lower, at_upper] = [lower, upper].map(|x| self.log_fixed_assets(x, j));
                if lower.exp() + at_lower.min(at_upper).exp() >= 1.0 {
                    break;
                }
                let highest = at_lower.max(at_upper) + (self.y[j + 1] - self.y[j]);
                let may_be_cut = upper.exp() + highest.exp() > 1.0;
                let panels = if may_be_cut { PANELS_IN_CUT_CELL } else { 1 };
                self.add(i, j, self.sheared_cell(i, j, panels));
            }
        }
    }

    /// The logarithm of the fixed assets at `x` and at y node `j`.
    fn log_fixed_assets(&self, x: f64, j: usize) -> f64 {
        self.coordinates.log_other_assets(self.y[j]) + self.coordinates.shear * x
    }

    fn sheared_cell(&self, i: usize, j: usize, panels: u32) -> Corners {
        let x_width = self.x[i + 1] - self.x[i];
        let y_width = self.y[j + 1] - self.y[j];
        // Beyond x = 0 the current assets alone repay the debt.
        let panel_length = (-self.x[i] / x_width).min(1.0) / f64::from(panels);
        let mut corners = Corners::default();
        for panel in 0..panels {
            for (node, weight) in GAUSS {
                let share = (f64::from(panel) + node) * panel_length;
                let x = self.x[i] + share * x_width;
                let start = self.log_fixed_assets(x, j);
                let end = (((-x.exp_m1()).ln() - start) / y_width).min(1.0);
                if end > 0.0 {
                    let hats = HatIntegrals::new(start, y_width, end);
                    let current_assets = x.exp();
                    for (x_side, y_side) in SIDES {
                        let integral = self.payoff.integral(hats, current_assets, y_side);
                        corners[x_side][y_side] +=
                            weight * panel_length * hat(x_side, share) * integral;
                    }
                }
            }
        }
        corners
    }
}
