//! The bond by simulation, with a step that has no bias of order √Δt at a threshold.
//!
//! [`occupation`] gives that step, and [`paths`] extrapolates away the bias of first order that is left.
//! [`importance`] draws the paths towards default, and the gains of a [`hedge`] are the control variates.

pub(crate) mod barrier;
mod hedge;
mod importance;
mod lognormal;
mod occupation;
mod paths;
mod tails;
mod walk;

use crate::firm::Firm;
use credit_numerics::{Accuracy, Estimate, Price, Result};
use importance::Tilt;
use paths::Paths;
use stochastic::{Draws, MonteCarlo, Sample};

/// The steps of the finest path at the first level, and the most halvings of them. Both were chosen by experiment.
const FIRST_STEPS: usize = 96;
const MAX_LEVEL: u32 = 2;
/// The nanoseconds charged for a path, about fifteen times what it takes, so that a check is over in a second or two.
const PATH_COST: f64 = 250_000.0;
/// The shortfall that is allowed for in a default too rare to have been drawn. Chosen by experiment.
const RARE_SHORTFALL: f64 = 0.05;

pub(crate) fn price(firm: &Firm, accuracy: &Accuracy) -> Result<Price> {
    let tilt = Tilt::towards_default(firm);
    let rare_size = tilt.map_or(0.0, |tilt| {
        RARE_SHORTFALL * tilt.typical_weight(firm.maturity)
    });
    let tolerance = (accuracy.simulation_tolerance() / firm.discount())
        .clamp(Accuracy::TOLERANCES.lower(), Accuracy::TOLERANCES.upper());
    let driver = MonteCarlo::new(&accuracy.clone().with_tolerance(tolerance)?)
        .controls(Paths::CONTROLS)
        .antithetic(false)
        .path_cost(PATH_COST)
        .rare_events(rare_size);
    let run = driver.run_refined(MAX_LEVEL, |level| {
        let mut paths = Paths::new(firm, tilt.unwrap_or_default(), FIRST_STEPS << level);
        Ok(move |draws: &mut Draws, sample: &mut Sample| paths.sample(draws, sample))
    })?;

    let mut price = run.price()?;
    price.standard_error *= firm.discount();
    let shortfall = Estimate::new(price.value, price.error_estimate);
    price.revalued(firm.bond_value(shortfall))
}
