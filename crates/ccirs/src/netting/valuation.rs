//! The adjustments of netting sets, refined until they meet the tolerance.

use super::{
    book::Book,
    exposures::{Exposures, Record},
    panels::{self, Aim, Integral, Losses, Panel, Rules},
    slice::{Claim, Expectation, Slice},
};
use crate::{
    counterparty::Counterparty,
    model::ROUNDING,
    weights::{Extent, FINEST, Weights},
    xva::{Xva, XvaDetails},
};
use credit_numerics::{Accuracy, Estimate, Plan, Price, Result};
use rayon::prelude::*;
use std::sync::Arc;

/// The share of the tolerance that the integral over time may take.
const QUADRATURE_SHARE: f64 = 0.2;

/// Grids are refined until their error is below this share of the tolerance, or of what no grid can mend.
const LEAST_GRID_SHARE: f64 = 0.3;

/// The discretisation of a price.
pub(crate) struct NettingPlan {
    pub(crate) weights: Weights,
    pub(crate) cuts: Vec<f64>,
    /// Those of the cuts that are not from the swaps' dates.
    model_cuts: Vec<f64>,
    pub(crate) panels: Vec<Panel>,
    /// Those at the panels' points, if the weights are exact.
    pub(crate) exposures: Option<Arc<Exposures>>,
}

impl NettingPlan {
    /// With shorter rules in time.
    pub(crate) fn shortened(&self) -> Self {
        self.with(self.weights.unjudged(), panels::shortened(&self.panels))
    }

    /// With rough weights and few times; `None` if that saves little.
    pub(crate) fn thinned(&self) -> Option<Self> {
        let panels = panels::thinned(&self.panels, &self.model_cuts)?;
        Some(self.with(self.weights.roughened().ok()?, panels))
    }

    /// With rough weights and very few times; `None` if that saves too little.
    pub(crate) fn sketched(&self) -> Option<Self> {
        let panels = panels::sketched(&self.panels)?;
        Some(self.with(self.weights.roughened().ok()?, panels))
    }

    pub(crate) fn with(&self, weights: Weights, panels: Vec<Panel>) -> Self {
        Self {
            weights,
            cuts: self.cuts.clone(),
            model_cuts: self.model_cuts.clone(),
            panels,
            exposures: None,
        }
    }
}

/// One set's adjustments on one sequence of grids.
pub(crate) struct Adjustments {
    /// The CVA and the DVA.
    pub(crate) sides: [Estimate; 2],
    /// The part of their errors that finer grids would lessen.
    grid_error: f64,
}

impl Adjustments {
    pub(crate) fn new(weights: &Weights, integral: &Integral) -> Self {
        let Losses { by_grid, doubts } = integral.losses;
        let limits = by_grid.map(|values| weights.extrapolate(values));
        let with_other_errors = |side: usize| {
            let limit = limits[side];
            let unseen = match limit == Estimate::default() && side == 1 {
                true => 0.0,
                false => (weights.truncation + ROUNDING) * (1.0 + limit.value.abs()),
            };
            limit + Estimate::new(0.0, integral.errors[side] + doubts[side].abs() + unseen)
        };
        Self {
            sides: [0, 1].map(with_other_errors),
            grid_error: limits[0].error + limits[1].error,
        }
    }

    pub(crate) fn needs_finer_grid(&self, tolerance: f64) -> bool {
        let total = self.sides[1] - self.sides[0];
        let tolerance = tolerance * total.value.abs().max(1.0);
        let other_errors = total.error - self.grid_error;
        let least = LEAST_GRID_SHARE * tolerance.max(other_errors);
        let is_within_reach = other_errors < (1.0 - 0.1 * LEAST_GRID_SHARE) * tolerance;
        total.error > tolerance && (is_within_reach || self.grid_error > least)
    }
}

impl Xva {
    /// How far the weights must reach.
    pub(crate) fn extent(&self) -> Extent {
        let period = self.collateral.margin_period();
        Extent {
            horizon: self.horizon(),
            window: self.ledger.longest_coupon() + period,
        }
    }

    pub(crate) fn book<'a>(&'a self, model: &'a Counterparty, weights: &'a Weights) -> Book<'a> {
        Book::new(model, weights, &self.ledger, self.collateral, self.notional)
    }

    /// The times at which the loss per unit time jumps or bends, if the swaps' value does so at these `dates`.
    pub(crate) fn cuts(
        &self,
        model: &Counterparty,
        dates: impl Iterator<Item = f64>,
        horizon: f64,
    ) -> Vec<f64> {
        let period = self.collateral.margin_period();
        let mut times: Vec<f64> = dates.chain([0.0]).collect();
        times.extend(model.dynamics.rate.breakpoints());
        if self.collateral != Default::default() || !self.ledger.restarts.is_empty() {
            times.extend(model.rate_shift().breakpoints());
        }
        if period > 0.0 {
            times.extend(times.clone().into_iter().map(|time| time + period));
        }
        times.extend(model.shifts.intensity().breakpoints());
        times.extend(self.own.iter().flat_map(|own| own.hazard.breakpoints()));
        panels::cuts(times.into_iter(), horizon)
    }

    /// The factor that our hazard and the intensity's shift give to survival up to a time.
    pub(crate) fn both_alive(&self, model: &Counterparty, time: f64) -> f64 {
        let own_survival = self.own.as_ref().map_or(1.0, |own| own.hazard.factor(time));
        own_survival * model.shifts.intensity().factor(time)
    }

    /// What the counterparty's default at a time costs, and what ours saves if we can default.
    pub(crate) fn claims(&self, model: &Counterparty, time: f64) -> [Option<Claim>; 2] {
        let shift = model.shifts.intensity();
        let both_alive = self.both_alive(model, time);
        let loss = (1.0 - self.recovery) * both_alive;
        let claim = |sign: f64, mix: [f64; 2]| Claim {
            sign,
            mix,
            strike: 0.0,
        };
        let own = self.own.as_ref().map(|own| {
            let loss = (1.0 - own.recovery) * own.hazard.rate(time) * both_alive;
            claim(-1.0, [loss, 0.0])
        });
        [Some(claim(1.0, [loss * shift.rate(time), loss])), own]
    }

    pub(crate) fn losses(&self, book: &Book, time: f64) -> Losses {
        let slice = Slice::new(book, time);
        let nodes = slice.nodes_of_adjustments(self.own.is_some());
        self.losses_from(book.model, time, |_, claim| {
            slice.expectation(&nodes, claim)
        })
    }

    /// The losses at a time, from the value of each side's claim.
    pub(super) fn losses_from(
        &self,
        model: &Counterparty,
        time: f64,
        value_of: impl Fn(usize, Claim) -> Expectation,
    ) -> Losses {
        let mut losses = Losses::default();
        for (side, claim) in self.claims(model, time).into_iter().enumerate() {
            if let Some(claim) = claim {
                let expectation = value_of(side, claim);
                losses.by_grid[side] = expectation.exposure;
                losses.doubts[side] = expectation.doubt;
            }
        }
        losses
    }
}

/// One set on its way to a price.
struct Pending<'a> {
    set: &'a Xva,
    cuts: Vec<f64>,
    panels: Vec<Panel>,
    /// Whether the panels are those of a plan or of a coarser level.
    is_settled: bool,
    /// Those of the plan, if they serve this set.
    exposures: Option<Arc<Exposures>>,
    evaluations: u64,
    price: Option<Price<XvaDetails>>,
}

impl Pending<'_> {
    /// The integral of the losses. Under exact weights it keeps their exposures, or reads those that were kept.
    fn integrate(&mut self, book: &Book, rules: &Rules, aim: Aim) -> Integral {
        let set = self.set;
        if !book.weights.is_exact() {
            return rules.integrate(&self.panels, aim, &|time| set.losses(book, time));
        }
        if let Some(kept) = &self.exposures {
            let losses = |time| {
                let known = kept.losses(set, book.model, time);
                known.unwrap_or_else(|| set.losses(book, time))
            };
            return rules.integrate(&self.panels, aim, &losses);
        }
        let record = Record::default();
        let integral = rules.integrate(&self.panels, aim, &|time| record.losses(set, book, time));
        self.exposures = Some(Arc::new(record.finish(book.model, set)));
        integral
    }

    /// Prices the set on these weights, and says whether finer ones are needed.
    fn price(
        &mut self,
        model: &Counterparty,
        weights: &Weights,
        rules: &Rules,
        tolerance: f64,
    ) -> Result<bool> {
        let set = self.set;
        let book = set.book(model, weights);
        let per_year = match self.is_settled {
            true => f64::INFINITY,
            false => QUADRATURE_SHARE * tolerance / set.horizon(),
        };
        let aim = Aim {
            per_year,
            jumps: &[],
        };
        let integral = self.integrate(&book, rules, aim);
        let adjustments = Adjustments::new(weights, &integral);
        self.evaluations += integral.evaluations;
        self.panels = integral.panels;
        self.is_settled = true;

        // An adjustment of zero may come out just below it. Only a negative intensity can make it truly negative.
        let is_positive = model.shifts.intensity().rates().all(|shift| shift >= 0.0);
        let [cva, dva] = adjustments.sides.map(|side| match side.value {
            value if value < 0.0 && (is_positive || -value < side.error) => {
                Estimate::new(0.0, side.error.max(-value))
            }
            _ => side,
        });
        let mut price = Price::new(dva - cva, weights.method_name())?;
        price.work = weights.work + self.evaluations;
        price.plan = Plan::new(NettingPlan {
            weights: weights.clone(),
            cuts: self.cuts.clone(),
            model_cuts: set.cuts(model, std::iter::empty(), set.horizon()),
            panels: self.panels.clone(),
            exposures: self.exposures.clone(),
        });
        let net_value = book.net_value;
        self.price = Some(price.with_details(XvaDetails {
            cva,
            dva,
            net_value,
        }));
        Ok(adjustments.needs_finer_grid(tolerance))
    }
}

impl Counterparty {
    /// The weights that reach as far as all these sets need: those of the plan, if they do.
    pub(crate) fn weights(
        &self,
        extents: impl Iterator<Item = Extent>,
        accuracy: &Accuracy,
    ) -> Result<Weights> {
        let mut extent = Extent {
            horizon: credit_market::MATURITIES.lower(),
            window: 0.0,
        };
        for own in extents {
            extent.horizon = extent.horizon.max(own.horizon);
            extent.window = extent.window.max(own.window);
        }
        let planned = accuracy
            .plan()
            .get::<NettingPlan>()
            .map(|plan| &plan.weights);
        Weights::new(&self.dynamics, extent, accuracy.tolerance(), planned)
    }

    /// The prices of several sets from one solve, each on the first grids on which it meets the tolerance. The caller
    /// adds the warnings.
    pub(crate) fn price_sets(
        &self,
        sets: &[&Xva],
        accuracy: &Accuracy,
    ) -> Result<Vec<Price<XvaDetails>>> {
        let mut weights = self.weights(sets.iter().map(|set| set.extent()), accuracy)?;
        let rules = Rules::new()?;
        let plan = accuracy.plan().get::<NettingPlan>();
        let mut all: Vec<Pending> = sets.iter().map(|set| self.pending(set, plan)).collect();
        let mut waiting: Vec<&mut Pending> = all.iter_mut().collect();
        loop {
            let price =
                |own: &mut &mut Pending| own.price(self, &weights, &rules, accuracy.tolerance());
            // One set is not worth waking the threads for.
            let needs_more: Vec<Result<bool>> = match waiting.len() {
                1 => waiting.iter_mut().map(price).collect(),
                _ => waiting.par_iter_mut().map(price).collect(),
            };
            let mut needs_more = needs_more
                .into_iter()
                .collect::<Result<Vec<_>>>()?
                .into_iter();
            waiting.retain(|_| needs_more.next() == Some(true));
            if waiting.is_empty() || !weights.refine()? {
                return Ok(all.into_iter().filter_map(|own| own.price).collect());
            }
        }
    }

    /// The DVA less the CVA on the one grid of a [level](fd_grid::Refinement), with no extrapolation and no estimate. It is
    /// for studies of convergence; with no forward solve every level gives the price.
    ///
    /// # Errors
    /// If the level is not from 3 to 10, or to 12 with a Hull-White rate, or the result is not finite.
    pub fn value_at_level(&self, set: &Xva, level: usize) -> Result<f64> {
        let mut extent = set.extent();
        extent.horizon = extent.horizon.max(credit_market::MATURITIES.lower());
        let weights = Weights::at_level(&self.dynamics, extent, level)?;
        let book = set.book(self, &weights);
        let aim = Aim {
            per_year: weights.truncation / extent.horizon,
            jumps: &[],
        };
        let panels = self.pending(set, None).panels;
        let integral = Rules::new()?.integrate(&panels, aim, &|time| set.losses(&book, time));
        let [cva, dva] = integral.losses.by_grid.map(|values| values[FINEST]);
        Estimate::rounded(dva - cva).check_finite(weights.method_name())?;
        Ok(dva - cva)
    }

    fn pending<'a>(&self, set: &'a Xva, plan: Option<&NettingPlan>) -> Pending<'a> {
        let cuts = set.cuts(self, set.ledger.dates(), set.horizon());
        let plan = plan.filter(|plan| plan.cuts == cuts);
        Pending {
            set,
            panels: plan.map_or_else(|| panels::between(&cuts), |plan| plan.panels.clone()),
            cuts,
            is_settled: plan.is_some(),
            exposures: plan
                .and_then(|plan| plan.exposures.clone())
                .filter(|kept| kept.serve(self, set)),
            evaluations: 0,
            price: None,
        }
    }
}
