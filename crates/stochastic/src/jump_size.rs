//! The built-in laws of jump sizes.

use crate::{Draws, JumpLaw};
use credit_numerics::{Error, Parameter, Parameters, Range, Result};
use num_complex::Complex64;
use rand_distr::StandardNormal;
use std::{f64::consts::TAU, sync::Arc};

/// How far from 1 the probabilities of a law may add up, which allows for thirds typed to ten digits.
const TOTAL_TOLERANCE: f64 = 1e-9;

/// A law of jump sizes: exponential of either sign, normal, discrete, or the user's own.
///
/// ```
/// use stochastic::JumpSize;
///
/// let moves = JumpSize::discrete(&[0.0025, -0.0025], &[0.75, 0.25])?;
/// assert!((moves.moments()?[0] - 0.00125).abs() < 1e-18);
/// # Ok::<(), credit_numerics::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct JumpSize(Law);

#[derive(Clone, Debug)]
enum Law {
    Exponential {
        mean: f64,
    },
    Normal {
        mean: f64,
        deviation: f64,
    },
    Discrete {
        sizes: Vec<f64>,
        probabilities: Vec<f64>,
    },
    Custom(Arc<dyn JumpLaw>),
}

impl JumpSize {
    /// The sizes and mean sizes that are accepted.
    pub const SIZES: Range = Range::closed(-1e3, 1e3);
    /// The most sizes in a discrete law.
    pub const OUTCOME_LIMIT: usize = 1000;
    const DEVIATIONS: Range = Range::closed(0.0, 1e3);

    /// `mean_size` times a unit exponential; a negative mean gives downward jumps.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the mean is outside [`SIZES`](Self::SIZES).
    pub fn exponential(mean_size: f64) -> Result<Self> {
        Ok(Self(Law::Exponential {
            mean: Self::SIZES.check("mean_size", mean_size)?,
        }))
    }

    /// A normal law with the given mean and standard deviation.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the mean is outside [`SIZES`](Self::SIZES), or the deviation outside 0 to 1,000.
    pub fn normal(mean_size: f64, size_deviation: f64) -> Result<Self> {
        let mean = Self::SIZES.check("mean_size", mean_size)?;
        Ok(Self(Law::Normal {
            mean,
            deviation: Self::DEVIATIONS.check("size_deviation", size_deviation)?,
        }))
    }

    /// Each of `sizes` with its probability.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there are from 1 to [`OUTCOME_LIMIT`](Self::OUTCOME_LIMIT) sizes within
    /// [`SIZES`](Self::SIZES), each with a probability, and those add up to 1.
    pub fn discrete(sizes: &[f64], probabilities: &[f64]) -> Result<Self> {
        let count = sizes.len();
        if !(1..=Self::OUTCOME_LIMIT).contains(&count) {
            let accepted = format!("from 1 to {} sizes", Self::OUTCOME_LIMIT);
            return Err(Error::invalid(
                "sizes",
                format_args!("a list of {count}"),
                accepted,
            ));
        }
        if probabilities.len() != count {
            let given = format!("a list of {}", probabilities.len());
            return Err(Error::invalid(
                "probabilities",
                given,
                format!("one for each of the {count} sizes"),
            ));
        }
        for (i, (&size, &probability)) in sizes.iter().zip(probabilities).enumerate() {
            Self::SIZES.check(&format!("sizes.{i}"), size)?;
            Range::UNIT.check(&format!("probabilities.{i}"), probability)?;
        }
        let total: f64 = probabilities.iter().sum();
        if (total - 1.0).abs() > TOTAL_TOLERANCE {
            return Err(Error::invalid(
                "probabilities",
                format_args!("a list with sum {total}"),
                "a list with sum 1",
            ));
        }
        let probabilities = probabilities.iter().map(|p| p / total).collect();
        Ok(Self(Law::Discrete {
            sizes: sizes.to_vec(),
            probabilities,
        }))
    }

    /// The user's own law. It has no named parameters.
    pub fn custom(law: impl JumpLaw + 'static) -> Self {
        Self(Law::Custom(Arc::new(law)))
    }

    /// The density at a size; `None` if the law has atoms or is the user's own.
    #[inline]
    pub fn density(&self, size: f64) -> Option<f64> {
        match self.0 {
            Law::Exponential { mean } if mean != 0.0 => {
                let multiple = size / mean;
                Some(if multiple < 0.0 {
                    0.0
                } else {
                    (-multiple).exp() / mean.abs()
                })
            }
            Law::Normal { mean, deviation } if deviation > 0.0 => {
                let score = (size - mean) / deviation;
                Some((-0.5 * score * score).exp() / (deviation * TAU.sqrt()))
            }
            _ => None,
        }
    }

    /// E\[Z\] and E\[Z²\].
    ///
    /// # Errors
    /// [`Error::Invalid`] for a user's law whose transform is not 1 at zero, or does not exist around it.
    pub fn moments(&self) -> Result<[f64; 2]> {
        let mut terms = [Complex64::ZERO; 3];
        if self.expand(Complex64::ZERO, &mut terms) && (terms[0] - 1.0).norm() < TOTAL_TOLERANCE {
            return Ok([terms[1].re, 2.0 * terms[2].re]);
        }
        Err(Error::invalid(
            "size",
            "the given law",
            "one whose transform is 1 at zero and exists around it",
        ))
    }
}

impl JumpLaw for JumpSize {
    fn transform(&self, u: Complex64) -> Option<Complex64> {
        if let Law::Custom(law) = &self.0 {
            return law.transform(u);
        }
        let mut value = [Complex64::ZERO];
        self.expand(u, &mut value).then_some(value[0])
    }

    fn bounds(&self) -> (f64, f64) {
        match &self.0 {
            Law::Exponential { mean } if *mean > 0.0 => (0.0, f64::INFINITY),
            Law::Exponential { mean } if *mean < 0.0 => (f64::NEG_INFINITY, 0.0),
            Law::Exponential { .. } => (0.0, 0.0),
            Law::Normal { mean, deviation } if *deviation == 0.0 => (*mean, *mean),
            Law::Normal { .. } => (f64::NEG_INFINITY, f64::INFINITY),
            Law::Discrete { sizes, .. } => {
                let least = sizes.iter().copied().fold(f64::INFINITY, f64::min);
                let greatest = sizes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
                (least, greatest)
            }
            Law::Custom(law) => law.bounds(),
        }
    }

    fn expand(&self, u: Complex64, coefficients: &mut [Complex64]) -> bool {
        match &self.0 {
            Law::Exponential { mean } => {
                expand_exponential(*mean, u, coefficients);
                mean * u.re < 1.0
            }
            Law::Normal { mean, deviation } => {
                expand_normal(*mean, deviation * deviation, u, coefficients);
                true
            }
            Law::Discrete {
                sizes,
                probabilities,
            } => {
                expand_discrete(sizes, probabilities, u, coefficients);
                true
            }
            Law::Custom(law) => law.expand(u, coefficients),
        }
    }

    fn sample(&self, draws: &mut Draws) -> f64 {
        match &self.0 {
            Law::Exponential { mean } => mean * draws.exponential(),
            Law::Normal { mean, deviation } => {
                mean + deviation * draws.sample::<f64>(StandardNormal)
            }
            Law::Discrete {
                sizes,
                probabilities,
            } => sizes[outcome(probabilities, draws.uniform())],
            Law::Custom(law) => law.sample(draws),
        }
    }
}

/// The transform 1/(1 − mean·u) has a geometric series.
fn expand_exponential(mean: f64, u: Complex64, coefficients: &mut [Complex64]) {
    let mut term = (1.0 - mean * u).inv();
    let ratio = mean * term;
    for coefficient in coefficients {
        *coefficient = term;
        term *= ratio;
    }
}

/// The transform M = exp(mean·u + ½·variance·u²) solves M′ = (mean + variance·u)·M, which gives a recurrence.
fn expand_normal(mean: f64, variance: f64, u: Complex64, coefficients: &mut [Complex64]) {
    let mut previous = Complex64::ZERO;
    let mut term = (u * (mean + 0.5 * variance * u)).exp();
    for (coefficient, n) in coefficients.iter_mut().zip(1..) {
        *coefficient = term;
        let next = ((mean + variance * u) * term + variance * previous) / f64::from(n);
        previous = term;
        term = next;
    }
}

/// The transform is a sum of exponentials.
fn expand_discrete(
    sizes: &[f64],
    probabilities: &[f64],
    u: Complex64,
    coefficients: &mut [Complex64],
) {
    coefficients.fill(Complex64::ZERO);
    for (size, probability) in sizes.iter().zip(probabilities) {
        let mut term = probability * (size * u).exp();
        for (coefficient, n) in coefficients.iter_mut().zip(1..) {
            *coefficient += term;
            term *= size / f64::from(n);
        }
    }
}

/// The outcome that a uniform picks, by inversion. The last one takes whatever rounding leaves over.
fn outcome(probabilities: &[f64], uniform: f64) -> usize {
    let mut left = uniform;
    for (index, probability) in probabilities.iter().enumerate() {
        left -= probability;
        if left < 0.0 {
            return index;
        }
    }
    probabilities.len() - 1
}

/// The probabilities of a discrete law are not parameters, as none can move alone.
impl Parameters for JumpSize {
    fn parameters(&self) -> Vec<Parameter> {
        let size = |name: &str, value: f64| Parameter::new(name, value, Self::SIZES);
        match &self.0 {
            &Law::Exponential { mean } => vec![size("mean_size", mean)],
            &Law::Normal { mean, deviation } => {
                vec![
                    size("mean_size", mean),
                    Parameter::new("size_deviation", deviation, Self::DEVIATIONS),
                ]
            }
            Law::Discrete { sizes, .. } => sizes
                .iter()
                .enumerate()
                .map(|(i, &value)| size(&format!("sizes.{i}"), value))
                .collect(),
            Law::Custom(_) => Vec::new(),
        }
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        self.parameter(name)?;
        let values: Vec<f64> = self
            .parameters()
            .iter()
            .map(|p| if p.name == name { value } else { p.value })
            .collect();
        match &self.0 {
            Law::Exponential { .. } => Self::exponential(values[0]),
            Law::Normal { .. } => Self::normal(values[0], values[1]),
            Law::Discrete { probabilities, .. } => Self::discrete(&values, probabilities),
            Law::Custom(_) => Err(self.unknown_parameter(name)),
        }
    }
}
