//! The trait through which every intensity model prices the shared contracts.

use crate::{
    Curve, Interval, Payoff, Shifts, TermStructure, curve::merged, dates::serial::years,
    option::exercise::Exercise,
};
use credit_numerics::{Accuracy, Error, Price, Result};
use std::borrow::Cow;

/// The days between the points at which a model's P is sampled for a curve. The error of log-linear interpolation is
/// then 2e-5 times the slope of the forward rate.
const SAMPLE_DAYS: i32 = 5;

/// The most such points, which is more than two centuries need.
const SAMPLE_LIMIT: i32 = 20_000;

/// Points that are closer than this differ only by rounding, and would give a wild forward rate between them.
const SAME_TIME: f64 = 1e-10;

/// A solved [`TermStructure`], in `details`.
///
/// The `value` is Q at the horizon. The `error_estimate` bounds the error of Q(t) and of ∫₀ᵗq for every t up to
/// the horizon, and the method, warnings, work and plan pass on to each price.
pub type Solution<'a> = Price<Box<dyn TermStructure + 'a>>;

/// A model of the short rate and of one name's default.
///
/// Whatever implements it is a [`Pricer`](crate::Pricer) of [`ZeroBond`](crate::ZeroBond), [`Cds`](crate::Cds)
/// and [`StandardCds`](crate::StandardCds), and can be fitted exactly. Every method includes the shifts.
pub trait IntensityModel: Clone + Send + Sync {
    /// The riskless bond prices P at increasing times from 0 on, to nearly full precision.
    ///
    /// # Errors
    /// If a time is out of range, or P does not exist or overflows there.
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>>;

    /// Q and q up to `horizon`, within the tolerance; `None` if the model can only be simulated.
    ///
    /// A missed tolerance shows in the estimate. The caller adds the warning.
    ///
    /// # Errors
    /// If the horizon is outside [`HORIZONS`](crate::HORIZONS), or Q does not exist or overflows before it.
    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>>;

    /// The payoff's value by simulation, with the mean of each of its intervals.
    ///
    /// It gives the price where there is no [`term_structure`](Self::term_structure).
    ///
    /// # Errors
    /// If the model has no simulation, the payoff is too large for one, or the result is not finite.
    fn simulate(&self, _payoff: &Payoff, _accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        Err(Error::unsolved("simulation", "this model has none"))
    }

    /// The payoff's value by a method that shares no discretisation with the one that gives the price, which is
    /// usually [`simulate`](Self::simulate); `None` if there is no such method.
    ///
    /// # Errors
    /// If that method fails.
    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>>;

    /// The value of the right to enter a contract on the name, from the model's own dynamics.
    ///
    /// # Errors
    /// If the model has no method for it. A [`CdsOption`](crate::CdsOption) then needs a quote.
    fn exercise_value(&self, _exercise: &Exercise, _accuracy: &Accuracy) -> Result<Price> {
        let accepted =
            "given, or else `premium`: only a ccirs or an lqjd model prices an option without";
        Err(Error::invalid("volatility", "missing", accepted))
    }

    /// The same by a second method; `None` if there is none.
    ///
    /// # Errors
    /// If that method fails.
    fn confirm_exercise(
        &self,
        _exercise: &Exercise,
        _accuracy: &Accuracy,
    ) -> Result<Option<Price>> {
        Ok(None)
    }

    /// The shifts that the model holds.
    fn shifts(&self) -> &Shifts;

    /// Whether the shifts do no more than in [`Shifts::apply`]: nothing but the discounting reads the rate's, and only this
    /// default reads the intensity's. Contracts then have [gradients](crate::GradientCurves::of_shifts) by them.
    fn shifts_are_factors(&self) -> bool {
        false
    }

    /// The same model with these shifts in place of its own.
    ///
    /// To support [`Shifts::matching`], an implementation passes the rate's shift through
    /// [`for_model`](crate::ShortRateShift::for_model) and prices from [`Shifts::short_rate`]. One that does not must
    /// be given only [`Shifts::new`]; an exact fit finds that out, and gives it fine steps.
    ///
    /// # Errors
    /// If the model cannot hold them, as a [`MarketModel`](crate::MarketModel) cannot hold a negative intensity.
    fn with_shifts(&self, shifts: Shifts) -> Result<Self>;

    /// P as a curve that is exact at the given times, and in between to about 1e-7.
    ///
    /// # Errors
    /// As [`discount_factors`](Self::discount_factors).
    fn discount_curve(&self, times: &[f64]) -> Result<Cow<'_, Curve>> {
        if let Some(discount) = self.shifts().discount() {
            return Ok(Cow::Borrowed(discount));
        }
        let horizon = times.iter().copied().fold(0.0, f64::max);
        let samples = (horizon / years(SAMPLE_DAYS)).min(f64::from(SAMPLE_LIMIT)) as i32;
        let mut points = [times, self.shifts().short_rate().breakpoints()].concat();
        points.extend((1..samples).map(|sample| years(SAMPLE_DAYS * sample)));
        points.retain(|&time| time > 0.0 && time <= horizon);
        let mut points = merged(points);
        points.dedup_by(|later, earlier| *later - *earlier < SAME_TIME);

        let factors = self.discount_factors(&points)?;
        let factors: Vec<(f64, f64)> = points.into_iter().zip(factors).collect();
        Curve::from_factors(&factors).map(Cow::Owned)
    }
}
