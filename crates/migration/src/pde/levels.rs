//! One firm's equation at every level of refinement, and the errors that no refinement shows.

use super::{
    coordinates::Coordinates, mesh::Mesh, problem::Problem, resolution::Resolution,
    sequence::Sequence,
};
use crate::{
    Trigger,
    firm::{Firm, Shortfall},
};
use credit_numerics::{Estimate, Result};
use fd_grid::{Drift, Scheme, Spacing};

/// The firm leaves the domain with a probability of this share of the tolerance.
const TRUNCATION_SHARE: f64 = 1e-3;
/// A looser tolerance does not shrink the domain further, so that the deltas and probabilities stay usable.
const LOOSEST_TOLERANCE: f64 = 1e-4;
/// The rounding that builds up in a solution of order 1 over some hundreds of steps.
pub(super) const ROUNDING: f64 = 1e-13;
/// How many times more the edges may disturb a slope than a value. Chosen by experiment.
const EDGE_EFFECT_ON_SLOPE: f64 = 10.0;
/// How many times closer than a fixed grid's the nodes are near the centre, along x and y. Chosen by experiment, for
/// the least work to a tolerance.
const NARROWING: [f64; 2] = [1.4, 1.0];

pub(super) struct Levels<'a> {
    mesh: Mesh<'a>,
    resolution: Resolution,
    /// The probability of leaving the domain.
    truncation: f64,
}

impl<'a> Levels<'a> {
    /// With the `planned` resolution, or else one that suits the firm.
    pub(super) fn new(firm: &'a Firm, tolerance: f64, planned: Option<&Resolution>) -> Self {
        let plain = Coordinates::new(firm);
        let sheared = match planned {
            Some(resolution) => resolution.sheared && firm.trigger == Trigger::Current,
            None => plain.benefits_from_shear(),
        };
        let coordinates = if sheared { plain.sheared() } else { plain };
        let truncation = truncation(tolerance);
        let mesh = Mesh::new(coordinates, truncation, Spacing::Stretched).narrowed(NARROWING);
        let resolution = planned
            .cloned()
            .unwrap_or_else(|| Resolution::new(&mesh, sheared));
        Self {
            mesh,
            resolution,
            truncation,
        }
    }

    pub(super) fn firm(&self) -> &'a Firm {
        self.mesh.coordinates.firm
    }

    pub(super) fn resolution(&self) -> &Resolution {
        &self.resolution
    }

    pub(super) fn problem(&self, level: usize) -> Result<Problem<'_>> {
        let x_cells = |rating| self.resolution.x_cells(level, rating);
        let grid = self.mesh.grid(x_cells, self.resolution.y_cells(level))?;
        Problem::new(&self.mesh, &grid, Drift::Central)
    }

    /// The backward solve at one level.
    pub(super) fn shortfall(&self, level: usize, work: &mut u64) -> Result<Shortfall<f64>> {
        self.problem(level)?
            .backward(Scheme::Adi, Resolution::steps(level), work)
    }

    /// What the edges of the domain, and the lifting of a worthless asset, may do to a probability.
    pub(super) fn edge_error(&self) -> f64 {
        self.truncation + self.mesh.coordinates.lifting_error()
    }

    /// The limit of the backward solves, with all its errors.
    pub(super) fn extrapolate(&self, grids: &Sequence<Shortfall<f64>>) -> Shortfall {
        extrapolate(&self.mesh.coordinates, self.truncation, grids)
    }
}

/// The probability with which the firm may leave the domain.
pub(super) fn truncation(tolerance: f64) -> f64 {
    TRUNCATION_SHARE * tolerance.min(LOOSEST_TOLERANCE)
}

/// The limit of some backward solves, with the errors that no refinement shows.
pub(super) fn extrapolate(
    coordinates: &Coordinates,
    truncation: f64,
    grids: &Sequence<Shortfall<f64>>,
) -> Shortfall {
    let limit = Shortfall {
        value: grids.extrapolate(|result| result.value),
        ..Shortfall::from_fn(|read| grids.extrapolate_twice(read))
    };
    with_unseen_errors(coordinates, truncation, limit)
}

/// Adds the errors that no refinement shows.
pub(super) fn with_unseen_errors(
    coordinates: &Coordinates,
    truncation: f64,
    limit: Shortfall,
) -> Shortfall {
    let edge_error = truncation + coordinates.lifting_error();
    let from_edges = EDGE_EFFECT_ON_SLOPE * edge_error / coordinates.firm.discount();
    // A slope is one in the asset's logarithm divided by the asset, which magnifies its rounding.
    let assets = coordinates.assets;
    let unseen = Shortfall {
        value: Estimate::new(0.0, truncation + ROUNDING),
        slopes: assets.map(|asset| Estimate::new(0.0, ROUNDING / asset + from_edges)),
    };
    limit.combine(unseen, |limit, unseen| limit + unseen)
}
