//! The laws of jump sizes.

use crate::Draws;
use credit_numerics::{Error, Parameter, Parameters, Range, Result};
use num_complex::{Complex64, ComplexFloat};
use std::{fmt::Debug, sync::Arc};

/// The law of a jump's size Z. Implement it to use a law that [`JumpSize`] lacks.
pub trait JumpLaw: Debug + Send + Sync {
    /// E[e^(uZ)] and its derivative E[Z·e^(uZ)]; `None` where they do not exist.
    fn transform(&self, u: Complex64) -> Option<[Complex64; 2]>;

    /// The same at a real point. Override it only for speed.
    fn real_transform(&self, u: f64) -> Option<[f64; 2]> {
        self.transform(u.into()).map(|pair| pair.map(|z| z.re))
    }

    /// One size.
    fn sample(&self, draws: &mut Draws) -> f64;
}

/// A law of jump sizes: exponential of either sign, normal, discrete, or the user's own.
///
/// ```
/// use stochastic::{JumpLaw, JumpSize};
///
/// let moves = JumpSize::discrete(&[0.0025, -0.0025], &[0.75, 0.25])?;
/// let [_, mean] = moves.real_transform(0.0).unwrap();
/// assert!((mean - 0.00125).abs() < 1e-18);
/// # Ok::<(), credit_numerics::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct JumpSize(Law);

#[derive(Clone, Debug)]
enum Law {
    Exponential { mean: f64 },
    Normal { mean: f64, deviation: f64 },
    Discrete { sizes: Vec<f64>, probabilities: Vec<f64> },
    Custom(Arc<dyn JumpLaw>),
}

impl JumpSize {
    /// The sizes and mean sizes that are accepted.
    pub const SIZES: Range = Range::closed(-1e3, 1e3);
    /// The most sizes in a discrete law.
    pub const OUTCOME_LIMIT: usize = 1000;
    const DEVIATIONS: Range = Range::closed(0.0, 1e3);

    /// `mean_size` times a unit exponential; a negative mean gives downward jumps.
    pub fn exponential(mean_size: f64) -> Result<Self> {
        Ok(Self(Law::Exponential { mean: Self::SIZES.check("mean_size", mean_size)? }))
    }

    /// A normal law with the given mean and standard deviation.
    pub fn normal(mean_size: f64, size_deviation: f64) -> Result<Self> {
        let mean = Self::SIZES.check("mean_size", mean_size)?;
        Ok(Self(Law::Normal { mean, deviation: Self::DEVIATIONS.check("size_deviation", size_deviation)? }))
    }

    /// Each of `sizes` with its probability. The probabilities must add up to 1.
    pub fn discrete(sizes: &[f64], probabilities: &[f64]) -> Result<Self> {
        let count = sizes.len();
        if !(1..=Self::OUTCOME_LIMIT).contains(&count) {
            let accepted = format!("from 1 to {} sizes", Self::OUTCOME_LIMIT);
            return Err(Error::invalid("sizes", format_args!("a list of {count}"), accepted));
        }
        if probabilities.len() != count {
            let given = format!("a list of {}", probabilities.len());
            return Err(Error::invalid("probabilities", given, format!("one for each of the {count} sizes")));
        }
        for (i, (&size, &probability)) in sizes.iter().zip(probabilities).enumerate() {
            Self::SIZES.check(&format!("sizes.{i}"), size)?;
            Range::UNIT.check(&format!("probabilities.{i}"), probability)?;
        }
        let total: f64 = probabilities.iter().sum();
        if (total - 1.0).abs() > 1e-9 {
            return Err(Error::invalid(
                "probabilities",
                format_args!("a list with sum {total}"),
                "a list with sum 1",
            ));
        }
        let probabilities = probabilities.iter().map(|p| p / total).collect();
        Ok(Self(Law::Discrete { sizes: sizes.to_vec(), probabilities }))
    }

    /// The user's own law. It has no named parameters.
    pub fn custom(law: impl JumpLaw + 'static) -> Self {
        Self(Law::Custom(Arc::new(law)))
    }
}

impl Law {
    /// The transform of a built-in law, for real and complex points alike.
    #[inline]
    fn transform<T: ComplexFloat<Real = f64> + From<f64>>(&self, u: T) -> Option<[T; 2]> {
        let real = <T as From<f64>>::from;
        match self {
            &Self::Exponential { mean } => (mean * u.re() < 1.0).then(|| {
                let value = (T::one() - real(mean) * u).recip();
                [value, real(mean) * value * value]
            }),
            &Self::Normal { mean, deviation } => {
                let tilt = real(deviation * deviation) * u;
                let value = (u * (real(mean) + real(0.5) * tilt)).exp();
                Some([value, (real(mean) + tilt) * value])
            }
            Self::Discrete { sizes, probabilities } => {
                Some(sizes.iter().zip(probabilities).fold([T::zero(); 2], |[value, slope], (&size, &p)| {
                    let term = real(p) * (real(size) * u).exp();
                    [value + term, slope + real(size) * term]
                }))
            }
            Self::Custom(_) => None,
        }
    }
}

impl JumpLaw for JumpSize {
    fn transform(&self, u: Complex64) -> Option<[Complex64; 2]> {
        if let Law::Custom(law) = &self.0 { law.transform(u) } else { self.0.transform(u) }
    }

    #[inline]
    fn real_transform(&self, u: f64) -> Option<[f64; 2]> {
        if let Law::Custom(law) = &self.0 { law.real_transform(u) } else { self.0.transform(u) }
    }

    fn sample(&self, draws: &mut Draws) -> f64 {
        match &self.0 {
            Law::Exponential { mean } => mean * draws.exponential(),
            Law::Normal { mean, deviation } => {
                mean + deviation * draws.sample::<f64>(rand_distr::StandardNormal)
            }
            Law::Discrete { sizes, probabilities } => {
                let mut left = draws.uniform();
                let reached = |p: &f64| {
                    left -= p;
                    left < 0.0
                };
                sizes[probabilities.iter().position(reached).unwrap_or(sizes.len() - 1)]
            }
            Law::Custom(law) => law.sample(draws),
        }
    }
}

/// The probabilities of a discrete law are not parameters, as none can move alone.
impl Parameters for JumpSize {
    fn parameters(&self) -> Vec<Parameter> {
        let size = |name: &str, value: f64| Parameter::new(name, value, Self::SIZES);
        match &self.0 {
            &Law::Exponential { mean } => vec![size("mean_size", mean)],
            &Law::Normal { mean, deviation } => {
                vec![size("mean_size", mean), Parameter::new("size_deviation", deviation, Self::DEVIATIONS)]
            }
            Law::Discrete { sizes, .. } => {
                sizes.iter().enumerate().map(|(i, &value)| size(&format!("sizes.{i}"), value)).collect()
            }
            Law::Custom(_) => Vec::new(),
        }
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        self.parameter(name)?;
        let values: Vec<f64> =
            self.parameters().iter().map(|p| if p.name == name { value } else { p.value }).collect();
        match &self.0 {
            Law::Exponential { .. } => Self::exponential(values[0]),
            Law::Normal { .. } => Self::normal(values[0], values[1]),
            Law::Discrete { probabilities, .. } => Self::discrete(&values, probabilities),
            Law::Custom(_) => Err(self.unknown_parameter(name)),
        }
    }
}
