//! The two-asset bond against its formulas, simulation and finer grids.

use super::{
    agreement::checked,
    convergence::{Order, Study},
    coverage::{Case, GRID_CASES, grid_case},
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
        "The random firms have either trigger, up to five ratings, volatilities up to 0.5, correlations from −0.6 to 1 \
         and maturities from a week to 15 years. One in twelve has no fixed assets.",
    );
    let equal = random_cases(report.pick(10, GRID_CASES), |random| {
        let model = random_firm(random, Volatilities::Equal)?;
        let bond = FirmBond::new(random.log_uniform(LOG_MATURITIES))?;
        let truth = model.price_without_migration(&bond, 0, &Accuracy::new(1e-12)?)?;
        grid_case(&model, &bond, truth.value)
    })?;
    report.grid_coverage(&[(
        "equal volatilities, against the no-migration formula",
        equal,
    )]);
    let accuracy = Accuracy::default();
    let migrating = random_cases(report.pick(20, 150), |random| {
        let model = random_firm(random, Volatilities::ByRating)?;
        let bond = FirmBond::new(random.log_uniform(LOG_MATURITIES))?;
        let truth = model.price(&bond, &accuracy.tightened(20.0))?;
        Ok(Case::new(&model.price(&bond, &accuracy)?, truth.value))
    })?;
    report.coverage(&[("migrating, against a tolerance 20 times tighter", migrating)]);
    Ok(())
}

#[derive(Clone, Copy)]
enum Volatilities {
    Equal,
    ByRating,
}

impl Volatilities {
    fn draw(self, random: &mut Random, ratings: usize, range: Range<f64>) -> Vec<f64> {
        let shared = random.uniform(range.clone());
        match self {
            Self::Equal => vec![shared; ratings],
            Self::ByRating => (0..ratings)
                .map(|_| random.uniform(range.clone()))
                .collect(),
        }
    }
}

/// The cuts at zero fixed assets and at full correlation put some cases on those edges.
fn random_firm(random: &mut Random, volatilities: Volatilities) -> Result<Migration> {
    let count = random.uniform(0.0..2.2).exp2() as i32;
    let lowest = random.uniform(0.6..1.6);
    let ratio = random.uniform(1.1..1.5);
    let thresholds: Vec<f64> = (0..count).map(|k| lowest * ratio.powi(k)).collect();
    let ratings = thresholds.len() + 1;
    let current_assets = Asset {
        volatility: volatilities.draw(random, ratings, 0.1..0.5),
        value: random.uniform(0.3..1.9),
    };
    let fixed_assets = Asset {
        volatility: volatilities.draw(random, ratings, 0.03..0.3),
        value: random.uniform(-0.1..1.1).max(0.0),
    };
    Ok(Migration::new(MigrationTerms {
        rate: random.uniform(-0.01..0.08),
        debt: 1.0,
        liquidity: random.uniform(0.4..1.0),
        correlation: random.uniform(-0.6..1.1).min(1.0),
        trigger: random.either(Trigger::Current, Trigger::Total),
        thresholds,
        blend: None,
        current_assets,
        fixed_assets,
    })?)
}
