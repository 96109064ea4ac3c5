//! A credit index with its base correlations, as the portfolio sees it.

use super::{
    any::{AnyDefault, Model, PricingModel},
    parties::Parties,
};
use crate::results::{
    figures::{Record, Unit, Value},
    models::{CorrelationPoint, CurvePoint},
};
use credit_copula::BaseCorrelations;
use credit_market::{CreditIndex, Term};
use credit_numerics::{Accuracy, Error, Parameter, Result};
use std::sync::Arc;

/// An index that has been built: its names, adjusted to its quotes, and the correlations of its tranches.
///
/// Its parameters are those correlations.
#[derive(Clone, Debug)]
pub struct IndexModel {
    pub(crate) index: Arc<CreditIndex>,
    pub(crate) correlations: Option<BaseCorrelations>,
    /// The maturity of each quote that the names were adjusted to, shortest first.
    pub(crate) adjusted_to: Vec<Term>,
}

impl From<IndexModel> for Model {
    fn from(model: IndexModel) -> Self {
        Self(Arc::new(model))
    }
}

impl Model {
    /// Its base correlations, if it is an index that has any.
    pub fn base_correlations(&self) -> Vec<CorrelationPoint> {
        let curves = self.downcast_ref().and_then(IndexModel::correlations);
        let points = curves.into_iter().flat_map(BaseCorrelations::points);
        let point = |(maturity, detachment, correlation)| CorrelationPoint {
            maturity,
            detachment,
            correlation,
        };
        points.map(point).collect()
    }
}

impl IndexModel {
    /// The index.
    pub fn index(&self) -> &CreditIndex {
        &self.index
    }

    /// Its base correlations, if they were given or bootstrapped.
    pub fn correlations(&self) -> Option<&BaseCorrelations> {
        self.correlations.as_ref()
    }

    fn position_of(&self, name: &str) -> Result<usize> {
        let known = self.list_parameters();
        known
            .iter()
            .position(|parameter| parameter.name == name)
            .ok_or_else(|| {
                let names: Vec<&str> = known
                    .iter()
                    .map(|parameter| parameter.name.as_str())
                    .collect();
                let accepted = match names[..] {
                    [] => "left out, as this index has no base correlations".to_owned(),
                    _ => format!("one of {}", names.join(", ")),
                };
                Error::invalid("parameter", format_args!("{name:?}"), accepted)
            })
    }
}

/// The name of the base correlation at a strike. With a curve for each of several maturities, their years come first.
pub(crate) fn correlation_name(maturity: Option<f64>, strike: f64) -> String {
    let years = maturity
        .map(|years| format!("{years:.2}Y/"))
        .unwrap_or_default();
    format!(
        "base_correlations.{years}{}",
        BaseCorrelations::label(strike)
    )
}

impl PricingModel for IndexModel {
    fn kind(&self) -> &'static str {
        "index"
    }

    fn list_parameters(&self) -> Vec<Parameter> {
        let points = self.correlations.iter().flat_map(BaseCorrelations::points);
        points
            .map(|(maturity, strike, correlation)| {
                Parameter::new(
                    correlation_name(maturity, strike),
                    correlation,
                    BaseCorrelations::RANGE,
                )
            })
            .collect()
    }

    fn find_parameter(&self, name: &str) -> Result<Parameter> {
        Ok(self.list_parameters().swap_remove(self.position_of(name)?))
    }

    fn set_parameter(&self, name: &str, value: f64) -> Result<Model> {
        let position = self.position_of(name)?;
        let moved = self
            .correlations
            .as_ref()
            .map(|own| own.with_point(position, value));
        let correlations = moved.transpose()?;
        Ok(Self {
            correlations,
            ..self.clone()
        }
        .into())
    }

    fn derived_parameters(&self) -> Vec<(String, f64)> {
        let factors = self.adjusted_to.iter().zip(self.index.adjustment().rates());
        factors
            .map(|(term, factor)| (format!("adjustment.{term}"), factor))
            .collect()
    }

    fn figures(&self) -> Record {
        let pool = self.index.pool();
        let live = self
            .index
            .constituents()
            .map(|names| names.live().len() as f64);
        let live = live.map(|count| ("live_names", Value::Number(count, Unit::Count)));
        live.into_iter()
            .chain([("factor", Value::Number(pool.factor(), Unit::Factor))])
            .collect()
    }

    fn default_of(
        self: Arc<Self>,
        _parties: Option<&Parties>,
    ) -> Result<Option<Arc<dyn AnyDefault>>> {
        Ok(None)
    }

    fn own_curve(&self, _times: &[f64], _accuracy: &Accuracy) -> Option<Result<Vec<CurvePoint>>> {
        Some(Ok(Vec::new()))
    }
}
