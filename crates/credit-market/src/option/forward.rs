//! The CDS that starts at an option's expiry, seen from today.

use super::contract::CdsOption;
use crate::{
    CreditIndex, Curve, GradientCurves, IntensityModel, Interval, Payoff,
    gradient::sweep::Sweep,
    legs::{LegValues, Legs, Period},
};
use credit_numerics::{Accuracy, Estimate, Price, Result};

/// The forward contract's legs, as of its cash settlement and not conditional on survival.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Forward {
    /// The value of a unit of loss after expiry.
    pub(super) protection: f64,
    /// The value of a premium of 1 a year, less its accrued part.
    pub(super) annuity: f64,
    /// The chance of a default before expiry, under the measure of the bond that matures then.
    pub(super) early_default: f64,
}

impl Forward {
    /// Adds a name that has this weight in the premium and this loss in the protection.
    pub(super) fn add(&mut self, name: &Self, weight: f64, loss: f64) {
        self.protection += loss * name.protection;
        self.annuity += weight * name.annuity;
        self.early_default += loss * name.early_default;
    }
}

/// The forward contract in years from today.
pub(super) struct ForwardLegs {
    /// The contract as it is traded at expiry, in years from then.
    pub(super) at_expiry: Legs,
    /// The same from today, after a first period with no premium if the expiry is not today.
    pub(super) from_today: Legs,
    pub(super) expiry: f64,
}

impl ForwardLegs {
    /// The CDS on one name, which accrues from the day after expiry.
    pub(super) fn of_name(option: &CdsOption) -> Self {
        let conventions = &option.at_expiry;
        let legs = conventions.legs(option.maturity(), Some(conventions.step_in_date()));
        Self::new(legs, option.expiry_time())
    }

    /// The index, whose first coupon is a whole one.
    pub(super) fn of_index(option: &CdsOption) -> Self {
        Self::new(
            option.at_expiry.legs(option.maturity(), None),
            option.expiry_time(),
        )
    }

    fn new(at_expiry: Legs, expiry: f64) -> Self {
        let waiting = (expiry > 0.0).then_some(Period {
            end: expiry,
            payment: expiry,
            ..Period::default()
        });
        let later = at_expiry.periods.iter().map(|period| Period {
            end: expiry + period.end,
            payment: expiry + period.payment,
            ..*period
        });
        let from_today = Legs {
            periods: waiting.into_iter().chain(later).collect(),
            settlement: expiry + at_expiry.settlement,
            ..at_expiry
        };
        Self {
            at_expiry,
            from_today,
            expiry,
        }
    }

    /// For a hazard curve, in closed form. `forward_discount` is the discount curve from expiry on.
    pub(super) fn on_curves(&self, forward_discount: &Curve, hazard: &Curve) -> Forward {
        let legs = &self.at_expiry;
        let values = legs.on_curves(forward_discount, &hazard.onward_from(self.expiry));
        let settlement_factor = forward_discount.factor(legs.settlement);
        let early_default = -(-hazard.integral(self.expiry)).exp_m1();
        let survival = 1.0 - early_default;
        Forward {
            protection: survival * values.protection / settlement_factor,
            annuity: survival * (values.annuity / settlement_factor - legs.accrued),
            early_default,
        }
    }

    /// For the live names of an index, per unit of live notional.
    pub(super) fn on_index(&self, index: &CreditIndex) -> Forward {
        let forward_discount = index.discount().onward_from(self.expiry);
        let factor = index.pool().factor();
        let mut forward = Forward::default();
        for name in index.pool().live() {
            let own = self.on_curves(&forward_discount, name.hazard());
            forward.add(&own, name.weight() / factor, name.loss() / factor);
        }
        forward
    }

    /// Under any model. The price's estimate bounds the error of so many `units` of the two legs.
    pub(super) fn under(
        &self,
        model: &impl IntensityModel,
        discount: &Curve,
        units: LegValues,
        accuracy: &Accuracy,
    ) -> Result<Price<Forward>> {
        let legs = &self.from_today;
        let (price, solved) = legs.solve(&[], model, discount, units, accuracy)?.split();
        let (early_loss, survival) = match solved.periods.first() {
            Some(waiting) if self.expiry > 0.0 => (waiting.loss, waiting.survival),
            _ => (0.0, 1.0),
        };
        let values = LegValues {
            protection: solved.values.protection - early_loss,
            ..solved.values
        };
        // The protection is the difference of two integrals, each within the estimate.
        let doubled = Estimate::new(price.value, 2.0 * price.error_estimate);
        Ok(price
            .revalued(doubled)?
            .with_details(self.stated_forward(values, survival, discount)))
    }

    /// As [`under`](Self::under), by the model's second method; `None` if it has none.
    pub(super) fn confirmed_under(
        &self,
        model: &impl IntensityModel,
        discount: &Curve,
        units: LegValues,
        accuracy: &Accuracy,
    ) -> Result<Option<Price<Forward>>> {
        let leg = |protection: f64, annuity: f64| {
            let payoff = self.payoff(
                discount,
                LegValues {
                    protection,
                    annuity,
                },
            );
            model.confirm(&payoff, accuracy)
        };
        let survival = if self.expiry > 0.0 {
            let weights = Interval {
                survival: 1.0,
                ..Interval::default()
            };
            model.confirm(&Payoff::single(self.expiry, weights)?, accuracy)?
        } else {
            Some(Price::new(Estimate::new(1.0, 0.0), "closed-form")?)
        };
        // The premium is asked for at its own size, so that the tolerance applies to its part of the value.
        let (Some(protection), Some(premium), Some(survival)) =
            (leg(1.0, 0.0)?, leg(0.0, units.annuity)?, survival)
        else {
            return Ok(None);
        };
        let values = LegValues {
            protection: protection.value,
            annuity: premium.value / units.annuity,
        };
        let forward = self.stated_forward(values, survival.value, discount);
        let error = protection.error_estimate + premium.error_estimate + survival.error_estimate;
        let mut price = protection.revalued(Estimate::new(0.0, error))?;
        price.standard_error += premium.standard_error + survival.standard_error;
        Ok(Some(price.with_details(forward)))
    }

    /// From the legs' values today, and Q at expiry.
    pub(super) fn stated_forward(
        &self,
        values: LegValues,
        survival: f64,
        discount: &Curve,
    ) -> Forward {
        let settlement_factor = discount.factor(self.from_today.settlement);
        let chance = survival / discount.factor(self.expiry);
        Forward {
            protection: values.protection / settlement_factor,
            annuity: values.annuity / settlement_factor - self.from_today.accrued * chance,
            early_default: 1.0 - chance,
        }
    }

    /// The pass over so many units of each leg from expiry on.
    pub(super) fn sweep<'a>(&self, curves: GradientCurves<'a>, units: LegValues) -> Sweep<'a> {
        let mut sweep = Sweep::new(curves);
        sweep.add_interval(self.expiry, &Interval::default());
        let periods = self.from_today.periods.iter();
        for period in periods.filter(|period| period.end > self.expiry) {
            sweep.add_period(&self.from_today, period, units);
        }
        sweep
    }

    /// So many units of each leg, with no protection before expiry.
    pub(super) fn payoff(&self, discount: &Curve, units: LegValues) -> Payoff {
        let whole = self.from_today.payoff(discount, units);
        let intervals = whole.dates().iter().zip(whole.weights());
        Payoff::new(intervals.map(|(&end, &weights)| {
            let has_started = end > self.expiry;
            (
                end,
                if has_started {
                    weights
                } else {
                    Interval::default()
                },
            )
        }))
    }
}
