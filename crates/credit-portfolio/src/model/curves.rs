//! A model's survival and spread by maturity, to look at.

use super::{any::Model, intensity::Intensity, parties::Parties};
use crate::results::models::CurvePoint;
use credit_market::{CdsQuote, CdsQuotes, IntensityModel, Interval, Payoff, Tenor, Term, ZeroBond};
use credit_numerics::{Accuracy, Pricer, Result};

/// The maturities of the points, in months.
const MONTHS: [u32; 14] = [3, 6, 9, 12, 18, 24, 36, 48, 60, 72, 84, 96, 108, 120];

/// The years between the coupons of the CDS.
const QUARTER: f64 = 0.25;

/// The curve of the model's one name, or of `name` in a model of several. The spreads assume `recovery`.
pub(crate) fn credit_curve(
    model: &Model,
    name: Option<&str>,
    recovery: f64,
    accuracy: &Accuracy,
) -> Result<Vec<CurvePoint>> {
    let times = MONTHS.map(|months| f64::from(months) / 12.0);
    if let Some(curve) = model.0.own_curve(&times, accuracy) {
        return curve;
    }
    let intensity = Intensity::new(model, name.map(Parties::name).as_ref())?;
    let horizon = times[times.len() - 1];
    let Some(solution) = intensity.term_structure(horizon, accuracy)? else {
        return simulated_curve(&intensity, recovery, accuracy);
    };
    let planned = accuracy.clone().with_plan(solution.plan);
    let spreads = par_spreads(&intensity, recovery, &planned)?;
    let survival = survival(&intensity, &times, &planned)?;
    let point = |index: usize| CurvePoint {
        time: times[index],
        survival: survival[index],
        spread: Some(spreads[index]),
    };
    Ok((0..times.len()).map(point).collect())
}

/// The whole curve from one simulation, which gives the legs quarter by quarter.
fn simulated_curve(
    intensity: &Intensity,
    recovery: f64,
    accuracy: &Accuracy,
) -> Result<Vec<CurvePoint>> {
    let quarters = MONTHS[MONTHS.len() - 1] / 3;
    let ends = Vec::from_iter((1..=quarters).map(|quarter| QUARTER * f64::from(quarter)));
    let mut protection = 0.0;
    let mut annuity = 0.0;
    let mut points = Vec::new();
    let riskless = intensity.discount_factors(&ends)?;
    for ((&time, own), riskless) in ends
        .iter()
        .zip(simulated(intensity, &ends, accuracy)?)
        .zip(riskless)
    {
        protection += (1.0 - recovery) * own.loss;
        annuity += QUARTER * own.survival + own.accrual;
        if MONTHS
            .iter()
            .any(|&months| f64::from(months) == 12.0 * time)
        {
            let finite = |number: f64| number.is_finite().then_some(number);
            points.push(CurvePoint {
                time,
                survival: finite(own.survival / riskless),
                spread: finite(protection / annuity),
            });
        }
    }
    Ok(points)
}

/// What happens up to each of some increasing times from the one before.
fn simulated(intensity: &Intensity, ends: &[f64], accuracy: &Accuracy) -> Result<Vec<Interval>> {
    let weights = Interval {
        survival: 1.0,
        ..Interval::default()
    };
    let payoff = Payoff::single(ends[ends.len() - 1], weights)?.cut_at(ends);
    Ok(intensity.simulate(&payoff, accuracy)?.details)
}

/// The years to maturity and the par spread under a model, for each quote and for the usual maturities before the last.
pub(crate) fn spreads_like(
    quotes: &CdsQuotes,
    model: &impl IntensityModel,
    accuracy: &Accuracy,
) -> Result<Vec<(f64, f64)>> {
    let contracts = |terms: &[Term]| {
        let unquoted = terms.iter().map(|&term| (term, CdsQuote::ParSpread(0.0)));
        CdsQuotes::new(quotes.conventions().cloned(), quotes.recovery(), unquoted)
    };
    let mut terms = Vec::from_iter(quotes.quotes().map(|(term, _)| term));
    let last = quotes.maturities().fold(0.0, f64::max);
    // A standard contract of three months may have only days to run.
    for &months in &MONTHS[1..] {
        terms.push(Tenor::months(months)?.into());
        if !contracts(&terms).is_ok_and(|all| all.maturities().all(|time| time <= last)) {
            terms.pop();
        }
    }
    let contracts = contracts(&terms)?;
    let spreads = contracts.par_spreads(model, accuracy)?.details;
    Ok(contracts.maturities().zip(spreads).collect())
}

fn survival(intensity: &Intensity, times: &[f64], accuracy: &Accuracy) -> Result<Vec<Option<f64>>> {
    let Some(&horizon) = times.last() else {
        return Ok(Vec::new());
    };
    let riskless = intensity.discount_factors(times)?;
    let solution = intensity.term_structure(horizon, accuracy)?;
    let ratio = |(&time, riskless): (&f64, f64)| {
        let risky = match &solution {
            Some(solution) => solution.details.survival(time),
            None => intensity.price(&ZeroBond::new(time, 0.0)?, accuracy)?.value,
        };
        Ok(Some(risky / riskless).filter(|ratio| ratio.is_finite()))
    };
    times.iter().zip(riskless).map(ratio).collect()
}

impl Model {
    /// The [`survival`](CurvePoint::survival) at increasing times above 0. `name` is for a model of several.
    ///
    /// # Errors
    /// If the model has no default or no such name, or a time is out of its range.
    pub fn survival(
        &self,
        name: Option<&str>,
        times: &[f64],
        accuracy: &Accuracy,
    ) -> Result<Vec<Option<f64>>> {
        if let Some(curve) = self.0.own_curve(times, accuracy) {
            return Ok(curve?.iter().map(|point| point.survival).collect());
        }
        let intensity = Intensity::new(self, name.map(Parties::name).as_ref())?;
        survival(&intensity, times, accuracy)
    }

    /// The prices of riskless bonds that pay 1 at increasing times. `name` is for a model of several.
    ///
    /// # Errors
    /// If the model has no default intensity or no such name, or a time is out of its range.
    pub fn riskless_bonds(&self, name: Option<&str>, times: &[f64]) -> Result<Vec<f64>> {
        Intensity::new(self, name.map(Parties::name).as_ref())?.discount_factors(times)
    }
}

/// One solve gives the spreads at the maturities of a set of quotes, whose own levels do not matter.
fn par_spreads(intensity: &Intensity, recovery: f64, accuracy: &Accuracy) -> Result<Vec<f64>> {
    let mut quotes = Vec::new();
    for months in MONTHS {
        quotes.push((Tenor::months(months)?.into(), CdsQuote::ParSpread(0.0)));
    }
    let quotes = CdsQuotes::new(None, recovery, quotes)?;
    Ok(quotes.par_spreads(intensity, accuracy)?.details)
}
