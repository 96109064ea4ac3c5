//! Which method gives a price, and which one checks it.

use crate::{
    grid::Grid,
    reference::Reference,
    simulation::{euler, exact_steps, option},
};
use credit_market::{
    Exercise, IntensityModel, Interval, Payoff, Shifts, Solution, negative_intensity_warning,
    simulation::Purpose,
};
use credit_numerics::{Accuracy, Price, Result, special::mean_decay};
use stochastic::MeanReversion;

/// Prices come from the Riccati equations and are checked by simulation. Under a threshold or a ceiling the model is
/// not linear-quadratic, so they come from a grid. Where that cannot take the model, the simulation gives the price, and a
/// plain Euler scheme checks it.
impl IntensityModel for Reference {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        self.riskless_bonds(times)
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        let mut solution = if !self.is_gated() {
            self.solve(horizon, accuracy)?
        } else if let Some(grid) = Grid::new(self, horizon, accuracy)? {
            grid.solve(accuracy)?
        } else {
            return Ok(None);
        };
        solution
            .warnings
            .extend(negative_intensity_warnings(self, horizon));
        Ok(Some(solution))
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        let mut price = exact_steps::simulate(self, payoff, Purpose::Price, accuracy)?;
        price
            .warnings
            .extend(negative_intensity_warnings(self, payoff.horizon()));
        Ok(price)
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        let is_simulated =
            self.is_gated() && Grid::new(self, payoff.horizon(), &Accuracy::default())?.is_none();
        let price = if is_simulated {
            euler::simulate(self, payoff, accuracy)?
        } else {
            exact_steps::simulate(self, payoff, Purpose::Check, accuracy)?
        };
        Ok(Some(price.with_details(())))
    }

    fn exercise_value(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Price> {
        option::simulate(self, exercise, Purpose::Price, accuracy)
    }

    fn confirm_exercise(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Option<Price>> {
        let mut price = option::simulate(self, exercise, Purpose::Check, accuracy)?;
        price.method = "paths-to-maturity";
        Ok(Some(price))
    }

    fn shifts(&self) -> &Shifts {
        &self.shifts
    }

    fn shifts_are_factors(&self) -> bool {
        self.names.len() == 1 && !self.is_gated()
    }

    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        self.shifted(&shifts)
    }
}

/// A warning for each name whose intensity, without its jumps, is too often negative.
fn negative_intensity_warnings(
    reference: &Reference,
    horizon: f64,
) -> impl Iterator<Item = String> {
    let all_names = &reference.model().terms().names;
    let names = reference.names.iter().zip(&reference.intensity_shifts);
    names.filter_map(move |(&name, shift)| {
        let (label, intensity) = &all_names[name];
        let law = |time: f64| {
            let (mean, variance) = gaussian_moments(intensity, time);
            (mean + shift.rate(time), variance)
        };
        let whose = match all_names.len() {
            1 => String::new(),
            _ => format!(" of {label}"),
        };
        let subject = format_args!("the intensity{whose}, without its jumps,");
        negative_intensity_warning(subject, horizon, shift.breakpoints(), law)
    })
}

/// The mean and the variance of an Ornstein-Uhlenbeck process at a time, from one exponential.
fn gaussian_moments(terms: &MeanReversion, time: f64) -> (f64, f64) {
    let duration = time * mean_decay(terms.speed * time);
    let mean = terms.initial + (terms.mean - terms.initial) * terms.speed * duration;
    let variance = terms.volatility.powi(2) * duration * (1.0 - 0.5 * terms.speed * duration);
    (mean, variance)
}
