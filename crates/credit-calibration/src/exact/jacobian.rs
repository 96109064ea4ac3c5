//! The way back through an exact fit.
//!
//! The fit holds each of the model's par spreads at its quote, and each spread fixes one piece of the intensity's shift. So
//! the derivatives by the pieces can be removed one by one, from the longest, as those of a bootstrap are.

use super::{ShiftResponse, of_solves};
use crate::Market;
use credit_market::{Curve, Gradient, IntensityModel, Shifts};
use credit_numerics::{Accuracy, Error, Result};

/// No CDS pays later than this after its maturity, in years.
const LATEST_PAYMENT: f64 = 0.1;

/// How the shifts of an exact fit answer to the par spreads and to the discount curve.
#[derive(Clone, Debug)]
pub struct ShiftJacobian {
    /// For each piece of the intensity's shift, the derivatives of the model's spreads.
    by_shift: Vec<Vec<f64>>,
    /// The same for each forward rate that they depend on.
    by_rate: Vec<Vec<f64>>,
    maturities: Vec<f64>,
}

impl Market {
    /// The derivatives of a model that is [fitted exactly](Self::fit_exactly) to this market, and has this `response`.
    ///
    /// # Errors
    /// If the model has no spreads, or does not match the discount curve at every time.
    pub fn shift_jacobian<M: IntensityModel>(
        &self,
        fitted: &M,
        response: &ShiftResponse,
        accuracy: &Accuracy,
    ) -> Result<ShiftJacobian> {
        if fitted.shifts().discount().is_none() {
            let reason = "the model must match the discount curve";
            return Err(Error::unsolved("the derivatives of the exact fit", reason));
        }
        let accuracy = of_solves(accuracy);
        let spreads = |discount: &Curve| {
            let shifts = Shifts::matching(discount.clone(), fitted.shifts().intensity().clone());
            let model = fitted.with_shifts(shifts)?;
            Ok(self.quotes().par_spreads(&model, &accuracy)?.details)
        };
        let maturities: Vec<f64> = self.quotes().maturities().collect();
        let horizon = maturities.last().copied().unwrap_or_default() + LATEST_PAYMENT;
        Ok(ShiftJacobian {
            by_shift: response.by_shift.clone(),
            by_rate: self
                .model()
                .discount()
                .piece_derivatives(horizon, spreads)?,
            maturities,
        })
    }
}

impl ShiftJacobian {
    /// The derivatives of a value by each par spread, shortest first, from those by the discount curve and by the
    /// intensity's shift.
    ///
    /// The `gradient` is left with the derivatives by the forward rates when the spreads are held, and none by the shift.
    pub fn by_spreads(&self, gradient: &mut Gradient) -> Vec<f64> {
        let mut derivatives = vec![0.0; self.by_shift.len()];
        let through = |spreads: &[f64], derivatives: &[f64]| -> f64 {
            spreads.iter().zip(derivatives).map(|(a, b)| a * b).sum()
        };
        gradient.hazard.resize(self.by_shift.len(), 0.0);
        for (piece, spreads) in self.by_shift.iter().enumerate().rev() {
            let left = gradient.hazard[piece] - through(spreads, &derivatives);
            derivatives[piece] = left / spreads[piece];
        }
        gradient.hazard.clear();
        let pieces = gradient.discount.len().max(self.by_rate.len());
        gradient.discount.resize(pieces, 0.0);
        for (by_rate, spreads) in gradient.discount.iter_mut().zip(&self.by_rate) {
            *by_rate -= through(spreads, &derivatives);
        }
        derivatives
    }

    /// The derivative, by each spread, of the shift's integral up to that spread's maturity.
    ///
    /// Times the size of a move, it says how far from linear the move is.
    pub fn leverages(&self) -> impl Iterator<Item = f64> + '_ {
        let starts = [0.0].into_iter().chain(self.maturities.iter().copied());
        let lengths = self
            .maturities
            .iter()
            .zip(starts)
            .map(|(end, start)| end - start);
        let each = lengths.zip(&self.by_shift).enumerate();
        each.map(|(piece, (length, spreads))| length / spreads[piece])
    }
}
