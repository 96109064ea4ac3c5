//! Claims that error estimates cover the true errors.

use super::{agreement::second_price, report::Report};
use crate::markdown::table;
use anyhow::{Context, Result};
use credit_pricing::{
    market::IntensityModel,
    numerics::{Accuracy, Estimate, Price, Pricer},
};

/// The tolerances at which every grid method is studied.
pub(super) const GRID_TOLERANCES: [f64; 2] = [1e-6, 1e-8];
/// The cases of a grid method that a full run should judge at each tolerance, and those that it draws to get them.
const LEAST_GRID_CASES: usize = 1000;
pub(super) const GRID_CASES: u64 = 1100;
/// A truth judges a price only if its own estimate is below this share of the price's.
const TRUTH_SHARE: f64 = 0.25;
/// A truth from finer grids is asked for this share of the smallest estimate that it is to judge.
const ASKED_OF_TRUTH: f64 = 0.2;
/// That takes tens of times the work, so it is not asked of a price that took more node updates than this.
const MOST_WORK_TO_REFINE: u64 = 9_000_000;

/// What is claimed of any estimate.
const LEAST_COVERAGE: f64 = 0.95;
/// What is claimed of a grid's: the share that is covered, the most that an error may be over its estimate, and the
/// median looseness that is too much.
const LEAST_GRID_COVERAGE: f64 = 0.99;
const WORST_GRID_EXCESS: f64 = 3.0;
const GRID_LOOSENESS_LIMIT: f64 = 10.0;
/// An error counts as at least this, so that an exact result has a finite looseness.
const SMALLEST_ERROR: f64 = 1e-17;

/// A true error, and the estimate that was given for it.
#[derive(Clone, Copy)]
pub(super) struct Case {
    pub(super) error: f64,
    pub(super) estimate: f64,
}

impl Case {
    pub(super) fn new<D>(price: &Price<D>, truth: f64) -> Self {
        Self {
            error: price.value - truth,
            estimate: price.error_estimate,
        }
    }

    /// `None` unless the truth is far more certain than the price.
    pub(super) fn judged(price: Estimate, truth: Estimate) -> Option<Self> {
        let is_too_rough = truth.error > TRUTH_SHARE * price.error;
        (!is_too_rough).then_some(Self {
            error: price.value - truth.value,
            estimate: price.error,
        })
    }

    /// A simulated second method at a tolerance of 1e-3, where the first is as good as exact.
    pub(super) fn of_second_method<C>(
        model: &impl Pricer<C>,
        contract: &C,
        seed: u64,
    ) -> Result<Self> {
        let second = second_price(model, contract, &Accuracy::new(1e-3)?.with_seed(seed))?;
        let truth = model.price(contract, &Accuracy::new(1e-9)?)?;
        Ok(Self::new(&second, truth.value))
    }

    fn is_covered(&self) -> bool {
        self.error.abs() <= self.estimate
    }

    fn looseness(&self) -> f64 {
        self.estimate / self.error.abs().max(SMALLEST_ERROR)
    }
}

/// What a group of cases shows.
struct Summary {
    count: usize,
    uncovered: usize,
    /// At the first decile, the median and the last decile.
    looseness: [f64; 3],
    /// The largest error over its estimate; NaN if any is.
    worst_excess: f64,
    largest_error: f64,
}

impl Summary {
    fn new(cases: &[Case]) -> Self {
        let mut sorted: Vec<f64> = cases.iter().map(Case::looseness).collect();
        sorted.sort_by(f64::total_cmp);
        let decile = |tenths: usize| sorted.get(cases.len() * tenths / 10).copied();
        let largest = |of: fn(&Case) -> f64| {
            let sizes = cases.iter().map(|case| of(case).abs());
            sizes.max_by(f64::total_cmp).unwrap_or(f64::NAN)
        };
        Self {
            count: cases.len(),
            uncovered: cases.iter().filter(|case| !case.is_covered()).count(),
            looseness: [1, 5, 9].map(|tenths| decile(tenths).unwrap_or(f64::NAN)),
            worst_excess: largest(|case| case.error / case.estimate.max(SMALLEST_ERROR)),
            largest_error: largest(|case| case.error),
        }
    }

    fn coverage(&self) -> f64 {
        (self.count - self.uncovered) as f64 / self.count as f64
    }

    fn percent_covered(&self) -> String {
        format!("{:.1}%", 100.0 * self.coverage())
    }

    fn deciles(&self) -> String {
        let [first, median, last] = self.looseness.map(|looseness| match looseness {
            ..1e4 => format!("{looseness:.1}"),
            _ => format!("{looseness:.0e}"),
        });
        format!("{first} / {median} / {last}")
    }

    /// Whether the claims on a grid hold.
    ///
    /// Under 100 cases cannot show 99%, nor place a median. They may have one uncovered, and fail on looseness only if
    /// nine in ten are too loose. A handful says nothing of looseness.
    fn holds_for_grid(&self) -> bool {
        let [first_decile, median, _] = self.looseness;
        let looseness = match self.count {
            ..10 => 1.0,
            10..100 => first_decile,
            _ => median,
        };
        (self.uncovered <= 1 || self.coverage() >= LEAST_GRID_COVERAGE)
            && self.worst_excess <= WORST_GRID_EXCESS
            && looseness < GRID_LOOSENESS_LIMIT
    }
}

/// One random case of a grid method, at each of the [`GRID_TOLERANCES`].
pub(super) type GridCase<C = Case> = [C; GRID_TOLERANCES.len()];
/// The same, with `None` where the truth is not good enough or the case was not tried.
pub(super) type JudgedCase = GridCase<Option<Case>>;

/// A case at the first of the [`GRID_TOLERANCES`], and at the second if it `is_tight`.
pub(super) fn at_grid_tolerances(
    is_tight: bool,
    case: impl Fn(&Accuracy) -> Result<Option<Case>>,
) -> Result<JudgedCase> {
    let [loose, tight] = GRID_TOLERANCES.map(Accuracy::new);
    let tight = if is_tight { case(&tight?)? } else { None };
    Ok([case(&loose?)?, tight])
}

fn estimate_of<D>(price: &Price<D>) -> Estimate {
    Estimate::new(price.value, price.error_estimate)
}

/// Prices a contract [at the tolerances](at_grid_tolerances), against a truth from elsewhere.
pub(super) fn grid_case<C>(
    model: &impl Pricer<C>,
    contract: &C,
    truth: Estimate,
    is_tight: bool,
) -> Result<JudgedCase> {
    at_grid_tolerances(is_tight, |accuracy| {
        let price = model.price(contract, accuracy)?;
        Ok(Case::judged(estimate_of(&price), truth))
    })
}

/// The same at both tolerances, against the model's own price at one well below both estimates.
pub(super) fn against_finer_grids<C>(model: &impl Pricer<C>, contract: &C) -> Result<JudgedCase> {
    let price_to = |tolerance: f64| {
        let accuracy = Accuracy::new(tolerance.max(Accuracy::TOLERANCES.lower()))?;
        model.price(contract, &accuracy)
    };
    let [loose, tight] = GRID_TOLERANCES.map(price_to);
    let [loose, tight] = [loose?, tight?];
    let truth = match tight.work {
        ..MOST_WORK_TO_REFINE => estimate_of(&price_to(ASKED_OF_TRUTH * tight.error_estimate)?),
        _ => estimate_of(&tight),
    };
    Ok([loose, tight].map(|price| Case::judged(estimate_of(&price), truth)))
}

/// A price at one tolerance against the model's own at one that is so many times tighter.
pub(super) fn against_tighter<C>(
    model: &impl Pricer<C>,
    contract: &C,
    tolerance: f64,
    factor: f64,
) -> Result<Case> {
    let accuracy = Accuracy::new(tolerance)?;
    let truth = model.price(contract, &accuracy.tightened(factor))?;
    Ok(Case::new(&model.price(contract, &accuracy)?, truth.value))
}

/// A model's curve against the true discounted survival at some increasing times, at the worst of them.
pub(super) fn curve_case(
    model: &impl IntensityModel,
    truths: &[(f64, Estimate)],
    accuracy: &Accuracy,
) -> Result<Option<Case>> {
    let &(horizon, _) = truths.last().context("there are no times")?;
    let curves = model.term_structure(horizon, accuracy)?;
    let curves = curves.context("the model has no curves")?;
    let largest = |of: &dyn Fn(f64, Estimate) -> f64| {
        let sizes = truths.iter().map(|&(time, truth)| of(time, truth).abs());
        sizes.max_by(f64::total_cmp).unwrap_or_default()
    };
    let error = largest(&|time, truth| curves.details.survival(time) - truth.value);
    let doubt = largest(&|_, truth| truth.error);
    Ok(Case::judged(
        Estimate::new(error, curves.error_estimate),
        Estimate::new(0.0, doubt),
    ))
}

impl Report {
    /// Claims that at least 95% of the estimates cover their errors, in each named group.
    pub(super) fn coverage(&mut self, groups: &[(&str, Vec<Case>)]) {
        let mut rows = Vec::new();
        for (name, cases) in groups {
            let summary = Summary::new(cases);
            let verdict = self.claim(
                &format!("{name}: {} covered", summary.percent_covered()),
                summary.coverage() >= LEAST_COVERAGE,
            );
            rows.push([
                (*name).to_owned(),
                summary.count.to_string(),
                summary.percent_covered(),
                summary.deciles(),
                format!("{:.1e}", summary.largest_error),
                verdict,
            ]);
        }
        let header = [
            "random cases",
            "count",
            "covered",
            "looseness: 10% / median / 90%",
            "largest error",
            "holds",
        ];
        self.text(&table(header, rows));
    }

    /// Claims of each named grid method, at each tolerance, that 99% of the estimates cover their errors, that no
    /// error is above three times its estimate, and that the median looseness is under 10. A row with fewer than
    /// 1,000 cases says so.
    pub(super) fn grid_coverage<C: Copy + Into<Option<Case>>>(
        &mut self,
        groups: &[(&str, Vec<GridCase<C>>)],
    ) {
        let mut rows = Vec::new();
        for (name, group) in groups {
            for (index, tolerance) in GRID_TOLERANCES.into_iter().enumerate() {
                let cases: Vec<Case> = group.iter().filter_map(|case| case[index].into()).collect();
                if cases.is_empty() {
                    continue;
                }
                let summary = Summary::new(&cases);
                let mut verdict = self.claim(
                    &format!("{name}, to {tolerance:.0e}"),
                    summary.holds_for_grid(),
                );
                if cases.len() < LEAST_GRID_CASES {
                    verdict += ", on too few";
                }
                let within = cases.iter().filter(|case| case.estimate <= tolerance);
                rows.push([
                    (*name).to_owned(),
                    format!("{tolerance:.0e}"),
                    format!("{} of {}", summary.count, group.len()),
                    within.count().to_string(),
                    summary.percent_covered(),
                    format!("{:.2}", summary.worst_excess),
                    summary.deciles(),
                    verdict,
                ]);
            }
        }
        let header = [
            "random cases",
            "tolerance",
            "judged",
            "reach it",
            "covered",
            "worst error / estimate",
            "looseness: 10% / median / 90%",
            "holds",
        ];
        self.text(&table(header, rows));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn poor_coverage_fails() {
        let case = |error| Case {
            error,
            estimate: 2.0,
        };
        let mut report = Report::new(true, "");
        report.coverage(&[
            ("honest", vec![case(1.0)]),
            ("bold", vec![case(1.0), case(-3.0)]),
        ]);
        assert_eq!(report.failures, [": bold: 50.0% covered"]);
    }

    #[test]
    fn each_claim_on_a_grid_can_fail() {
        // So many cases of one error, among others whose error is half of their estimate.
        let failures = |count: usize, error: f64, total: usize| {
            let case = |error| {
                [Some(Case {
                    error,
                    estimate: 1.0,
                }); 2]
            };
            let mut cases = vec![case(0.5); total];
            cases[..count].fill(case(error));
            let mut report = Report::new(false, "");
            report.grid_coverage(&[("grid", cases)]);
            report.failures.len()
        };
        assert_eq!(failures(10, 2.9, 1000), 0);
        assert_eq!(failures(11, 1.1, 1000), 2);
        assert_eq!(failures(1, -3.1, 1000), 2);
        assert_eq!(failures(1, f64::NAN, 1000), 2);
        assert_eq!(failures(501, 0.09, 1000), 2);
        assert_eq!(failures(2, 1.1, 20), 2);
    }
}
