//! The two-asset bond against its formulas, simulation and finer grids.

use super::{
    agreement::checked,
    convergence::{Order, Study},
    coverage::Case,
    grid_cases::against_finer_grids,
    random::{Random, random_cases},
    report::Report,
};
use anyhow::Result;
use credit_benches::references;
use credit_pricing::migration::{
    Accuracy, Asset, FirmBond, FixedGrid, Migration, MigrationTerms, Pricer, Trigger,
};
use std::ops::Range;

const CELLS: [usize; 4] = [32, 64, 128, 256];
/// From a week to 15 years.
const LOG_MATURITIES: Range<f64> = -3.95..2.7;
/// About that of the sum of a random firm's assets.
const TYPICAL_VOLATILITY: f64 = 0.2;
/// The most node updates that a price to 1e-8 is foretold to take, as its truth takes ten times as many.
const MOST_WORK: u64 = 6_000_000;

pub(super) fn validate(report: &mut Report) -> Result<()> {
    report.section("migration");
    convergence(report)?;
    agreement(report)?;
    coverage(report)
}

fn convergence(report: &mut Report) -> Result<()> {
    report.text(
        "Fixed grids against prices that were computed independently of this code. ADI has half as many cells in the \
         second direction, and half as many steps.",
    );
    let studies = [
        adi_study("current trigger", "current_low-3y")?,
        adi_study("next to a threshold", "current_near-3y")?,
        adi_study("blend", "blend_low-3y")?,
        adi_study("total trigger", "total_low-3y")?,
        paper_scheme_study("the paper's scheme, corrected", "current_low-3y")?,
    ];
    report.convergence(
        "migration",
        "A 3-year bond",
        "cells in the trigger",
        &studies,
    );
    Ok(())
}

fn adi_study(name: &str, id: &str) -> Result<Study> {
    let case = references::bond(id)?;
    Study::measure(name, Order::SECOND, &CELLS, |cells| {
        let grid = FixedGrid::new([cells, cells / 2], cells / 2)?;
        Ok(case.model.value_on_grid(&case.contract, &grid)? - case.value)
    })
}

fn paper_scheme_study(name: &str, id: &str) -> Result<Study> {
    let case = references::bond(id)?;
    Study::measure(name, Order::SECOND, &CELLS, |cells| {
        let price = case.model.price_by_paper_scheme(&case.contract, cells)?;
        Ok(price.value - case.value)
    })
}

fn agreement(report: &mut Report) -> Result<()> {
    let all = [
        ("equal volatilities", "one_rating-3y"),
        ("volatile when high", "current_printed-3y"),
        ("blend", "blend_low-3y"),
        ("current trigger", "current_low-3y"),
        ("total trigger", "total_low-3y"),
    ];
    let mut cases = Vec::new();
    for (name, id) in &all[..report.pick(4, 5)] {
        let case = references::bond(id)?;
        cases.push(checked(name, &case.model, &case.contract)?);
    }
    report.agreement(&cases);
    Ok(())
}

fn coverage(report: &mut Report) -> Result<()> {
    report.text(
        "The random firms have up to five ratings, volatilities up to 0.5, correlations from −0.6 to 1 and maturities \
         from a week to 15 years. One in twelve has no fixed assets. The debt is within about four deviations of the assets, \
         since a bond that is riskless to rounding has no error to estimate. The truth is from finer grids, or from \
         spectral elements where those would be slow.",
    );
    let with_trigger = |trigger| {
        report.grid_cases(4, |random| {
            let maturity = random.log_uniform(LOG_MATURITIES);
            let firm = random_firm(random, trigger, maturity)?;
            against_finer_grids(&firm, &FirmBond::new(maturity)?, MOST_WORK)
        })
    };
    report.grid_coverage(&[
        ("current trigger", with_trigger(Trigger::Current)?),
        ("total trigger", with_trigger(Trigger::Total)?),
    ]);

    report.text(
        "Opposed assets under the total trigger, with correlations from −0.99 to −0.7, are mostly priced by spectral \
         elements. The ratings' volatilities differ only by rounding, so that the formula without migration is the truth.",
    );
    let opposed = random_cases(report.pick(1, 30), opposed_case)?;
    report.coverage(&[("opposed assets, to 1e-6", opposed)]);
    Ok(())
}

fn opposed_case(random: &mut Random) -> Result<Case> {
    let maturity = random.log_uniform(0.0..2.3);
    let mut terms = random_firm(random, Trigger::Total, maturity)?
        .terms()
        .clone();
    terms.correlation = -1.0 + random.log_uniform(-4.6..-1.2);
    for asset in [&mut terms.current_assets, &mut terms.fixed_assets] {
        let lowest = asset.volatility[0];
        asset.volatility.fill(lowest.next_up());
        asset.volatility[0] = lowest;
    }
    let firm = Migration::new(terms)?;
    let bond = FirmBond::new(maturity)?;
    let accuracy = Accuracy::default();
    let truth = firm.price_without_migration(&bond, 0, &accuracy)?;
    Ok(Case::new(&firm.price(&bond, &accuracy)?, truth.value))
}

/// The cuts at zero fixed assets and at full correlation put some cases on those edges.
fn random_firm(random: &mut Random, trigger: Trigger, maturity: f64) -> Result<Migration> {
    let count = random.uniform(0.0..2.2).exp2() as i32;
    let lowest = random.uniform(0.6..1.6);
    let ratio = random.uniform(1.1..1.5);
    let mut asset = |values: Range<f64>, volatilities: Range<f64>| Asset {
        volatility: (0..=count)
            .map(|_| random.uniform(volatilities.clone()))
            .collect(),
        value: random.uniform(values).max(0.0),
    };
    let mut terms = MigrationTerms {
        current_assets: asset(0.3..1.9, 0.1..0.5),
        fixed_assets: asset(-0.1..1.1, 0.03..0.3),
        rate: random.uniform(-0.01..0.08),
        debt: 1.0,
        liquidity: random.uniform(0.4..1.0),
        correlation: random.uniform(-0.6..1.1).min(1.0),
        trigger,
        thresholds: (0..count).map(|k| lowest * ratio.powi(k)).collect(),
        blend: None,
    };
    let assets = terms.current_assets.value + terms.liquidity * terms.fixed_assets.value;
    let deviation = TYPICAL_VOLATILITY * maturity.sqrt().min(2.0);
    terms.debt = assets * (deviation * random.uniform(-4.0..2.0)).exp();
    Ok(Migration::new(terms)?)
}
