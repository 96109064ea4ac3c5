//! The valuation adjustments of a netting set of dated swaps.

mod allocation;
mod gradient;
mod profile;
mod simulation;
mod vega;

pub use allocation::Contribution;
pub use gradient::XvaGradient;
pub use profile::XvaExposure;

use crate::{collateral::Collateral, counterparty::Counterparty, netting::ledger::Ledger};
use credit_market::{Curve, ResolvedSwap, SwapCurves, SwapFlows};
use credit_numerics::{Accuracy, Error, Estimate, Price, Pricer, Range, Result};
use std::sync::Arc;

/// One swap of a netting set: what it pays, and its notional.
#[derive(Clone, Debug, PartialEq)]
pub struct XvaSwap {
    flows: SwapFlows,
    notional: f64,
}

impl XvaSwap {
    /// The model will discount the swap. The curves give only the basis of its floating rate over that discounting.
    pub fn new(swap: &ResolvedSwap, curves: SwapCurves) -> Self {
        Self {
            flows: swap.flows(curves),
            notional: swap.terms().notional(),
        }
    }

    /// The same swap in a size that is `factor` times as large.
    ///
    /// # Errors
    /// If the factor is not positive.
    pub fn scaled(mut self, factor: f64) -> Result<Self> {
        self.notional *= Range::POSITIVE.check("factor", factor)?;
        let payments = self.flows.payments.iter_mut().map(|due| &mut due.amount);
        let coupons = self.flows.coupons.iter_mut().map(|own| &mut own.amount);
        payments.chain(coupons).for_each(|amount| *amount *= factor);
        Ok(self)
    }
}

/// Our own default, which is independent of the rate and of the counterparty's.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnCredit {
    pub(crate) hazard: Curve,
    pub(crate) recovery: f64,
}

/// The credit and debit valuation adjustments of swaps that net. A [`Counterparty`] prices it.
///
/// With X the swaps' value less the collateral held, the CVA is the value of (1 − recovery)·X⁺ at the counterparty's
/// default, if that comes before ours. The DVA is the same for (−X)⁺ at our own. The price is DVA − CVA, per unit of the
/// gross [`notional`](Self::notional): what is added to the swaps' value free of default.
///
/// ```
/// use ccirs::{Accuracy, Counterparty, Pricer, Xva, XvaSwap};
/// use credit_market::*;
///
/// let today = Date::constant(2025, 6, 16);
/// let curve = Curve::flat(0.03)?;
/// let conventions = SwapConventions::plain(FloatingRate::Term);
/// let swap = DatedSwap::new(conventions, today, Date::constant(2045, 6, 16), 0.03)?
///     .with_notional(1e7)?
///     .resolve(today, None)?;
/// let set = Xva::new(vec![XvaSwap::new(&swap, SwapCurves::single(&curve))], 0.4)?;
///
/// let rate = HullWhite::new(curve, 0.03, 0.01)?;
/// let price = Counterparty::from_hazard(&rate, Curve::flat(0.02)?)?.price(&set, &Accuracy::default())?;
/// assert!((price.details.cva.value * set.notional() - 99_276.62).abs() < 0.1);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Xva {
    swaps: Arc<[XvaSwap]>,
    pub(crate) ledger: Arc<Ledger>,
    pub(crate) notional: f64,
    last_payment: f64,
    pub(crate) recovery: f64,
    pub(crate) own: Option<OwnCredit>,
    pub(crate) collateral: Collateral,
}

/// The parts of an [`Xva`]'s price, per unit of gross notional.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct XvaDetails {
    /// The expected loss from the counterparty's default.
    pub cva: Estimate,
    /// The counterparty's expected loss from ours.
    pub dva: Estimate,
    /// The swaps' value free of default, on the model's curve.
    pub net_value: f64,
}

impl Xva {
    /// The CVA of these swaps, with the counterparty's recovery and no collateral.
    ///
    /// # Errors
    /// If there are no swaps, or the recovery is outside 0 to 1.
    pub fn new(swaps: Vec<XvaSwap>, recovery: f64) -> Result<Self> {
        if swaps.is_empty() {
            return Err(Error::invalid("swaps", "empty", "at least one swap"));
        }
        let ledger = Ledger::of_swaps(swaps.iter().map(|swap| &swap.flows));
        let notional = swaps.iter().map(|swap| swap.notional).sum();
        let set = Self::of_ledger(ledger, notional).with_recovery(recovery)?;
        let swaps = swaps.into();
        Ok(Self { swaps, ..set })
    }

    /// A set with no recovery that does not know its swaps apart.
    pub(crate) fn of_ledger(ledger: Ledger, notional: f64) -> Self {
        Self {
            swaps: Arc::default(),
            last_payment: ledger.horizon(),
            ledger: Arc::new(ledger),
            notional,
            recovery: 0.0,
            own: None,
            collateral: Collateral::default(),
        }
    }

    /// Sets the counterparty's recovery.
    ///
    /// # Errors
    /// If it is outside 0 to 1.
    pub fn with_recovery(self, recovery: f64) -> Result<Self> {
        let recovery = Range::UNIT.check("recovery", recovery)?;
        Ok(Self { recovery, ..self })
    }

    /// Adds our own default, and so the DVA. It also ends the counterparty's risk, which lowers the CVA.
    ///
    /// # Errors
    /// If the hazard is negative anywhere, or the recovery is outside 0 to 1.
    pub fn with_own_default(self, hazard: Curve, recovery: f64) -> Result<Self> {
        for rate in hazard.rates() {
            Range::NON_NEGATIVE.check("own.hazard", rate)?;
        }
        let recovery = Range::UNIT.check("own.recovery", recovery)?;
        let own = Some(OwnCredit { hazard, recovery });
        Ok(Self { own, ..self })
    }

    /// Sets the collateral agreement. Its thresholds are in the units of the swaps' notionals.
    #[must_use]
    pub fn with_collateral(self, collateral: Collateral) -> Self {
        Self { collateral, ..self }
    }

    /// The sum of the swaps' first notionals.
    pub fn notional(&self) -> f64 {
        self.notional
    }

    /// What a default of the counterparty now would cost, per unit of gross notional, if the swaps are worth `net_value`
    /// per unit.
    pub fn loss_at_default(&self, net_value: f64) -> f64 {
        let held = self.collateral.scaled(1.0 / self.notional).held(net_value);
        (1.0 - self.recovery) * (net_value - held).max(0.0)
    }

    /// The years to the last payment and the margin period after it; 0 if every swap has matured.
    pub fn horizon(&self) -> f64 {
        match self.last_payment {
            0.0 => 0.0,
            last => last + self.collateral.margin_period(),
        }
    }
}

/// By quadrature over the rate and the time of default. The second method is a simulation from the definitions.
impl Pricer<Xva> for Counterparty {
    type Details = XvaDetails;

    fn price(&self, set: &Xva, accuracy: &Accuracy) -> Result<Price<XvaDetails>> {
        let price = self.price_sets(&[set], accuracy)?.swap_remove(0);
        Ok(self.with_warnings(price.warn_if_short_of(accuracy.tolerance())))
    }

    fn second_price(&self, set: &Xva, accuracy: &Accuracy) -> Result<Option<Price>> {
        self.simulate(set, accuracy).map(Some)
    }

    fn credit_part(&self, _: &Xva, price: &Price<XvaDetails>) -> f64 {
        price.details.cva.value.abs() + price.details.dva.value
    }
}
