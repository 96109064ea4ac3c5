//! The derivatives of a price by every piece of the curves that it reads, from one pass over its times.

use super::Xva;
use crate::{
    contract::NettingSet,
    counterparty::Counterparty,
    forward::valuation::Valuation,
    netting::{
        book::Book,
        gradient::{ByAmount, FlowGradient},
        panels::{self, Panel, Rules},
        shares::{WeightedTime, sum_of_shares},
        slice::Slice,
        valuation::NettingPlan,
    },
    rate::RateDynamics,
    weights::Weights,
};
use credit_market::{Gradient, GradientSum};
use credit_numerics::{Accuracy, Estimate, Result};

/// The derivatives of a price, per unit of gross notional. Each holds all the other curves as they are.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct XvaGradient {
    /// The price on the shorter rules of this pass. Its gap to the price shows how good they are.
    pub value: f64,
    /// By the forward rates of the curve that the model is on, and by the hazard or the intensity's shift. For a CIR rate
    /// that matches no curve, the first are by its shift.
    pub curves: Gradient,
    /// By our own hazard; empty if we cannot default.
    pub own_hazard: Vec<f64>,
    /// For each swap, by the logarithm of the amount of each of its [coupons](credit_market::SwapFlows::coupons). That is
    /// where a projection curve enters.
    pub coupons: Vec<Vec<f64>>,
}

impl Counterparty {
    /// The derivatives of the price of a set, for less than the work of that price. `accuracy` holds the price's plan, and
    /// the result is `None` if it does not.
    ///
    /// # Errors
    /// If the result is not finite.
    pub fn gradient(&self, set: &Xva, accuracy: &Accuracy) -> Result<Option<XvaGradient>> {
        self.signed_gradient(set, 1.0, accuracy)
    }

    /// The same for protection on swaps without dates. It is `None` too if the price is from a formula or a simulation.
    ///
    /// # Errors
    /// If the result is not finite.
    pub fn protection_gradient(
        &self,
        set: &NettingSet,
        accuracy: &Accuracy,
    ) -> Result<Option<XvaGradient>> {
        self.signed_gradient(&set.as_xva()?, -1.0, accuracy)
    }

    fn signed_gradient(
        &self,
        set: &Xva,
        sign: f64,
        accuracy: &Accuracy,
    ) -> Result<Option<XvaGradient>> {
        let Some((weights, panels)) = self.gradient_plan(set, accuracy)? else {
            return Ok(None);
        };
        let book = set.book(self, &weights);
        let rules = Rules::new()?;
        let times = Vec::from_iter(panels.iter().flat_map(|panel| rules.points(panel)));
        let pass = sum_of_shares(
            &times,
            |times| Pass::new(set, &book, sign, times),
            Pass::add,
        );
        Estimate::rounded(pass.value).check_finite(weights.method_name())?;

        let of_swap = |swap: &super::XvaSwap| {
            let coupons = swap.flows.coupons.iter();
            coupons
                .map(|own| own.amount * pass.by_amount.coupons[set.ledger.position_of_coupon(own)])
                .collect()
        };
        Ok(Some(XvaGradient {
            coupons: set.swaps.iter().map(of_swap).collect(),
            value: pass.value,
            curves: pass.curves,
            own_hazard: pass.own.hazard,
        }))
    }

    /// The weights and the panels of the pass.
    fn gradient_plan(
        &self,
        set: &Xva,
        accuracy: &Accuracy,
    ) -> Result<Option<(Weights, Vec<Panel>)>> {
        let plan = accuracy.plan().get::<NettingPlan>();
        let weights = match (
            plan,
            Valuation::planned_level(accuracy.plan()),
            &self.dynamics.rate,
        ) {
            (Some(_), ..) => self
                .weights([set.extent()].into_iter(), accuracy)?
                .roughened()?,
            // That price is from another solve, which has no way back. One level lower costs a fifth of it.
            (None, Some(level), RateDynamics::Cir(_)) => {
                Weights::rough_on_grid(&self.dynamics, set.extent(), level - 1)?
            }
            _ => return Ok(None),
        };
        let cuts = set.cuts(self, set.ledger.dates(), set.horizon());
        let panels = match plan.filter(|plan| plan.cuts == cuts) {
            Some(plan) => panels::lightened(&plan.panels),
            None => panels::lightened(&panels::between(&cuts)),
        };
        Ok(Some((weights, panels)))
    }
}

/// The value and its derivatives over some times.
struct Pass {
    value: f64,
    by_amount: ByAmount,
    curves: Gradient,
    /// By our own hazard alone.
    own: Gradient,
}

impl Pass {
    fn new(
        set: &Xva,
        book: &Book,
        sign: f64,
        times: &mut dyn Iterator<Item = WeightedTime>,
    ) -> Self {
        let model = book.model;
        let mut flows = FlowGradient::holding_thresholds(book);
        let mut by_shift = GradientSum::new(model.shifts.intensity());
        let mut by_own = set.own.as_ref().map(|own| GradientSum::new(&own.hazard));
        let mut value = 0.0;
        for (time, weight) in times {
            let slice = Slice::new(book, time);
            let nodes = slice.nodes_of_adjustments(set.own.is_some());
            let [cva, dva] = set.claims(model, time).map(|claim| {
                let mut claim = claim?;
                // The price is the DVA less the CVA.
                let weight = -sign * claim.sign * weight;
                claim.mix = claim.mix.map(|amount| amount * weight);
                let found = flows.add(&slice, &nodes, claim);
                Some((found.value, weight * found.under_survival))
            });
            let (cva, of_their_default) = cva.unwrap_or_default();
            let (dva, of_our_default) = dva.unwrap_or_default();
            let both_alive = set.both_alive(model, time);
            value += cva + dva;
            by_shift.add_payment(time, cva + dva);
            by_shift.add_rate(time, (1.0 - set.recovery) * both_alive * of_their_default);
            if let Some((sum, own)) = by_own.as_mut().zip(set.own.as_ref()) {
                sum.add_payment(time, cva + dva);
                sum.add_rate(time, (1.0 - own.recovery) * both_alive * of_our_default);
            }
        }
        let by_amount = flows.by_amount(book);
        Self {
            value,
            curves: Gradient {
                discount: by_forward_rates(book, &by_amount, flows.discounts()),
                hazard: by_shift.finish(),
            },
            own: Gradient {
                discount: Vec::new(),
                hazard: by_own.map(GradientSum::finish).unwrap_or_default(),
            },
            by_amount,
        }
    }

    fn add(&mut self, other: &Self) {
        self.value += other.value;
        self.by_amount.add(&other.by_amount);
        self.curves.add(1.0, &other.curves);
        self.own.add(1.0, &other.own);
    }
}

/// The curve enters through the flows' values today, and through the `discounts`.
fn by_forward_rates(book: &Book, by_amount: &ByAmount, discounts: &[(f64, f64)]) -> Vec<f64> {
    let shift = book.model.rate_shift();
    let mut sum = GradientSum::new(shift.discount().unwrap_or(shift.flat_part()));
    for (due, derivative) in book.ledger.payments.iter().zip(&by_amount.payments) {
        sum.add_payment(due.time, due.amount * derivative);
    }
    for (coupon, derivative) in book.ledger.coupons.iter().zip(&by_amount.coupons) {
        let part = coupon.amount * derivative;
        sum.add_payment(coupon.start, part);
        sum.add_payment(coupon.end, -part);
        sum.add_payment(coupon.payment, part);
    }
    for &(time, derivative) in discounts {
        sum.add_payment(time, derivative);
    }
    sum.finish()
}
