//! Claims that error estimates cover the true errors.

use super::{agreement::second_price, report::Report};
use crate::markdown::table;
use anyhow::Result;
use credit_pricing::numerics::{Accuracy, Price, Pricer};

/// The tolerances at which every grid method is studied.
pub(super) const GRID_TOLERANCES: [f64; 2] = [1e-6, 1e-8];
/// The cases of a grid method in a full run, at each tolerance.
pub(super) const GRID_CASES: u64 = 1000;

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
    /// A small sample cannot show 99%, nor place a median. It may have one case uncovered, and fails on looseness
    /// only if nine cases in ten are too loose.
    fn holds_for_grid(&self, is_small_sample: bool) -> bool {
        let [first_decile, median, _] = self.looseness;
        let (is_covered, looseness) = match is_small_sample {
            true => (self.uncovered <= 1, first_decile),
            false => (false, median),
        };
        (is_covered || self.coverage() >= LEAST_GRID_COVERAGE)
            && self.worst_excess <= WORST_GRID_EXCESS
            && looseness < GRID_LOOSENESS_LIMIT
    }
}

/// One random case of a grid method: its price at each of the [`GRID_TOLERANCES`], against one truth.
pub(super) type GridCase = [Case; GRID_TOLERANCES.len()];

/// Prices a contract at each of the [`GRID_TOLERANCES`].
pub(super) fn grid_case<C>(model: &impl Pricer<C>, contract: &C, truth: f64) -> Result<GridCase> {
    let [loose, tight] = GRID_TOLERANCES.map(|tolerance| -> Result<Case> {
        let price = model.price(contract, &Accuracy::new(tolerance)?)?;
        Ok(Case::new(&price, truth))
    });
    Ok([loose?, tight?])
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
    /// error is above three times its estimate, and that the median looseness is under 10. A full run must have
    /// [`GRID_CASES`] of each.
    pub(super) fn grid_coverage(&mut self, groups: &[(&str, Vec<GridCase>)]) {
        let is_quick = self.pick(true, false);
        let mut rows = Vec::new();
        for (name, group) in groups {
            for (index, tolerance) in GRID_TOLERANCES.into_iter().enumerate() {
                let cases: Vec<Case> = group.iter().map(|case| case[index]).collect();
                let summary = Summary::new(&cases);
                let is_enough = is_quick || cases.len() as u64 >= GRID_CASES;
                let verdict = self.claim(
                    &format!("{name}, to {tolerance:.0e}"),
                    is_enough && summary.holds_for_grid(is_quick),
                );
                let within = cases.iter().filter(|case| case.estimate <= tolerance);
                rows.push([
                    (*name).to_owned(),
                    format!("{tolerance:.0e}"),
                    summary.count.to_string(),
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
            "count",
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
                [Case {
                    error,
                    estimate: 1.0,
                }; 2]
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
