//! Seeded netting sets and counterparties.

use crate::validate::random::Random;
use anyhow::Result;
use credit_pricing::{
    ccirs::{
        Ccirs, CcirsTerms, Collateral, Counterparty, HullWhiteCcirs, IntensityModel, MeanReversion,
        SwapSide, Xva, XvaSwap,
    },
    market::{
        Curve, Date, DatedSwap, FloatingRate, HullWhite, Shifts, SwapConventions, SwapCurves, Tenor,
    },
};

pub(super) const TODAY: Date = Date::constant(2025, 6, 16);

/// The rate, and how the counterparty's default depends on it.
#[derive(Clone, Copy)]
pub(super) enum Rate {
    /// Hull-White, with a hazard curve.
    Independent,
    /// Hull-White, with a correlated intensity.
    Correlated,
    /// CIR, with a correlated intensity.
    Cir,
}

pub(super) fn curve() -> Result<Curve> {
    Ok(Curve::from_zero_rates(&[
        (1.0, 0.029),
        (5.0, 0.0325),
        (15.0, 0.0375),
    ])?)
}

pub(super) fn days_after(date: Date, days: u32) -> Result<Date> {
    Ok(format!("{days}D").parse::<Tenor>()?.after(date))
}

/// So many swaps with a notional of about 1, of up to so many years, and with our own default.
pub(super) fn random_set(random: &mut Random, count: u32, longest: u32) -> Result<Xva> {
    let curve = curve()?;
    let mut swaps = Vec::new();
    for _ in 0..count {
        let mut terms =
            SwapConventions::plain(random.either(FloatingRate::Term, FloatingRate::Overnight));
        terms.floating_months = [3, 6, 12][random.whole(0..=2) as usize];
        let start = days_after(Date::constant(2024, 6, 17), random.whole(0..=900))?;
        let maturity = Tenor::years(random.whole(2..=longest))?.after(start);
        let swap = DatedSwap::new(terms, start, maturity, random.uniform(0.02..0.05))?
            .with_side(random.either(SwapSide::Payer, SwapSide::Receiver))
            .with_notional(random.uniform(0.2..2.0))?
            .with_fixing(0.03)?;
        swaps.push(XvaSwap::new(
            &swap.resolve(TODAY, None)?,
            SwapCurves::single(&curve),
        ));
    }
    Ok(Xva::new(swaps, 0.4)?.with_own_default(Curve::flat(0.01)?, 0.4)?)
}

pub(super) fn random_collateral(random: &mut Random) -> Result<Collateral> {
    let mut threshold = || match random.whole(0..=3) {
        0 => None,
        1 => Some(random.uniform(0.0..0.05)),
        _ => Some(0.0),
    };
    let [theirs, ours] = [threshold(), threshold()];
    let days = [0.0, 5.0, 14.0, 14.0, 30.0][random.whole(0..=4) as usize];
    Ok(Collateral::new(theirs, ours, days / 365.0)?)
}

pub(in crate::validate) fn random_rate(random: &mut Random) -> Result<HullWhite> {
    let speed = 0.5 * random.uniform(0.0..1.0).powi(3);
    let steps = [1.0, 2.5, 6.0].map(|time| (time, random.uniform(0.004..0.018)));
    Ok(HullWhite::piecewise(
        curve()?,
        speed,
        Curve::from_rates(&steps)?,
    )?)
}

pub(super) fn random_model(random: &mut Random, rate: Rate) -> Result<Counterparty> {
    let mut process = |highest_volatility: f64| MeanReversion {
        initial: random.uniform(0.005..0.06),
        speed: random.uniform(0.05..1.0),
        mean: random.uniform(0.01..0.06),
        volatility: random.uniform(0.02..highest_volatility),
    };
    let cir = process(0.15);
    let intensity = process(0.35);
    // The clamp puts some cases on each extreme.
    let correlation = random.uniform(-1.1..1.1).clamp(-1.0, 1.0);
    model(
        rate,
        random_rate(random)?,
        CcirsTerms {
            rate: cir,
            intensity,
            correlation,
        },
    )
}

pub(super) fn usual_model(rate: Rate) -> Result<Counterparty> {
    let terms = *credit_benches::swaps::paper_model(0.6)?.terms();
    model(rate, HullWhite::new(curve()?, 0.03, 0.01)?, terms)
}

fn model(rate: Rate, hull_white: HullWhite, terms: CcirsTerms) -> Result<Counterparty> {
    let shifts = Shifts::matching(curve()?, Curve::from_rates(&[(3.0, 0.002), (10.0, 0.006)])?);
    Ok(match rate {
        Rate::Independent => {
            Counterparty::from_hazard(&hull_white, Curve::flat(terms.intensity.mean)?)?
        }
        Rate::Correlated => {
            let model = HullWhiteCcirs::new(hull_white, terms.intensity, terms.correlation)?;
            (&model.with_shifts(shifts)?).into()
        }
        Rate::Cir => (&Ccirs::new(terms)?.with_shifts(shifts)?).into(),
    })
}
