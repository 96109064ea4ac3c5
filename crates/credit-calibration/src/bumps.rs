//! Derivatives of a value by every parameter of a model.

use credit_numerics::{Error, Parameter, Parameters, Price, Result};
use rayon::prelude::*;

/// The size that stands in for a parameter at exactly zero: a typical rate.
const SIZE_AT_ZERO: f64 = 0.01;

/// The least size of any other parameter, which keeps a step far above the noise of a solve.
const LEAST_SIZE: f64 = 1e-3;

/// Finite differences of second order, as pairs of an offset in steps and a weight. The first that has a model at
/// every offset is used: central, or else one-sided at the edge of a range.
const DIFFERENCES: [&[(f64, f64)]; 3] = [
    &[(-1.0, -0.5), (1.0, 0.5)],
    &[(0.0, -1.5), (1.0, 2.0), (2.0, -0.5)],
    &[(0.0, 1.5), (-1.0, -2.0), (-2.0, 0.5)],
];

/// The differences of first order, up or else down, of a change from the unmoved value.
const ONE_SIDED: [&[(f64, f64)]; 2] = [&[(1.0, 1.0)], &[(-1.0, -1.0)]];

/// How far each parameter is moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BumpSize {
    /// By a thousandth of its size, for deterministic methods.
    Small,
    /// By a fiftieth, for simulations, whose values can move in tiny jumps even on the same paths.
    Large,
    /// By four thousandths, to confirm a derivative from the small step. Noise in that one is four times as large.
    Confirming,
    /// By a ten-thousandth, for a one-sided difference of a smooth price. It leaves about 1e-4 of the derivative.
    Tiny,
}

impl BumpSize {
    /// The size that suits the method of a price.
    pub fn for_price<D>(price: &Price<D>) -> Self {
        if price.standard_error > 0.0 {
            Self::Large
        } else {
            Self::Small
        }
    }

    /// The step for a parameter with this value.
    fn step(self, value: f64) -> f64 {
        let share = match self {
            Self::Small => 1e-3,
            Self::Large => 2e-2,
            Self::Confirming => 4e-3,
            Self::Tiny => 1e-4,
        };
        let size = if value == 0.0 {
            SIZE_AT_ZERO
        } else {
            value.abs().max(LEAST_SIZE)
        };
        share * size
    }
}

/// A model with each of its parameters moved in turn. One set serves every trade on the model.
///
/// The differences are central, or one-sided of the same order at the edge of a range.
#[derive(Clone, Debug)]
pub struct Bumps<M> {
    parameters: Vec<BumpedParameter<M>>,
}

#[derive(Clone, Debug)]
struct BumpedParameter<M> {
    name: String,
    /// The models whose weighted values add up to the derivative.
    stencil: Result<Vec<WeightedModel<M>>>,
}

#[derive(Clone, Debug)]
struct WeightedModel<M> {
    weight: f64,
    model: M,
}

impl<M: Parameters + Send + Sync> Bumps<M> {
    /// The most parameters that a model can have here.
    pub const LIMIT: usize = 1000;

    /// Moves each parameter and passes the result through `refit`, which restores an exact fit or is just `Ok`.
    ///
    /// # Errors
    /// If the model has more than [`LIMIT`](Self::LIMIT) parameters. One that cannot be moved is no error here: its
    /// derivative is.
    pub fn new(model: &M, size: BumpSize, refit: impl Fn(M) -> Result<M> + Sync) -> Result<Self> {
        Self::from_stencils(model, |parameter| {
            second_order(model, parameter, size, &refit)
        })
    }

    /// As [`new`](Self::new) with half the models, for a deterministic method: each parameter is moved one way.
    /// The values to be differenced must then be *changes* from the unmoved model's.
    ///
    /// A parameter at zero is moved as usual, since a model often has another method there.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn one_sided(
        model: &M,
        size: BumpSize,
        refit: impl Fn(M) -> Result<M> + Sync,
    ) -> Result<Self> {
        Self::from_stencils(model, |parameter| {
            if parameter.value == 0.0 {
                return second_order(model, parameter, BumpSize::Small, &refit);
            }
            let step = size.step(parameter.value);
            let [upward, downward] = ONE_SIDED;
            stencil(model, parameter, step, upward, &refit)
                .or_else(|_| stencil(model, parameter, step, downward, &refit))
        })
    }

    fn from_stencils(
        model: &M,
        stencil_of: impl Fn(&Parameter) -> Result<Vec<WeightedModel<M>>> + Sync,
    ) -> Result<Self> {
        let parameters = model.parameters();
        if parameters.len() > Self::LIMIT {
            let accepted = format!("at most {} for sensitivities", Self::LIMIT);
            return Err(Error::invalid(
                "the number of parameters",
                parameters.len(),
                accepted,
            ));
        }
        let bump = |parameter: Parameter| BumpedParameter {
            stencil: stencil_of(&parameter),
            name: parameter.name,
        };
        Ok(Self {
            parameters: parameters.into_par_iter().map(bump).collect(),
        })
    }

    /// Each parameter's name and the derivative of `value` by it.
    ///
    /// `value` should price with the plan of the unmoved price, so that no grid or seed noise enters.
    pub fn derivatives(
        &self,
        value: impl Fn(&M) -> Result<f64> + Sync,
    ) -> Vec<(String, Result<f64>)> {
        let each = self.book_derivatives(|model| Ok(vec![value(model)?]));
        each.into_iter()
            .map(|(name, derivatives)| (name, derivatives.map(|only| only[0])))
            .collect()
    }

    /// As [`derivatives`](Self::derivatives), for several values that one solve gives.
    pub fn book_derivatives(
        &self,
        values: impl Fn(&M) -> Result<Vec<f64>> + Sync,
    ) -> Vec<(String, Result<Vec<f64>>)> {
        self.parameters
            .par_iter()
            .with_max_len(1)
            .map(|parameter| (parameter.name.clone(), parameter.derivatives(&values)))
            .collect()
    }
}

impl<M> BumpedParameter<M> {
    fn derivatives(&self, values: impl Fn(&M) -> Result<Vec<f64>>) -> Result<Vec<f64>> {
        let mut sums = Vec::new();
        for WeightedModel { weight, model } in self.stencil.as_ref().map_err(Error::clone)? {
            let values = values(model)?;
            sums.resize(values.len(), 0.0);
            for (sum, value) in sums.iter_mut().zip(values) {
                *sum += weight * value;
            }
        }
        Ok(sums)
    }
}

/// The models of the first of the [`DIFFERENCES`] that has them all.
fn second_order<M: Parameters>(
    model: &M,
    parameter: &Parameter,
    size: BumpSize,
    refit: impl Fn(M) -> Result<M>,
) -> Result<Vec<WeightedModel<M>>> {
    let step = size.step(parameter.value);
    let [central, upward, downward] = DIFFERENCES;
    stencil(model, parameter, step, central, &refit)
        .or_else(|_| stencil(model, parameter, step, upward, &refit))
        .or_else(|_| stencil(model, parameter, step, downward, &refit))
}

/// The models of one difference.
fn stencil<M: Parameters>(
    model: &M,
    parameter: &Parameter,
    step: f64,
    difference: &[(f64, f64)],
    refit: impl Fn(M) -> Result<M>,
) -> Result<Vec<WeightedModel<M>>> {
    // A refit is costly, so none starts until every offset is known to be in range.
    let moved: Vec<M> = difference
        .iter()
        .map(|(offset, _)| model.with_parameter(&parameter.name, parameter.value + offset * step))
        .collect::<Result<_>>()?;
    let mut stencil = Vec::with_capacity(moved.len());
    for (model, (_, weight)) in moved.into_iter().zip(difference) {
        stencil.push(WeightedModel {
            weight: weight / step,
            model: refit(model)?,
        });
    }
    Ok(stencil)
}
