//! The derivatives of a contract with calls by the discount curve and by the intensity's shift.
//!
//! The curves only scale the amounts of the [timeline](super::timeline). The issuer calls at the best boundary, so to first order
//! that stays where it is, and each amount counts with the mass that reaches it. A backward solve finds the boundaries, and a forward
//! solve the masses.

use super::{grid::Grids, timeline::Step};
use crate::forward::solve::initial_masses;
use credit_market::{Gradient, GradientSum};
use credit_numerics::Result;
use fd_grid::{Scheme, Solver};
use ndarray::{Array2, ArrayView2, Axis, aview1};

/// The discounted mass of the paths that are alive and not called, and the same weighed by the intensity's level.
#[derive(Clone, Copy)]
struct Masses {
    alive: f64,
    by_level: f64,
}

impl Masses {
    fn new(masses: ArrayView2<f64>, levels: &[f64]) -> Self {
        let by_row = masses.sum_axis(Axis(1));
        Self {
            alive: by_row.sum(),
            by_level: by_row.dot(&aview1(levels)),
        }
    }
}

struct Sums<'a> {
    discount: GradientSum<'a>,
    hazard: GradientSum<'a>,
}

impl Sums<'_> {
    /// Adds a value that is paid at a time if the issuer is alive.
    fn add_payment(&mut self, time: f64, value: f64) {
        self.discount.add_payment(time, value);
        self.hazard.add_payment(time, value);
    }

    /// Adds the recovery within a step and the payment at its end, from the masses at both its ends.
    fn add_step(&mut self, step: &Step, before: Masses, after: Masses) {
        let middle = step.start + 0.5 * step.length;
        let alive = before.alive.midpoint(after.alive);
        let by_level = before.by_level.midpoint(after.by_level);
        let recovery = step.fixed_recovery * alive + step.recovery_per_level * by_level;
        self.add_payment(middle, recovery);
        self.hazard
            .add_rate(middle, step.recovery_per_level * alive);
        self.add_payment(step.start + step.length, step.payment * after.alive);
    }
}

impl Grids<'_> {
    /// On the finest grid of the plan. `None` with calls at any time, whose boundary no grid places well enough.
    pub(super) fn gradient(&self) -> Result<Option<Gradient>> {
        if self.timeline.has_window() {
            return Ok(None);
        }
        let mesh = self.mesh(self.finest_fineness(), 0.0)?;
        let mut called = Vec::new();
        self.solve(&mesh, &mut 0, |values, cost| {
            called.push(called_shares(values, cost))
        })?;

        let [discount, hazard] = self.factors.curves().map(GradientSum::new);
        let mut sums = Sums { discount, hazard };
        let [level, rate] = self.factors.start();
        let mut masses = initial_masses(&mesh.grid, level, rate)?;
        for run in self.runs(&mesh.steps) {
            let operator = self.operator(&mesh.grid, run)?.transposed();
            let mut solver = Solver::new(&operator, Scheme::Adi, masses.view())?;
            for step in run {
                let before = Masses::new(solver.values(), &mesh.levels);
                solver.step(step.length, None)?;
                sums.add_step(step, before, Masses::new(solver.values(), &mesh.levels));
                if let Some(cost) = step.call
                    && let Some(shares) = called.pop()
                {
                    let leaving = shares * solver.values();
                    sums.add_payment(step.start + step.length, cost * leaving.sum());
                    solver.values_mut().scaled_add(-1.0, &leaving);
                }
            }
            masses = solver.values().to_owned();
        }
        Ok(Some(Gradient {
            discount: sums.discount.finish(),
            hazard: sums.hazard.finish(),
        }))
    }
}

/// The share of each node's cell in which the values are above the call's cost, if they are linear there.
fn called_shares(values: ArrayView2<f64>, cost: f64) -> Array2<f64> {
    let (rows, columns) = values.dim();
    Array2::from_shape_fn((rows, columns), |(i, j)| {
        let across_rows = values[[(i + 1).min(rows - 1), j]] - values[[i.saturating_sub(1), j]];
        let across_columns =
            values[[i, (j + 1).min(columns - 1)]] - values[[i, j.saturating_sub(1)]];
        let rise_in_cell = 0.5 * across_rows.abs().max(across_columns.abs());
        let gain = values[[i, j]] - cost;
        (0.5 + gain / rise_in_cell.max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    })
}
