//! The error estimates of swaps and curves, against Jamshidian's formula and spectral elements.

use super::{
    super::{
        coverage::against_tighter,
        grid_cases::{GridCase, against_finer_grids, against_truth, curve_case, estimate_of},
        random::{Random, random_cases},
        report::Report,
        xva::random_sets::random_rate,
    },
    density::Density,
    protection::{Position, Protected, RECOVERY},
};
use anyhow::Result;
use credit_pricing::{
    ccirs::{
        Accuracy, Ccirs, CcirsTerms, Closeout, Estimate, HullWhiteCcirs, MeanReversion,
        SwapProtection,
    },
    market::Cds,
    stochastic::Cir,
};
use std::ops::Range;

/// From 4 months to 30 years.
const LOG_MATURITIES: Range<f64> = -1.1..3.4;
/// The contracts that share one density run for these shares of its horizon, in logarithms.
const LOG_SHARES_OF_HORIZON: Range<f64> = -1.8..0.0;
/// The truth is from the second. Its estimate is its whole distance from the first.
const FINENESSES: [f64; 2] = [1.6, 2.2];
/// The contracts of each kind under one correlated model.
const CASES_OF_A_MODEL: u64 = 10;
/// The most node updates that a price to 1e-8 is foretold to take: about a tenth of a second.
const MOST_WORK: u64 = 30_000_000;
const MOST_SERIES_WORK: u64 = 2_000_000;

pub(super) fn coverage(report: &mut Report) -> Result<()> {
    report.text(
        "The random models have rate volatilities up to 0.3 and intensity volatilities up to 0.5, from 0.002 without \
         correlation and from 0.03 with it. Most break the Feller condition, and about one in four of the correlated ones \
         has a correlation of exactly ±1. Maturities run from 4 months to 30 years, and fixed rates are within 1.5% of the \
         model's yield. Swaps and sets of two to four close out by `restart` or `full_coupon`.\n\n\
         With correlation the truth shares no discretisation with the price. It is from spectral elements in √r and √λ, with \
         unsplit steps of eighth order, and its own estimate is its distance from a coarser solve. Each such model has ten \
         contracts of each kind. A survival curve has one estimate, and its error is the largest at any time.",
    );
    let uncorrelated = report.grid_cases(10, uncorrelated_case)?;
    let contracts = report.pick(3, CASES_OF_A_MODEL);
    let [swaps, sets, survival] =
        report.grid_cases_by_kind(1, |random| correlated_cases(random, contracts))?;
    report.grid_coverage(&[
        (
            "swaps without correlation, against Jamshidian's formula",
            uncorrelated,
        ),
        ("swaps with correlation", swaps),
        ("netting sets with correlation", sets),
        ("survival with correlation", survival),
    ]);

    report.text(
        "Under a Hull-White rate the solve is a Hermite series in the rate, on a grid in the intensity. Its first grids often do a \
         hundred times better than is asked. The allowances for the edges and for the rule in time are then most of the estimate, so \
         this method **does not meet the claim on looseness**, and is held to the other two.",
    );
    let under_hull_white = report.grid_cases(4, hull_white_case)?;
    report.loose_grid_coverage(&[(
        "correlated swaps under Hull-White, against finer grids",
        under_hull_white,
    )]);

    report.text(
        "A CDS's estimate is the curve's times a bound on what that can do to its legs, which makes it looser.",
    );
    let cds = random_cases(report.pick(10, 100), |random| {
        let model = Ccirs::new(random_terms(random, true))?;
        let cds = Cds::new(random.log_uniform(LOG_MATURITIES), RECOVERY)?.with_coupon(0.01)?;
        against_tighter(&model, &cds, 1e-5, 10.0)
    })?;
    report.coverage(&[("CDS to 1e-5, against a tolerance 10 times tighter", cds)]);
    Ok(())
}

fn uncorrelated_case(random: &mut Random) -> Result<GridCase> {
    let terms = random_terms(random, false);
    let maturity = random.log_uniform(LOG_MATURITIES);
    let swap = random_set(random, &terms, maturity, 1)?;
    let swap = SwapProtection::new(swap.positions[0].swap()?, swap.closeout, RECOVERY)?;
    let model = Ccirs::new(terms)?;
    let truth = model.price_by_jamshidian(&swap, &Accuracy::new(1e-12)?)?;
    against_truth(&model, &swap, estimate_of(&truth), MOST_WORK)
}

fn hull_white_case(random: &mut Random) -> Result<GridCase> {
    let terms = random_terms(random, true);
    let maturity = random.log_uniform(LOG_MATURITIES);
    let rate = random_rate(random)?;
    let fixed_rate = rate.discount().integral(maturity) / maturity + random.uniform(-0.015..0.015);
    let mut swap = random_set(random, &terms, maturity, 1)?;
    swap.positions[0].fixed_rate = fixed_rate;
    let model = HullWhiteCcirs::new(rate, terms.intensity, terms.correlation)?;
    against_finer_grids(&model, &swap.contract()?, MOST_SERIES_WORK)
}

/// So many times a swap, a netting set and a survival curve, under one model.
fn correlated_cases(random: &mut Random, count: u64) -> Result<Vec<[GridCase; 3]>> {
    let terms = random_terms(random, true);
    let horizon =
        random.log_uniform(LOG_MATURITIES.start - LOG_SHARES_OF_HORIZON.start..LOG_MATURITIES.end);
    let [coarse, fine] = FINENESSES.map(|fineness| Density::new(&terms, horizon, fineness));
    let truth = Truth {
        terms,
        densities: [coarse?, fine?],
    };
    let model = Ccirs::new(terms)?;
    let mut cases = Vec::new();
    for _ in 0..count {
        let maturity = horizon * random.log_uniform(LOG_SHARES_OF_HORIZON);
        let swap = random_set(random, &terms, maturity, 1)?;
        let swaps = random.whole(2..=4);
        let set = random_set(random, &terms, maturity, swaps)?;
        let case = |set: &Protected| {
            against_truth(&model, &set.contract()?, truth.protection(set)?, MOST_WORK)
        };
        let curve = curve_case(&model, &truth.survival(maturity), MOST_WORK)?;
        cases.push([case(&swap)?, case(&set)?, curve]);
    }
    Ok(cases)
}

/// One model's density at both finenesses.
struct Truth {
    terms: CcirsTerms,
    densities: [Density; 2],
}

impl Truth {
    fn protection(&self, set: &Protected) -> Result<Estimate> {
        let [coarse, fine] = self
            .densities
            .each_ref()
            .map(|own| set.value(&self.terms.rate, own));
        let fine = fine?;
        Ok(fine + Estimate::new(0.0, (fine.value - coarse?.value).abs()))
    }

    /// The discounted survival at forty times up to the maturity.
    fn survival(&self, maturity: f64) -> Vec<(f64, Estimate)> {
        let at = |share: u32| {
            let time = maturity * f64::from(share) / 40.0;
            let [coarse, fine] = self.densities.each_ref().map(|own| own.survival(time));
            (time, Estimate::new(fine, (fine - coarse).abs()))
        };
        (1..=40).map(at).collect()
    }
}

fn random_terms(random: &mut Random, is_correlated: bool) -> CcirsTerms {
    let least_volatility = if is_correlated { 0.03 } else { 0.002 };
    let mut process = |highest_initial: f64, highest_volatility: f64| MeanReversion {
        initial: highest_initial * random.uniform(0.0..1.0).powi(2),
        speed: random.uniform(0.05..1.2),
        mean: random.uniform(0.005..0.08),
        volatility: random.uniform(least_volatility..highest_volatility),
    };
    CcirsTerms {
        rate: process(0.12, 0.3),
        intensity: process(if is_correlated { 0.5 } else { 2.0 }, 0.5),
        // The clamp puts some cases on each extreme.
        correlation: f64::from(is_correlated) * random.uniform(-1.3..1.3).clamp(-1.0, 1.0),
    }
}

/// So many swaps, of which the first is the `longest`.
fn random_set(
    random: &mut Random,
    terms: &CcirsTerms,
    longest: f64,
    swaps: u32,
) -> Result<Protected> {
    let rate = Cir::new(terms.rate)?;
    let mut positions = Vec::new();
    let mut maturity = longest;
    for _ in 0..swaps {
        positions.push(Position {
            maturity,
            frequency: f64::from(1 << random.whole(0..=2)),
            fixed_rate: -rate.bond(maturity)?.ln() / maturity + random.uniform(-0.015..0.015),
            weight: random.either(1.0, -1.0) * random.uniform(0.5..2.0),
        });
        maturity = longest * random.uniform(0.3..1.0);
    }
    Ok(Protected {
        positions,
        closeout: random.either(Closeout::Restart, Closeout::FullCoupon),
    })
}
