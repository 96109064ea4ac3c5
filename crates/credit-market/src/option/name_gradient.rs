//! The derivatives of an option on one name by the name's curves.
//!
//! Black's formula reads three numbers of the forward contract, so it is differenced in those, and each has its own gradient.

use super::{
    contract::{CdsOption, OptionQuote, Strike},
    forward::{Forward, ForwardLegs},
    index_gradient::slope,
};
use crate::{Gradient, GradientCurves, gradient::sweep::Sweep, legs::LegValues};
use credit_numerics::Result;

impl CdsOption {
    /// The derivatives of its value by one name's curves; `None` unless it is struck at a spread and quoted by its volatility.
    ///
    /// # Errors
    /// If it has no price on those curves.
    pub fn gradient_on_name<'a>(
        &self,
        curves: impl Into<GradientCurves<'a>>,
    ) -> Result<Option<Gradient>> {
        let (Strike::Spread(strike), Some(quote @ OptionQuote::Volatility(_))) =
            (self.strike(), self.quote())
        else {
            return Ok(None);
        };
        let curves = curves.into();
        let legs = ForwardLegs::of_name(self);
        let protection = legs.sweep(curves, LegValues::PROTECTION);
        let annuity = legs.sweep(curves, LegValues::ANNUITY);
        let today = LegValues {
            protection: protection.value,
            annuity: annuity.value,
        };
        let forward = legs.stated_forward(today, curves.survival(legs.expiry), curves.discount);

        let settlement = legs.from_today.settlement;
        let settlement_factor = curves.discount.factor(settlement);
        let value = |forward: Forward| {
            let (value, _) = self
                .black(strike, settlement_factor, forward)
                .quoted(quote)?;
            Ok(self.side().sign() * value.value)
        };
        let by = |raise: fn(&mut Forward, f64)| {
            slope(|step| {
                let mut moved = forward;
                raise(&mut moved, step);
                value(moved)
            })
        };
        let by_annuity = by(|own, step| own.annuity += step)?;
        let by_early_default = by(|own, step| own.early_default += step)?;
        let by_legs_today = LegValues {
            protection: by(|own, step| own.protection += step)? / settlement_factor,
            annuity: by_annuity / settlement_factor,
        };

        // Beside the legs, the value reads the chance to reach expiry and the discount factor of settlement.
        let mut rest = Sweep::new(curves);
        let by_chance = -by_early_default - by_annuity * legs.from_today.accrued;
        let chance = 1.0 - forward.early_default;
        rest.hazard.add_payment(legs.expiry, by_chance * chance);
        let in_legs =
            by_legs_today.protection * today.protection + by_legs_today.annuity * today.annuity;
        rest.discount
            .add_payment(settlement, value(forward)? - in_legs);

        let mut gradient = rest.finish();
        gradient.add(by_legs_today.protection, &protection.finish());
        gradient.add(by_legs_today.annuity, &annuity.finish());
        Ok(Some(gradient))
    }
}
