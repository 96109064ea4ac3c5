//! The legs of a CDS under an intensity model: from its term structure, or else from its simulation.

use super::{LegValues, Legs};
use crate::{Curve, IntensityModel, Interval, Payoff, TermStructure, curve::merged};
use credit_numerics::{Accuracy, Estimate, Price, Result};

/// A bound on the premium that accrues in a year, per unit spread: ACT/360 gives 365/360.
const MOST_ACCRUAL_PER_YEAR: f64 = 1.02;

/// The least and the most by which the tolerance is divided for the sake of the par spread.
const LEAST_TIGHTENING: f64 = 4.0;
const MOST_TIGHTENING: f64 = 100.0;

/// The share of the term structure's tolerance that quadrature over all the periods may add.
const QUADRATURE_SHARE: f64 = 0.01;

/// What one solve of a model gives for a contract and for shorter ones on the same name.
pub(crate) struct SolvedLegs {
    /// What is expected to happen in each period of the contract.
    pub(crate) periods: Vec<Interval>,
    /// The contract's legs.
    pub(crate) values: LegValues,
    /// The legs of each shorter contract.
    pub(crate) shorter: Vec<LegValues>,
}

impl Legs {
    /// The value of so many units of each leg, with the legs' own values as details.
    pub(crate) fn price(
        &self,
        model: &impl IntensityModel,
        discount: &Curve,
        units: LegValues,
        accuracy: &Accuracy,
    ) -> Result<Price<LegValues>> {
        let price = self.solve(&[], model, discount, units, accuracy)?;
        Ok(price.map_details(|solved| solved.values))
    }

    /// As [`price`](Self::price), with each period and the legs of `shorter` contracts from the same solve.
    pub(crate) fn solve(
        &self,
        shorter: &[Self],
        model: &impl IntensityModel,
        discount: &Curve,
        units: LegValues,
        accuracy: &Accuracy,
    ) -> Result<Price<SolvedLegs>> {
        accuracy.check_not_stopped()?;
        // An error of ε in Q and in ∫q moves the annuity by at most about ε·(T + 1), and the par spread by ε/T.
        let maturity = self.maturity();
        let annuity_gain = MOST_ACCRUAL_PER_YEAR * maturity + 1.0;
        let error_gain = units.protection.abs() + units.annuity.abs() * annuity_gain;
        let for_spread = (2.0 / maturity).clamp(LEAST_TIGHTENING, MOST_TIGHTENING);
        let tight = accuracy.tightened(for_spread.max(2.0 * error_gain));
        let Some(solution) = model.term_structure(maturity, &tight)? else {
            return self.simulate(shorter, model, discount, units, accuracy);
        };

        let (price, curves) = solution.split();
        let tolerance = QUADRATURE_SHARE * tight.tolerance() / self.periods.len() as f64;
        let mut periods = Vec::with_capacity(self.periods.len());
        let mut quadrature_error = 0.0;
        for (start, period) in self.spans() {
            let (amounts, error) =
                Interval::expected(&*curves, start, period.end, self.continuous, tolerance);
            periods.push(amounts);
            quadrature_error += error;
        }
        let values = self.values(discount, &periods);
        let shorter = shorter.iter().map(|legs| {
            let amounts = legs.amounts_beside(self, &periods, &*curves, tolerance);
            legs.values(discount, &amounts)
        });
        let shorter = shorter.collect();

        let value = Estimate::rounded(units.protection * values.protection)
            + Estimate::rounded(units.annuity * values.annuity)
            + Estimate::new(0.0, error_gain * (price.error_estimate + quadrature_error));
        let price = price
            .revalued(value)?
            .warn_if_short_of(accuracy.tolerance());
        Ok(price.with_details(SolvedLegs {
            periods,
            values,
            shorter,
        }))
    }

    /// What is expected to happen in each period, given the `known` amounts of a `longer` contract.
    ///
    /// The two usually share all periods, or all but the last, and those need no second quadrature.
    fn amounts_beside(
        &self,
        longer: &Self,
        known: &[Interval],
        curves: &dyn TermStructure,
        tolerance: f64,
    ) -> Vec<Interval> {
        let mut amounts = Vec::with_capacity(self.periods.len());
        if self.continuous == longer.continuous {
            let pairs = self.periods.iter().zip(&longer.periods);
            let shared = pairs
                .take_while(|(own, other)| own.end == other.end)
                .count();
            amounts.extend_from_slice(&known[..shared]);
        }
        for (start, period) in self.spans().skip(amounts.len()) {
            let (expected, _) =
                Interval::expected(curves, start, period.end, self.continuous, tolerance);
            amounts.push(expected);
        }
        amounts
    }

    fn simulate(
        &self,
        shorter: &[Self],
        model: &impl IntensityModel,
        discount: &Curve,
        units: LegValues,
        accuracy: &Accuracy,
    ) -> Result<Price<SolvedLegs>> {
        let other_periods = shorter.iter().flat_map(|legs| &legs.periods);
        let cuts = merged(other_periods.map(|period| period.end).collect());
        let payoff = self.payoff(discount, units).cut_at(&cuts);
        let (price, means) = model.simulate(&payoff, accuracy)?.split();

        let periods = self.joined_by_period(&payoff, &means);
        let shorter = shorter
            .iter()
            .map(|legs| legs.values(discount, &legs.joined_by_period(&payoff, &means)))
            .collect();
        Ok(price.with_details(SolvedLegs {
            values: self.values(discount, &periods),
            periods,
            shorter,
        }))
    }

    /// Joins the `means` of a payoff's intervals into this contract's periods, each of which ends at one of its dates.
    fn joined_by_period(&self, payoff: &Payoff, means: &[Interval]) -> Vec<Interval> {
        let mut parts = payoff.spans().zip(means).peekable();
        let mut joined = Vec::with_capacity(self.periods.len());
        for (start, period) in self.spans() {
            let mut sum = Interval::default();
            while let Some(((from, _), part)) = parts.next_if(|((_, to), _)| *to <= period.end) {
                sum.append(from - start, part);
            }
            joined.push(sum);
        }
        joined
    }
}
