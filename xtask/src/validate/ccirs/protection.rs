//! Protection on undated swaps, as an integral of their value against a [`Density`].

use super::density::{Density, lagrange};
use anyhow::Result;
use credit_pricing::{
    ccirs::{Closeout, MeanReversion, NettingSet, Swap, SwapSide},
    fd_grid::Elements,
    market::{integrate_between, payment_times},
    numerics::{Estimate, quadrature::GaussLegendre, roots::brent},
    stochastic::Cir,
};

pub(super) const RECOVERY: f64 = 0.4;
/// Of the integral over time.
const TOLERANCE: f64 = 1e-12;

/// One swap of a set.
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub(super) maturity: f64,
    pub(super) frequency: f64,
    pub(super) fixed_rate: f64,
    /// Its notional, which is negative for a receiver.
    pub(super) weight: f64,
}

/// A netting set under `restart` or `full_coupon`.
#[derive(Clone, Debug)]
pub(super) struct Protected {
    pub(super) positions: Vec<Position>,
    pub(super) closeout: Closeout,
}

impl Position {
    pub(super) fn swap(&self) -> Result<Swap> {
        let side = if self.weight > 0.0 {
            SwapSide::Payer
        } else {
            SwapSide::Receiver
        };
        Ok(Swap::new(self.maturity, self.frequency, self.fixed_rate)?.with_side(side))
    }
}

impl Protected {
    pub(super) fn contract(&self) -> Result<NettingSet> {
        let mut swaps = Vec::new();
        for own in &self.positions {
            swaps.push((own.swap()?, own.weight.abs()));
        }
        Ok(NettingSet::new(swaps, self.closeout, RECOVERY)?)
    }

    /// The price per unit of gross notional, with the error of the integral over time alone.
    pub(super) fn value(&self, rate: &MeanReversion, density: &Density) -> Result<Estimate> {
        let rate = Cir::new(*rate)?;
        let mut schedules = Vec::new();
        for own in &self.positions {
            schedules.push(payment_times(own.maturity, own.frequency)?);
        }
        let horizon = schedules.iter().flatten().copied().fold(0.0, f64::max);
        // The variable is the root of the time, in which the integrand is smooth at the start.
        let times = schedules
            .iter()
            .flatten()
            .copied()
            .chain(density.step_ends());
        let mut cuts: Vec<f64> = times.map(f64::sqrt).collect();
        cuts.sort_by(f64::total_cmp);

        let rule = GaussLegendre::new(Elements::DEGREE + 2)?;
        let loss = |root_time: f64| {
            let time = root_time * root_time;
            let flows = self.flows_after(time, &schedules);
            let bonds: Vec<_> = flows
                .iter()
                .map(|&(paid, amount)| (rate.bond_exponent(paid - time), amount))
                .collect();
            let value = |root: f64| {
                bonds
                    .iter()
                    .map(|(bond, amount)| amount * bond.bond(root * root))
                    .sum()
            };
            let masses = density.defaults(time).to_vec();
            [2.0 * root_time * positive_part(&value, &density.roots, &masses, &rule)]
        };
        let [integral] = integrate_between(loss, 0.0, horizon.sqrt(), &cuts, TOLERANCE);
        let gross: f64 = self.positions.iter().map(|own| own.weight.abs()).sum();
        Ok(integral * ((1.0 - RECOVERY) / gross))
    }

    /// The times and the amounts of payments that are worth what the set is at a default.
    fn flows_after(&self, time: f64, schedules: &[Vec<f64>]) -> Vec<(f64, f64)> {
        let mut flows = Vec::new();
        for (own, payments) in self.positions.iter().zip(schedules) {
            let next = payments.partition_point(|&paid| paid <= time);
            let mut start = match self.closeout {
                Closeout::Restart => time,
                _ => next.checked_sub(1).map_or(0.0, |last| payments[last]),
            };
            for &paid in &payments[next..] {
                flows.push((paid, -own.weight * own.fixed_rate * (paid - start)));
                start = paid;
            }
            if next < payments.len() {
                flows.extend([(time, own.weight), (own.maturity, -own.weight)]);
            }
        }
        flows
    }
}

/// The expectation of a value's positive part, from the masses at the nodes of some elements.
///
/// In a cell where the value changes sign, the masses stand for the polynomial density whose integrals against the
/// nodes' own polynomials they are.
fn positive_part(
    value: &dyn Fn(f64) -> f64,
    nodes: &[f64],
    masses: &[f64],
    rule: &GaussLegendre,
) -> f64 {
    const DEGREE: usize = Elements::DEGREE;
    let values: Vec<f64> = nodes.iter().map(|&node| value(node)).collect();
    let mut sum: f64 = values
        .iter()
        .zip(masses)
        .map(|(value, mass)| value.max(0.0) * mass)
        .sum();
    for first in (0..nodes.len() - 1).step_by(DEGREE) {
        let cell = &nodes[first..=first + DEGREE];
        let values = &values[first..=first + DEGREE];
        let crosses = |&gap: &usize| (values[gap] > 0.0) != (values[gap + 1] > 0.0);
        let root_in =
            |gap: usize| brent(|root| Ok(value(root)), cell[gap], cell[gap + 1], 1e-12).ok();
        let mut ends = vec![cell[0]];
        ends.extend((0..DEGREE).filter(crosses).filter_map(root_in));
        if ends.len() == 1 {
            continue;
        }
        ends.push(cell[DEGREE]);
        let parts = ends
            .array_windows()
            .flat_map(|&[from, to]| rule.points(from, to));
        let points: Vec<_> = parts
            .map(|(root, weight)| (root, weight, value(root).max(0.0)))
            .collect();
        for own in 0..=DEGREE {
            let mut weight = 0.0;
            let mut integral = 0.0;
            for &(root, length, exposure) in &points {
                let part = length * lagrange(cell, own, root);
                weight += part;
                integral += part * exposure;
            }
            let mass = masses[first + own] * share_of_cell(nodes, first, own);
            sum += mass * (integral / weight - values[own].max(0.0));
        }
    }
    sum
}

/// Two cells share the mass on their common side in proportion to their widths.
fn share_of_cell(nodes: &[f64], first: usize, own: usize) -> f64 {
    let node = first + own;
    let below = nodes[node] - nodes[node.saturating_sub(1)];
    let above = nodes[(node + 1).min(nodes.len() - 1)] - nodes[node];
    match own {
        0 => above / (below + above),
        Elements::DEGREE => below / (below + above),
        _ => 1.0,
    }
}
