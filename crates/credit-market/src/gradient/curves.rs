//! The two curves that a gradient is by.

use crate::{Curve, IntensityModel, MarketModel, TermStructure};
use credit_numerics::{Accuracy, Result};
use std::borrow::Cow;

/// A discount curve and a hazard curve to take derivatives by, and the Q and q that they give.
///
/// They are a [`MarketModel`]'s own, which converts into this, or [the shifts](Self::of_shifts) of another model.
#[derive(Clone, Copy)]
pub struct GradientCurves<'a> {
    pub(crate) discount: &'a Curve,
    pub(crate) hazard: &'a Curve,
    /// `None` where the two curves are the whole model.
    pub(crate) solved: Option<&'a dyn TermStructure>,
}

impl<'a> From<&'a MarketModel> for GradientCurves<'a> {
    fn from(model: &'a MarketModel) -> Self {
        Self::new(model.discount(), model.hazard())
    }
}

impl<'a> GradientCurves<'a> {
    pub(crate) fn new(discount: &'a Curve, hazard: &'a Curve) -> Self {
        Self {
            discount,
            hazard,
            solved: None,
        }
    }

    /// Solves a model up to a horizon, and lets `read` take gradients by the discount curve that it is on
    /// and by its intensity's shift.
    ///
    /// The result is `None` unless it is on a given curve, has a term structure, and its
    /// [shifts are factors](IntensityModel::shifts_are_factors).
    ///
    /// # Errors
    /// Those of the model's [`term_structure`](IntensityModel::term_structure).
    pub fn of_shifts<T>(
        model: &impl IntensityModel,
        horizon: f64,
        accuracy: &Accuracy,
        read: impl FnOnce(GradientCurves) -> T,
    ) -> Result<Option<T>> {
        // A model that is on no given curve makes one from its own bonds.
        let (true, Ok(Cow::Borrowed(discount))) =
            (model.shifts_are_factors(), model.discount_curve(&[]))
        else {
            return Ok(None);
        };
        let solution = model.term_structure(horizon, accuracy)?;
        Ok(solution.map(|solution| {
            read(GradientCurves {
                discount,
                hazard: model.shifts().intensity(),
                solved: Some(&*solution.details),
            })
        }))
    }

    /// Q at a time.
    pub(crate) fn survival(&self, time: f64) -> f64 {
        match self.solved {
            Some(solved) => solved.survival(time),
            None => self.discount.factor(time) * self.hazard.factor(time),
        }
    }
}
