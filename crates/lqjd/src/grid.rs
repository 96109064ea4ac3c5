//! Q and q of one name under a threshold or a ceiling, from one forward solve on a grid.
//!
//! A *gate* is a threshold or a ceiling. With the gate shut the model is linear-quadratic and its Q is known, so the grid
//! finds only the *ratio* of the true Q to that one.
//!
//! The gate reads the factor y and the sum of the jumps, which are the two axes. The intensity needs none. It enters
//! through F(t, y, J; v) = E[exp(−∫(r + λ) − v·λ(t)); y(t) ∈ dy, J(t) ∈ dJ], which is so smooth in the *load* v that a
//! few values of v do. Then Q is the integral of F at v = 0, and q is minus its slope there.

mod cardinals;
mod equation;
mod factor_axis;
mod gate;
mod jump_axis;
mod layout;
mod load_axis;
mod matrices;
mod name;
mod ratio;
mod stepper;

use crate::reference::Reference;
use credit_market::{Densities, HORIZONS, Solution, TermStructure, tabulate};
use credit_numerics::{Accuracy, Estimate, Plan, Result, check_integer};
use layout::{Layout, RESOLUTIONS};
use name::GatedName;
use ratio::Ratio;
use std::sync::Arc;
use stochastic::MonteCarlo;

const METHOD: &str = "grid";

/// An estimate compares a level with the two below it.
const FIRST_LEVEL: usize = 2;

/// What an estimate takes of the last change and of the one before it. The gate's edge crosses the points irregularly, so
/// either can be small by chance.
struct Shares {
    last: f64,
    earlier: f64,
}

/// The gate's edge allows an order of 3 and no more, which leaves 0.55 of the last change on a grid √2 times as fine. The
/// errors of the coarsest grids fall three times as fast. The rest was chosen on some thousands of random cases, among them the validation's.
const AT_FIRST_LEVEL: Shares = Shares {
    last: 0.2,
    earlier: 0.037,
};
const AT_LATER_LEVELS: Shares = Shares {
    last: 0.55,
    earlier: 0.07,
};

/// No level is begun that takes more multiplications than this: a few seconds.
const WORK_LIMIT: f64 = 4e10;

/// The tolerance of the solve with the gate shut, and of the interpolation: far below what the grid reaches.
const EXACT: f64 = 1e-12;

/// The plan that solves a name under a threshold or a ceiling at one level of the grid, in place of a tolerance.
///
/// The levels are from 2 to 8. Each has about √2 times as many steps as the one before, and as many points along each axis.
///
/// # Errors
/// [`Error::Invalid`](crate::Error::Invalid) unless the level is one of those.
pub fn grid_plan(level: usize) -> Result<Plan> {
    check_integer("level", level, FIRST_LEVEL..=RESOLUTIONS.len() - 1)?;
    Ok(Plan::new(GridPlan {
        level,
        solved: None,
    }))
}

/// The level of the grid behind a price that has this plan; `None` if it had no such grid.
pub fn grid_level(plan: &Plan) -> Option<usize> {
    plan.get::<GridPlan>().map(|plan| plan.level)
}

struct GridPlan {
    level: usize,
    solved: Option<Arc<Solved>>,
}

/// The solves behind a price. No shift of the intensity enters them, so they serve every round of an exact fit.
struct Solved {
    reference: Reference,
    horizon: f64,
    layout: Layout,
    /// The last three levels, coarsest first.
    ratios: Vec<Ratio>,
}

/// A name that the grid can price up to a horizon.
pub(crate) struct Grid<'a> {
    reference: &'a Reference,
    name: GatedName<'a>,
    horizon: f64,
    layout: Layout,
}

impl<'a> Grid<'a> {
    /// `None` if only a simulation can price it, or the plan is that of one.
    pub(crate) fn new(
        reference: &'a Reference,
        horizon: f64,
        accuracy: &Accuracy,
    ) -> Result<Option<Self>> {
        HORIZONS.check("maturity", horizon)?;
        let name = GatedName::new(reference).filter(|_| !MonteCarlo::follows(accuracy.plan()));
        let Some(name) = name else {
            return Ok(None);
        };
        reference.model().shift_error_until(horizon)?;
        let needed = Layout::new(&name, horizon);
        let earlier = accuracy.plan().get::<GridPlan>();
        let earlier = earlier.and_then(|plan| plan.solved.as_ref());
        let layout = needed.and_then(|needed| match earlier {
            Some(earlier) => Some(earlier.layout.adapted_to(needed)),
            None => (needed.work(FIRST_LEVEL + 1) < WORK_LIMIT).then_some(needed),
        });
        Ok(layout.map(|layout| Self {
            reference,
            name,
            horizon,
            layout,
        }))
    }

    pub(crate) fn solve(self, accuracy: &Accuracy) -> Result<Solution<'static>> {
        let horizon = self.horizon;
        let exactly = Accuracy::new(EXACT)?;
        let shut = self
            .reference
            .without_gates(false)?
            .solve(horizon, &exactly)?;
        let curves = &*shut.details;
        let (level, solved) = self.refine(curves, accuracy)?;
        let ratio = &solved.ratios[FIRST_LEVEL];

        let densities = |time: f64| {
            let [survival, default] = ratio.applied_to(curves, time);
            Densities {
                survival,
                default,
                loss: default,
                error: 0.0,
            }
        };
        let mut breakpoints = curves.breakpoints().to_vec();
        breakpoints.extend(ratio.breakpoints());
        breakpoints.sort_by(f64::total_cmp);
        breakpoints.dedup();
        let mut solution = tabulate(
            METHOD,
            horizon,
            breakpoints,
            &Accuracy::default(),
            densities,
        )?;
        let error =
            solution.error_estimate + shut.error_estimate + error(&solved.ratios, level, curves);
        let estimate = Estimate::new(solution.value, error);
        solution = solution.revalued(estimate)?;
        solution.work = solved.layout.work(level) as u64;
        solution.plan = Plan::new(GridPlan {
            level,
            solved: Some(solved),
        });
        Ok(solution)
    }

    /// The level of the plan, or else the first that meets the tolerance, with its solves.
    fn refine(self, shut: &dyn TermStructure, accuracy: &Accuracy) -> Result<(usize, Arc<Solved>)> {
        let plan = accuracy.plan().get::<GridPlan>();
        if let Some(GridPlan {
            level,
            solved: Some(solved),
        }) = plan
            && solved.horizon == self.horizon
            && solved.reference.names == self.reference.names
            && solved
                .reference
                .model()
                .differs_only_in_intensity_shifts(self.name.model)
        {
            return Ok((*level, solved.clone()));
        }
        let solve = |level: usize| equation::solve(&self.name, &self.layout, level, accuracy);
        let mut level = plan.map_or(FIRST_LEVEL, |plan| plan.level);
        let mut ratios: Vec<Ratio> = (level - FIRST_LEVEL..=level)
            .map(solve)
            .collect::<Result<_>>()?;
        let can_solve =
            |level: usize| level < RESOLUTIONS.len() && self.layout.work(level) < WORK_LIMIT;
        while plan.is_none()
            && error(&ratios, level, shut) > accuracy.tolerance()
            && can_solve(level + 1)
        {
            level += 1;
            ratios.remove(0);
            ratios.push(solve(level)?);
        }
        let solved = Solved {
            reference: self.reference.clone(),
            horizon: self.horizon,
            layout: self.layout,
            ratios,
        };
        Ok((level, Arc::new(solved)))
    }
}

/// A bound on the error of the last of three solves, which is at this level.
fn error(ratios: &[Ratio], level: usize, shut: &dyn TermStructure) -> f64 {
    let earlier = ratios[1].distance(&ratios[0], shut);
    let last = ratios[2].distance(&ratios[1], shut);
    let shares = match level {
        FIRST_LEVEL => AT_FIRST_LEVEL,
        _ => AT_LATER_LEVELS,
    };
    shares.last * last + shares.earlier * earlier
}
