//! The paper's swap, which settles at maturity.

use crate::{
    closed_form::ClosedForm, network::Network, reference::Reference, simulation::Simulation,
};
use credit_market::{
    Cds, CdsDetails, Interval, MATURITIES, Payoff, Side, integrate_between, simulation::Purpose,
};
use credit_numerics::{Accuracy, Error, Estimate, Price, PricedBy, Range, Result};

/// The quadratures get this share of the tolerance, and never more than `LOOSEST_TOLERANCE`. They converge so fast
/// that the extra digits cost few points, and the difference of two bumped prices then has no noise.
const TOLERANCE_SHARE: f64 = 0.01;
const LOOSEST_TOLERANCE: f64 = 1e-12;

/// The shares of the maturity at which the annuity's quadrature is cut, to catch a bond that falls steeply.
const EARLY_CUTS: [f64; 4] = [1e-4, 1e-3, 1e-2, 0.1];

/// Contract (3.1) of the paper. The premium runs continuously to maturity whatever happens, and the loss is paid
/// then if the reference firm has defaulted and the seller has not.
///
/// It is priced by the view that [`Contagion::parties`](crate::Contagion::parties) gives. By default it is bought
/// and has no coupon.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TerminalCds {
    maturity: f64,
    recovery: f64,
    coupon: f64,
    side: Side,
}

impl TerminalCds {
    /// A contract with a maturity in years and a recovery from 0 to 1.
    ///
    /// # Errors
    /// If the maturity is outside [`MATURITIES`] or the recovery outside 0 to 1.
    pub fn new(maturity: f64, recovery: f64) -> Result<Self> {
        Ok(Self {
            maturity: MATURITIES.check("maturity", maturity)?,
            recovery: Range::UNIT.check("recovery", recovery)?,
            coupon: 0.0,
            side: Side::Buyer,
        })
    }

    /// Sets the premium a year, as a decimal.
    ///
    /// # Errors
    /// If it is outside [`Cds::COUPONS`].
    pub fn with_coupon(self, coupon: f64) -> Result<Self> {
        Ok(Self {
            coupon: Cds::COUPONS.check("coupon", coupon)?,
            ..self
        })
    }

    /// Sets the holder's side.
    #[must_use]
    pub fn with_side(self, side: Side) -> Self {
        Self { side, ..self }
    }

    /// Sets the recovery.
    ///
    /// # Errors
    /// If it is outside 0 to 1.
    pub fn with_recovery(self, recovery: f64) -> Result<Self> {
        Ok(Self {
            recovery: Range::UNIT.check("recovery", recovery)?,
            ..self
        })
    }

    /// The premium a year, as a decimal.
    pub fn coupon(&self) -> f64 {
        self.coupon
    }

    /// The holder's side.
    pub fn side(&self) -> Side {
        self.side
    }

    /// The recovery.
    pub fn recovery(&self) -> f64 {
        self.recovery
    }

    /// The maturity in years.
    pub fn maturity(&self) -> f64 {
        self.maturity
    }

    /// (1 − R)·(Q of the seller − Q of both parties), at maturity.
    fn protection_leg(&self, view: &Reference, accuracy: &Accuracy) -> Result<Price> {
        let loss = 1.0 - self.recovery;
        let [seller, both] = networks(view)?;
        let [Some(seller_survives), Some(both_survive)] = [
            self.exact_survival(seller.as_ref(), accuracy)?,
            self.exact_survival(both.as_ref(), accuracy)?,
        ] else {
            let weights = Interval {
                survival: loss,
                ..Interval::default()
            };
            let payoff = Payoff::single(self.maturity, weights)?;
            let simulation = Simulation::terminal(view.model(), seller, both);
            return Ok(simulation
                .price(&payoff, Purpose::Check, accuracy)?
                .with_details(()));
        };
        let price = Price::new((seller_survives - both_survive) * loss, "gaussian")?;
        Ok(price.warn_if_short_of(accuracy.tolerance()))
    }

    /// Q at maturity of a network's parties, which is zero if one has defaulted; `None` if it has no closed form.
    fn exact_survival(
        &self,
        network: Option<&Network>,
        accuracy: &Accuracy,
    ) -> Result<Option<Estimate>> {
        let Some(network) = network else {
            return Ok(Some(Estimate::default()));
        };
        let Some(closed_form) = ClosedForm::new(network, 0.0, self.maturity)? else {
            return Ok(None);
        };
        let found = closed_form.at(self.maturity, self.quadrature_tolerance(accuracy))?;
        Ok(Some(Estimate::new(found.survival, found.error)))
    }

    /// ∫P up to maturity.
    fn annuity(&self, view: &Reference, accuracy: &Accuracy) -> Result<Estimate> {
        let model = view.model();
        let mut cuts = model.rate_shift.breakpoints().to_vec();
        cuts.extend(EARLY_CUTS.map(|share| share * self.maturity));
        cuts.sort_by(f64::total_cmp);
        let bond = |time: f64| [model.riskless_bond(time)];
        let [annuity] = integrate_between(
            bond,
            0.0,
            self.maturity,
            &cuts,
            self.quadrature_tolerance(accuracy),
        );
        let [of_mean, of_variance] = model.forecast().rounding(self.maturity)?;
        Ok(annuity + Estimate::new(0.0, (of_mean + of_variance) * annuity.value))
    }

    fn quadrature_tolerance(&self, accuracy: &Accuracy) -> f64 {
        (TOLERANCE_SHARE * accuracy.tolerance()).min(LOOSEST_TOLERANCE) * self.maturity.min(1.0)
    }
}

/// The networks of the seller alone and of both parties. The loss is paid where the first survives and the second
/// does not.
fn networks(view: &Reference) -> Result<[Option<Network<'_>>; 2]> {
    let Some(seller) = view.seller else {
        return Err(Error::invalid("seller", "missing", "a firm of the model"));
    };
    Ok([Network::new(view.model(), &[seller]), view.network()])
}

impl PricedBy<Reference> for TerminalCds {
    type Details = CdsDetails;

    fn price_under(&self, view: &Reference, accuracy: &Accuracy) -> Result<Price<CdsDetails>> {
        let protection = self.protection_leg(view, accuracy)?;
        let annuity = self.annuity(view, accuracy)?;
        let details = CdsDetails::new(protection.value, annuity.value)?;
        let to_buyer =
            Estimate::new(protection.value, protection.error_estimate) - annuity * self.coupon;
        let mut price = protection
            .revalued(to_buyer * self.side.sign())?
            .with_details(details);
        price
            .warnings
            .extend(view.negative_intensity_warnings(self.maturity));
        Ok(price)
    }

    fn second_price_under(&self, view: &Reference, accuracy: &Accuracy) -> Result<Option<Price>> {
        let weights = Interval {
            survival: self.side.sign() * (1.0 - self.recovery),
            alive: -self.side.sign() * self.coupon,
            ..Interval::default()
        };
        let payoff = Payoff::single(self.maturity, weights)?;
        let [seller, both] = networks(view)?;
        Simulation::terminal(view.model(), seller, both)
            .confirm(&payoff, accuracy)
            .map(Some)
    }

    fn credit_part_of(&self, price: &Price<CdsDetails>) -> f64 {
        price.details.protection_leg
    }
}
