//! Discounted survival and default density under a Hull-White rate, for bonds and CDS.
//!
//! Without correlation each is the riskless bond times that of the intensity alone. The first term of the
//! [weights](crate::weights) is what the correlation adds.

use super::HullWhiteCcirs;
use crate::{
    callable::option,
    cir_bonds::{CirBonds, SurvivalAndDensity},
    model::{Ccirs, ROUNDING, shift_gain},
    term_structure::JUDGED_TIMES,
    weights::{ByGrid, Extent, Weights},
};
use credit_market::{
    Exercise, HORIZONS, IntensityModel, Interval, Payoff, Shifts, Solution, TermStructure,
    simulation::Purpose,
};
use credit_numerics::{Accuracy, Estimate, Plan, Price, Result};

/// Q and q over the riskless bond, without the intensity's shift.
struct ForwardCurves {
    intensity: CirBonds,
    weights: Weights,
    jumps: Vec<f64>,
}

impl ForwardCurves {
    fn at(&self, time: f64) -> SurvivalAndDensity {
        let mut values = self.intensity.at(time);
        let gap = self.weights.correlation_gap(time);
        values.survival += gap.survival;
        values.density += gap.density;
        values
    }
}

impl TermStructure for ForwardCurves {
    fn survival(&self, time: f64) -> f64 {
        // Far out it is smaller than its error, which must not make it negative.
        self.at(time).survival.max(0.0)
    }

    fn default_density(&self, time: f64) -> f64 {
        self.at(time).density
    }

    fn breakpoints(&self) -> &[f64] {
        &self.jumps
    }
}

/// The largest error of the extrapolated survival or its integrated density at a judged time; NaN if any is.
fn grid_error(weights: &Weights) -> f64 {
    let time = |index: usize, part: f64| {
        weights
            .clock()
            .time((index as f64 + part) / JUDGED_TIMES as f64)
    };
    let mut integrals = ByGrid::default();
    let mut errors = Vec::with_capacity(2 * JUDGED_TIMES);
    for index in 0..JUDGED_TIMES {
        let length = time(index, 1.0) - time(index, 0.0);
        for (sum, gap) in integrals
            .iter_mut()
            .zip(weights.correlation_gaps(time(index, 0.5)))
        {
            *sum += length * gap.density;
        }
        let survivals = weights
            .correlation_gaps(time(index, 1.0))
            .map(|gap| gap.survival);
        errors.extend([survivals, integrals].map(|values| weights.extrapolate(values).error.abs()));
    }
    errors
        .into_iter()
        .max_by(f64::total_cmp)
        .unwrap_or_default()
}

impl IntensityModel for HullWhiteCcirs {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        self.model.discount_factors(times)
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        HORIZONS.check("maturity", horizon)?;
        let dynamics = &self.model.dynamics;
        let gain = shift_gain(&self.model.shifts, horizon);
        let tolerance = Ccirs::unshifted_tolerance(accuracy.tolerance(), gain);
        let extent = Extent {
            horizon,
            window: 0.0,
        };
        let mut weights = Weights::new(dynamics, extent, tolerance, accuracy.plan().get())?;
        let (method, error) = loop {
            if weights.is_exact() {
                break ("closed-form", ROUNDING);
            }
            let error = grid_error(&weights) + weights.truncation + ROUNDING;
            if error <= tolerance || !error.is_finite() || !weights.refine()? {
                break (weights.method_name(), error);
            }
        };
        let work = weights.work;
        let plan = Plan::new(weights.clone());
        let curves = self.model.shifts.apply(ForwardCurves {
            intensity: CirBonds(dynamics.intensity),
            weights,
            jumps: dynamics.rate.breakpoints().to_vec(),
        });
        let mut price = Price::new(
            Estimate::new(curves.survival(horizon), gain * error),
            method,
        )?;
        price.work = work;
        price.plan = plan;
        Ok(Some(self.model.with_warnings(price).with_details(curves)))
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        let price = self
            .model
            .simulate_payoff(payoff, Purpose::Price, accuracy)?;
        Ok(self.model.with_warnings(price))
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        let price = self
            .model
            .simulate_payoff(payoff, Purpose::Check, accuracy)?;
        Ok(Some(price.with_details(())))
    }

    fn exercise_value(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Price> {
        option::price(self.into(), exercise, accuracy)
    }

    fn confirm_exercise(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Option<Price>> {
        option::confirm(self.into(), exercise, accuracy)
    }

    fn shifts(&self) -> &Shifts {
        &self.shifts
    }

    fn shifts_are_factors(&self) -> bool {
        true
    }

    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        Ok(Self::assemble(
            self.rate.clone(),
            self.model.dynamics.clone(),
            shifts,
        ))
    }

    fn discount_curve(&self, _times: &[f64]) -> Result<std::borrow::Cow<'_, credit_market::Curve>> {
        Ok(std::borrow::Cow::Borrowed(
            self.model.rate_shift().flat_part(),
        ))
    }
}
