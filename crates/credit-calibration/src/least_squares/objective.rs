//! The errors of a model's quotes, and their derivatives, as functions of the free parameters.

use super::{free::FreeParameter, trust_region::Residuals};
use credit_numerics::{Accuracy, Error, Parameters, Price, Result};
use rayon::prelude::*;
use std::cell::RefCell;

/// Residuals are in basis points, which suits the solver's absolute tolerances.
const BASIS_POINTS: f64 = 1e4;

/// The relative step of a forward difference: about the root of the noise in a solve on a fixed plan.
const SMOOTH_STEP: f64 = 1e-6;

/// The same for a simulation. Its value can move in tiny jumps, which a short step would take for a slope.
const SIMULATED_STEP: f64 = 1e-2;

/// A coordinate nearer to zero than this takes its step as if it were this large.
const LEAST_COORDINATE: f64 = 0.1;

/// A model's value for each target, as the details.
type Quotes = Price<Vec<f64>>;

/// What is fitted, and to what.
pub(super) struct Problem<'a, M> {
    pub(super) start: &'a M,
    pub(super) free: &'a [FreeParameter],
    pub(super) targets: &'a [f64],
    pub(super) quotes: &'a (dyn Fn(&M, &Accuracy) -> Result<Quotes> + Sync),
}

impl<M: Parameters + Clone> Problem<'_, M> {
    pub(super) fn model_at(&self, point: &[f64]) -> Result<M> {
        let mut model = self.start.clone();
        for (free, &coordinate) in self.free.iter().zip(point) {
            model = model.with_parameter(&free.parameter.name, free.value_at(coordinate))?;
        }
        Ok(model)
    }

    pub(super) fn quotes_at(&self, point: &[f64], accuracy: &Accuracy) -> Result<Quotes> {
        let price = (self.quotes)(&self.model_at(point)?, accuracy)?;
        let quotes = &price.details;
        let count = self.targets.len();
        if quotes.len() != count || !quotes.iter().all(|quote| quote.is_finite()) {
            let reason = format!("the model gave {quotes:?} for {count} quotes");
            return Err(Error::unsolved("the fit", reason));
        }
        Ok(price)
    }

    /// The slopes of the residuals along one coordinate, from the `base` quotes at the point and those a step away.
    fn slopes(
        &self,
        point: &[f64],
        base: &[f64],
        index: usize,
        step: f64,
        accuracy: &Accuracy,
    ) -> Result<Vec<f64>> {
        let mut moved = point.to_vec();
        moved[index] += step;
        let quotes = self.quotes_at(&moved, accuracy)?.details;
        let pairs = quotes.iter().zip(base);
        Ok(pairs
            .map(|(moved, base)| BASIS_POINTS * (moved - base) / step)
            .collect())
    }
}

/// A problem at one accuracy.
pub(super) struct Objective<'a, M> {
    problem: &'a Problem<'a, M>,
    accuracy: Accuracy,
    /// The last point solved: the solver asks for residuals and then for derivatives at the same one.
    last: RefCell<Option<(Vec<f64>, Quotes)>>,
}

impl<'a, M: Parameters + Clone> Objective<'a, M> {
    pub(super) fn new(problem: &'a Problem<'a, M>, accuracy: Accuracy) -> Self {
        Self {
            problem,
            accuracy,
            last: RefCell::new(None),
        }
    }

    /// On the discretisation that this accuracy leads to at a point.
    pub(super) fn planned_at(
        problem: &'a Problem<'a, M>,
        accuracy: &Accuracy,
        point: &[f64],
    ) -> Result<Self> {
        let quotes = problem.quotes_at(point, accuracy)?;
        let objective = Self::new(problem, accuracy.clone().with_plan(quotes.plan.clone()));
        objective.last.replace(Some((point.to_vec(), quotes)));
        Ok(objective)
    }

    pub(super) fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    pub(super) fn quotes_at(&self, point: &[f64]) -> Result<Quotes> {
        if let Some((last_point, quotes)) = &*self.last.borrow()
            && last_point == point
        {
            return Ok(quotes.clone());
        }
        let quotes = self.problem.quotes_at(point, &self.accuracy)?;
        self.last.replace(Some((point.to_vec(), quotes.clone())));
        Ok(quotes)
    }
}

impl<M: Parameters + Clone + Sync> Residuals for Objective<'_, M> {
    fn at(&self, point: &[f64]) -> Vec<f64> {
        let targets = self.problem.targets;
        let Ok(quotes) = self.quotes_at(point) else {
            return vec![f64::NAN; targets.len()];
        };
        let pairs = quotes.details.iter().zip(targets);
        pairs
            .map(|(quote, target)| BASIS_POINTS * (quote - target))
            .collect()
    }

    fn columns(&self, point: &[f64]) -> Result<Vec<Vec<f64>>> {
        let problem = self.problem;
        let base = self.quotes_at(point)?;
        let accuracy = self.accuracy.clone().with_plan(base.plan.clone());
        let relative_step = if base.standard_error > 0.0 {
            SIMULATED_STEP
        } else {
            SMOOTH_STEP
        };
        let column = |index: usize| {
            let step = relative_step * point[index].abs().max(LEAST_COORDINATE);
            // At the upper edge of a range only the backward step has a model.
            problem
                .slopes(point, &base.details, index, step, &accuracy)
                .or_else(|_| problem.slopes(point, &base.details, index, -step, &accuracy))
        };
        // All are solved before an error is picked, so that the thread count cannot change which one it is.
        let columns: Vec<Result<Vec<f64>>> = (0..point.len()).into_par_iter().map(column).collect();
        columns.into_iter().collect()
    }
}
