//! The equation on one grid.

use super::{
    mesh::Mesh,
    payoff::{Payoff, project},
};
use crate::firm::Shortfall;
use credit_numerics::Result;
use fd_grid::{Drift, Edge, Forcing, Grid, Operator, Scheme, Solver};
use ndarray::{ArrayView2, ArrayViewMut2};

/// The tolerance of a blend's boundary values: a tenth of the tightest that its grid is asked for.
const BOUNDARY_TOLERANCE: f64 = 1e-8;

pub(super) struct Problem<'a> {
    mesh: &'a Mesh<'a>,
    pub(super) operator: Operator,
}

/// The probabilities at maturity on one grid.
pub(super) struct Masses {
    pub(super) default: f64,
    /// The part of that which has touched a barrier, and so has no rating.
    pub(super) at_barrier: f64,
    pub(super) ratings: Vec<f64>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(mesh: &'a Mesh, grid: &Grid, drift: Drift) -> Result<Self> {
        let coordinates = &mesh.coordinates;
        let pieces = 0..=grid.x().piece_of(grid.x().cells());
        let terms: Vec<_> = pieces
            .map(|piece| coordinates.terms_along(mesh.rating_of(piece), grid.y().nodes()))
            .collect();
        let mut operator = Operator::general(grid, drift, |piece, [_, j]| terms[piece][j])?;
        if let Some(edge) = mesh.barrier {
            operator = operator.pinned(&[edge]);
        }
        Ok(Self { mesh, operator })
    }

    /// Carries the payoff back from maturity. Adds the nodes times steps to `work`.
    pub(super) fn backward(
        &self,
        scheme: Scheme,
        steps: usize,
        work: &mut u64,
    ) -> Result<Shortfall<f64>> {
        let coordinates = &self.mesh.coordinates;
        let firm = coordinates.firm;
        let payoff = project(coordinates, &self.operator, Payoff::Shortfall);
        let mut solver = Solver::new(&self.operator, scheme, payoff.view())?;
        if let (Some(edge), Some(blend)) = (self.mesh.barrier, firm.blend) {
            let forcing: Forcing = &mut |[_, time_left], values, changes| {
                self.move_to_blend(edge, blend, time_left, values, changes);
            };
            solver.march(firm.maturity, steps, Some(forcing))?;
        } else {
            solver.march(firm.maturity, steps, None)?;
        }
        *work += solver.work();
        let [x, y] = coordinates.start();
        Ok(coordinates.shortfall(solver.surface().derivatives(x, y)?))
    }

    /// Writes the `changes` that take the threshold's nodes from their `values` to the blend of the two ratings'
    /// no-migration puts.
    fn move_to_blend(
        &self,
        edge: Edge,
        blend: f64,
        time_left: f64,
        values: ArrayView2<f64>,
        mut changes: ArrayViewMut2<f64>,
    ) {
        let coordinates = &self.mesh.coordinates;
        let firm = coordinates.firm;
        let grid = self.operator.grid();
        for [i, j] in grid.edge(edge) {
            let logs = coordinates.logs(
                grid.x().nodes()[i],
                grid.y().nodes()[j],
                firm.maturity - time_left,
            );
            let put = |rating| {
                firm.basket(rating, logs, time_left)
                    .put(BOUNDARY_TOLERANCE)
                    .value
            };
            let low = put(0).value;
            let high = put(1).value;
            changes[[i, j]] = high + blend * (low - high) - values[[i, j]];
        }
    }

    /// Carries a unit mass forward from the start. Adds the nodes times steps to `work`.
    pub(super) fn forward(&self, steps: usize, work: &mut u64) -> Result<Masses> {
        let coordinates = &self.mesh.coordinates;
        let [x, y] = coordinates.start();
        let start = self.operator.grid().point_mass(x, y)?;
        let mut solver = Solver::new(
            &self.operator.clone().transposed(),
            Scheme::Adi,
            start.view(),
        )?;
        solver.march(coordinates.firm.maturity, steps, None)?;
        *work += solver.work();

        let defaults = project(coordinates, &self.operator, Payoff::Default);
        let ratings = coordinates.firm.ratings();
        Ok(Masses {
            default: (defaults * solver.values()).sum(),
            at_barrier: 0.0,
            ratings: sum_by_rating(
                &self.operator,
                self.mesh.rating_of(0),
                ratings,
                solver.values(),
            ),
        })
    }
}

/// The mass in each of so many `ratings`, when the first piece of the x axis is `lowest_rating`.
///
/// The mass on a threshold's nodes is split between the ratings on its two sides.
pub(super) fn sum_by_rating(
    operator: &Operator,
    lowest_rating: usize,
    ratings: usize,
    masses: ArrayView2<f64>,
) -> Vec<f64> {
    let x_axis = operator.grid().x();
    let rating_of_cell = |cell| lowest_rating + x_axis.piece_of(cell);
    let mut sums = vec![0.0; ratings];
    for (i, row) in masses.rows().into_iter().enumerate() {
        let part_below = |(j, mass)| mass * operator.lower_share([i, j]);
        let below: f64 = row.iter().copied().enumerate().map(part_below).sum();
        sums[rating_of_cell(i.saturating_sub(1))] += below;
        sums[rating_of_cell(i)] += row.sum() - below;
    }
    sums
}
