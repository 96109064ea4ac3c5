//! The main simulation: exact Gaussian steps, jumps at their own times, and control variates.

use super::{
    jump_discount::JumpDiscount,
    path::{Gates, MARTINGALES, Sampler},
    scheme::{MAX_LEVEL, Scheme},
};
use crate::reference::Reference;
use credit_market::{
    Interval, Payoff,
    simulation::{Path, Purpose, expected_value, simulate_payoff},
};
use credit_numerics::{Accuracy, Price, Result};
use stochastic::{Draws, MonteCarlo};

/// Rough costs in nanoseconds, which only set the work limit: of a step for each Gaussian state, of a jump, and of
/// each of the two when it is integrated for one name.
const STATE_STEP_COST: f64 = 10.0;
const JUMP_COST: f64 = 60.0;
const NAME_STEP_COST: f64 = 25.0;
const NAME_JUMP_COST: f64 = 50.0;

/// The strides, with the weights that extrapolate an error of second order to a step of zero. The finest is last.
pub(super) const EXTRAPOLATION: [(usize, f64); 2] = [(2, -1.0 / 3.0), (1, 4.0 / 3.0)];

/// The same trade with its gates all open or all shut. It has an exact value, so it serves as a control variate.
struct GatelessControl {
    gates: Gates,
    value: f64,
}

pub(crate) fn simulate(
    reference: &Reference,
    payoff: &Payoff,
    purpose: Purpose,
    accuracy: &Accuracy,
) -> Result<Price<Vec<Interval>>> {
    let controls = &gateless_controls(reference, payoff)?;
    let coarsest = Scheme::new(reference, payoff, 0)?;
    let jump_discount = JumpDiscount::new(&coarsest).filter(|_| purpose == Purpose::Check);
    let own_controls = MARTINGALES + controls.len();
    let driver = MonteCarlo::new(accuracy)
        .controls(own_controls + jump_discount.map_or(0, |_| JumpDiscount::CONTROLS))
        .rare_events(coarsest.rare_effect())
        .path_cost(path_cost(&coarsest, controls.len())?);
    let mut price = simulate_payoff(payoff, purpose, driver, MAX_LEVEL, |level| {
        let mut sampler = Sampler::new(Scheme::new(reference, payoff, level)?);
        Ok(move |draws: &mut Draws, path: &mut Path| {
            sample(&mut sampler, payoff, controls, draws, path);
            if let Some(discount) = jump_discount {
                let extra = discount.controls(&sampler, path.controls[0]);
                path.controls[own_controls..].copy_from_slice(&extra);
            }
        })
    })?;
    if reference.has_infinite_variance(payoff.horizon())? {
        let warning =
            "the paths can have an infinite variance, so the error estimate may be too small";
        price.warnings.push(warning.into());
    }
    Ok(price)
}

#[inline]
fn sample(
    sampler: &mut Sampler,
    payoff: &Payoff,
    controls: &[GatelessControl],
    draws: &mut Draws,
    path: &mut Path,
) {
    sampler.draw_diffusions(draws);
    // Both strides draw their jumps from the same numbers, so that their difference is mostly bias.
    let jump_draws = draws.fork();
    let (martingales, control_errors) = path.controls.split_at_mut(MARTINGALES);
    for (stride, weight) in EXTRAPOLATION {
        let intervals = &mut *path.intervals[stride - 1];
        sampler.draw_rate(stride, jump_draws.clone());
        // A control's mean is known only at a step of zero.
        for (error, control) in control_errors.iter_mut().zip(controls) {
            sampler.settle(stride, control.gates, intervals);
            *error += weight * (payoff.value(intervals) - control.value);
        }
        sampler.settle(stride, Gates::Working, intervals);
    }
    martingales.copy_from_slice(&sampler.martingales());
}

fn gateless_controls(reference: &Reference, payoff: &Payoff) -> Result<Vec<GatelessControl>> {
    let mut controls = Vec::new();
    if !reference.is_gated() {
        return Ok(controls);
    }
    for gates in [Gates::Open, Gates::Shut] {
        if let Some(value) =
            expected_value(payoff, &reference.without_gates(gates == Gates::Open)?)?
        {
            controls.push(GatelessControl { gates, value });
        }
    }
    Ok(controls)
}

/// About how many nanoseconds one path takes.
fn path_cost(scheme: &Scheme, controls: usize) -> Result<f64> {
    let reference = &scheme.reference;
    // A later default than the first needs each name's survival on its own.
    let per_name = if reference.nth > 1 { 2.0 } else { 1.0 };
    let name_passes = ((1 + controls) * reference.names.len()) as f64 * per_name;
    let step_cost = STATE_STEP_COST * scheme.width as f64 + NAME_STEP_COST * name_passes;
    let jump_cost = JUMP_COST + NAME_JUMP_COST * name_passes;
    Ok(scheme.grid.times().len() as f64 * step_cost + scheme.expected_jumps()? * jump_cost)
}
