//! The Riccati prices of `lqjd`, against the explicit solution and against simulation.

use super::{
    agreement::{checked, second_price},
    convergence::{Order, Study},
    coverage::Case,
    random::{ParameterRanges, random_cases},
    report::Report,
};
use anyhow::Result;
use credit_benches::{changed, jump::hikes};
use credit_pricing::{
    lqjd::{Factor, GeneralLqjd, GeneralLqjdTerms, JumpSize, JumpSource, Lqjd, engine::Solver},
    market::{Accuracy, Cds, Pricer, ZeroBond, integrate_between},
    numerics::Plan,
    stochastic::MonteCarlo,
};

const RECOVERY: f64 = 0.4;
const COUPON: f64 = 0.05;
/// Steps a year. The first is also the simulation's at level 0.
const STEPS: [usize; 4] = [8, 16, 32, 64];

const RANGES: &ParameterRanges = &[
    ("correlation", -1.0..1.0),
    ("factor.initial", -0.3..0.3),
    ("factor.speed", 0.0..2.0),
    ("factor.volatility", 0.0..0.2),
    ("intensity.initial", 0.0..0.3),
    ("intensity.speed", 0.1..4.0),
    ("intensity.mean", 0.0..0.1),
    ("intensity.volatility", 0.0..0.03),
    ("jumps.frequency", 0.0..4.0),
    ("jumps.mean_size", -0.002..0.01),
    ("jumps.sensitivity", 0.0..5.0),
    ("jumps.lag", 0.0..1.5),
];

pub(super) fn validate(report: &mut Report) -> Result<()> {
    report.section("`lqjd`");
    report.text(
        "The truth is the paper's explicit solution, corrected, which shares no code with the engine. The step of \
         the simulation is studied with the noise off, so that its bias shows alone.",
    );
    let model = hikes(None)?;
    let studies = [
        simulation_study(&model)?,
        taylor_study(&model, 2)?,
        taylor_study(&model, 4)?,
    ];
    report.convergence("lqjd", "A 5-year lqjd CDS", "steps a year", &studies);
    agreement(report, &model)?;
    coverage(report, &model)
}

fn continuous_cds(maturity: f64) -> Result<Cds> {
    Ok(Cds::new(maturity, RECOVERY)?
        .with_coupon(COUPON)?
        .with_continuous_premium())
}

/// The value of a [`continuous_cds`], by quadrature of the explicit solution. A failure gives NaN, which fails
/// every claim.
fn explicit_value(model: &Lqjd, maturity: f64) -> f64 {
    let net_flow = |time: f64| match model.explicit_solution(time) {
        Ok([survival, density]) => [(1.0 - RECOVERY) * density.value - COUPON * survival.value],
        Err(_) => [f64::NAN],
    };
    let [integral] = integrate_between(net_flow, 0.0, maturity, &[model.terms().jumps.lag], 1e-13);
    integral.value
}

fn taylor_study(model: &Lqjd, taylor_order: usize) -> Result<Study> {
    let name = format!("Riccati equations at order {taylor_order}");
    let order = Order::within_a_tenth(taylor_order as f64);
    Study::measure(&name, order, &STEPS, |steps| {
        let plan = Plan::new(Solver::fixed(taylor_order, 1.0 / steps as f64)?);
        let price = model.price(&continuous_cds(5.0)?, &Accuracy::default().with_plan(plan))?;
        Ok(price.value - explicit_value(model, 5.0))
    })
}

fn simulation_study(model: &Lqjd) -> Result<Study> {
    let no_noise = [
        ("factor.volatility", 0.0),
        ("intensity.volatility", 0.0),
        ("jumps.frequency", 0.0),
        ("intensity.initial", 0.3),
    ];
    let model = changed(model, &no_noise)?;
    Study::measure("simulation", Order::within_a_tenth(2.0), &STEPS, |steps| {
        let plan = MonteCarlo::plan((steps / STEPS[0]).ilog2(), 50)?;
        let price = second_price(
            &model,
            &continuous_cds(5.0)?,
            &Accuracy::default().with_plan(plan),
        )?;
        Ok(price.value - explicit_value(&model, 5.0))
    })
}

/// Three names, two factors, and a frequency of hikes that rises with the rate.
fn general_model(base: &Lqjd) -> Result<GeneralLqjd> {
    let terms = base.terms();
    let pair = |a: &str, b: &str, value| (a.to_owned(), b.to_owned(), value);
    let second_factor = Factor {
        initial: 0.0,
        speed: 1.5,
        volatility: 0.15,
    };
    let source = JumpSource {
        frequency_loadings: vec![pair("y", "y", 30.0), pair("z", "z", 30.0)],
        sensitivity: vec![("A".into(), 5.0), ("B".into(), 10.0), ("C".into(), 20.0)],
        ..JumpSource::new(1.0, JumpSize::discrete(&[0.0025, -0.0025], &[0.9, 0.1])?)
    };
    Ok(GeneralLqjd::new(GeneralLqjdTerms {
        factors: vec![("y".into(), terms.factor), ("z".into(), second_factor)],
        names: ["A", "B", "C"]
            .map(|name| (name.to_owned(), terms.intensity))
            .into(),
        correlations: vec![
            pair("y", "z", -0.4),
            pair("y", "A", 0.5),
            pair("A", "B", 0.6),
        ],
        jumps: vec![("hikes".into(), source)],
        ..GeneralLqjdTerms::default()
    })?)
}

fn agreement(report: &mut Report, model: &Lqjd) -> Result<()> {
    let cds = Cds::new(5.0, RECOVERY)?.with_coupon(0.01)?;
    let cuts = changed(model, &[("jumps.mean_size", -0.002)])?;
    let lagged = changed(model, &[("jumps.sensitivity", 3.0), ("jumps.lag", 0.6)])?;
    let general = general_model(model)?;
    let basket = general.basket(&["A", "B", "C"], 2)?;
    report.agreement(&[
        checked("5Y CDS, hikes", model, &cds)?,
        checked("10Y bond, hikes", model, &ZeroBond::new(10.0, RECOVERY)?)?,
        checked("5Y CDS, cuts", &cuts, &cds)?,
        checked("5Y CDS, lag 0.6", &lagged, &cds)?,
        checked("5Y CDS, general model", &general.name("A")?, &cds)?,
        checked("5Y second default of three", &basket, &cds)?,
    ]);
    Ok(())
}

fn coverage(report: &mut Report, base: &Lqjd) -> Result<()> {
    let count = report.pick(40, 300);
    let swaps = random_cases(count, |random| {
        let model = random.model(base, RANGES)?;
        let maturity = random.uniform(0.25..20.0);
        let price = model.price(&continuous_cds(maturity)?, &Accuracy::default())?;
        Ok(Case::new(&price, explicit_value(&model, maturity)))
    })?;
    let bonds = random_cases(count, |random| {
        let model = random.model(base, RANGES)?;
        let maturity = random.uniform(0.25..20.0);
        let price = model.price(&ZeroBond::new(maturity, 0.0)?, &Accuracy::new(1e-10)?)?;
        let [survival, _] = model.explicit_solution(maturity)?;
        Ok(Case::new(&price, survival.value))
    })?;
    let simulated = random_cases(count, |random| {
        let model = random.model(base, RANGES)?;
        let cds = continuous_cds(random.uniform(0.25..8.0))?;
        Case::of_second_method(&model, &cds, random.seed())
    })?;
    report.coverage(&[
        ("CDS to 1e-6", swaps),
        ("bonds to 1e-10", bonds),
        ("simulated CDS to 1e-3", simulated),
    ]);
    report.text(
        "The Riccati estimates are far above the errors, which are near rounding. They count the last terms kept \
         in each Taylor step and Chebyshev panel, and the first term dropped is much smaller.",
    );
    Ok(())
}
