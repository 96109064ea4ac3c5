//! Shifts of the rate and the intensity that make a model reprice the market.

mod discount;
mod jacobian;
mod response;

pub use jacobian::ShiftJacobian;
pub use response::ShiftResponse;

use crate::{Fit, Market};
use credit_market::{Curve, IntensityModel, Shifts};
use credit_numerics::{Accuracy, Error, Result};

/// The error in spread that counts as repricing a quote: a tenth of 0.01 bp.
const MATCHED: f64 = 1e-7;

/// Iteration goes on to this error, so that differences of refitted prices are free of its noise.
const ROUNDING: f64 = 1e-13;

/// The loosest tolerance of the solves: half the default, whatever the caller asks for.
const LOOSEST_TOLERANCE: f64 = 5e-7;

/// Once the spreads are within this (10 bp), the discretisation is frozen, so that the iteration can converge.
const CLOSE: f64 = 1e-3;

/// A matched fit stops when a round leaves more than this share of the error. What is left is then noise.
const STALLED_SHARE: f64 = 0.9;

/// The most rounds. About ten are usual.
const ROUND_LIMIT: usize = 60;

impl Market {
    /// Gives the model the shifts with which it reprices the discount curve and every quote.
    ///
    /// The rate's shift makes P(t) the curve's at every time; see [`Shifts::matching`]. The intensity's is flat
    /// between the quotes' dates and after the last. The model's own shifts are only the first guess. A warning says
    /// where the shift lets the intensity go negative.
    ///
    /// # Errors
    /// If the model cannot be solved up to the last quote, or the shifts do not bring every spread within 0.001 bp.
    pub fn fit_exactly<M: IntensityModel>(&self, model: &M, accuracy: &Accuracy) -> Result<Fit<M>> {
        let maturities: Vec<f64> = self.quotes().maturities().collect();
        let (model, mut warnings) = discount::matched(model, self.model().discount(), &maturities)?;
        let first_guess: Vec<(f64, f64)> = maturities
            .iter()
            .map(|&time| (time, model.shifts().intensity().rate(time)))
            .collect();
        let mut fit = self.match_spreads(&model, Curve::from_rates(&first_guess)?, accuracy)?;
        warnings.extend(negative_shift_warning(fit.model.shifts().intensity()));
        warnings.append(&mut fit.warnings);
        Ok(Fit { warnings, ..fit })
    }

    /// Iterates on the intensity's shift, and returns the round with the least error.
    fn match_spreads<M: IntensityModel>(
        &self,
        model: &M,
        mut shift: Curve,
        accuracy: &Accuracy,
    ) -> Result<Fit<M>> {
        let chooses_plan = !accuracy.plan().is_fixed();
        let mut accuracy = of_solves(accuracy);
        let mut best: Option<Fit<M>> = None;
        let mut least_error = f64::INFINITY;
        for _ in 0..ROUND_LIMIT {
            let fit = self.try_shift(model, &shift, &accuracy)?;
            let error = fit.largest_error();
            let has_stalled = error < MATCHED && error >= STALLED_SHARE * least_error;
            let is_last = has_stalled || error <= ROUNDING;
            // A plan may hold a solve that no shift enters, which then serves the later rounds.
            if !chooses_plan || error < CLOSE {
                accuracy = accuracy.with_plan(fit.plan.clone());
            }
            if !is_last {
                // The shift moves the hazard almost one for one.
                shift = shift.plus(1.0, &self.missing_hazard(&fit)?);
            }
            if error < least_error {
                least_error = error;
                best = Some(fit);
            }
            if is_last {
                break;
            }
        }
        best.filter(|_| least_error <= MATCHED).ok_or_else(|| {
            let basis_points = 1e4 * least_error;
            let reason =
                format!("a spread is still {basis_points:.4} bp off; fit some parameters first");
            Error::unsolved("the exact fit", reason)
        })
    }

    /// The model with this shift of its intensity, and its spreads.
    fn try_shift<M: IntensityModel>(
        &self,
        model: &M,
        shift: &Curve,
        accuracy: &Accuracy,
    ) -> Result<Fit<M>> {
        let short_rate = model.shifts().short_rate().clone();
        let model = model.with_shifts(Shifts::from_parts(short_rate, shift.clone()))?;
        let spreads = self.quotes().par_spreads(&model, accuracy)?;
        Ok(Fit::new(model, spreads, self.spreads()))
    }

    /// The market's hazard less the one that the model's spreads imply.
    fn missing_hazard<M>(&self, fit: &Fit<M>) -> Result<Curve> {
        let market = self.model();
        match self.quotes().implied_hazard(market.discount(), &fit.quotes) {
            Ok(implied) => Ok(market.hazard().plus(-1.0, &implied)),
            // Far from the market, the model's spreads may have no curve. The first quote then moves all of it.
            Err(_) => Curve::flat(-fit.errors[0] / (1.0 - self.quotes().recovery())),
        }
    }
}

fn of_solves(accuracy: &Accuracy) -> Accuracy {
    accuracy.tightened(accuracy.tolerance() / LOOSEST_TOLERANCE)
}

fn negative_shift_warning(shift: &Curve) -> Option<String> {
    let pieces = shift.dates().zip(shift.rates());
    let (end, lowest) = pieces.min_by(|(_, a), (_, b)| a.total_cmp(b))?;
    (lowest < -MATCHED).then(|| {
        format!(
            "the exact fit shifts the intensity by as much as {:.2} bp (before time {end:.2}), so the intensity can be negative",
            1e4 * lowest
        )
    })
}
