//! The unknowns of a dynamic model's fit, and the way back from them to the model.

use super::{DynamicModel, FitTo};
use crate::{
    error::Result,
    market::{
        built::{BuiltMarket, BuiltModel},
        calibration::SpreadFit,
        solved::{SolvedFit, points},
    },
    model::any::Model,
};
use credit_market::{HullWhite, Shifts};
use credit_numerics::Parameters;
use std::sync::Arc;

/// The positions of an exact fit's shifts among the solved curves. A rate's shift that matches the curve has no points.
const INTENSITY_SHIFT: usize = 0;
const RATE_SHIFT: usize = 1;

impl DynamicModel {
    pub(in crate::market) fn has_fit(&self) -> bool {
        self.fit.is_some()
    }

    /// The risk of most fits repeats their discretisations, which are not plain data.
    pub(in crate::market) fn keeps_fit_to_itself(&self) -> bool {
        !matches!(self.fit, None | Some(FitTo::Swaptions(_)))
    }

    fn free_parameters(&self) -> &[String] {
        match &self.fit {
            Some(FitTo::Spreads(fit)) => &fit.free,
            Some(FitTo::Prices(fit)) => &fit.free,
            Some(FitTo::Equity(fit)) => &fit.free,
            Some(FitTo::Swaptions(_)) | None => &[],
        }
    }

    pub(in crate::market) fn solved(&self, fitted: &Model) -> Result<SolvedFit> {
        let mut solved = SolvedFit::default();
        for name in self.free_parameters() {
            solved.parameters.push(fitted.parameter(name)?.value);
        }
        match (&self.fit, fitted.downcast_ref::<HullWhite>()) {
            (Some(FitTo::Spreads(fit)), _) if fit.exact => {
                let shifts = fitted.shifts(fit.name.as_deref())?;
                solved.curves.push(points(shifts.intensity()));
                if shifts.discount().is_none() {
                    solved.curves.push(points(shifts.rate()));
                }
            }
            (_, Some(rates)) => solved.curves.push(points(rates.volatility())),
            _ => {}
        }
        Ok(solved)
    }

    pub(in crate::market) fn restore(
        &self,
        solved: &SolvedFit,
        market: &BuiltMarket,
    ) -> Result<BuiltModel> {
        let mut model = self.in_market(&self.start, market)?;
        for (name, &value) in self.free_parameters().iter().zip(&solved.parameters) {
            model = model.with_parameter(name, value)?;
        }
        match &self.fit {
            Some(FitTo::Spreads(fit)) => self.restore_shifts(model, fit, solved, market),
            Some(FitTo::Swaptions(fit)) => {
                fit.report(fit.with_volatility(&model, solved.curve(0)?, market)?)
            }
            _ => Ok(BuiltModel::new(model, self.recovery)),
        }
    }

    fn restore_shifts(
        &self,
        mut model: Model,
        fit: &SpreadFit,
        solved: &SolvedFit,
        market: &BuiltMarket,
    ) -> Result<BuiltModel> {
        if let Some(intensity) = solved.curve(INTENSITY_SHIFT)? {
            let discount = market.fit_target(&fit.to)?.model().discount();
            let shifts = match solved.curve(RATE_SHIFT)? {
                Some(rate) => Shifts::new(rate, intensity),
                None => Shifts::matching(discount.clone(), intensity),
            };
            model = model.with_shifts(fit.name.as_deref(), shifts)?;
        }
        let recovery = self.recovery.or(market.model(&fit.to)?.recovery);
        Ok(BuiltModel {
            calibration: Some(Arc::new(fit.without_plans())),
            ..BuiltModel::new(model, recovery)
        })
    }
}
