//! The firm with a default barrier, on a grid.
//!
//! The barrier moves and the thresholds do not, so no fixed grid has all of them on its lines. Here the nodes move:
//! [`mesh`] keeps an edge on the barrier and a line on each threshold, and [`timeline`] cuts the time where the
//! barrier passes a threshold. [`problem`] solves on one such grid, backward for the bond and forward for the
//! probabilities, and [`survival_curve`] joins the forward solves into the law of the default time.

mod mesh;
mod problem;
mod resolution;
mod survival_curve;
mod timeline;

use super::{
    FIRST_LEVEL, Probabilities, Solution,
    coordinates::Coordinates,
    levels::{self, ROUNDING},
    sequence::Sequence,
};
use crate::{Barrier, Trigger, firm::Firm};
use credit_numerics::{Estimate, Plan, Price, Result};
use fd_grid::Refinement;
use mesh::MovingMesh;
use problem::Problem;
use resolution::{Purpose, Resolution};
use survival_curve::SurvivalCurve;

/// The tolerance that sets the domain of a single grid: far below the error of any one.
const SINGLE_GRID_TOLERANCE: f64 = 1e-8;
/// A bond is not smooth where the barrier meets a threshold or the debt, so extrapolation leaves errors of low order,
/// which coarse grids hide. Its estimate is so many times wider than without a barrier. Chosen by experiment.
const MARGIN_FOR_CORNERS: f64 = 2.5;

/// The plan of a price or of a survival curve.
#[derive(Clone)]
struct BarrierPlan {
    resolution: Resolution,
    finest: usize,
}

/// One firm's grids for one purpose, at every level of refinement.
struct Grids<'a> {
    mesh: MovingMesh<'a>,
    resolution: Resolution,
    /// The level that a plan has fixed.
    planned: Option<usize>,
    /// The probability of leaving the domain anywhere but through the barrier.
    truncation: f64,
}

impl<'a> Grids<'a> {
    fn new(
        firm: &'a Firm,
        barrier: Barrier,
        purpose: Purpose,
        tolerance: f64,
        plan: &Plan,
    ) -> Self {
        let plan = plan.get::<BarrierPlan>();
        let plan = plan.filter(|plan| plan.resolution.suits(firm, purpose));
        let plain = Coordinates::new(firm);
        let sheared = match plan {
            Some(plan) => plan.resolution.sheared && firm.trigger == Trigger::Current,
            None => purpose == Purpose::Bond && plain.benefits_from_shear(),
        };
        let coordinates = if sheared { plain.sheared() } else { plain };
        let truncation = levels::truncation(tolerance);
        let mesh = MovingMesh::new(coordinates, barrier, truncation);
        let resolution = match plan {
            Some(plan) => plan.resolution.clone(),
            None => Resolution::new(&mesh, purpose, sheared),
        };
        Self {
            mesh,
            resolution,
            planned: plan.map(|plan| plan.finest),
            truncation,
        }
    }

    fn problem(&self, level: usize) -> Result<Problem<'_>> {
        Problem::new(&self.mesh, &self.resolution, Refinement::multiple(level))
    }

    /// Solves on finer grids until the `limit` of their results has an `error` within the tolerance.
    fn refine<T, L>(
        &self,
        tolerance: f64,
        mut solve: impl FnMut(Problem) -> Result<T>,
        limit: impl Fn(&Sequence<T>) -> Result<L>,
        error: impl Fn(&L) -> f64,
    ) -> Result<(L, BarrierPlan)> {
        let mut solve = |level| solve(self.problem(level)?);
        let mut grids = Sequence::new(self.planned.unwrap_or(FIRST_LEVEL), &mut solve)?;
        loop {
            let result = limit(&grids)?;
            let finest = grids.finest();
            let may_refine = self.planned.is_none() && self.resolution.affords(finest + 1);
            if !(may_refine && error(&result) > tolerance && error(&result).is_finite()) {
                let resolution = self.resolution.clone();
                return Ok((result, BarrierPlan { resolution, finest }));
            }
            grids.refine(&mut solve)?;
        }
    }
}

/// The firm's bond, refined until the shortfall is within `tolerance`, or on the grids of the plan.
pub(crate) fn price(
    firm: &Firm,
    barrier: Barrier,
    tolerance: f64,
    plan: &Plan,
) -> Result<Price<Solution>> {
    let grids = Grids::new(firm, barrier, Purpose::Bond, tolerance, plan);
    let coordinates = grids.mesh.coordinates();
    let mut work = 0;
    let (shortfall, plan) = grids.refine(
        tolerance,
        |problem| problem.backward(&mut work),
        |results| {
            let mut shortfall = levels::extrapolate(coordinates, grids.truncation, results);
            shortfall.value.error *= MARGIN_FOR_CORNERS;
            Ok(shortfall)
        },
        |shortfall| shortfall.value.error,
    )?;
    let edge_error = grids.truncation + coordinates.lifting_error();
    let masses = |level| grids.problem(level)?.masses_at_maturity(&mut work);
    let probabilities = Probabilities::extrapolate(plan.finest, edge_error, masses)?;

    let solution = Solution {
        shortfall,
        probabilities: Some(probabilities),
    };
    solution.priced(firm, "adi", work, Plan::new(plan))
}

/// The shortfall on the one grid that is so many times finer than the base grid.
pub(crate) fn shortfall_on_grid(firm: &Firm, barrier: Barrier, fineness: usize) -> Result<f64> {
    let grids = Grids::new(
        firm,
        barrier,
        Purpose::Bond,
        SINGLE_GRID_TOLERANCE,
        &Plan::default(),
    );
    let problem = Problem::new(&grids.mesh, &grids.resolution, fineness)?;
    Ok(problem.backward(&mut 0)?.value)
}

/// The undiscounted survival and default density up to the firm's maturity, within `tolerance` at every time.
pub(crate) fn survival(
    firm: &Firm,
    barrier: Barrier,
    tolerance: f64,
    plan: &Plan,
) -> Result<credit_market::Solution<'static>> {
    let grids = Grids::new(firm, barrier, Purpose::Survival, tolerance, plan);
    let other_errors = grids.truncation + ROUNDING;
    let mut work = 0;
    let (curve, plan) = grids.refine(
        tolerance,
        |problem| problem.defaults_by_time(&mut work),
        SurvivalCurve::new,
        |curve| curve.error + other_errors,
    )?;
    let at_horizon = Estimate::new(curve.at_horizon(), curve.error + other_errors);
    let mut price = Price::new(at_horizon, "adi")?;
    price.work = work;
    price.plan = Plan::new(plan);
    Ok(price.with_details(Box::new(curve)))
}
