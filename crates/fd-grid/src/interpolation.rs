//! Lagrange interpolation along one axis, with the first two derivatives.

use crate::Axis;
use credit_numerics::{Range, Result};

/// The most nodes that one interpolation reads. With six, even the second derivative is of fourth order, so the
/// interpolation's error stays below that of an extrapolated solution.
const MOST_NODES: usize = 6;

/// What one node's value is multiplied by, in the interpolant and in its derivatives.
#[derive(Clone, Copy, Default)]
pub(crate) struct NodeWeight {
    pub(crate) value: f64,
    pub(crate) slope: f64,
    pub(crate) curvature: f64,
}

/// The weights of consecutive nodes at one point.
pub(crate) struct Interpolation {
    /// The index of the first of the nodes.
    pub(crate) first: usize,
    count: usize,
    weights: [NodeWeight; MOST_NODES],
}

impl Interpolation {
    /// From the nearest nodes of the piece that holds `point`. A joint belongs to the piece below it.
    ///
    /// A point outside the axis is refused under the given `name`.
    pub(crate) fn new(axis: &Axis, name: &str, point: f64) -> Result<Self> {
        Range::closed(axis.lower(), axis.upper()).check(name, point)?;
        let cell = axis.nodes()[1..].partition_point(|&node| node < point);
        let (start, end) = axis.nodes_of_piece(axis.piece_of(cell)).into_inner();
        let count = MOST_NODES.min(end - start + 1);
        let centred = (cell + 1).saturating_sub(MOST_NODES / 2);
        let first = centred.clamp(start, end + 1 - count);

        let nodes = &axis.nodes()[first..first + count];
        let mut weights = [NodeWeight::default(); MOST_NODES];
        for (weight, &node) in weights.iter_mut().zip(nodes) {
            *weight = basis_polynomial(nodes, node, point);
        }
        Ok(Self {
            first,
            count,
            weights,
        })
    }

    /// Each node's index, with its weight.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = (usize, NodeWeight)> {
        (self.first..self.first + self.count).zip(self.weights)
    }
}

/// At `point`, the polynomial that is 1 at the node `own` and 0 at the other `nodes`. It is a product of linear
/// factors, so its derivatives build up by the product rule.
pub(crate) fn basis_polynomial(nodes: &[f64], own: f64, point: f64) -> NodeWeight {
    let mut product = NodeWeight {
        value: 1.0,
        ..NodeWeight::default()
    };
    for other in nodes.iter().filter(|&&other| other != own) {
        let factor = (point - other) / (own - other);
        let factor_slope = 1.0 / (own - other);
        product = NodeWeight {
            value: product.value * factor,
            slope: product.slope * factor + product.value * factor_slope,
            curvature: product.curvature * factor + 2.0 * product.slope * factor_slope,
        };
    }
    product
}
