//! The axis of the sum of the jumps: a first row for no jump at all, and then the Gauss points of each panel.
//!
//! Within a panel the density is a polynomial, so a jump keeps the first moments of the sum exactly.

use super::{
    cardinals::Cardinals,
    layout::{Layout, PANEL_POINTS},
    name::GatedName,
};
use credit_numerics::{Result, quadrature::GaussLegendre};
use ndarray::Array2;

/// A size's density is integrated in pieces of at most so many standard deviations, with so many Gauss points each.
/// That leaves 1e-10 of a normal law.
const PIECE_LENGTH: f64 = 2.0;
const PIECE_POINTS: usize = 8;

pub(super) struct JumpAxis {
    /// Zero is one of them.
    pub(super) edges: Vec<f64>,
    /// The sum at each row.
    pub(super) sums: Vec<f64>,
    /// Those of a panel's points, on the unit interval.
    cardinals: Cardinals<PANEL_POINTS>,
    inverse_weights: [f64; PANEL_POINTS],
}

impl JumpAxis {
    pub(super) fn new(edges: Vec<f64>) -> Result<Self> {
        let rule = GaussLegendre::new(PANEL_POINTS)?;
        let mut sums = vec![0.0];
        for &[start, end] in edges.array_windows() {
            sums.extend(rule.points(start, end).map(|(sum, _)| sum));
        }
        let unit: Vec<(f64, f64)> = rule.points(0.0, 1.0).collect();
        Ok(Self {
            edges,
            sums,
            cardinals: Cardinals::new(std::array::from_fn(|point| unit[point].0)),
            inverse_weights: std::array::from_fn(|point| unit[point].1.recip()),
        })
    }

    pub(super) fn first_row(panel: usize) -> usize {
        1 + panel * PANEL_POINTS
    }

    /// For each row of a panel, the share of its mass that lies below a sum within the panel.
    #[inline(always)]
    pub(super) fn shares_below(&self, panel: usize, sum: f64) -> [f64; PANEL_POINTS] {
        let integrals = self.cardinals.integrals_to(self.position(panel, sum));
        std::array::from_fn(|point| integrals[point] * self.inverse_weights[point])
    }

    #[inline]
    fn position(&self, panel: usize, sum: f64) -> f64 {
        (sum - self.edges[panel]) / (self.edges[panel + 1] - self.edges[panel])
    }

    /// For each load, what a jump that reaches the intensity brings to each row from a unit mass in each column.
    pub(super) fn transitions(
        &self,
        name: &GatedName,
        layout: &Layout,
        loads: &[f64],
    ) -> Result<Vec<Array2<f64>>> {
        let rule = GaussLegendre::new(PIECE_POINTS)?;
        let mut matrices = vec![Array2::zeros((self.sums.len(), self.sums.len())); loads.len()];
        let mut arrivals = vec![[0.0; PANEL_POINTS]; loads.len()];
        // A wide last panel holds a tail as masses of both signs. Its polynomials run on, so that none of those leaves.
        let mut catchments = self.edges.clone();
        let [is_open_below, is_open_above] = layout.has_outer_panels();
        if is_open_below {
            catchments[0] = f64::NEG_INFINITY;
        }
        if is_open_above {
            catchments[self.edges.len() - 1] = f64::INFINITY;
        }
        let [below, above] = layout.size_reach;
        for (column, &origin) in self.sums.iter().enumerate() {
            for (panel, &[start, end]) in catchments.array_windows().enumerate() {
                let least = (start - origin).max(-below);
                let length = (end - origin).min(above) - least;
                let pieces = (length / PIECE_LENGTH).ceil().max(0.0);
                let edge = |piece: usize| least + length * piece as f64 / pieces;
                let points =
                    (0..pieces as usize).flat_map(|own| rule.points(edge(own), edge(own + 1)));
                arrivals.fill([0.0; PANEL_POINTS]);
                for (size, weight) in points {
                    let density = name.source.size.density(size * name.deviation);
                    let chance = weight * name.deviation * density.unwrap_or(0.0);
                    let shares = self.cardinals.at(self.position(panel, origin + size));
                    for (arrivals, load) in arrivals.iter_mut().zip(loads) {
                        let mass = chance * (-load * name.intensity_move * size).exp();
                        for (arrival, share) in arrivals.iter_mut().zip(shares) {
                            *arrival += mass * share;
                        }
                    }
                }
                for (matrix, arrivals) in matrices.iter_mut().zip(&arrivals) {
                    for (row, &arrival) in (Self::first_row(panel)..).zip(arrivals) {
                        matrix[[row, column]] = arrival;
                    }
                }
            }
        }
        Ok(matrices)
    }
}
