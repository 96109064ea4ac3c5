//! Moving free parameters to the least squared error.

mod corrected;
mod diagnosis;
mod free;
mod objective;
mod trust_region;

use crate::Fit;
use corrected::Corrected;
use credit_numerics::{Accuracy, Error, Parameters, Price, Range, Result};
use diagnosis::Diagnosis;
use free::FreeParameter;
use objective::{Objective, Problem};
use trust_region::{Bounds, Residuals, Stop, StoppingRule, minimise};

/// When the search stops, and when the polish on one discretisation does. Chosen by experiment.
const SEARCH: StoppingRule = StoppingRule {
    step_limit: 200,
    least_progress: 1e-5,
};
const POLISH: StoppingRule = StoppingRule {
    step_limit: 60,
    least_progress: 1e-10,
};

/// The search needs the quotes to no more than a fifth of a basis point, and a PDE is several times quicker there.
const SEARCH_TOLERANCE: f64 = 2e-5;

/// A PDE meets this tolerance on its first grids.
const COARSE_TOLERANCE: f64 = 1e-3;

/// Where a solve takes more than this many times the work of that, most steps are taken on those grids.
const COSTLY_RATIO: u64 = 4;

/// The targets whose squared errors cannot overflow.
const TARGETS: Range = Range::closed(-1e100, 1e100);

/// Moves the `free` parameters of `start`, within their ranges, to the least squared error against `targets`.
///
/// `quotes` gives a model's value for each target as its details, and must repeat the plan in the accuracy that it
/// is given. The search is local, by the trust-region reflective method of Branch, Coleman and Li (1999). It first
/// refines each solve as usual, and then polishes on one discretisation, where the error is smooth. Under a fixed plan
/// it only polishes.
///
/// A search that does not reach a minimum is no error: the fit then says so in `converged` and in a warning.
///
/// # Errors
/// If a free name is unknown or repeated, there is no target or one is not finite, or `quotes` fails at the start or
/// on both sides of a point that the search reaches.
pub fn least_squares<M: Parameters + Clone + Sync>(
    start: &M,
    free: &[impl AsRef<str>],
    targets: &[f64],
    accuracy: &Accuracy,
    quotes: impl Fn(&M, &Accuracy) -> Result<Price<Vec<f64>>> + Sync,
) -> Result<Fit<M>> {
    let free = FreeParameter::resolve(start, free)?;
    check_targets(targets)?;
    let problem = Problem {
        start,
        free: &free,
        targets,
        quotes: &quotes,
    };
    let point: Vec<f64> = free.iter().map(FreeParameter::start).collect();
    if free.is_empty() {
        let quotes = problem.quotes_at(&point, accuracy)?;
        return Ok(Fit::new(start.clone(), quotes, targets));
    }
    let bounds = Bounds {
        lower: free.iter().map(FreeParameter::lower_bound).collect(),
        upper: free.iter().map(FreeParameter::upper_bound).collect(),
    };
    let Minimum {
        point,
        stop,
        diagnosis,
    } = match accuracy.plan().is_fixed() {
        true => polished(&problem, &bounds, point, accuracy)?,
        false => searched(&problem, &bounds, point, accuracy)?,
    };
    let converged = match stop {
        Stop::Converged => diagnosis.no_single_move_helps(),
        // The solver also reports a breakdown when it starts at the minimum and finds no better step.
        Stop::BrokeDown => diagnosis.no_single_move_helps() && diagnosis.no_joint_move_helps(),
        Stop::StepLimit => false,
    };
    let mut warnings = Vec::new();
    if !converged {
        warnings.push(
            "the fit did not converge; start from other values or free fewer parameters".to_owned(),
        );
    }
    warnings.extend(diagnosis.warnings());

    // The reported errors come from a solve that is refined for the final parameters.
    let mut fit = Fit::new(
        problem.model_at(&point)?,
        problem.quotes_at(&point, accuracy)?,
        targets,
    );
    fit.converged = converged;
    fit.warnings.splice(0..0, warnings);
    Ok(fit)
}

fn check_targets(targets: &[f64]) -> Result<()> {
    if targets.is_empty() {
        return Err(Error::invalid("quotes", "empty", "at least one"));
    }
    for &target in targets {
        TARGETS.check("quote", target)?;
    }
    Ok(())
}

/// Where a search ended.
struct Minimum<'a> {
    point: Vec<f64>,
    stop: Stop,
    diagnosis: Diagnosis<'a>,
}

impl<'a> Minimum<'a> {
    fn new(
        free: &'a [FreeParameter],
        residuals: &dyn Residuals,
        point: Vec<f64>,
        stop: Stop,
    ) -> Result<Self> {
        Ok(Self {
            diagnosis: Diagnosis::new(
                free,
                &point,
                residuals.at(&point),
                residuals.columns(&point)?,
            ),
            point,
            stop,
        })
    }
}

/// The minimum on one discretisation.
fn polished<'a, M: Parameters + Clone + Sync>(
    problem: &'a Problem<'a, M>,
    bounds: &Bounds,
    start: Vec<f64>,
    planned: &Accuracy,
) -> Result<Minimum<'a>> {
    let objective = Objective::new(problem, planned.clone());
    objective.quotes_at(&start)?;
    let (point, stop) = minimise(&objective, bounds, start, POLISH)?;
    Minimum::new(problem.free, &objective, point, stop)
}

/// The minimum from any start. However the search stops, the polish goes on from there and has the last word.
fn searched<'a, M: Parameters + Clone + Sync>(
    problem: &'a Problem<'a, M>,
    bounds: &Bounds,
    mut point: Vec<f64>,
    accuracy: &Accuracy,
) -> Result<Minimum<'a>> {
    let at_least = |tolerance: f64| {
        accuracy
            .clone()
            .with_tolerance(accuracy.tolerance().max(tolerance))
    };
    let coarse = Objective::new(problem, at_least(COARSE_TOLERANCE)?);
    // A simulation keeps its own accuracy, which is already loose.
    let is_simulated = coarse.quotes_at(&point)?.standard_error > 0.0;
    let search = match is_simulated {
        true => Objective::new(problem, accuracy.clone()),
        false => Objective::new(problem, at_least(SEARCH_TOLERANCE)?),
    };
    let costs_more = |costly: &Objective<M>, point: &[f64]| -> Result<bool> {
        Ok(!is_simulated
            && costly.quotes_at(point)?.work > COSTLY_RATIO * coarse.quotes_at(point)?.work)
    };
    if costs_more(&search, &point)? {
        (point, _) = minimise(&coarse, bounds, point, SEARCH)?;
    }
    (point, _) = minimise(&search, bounds, point, SEARCH)?;

    let fine = Objective::planned_at(problem, accuracy, &point)?;
    if costs_more(&fine, &point)? {
        let rough = Objective::planned_at(problem, coarse.accuracy(), &point)?;
        if let Some((corrected, stop)) =
            Corrected::polish([&rough, &fine], bounds, &mut point, POLISH)
        {
            return Minimum::new(problem.free, &corrected, point, stop);
        }
    }
    polished(problem, bounds, point, fine.accuracy())
}
