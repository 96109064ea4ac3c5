//! Each type of model, as the portfolio sees it.

use super::{
    any::{AnyDefault, Model, PricingModel, SingleDefault},
    parties::Parties,
};
use crate::results::models::CurvePoint;
use ccirs::{Ccirs, HullWhiteCcirs, MeanReversion};
use contagion::Contagion;
use credit_market::{HullWhite, MarketModel};
use credit_numerics::{Accuracy, Error, Parameter, Parameters, Pricer, Result};
use lqjd::{GeneralLqjd, Lqjd};
use migration::{FirmBond, Migration, Ratings};
use rayon::prelude::*;
use std::sync::Arc;

pub(super) type FoundDefault = Result<Option<Arc<dyn AnyDefault>>>;

/// Lets each of these types stand as a [`Model`].
macro_rules! into_model {
    ($($model:ty),*) => {$(
        impl From<$model> for Model {
            fn from(model: $model) -> Self {
                Self(Arc::new(model))
            }
        }
    )*};
}

into_model!(
    MarketModel,
    Lqjd,
    GeneralLqjd,
    Contagion,
    Ccirs,
    HullWhite,
    HullWhiteCcirs,
    Migration,
    Ratings
);

/// The methods of [`PricingModel`] that a type has through [`Parameters`].
macro_rules! own_parameters {
    () => {
        fn list_parameters(&self) -> Vec<Parameter> {
            self.parameters()
        }

        fn find_parameter(&self, name: &str) -> Result<Parameter> {
            self.parameter(name)
        }

        fn set_parameter(&self, name: &str, value: f64) -> Result<Model> {
            self.with_parameter(name, value).map(Model::from)
        }
    };
}

pub(super) use own_parameters;

/// The default of a model of one name, which is the model itself.
pub(super) fn only_default(
    model: Arc<impl SingleDefault>,
    parties: Option<&Parties>,
) -> FoundDefault {
    match parties {
        None => Ok(Some(model)),
        Some(parties) => Err(Error::invalid(
            "reference",
            format_args!("{:?}", parties.reference()),
            "left out, as the model has only one name",
        )),
    }
}

/// The parties in a model of several names. They can be left out if it has only one.
fn chosen_parties(parties: Option<&Parties>, names: &[&str]) -> Result<Parties> {
    match (parties, names) {
        (Some(parties), _) => Ok(parties.clone()),
        (None, [only]) => Ok(Parties::name(*only)),
        (None, _) => Err(Error::invalid(
            "reference",
            "missing",
            "one of the model's names",
        )),
    }
}

/// The one name of the parties, in a model that has no baskets and no sellers who can fail.
pub(super) fn single_name(parties: Option<&Parties>, names: &[&str]) -> Result<String> {
    let parties = chosen_parties(parties, names)?;
    refuse_failing_seller(&parties)?;
    match parties.nth {
        Some(_) => Err(only_for("basket", "general_lqjd")),
        None => Ok(parties.reference().to_owned()),
    }
}

fn refuse_failing_seller(parties: &Parties) -> Result<()> {
    if parties.seller.is_some() {
        return Err(only_for("seller", "contagion"));
    }
    if parties.settlement_delay != 0.0 {
        return Err(only_for("settlement_delay", "contagion"));
    }
    Ok(())
}

fn only_for(input: &str, kind: &str) -> Error {
    let accepted = format!("left out, as it is only for models of type {kind}");
    Error::invalid(input, "given", accepted)
}

impl PricingModel for MarketModel {
    fn kind(&self) -> &'static str {
        "market"
    }

    fn list_parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    fn find_parameter(&self, name: &str) -> Result<Parameter> {
        Err(no_parameters(name))
    }

    fn set_parameter(&self, name: &str, _value: f64) -> Result<Model> {
        Err(no_parameters(name))
    }

    fn default_of(self: Arc<Self>, parties: Option<&Parties>) -> FoundDefault {
        only_default(self, parties)
    }
}

fn no_parameters(name: &str) -> Error {
    let accepted = "left out, as a market model has quotes and no parameters";
    Error::invalid("parameter", format_args!("{name:?}"), accepted)
}

impl SingleDefault for MarketModel {
    fn whole(&self) -> Model {
        self.clone().into()
    }
}

impl PricingModel for Lqjd {
    own_parameters!();

    fn kind(&self) -> &'static str {
        "lqjd"
    }

    fn default_of(self: Arc<Self>, parties: Option<&Parties>) -> FoundDefault {
        only_default(self, parties)
    }
}

impl SingleDefault for Lqjd {
    fn whole(&self) -> Model {
        self.clone().into()
    }
}

impl PricingModel for GeneralLqjd {
    own_parameters!();

    fn kind(&self) -> &'static str {
        "general_lqjd"
    }

    fn names(&self) -> Vec<&str> {
        credit_numerics::labels::labels(&self.terms().names)
    }

    fn default_of(self: Arc<Self>, parties: Option<&Parties>) -> FoundDefault {
        let parties = chosen_parties(parties, &self.names())?;
        refuse_failing_seller(&parties)?;
        let reference = match parties.nth {
            Some(nth) => self.basket(&parties.names, nth)?,
            None => self.name(parties.reference())?,
        };
        Ok(Some(Arc::new(reference)))
    }
}

impl SingleDefault for lqjd::Reference {
    fn whole(&self) -> Model {
        self.model().clone().into()
    }
}

impl PricingModel for Contagion {
    own_parameters!();

    fn kind(&self) -> &'static str {
        "contagion"
    }

    fn names(&self) -> Vec<&str> {
        credit_numerics::labels::labels(&self.terms().firms)
    }

    fn default_of(self: Arc<Self>, parties: Option<&Parties>) -> FoundDefault {
        let parties = chosen_parties(parties, &self.names())?;
        if parties.nth.is_some() {
            return Err(only_for("basket", "general_lqjd"));
        }
        let seller = parties.seller.as_deref();
        let reference = self.protection(parties.reference(), seller, parties.settlement_delay)?;
        Ok(Some(Arc::new(reference)))
    }

    fn after_default(&self, name: &str) -> Result<Option<Model>> {
        Ok(Some(self.with_default(name)?.into()))
    }
}

impl SingleDefault for contagion::Reference {
    fn whole(&self) -> Model {
        self.model().clone().into()
    }
}

impl PricingModel for Ccirs {
    own_parameters!();

    fn rate_on_grid(&self) -> Option<MeanReversion> {
        Some(self.terms().rate)
    }

    fn kind(&self) -> &'static str {
        "ccirs"
    }

    fn default_of(self: Arc<Self>, parties: Option<&Parties>) -> FoundDefault {
        only_default(self, parties)
    }
}

impl SingleDefault for Ccirs {
    fn whole(&self) -> Model {
        self.clone().into()
    }
}

impl PricingModel for Migration {
    own_parameters!();

    fn kind(&self) -> &'static str {
        "migration"
    }

    fn default_of(self: Arc<Self>, parties: Option<&Parties>) -> FoundDefault {
        match self.barrier() {
            Some(_) => only_default(self, parties),
            None => Ok(None),
        }
    }

    /// With no barrier the firm defaults only at maturity, so each point is the firm with its debt due then.
    fn own_curve(&self, times: &[f64], accuracy: &Accuracy) -> Option<Result<Vec<CurvePoint>>> {
        if self.barrier().is_some() {
            return None;
        }
        let point = |&time: &f64| {
            let details = self.price(&FirmBond::new(time)?, accuracy)?.details;
            Ok(CurvePoint {
                time,
                survival: details.default_probability.map(|chance| 1.0 - chance.value),
                spread: details.credit_spread,
            })
        };
        // Collected in order first, so that the error is the same on any number of threads.
        let points: Vec<Result<CurvePoint>> = times.par_iter().map(point).collect();
        Some(points.into_iter().collect())
    }
}

impl SingleDefault for Migration {
    fn whole(&self) -> Model {
        self.clone().into()
    }
}
