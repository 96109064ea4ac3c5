//! Random cases of a grid method, each judged against a truth at two tolerances.

use super::{
    coverage::Case,
    random::{Random, seeded_cases},
    report::Report,
};
use anyhow::{Context, Result};
use credit_pricing::{
    market::IntensityModel,
    numerics::{Accuracy, Estimate, Price, Pricer},
};

/// The tolerances at which every grid method is studied.
pub(super) const GRID_TOLERANCES: [f64; 2] = [1e-6, 1e-8];
/// The cases that a full run judges at each of them.
pub(super) const LEAST_GRID_CASES: usize = 1000;

/// A full run draws so many seeds at a time, and gives up after so many.
const SEEDS_OF_A_ROUND: u64 = 20;
const MOST_SEEDS: u64 = 3000;

/// A truth judges a price only if its own estimate is below this share of the price's.
const TRUTH_SHARE: f64 = 0.25;

/// A truth from finer grids must have taken so many times the price's work, which is two levels more. An estimate that
/// is lower on the same grids is so by chance.
const WORK_OF_TRUTH: u64 = 4;
/// The search for it divides the tolerance by this each time, and ends at so many times a price's most work.
const TIGHTENING_OF_A_TRY: f64 = 4.0;
const MOST_WORK_OF_TRUTH: u64 = 6;

/// An error of fourth order in two dimensions and time takes work in proportion to this power of its inverse.
const WORK_EXPONENT: f64 = 0.75;

/// One case at each of the [`GRID_TOLERANCES`]; `None` where it was too slow, or the truth is not good enough.
pub(super) type GridCase = [Option<Case>; GRID_TOLERANCES.len()];

impl Report {
    /// The cases of so many seeds in a quick run. A full one draws until each kind has enough at both tolerances.
    ///
    /// A seed gives any number of cases of each kind.
    pub(super) fn grid_cases_by_kind<const KINDS: usize>(
        &self,
        quick_seeds: u64,
        cases: impl Fn(&mut Random) -> Result<Vec<[GridCase; KINDS]>> + Sync,
    ) -> Result<[Vec<GridCase>; KINDS]> {
        let mut kinds = [const { Vec::new() }; KINDS];
        let has_enough = |kind: &Vec<GridCase>| {
            let judged = |index: usize| kind.iter().filter_map(|case| case[index]).count();
            (0..GRID_TOLERANCES.len()).all(|index| judged(index) >= LEAST_GRID_CASES)
        };
        let round = self.pick(quick_seeds, SEEDS_OF_A_ROUND);
        let mut first = 0;
        while first < self.pick(quick_seeds, MOST_SEEDS) && !kinds.iter().all(has_enough) {
            for of_each_kind in seeded_cases(first..first + round, &cases)?.concat() {
                for (kind, case) in kinds.iter_mut().zip(of_each_kind) {
                    kind.push(case);
                }
            }
            first += round;
        }
        Ok(kinds)
    }

    /// The same for one case a seed.
    pub(super) fn grid_cases(
        &self,
        quick_seeds: u64,
        case: impl Fn(&mut Random) -> Result<GridCase> + Sync,
    ) -> Result<Vec<GridCase>> {
        let [cases] = self.grid_cases_by_kind(quick_seeds, |random| Ok(vec![[case(random)?]]))?;
        Ok(cases)
    }
}

/// One result at each of the [`GRID_TOLERANCES`], or at the first alone.
pub(super) struct GridPrices<D> {
    loose: Price<D>,
    tight: Option<Price<D>>,
}

impl<D> GridPrices<D> {
    /// The second is left out if the first foretells that it would take more than `most_work`. The slowest tenth of
    /// the cases would otherwise take nine tenths of the time.
    pub(super) fn new(
        most_work: u64,
        price: impl Fn(&Accuracy) -> Result<Price<D>>,
    ) -> Result<Self> {
        let [loose, tight] = GRID_TOLERANCES;
        let loose = price(&Accuracy::new(loose)?)?;
        let excess = (loose.error_estimate / tight).max(1.0);
        let foretold = loose.work as f64 * excess.powf(WORK_EXPONENT);
        let tight = (foretold <= most_work as f64).then(|| price(&Accuracy::new(tight)?));
        Ok(Self {
            tight: tight.transpose()?,
            loose,
        })
    }

    /// The tightest that there is.
    pub(super) fn best(&self) -> &Price<D> {
        self.tight.as_ref().unwrap_or(&self.loose)
    }

    /// `error_of` gives a result's error, with the truth's own estimate.
    fn judged_by(&self, error_of: impl Fn(&Price<D>) -> Estimate) -> GridCase {
        let judged = |price: &Price<D>| {
            let error = error_of(price);
            let is_too_rough = error.error > TRUTH_SHARE * price.error_estimate;
            (!is_too_rough).then_some(Case {
                error: error.value,
                estimate: price.error_estimate,
            })
        };
        [judged(&self.loose), self.tight.as_ref().and_then(judged)]
    }

    pub(super) fn against(&self, truth: Estimate) -> GridCase {
        self.judged_by(|price| Estimate::new(price.value - truth.value, truth.error))
    }
}

pub(super) fn estimate_of<D>(price: &Price<D>) -> Estimate {
    Estimate::new(price.value, price.error_estimate)
}

/// A contract's prices against a truth from elsewhere.
pub(super) fn against_truth<C>(
    model: &impl Pricer<C>,
    contract: &C,
    truth: Estimate,
    most_work: u64,
) -> Result<GridCase> {
    let prices = GridPrices::new(most_work, |accuracy| Ok(model.price(contract, accuracy)?))?;
    Ok(prices.against(truth))
}

/// A contract's prices against the model's own on finer grids.
pub(super) fn against_finer_grids<C>(
    model: &impl Pricer<C>,
    contract: &C,
    most_work: u64,
) -> Result<GridCase> {
    let price_to = |accuracy: &Accuracy| Ok(model.price(contract, accuracy)?);
    let prices = GridPrices::new(most_work, price_to)?;
    let best = prices.best();
    let mut tolerance = GRID_TOLERANCES[usize::from(prices.tight.is_some())];
    let mut truth = estimate_of(best);
    let mut work = best.work;
    let least_tolerance = Accuracy::TOLERANCES.lower();
    while (truth.error > TRUTH_SHARE * best.error_estimate || work < WORK_OF_TRUTH * best.work)
        && work < MOST_WORK_OF_TRUTH * most_work
        && tolerance > least_tolerance
    {
        tolerance = (tolerance / TIGHTENING_OF_A_TRY).max(least_tolerance);
        let finer = price_to(&Accuracy::new(tolerance)?)?;
        truth = estimate_of(&finer);
        work = finer.work;
    }
    Ok(prices.against(truth))
}

/// A model's curve against the true discounted survival at some increasing times, at the worst of them.
pub(super) fn curve_case(
    model: &impl IntensityModel,
    truths: &[(f64, Estimate)],
    most_work: u64,
) -> Result<GridCase> {
    let &(horizon, _) = truths.last().context("there are no times")?;
    let solutions = GridPrices::new(most_work, |accuracy| {
        let curves = model.term_structure(horizon, accuracy)?;
        curves.context("the model has no curves")
    })?;
    let largest = |of: &dyn Fn(f64, Estimate) -> f64| {
        let sizes = truths.iter().map(|&(time, truth)| of(time, truth).abs());
        sizes.max_by(f64::total_cmp).unwrap_or_default()
    };
    Ok(solutions.judged_by(|curves| {
        let error = largest(&|time, truth| curves.details.survival(time) - truth.value);
        Estimate::new(error, largest(&|_, truth| truth.error))
    }))
}
