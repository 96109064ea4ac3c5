//! The derivatives of a costly price by a model's parameters, from one move of each on a rough discretisation.

use super::moved_model::{Amounts, ByParameter, MovedModel};
use crate::{
    error::Error,
    model::any::Model,
    products::request::Request,
    risk::position::{Position, unmoved_values},
};
use ccirs::Shortcuts;
use credit_calibration::{BumpSize, Bumps};
use credit_market::HullWhite;
use credit_numerics::{Accuracy, Parameters, Plan, Result};

/// The step of all parameters together, as a share of the smallest of them or of `LEAST_PARAMETER`: that of a one-sided
/// difference.
const JOINT_STEP: f64 = 1e-4;
const LEAST_PARAMETER: f64 = 1e-3;

/// The share of the largest derivative by which those from thinned times may miss that move, in all.
const JOINT_GAP: f64 = 3e-3;

/// From so many pieces of a volatility, the derivatives by all at once cost less than a price for each.
const MANY_PIECES: usize = 4;

pub(super) struct OneSidedMoves<'a> {
    model: MovedModel<'a>,
    /// The plan of the exact fits, if it is coarser than that of the unmoved one.
    fit_plan: Option<Plan>,
    /// The unmoved model, fitted on that.
    origin: Model,
    bumps: Bumps<Model>,
}

/// A discretisation, and the values of a batch on it under the origin of the moves.
struct Baseline<'a> {
    accuracy: &'a Accuracy,
    values: Result<Amounts>,
}

impl<'a> OneSidedMoves<'a> {
    /// A price that `has_jumps` needs a longer step.
    pub(super) fn new(model: MovedModel<'a>, has_jumps: bool) -> Result<Self> {
        let calibration = model.built.calibration.as_ref();
        let fit_plan = calibration.and_then(|own| Shortcuts::coarser(own.exact_plan()?));
        let refit = |moved: Model| model.refitted(moved, fit_plan.as_ref());
        let origin = refit(model.unmoved().clone())?;
        let size = match has_jumps {
            true => BumpSize::Small,
            false => BumpSize::Tiny,
        };
        Ok(Self {
            bumps: Bumps::one_sided(&origin, size, refit)?,
            model,
            fit_plan,
            origin,
        })
    }

    /// The derivatives on the batch's rough discretisation, or in full if those on thinned times are not confirmed.
    pub(super) fn derivatives(&self, batch: &[Position]) -> ByParameter {
        let Some(rough) = batch.first().and_then(|first| first.rough.as_ref()) else {
            return Vec::new();
        };
        let rough_values = || {
            Ok(batch
                .iter()
                .flat_map(|own| &own.rough)
                .map(|own| own.value)
                .collect())
        };
        let (own_grids, coarser) = rayon::join(
            || self.known_baseline(batch, &rough.accuracy, rough_values),
            || Some(self.baseline(batch, rough.coarser.as_ref()?)),
        );
        let by_variances = self.variance_gradient(batch, &rough.accuracy);
        let found = self.bumps.book_derivatives(|moved| {
            if let Some(change) = by_variances.as_ref().and_then(|own| own.change(moved)) {
                return Ok(vec![change]);
            }
            let coarser = coarser
                .as_ref()
                .filter(|_| moved.rate_on_grid() == self.origin.rate_on_grid());
            self.changes(moved, batch, coarser.unwrap_or(&own_grids))
        });
        if !rough.is_thinned || found.is_empty() {
            return found;
        }
        let full = self.known_baseline(batch, &rough.full, || {
            let market = self.model.bumper.context.market;
            unmoved_values(batch, market, &rough.full).map_err(Error::into_numerical)
        });
        let in_full = |moved: &Model| self.changes(moved, batch, &full);
        match self.joint_move_agrees(&found, in_full) {
            Some(true) => found,
            _ => self.bumps.book_derivatives(in_full),
        }
    }

    fn baseline<'b>(&self, batch: &[Position], accuracy: &'b Accuracy) -> Baseline<'b> {
        let values = self.model.values(&self.origin, batch, accuracy);
        Baseline { accuracy, values }
    }

    /// The same from the values under the `unmoved` model, if that is the origin.
    fn known_baseline<'b>(
        &self,
        batch: &[Position],
        accuracy: &'b Accuracy,
        unmoved: impl FnOnce() -> Result<Amounts>,
    ) -> Baseline<'b> {
        match self.fit_plan {
            Some(_) => self.baseline(batch, accuracy),
            None => Baseline {
                accuracy,
                values: unmoved(),
            },
        }
    }

    fn changes(&self, moved: &Model, batch: &[Position], from: &Baseline) -> Result<Amounts> {
        self.model
            .changes(moved, batch, from.accuracy, &from.values)
    }

    fn variance_gradient(
        &self,
        batch: &[Position],
        accuracy: &Accuracy,
    ) -> Option<ByVariances<'_>> {
        let rate: &HullWhite = self.model.built.model.downcast_ref()?;
        let ([only], MANY_PIECES..) = (batch, rate.volatility().rates().count()) else {
            return None;
        };
        let market = self.model.bumper.context.market;
        let product = only.trade.product().pricing();
        let per_unit = product.variance_gradient(market, &Request::value(accuracy));
        Some(ByVariances {
            rate,
            per_unit: per_unit.ok()??,
            notional: only.trade.scale(),
        })
    }

    /// Whether the derivatives foretell the `changes` under one move of all the parameters, up and down in turn.
    fn joint_move_agrees(
        &self,
        found: &ByParameter,
        changes: impl Fn(&Model) -> Result<Amounts>,
    ) -> Option<bool> {
        let mut model = self.origin.clone();
        let parameters = model.parameters();
        let sizes = parameters.iter().map(|own| own.value.abs());
        let smallest = sizes.filter(|&size| size > 0.0).fold(1.0, f64::min);
        let step = JOINT_STEP * smallest.max(LEAST_PARAMETER);
        let mut moved: Vec<(f64, &[f64])> = Vec::new();
        let mut sign = 1.0;
        for (parameter, (_, derivatives)) in parameters.iter().zip(found) {
            let derivatives = derivatives.as_ref().ok()?;
            // A parameter at zero stays, as the model may have another method beside it.
            let next = model.with_parameter(&parameter.name, parameter.value + sign * step);
            match next.ok().filter(|_| parameter.value != 0.0) {
                Some(next) => {
                    model = next;
                    moved.push((sign, derivatives));
                    sign = -sign;
                }
                None => moved.push((0.0, derivatives)),
            }
        }
        let model = self.model.refitted(model, self.fit_plan.as_ref()).ok()?;
        let agrees = |(trade, change): (usize, f64)| {
            let foretold: f64 = moved.iter().map(|(sign, own)| sign * own[trade]).sum();
            let largest = moved
                .iter()
                .map(|(_, own)| own[trade].abs())
                .fold(0.0, f64::max);
            (change / step - foretold).abs() <= JOINT_GAP * largest
        };
        Some(changes(&model).ok()?.into_iter().enumerate().all(agrees))
    }
}

/// One trade's derivatives by the square of each piece of a rate's volatility.
struct ByVariances<'a> {
    rate: &'a HullWhite,
    per_unit: Vec<f64>,
    notional: f64,
}

impl ByVariances<'_> {
    /// The change in value under a moved rate; `None` if more than its volatility has moved.
    fn change(&self, moved: &Model) -> Option<f64> {
        let moved = moved.clone().into_fitted();
        let moved: &HullWhite = moved.downcast_ref()?;
        let pieces = moved
            .volatility()
            .rates()
            .zip(self.rate.volatility().rates());
        let rises = pieces.map(|(after, before)| after * after - before * before);
        let parts = rises.zip(&self.per_unit).map(|(rise, slope)| rise * slope);
        (moved.speed() == self.rate.speed()).then(|| self.notional * parts.sum::<f64>())
    }
}
