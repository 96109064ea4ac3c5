//! Netting sets of dated swaps against exact quadrature, simulation and finer grids.

mod exact;
pub(super) mod random_sets;

use super::{
    agreement::{checked, second_price},
    convergence::{Order, Study},
    coverage::Case,
    random::{Random, random_cases},
    report::Report,
};
use anyhow::Result;
use credit_pricing::{
    ccirs::{Accuracy, Collateral, Counterparty, Pricer, Xva},
    fd_grid::Refinement,
};
use random_sets::{Rate, random_collateral, random_model, random_set, usual_model};

/// The levels of the study of orders.
const LEVELS: std::ops::RangeInclusive<usize> = 4..=7;

/// A simulation that judges an estimate aims for this share of the adjustments, but for no less than its reach.
const SIMULATED_SHARE: f64 = 0.01;
const SIMULATION_REACH: f64 = 1e-6;

pub(super) fn validate(report: &mut Report) -> Result<()> {
    report.section("xva");
    let set = random_set(&mut Random::new(5), 5, 10)?;
    let secured = set
        .clone()
        .with_collateral(Collateral::new(Some(0.0), Some(0.0), 14.0 / 365.0)?);
    convergence(report, &set, &secured)?;
    agreement(report, &set)?;
    coverage(report)
}

fn convergence(report: &mut Report, set: &Xva, secured: &Xva) -> Result<()> {
    report.text(
        "With correlation or a CIR rate, the weights of the rate's states come from a forward solve. These are the errors \
         of single grids for a set of five swaps, before any extrapolation, against the limit of finer ones.",
    );
    let studies = [
        study("Hull-White", &usual_model(Rate::Correlated)?, set)?,
        study(
            "Hull-White, collateralised",
            &usual_model(Rate::Correlated)?,
            secured,
        )?,
        study("CIR", &usual_model(Rate::Cir)?, set)?,
    ];
    report.convergence(
        "xva",
        "A netting set",
        "multiple of the coarsest grid",
        &studies,
    );
    Ok(())
}

fn study(name: &str, model: &Counterparty, set: &Xva) -> Result<Study> {
    let finest = LEVELS.end() + 2;
    let fine = model.value_at_level(set, finest)?;
    let limit =
        fine + Refinement::weight(finest) * (fine - model.value_at_level(set, finest - 1)?);
    let multiples: Vec<usize> = LEVELS.map(Refinement::multiple).collect();
    Study::measure(name, Order::within_a_tenth(2.0), &multiples, |multiple| {
        let level = LEVELS.start() + multiples.partition_point(|&own| own < multiple);
        Ok(model.value_at_level(set, level)? - limit)
    })
}

fn agreement(report: &mut Report, set: &Xva) -> Result<()> {
    let agreement = Collateral::new(Some(0.02), Some(0.04), 14.0 / 365.0)?;
    let secured = set.clone().with_collateral(agreement);
    let models = [
        ("hazard curve", Rate::Independent),
        ("Hull-White, correlation 0.6", Rate::Correlated),
        ("CIR, correlation 0.6", Rate::Cir),
    ];
    let mut cases = Vec::new();
    for (name, rate) in models.into_iter().take(report.pick(1, 3)) {
        let model = usual_model(rate)?;
        cases.push(checked(name, &model, set)?);
        cases.push(checked(
            &format!("{name}, collateralised"),
            &model,
            &secured,
        )?);
    }
    report.agreement(&cases);
    Ok(())
}

fn coverage(report: &mut Report) -> Result<()> {
    report.text(
        "The random sets have up to six term and overnight swaps of up to 20 years, seasoned and forward-starting. Half \
         of them have collateral, with thresholds from none to zero and margin periods up to 30 days. Correlations run \
         from −1 to 1, and many intensities break the Feller condition.\n\n\
         An estimate has two parts. A tighter tolerance tests that of the grids and the quadrature. The other part is for \
         the expansion in the rate's past, which no refinement changes. The exact exposure of one swap, by nested \
         quadrature over the fixing, the margin call and the date itself, tests that part where there is no correlation. \
         With correlation the judge is a simulation, which sees only errors of about 1% of the adjustments. Its rows \
         set the difference against the sum of both estimates.",
    );
    let mut groups = vec![
        (
            "exposures of one swap, against nested quadrature",
            random_cases(report.pick(40, 400), exact::case)?,
        ),
        (
            "sets on a hazard curve, against a tolerance 1,000 times tighter",
            against_tighter(Rate::Independent, report.pick(10, 200), 1e3)?,
        ),
        (
            "correlated sets, Hull-White, against one 30 times tighter",
            against_tighter(Rate::Correlated, report.pick(2, 100), 30.0)?,
        ),
    ];
    // Each of these cases takes seconds.
    let slow_cases = report.pick(0, 20);
    if slow_cases > 0 {
        groups.extend([
            (
                "correlated sets, CIR, against one 10 times tighter",
                against_tighter(Rate::Cir, slow_cases, 10.0)?,
            ),
            (
                "correlated sets, Hull-White, against simulation",
                against_simulation(Rate::Correlated, slow_cases)?,
            ),
            (
                "correlated sets, CIR, against simulation",
                against_simulation(Rate::Cir, slow_cases)?,
            ),
        ]);
    }
    report.coverage(&groups);
    Ok(())
}

fn against_tighter(rate: Rate, count: u64, factor: f64) -> Result<Vec<Case>> {
    random_cases(count, |random| {
        let (model, set) = random_case(random, rate)?;
        let accuracy = Accuracy::default();
        let truth = model.price(&set, &accuracy.tightened(factor))?;
        Ok(Case::new(&model.price(&set, &accuracy)?, truth.value))
    })
}

fn against_simulation(rate: Rate, count: u64) -> Result<Vec<Case>> {
    random_cases(count, |random| {
        let (model, set) = random_case(random, rate)?;
        let price = model.price(&set, &Accuracy::default())?;
        let tolerance = (SIMULATED_SHARE * model.credit_part(&set, &price)).max(SIMULATION_REACH);
        let accuracy = Accuracy::new(tolerance)?.with_seed(random.seed());
        let simulated = second_price(&model, &set, &accuracy)?;
        Ok(Case {
            error: price.value - simulated.value,
            estimate: price.error_estimate + simulated.error_estimate,
        })
    })
}

fn random_case(random: &mut Random, rate: Rate) -> Result<(Counterparty, Xva)> {
    let swaps = random.whole(1..=6);
    let set = random_set(random, swaps, 20)?;
    let agreement = random_collateral(random)?;
    let set = set.with_collateral(random.either(agreement, Collateral::default()));
    Ok((random_model(random, rate)?, set))
}
