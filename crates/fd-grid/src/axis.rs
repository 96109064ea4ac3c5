//! The nodes along one direction.

use credit_numerics::{Error, Range, Result, check_integer};
use std::ops::RangeInclusive;

/// Increasing nodes, in one or more pieces.
///
/// The node that two pieces share is a joint. Coefficients and spacing may jump there, and no interpolation
/// reaches across it. Inside a piece the nodes should follow a smooth map, or second order is lost.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    nodes: Vec<f64>,
    /// The index of each piece's last node.
    ends: Vec<usize>,
}

/// The widths of the cells on either side of a node; 0 beyond an end of the axis.
#[derive(Clone, Copy)]
pub(crate) struct Widths {
    pub(crate) below: f64,
    pub(crate) above: f64,
}

impl Widths {
    pub(crate) fn is_at_end(self) -> bool {
        self.below == 0.0 || self.above == 0.0
    }
}

impl Axis {
    /// The most cells of an axis.
    pub const CELL_LIMIT: usize = 100_000;

    /// Equal cells from `lower` to `upper`.
    ///
    /// # Errors
    /// As for [`mapped`](Self::mapped).
    pub fn uniform(cells: usize, lower: f64, upper: f64) -> Result<Self> {
        Self::mapped(cells, |share| lower * (1.0 - share) + upper * share)
    }

    /// The images of equal cells from 0 to 1 under an increasing map.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there are from 1 to [`CELL_LIMIT`](Self::CELL_LIMIT) cells, and the nodes are finite
    /// and increase.
    pub fn mapped(cells: usize, map: impl Fn(f64) -> f64) -> Result<Self> {
        check_integer("cells", cells, 1..=Self::CELL_LIMIT)?;
        let nodes: Vec<f64> = (0..=cells)
            .map(|index| map(index as f64 / cells as f64))
            .collect();
        for &node in &nodes {
            Range::FINITE.check("node", node)?;
        }
        if let Some(pair) = nodes.windows(2).find(|pair| pair[1] <= pair[0]) {
            return Err(Error::invalid(
                "node",
                pair[1],
                format!("above the one before it, {}", pair[0]),
            ));
        }
        Ok(Self {
            nodes,
            ends: vec![cells],
        })
    }

    /// This axis followed by another, which must start where this one ends.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it starts elsewhere, or the two have more than [`CELL_LIMIT`](Self::CELL_LIMIT) cells.
    pub fn joined(mut self, next: &Self) -> Result<Self> {
        if next.lower() != self.upper() {
            return Err(Error::invalid(
                "joint",
                next.lower(),
                format!("the last node, {}", self.upper()),
            ));
        }
        let cells = self.cells();
        check_integer("cells", cells + next.cells(), 1..=Self::CELL_LIMIT)?;
        self.nodes.extend(&next.nodes[1..]);
        self.ends.extend(next.ends.iter().map(|end| cells + end));
        Ok(self)
    }

    /// The nodes, in increasing order.
    #[inline]
    pub fn nodes(&self) -> &[f64] {
        &self.nodes
    }

    /// The number of cells: one less than the number of nodes.
    pub fn cells(&self) -> usize {
        self.nodes.len() - 1
    }

    /// The first node.
    pub fn lower(&self) -> f64 {
        self.nodes[0]
    }

    /// The last node.
    pub fn upper(&self) -> f64 {
        self.nodes[self.cells()]
    }

    /// The piece that holds a cell, counted from 0.
    pub fn piece_of(&self, cell: usize) -> usize {
        self.ends
            .partition_point(|&end| end <= cell)
            .min(self.ends.len() - 1)
    }

    /// The indices of a piece's nodes, with the joints at its ends.
    pub(crate) fn nodes_of_piece(&self, piece: usize) -> RangeInclusive<usize> {
        let first = piece.checked_sub(1).map_or(0, |before| self.ends[before]);
        first..=self.ends[piece]
    }

    pub(crate) fn widths(&self, node: usize) -> Widths {
        let own = self.nodes[node];
        Widths {
            below: own - self.nodes[node.saturating_sub(1)],
            above: self.nodes[(node + 1).min(self.cells())] - own,
        }
    }
}
