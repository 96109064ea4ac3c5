//! How an exact fit follows a small move, by Newton's method with the derivatives of the unmoved fit.

use super::{ROUNDING, discount, jacobian::by_piece, of_solves};
use crate::Market;
use credit_market::{Curve, IntensityModel, Shifts};
use credit_numerics::{Accuracy, Error, Result};

/// The steps end when the next would mend less than this share of what the move did to the spreads.
const NEGLIGIBLE_SHARE: f64 = 1e-6;

/// If a step leaves more than this share of the error, the move is too large for the unmoved derivatives.
const SLOWEST_RATIO: f64 = 0.2;

/// The derivatives of an exactly fitted model's spreads by the pieces of its intensity's shift.
#[derive(Clone, Debug)]
pub struct ShiftResponse {
    /// By piece, and then by spread. A piece moves no shorter quote.
    pub(super) by_shift: Vec<Vec<f64>>,
    /// One less the recovery. The derivatives are in proportion to it.
    loss: f64,
}

impl Market {
    /// The response of a model that is [fitted exactly](Self::fit_exactly) to this market. With the fit's plan in
    /// `accuracy`, it needs no new solve from a model whose plan holds one.
    ///
    /// # Errors
    /// If the model has no spreads, or its shift is not that of an exact fit.
    pub fn shift_response<M: IntensityModel>(
        &self,
        fitted: &M,
        accuracy: &Accuracy,
    ) -> Result<ShiftResponse> {
        let shift = fitted.shifts().intensity();
        if shift.rates().count() != self.spreads().len() {
            let reason = "the intensity's shift must have one piece for each quote";
            return Err(Error::unsolved("the derivatives of the exact fit", reason));
        }
        let accuracy = of_solves(accuracy);
        let spreads = |shift: &Curve| Ok(self.try_shift(fitted, shift, &accuracy)?.quotes);
        let by_shift = match self.spread_gradients(fitted, &accuracy)? {
            Some(gradients) => by_piece(&gradients, |own| &own.hazard),
            None => shift.piece_derivatives(f64::INFINITY, spreads)?,
        };
        Ok(ShiftResponse {
            by_shift,
            loss: 1.0 - self.quotes().recovery(),
        })
    }

    /// [Fits exactly](Self::fit_exactly) a model that was so fitted before it, or this market, moved a little. That
    /// takes two sets of spreads where a new fit takes about ten. `accuracy` holds the plan of that fit.
    ///
    /// # Errors
    /// As [`fit_exactly`](Self::fit_exactly), which takes over from steps that do not converge.
    pub fn refit_exactly<M: IntensityModel>(
        &self,
        model: &M,
        response: &ShiftResponse,
        accuracy: &Accuracy,
    ) -> Result<M> {
        match self.newton_steps(model, response, accuracy) {
            Some(fitted) => Ok(fitted),
            None => Ok(self.fit_exactly(model, accuracy)?.model),
        }
    }

    fn newton_steps<M: IntensityModel>(
        &self,
        model: &M,
        response: &ShiftResponse,
        accuracy: &Accuracy,
    ) -> Option<M> {
        let maturities: Vec<f64> = self.quotes().maturities().collect();
        let (model, _) = discount::matched(model, self.model().discount(), &maturities).ok()?;
        let mut shift = model.shifts().intensity().clone();
        let mut accuracy = of_solves(accuracy);
        let mut errors: Vec<f64> = Vec::new();
        loop {
            let fit = self.try_shift(&model, &shift, &accuracy).ok()?;
            let error = fit.largest_error();
            if error <= ROUNDING {
                return Some(fit.model);
            }
            let steps = response.steps(&fit.errors, 1.0 - self.quotes().recovery());
            let steps = Vec::from_iter(maturities.iter().copied().zip(steps));
            shift = shift.plus(-1.0, &Curve::from_rates(&steps).ok()?);
            if let (Some(first), Some(last)) = (errors.first(), errors.last()) {
                let ratio = error / last;
                if ratio.is_nan() || ratio > SLOWEST_RATIO {
                    return None;
                }
                if ratio * error <= NEGLIGIBLE_SHARE * first {
                    let short_rate = model.shifts().short_rate().clone();
                    return model
                        .with_shifts(Shifts::from_parts(short_rate, shift))
                        .ok();
                }
            }
            errors.push(error);
            // The plan may hold a solve that no shift enters.
            accuracy = accuracy.with_plan(fit.plan);
        }
    }
}

impl ShiftResponse {
    /// The rise of each piece that gives these changes in the spreads, when the loss at default is `loss`.
    fn steps(&self, changes: &[f64], loss: f64) -> Vec<f64> {
        let mut left: Vec<f64> = changes.iter().map(|own| own * self.loss / loss).collect();
        let step_of = |(piece, spreads): (usize, &Vec<f64>)| {
            let step = left[piece] / spreads[piece];
            for (change, derivative) in left.iter_mut().zip(spreads) {
                *change -= step * derivative;
            }
            step
        };
        let pieces = self.by_shift.iter().take(changes.len());
        pieces.enumerate().map(step_of).collect()
    }
}
