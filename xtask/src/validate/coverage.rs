//! Claims that error estimates cover the true errors.

use super::{
    agreement::second_price,
    grid_cases::{GRID_TOLERANCES, GridCase, LEAST_GRID_CASES},
    report::Report,
};
use crate::markdown::table;
use anyhow::Result;
use credit_pricing::numerics::{Accuracy, Price, Pricer};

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
    fn holds_for_grid(&self, looseness_limit: f64) -> bool {
        let [first_decile, median, _] = self.looseness;
        let looseness = match self.count {
            ..10 => 1.0,
            10..100 => first_decile,
            _ => median,
        };
        (self.uncovered <= 1 || self.coverage() >= LEAST_GRID_COVERAGE)
            && self.worst_excess <= WORST_GRID_EXCESS
            && looseness < looseness_limit
    }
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
    /// error is above three times its estimate, and that the median looseness is under 10. A full run must
    /// have judged 1,000 cases.
    pub(super) fn grid_coverage(&mut self, groups: &[(&str, Vec<GridCase>)]) {
        self.grid_table(groups, GRID_LOOSENESS_LIMIT);
    }

    /// The same claims, but for that on the looseness.
    pub(super) fn loose_grid_coverage(&mut self, groups: &[(&str, Vec<GridCase>)]) {
        self.grid_table(groups, f64::INFINITY);
    }

    fn grid_table(&mut self, groups: &[(&str, Vec<GridCase>)], looseness_limit: f64) {
        let mut rows = Vec::new();
        for (name, group) in groups {
            for (index, tolerance) in GRID_TOLERANCES.into_iter().enumerate() {
                let cases: Vec<Case> = group.iter().filter_map(|case| case[index]).collect();
                let summary = Summary::new(&cases);
                let has_enough = cases.len() >= self.pick(1, LEAST_GRID_CASES);
                let verdict = self.claim(
                    &format!("{name}, to {tolerance:.0e}"),
                    has_enough && summary.holds_for_grid(looseness_limit),
                );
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
        assert_eq!(failures(0, 0.5, 999), 2);
    }
}
