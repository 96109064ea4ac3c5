//! The protection and premium legs of a CDS, written once for every contract and model.

mod valuation;

use crate::{Curve, IntensityModel, Interval, Payoff};
use credit_numerics::Result;
use std::borrow::Cow;

/// One coupon period. Defaults count from the end of the period before, or time 0, to `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Period {
    /// When survival is observed.
    pub(crate) end: f64,
    /// When the coupon is paid.
    pub(crate) payment: f64,
    /// The coupon per unit spread.
    pub(crate) amount: f64,
    /// The premium owed for a default at the very start.
    pub(crate) accrued: f64,
    /// How fast that grows, a year.
    pub(crate) accrual_rate: f64,
}

impl Period {
    /// P(payment)/P(end): a coupon is worth Q(end) times this.
    #[inline]
    pub(crate) fn delay_factor(&self, discount: &Curve) -> f64 {
        if self.payment == self.end {
            return 1.0;
        }
        (discount.integral(self.end) - discount.integral(self.payment)).exp()
    }
}

/// A number for each leg: the values of a unit of protection and of a unit of premium a year, or how many such
/// units a contract holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LegValues {
    pub(crate) protection: f64,
    pub(crate) annuity: f64,
}

impl LegValues {
    /// A unit of one leg alone.
    pub(crate) const PROTECTION: Self = Self {
        protection: 1.0,
        annuity: 0.0,
    };
    pub(crate) const ANNUITY: Self = Self {
        protection: 0.0,
        annuity: 1.0,
    };
}

/// A CDS resolved into times.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Legs {
    /// At least one.
    pub(crate) periods: Vec<Period>,
    /// Whether the premium runs continuously in place of the coupons.
    pub(crate) continuous: bool,
    /// The premium per unit spread that the buyer gets back at settlement.
    pub(crate) accrued: f64,
    /// When the upfront is paid.
    pub(crate) settlement: f64,
}

impl Legs {
    /// Coupons that are observed and paid at the given times and accrue at one a year.
    pub(crate) fn undated(times: &[f64], continuous: bool) -> Self {
        let accrual_rate = if continuous { 0.0 } else { 1.0 };
        let starts = [0.0].iter().chain(times);
        let periods = starts.zip(times).map(|(&start, &end)| Period {
            end,
            payment: end,
            amount: accrual_rate * (end - start),
            accrued: 0.0,
            accrual_rate,
        });
        Self {
            periods: periods.collect(),
            continuous,
            accrued: 0.0,
            settlement: 0.0,
        }
    }

    pub(crate) fn maturity(&self) -> f64 {
        self.periods.last().map_or(0.0, |period| period.end)
    }

    /// The times at which the legs read P apart from Q.
    pub(crate) fn discount_times(&self) -> impl Iterator<Item = f64> + '_ {
        self.periods
            .iter()
            .flat_map(|period| [period.end, period.payment])
            .chain([self.settlement])
    }

    /// A model's P as a curve that is exact where the legs read it.
    pub(crate) fn discount_under<'a>(
        &self,
        model: &'a impl IntensityModel,
    ) -> Result<Cow<'a, Curve>> {
        model.discount_curve(&self.discount_times().collect::<Vec<_>>())
    }

    /// Each period with its start.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (f64, &Period)> {
        let ends = self.periods.iter().map(|period| period.end);
        [0.0].into_iter().chain(ends).zip(&self.periods)
    }

    /// The weights of a unit of premium in one period, given its [`Period::delay_factor`].
    #[inline]
    pub(crate) fn premium_weights(&self, period: &Period, delay_factor: f64) -> Interval {
        Interval {
            survival: period.amount * delay_factor,
            defaults: period.accrued,
            accrual: period.accrual_rate,
            alive: if self.continuous { 1.0 } else { 0.0 },
            ..Interval::default()
        }
    }

    /// One period's part of each leg, from what is expected to happen in it.
    #[inline]
    pub(crate) fn period_values(
        &self,
        period: &Period,
        discount: &Curve,
        amounts: &Interval,
    ) -> LegValues {
        let premium = self.premium_weights(period, period.delay_factor(discount));
        LegValues {
            protection: amounts.loss,
            annuity: premium.dot(amounts),
        }
    }

    /// Both legs, from what is expected to happen in each period.
    pub(crate) fn values(&self, discount: &Curve, amounts: &[Interval]) -> LegValues {
        let mut sum = LegValues::default();
        for (period, amounts) in self.periods.iter().zip(amounts) {
            let part = self.period_values(period, discount, amounts);
            sum.protection += part.protection;
            sum.annuity += part.annuity;
        }
        sum
    }

    /// The payoff of so many units of each leg.
    pub(crate) fn payoff(&self, discount: &Curve, units: LegValues) -> Payoff {
        let protection = Interval {
            loss: units.protection,
            ..Interval::default()
        };
        Payoff::new(self.periods.iter().map(|period| {
            let premium = self.premium_weights(period, period.delay_factor(discount));
            (period.end, protection.plus(units.annuity, &premium))
        }))
    }
}
