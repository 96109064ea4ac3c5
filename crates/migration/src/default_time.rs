//! A firm with a barrier as an intensity model, so that it prices CDS and coupon bonds and can be fitted to quotes.
//!
//! Those contracts see the barrier alone: they have their own maturity and recovery, and the debt does not enter.

use crate::{
    Barrier, FirmBond, Migration,
    black_cox::BlackCox,
    curves::{discounted, error_gain, value_of},
    firm::Firm,
    pde, simulation,
};
use credit_market::{Curve, HORIZONS, IntensityModel, ModelCurve, Payoff, Shifts, Solution};
use credit_numerics::{Accuracy, Error, Plan, Price, Result, check_integer};
use std::borrow::Cow;

/// A grid as a second method is asked for this share of the tolerance, and for no less than it reaches quickly.
const GRID_CHECK_SHARE: f64 = 1e-3;
const TIGHTEST_GRID_CHECK: f64 = 2e-8;

/// The firm's own riskless bonds.
struct ConstantRate(f64);

impl ModelCurve for ConstantRate {
    fn integral(&self, time: f64) -> f64 {
        self.0 * time
    }

    fn forward(&self, _time: f64) -> f64 {
        self.0
    }
}

/// The shifts as a firm with this rate must hold them.
pub(crate) fn shifts_at_rate(shifts: &Shifts, rate: f64) -> Shifts {
    let short_rate = shifts.short_rate().for_model(ConstantRate(rate));
    Shifts::from_parts(short_rate, shifts.intensity().clone())
}

impl Migration {
    /// The bond of a firm with a barrier on one grid, so many times finer than the coarsest, with no extrapolation.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the firm has no barrier, or the fineness is not from 1 to 64.
    pub fn barrier_bond_on_grid(&self, bond: &FirmBond, fineness: usize) -> Result<f64> {
        let (firm, barrier) = self.firm_with_barrier(bond.maturity())?;
        let fineness = check_integer("fineness", fineness, 1..=64)?;
        Ok(firm.discount() * (1.0 - pde::barrier::shortfall_on_grid(&firm, barrier, fineness)?))
    }

    /// The firm up to a horizon, and its barrier in the same units.
    fn firm_with_barrier(&self, horizon: f64) -> Result<(Firm, Barrier)> {
        let firm = Firm::new(self, HORIZONS.check("maturity", horizon)?);
        let accepted =
            "given for this contract, as only a barrier gives the firm a time of default";
        let barrier = firm.barrier;
        let barrier = barrier.ok_or_else(|| Error::invalid("barrier", "missing", accepted))?;
        Ok((firm, barrier))
    }
}

/// The shifts of an exact fit discount, and add a hazard that is independent of the firm. The assets still drift at
/// the firm's own rate.
impl IntensityModel for Migration {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        let discount = self.discount_curve(times)?;
        Ok(times.iter().map(|&time| discount.factor(time)).collect())
    }

    fn discount_curve(&self, _times: &[f64]) -> Result<Cow<'_, Curve>> {
        let shift = self.shifts.short_rate();
        Ok(match shift.discount() {
            Some(discount) => Cow::Borrowed(discount),
            None => Cow::Owned(
                shift
                    .flat_part()
                    .plus(1.0, &Curve::flat(self.terms().rate)?),
            ),
        })
    }

    /// By Black and Cox's formula where the trigger has one volatility, and otherwise by the forward equation.
    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        let (firm, barrier) = self.firm_with_barrier(horizon)?;
        let undiscounted = match BlackCox::of(&firm, &barrier) {
            Some(formula) => formula.solution(horizon)?,
            None => {
                let tolerance = accuracy.tolerance() / error_gain(firm.rate, &self.shifts, horizon);
                pde::barrier::survival(&firm, barrier, tolerance, accuracy.plan())?
            }
        };
        discounted(undiscounted, firm.rate, &self.shifts, horizon).map(Some)
    }

    /// By the forward equation where the formula gave the price, and otherwise by simulation.
    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        let (firm, barrier) = self.firm_with_barrier(payoff.horizon())?;
        if BlackCox::of(&firm, &barrier).is_none() {
            return simulation::barrier::value_of(&firm, barrier, &self.shifts, payoff, accuracy)
                .map(Some);
        }
        let tolerance = (GRID_CHECK_SHARE * accuracy.tolerance()).max(TIGHTEST_GRID_CHECK);
        let undiscounted = pde::barrier::survival(&firm, barrier, tolerance, &Plan::default())?;
        let solution = discounted(undiscounted, firm.rate, &self.shifts, firm.maturity)?;
        value_of(payoff, self, solution).map(Some)
    }

    fn shifts(&self) -> &Shifts {
        &self.shifts
    }

    fn shifts_are_factors(&self) -> bool {
        true
    }

    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        let mut model = self.clone();
        model.shifts = shifts_at_rate(&shifts, self.terms().rate);
        Ok(model)
    }
}
