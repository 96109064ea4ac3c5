//! The way back through an exact fit.
//!
//! The fit holds each of the model's par spreads at its quote, and each spread fixes one piece of the intensity's shift. So
//! the derivatives by the pieces can be removed one by one, from the longest, as those of a bootstrap are.

use super::{ShiftResponse, of_solves};
use crate::Market;
use credit_market::{Curve, Gradient, GradientCurves, IntensityModel, Shifts};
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
        let by_rate = match self.spread_gradients(fitted, &accuracy)? {
            Some(gradients) => by_piece(&gradients, |own| &own.discount),
            None => self.by_moved_rates(fitted, &accuracy)?,
        };
        Ok(ShiftJacobian {
            by_shift: response.by_shift.clone(),
            by_rate,
            maturities: self.quotes().maturities().collect(),
        })
    }

    /// The gradient of each of a model's par spreads, if it has [a way to them](GradientCurves::of_shifts).
    pub(super) fn spread_gradients(
        &self,
        model: &impl IntensityModel,
        accuracy: &Accuracy,
    ) -> Result<Option<Vec<Gradient>>> {
        let quotes = self.quotes();
        let horizon = quotes.maturities().last().unwrap_or_default();
        let of_spreads = |curves: GradientCurves| quotes.spread_gradients(curves);
        GradientCurves::of_shifts(model, horizon, accuracy, of_spreads)?.transpose()
    }

    /// The derivatives of the spreads by each forward rate, from a move of each.
    fn by_moved_rates(
        &self,
        fitted: &impl IntensityModel,
        accuracy: &Accuracy,
    ) -> Result<Vec<Vec<f64>>> {
        let spreads = |discount: &Curve| {
            let shifts = Shifts::matching(discount.clone(), fitted.shifts().intensity().clone());
            let model = fitted.with_shifts(shifts)?;
            Ok(self.quotes().par_spreads(&model, accuracy)?.details)
        };
        let horizon = self.quotes().maturities().last().unwrap_or_default() + LATEST_PAYMENT;
        self.model().discount().piece_derivatives(horizon, spreads)
    }
}

/// For each piece of one curve, the derivatives of all the spreads.
pub(super) fn by_piece(
    gradients: &[Gradient],
    of_curve: fn(&Gradient) -> &Vec<f64>,
) -> Vec<Vec<f64>> {
    let pieces = gradients.first().map_or(0, |own| of_curve(own).len());
    let of_piece = |piece: usize| gradients.iter().map(|own| of_curve(own)[piece]).collect();
    (0..pieces).map(of_piece).collect()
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
