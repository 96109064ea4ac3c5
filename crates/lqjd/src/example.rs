//! The paper's example (20), as an instance of the general model.

use crate::{
    fields::{Field, Fields, LEVELS, Section, Visitor},
    general::GeneralLqjd,
    reference::Reference,
    terms::{Factor, GeneralLqjdTerms, JumpSource},
};
use credit_market::{Exercise, IntensityModel, Interval, Payoff, Shifts, Solution};
use credit_numerics::{Accuracy, Parameter, Parameters, Price, Range, Result};
use stochastic::{JumpSize, MeanReversion};

/// The jumps of the short rate, and how they reach the intensity.
#[derive(Clone, Debug)]
pub struct Jumps {
    /// The jumps a year.
    pub frequency: f64,
    /// The law of the size.
    pub size: JumpSize,
    /// The move of the intensity per unit of size.
    pub sensitivity: f64,
    /// How much later a jump reaches the intensity than the rate.
    pub lag: f64,
    /// A jump reaches the intensity only if the rate just before it is at or above this level.
    pub threshold: Option<f64>,
    /// A jump reaches the intensity only if the rate just before it is at or below this level.
    pub ceiling: Option<f64>,
}

impl Jumps {
    /// Jumps that move the rate alone.
    pub fn new(frequency: f64, size: JumpSize) -> Self {
        Self {
            frequency,
            size,
            sensitivity: 0.0,
            lag: 0.0,
            threshold: None,
            ceiling: None,
        }
    }
}

/// The terms of an [`Lqjd`].
#[derive(Clone, Debug)]
pub struct LqjdTerms {
    /// The factor y.
    pub factor: Factor,
    /// The Gaussian intensity, before jumps.
    pub intensity: MeanReversion,
    /// The correlation of their noises.
    pub correlation: f64,
    /// The jumps J.
    pub jumps: Jumps,
}

impl Fields for LqjdTerms {
    fn visit(&mut self, visitor: &mut Visitor) -> Result<()> {
        let correlation = Field::Scalar(&mut self.correlation, Range::CORRELATION);
        visitor(format_args!("correlation"), correlation)?;
        Section::new(format_args!("factor"), visitor).factor(&mut self.factor)?;
        Section::new(format_args!("intensity"), visitor).intensity(&mut self.intensity)?;
        let jumps = &mut self.jumps;
        let mut section = Section::new(format_args!("jumps"), visitor);
        section.arrivals(&mut jumps.frequency, &mut jumps.size, &mut jumps.lag)?;
        section.gate(&mut jumps.threshold, &mut jumps.ceiling)?;
        section.scalar("sensitivity", &mut jumps.sensitivity, LEVELS)
    }
}

impl LqjdTerms {
    /// The same model in general terms. These are checked first, so that an error has this model's keys.
    fn checked_as_general(&mut self) -> Result<GeneralLqjdTerms> {
        self.check()?;
        let jumps = &self.jumps;
        let source = JumpSource {
            sensitivity: vec![("intensity".into(), jumps.sensitivity)],
            lag: jumps.lag,
            threshold: jumps.threshold,
            ceiling: jumps.ceiling,
            ..JumpSource::new(jumps.frequency, jumps.size.clone())
        };
        Ok(GeneralLqjdTerms {
            factors: vec![("factor".into(), self.factor)],
            names: vec![("intensity".into(), self.intensity)],
            correlations: vec![("factor".into(), "intensity".into(), self.correlation)],
            jumps: vec![("jumps".into(), source)],
            ..GeneralLqjdTerms::default()
        })
    }
}

/// The short rate r = y² + J and the intensity dλ = speed·(mean − λ)dt + volatility·dW + sensitivity·dJ.
///
/// Prices come from the Riccati equations and are checked by simulation. With a threshold or a ceiling they come
/// from a grid if the sizes are exponential or normal, and are otherwise simulated. The crate's front page has an example.
#[derive(Clone, Debug)]
pub struct Lqjd {
    terms: LqjdTerms,
    general: Reference,
}

impl Lqjd {
    /// The model with these terms and no shifts.
    ///
    /// # Errors
    /// If a term is out of its range. The error names its job key.
    pub fn new(mut terms: LqjdTerms) -> Result<Self> {
        let model = GeneralLqjd::new(terms.checked_as_general()?)?;
        Ok(Self {
            terms,
            general: Reference::single(model, 0),
        })
    }

    /// The terms that it was built from.
    pub fn terms(&self) -> &LqjdTerms {
        &self.terms
    }
}

impl IntensityModel for Lqjd {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        self.general.discount_factors(times)
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        self.general.term_structure(horizon, accuracy)
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        self.general.simulate(payoff, accuracy)
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        self.general.confirm(payoff, accuracy)
    }

    fn exercise_value(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Price> {
        self.general.exercise_value(exercise, accuracy)
    }

    fn confirm_exercise(&self, exercise: &Exercise, accuracy: &Accuracy) -> Result<Option<Price>> {
        self.general.confirm_exercise(exercise, accuracy)
    }

    fn shifts(&self) -> &Shifts {
        self.general.shifts()
    }

    fn shifts_are_factors(&self) -> bool {
        self.general.shifts_are_factors()
    }

    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        Ok(Self {
            terms: self.terms.clone(),
            general: self.general.with_shifts(shifts)?,
        })
    }
}

impl Parameters for Lqjd {
    fn parameters(&self) -> Vec<Parameter> {
        self.terms.parameters()
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        let terms = self.terms.with_scalar(name, value)?;
        let mut terms = terms.ok_or_else(|| self.unknown_parameter(name))?;
        let model = self
            .general
            .model()
            .with_terms(terms.checked_as_general()?)?;
        Ok(Self {
            terms,
            general: self.general.under(model),
        })
    }
}
