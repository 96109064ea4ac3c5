//! The grid of `lqjd` under a threshold or a ceiling.

use super::{
    agreement::checked,
    convergence::{Order, Study},
    grid_cases::{GridCase, GridPrices},
    random::{ParameterRanges, Random},
    report::Report,
};
use anyhow::{Context, Result};
use credit_benches::{changed, jump::hikes};
use credit_pricing::{
    lqjd::{JumpSize, Jumps, Lqjd, LqjdTerms, grid_level, grid_plan},
    market::{Accuracy, Cds, Curve, IntensityModel, Pricer, Shifts, ZeroBond},
    numerics::Estimate,
};

const RECOVERY: f64 = 0.4;

/// The levels of the study of the order, and the steps that each has in a span of time.
const LEVELS: [(usize, usize); 4] = [(2, 3), (3, 4), (4, 6), (5, 8)];

/// What a level leaves of its change from the one before, at order 4 on a grid √2 times as fine.
const LEFT_AFTER_CHANGE: f64 = 1.0 / 3.0;

/// Below this level the errors are too irregular to extrapolate.
const FIRST_REGULAR_LEVEL: usize = 4;

/// The most multiplications that a price to 1e-8 is foretold to take.
const MOST_WORK: u64 = 350_000_000;

const RANGES: &ParameterRanges = &[
    ("correlation", -1.0..1.0),
    ("factor.initial", 0.05..0.25),
    ("factor.speed", 0.0..1.0),
    ("factor.volatility", 0.01..0.12),
    ("intensity.initial", 0.0..0.2),
    ("intensity.speed", 0.1..2.0),
    ("intensity.mean", 0.0..0.1),
    ("intensity.volatility", 0.0..0.03),
];

pub(super) fn validate(report: &mut Report) -> Result<()> {
    report.section("`lqjd` under a threshold");
    report.text(
        "With a gate that is always open, the grid has to find the whole effect of the jumps, and the truth is the \
         Riccati equations'. Otherwise it is the same grid, finer, and the simulation confirms that.",
    );
    order(report)?;
    agreement(report)?;
    let cases = report.grid_cases(6, random_case)?;
    report.grid_coverage(&[("bonds and CDS under a threshold or a ceiling", cases)]);
    report.text(
        "The cases have maturities of up to 4 years, hikes, cuts or normal sizes, and a threshold, a ceiling or both. A \
         quarter have a lag, and a quarter are matched to a discount curve. The truth is at least one level finer than the \
         tightest price, and extrapolated.",
    );
    Ok(())
}

fn order(report: &mut Report) -> Result<()> {
    let bond = ZeroBond::new(3.0, 0.0)?;
    let value = |model: &Lqjd, level: usize| -> Result<f64> {
        let accuracy = Accuracy::default().with_plan(grid_plan(level)?);
        Ok(model.price(&bond, &accuracy)?.value)
    };
    // The truth is two levels finer than the last.
    let levels = &LEVELS[..report.pick(3, 4)];
    let (last_level, _) = levels[levels.len() - 1];
    let study = |name: &str, order: f64, model: &Lqjd, truth: f64| {
        let steps: Vec<usize> = levels.iter().map(|&(_, steps)| steps).collect();
        Study::measure(name, Order::within_a_tenth(order), &steps, |own| {
            let (level, _) = LEVELS[steps.partition_point(|&fewer| fewer < own)];
            Ok(value(model, level)? - truth)
        })
    };
    let strong = |threshold| changed(&hikes(threshold)?, &[("jumps.sensitivity", 4.0)]);
    let gated = strong(Some(0.035))?;
    let of_open = strong(None)?.price(&bond, &Accuracy::new(1e-12)?)?.value;
    let studies = [
        study(
            "threshold 3.5%",
            3.0,
            &gated,
            value(&gated, last_level + 2)?,
        )?,
        study("always open", 4.0, &strong(Some(-1.0))?, of_open)?,
    ];
    report.convergence("threshold", "A 3-year bond", "steps a span", &studies);
    Ok(())
}

fn agreement(report: &mut Report) -> Result<()> {
    let cds = Cds::new(5.0, RECOVERY)?.with_coupon(0.01)?;
    let model = hikes(Some(0.035))?;
    let with_jumps = |jumps: Jumps| {
        Lqjd::new(LqjdTerms {
            jumps,
            ..model.terms().clone()
        })
    };
    let jumps = &model.terms().jumps;
    let band = with_jumps(Jumps {
        sensitivity: 10.0,
        ceiling: Some(0.05),
        lag: 0.3,
        ..jumps.clone()
    })?;
    let discrete = with_jumps(Jumps {
        size: JumpSize::discrete(&[0.0025], &[1.0])?,
        ..jumps.clone()
    })?;
    report.agreement(&[
        checked("5Y CDS, threshold 3.5%", &model, &cds)?,
        checked("5Y CDS, a band and a lag", &band, &cds)?,
        checked("5Y CDS, hikes of 25 bp, simulated", &discrete, &cds)?,
    ]);
    Ok(())
}

fn random_case(random: &mut Random) -> Result<GridCase> {
    let terms = LqjdTerms {
        jumps: random_jumps(random)?,
        ..hikes(None)?.terms().clone()
    };
    let mut model = random.model(&Lqjd::new(terms)?, RANGES)?;
    if random.whole(0..=3) == 0 {
        let rates = [0.5, 1.0, 2.0, 3.0, 5.0].map(|end| (end, random.uniform(0.02..0.05)));
        let shifts = Shifts::matching(Curve::from_rates(&rates)?, Curve::default());
        model = model.with_shifts(shifts)?;
    }
    let maturity = random.uniform(0.75..4.0);
    if random.either(true, false) {
        return case(&model, &ZeroBond::new(maturity, RECOVERY)?);
    }
    case(&model, &Cds::new(maturity, RECOVERY)?.with_coupon(0.01)?)
}

fn random_jumps(random: &mut Random) -> Result<Jumps> {
    let mean = random.uniform(0.001..0.005);
    let size = match random.whole(0..=4) {
        0 => JumpSize::exponential(-mean)?,
        1 => JumpSize::normal(random.either(mean, -mean), mean * random.uniform(0.5..2.0))?,
        _ => JumpSize::exponential(mean)?,
    };
    let level = random.uniform(0.005..0.06);
    let (threshold, ceiling) = match random.whole(0..=4) {
        0 => (None, Some(level)),
        1 => (Some(level), Some(level + random.uniform(0.005..0.03))),
        _ => (Some(level), None),
    };
    let has_lag = random.whole(0..=3) == 0;
    Ok(Jumps {
        sensitivity: random.uniform(0.2..4.0),
        lag: f64::from(has_lag) * random.uniform(0.0..0.5),
        threshold,
        ceiling,
        ..Jumps::new(random.uniform(0.2..3.0), size)
    })
}

fn case<C>(model: &impl Pricer<C>, contract: &C) -> Result<GridCase> {
    let prices = GridPrices::new(MOST_WORK, |accuracy| Ok(model.price(contract, accuracy)?))?;
    let best = prices.best();
    let level = grid_level(&best.plan).context("the price is not from the grid")?;
    let value_at = |own: usize| match own == level {
        true => Ok::<_, anyhow::Error>(best.value),
        false => Ok(model
            .price(contract, &Accuracy::default().with_plan(grid_plan(own)?))?
            .value),
    };
    let finest = (level + 1).max(FIRST_REGULAR_LEVEL);
    let fine = value_at(finest)?;
    let truth = fine + LEFT_AFTER_CHANGE * (fine - value_at(finest - 1)?);
    Ok(prices.against(Estimate::new(truth, 0.0)))
}
