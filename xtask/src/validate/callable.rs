//! Callable bonds against a formula for one call, the tree and finer grids.

use super::{
    agreement::{checked, second_price},
    convergence::{Order, Study},
    coverage::{Case, against_tighter},
    grid_cases::{against_finer_grids, against_truth},
    random::{Random, random_cases},
    report::Report,
};
use anyhow::{Context, Result};
use credit_pricing::{
    ccirs::{Accuracy, Ccirs, CcirsTerms, Estimate, HullWhiteCcirs, MeanReversion, Pricer},
    market::{BondTerms, CallableBond, CouponBond, Curve, Date, HullWhite, MarketModel, Tenor},
    numerics::{quadrature::integrate, roots::brent, special::normal_density},
};

const TODAY: Date = Date::constant(2026, 2, 12);
const RECOVERY: f64 = 0.4;
const FINENESSES: [usize; 4] = [2, 4, 8, 16];
const INTENSITY: MeanReversion = MeanReversion {
    initial: 0.02,
    speed: 0.4,
    mean: 0.025,
    volatility: 0.1,
};
/// The formula's integrals run to so many deviations of the rate, with this tolerance.
const REACH: f64 = 9.0;
const FORMULA_TOLERANCE: f64 = 1e-12;
/// How many times tighter the truth of a slow bond is.
const TIGHTER: f64 = 30.0;
/// The most node updates that a price to 1e-8 is foretold to take.
const MOST_WORK: u64 = 10_000_000;

/// When the issuer may call, from the first call on.
#[derive(Clone, Copy, PartialEq)]
enum Calls {
    Once,
    Yearly,
    AtAnyTime,
    /// At any time from today, at par.
    Now,
}

pub(super) fn validate(report: &mut Report) -> Result<()> {
    report.section("Callable bonds");
    convergence(report)?;
    agreement(report)?;
    coverage(report)
}

/// A bond whose call price starts at `price`, and falls by a point a year to par.
fn bond(
    coupon: f64,
    months: u32,
    months_to_call: u32,
    price: f64,
    calls: Calls,
) -> Result<CallableBond> {
    let date = |months: u32| Ok::<_, anyhow::Error>(Tenor::months(months)?.after(TODAY));
    let straight =
        CouponBond::new(BondTerms::new(date(months)?, coupon), TODAY)?.with_recovery(RECOVERY)?;
    if calls == Calls::Now {
        return Ok(CallableBond::new(straight, [], Some(TODAY))?);
    }
    let count = if calls == Calls::Once { 1 } else { usize::MAX };
    let mut listed = Vec::new();
    for months in (months_to_call..months).step_by(12).take(count) {
        listed.push((date(months)?, (price - listed.len() as f64).max(100.0)));
    }
    let callable_from = (calls == Calls::AtAnyTime).then_some(listed[0].0);
    Ok(CallableBond::new(straight, listed, callable_from)?)
}

fn usual_bond(calls: Calls) -> Result<CallableBond> {
    bond(0.055, 113, 41, 102.0, calls)
}

fn usual_rate() -> Result<HullWhite> {
    Ok(HullWhite::new(
        Curve::from_zero_rates(&[(1.0, 0.036), (10.0, 0.04)])?,
        0.05,
        0.008,
    )?)
}

fn cir_model(correlation: f64) -> Result<Ccirs> {
    let rate = MeanReversion {
        initial: 0.035,
        speed: 0.2,
        mean: 0.04,
        volatility: 0.05,
    };
    Ok(Ccirs::new(CcirsTerms {
        rate,
        intensity: INTENSITY,
        correlation,
    })?)
}

/// A bond with one call under a flat hazard: the straight bond, less an integral over the Gaussian rate on that date.
fn with_one_call(rate: &HullWhite, hazard: f64, bond: &CallableBond) -> Result<f64> {
    let stages = bond.stages();
    let call = stages
        .iter()
        .find(|stage| stage.call.is_some())
        .context("there is no call")?;
    let time = call.end;
    let deviation = rate.variance(time).sqrt();
    let gain = |normal: f64| {
        let risky = |end: f64| {
            (-hazard * (end - time)).exp() * rate.bond_exponent(time, end).bond(deviation * normal)
        };
        let of_stage = |stage: &credit_pricing::market::CallStage| {
            let defaults = credit_pricing::market::integrate_between(
                |end| [risky(end)],
                stage.start,
                stage.end,
                rate.discount().breakpoints(),
                FORMULA_TOLERANCE,
            );
            stage.payment * risky(stage.end) + RECOVERY * hazard * defaults[0].value
        };
        let held: f64 = stages
            .iter()
            .filter(|stage| stage.end > time)
            .map(of_stage)
            .sum();
        held - call.call.unwrap_or_default()
    };
    let boundary = match [gain(-REACH) > 0.0, gain(REACH) > 0.0] {
        [true, false] => brent(|normal| Ok(gain(normal)), -REACH, REACH, FORMULA_TOLERANCE)?,
        [_, true] => REACH,
        [false, false] => -REACH,
    };
    let option = integrate(
        |normal| gain(normal) * normal_density(normal),
        -REACH,
        boundary,
        FORMULA_TOLERANCE,
    );
    let model = MarketModel::new(rate.discount().clone(), Curve::flat(hazard)?)?;
    let straight = model.price(bond.bond(), &Accuracy::default())?.value;
    Ok(straight - rate.discount().factor(time) * (-hazard * time).exp() * option.value)
}

fn convergence(report: &mut Report) -> Result<()> {
    report.text(
        "Single grids, with cells and steps refined together. One call is measured against its formula, an integral over \
         the rate on that date, and the others against their own price to 1e-7.",
    );
    let accuracy = Accuracy::new(1e-7)?;
    let on_curve = HullWhiteCcirs::from_hazard(usual_rate()?, Curve::flat(0.02)?)?;
    let correlated = HullWhiteCcirs::new(usual_rate()?, INTENSITY, 0.5)?;
    let cases = [
        ("one call, hazard curve", &on_curve, Calls::Once),
        ("yearly calls, hazard curve", &on_curve, Calls::Yearly),
        (
            "calls at any time, hazard curve",
            &on_curve,
            Calls::AtAnyTime,
        ),
        (
            "yearly calls, correlated intensity",
            &correlated,
            Calls::Yearly,
        ),
    ];
    let mut studies = Vec::new();
    for (name, model, calls) in cases {
        let bond = usual_bond(calls)?;
        let truth = match calls {
            Calls::Once => with_one_call(&usual_rate()?, 0.02, &bond)?,
            _ => model.price(&bond, &accuracy)?.value,
        };
        let order = if calls == Calls::AtAnyTime {
            Order::within_a_tenth(2.0)
        } else {
            Order::SECOND
        };
        studies.push(Study::measure(name, order, &FINENESSES, |fineness| {
            Ok(model.callable_on_grid(&bond, fineness)? - truth)
        })?);
    }
    report.convergence(
        "callable",
        "A 9-year callable bond",
        "times the coarsest grid",
        &studies,
    );
    Ok(())
}

fn agreement(report: &mut Report) -> Result<()> {
    let on_curve = HullWhiteCcirs::from_hazard(usual_rate()?, Curve::flat(0.02)?)?;
    let correlated = HullWhiteCcirs::new(usual_rate()?, INTENSITY, 0.5)?;
    let yearly = usual_bond(Calls::Yearly)?;
    let any_time = usual_bond(Calls::AtAnyTime)?;
    let mut cases = vec![
        checked("yearly calls, hazard curve", &on_curve, &yearly)?,
        checked("calls at any time, hazard curve", &on_curve, &any_time)?,
    ];
    if report.pick(false, true) {
        cases.extend([
            checked(
                "yearly calls, Hull-White and a correlation of 0.5",
                &correlated,
                &yearly,
            )?,
            checked(
                "yearly calls, CIR and a correlation of −0.5",
                &cir_model(-0.5)?,
                &yearly,
            )?,
            checked(
                "calls at any time, CIR and a correlation of 0.5",
                &cir_model(0.5)?,
                &any_time,
            )?,
        ]);
    }
    report.agreement(&cases);
    Ok(())
}

fn coverage(report: &mut Report) -> Result<()> {
    report.text(
        "The random bonds run for 1 to 30 years, with a first call from a month on unless they are callable now, and coupons within 1.5% of the one \
         that would price them at par, so that most lie near the exercise boundary. Hull-White rates have volatilities of 30 to 150 bp \
         and speeds from 0. CIR processes may break the Feller condition, and correlations run from −0.8 to 0.8.",
    );
    let one_call = report.grid_cases(10, |random| {
        let (model, bond, truth) = with_formula(random)?;
        let truth = Estimate::new(truth, FORMULA_TOLERANCE);
        against_truth(&model, &bond, truth, MOST_WORK)
    })?;
    let yearly = report.grid_cases(10, |random| {
        let (model, bond) = on_hazard_curve(random, Calls::Yearly)?;
        against_finer_grids(&model, &bond, MOST_WORK)
    })?;
    report.grid_coverage(&[
        ("one call, against its formula", one_call),
        ("yearly calls, against finer grids", yearly),
    ]);
    coverage_of_slower_bonds(report)
}

fn coverage_of_slower_bonds(report: &mut Report) -> Result<()> {
    report.text(
        "Calls at any time and a random intensity each take seconds to come near 1e-8. The tolerance is 1e-5 with one of \
         them and 1e-4 with both, and the truth is from one 30 times tighter.",
    );
    let on_tree = random_cases(report.pick(20, 200), |random| {
        let (model, bond, truth) = with_formula(random)?;
        let price = second_price(&model, &bond, &Accuracy::new(1e-4)?)?;
        Ok(Case::new(&price, truth))
    })?;
    let on_curve = |calls: Calls| {
        random_cases(report.pick(4, 100), |random| {
            let (model, bond) = on_hazard_curve(random, calls)?;
            against_tighter(&model, &bond, 1e-5, TIGHTER)
        })
    };
    let correlated = |calls: Calls, tolerance: f64| {
        random_cases(report.pick(2, 40), |random| {
            let (rate, intensity) = (random_rate(random)?, random_cir(random));
            let bond = random_bond(random, &rate, intensity.mean, calls)?;
            let model = HullWhiteCcirs::new(rate, intensity, random.uniform(-0.8..0.8))?;
            against_tighter(&model, &bond, tolerance, TIGHTER)
        })
    };
    let under_cir = random_cases(report.pick(2, 40), |random| {
        let terms = CcirsTerms {
            rate: random_cir(random),
            intensity: random_cir(random),
            correlation: random.uniform(-0.8..0.8),
        };
        let level = HullWhite::new(Curve::flat(terms.rate.mean)?, 0.0, 0.0)?;
        let bond = random_bond(random, &level, terms.intensity.mean, Calls::Yearly)?;
        against_tighter(&Ccirs::new(terms)?, &bond, 1e-5, TIGHTER)
    })?;
    let groups = [
        (
            "one call on the tree, to 1e-4, against its formula",
            on_tree,
        ),
        ("calls at any time", on_curve(Calls::AtAnyTime)?),
        ("callable now", on_curve(Calls::Now)?),
        ("yearly calls under two CIR processes", under_cir),
        (
            "yearly calls and a correlated intensity",
            correlated(Calls::Yearly, 1e-5)?,
        ),
        (
            "calls at any time and a correlated intensity",
            correlated(Calls::AtAnyTime, 1e-4)?,
        ),
    ];
    report.coverage(&groups);
    Ok(())
}

/// A Hull-White rate and a flat hazard, with a bond.
fn on_hazard_curve(random: &mut Random, calls: Calls) -> Result<(HullWhiteCcirs, CallableBond)> {
    let (rate, hazard) = (random_rate(random)?, random.uniform(0.0..0.06));
    let bond = random_bond(random, &rate, hazard, calls)?;
    Ok((
        HullWhiteCcirs::from_hazard(rate, Curve::flat(hazard)?)?,
        bond,
    ))
}

/// The same with one call, and the bond's value by the formula.
fn with_formula(random: &mut Random) -> Result<(HullWhiteCcirs, CallableBond, f64)> {
    let (rate, hazard) = (random_rate(random)?, random.uniform(0.0..0.06));
    let bond = random_bond(random, &rate, hazard, Calls::Once)?;
    let truth = with_one_call(&rate, hazard, &bond)?;
    Ok((
        HullWhiteCcirs::from_hazard(rate, Curve::flat(hazard)?)?,
        bond,
        truth,
    ))
}

/// One in six has no mean reversion.
fn random_rate(random: &mut Random) -> Result<HullWhite> {
    let short = random.uniform(-0.005..0.05);
    let zero_rates = [
        (1.3, short),
        (6.1, short + random.uniform(-0.005..0.01)),
        (20.0, short + 0.005),
    ];
    let speed = random.uniform(-0.03..0.15).max(0.0);
    Ok(HullWhite::new(
        Curve::from_zero_rates(&zero_rates)?,
        speed,
        random.uniform(0.003..0.015),
    )?)
}

fn random_cir(random: &mut Random) -> MeanReversion {
    MeanReversion {
        initial: random.uniform(0.003..0.06),
        speed: random.uniform(0.1..0.8),
        mean: random.uniform(0.01..0.05),
        volatility: random.uniform(0.03..0.2),
    }
}

fn random_bond(
    random: &mut Random,
    rate: &HullWhite,
    hazard: f64,
    calls: Calls,
) -> Result<CallableBond> {
    let months = random.log_uniform(2.5..5.9) as u32;
    let months_to_call = random.log_uniform(0.0..f64::from(months - 1).ln()) as u32;
    let years = f64::from(months) / 12.0;
    let at_par = rate.discount().integral(years) / years + (1.0 - RECOVERY) * hazard;
    let coupon = (at_par + random.uniform(-0.015..0.015)).max(0.0);
    bond(
        coupon,
        months,
        months_to_call,
        random.uniform(99.0..104.0),
        calls,
    )
}
