//! An issuer with one rating today, as an intensity model.

use super::{Ratings, functions::exponential, uniformization::JumpChain};
use crate::curves::{discounted, error_gain, value_of};
use credit_market::{
    Curve, Densities, HORIZONS, IntensityModel, Payoff, Shifts, Solution, tabulate,
};
use credit_numerics::{Accuracy, Parameter, Parameters, Price, Result};
use ndarray::{Array1, s};
use std::borrow::Cow;

/// An issuer whose rating follows a [`Ratings`] chain. It prices every bond and CDS, and can be fitted to quotes.
#[derive(Clone, Debug, PartialEq)]
pub struct RatedIssuer {
    model: Ratings,
    rating: usize,
}

impl RatedIssuer {
    pub(super) fn new(model: Ratings, rating: usize) -> Self {
        Self { model, rating }
    }

    /// The whole chain, with whatever was set or fitted through this issuer.
    pub fn model(&self) -> &Ratings {
        &self.model
    }

    /// The probability of each rating after so many years, with default last. They include the risk premium, and the
    /// shift of an exact fit.
    ///
    /// # Errors
    /// [`Invalid`](crate::Error::Invalid) if the horizon is not above 0 and at most 200.
    pub fn probabilities(&self, horizon: f64) -> Result<Vec<f64>> {
        let (mut row, _) = self.unshifted_row(HORIZONS.check("horizon", horizon)?);
        let survives_shift = self.shifts().intensity().factor(horizon);
        row *= survives_shift;
        let default = row.len() - 1;
        row[default] += 1.0 - survives_shift;
        Ok(row.to_vec())
    }

    /// The chain's own probabilities at a time, and a bound on their rounding.
    fn unshifted_row(&self, time: f64) -> (Array1<f64>, f64) {
        let Ratings {
            matrix,
            risk_premium,
            ..
        } = &self.model;
        let (probabilities, rounding) = exponential(&matrix.generator, risk_premium * time);
        (probabilities.row(self.rating).to_owned(), rounding)
    }

    /// The undiscounted survival and default density at a time.
    fn densities(&self, time: f64) -> Densities {
        let (row, rounding) = self.unshifted_row(time);
        let live = row.slice(s![..-1]);
        let hazards = &self.model.matrix.generator.slice(s![..-1, -1]) * self.model.risk_premium;
        let survival = live.sum();
        let density = live.dot(&hazards);
        Densities {
            survival,
            default: density,
            loss: density,
            error: rounding * (survival + density),
        }
    }

    fn discount(&self) -> &Curve {
        self.shifts().short_rate().flat_part()
    }
}

impl IntensityModel for RatedIssuer {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        let discount = self.discount();
        Ok(times.iter().map(|&time| discount.factor(time)).collect())
    }

    fn discount_curve(&self, _times: &[f64]) -> Result<Cow<'_, Curve>> {
        Ok(Cow::Borrowed(self.discount()))
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        let tight = accuracy.tightened(error_gain(0.0, self.shifts(), horizon));
        let densities = |time| self.densities(time);
        let undiscounted = tabulate("matrix-exponential", horizon, Vec::new(), &tight, densities)?;
        discounted(undiscounted, 0.0, self.shifts(), horizon).map(Some)
    }

    /// By uniformization, which takes no matrix function and interpolates nothing.
    fn confirm(&self, payoff: &Payoff, _accuracy: &Accuracy) -> Result<Option<Price>> {
        let horizon = payoff.horizon();
        let generator = &self.model.matrix.generator * self.model.risk_premium;
        let undiscounted = JumpChain::solve(&generator, self.rating, horizon)?;
        let solution = discounted(undiscounted, 0.0, self.shifts(), horizon)?;
        value_of(payoff, self, solution).map(Some)
    }

    fn shifts(&self) -> &Shifts {
        &self.model.shifts[self.rating]
    }

    fn shifts_are_factors(&self) -> bool {
        true
    }

    /// The rate's shift is the discount curve, which every rating shares. The intensity's is this rating's alone.
    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        let discount = shifts.discount().unwrap_or_else(|| shifts.rate());
        let mut model = self.model.clone().with_discount(discount);
        model.shifts[self.rating] = Shifts::matching(discount.clone(), shifts.intensity().clone());
        Ok(Self::new(model, self.rating))
    }
}

impl Parameters for RatedIssuer {
    fn parameters(&self) -> Vec<Parameter> {
        self.model.parameters()
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        Ok(Self::new(
            self.model.with_parameter(name, value)?,
            self.rating,
        ))
    }
}
