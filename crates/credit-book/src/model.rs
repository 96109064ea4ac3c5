//! Every model behind one type, so that fitting, bumping and pricing are each written once.

use credit_pricing::{
    ccirs::Ccirs,
    lqjd::{GeneralLqjd, Lqjd, Reference},
    market::{Curve, IntensityModel, Interval, MarketModel, Payoff, Shifts, Solution},
    numerics::{Accuracy, Error, Parameter, Parameters, Price, Result},
};
use std::{borrow::Cow, sync::LazyLock};

/// A whole model, or a model of several names seen from some [`Parties`].
#[derive(Clone, Debug)]
pub(crate) enum Model {
    Market(MarketModel),
    Lqjd(Lqjd),
    General(GeneralLqjd),
    Reference(Reference),
    Ccirs(Ccirs),
}

/// Whose default a contract depends on, in a model of several names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parties {
    /// One name, or a basket.
    pub(crate) names: Vec<String>,
    /// Which of the basket's defaults counts, from 1.
    pub(crate) nth: Option<usize>,
    pub(crate) seller: Option<String>,
    pub(crate) settlement_delay: f64,
}

impl Parties {
    pub(crate) fn of(name: &str) -> Self {
        Self { names: vec![name.to_owned()], ..Self::default() }
    }
}

impl Model {
    /// The names that a trade or a fit must choose from; none in a model of one name.
    pub(crate) fn names(&self) -> Vec<&str> {
        match self {
            Self::General(model) => model.terms().names.iter().map(|name| name.0.as_str()).collect(),
            _ => Vec::new(),
        }
    }

    /// The intensity model that these parties see.
    pub(crate) fn view(&self, parties: Option<&Parties>) -> Result<Cow<'_, Self>> {
        Ok(Cow::Owned(match (self, parties) {
            (Self::General(model), Some(Parties { names, nth: Some(nth), .. })) => {
                Self::Reference(model.basket(names, *nth)?)
            }
            (Self::General(model), Some(parties)) => Self::Reference(model.name(&parties.names[0])?),
            _ => return Ok(Cow::Borrowed(self)),
        }))
    }

    /// The model behind a view, with whatever was set through it.
    pub(crate) fn into_whole(self) -> Self {
        match self {
            Self::Reference(view) => Self::General(view.model().clone()),
            whole => whole,
        }
    }
}

/// Evaluates an expression for whichever intensity model this is, and with `wrap` as its variant.
macro_rules! intensity {
    ($self:ident, |$model:ident, $wrap:pat_param| $body:expr, $otherwise:expr) => {
        match $self {
            Self::Market($model) => {
                let $wrap = Self::Market;
                $body
            }
            Self::Lqjd($model) => {
                let $wrap = Self::Lqjd;
                $body
            }
            Self::Reference($model) => {
                let $wrap = Self::Reference;
                $body
            }
            Self::Ccirs($model) => {
                let $wrap = Self::Ccirs;
                $body
            }
            Self::General(_) => $otherwise,
        }
    };
}

fn no_intensity<T>() -> Result<T> {
    Err(Error::unsolved(
        "this contract",
        "it needs the default intensity of one name, which this model does not have",
    ))
}

impl IntensityModel for Model {
    fn discount_factors(&self, times: &[f64]) -> Result<Vec<f64>> {
        intensity!(self, |model, _| model.discount_factors(times), no_intensity())
    }

    fn term_structure(&self, horizon: f64, accuracy: &Accuracy) -> Result<Option<Solution<'_>>> {
        intensity!(self, |model, _| model.term_structure(horizon, accuracy), no_intensity())
    }

    fn simulate(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Price<Vec<Interval>>> {
        intensity!(self, |model, _| model.simulate(payoff, accuracy), no_intensity())
    }

    fn confirm(&self, payoff: &Payoff, accuracy: &Accuracy) -> Result<Option<Price>> {
        intensity!(self, |model, _| model.confirm(payoff, accuracy), no_intensity())
    }

    fn shifts(&self) -> &Shifts {
        static NONE: LazyLock<Shifts> = LazyLock::new(Shifts::default);
        intensity!(self, |model, _| model.shifts(), &NONE)
    }

    fn with_shifts(&self, shifts: Shifts) -> Result<Self> {
        intensity!(self, |model, wrap| model.with_shifts(shifts).map(wrap), no_intensity())
    }

    fn discount_curve(&self, times: &[f64]) -> Result<Cow<'_, Curve>> {
        intensity!(self, |model, _| model.discount_curve(times), no_intensity())
    }
}

impl Parameters for Model {
    fn parameters(&self) -> Vec<Parameter> {
        match self {
            Self::Market(_) => Vec::new(),
            Self::Lqjd(model) => model.parameters(),
            Self::General(model) => model.parameters(),
            Self::Reference(model) => model.parameters(),
            Self::Ccirs(model) => model.parameters(),
        }
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        match self {
            Self::Market(_) => Err(self.unknown_parameter(name)),
            Self::Lqjd(model) => model.with_parameter(name, value).map(Self::Lqjd),
            Self::General(model) => model.with_parameter(name, value).map(Self::General),
            Self::Reference(model) => model.with_parameter(name, value).map(Self::Reference),
            Self::Ccirs(model) => model.with_parameter(name, value).map(Self::Ccirs),
        }
    }
}
