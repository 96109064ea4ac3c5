//! The firm with a default barrier against Black and Cox's formulas, simulation and finer grids.

use super::{
    agreement::{checked, second_price},
    convergence::{Order, Study},
    coverage::against_tighter,
    grid_cases::{GridCase, against_truth, curve_case, estimate_of},
    random::{Random, random_cases},
    report::Report,
};
use anyhow::{Context, Result};
use credit_benches::references;
use credit_pricing::{
    market::{Cds, IntensityModel},
    migration::{
        Accuracy, Asset, Barrier, Estimate, FirmBond, Migration, MigrationTerms, Parameters,
        Pricer, Trigger,
    },
};
use std::ops::Range;

const FINENESSES: [usize; 4] = [2, 4, 8, 16];
const MATURITY: f64 = 5.0;
/// From a month to 15 years.
const LOG_MATURITIES: Range<f64> = -2.5..2.7;
/// The most node updates that a price to 1e-8 is foretold to take.
const MOST_WORK: u64 = 3_000_000;

pub(super) fn validate(report: &mut Report) -> Result<()> {
    report.section("migration with a barrier");
    convergence(report)?;
    agreement(report)?;
    coverage(report)
}

/// A reference firm with a rating more. The barrier passes its threshold after three years.
fn rated_firm(trigger: Trigger) -> Result<Migration> {
    let mut terms = references::bond("total_low-3y")?.model.terms().clone();
    terms.trigger = trigger;
    terms.thresholds.insert(0, 0.7);
    for asset in [&mut terms.current_assets, &mut terms.fixed_assets] {
        let between = asset.volatility[0].midpoint(asset.volatility[1]);
        asset.volatility.insert(1, between);
    }
    Ok(Migration::new(terms)?.with_barrier(Barrier::new(0.6, 0.05)?)?)
}

/// A firm of one asset, whose thresholds change nothing but the grid.
fn steady_firm(
    rate: f64,
    debt: f64,
    volatility: f64,
    thresholds: Vec<f64>,
    barrier: Barrier,
) -> Result<Migration> {
    let mut terms = MigrationTerms::one_asset(rate, debt, 1.0, volatility);
    terms.current_assets.volatility = vec![volatility; thresholds.len() + 1];
    terms.fixed_assets.volatility = vec![0.0; thresholds.len() + 1];
    Ok(Migration::new(MigrationTerms {
        thresholds,
        ..terms
    })?
    .with_barrier(barrier)?)
}

fn convergence(report: &mut Report) -> Result<()> {
    report.text(
        "Single grids, with cells and steps refined together. The firms of one asset are measured against Black and \
         Cox's formula, and the others against their own price to 1e-7.",
    );
    let bond = FirmBond::new(MATURITY)?;
    let accuracy = Accuracy::new(1e-7)?;
    let study = |name: &str, firm: &Migration, truth: f64| {
        Study::measure(name, Order::SECOND, &FINENESSES, |fineness| {
            Ok(firm.barrier_bond_on_grid(&bond, fineness)? - truth)
        })
    };
    let mut studies = Vec::new();
    for (name, thresholds) in [
        ("one asset", vec![]),
        ("one asset, passing a threshold", vec![0.55]),
    ] {
        let firm = steady_firm(0.03, 0.9, 0.25, thresholds, Barrier::new(0.5, 0.04)?)?;
        studies.push(study(
            name,
            &firm,
            second_price(&firm, &bond, &accuracy)?.value,
        )?);
    }
    let triggers = [
        ("three ratings, total trigger", Trigger::Total),
        ("three ratings, current trigger", Trigger::Current),
    ];
    for &(name, trigger) in &triggers[..report.pick(1, 2)] {
        let firm = rated_firm(trigger)?;
        studies.push(study(name, &firm, firm.price(&bond, &accuracy)?.value)?);
    }
    report.convergence(
        "barrier",
        "A 5-year bond with a barrier",
        "times the coarsest grid",
        &studies,
    );
    Ok(())
}

fn agreement(report: &mut Report) -> Result<()> {
    let bond = FirmBond::new(MATURITY)?;
    let cds = Cds::new(MATURITY, 0.4)?.with_coupon(0.01)?;
    let steady = steady_firm(0.03, 0.9, 0.25, Vec::new(), Barrier::new(0.5, 0.04)?)?;
    let firms = [
        ("one asset", steady),
        ("current trigger", rated_firm(Trigger::Current)?),
        ("total trigger", rated_firm(Trigger::Total)?),
    ];
    let mut cases = Vec::new();
    for (name, firm) in &firms[..report.pick(1, 3)] {
        cases.push(checked(&format!("bond, {name}"), firm, &bond)?);
        cases.push(checked(&format!("CDS, {name}"), firm, &cds)?);
    }
    report.agreement(&cases);
    Ok(())
}

fn coverage(report: &mut Report) -> Result<()> {
    report.text(
        "The random barriers are at 30% to 97% of the trigger, grow at −5% to 8% a year or not at all, and may pass \
         either of two thresholds. Maturities run from a month to 15 years, but are no shorter than the firm needs to \
         move a third of the way to its barrier. A survival curve has one estimate, and its error is the largest at any \
         time.",
    );
    let steady_bonds = report.grid_cases(4, |random| {
        let firm = random_steady_firm(random)?;
        let bond = FirmBond::new(random_maturity(random, &firm))?;
        let truth = second_price(&firm, &bond, &Accuracy::default())?;
        against_truth(&firm, &bond, estimate_of(&truth), MOST_WORK)
    })?;
    let curves = report.grid_cases(4, steady_curve)?;
    report.grid_coverage(&[
        ("bonds on one asset, against Black and Cox", steady_bonds),
        ("survival on one asset, against Black and Cox", curves),
    ]);

    report.text(
        "With two assets a moving grid takes seconds to reach 1e-8, so those firms are fewer and their tolerances looser. \
         A CDS's estimate is the curve's times a bound on what that can do to its legs, which makes it looser.",
    );
    let rated_bonds = random_cases(report.pick(2, 100), |random| {
        let firm = random_rated_firm(random)?;
        let bond = FirmBond::new(random_maturity(random, &firm))?;
        against_tighter(&firm, &bond, 1e-6, 20.0)
    })?;
    let rated_cds = random_cases(report.pick(2, 60), |random| {
        let firm = random_rated_firm(random)?;
        let cds = Cds::new(random_maturity(random, &firm), 0.4)?.with_coupon(0.01)?;
        against_tighter(&firm, &cds, 1e-4, 30.0)
    })?;
    report.coverage(&[
        (
            "bonds with ratings to 1e-6, against a tolerance 20 times tighter",
            rated_bonds,
        ),
        (
            "CDS with ratings to 1e-4, against one 30 times tighter",
            rated_cds,
        ),
    ]);
    Ok(())
}

/// A volatility that differs by rounding in one rating keeps the firm from its formula.
fn steady_curve(random: &mut Random) -> Result<GridCase> {
    let firm = random_steady_firm(random)?;
    let horizon = random_maturity(random, &firm);
    let volatility = firm.terms().current_assets.volatility[0];
    let on_grid = firm.with_parameter("current_assets.volatility.0", volatility.next_up())?;
    let truth = firm.term_structure(horizon, &Accuracy::default())?;
    let truth = truth.context("the firm has no curves")?;
    let times: Vec<f64> = (1..=200)
        .map(|k| horizon * (f64::from(k) / 200.0).powi(2))
        .collect();
    let exact = |&time: &f64| {
        (
            time,
            Estimate::new(truth.details.survival(time), truth.error_estimate),
        )
    };
    let exact: Vec<_> = times.iter().map(exact).collect();
    curve_case(&on_grid, &exact, MOST_WORK)
}

fn random_maturity(random: &mut Random, firm: &Migration) -> f64 {
    let distance = firm.barrier().map_or(0.0, |barrier| barrier.level().ln());
    let volatility = firm.terms().current_assets.volatility[firm.rating()];
    let shortest = (distance / (3.0 * volatility)).powi(2).ln();
    let Range { start, end } = LOG_MATURITIES;
    random.log_uniform(shortest.clamp(start, end - 0.1)..end)
}

/// For a trigger of 1.
fn random_barrier(random: &mut Random) -> Result<Barrier> {
    let growth = random.uniform(-0.05..0.08);
    Ok(Barrier::new(
        random.uniform(0.3..0.97),
        random.either(0.0, growth),
    )?)
}

fn random_thresholds(random: &mut Random) -> Vec<f64> {
    let lower = random.uniform(0.5..1.0);
    vec![lower, lower + random.uniform(0.1..0.8)]
}

fn random_steady_firm(random: &mut Random) -> Result<Migration> {
    let rate = random.uniform(-0.01..0.08);
    let debt = random.uniform(0.7..1.5);
    let volatility = random.uniform(0.1..0.5);
    steady_firm(
        rate,
        debt,
        volatility,
        random_thresholds(random),
        random_barrier(random)?,
    )
}

fn random_rated_firm(random: &mut Random) -> Result<Migration> {
    let trigger = random.either(Trigger::Current, Trigger::Total);
    let fixed = random.uniform(0.1..0.6);
    let mut volatilities =
        |range: Range<f64>| Vec::from([(); 3].map(|()| random.uniform(range.clone())));
    let current_assets = Asset {
        value: if trigger == Trigger::Total {
            1.0 - fixed
        } else {
            1.0
        },
        volatility: volatilities(0.1..0.5),
    };
    let fixed_assets = Asset {
        value: fixed,
        volatility: volatilities(0.05..0.3),
    };
    let terms = MigrationTerms {
        rate: random.uniform(-0.01..0.08),
        debt: random.uniform(0.9..1.8),
        liquidity: 1.0,
        correlation: random.uniform(-0.6..0.9),
        trigger,
        thresholds: random_thresholds(random),
        blend: None,
        current_assets,
        fixed_assets,
    };
    Ok(Migration::new(terms)?.with_barrier(random_barrier(random)?)?)
}
