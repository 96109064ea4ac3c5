//! Discounted survival and default density, for bonds and CDS.
//!
//! Without correlation both are products of CIR bonds. The grid supplies only the [`Correction`] for it.

mod correction;

pub(crate) use correction::{Correction, JUDGED_TIMES};

use crate::{
    callable::option,
    cir_bonds::{CirBonds, SurvivalAndDensity},
    counterparty::Counterparty,
    model::{Ccirs, ROUNDING, shift_gain},
};
use credit_market::{
    Exercise, HORIZONS, IntensityModel, Interval, Payoff, Shifts, Solution, TermStructure,
    simulation::Purpose,
};
use credit_numerics::{Accuracy, Estimate, Plan, Price, Result};
use stochastic::Cir;

/// Q and q without the shifts.
struct UnshiftedCurves {
    rate: Cir,
    intensity: CirBonds,
    correction: Option<Correction>,
}

impl UnshiftedCurves {
    fn at(&self, time: f64) -> SurvivalAndDensity {
        let discount = self.rate.bond_exponent(time).bond(self.rate.initial());
        let undiscounted = self.intensity.at(time);
        let mut values = SurvivalAndDensity {
            survival: discount * undiscounted.survival,
            density: discount * undiscounted.density,
        };
        if let Some(correction) = &self.correction {
            correction.add_to(&mut values, time);
        }
        values
    }
}

impl TermStructure for UnshiftedCurves {
    fn survival(&self, time: f64) -> f64 {
        // Far out it is smaller than its error, which must not make it negative.
        self.at(time).survival.max(0.0)
    }

    fn default_density(&self, time: f64) -> f64 {
        self.at(time).density
    }
}

impl IntensityModel for Ccirs {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        let shift = self.shifts.short_rate();
        let factor = |&time: &f64| {
            let unshifted = self.rate.bond(time)?;
            let factor = match shift.discount() {
                Some(discount) => discount.factor(time),
                None => unshifted * shift.flat_part().factor(time),
            };
            Estimate::rounded(factor).check_finite("closed-form")?;
            Ok(factor)
        };
        times.iter().map(factor).collect()
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        HORIZONS.check("maturity", horizon)?;
        let gain = shift_gain(&self.shifts, horizon);
        let mut work = 0;
        let correction = if self.is_uncorrelated() {
            None
        } else {
            let tolerance = Self::unshifted_tolerance(accuracy.tolerance(), gain);
            Some(Correction::new(
                self,
                horizon,
                tolerance,
                accuracy.plan().get(),
                &mut work,
            )?)
        };
        let (method, error, plan) = match &correction {
            Some(correction) => ("adi", correction.error, Plan::new(correction.clone())),
            None => ("closed-form", ROUNDING, Plan::default()),
        };
        let curves = self.shifts.apply(UnshiftedCurves {
            rate: self.rate,
            intensity: CirBonds(self.intensity),
            correction,
        });
        let mut price = Price::new(
            Estimate::new(curves.survival(horizon), gain * error),
            method,
        )?;
        price.work = work;
        price.plan = plan;
        Ok(Some(self.with_warnings(price).with_details(curves)))
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        let price = Counterparty::from(self).simulate_payoff(payoff, Purpose::Price, accuracy)?;
        Ok(self.with_warnings(price))
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        let price = Counterparty::from(self).simulate_payoff(payoff, Purpose::Check, accuracy)?;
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
        Ok(self.shifted(&shifts))
    }
}
