//! One pass over a contract's intervals, which gathers its derivatives by both curves.

use super::{Gradient, GradientSum, curves::GradientCurves};
use crate::{
    Curve, Interval, Payoff, Side, TermStructure, integrate_between,
    legs::{LegValues, Legs, Period},
};
use credit_numerics::special::decay_moments;

/// Below this exponent the second moment comes from its series, whose next term is then under 1e-10 of it. Above, the
/// recurrence loses less than that.
const SERIES_RANGE: f64 = 1e-2;

/// The tolerance of the integrals over a year of a solved model. A gradient needs far less.
const QUADRATURE_TOLERANCE: f64 = 1e-9;

pub(crate) struct Sweep<'a> {
    /// The value of all that was added.
    pub(crate) value: f64,
    pub(crate) discount: GradientSum<'a>,
    pub(crate) hazard: GradientSum<'a>,
    /// How far the pass has come, the pieces of the two curves that it is in, and Q there.
    time: f64,
    pieces: [usize; 2],
    survival: f64,
    solved: Option<&'a dyn TermStructure>,
}

/// A stretch of a payoff in which both curves' rates are constant.
struct Slice {
    value: f64,
    /// The derivatives of that by the rate of each curve within the stretch.
    by_rate: f64,
    by_hazard: f64,
    /// Q at its end.
    survival: f64,
}

/// ∫u²·exp(−x·u) from 0 to 1, given the same with u in place of u², and exp(−x).
fn second_moment(x: f64, first_moment: f64, decay: f64) -> f64 {
    if x.abs() < SERIES_RANGE {
        1.0 / 3.0 - x * (0.25 - x * (0.1 - x / 36.0))
    } else {
        (2.0 * first_moment - decay) / x
    }
}

impl<'a> Sweep<'a> {
    pub(crate) fn new(curves: GradientCurves<'a>) -> Self {
        Self {
            value: 0.0,
            discount: GradientSum::new(curves.discount),
            hazard: GradientSum::new(curves.hazard),
            solved: curves.solved,
            time: 0.0,
            pieces: [0; 2],
            survival: 1.0,
        }
    }

    /// Adds the next interval of a payoff.
    pub(crate) fn add_interval(&mut self, end: f64, weights: &Interval) {
        let start = self.time;
        while self.time < end {
            let mut to = end;
            for (piece, curve) in self
                .pieces
                .iter_mut()
                .zip([self.discount.curve, self.hazard.curve])
            {
                while curve.end_of(*piece) <= self.time {
                    *piece += 1;
                }
                to = to.min(curve.end_of(*piece));
            }
            self.add_slice(to, &weights.on_part(self.time - start, to == end));
        }
        if weights.discount != 0.0 {
            self.add_riskless(end, weights.discount);
        }
    }

    /// Adds an amount that is paid at a time, whatever happens.
    pub(crate) fn add_riskless(&mut self, time: f64, amount: f64) {
        let value = amount * self.discount.curve.factor(time);
        self.value += value;
        self.discount.add_payment(time, value);
    }

    fn add_slice(&mut self, end: f64, weights: &Interval) {
        let slice = match self.solved {
            Some(solved) => self.slice_by_quadrature(solved, end, weights),
            None => self.slice_in_closed_form(end, weights),
        };
        let [rate_piece, hazard_piece] = self.pieces;
        self.discount
            .add_in_piece(rate_piece, self.time, slice.value, slice.by_rate);
        self.hazard
            .add_in_piece(hazard_piece, self.time, slice.value, slice.by_hazard);
        self.value += slice.value;
        self.survival = slice.survival;
        self.time = end;
    }

    /// A rise of either rate discounts each amount from the start of the slice, and the hazard's adds Q to q too.
    fn slice_by_quadrature(
        &self,
        solved: &dyn TermStructure,
        end: f64,
        weights: &Interval,
    ) -> Slice {
        let start = self.time;
        let integrands = |time: f64| {
            let survival = solved.survival(time);
            let on_default = weights.defaults + weights.loss + weights.accrual * (time - start);
            let paid = on_default * solved.default_density(time) + weights.alive * survival;
            [paid, (time - start) * paid, on_default * survival]
        };
        let tolerance = QUADRATURE_TOLERANCE * (end - start);
        let [paid, by_time, on_more_defaults] =
            integrate_between(integrands, start, end, solved.breakpoints(), tolerance);
        let survival = solved.survival(end);
        let at_end = weights.survival * survival;
        let by_rate = -(end - start) * at_end - by_time.value;
        Slice {
            value: at_end + paid.value,
            by_rate,
            by_hazard: by_rate + on_more_defaults.value,
            survival,
        }
    }

    fn slice_in_closed_form(&self, end: f64, weights: &Interval) -> Slice {
        let [rate_piece, hazard_piece] = self.pieces;
        let length = end - self.time;
        let hazard = self.hazard.curve.rate_of(hazard_piece);
        let exponent = (self.discount.curve.rate_of(rate_piece) + hazard) * length;
        let decay = (-exponent).exp();
        let (mean, first) = decay_moments(exponent);
        let second = second_moment(exponent, first, decay);

        let on_default = weights.defaults + weights.loss;
        let on_time_alive = weights.alive + hazard * on_default;
        let on_accrual = hazard * weights.accrual * length;
        let value = weights.survival * decay + length * (on_time_alive * mean + on_accrual * first);
        let by_rate = -length
            * (weights.survival * decay + length * (on_time_alive * first + on_accrual * second));
        let by_hazard = by_rate + length * (on_default * mean + weights.accrual * length * first);

        let scale = self.survival;
        Slice {
            value: scale * value,
            by_rate: scale * by_rate,
            by_hazard: scale * by_hazard,
            survival: scale * decay,
        }
    }

    /// Adds the next period of a CDS, of which so many `units` of each leg are held.
    pub(crate) fn add_period(&mut self, legs: &Legs, period: &Period, units: LegValues) {
        let protection = Interval {
            loss: units.protection,
            ..Interval::default()
        };
        let premium = legs.premium_weights(period, period.delay_factor(self.discount.curve));
        let weights = protection.plus(units.annuity, &premium);
        self.add_interval(period.end, &weights);
        // The coupon is discounted from its payment, and not from the end of the period.
        let coupon = weights.survival * self.survival;
        self.discount
            .add_in_piece(self.pieces[0], period.end, -coupon, 0.0);
        self.discount.add_payment(period.payment, coupon);
    }

    pub(crate) fn finish(self) -> Gradient {
        Gradient {
            discount: self.discount.finish(),
            hazard: self.hazard.finish(),
        }
    }
}

impl Payoff {
    /// The derivatives of its value on two curves.
    pub(crate) fn gradient(&self, curves: GradientCurves) -> Gradient {
        let mut sweep = Sweep::new(curves);
        for (&end, weights) in self.dates().iter().zip(self.weights()) {
            sweep.add_interval(end, weights);
        }
        sweep.finish()
    }
}

impl Legs {
    /// The pass over so many `units` of each leg, and an amount `at_settlement`.
    pub(crate) fn sweep<'a>(
        &self,
        curves: GradientCurves<'a>,
        units: LegValues,
        at_settlement: f64,
    ) -> Sweep<'a> {
        let mut sweep = Sweep::new(curves);
        for period in &self.periods {
            sweep.add_period(self, period, units);
        }
        if at_settlement != 0.0 {
            sweep.add_riskless(self.settlement, at_settlement);
        }
        sweep
    }

    /// The derivatives from that pass, on two curves alone.
    pub(crate) fn gradient(
        &self,
        discount: &Curve,
        hazard: &Curve,
        units: LegValues,
        at_settlement: f64,
    ) -> Gradient {
        let curves = GradientCurves::new(discount, hazard);
        self.sweep(curves, units, at_settlement).finish()
    }

    /// The derivatives of the par spread of a contract with this recovery.
    pub(crate) fn spread_gradient(&self, curves: GradientCurves, recovery: f64) -> Gradient {
        let protection = self.sweep(curves, Side::Buyer.units(recovery, 0.0), 0.0);
        let annuity = self.sweep(curves, LegValues::ANNUITY, -self.accrued);
        let (spread, per_unit) = (protection.value / annuity.value, annuity.value.recip());
        let mut gradient = protection.finish().scaled(per_unit);
        gradient.add(-spread * per_unit, &annuity.finish());
        gradient
    }

    /// The annuity less the accrued premium, on two curves.
    pub(crate) fn clean_annuity(&self, discount: &Curve, hazard: &Curve) -> f64 {
        self.on_curves(discount, hazard).annuity - self.accrued * discount.factor(self.settlement)
    }
}
