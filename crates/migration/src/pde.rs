//! The bond on a grid: equations (9), (14) and (23) of Liang and Bao (2020).
//!
//! Backward solves on finer and finer grids give the value and the deltas, and forward solves the probabilities.
//! [`coordinates`] puts every threshold on a grid line, [`domain`] cuts the plane to a rectangle, [`mesh`] places
//! the nodes, [`payoff`] averages the payoff over them, and [`problem`] solves on one grid. [`sequence`]
//! finds the limit of the grids, and [`elements`] take over where that is too slow.

pub(crate) mod barrier;
mod coordinates;
mod domain;
mod elements;
mod levels;
mod mesh;
mod payoff;
mod probabilities;
mod problem;
mod resolution;
mod sequence;
mod single_grid;

use crate::{
    Trigger,
    firm::{Firm, Shortfall},
};
use credit_numerics::{Accuracy, Estimate, Plan, Price, Result};
use elements::{ElementPlan, ElementSolution};
use levels::Levels;
pub(crate) use probabilities::Probabilities;
use resolution::Resolution;
use sequence::Sequence;
pub(crate) use single_grid::SingleGrid;

/// The first level at which a result is judged. Below it the estimate is not reliable, by experiment.
const FIRST_LEVEL: usize = 5;
/// The last level with a blend, whose boundary values cost more than its grid.
const LAST_BLEND_LEVEL: usize = 8;
/// The last level where a formula can give the value instead.
const LAST_FALLBACK_LEVEL: usize = 9;
/// The share of the tolerance that is asked of that formula.
const FORMULA_SHARE: f64 = 0.1;

/// From this level on, ADI's estimate is taken to fall by this factor a level, which is the third order. If it would
/// then need more nodes times steps than take as long as a usual solve by elements, those are tried.
const FORECAST_LEVEL: usize = 7;
const GAIN_OF_A_LEVEL: f64 = 2.83;
const WORK_OF_ELEMENTS: usize = 100_000_000;
/// Every rating needs a cell of its own, so elements are not tried with more ratings than this.
const MOST_RATINGS_ON_ELEMENTS: usize = 24;

/// What the grids give beside the bond's value.
pub(crate) struct Solution {
    pub(crate) shortfall: Shortfall,
    /// `None` with a blend.
    pub(crate) probabilities: Option<Probabilities>,
}

/// The plan of a price. The domain follows the model smoothly, so it is not recorded.
#[derive(Clone)]
struct GridPlan {
    resolution: Resolution,
    finest: usize,
    /// Whether the grid missed the tolerance, and the no-migration formula gave the shortfall.
    uses_formula: bool,
}

/// Refines until the shortfall is within `tolerance`, or repeats the plan.
pub(crate) fn price(firm: &Firm, tolerance: f64, plan: &Plan) -> Result<Price<Solution>> {
    let mut work = 0;
    let on_elements = plan.get::<ElementPlan>();
    if let Some(plan) = on_elements.filter(|plan| plan.suits(firm) && suits_elements(firm)) {
        let solution = elements::solve(firm, tolerance, Some(plan), &mut work)?;
        return price_on_elements(firm, solution, work);
    }

    let earlier = plan
        .get::<GridPlan>()
        .filter(|plan| plan.resolution.suits(firm));
    let levels = Levels::new(firm, tolerance, earlier.map(|plan| &plan.resolution));
    let (shortfall, plan) = match earlier {
        Some(plan) => (repeat(&levels, plan, tolerance, &mut work)?, plan.clone()),
        None => match refine(&levels, tolerance, &mut work)? {
            Refined::OnGrids(shortfall, plan) => (shortfall, plan),
            Refined::OnElements(solution) => return price_on_elements(firm, solution, work),
        },
    };
    let probabilities = match firm.blend {
        Some(_) => None,
        None => Some(Probabilities::solve(&levels, plan.finest, &mut work)?),
    };
    let by_formula = plan.uses_formula && firm.ignores_rating() && firm.blend.is_none();
    let method = if by_formula { "no-migration" } else { "adi" };
    let solution = Solution {
        shortfall,
        probabilities,
    };
    solution.priced(firm, method, work, Plan::new(plan))
}

impl Solution {
    fn priced(
        self,
        firm: &Firm,
        method: &'static str,
        work: u64,
        plan: Plan,
    ) -> Result<Price<Self>> {
        let mut price = Price::new(firm.bond_value(self.shortfall.value), method)?;
        price.work = work;
        price.plan = plan;
        Ok(price.with_details(self))
    }
}

fn price_on_elements(firm: &Firm, solved: ElementSolution, work: u64) -> Result<Price<Solution>> {
    let solution = Solution {
        shortfall: solved.shortfall,
        probabilities: Some(solved.probabilities),
    };
    solution.priced(firm, "spectral-elements", work, Plan::new(solved.plan))
}

fn suits_elements(firm: &Firm) -> bool {
    firm.trigger == Trigger::Total && firm.ratings() <= MOST_RATINGS_ON_ELEMENTS
}

/// Where a refinement ended.
enum Refined {
    OnGrids(Shortfall, GridPlan),
    OnElements(ElementSolution),
}

fn refine(levels: &Levels, tolerance: f64, work: &mut u64) -> Result<Refined> {
    let firm = levels.firm();
    let last_level = match firm.blend {
        Some(_) => LAST_BLEND_LEVEL,
        None if firm.may_fall_back_on_formula() => LAST_FALLBACK_LEVEL,
        None => usize::MAX,
    };
    let mut may_try_elements = suits_elements(firm) && !firm.may_fall_back_on_formula();
    let mut grids = Sequence::new(FIRST_LEVEL, |level| levels.shortfall(level, work))?;
    let mut shortfall = levels.extrapolate(&grids);
    while shortfall.value.error > tolerance && shortfall.value.error.is_finite() {
        let error = shortfall.value.error;
        if may_try_elements && is_slow(levels, grids.finest(), error / tolerance) {
            may_try_elements = false;
            let solution = elements::solve(firm, tolerance, None, work)?;
            if solution.shortfall.value.error < error {
                return Ok(Refined::OnElements(solution));
            }
        }
        let next = grids.finest() + 1;
        if next > last_level || !levels.resolution().affords(next) {
            break;
        }
        grids.refine(|level| levels.shortfall(level, work))?;
        shortfall = levels.extrapolate(&grids);
    }

    let plan = GridPlan {
        resolution: levels.resolution().clone(),
        finest: grids.finest(),
        uses_formula: firm.may_fall_back_on_formula() && shortfall.value.error > tolerance,
    };
    if plan.uses_formula {
        shortfall = by_formula(firm, tolerance);
    }
    Ok(Refined::OnGrids(shortfall, plan))
}

/// Whether ADI, whose estimate at a level is `excess` times the tolerance, would take longer than elements.
///
/// With opposed assets its results drift slowly and can agree by chance, so it gets no second level.
fn is_slow(levels: &Levels, level: usize, excess: f64) -> bool {
    // No grid has this many more levels, and their sizes would overflow.
    const MOST_LEVELS: f64 = 10.0;
    let needed = level + excess.log(GAIN_OF_A_LEVEL).ceil().min(MOST_LEVELS) as usize;
    let is_costly = level >= FORECAST_LEVEL && levels.resolution().work(needed) > WORK_OF_ELEMENTS;
    is_costly || levels.firm().has_opposed_assets()
}

fn repeat(levels: &Levels, plan: &GridPlan, tolerance: f64, work: &mut u64) -> Result<Shortfall> {
    let firm = levels.firm();
    if !plan.uses_formula || firm.blend.is_some() {
        let grids = Sequence::new(plan.finest, |level| levels.shortfall(level, work))?;
        return Ok(levels.extrapolate(&grids));
    }
    let formula = by_formula(firm, tolerance);
    if firm.ignores_rating() {
        return Ok(formula);
    }

    // One rating's volatility has moved, so the formula no longer holds. The grid alone would make the price jump by
    // the very error that it was rejected for. So it gives only the effect of migration, in which that error cancels.
    let steady_firm = firm.ignoring_rating();
    let steady_levels = Levels::new(&steady_firm, tolerance, Some(&plan.resolution));
    let effects = Sequence::new(plan.finest, |level| {
        let with_migration = levels.shortfall(level, work)?;
        let without = steady_levels.shortfall(level, work)?;
        Ok(with_migration.combine(without, |with, without| with - without))
    })?;
    let mut effect = levels.extrapolate(&effects);
    effect.value += Estimate::new(0.0, steady_levels.edge_error());
    Ok(formula.combine(effect, |formula, effect| formula + effect))
}

/// The shortfall if the firm kept its present rating.
fn by_formula(firm: &Firm, tolerance: f64) -> Shortfall {
    let tolerance = (FORMULA_SHARE * tolerance).max(Accuracy::TOLERANCES.lower());
    firm.without_migration(firm.rating, tolerance)
}
