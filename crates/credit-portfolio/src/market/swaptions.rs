//! The bootstrap of a Hull-White volatility from swaption quotes.

use super::built::{BuiltMarket, BuiltModel};
use crate::{
    error::{Error, Result},
    model::{
        any::Model,
        hull_white::{QuotedHullWhite, quote_parameter},
    },
    names::CurveName,
    results::{
        figures::Unit,
        models::{FitResult, QuoteResult},
    },
};
use credit_market::{Curve, HullWhite, SwaptionQuote};

/// The swaptions that a Hull-White volatility is bootstrapped from. The model's own volatility is then not used.
#[derive(Clone, Debug)]
pub struct SwaptionFit {
    quotes: Vec<SwaptionQuote>,
    pub(super) projection: Option<CurveName>,
}

impl SwaptionFit {
    /// From quotes in any order, one for each expiry.
    pub fn new(quotes: Vec<SwaptionQuote>) -> Self {
        Self {
            quotes,
            projection: None,
        }
    }

    /// Reads the swaps' floating rates from this curve, and not from the model's.
    #[must_use]
    pub fn with_projection(self, curve: impl Into<CurveName>) -> Self {
        let projection = Some(curve.into());
        Self { projection, ..self }
    }

    /// The name of each quote as a parameter.
    pub(super) fn quote_names(&self) -> impl Iterator<Item = String> {
        (0..self.quotes.len()).map(quote_parameter)
    }

    /// The volatility of the quote that has this name as a parameter.
    pub(super) fn quote_mut(&mut self, name: &str) -> Option<&mut SwaptionQuote> {
        let mut quotes = self.quotes.iter_mut().enumerate();
        quotes.find_map(|(position, quote)| (quote_parameter(position) == name).then_some(quote))
    }

    /// The bootstrap from a model that is on its curve already.
    pub(super) fn bootstrap(&self, start: &Model, market: &BuiltMarket) -> Result<QuotedHullWhite> {
        self.with_volatility(start, None, market)
    }

    /// The same, with no search if the `volatility` is known.
    pub(super) fn with_volatility(
        &self,
        start: &Model,
        volatility: Option<Curve>,
        market: &BuiltMarket,
    ) -> Result<QuotedHullWhite> {
        let start: &HullWhite = start.downcast_ref().ok_or_else(|| {
            let accepted = "left out, as they are only for models of type hull_white";
            Error::invalid("swaptions", "given", accepted)
        })?;
        let projection = self.projection.as_ref().map(|name| market.curve(name));
        let projection = projection.transpose()?.map(|own| own.curve().clone());
        let discount = start.discount().clone();
        let quotes = self.quotes.clone();
        Ok(match volatility {
            Some(known) => QuotedHullWhite {
                fitted: HullWhite::piecewise(discount, start.speed(), known)?,
                quotes,
                projection,
            },
            None => QuotedHullWhite::new(discount, start.speed(), quotes, projection)?,
        })
    }

    /// The bootstrapped model, with each quote beside its own value for it.
    pub(super) fn report(&self, quoted: QuotedHullWhite) -> Result<BuiltModel> {
        let mut quotes = Vec::new();
        for repriced in quoted.repriced() {
            let (quote, model) = repriced?;
            quotes.push(QuoteResult {
                maturity: quote.expiry().to_string(),
                time: quote.time(),
                market: quote.volatility(),
                model,
                unit: Unit::Rate,
                hazard: None,
            });
        }
        quotes.sort_by(|a, b| a.time.total_cmp(&b.time));
        let squares = quotes.iter().map(|own| (own.model - own.market).powi(2));
        let fit = FitResult {
            free: Vec::new(),
            exact: true,
            converged: true,
            rms_error: (squares.sum::<f64>() / quotes.len() as f64).sqrt(),
        };
        let fitted = quoted.fitted.clone().into();
        Ok(BuiltModel {
            quotes,
            fit: Some(fit),
            by_quotes: Some(quoted.into()),
            ..BuiltModel::new(fitted, None)
        })
    }
}
