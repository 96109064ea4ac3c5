//! What each swap of a set adds to its adjustments, and what a new one would.

use super::{Xva, XvaDetails, XvaSwap};
use crate::{
    counterparty::Counterparty,
    netting::{
        book::Book,
        gradient::{ByAmount, FlowGradient},
        panels::{self, Aim, Rules},
        shares::{WeightedTime, sum_of_shares},
        slice::Slice,
        valuation::{Adjustments, NettingPlan},
    },
};
use credit_numerics::{Accuracy, Error, Price, Result};

/// The share of the tolerance that an increment's integral over time may take. It is more than a price's, as most of the
/// grids' error cancels in the difference.
const INCREMENT_SHARE: f64 = 0.6;

/// One swap's part of the adjustments, per unit of the set's gross notional. A swap that hedges has a negative part.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Contribution {
    /// Its part of the CVA.
    pub cva: f64,
    /// Its part of the DVA.
    pub dva: f64,
}

impl XvaSwap {
    fn contribution(&self, set: &Xva, gradient: &ByAmount) -> f64 {
        let ledger = &set.ledger;
        let payments = self.flows.payments.iter();
        let coupons = self.flows.coupons.iter();
        let payments =
            payments.map(|due| due.amount * gradient.payments[ledger.position_of_payment(due)]);
        let coupons =
            coupons.map(|own| own.amount * gradient.coupons[ledger.position_of_coupon(own)]);
        payments.chain(coupons).sum()
    }
}

/// The derivatives of the CVA and of the DVA over some times.
fn sides_by_amount(
    set: &Xva,
    book: &Book,
    times: &mut dyn Iterator<Item = WeightedTime>,
) -> [ByAmount; 2] {
    let mut gradients = [(); 2].map(|()| FlowGradient::new(book));
    for (time, weight) in times {
        let slice = Slice::new(book, time);
        let nodes = slice.nodes_of_adjustments(set.own.is_some());
        for (gradient, claim) in gradients.iter_mut().zip(set.claims(book.model, time)) {
            if let Some(mut claim) = claim {
                claim.mix = claim.mix.map(|amount| amount * weight);
                gradient.add(&slice, &nodes, claim);
            }
        }
    }
    gradients.map(|own| own.by_amount(book))
}

impl Counterparty {
    /// Each swap's Euler contribution to a price of this set under this model, in the set's order. They add up to it.
    ///
    /// A swap's contribution is its own value in place of the set's, on the paths where the set has an exposure. With
    /// collateral it is net of the swap's value at the last call, and what a threshold leaves unsecured is shared in
    /// proportion to the swaps' values then.
    ///
    /// # Errors
    /// If the price is not one of an [`Xva`], or a contribution is not finite.
    pub fn contributions(&self, set: &Xva, price: &Price<XvaDetails>) -> Result<Vec<Contribution>> {
        let Some(plan) = price.plan.get::<NettingPlan>() else {
            return Err(Error::invalid(
                "price",
                "without its plan",
                "one of this set",
            ));
        };
        if set.swaps.len() == 1 {
            let XvaDetails { cva, dva, .. } = price.details;
            return Ok(vec![Contribution {
                cva: cva.value,
                dva: dva.value,
            }]);
        }
        let accuracy = Accuracy::default().with_plan(price.plan.clone());
        let weights = self.weights([set.extent()].into_iter(), &accuracy)?;
        let book = set.book(self, &weights);
        let rules = Rules::new()?;
        let is_smooth = set.collateral.margin_period() == 0.0;
        let points = |panel| rules.sharing_points(panel, is_smooth);
        let times = Vec::from_iter(plan.panels.iter().flat_map(points));
        let [of_cva, of_dva] = sum_of_shares(
            &times,
            |times| sides_by_amount(set, &book, times),
            |sums, terms| {
                sums.iter_mut()
                    .zip(terms)
                    .for_each(|(sum, own)| sum.add(own))
            },
        );

        let mut contributions = vec![Contribution::default(); set.swaps.len()];
        let cva = share_out(set, &of_cva, price.details.cva.value)?;
        contributions
            .iter_mut()
            .zip(cva)
            .for_each(|(own, part)| own.cva = part);
        if set.own.is_some() {
            let dva = share_out(set, &of_dva, price.details.dva.value)?;
            contributions
                .iter_mut()
                .zip(dva)
                .for_each(|(own, part)| own.dva = part);
        }
        Ok(contributions)
    }

    /// What one more swap would add to the price of a set and to its parts, per unit of the set's present gross notional.
    ///
    /// The set's own dates move that difference very little, so the work goes with the new swap's dates alone, and is far
    /// less than that of a price. Give the set's [`plan`](Price::plan) in `accuracy` to save any forward solve too.
    ///
    /// # Errors
    /// If the result is not finite.
    pub fn incremental(
        &self,
        set: &Xva,
        swap: &XvaSwap,
        accuracy: &Accuracy,
    ) -> Result<Price<XvaDetails>> {
        let enlarged = Xva {
            recovery: set.recovery,
            own: set.own.clone(),
            collateral: set.collateral,
            ..Xva::of_ledger(set.ledger.plus(&swap.flows), set.notional)
        };
        let alone = Xva::new(vec![swap.clone()], set.recovery)?.with_collateral(set.collateral);
        let horizon = alone.horizon();
        let first_panels = panels::between(&set.cuts(self, alone.ledger.dates(), horizon));
        let aim = Aim {
            per_year: INCREMENT_SHARE * accuracy.tolerance() / horizon,
            jumps: &set.cuts(self, set.ledger.dates(), horizon),
        };
        let rules = Rules::new()?;
        let mut weights = self.weights([enlarged.extent()].into_iter(), accuracy)?;
        loop {
            let before = set.book(self, &weights);
            let after = enlarged.book(self, &weights);
            let integral = rules.integrate(&first_panels, aim, &|time| {
                let mut losses = enlarged.losses(&after, time);
                losses.add(-1.0, &set.losses(&before, time));
                losses.doubts = losses.doubts.map(f64::abs);
                losses
            });
            let net_value = after.net_value - before.net_value;
            let adjustments = Adjustments::new(&weights, &integral);
            if adjustments.needs_finer_grid(accuracy.tolerance()) && weights.refine()? {
                continue;
            }
            let [cva, dva] = adjustments.sides;
            let mut price = Price::new(dva - cva, weights.method_name())?;
            price.work = weights.work + 2 * integral.evaluations;
            let price = price.warn_if_short_of(accuracy.tolerance());
            return Ok(price.with_details(XvaDetails {
                cva,
                dva,
                net_value,
            }));
        }
    }
}

/// The swaps' parts of a total. What the rougher rule in time leaves over is spread in proportion to their sizes.
fn share_out(set: &Xva, gradient: &ByAmount, total: f64) -> Result<Vec<f64>> {
    let swaps = set.swaps.iter();
    let mut parts: Vec<f64> = swaps.map(|swap| swap.contribution(set, gradient)).collect();
    let left_over = total - parts.iter().sum::<f64>();
    let size: f64 = parts.iter().map(|part| part.abs()).sum();
    credit_numerics::Estimate::new(left_over, size).check_finite("quadrature")?;
    let count = parts.len() as f64;
    for part in &mut parts {
        *part += left_over
            * if size > 0.0 {
                part.abs() / size
            } else {
                1.0 / count
            };
    }
    Ok(parts)
}
