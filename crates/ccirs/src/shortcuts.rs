//! Cheaper ways to repeat a price, for its sensitivities.

use crate::{
    forward::valuation::Valuation, netting::valuation::NettingPlan, term_structure::Correction,
    weights::Weights,
};
use credit_numerics::Plan;

// Over 115 random swaps, these coarser grids moved no derivative by more than 0.21% of the largest, except those by the
// parameters of a CIR rate. Such a move takes the payoff's kink across the nodes, and was out by up to 2%.

/// How many levels coarser the grids of an exposure may be.
const COARSER_EXPOSURE: usize = 1;
/// The same for survival. Its grids give only what the correlation adds.
const COARSER_SURVIVAL: usize = 2;

/// Plans that repeat the price of swap protection or of an [`Xva`](crate::Xva) for less work than its own.
///
/// The error estimate of a price on one of them means nothing: judge each by how near its value is to the price.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shortcuts {
    /// A hundred times of default, if the price has far more. That is enough for the curvature of a move, and no more.
    pub sketched: Option<Plan>,
    /// Far fewer times of default and fewer states, if the swaps' dates crowd.
    pub thinned: Option<Plan>,
    /// The next shorter Gauss rules in time, if the price has such rules.
    pub shortened: Option<Plan>,
    /// The price's own discretisation. It keeps the first forward solve that is made on it, for every later model that
    /// differs only in its shifts, so price the unmoved model first.
    pub full: Plan,
    /// Whether that plan holds the exposures, which then serve every model that differs only in its credit.
    pub holds_exposures: bool,
    /// Whether the price jumps by some ten-millionths of itself where a kink of the exposure crosses a node. A difference
    /// then needs a step of a thousandth of a parameter.
    pub has_jumps: bool,
}

impl Shortcuts {
    /// Those of a price with this plan; `None` if it is from a formula or a simulation.
    pub fn new(plan: &Plan) -> Option<Self> {
        if let Some(level) = Valuation::planned_level(plan) {
            return Some(Self {
                sketched: None,
                thinned: None,
                shortened: None,
                full: Valuation::keeping_plan(level),
                holds_exposures: false,
                has_jumps: false,
            });
        }
        let own = plan.get::<NettingPlan>()?;
        Some(Self {
            sketched: own.sketched().map(Plan::new),
            thinned: own.thinned().map(Plan::new),
            shortened: Some(Plan::new(own.shortened())),
            full: plan.clone(),
            holds_exposures: own.exposures.is_some(),
            has_jumps: own.weights.is_on_grid(),
        })
    }

    /// One of those plans, or that of a CDS, on coarser grids; `None` if it has no grid.
    ///
    /// They serve for the derivatives by every parameter but those of a CIR rate, and those of a CDS for all.
    pub fn coarser(plan: &Plan) -> Option<Plan> {
        if let Some(level) = Valuation::planned_level(plan) {
            return Some(Valuation::keeping_plan(level - COARSER_EXPOSURE));
        }
        if let Some(own) = plan.get::<NettingPlan>() {
            let weights = own.weights.coarsened(COARSER_EXPOSURE)?;
            return Some(Plan::new(own.with(weights, own.panels.clone())));
        }
        if let Some(own) = plan.get::<Weights>() {
            return own.coarsened(COARSER_SURVIVAL).map(Plan::new);
        }
        let own = plan.get::<Correction>()?;
        own.coarsened(COARSER_SURVIVAL).ok().map(Plan::new)
    }
}
