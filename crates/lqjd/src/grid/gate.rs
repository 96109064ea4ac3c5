//! The share of each grid point's mass for which the gate is open.
//!
//! The gate's edge is a parabola across the grid. To sample it at the points would be of first order and jump with the
//! parameters. So each share is the integral, over the open side, of the polynomial that interpolates that point.

use super::{
    cardinals::Cardinals,
    factor_axis::FactorAxis,
    jump_axis::JumpAxis,
    layout::PANEL_POINTS,
    matrices::{entries_mut, vectorised},
    name::GatedName,
};
use credit_numerics::{Result, quadrature::GaussLegendre};
use ndarray::{Array1, Array2, s};

/// The factor's points that interpolate in one cell between two of them.
const STENCIL: usize = 8;

/// The Gauss points for a piece of a cell. They are exact for the stencil times a quadratic.
const PIECE_POINTS: usize = 5;

pub(super) struct Gate<'a> {
    name: &'a GatedName<'a>,
    factor: &'a FactorAxis,
    jumps: &'a JumpAxis,
    stencil: Cardinals<STENCIL>,
    rule: GaussLegendre,
}

/// The parabola y² + J = bound at one time. A position counts cells, from where the first stencil ends at the first point.
struct Parabola {
    /// The factor at position 0, and its rise per cell.
    origin: f64,
    slope: f64,
    bound: f64,
    rate_move: f64,
}

impl Parabola {
    /// The sum of the jumps that puts the rate at the bound.
    #[inline]
    fn sum_at(&self, position: f64) -> f64 {
        (self.bound - (self.origin + self.slope * position).powi(2)) / self.rate_move
    }

    /// The positions at which it has this sum. They are not finite if there are none.
    fn positions_of(&self, sum: f64) -> [f64; 2] {
        let factor = (self.bound - self.rate_move * sum).sqrt();
        [-factor, factor].map(|own| (own - self.origin) / self.slope)
    }
}

impl<'a> Gate<'a> {
    pub(super) fn new(
        name: &'a GatedName<'a>,
        factor: &'a FactorAxis,
        jumps: &'a JumpAxis,
    ) -> Result<Self> {
        let before_cell = (STENCIL / 2 - 1) as f64;
        Ok(Self {
            name,
            factor,
            jumps,
            stencil: Cardinals::new(std::array::from_fn(|point| point as f64 - before_cell)),
            rule: GaussLegendre::new(PIECE_POINTS)?,
        })
    }

    /// By row of the jumps and by point of the factor.
    pub(super) fn open_shares(&self, time: f64) -> Array2<f64> {
        let below = |bound: f64| {
            vectorised(
                #[inline(always)]
                || self.shares_below(bound, time),
            )
        };
        let [threshold, ceiling] = self.name.bounds(time);
        let mut shares = match ceiling {
            Some(bound) => below(bound),
            None => Array2::ones((self.jumps.sums.len(), self.factor.points.len())),
        };
        if let Some(bound) = threshold {
            shares -= &below(bound);
        }
        shares
    }

    /// The shares for which y² + J is below a bound.
    #[inline(always)]
    fn shares_below(&self, bound: f64, time: f64) -> Array2<f64> {
        let (mean, deviation) = self.name.factor_law(time);
        let first_cell = self.factor.points[0] - (STENCIL / 2) as f64 * self.factor.spacing;
        let parabola = Parabola {
            origin: mean + deviation * first_cell,
            slope: deviation * self.factor.spacing,
            bound,
            rate_move: self.name.rate_move,
        };
        let edges = &self.jumps.edges;
        let points = self.factor.points.len();
        let cells = points + STENCIL - 1;
        let mut cuts: Vec<f64> = (0..=cells).map(|cell| cell as f64).collect();
        let crossings = edges.iter().flat_map(|&edge| parabola.positions_of(edge));
        cuts.extend(crossings.filter(|&position| 0.0 < position && position < cells as f64));
        cuts.sort_by(f64::total_cmp);

        // Columns are padded, so that a cell's stencil starts at the column of its number.
        let width = cells + STENCIL - 1;
        let mut shares = Array2::zeros((self.jumps.sums.len(), width));
        // For each edge, the shares of the factor's points where it is the last below the parabola.
        let mut last_below = Array2::<f64>::zeros((edges.len(), width));
        for &[start, end] in cuts.array_windows() {
            // The middle could be the vertex, and that could touch an edge.
            let inside = parabola.sum_at(0.6 * start + 0.4 * end);
            let Some(edge) = edges.partition_point(|&edge| edge < inside).checked_sub(1) else {
                continue;
            };
            let cell = (start as usize).min(cells - 1);
            let [from, to] = [start, end].map(|own| self.stencil.integrals_to(own - cell as f64));
            let whole = std::array::from_fn(|point| to[point] - from[point]);
            add_stencil(&mut last_below, edge, cell, whole);
            if edge + 1 < edges.len() {
                let block = self.cut_panel(&parabola, edge, cell, [start, end]);
                for (row, own) in (JumpAxis::first_row(edge)..).zip(block) {
                    add_stencil(&mut shares, row, cell, own);
                }
            }
        }

        let mut above_edge = Array1::<f64>::zeros(width);
        for edge in (0..edges.len()).rev() {
            above_edge += &last_below.row(edge);
            if edges[edge] == 0.0 {
                shares.row_mut(0).assign(&above_edge);
            }
            if let Some(panel) = edge.checked_sub(1) {
                let rows = JumpAxis::first_row(panel)..JumpAxis::first_row(edge);
                let mut whole_panel = shares.slice_mut(s![rows, ..]);
                whole_panel += &above_edge;
            }
        }
        let unpadded = shares.slice(s![.., STENCIL - 1..STENCIL - 1 + points]);
        unpadded.as_standard_layout().into_owned()
    }

    /// The shares of a panel's rows and a cell's stencil that lie below the parabola, on a piece where it runs within both.
    #[inline(always)]
    fn cut_panel(
        &self,
        parabola: &Parabola,
        panel: usize,
        cell: usize,
        [start, end]: [f64; 2],
    ) -> [[f64; STENCIL]; PANEL_POINTS] {
        let mut block = [[0.0; STENCIL]; PANEL_POINTS];
        for (position, weight) in self.rule.points(start, end) {
            let of_factor = self.stencil.at(position - cell as f64);
            let of_jumps = self.jumps.shares_below(panel, parabola.sum_at(position));
            for (row, of_row) in block.iter_mut().zip(of_jumps) {
                for (share, of_column) in row.iter_mut().zip(of_factor) {
                    *share += weight * of_row * of_column;
                }
            }
        }
        block
    }
}

#[inline(always)]
fn add_stencil(matrix: &mut Array2<f64>, row: usize, cell: usize, shares: [f64; STENCIL]) {
    let first = row * matrix.ncols() + cell;
    for (sum, share) in entries_mut(matrix)[first..].iter_mut().zip(shares) {
        *sum += share;
    }
}
