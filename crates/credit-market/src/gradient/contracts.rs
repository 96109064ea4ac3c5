//! The gradients of the contracts on one name.

use super::{Gradient, GradientSum, curves::GradientCurves, quotes::FlatQuote};
use crate::{Cds, CouponBond, Curve, MarketModel, StandardCds, ZeroBond};
use credit_numerics::Result;

impl StandardCds {
    /// The derivatives of its value by a model's two curves.
    pub fn gradient<'a>(&self, curves: impl Into<GradientCurves<'a>>) -> Gradient {
        self.legs().sweep(curves.into(), self.units(), 0.0).finish()
    }

    /// Its value on a model's two curves, without the other results.
    pub fn value_on(&self, model: &MarketModel) -> f64 {
        let values = self.legs().on_curves(model.discount(), model.hazard());
        let units = self.units();
        units.protection * values.protection + units.annuity * values.annuity
    }

    /// The derivatives of its cash amount by the forward rates, while it is held at a quoted spread.
    ///
    /// # Errors
    /// If no flat hazard has that spread.
    pub fn cash_gradient(&self, discount: &Curve, quoted_spread: f64) -> Result<Vec<f64>> {
        let legs = self.legs();
        let quote = FlatQuote::new(&legs, discount, self.recovery(), quoted_spread)?;
        let units = self.units();
        let values = legs.on_curves(discount, &quote.hazard);
        let settlement_factor = discount.factor(legs.settlement);
        let cash = (units.protection * values.protection + units.annuity * values.annuity)
            / settlement_factor;
        // The value less this cash, paid at settlement, moves as the cash amount does.
        let held = quote.held(legs.gradient(discount, &quote.hazard, units, -cash));
        Ok(held
            .by_discount
            .iter()
            .map(|derivative| derivative / settlement_factor)
            .collect())
    }
}

impl Cds {
    /// The derivatives of its value by a model's two curves.
    ///
    /// # Errors
    /// If it has too many coupons to be priced.
    pub fn gradient<'a>(&self, curves: impl Into<GradientCurves<'a>>) -> Result<Gradient> {
        Ok(self
            .legs()?
            .sweep(curves.into(), self.units(), 0.0)
            .finish())
    }
}

impl ZeroBond {
    /// The derivatives of its value by a model's two curves.
    pub fn gradient<'a>(&self, curves: impl Into<GradientCurves<'a>>) -> Gradient {
        self.payoff().gradient(curves.into())
    }
}

impl CouponBond {
    /// The derivatives of its value today by the forward rates, while it is held at a z-spread.
    pub fn gradient_at_z_spread(&self, spread: f64, discount: &Curve) -> Vec<f64> {
        let mut sum = GradientSum::new(discount);
        for payment in self.payments() {
            let over_curve = (-spread * (payment.time - self.settlement_time())).exp();
            let value = payment.amount * over_curve * discount.factor(payment.time);
            sum.add_payment(payment.time, value);
        }
        sum.finish()
    }

    /// The derivatives of its value by a model's two curves; `None` if it has no recovery.
    pub fn gradient<'a>(&self, curves: impl Into<GradientCurves<'a>>) -> Option<Gradient> {
        Some(self.payoff(self.recovery()?).gradient(curves.into()))
    }
}
