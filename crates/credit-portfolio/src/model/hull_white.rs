//! The Hull-White rate, alone and under `ccirs`, as the portfolio sees it.

use super::{
    any::{Model, PricingModel, SingleDefault},
    parties::Parties,
    registry::{FoundDefault, only_default, own_parameters},
};
use crate::results::models::CurvePoint;
use ccirs::HullWhiteCcirs;
use credit_market::{Curve, HullWhite, SwaptionQuote};
use credit_numerics::{Accuracy, Parameter, Parameters, Result};
use std::sync::Arc;

/// In a trade's risk the rate's parameters have the names that those of a CIR rate do.
const RATE: &str = "rate.";

impl PricingModel for HullWhite {
    own_parameters!();

    fn kind(&self) -> &'static str {
        "hull_white"
    }

    fn risk_prefix(&self) -> &'static str {
        RATE
    }

    fn on_curve(&self, discount: &Curve) -> Option<Model> {
        Some(self.with_discount(discount.clone()).into())
    }

    fn default_of(self: Arc<Self>, _parties: Option<&Parties>) -> FoundDefault {
        Ok(None)
    }

    fn own_curve(&self, _times: &[f64], _accuracy: &Accuracy) -> Option<Result<Vec<CurvePoint>>> {
        Some(Ok(Vec::new()))
    }
}

impl PricingModel for HullWhiteCcirs {
    own_parameters!();

    fn kind(&self) -> &'static str {
        "ccirs"
    }

    fn on_rates(&self, rates: &HullWhite) -> Option<Model> {
        Some(self.with_rate(rates.clone()).into())
    }

    fn default_of(self: Arc<Self>, parties: Option<&Parties>) -> FoundDefault {
        only_default(self, parties)
    }
}

impl SingleDefault for HullWhiteCcirs {
    fn whole(&self) -> Model {
        self.clone().into()
    }
}

/// A Hull-White rate as a function of its speed and its swaption quotes, which are what its risk is by.
#[derive(Clone, Debug)]
pub(crate) struct QuotedHullWhite {
    pub(crate) fitted: HullWhite,
    pub(crate) quotes: Vec<SwaptionQuote>,
    pub(crate) projection: Option<Curve>,
}

impl From<QuotedHullWhite> for Model {
    fn from(model: QuotedHullWhite) -> Self {
        Self(Arc::new(model))
    }
}

impl QuotedHullWhite {
    pub(crate) fn new(
        discount: Curve,
        speed: f64,
        quotes: Vec<SwaptionQuote>,
        projection: Option<Curve>,
    ) -> Result<Self> {
        Ok(Self {
            fitted: HullWhite::from_swaptions(discount, speed, &quotes, projection.as_ref())?,
            quotes,
            projection,
        })
    }

    /// Each quote, with the model's volatility for it.
    pub(crate) fn repriced(&self) -> impl Iterator<Item = Result<(&SwaptionQuote, f64)>> {
        let projection = self.projection.as_ref();
        let with_own =
            move |quote| Ok((quote, self.fitted.swaption_volatility(quote, projection)?));
        self.quotes.iter().map(with_own)
    }

    /// What the bootstrap adds to the derivatives of a value by the forward rates, from its `vegas` by the quotes: first
    /// for the discount curve, and then for any projection curve.
    ///
    /// A curve's move changes the model's volatility for each swaption, and the bootstrap takes that change off again.
    pub(crate) fn by_curves(&self, vegas: &[f64]) -> Result<[Vec<f64>; 2]> {
        let taken_off = |model: &HullWhite, projection: Option<&Curve>| {
            let mut sum = 0.0;
            for (quote, vega) in self.quotes.iter().zip(vegas) {
                sum -= vega * model.swaption_volatility(quote, projection)?;
            }
            Ok(vec![sum])
        };
        let by_discount = self
            .fitted
            .discount()
            .piece_derivatives(f64::INFINITY, |curve| {
                taken_off(
                    &self.fitted.with_discount(curve.clone()),
                    self.projection.as_ref(),
                )
            })?;
        let by_projection = match &self.projection {
            Some(own) => {
                own.piece_derivatives(f64::INFINITY, |curve| taken_off(&self.fitted, Some(curve)))?
            }
            None => Vec::new(),
        };
        Ok([by_discount.concat(), by_projection.concat()])
    }
}

/// The name of a quote among the parameters, which is its path in a job.
pub(crate) fn quote_parameter(position: usize) -> String {
    format!("swaptions.{position}.volatility")
}

impl Parameters for QuotedHullWhite {
    fn parameters(&self) -> Vec<Parameter> {
        let speed = Parameter::new("speed", self.fitted.speed(), HullWhite::SPEEDS);
        let quotes = self.quotes.iter().enumerate().map(|(position, quote)| {
            Parameter::new(
                quote_parameter(position),
                quote.volatility(),
                HullWhite::VOLATILITIES,
            )
        });
        [speed].into_iter().chain(quotes).collect()
    }

    fn with_parameter(&self, name: &str, value: f64) -> Result<Self> {
        self.parameter(name)?;
        let speed = if name == "speed" {
            value
        } else {
            self.fitted.speed()
        };
        let mut quotes = self.quotes.clone();
        if let Some(position) = (0..quotes.len()).find(|&own| quote_parameter(own) == name) {
            quotes[position] = quotes[position].clone().with_volatility(value)?;
        }
        Self::new(
            self.fitted.discount().clone(),
            speed,
            quotes,
            self.projection.clone(),
        )
    }
}

impl PricingModel for QuotedHullWhite {
    own_parameters!();

    fn kind(&self) -> &'static str {
        "hull_white"
    }

    fn risk_prefix(&self) -> &'static str {
        RATE
    }

    fn fitted(&self) -> Option<Model> {
        Some(self.fitted.clone().into())
    }

    fn default_of(self: Arc<Self>, _parties: Option<&Parties>) -> FoundDefault {
        Ok(None)
    }
}
