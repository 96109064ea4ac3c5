//! Protection on swaps without dates, under a Hull-White rate.

use super::HullWhiteCcirs;
use crate::{
    cash_flows::{CashFlows, Flow},
    contract::{NettingSet, SwapProtection},
    exposure::Exposure,
    jamshidian::{check_uncorrelated, integrate_swaptions},
    netting::valuation::NettingPlan,
};
use credit_numerics::{
    Accuracy, Estimate, Plan, Price, Pricer, Result, roots::brent, special::normal_cdf,
};

/// The critical state is sought within so many deviations of every bond's own mean. Beyond, a swaption is its swap or
/// nothing.
const SEARCHED_DEVIATIONS: f64 = 9.0;

/// Its tolerance in deviations. An error in it counts only as its square.
const CRITICAL_TOLERANCE: f64 = 1e-9;

impl HullWhiteCcirs {
    /// The prices of many contracts on this counterparty from one solve, as [`Ccirs::price_book`](crate::Ccirs::price_book).
    ///
    /// # Errors
    /// If a result is not finite.
    pub fn price_book<C: AsRef<NettingSet>>(
        &self,
        book: &[C],
        accuracy: &Accuracy,
    ) -> Result<Vec<Price>> {
        let sets: Vec<&NettingSet> = book.iter().map(AsRef::as_ref).collect();
        let prices = self.model.protections(&sets, accuracy)?.into_iter();
        let finish = |price: Price| {
            self.model
                .with_warnings(price.warn_if_short_of(accuracy.tolerance()))
        };
        Ok(prices.map(finish).collect())
    }

    /// The one plan under which [`price_book`](Self::price_book) repeats the book that gave these prices.
    pub fn book_plan<D>(prices: &[Price<D>]) -> Plan {
        let level = |plan: &&Plan| plan.get::<NettingPlan>().map(|own| own.weights.level());
        let finest = prices.iter().map(|price| &price.plan).max_by_key(level);
        finest.cloned().unwrap_or_default()
    }

    /// What the protection would pay for a default now, per unit notional.
    ///
    /// # Errors
    /// If the swaps' value overflows.
    pub fn default_payment(&self, contract: &impl AsRef<NettingSet>) -> Result<f64> {
        let set = contract.as_ref();
        let value = CashFlows::on_bonds(self.model.bonds_from(0.0), set, 0.0, 0.0).value(0.0);
        Estimate::rounded(value).check_finite("closed-form")?;
        Ok(set.loss * value.max(0.0))
    }

    /// The exposure at each of `times`, as [`Ccirs::exposure_profile`](crate::Ccirs::exposure_profile).
    ///
    /// # Errors
    /// If a time is negative, there are too many, or a result is not finite.
    pub fn exposure_profile(
        &self,
        contract: &impl AsRef<NettingSet>,
        times: &[f64],
        accuracy: &Accuracy,
    ) -> Result<Price<Vec<Exposure>>> {
        self.model
            .protection_profile(contract.as_ref(), times, accuracy)
    }

    /// The price as an integral of swaptions, each in closed form by Jamshidian's (1989) decomposition.
    ///
    /// # Errors
    /// If the rate and the intensity are dependent, the close-out is path-dependent, or the result is not finite.
    pub fn price_by_jamshidian(
        &self,
        contract: &SwapProtection,
        accuracy: &Accuracy,
    ) -> Result<Price> {
        let set = contract.as_ref();
        let model = &self.model;
        check_uncorrelated(set, &model.dynamics)?;
        let mut jumps = model.shifts.breakpoints();
        jumps.extend(model.dynamics.rate.breakpoints());
        let price = integrate_swaptions(set, jumps, accuracy, |since, time| {
            let flows = CashFlows::on_bonds(model.bonds_from(time), set, since, time);
            let deviation = model.dynamics.rate.law_at(time).variance.sqrt();
            swaption(&flows, deviation) * model.shifted_default_density(time)
        })?;
        Ok(model.with_warnings(price.warn_if_short_of(accuracy.tolerance())))
    }
}

/// E\[F⁺\] for a normal state with this deviation. One swap's F has at most one root.
fn swaption(flows: &CashFlows, deviation: f64) -> Estimate {
    let longest = flows.fixed.last().map_or(0.0, |flow| flow.duration);
    let reach = SEARCHED_DEVIATIONS + longest * deviation;
    let value = |score: f64| Ok(flows.value(score * deviation));
    let (sign, critical) = match brent(value, -reach, reach, CRITICAL_TOLERANCE) {
        Ok(critical) => (flows.floating.signum(), critical),
        Err(_) => (flows.value(0.0).signum(), f64::NEG_INFINITY),
    };
    let floating = Flow {
        amount: flows.floating,
        duration: 0.0,
    };
    let exercised = |flow: &Flow| {
        let spread = flow.duration * deviation;
        let probability = normal_cdf(-sign * (critical + spread));
        Estimate::rounded(flow.amount * (0.5 * spread * spread).exp() * probability)
    };
    flows.fixed.iter().chain([&floating]).map(exercised).sum()
}

/// By quadrature over the rate and the time of default. The second method is a simulation.
impl Pricer<NettingSet> for HullWhiteCcirs {
    type Details = ();

    fn price(&self, set: &NettingSet, accuracy: &Accuracy) -> Result<Price> {
        Ok(self.price_book(&[set], accuracy)?.swap_remove(0))
    }

    fn second_price(&self, set: &NettingSet, accuracy: &Accuracy) -> Result<Option<Price>> {
        self.model.sampled_protection(set, accuracy).map(Some)
    }

    fn credit_part(&self, _: &NettingSet, price: &Price) -> f64 {
        price.value
    }
}

/// As the [`NettingSet`] of its one swap.
impl Pricer<SwapProtection> for HullWhiteCcirs {
    type Details = ();

    fn price(&self, contract: &SwapProtection, accuracy: &Accuracy) -> Result<Price> {
        self.price(contract.as_ref(), accuracy)
    }

    fn second_price(
        &self,
        contract: &SwapProtection,
        accuracy: &Accuracy,
    ) -> Result<Option<Price>> {
        self.second_price(contract.as_ref(), accuracy)
    }

    fn credit_part(&self, _: &SwapProtection, price: &Price) -> f64 {
        price.value
    }
}
