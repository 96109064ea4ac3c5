//! Which method gives the price of a bond or a CDS, and which one checks it.

use crate::{closed_form::ClosedForm, reference::Reference, simulation::Simulation};
use credit_market::{
    Densities, HORIZONS, IntensityModel, Interval, Payoff, Shifts, Solution, simulation::Purpose,
    tabulate,
};
use credit_numerics::{Accuracy, Error, Price, Result};

/// Prices are exact Gaussian expectations where at most one other firm can infect the parties, and are otherwise
/// simulated. The check is a simulation by another method.
impl IntensityModel for Reference {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        let bond = |&time: &f64| {
            let bond = self
                .model()
                .riskless_bond(fbm::TIMES.check("maturity", time)?);
            if bond.is_finite() {
                return Ok(bond);
            }
            Err(Error::unsolved(
                "the riskless bond",
                "its value is beyond the range of floating point",
            ))
        };
        times.iter().map(bond).collect()
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        HORIZONS.check("maturity", horizon)?;
        let Some(network) = self.network() else {
            // A party has defaulted, so nothing more survives or defaults.
            let nothing = |_| Densities::default();
            return tabulate("gaussian", horizon, Vec::new(), accuracy, nothing).map(Some);
        };
        let Some(closed_form) = ClosedForm::new(&network, self.delay, horizon)? else {
            return Ok(None);
        };
        let mut solution = closed_form.solve(horizon, accuracy)?;
        solution
            .warnings
            .extend(self.negative_intensity_warnings(horizon));
        Ok(Some(solution))
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        let simulation = Simulation::first_default(self.model(), self.network(), self.delay);
        let mut price = simulation.price(payoff, Purpose::Price, accuracy)?;
        price
            .warnings
            .extend(self.negative_intensity_warnings(payoff.horizon()));
        Ok(price)
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        Simulation::first_default(self.model(), self.network(), self.delay)
            .confirm(payoff, accuracy)
            .map(Some)
    }

    fn shifts(&self) -> &Shifts {
        &self.shifts
    }

    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        Ok(self.shifted(&shifts))
    }
}
