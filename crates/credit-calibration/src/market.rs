//! The market that an intensity model is fitted to.

use crate::{Fit, least_squares};
use credit_market::{CdsQuote, CdsQuotes, Curve, IntensityModel, MarketModel};
use credit_numerics::{Accuracy, Parameters, Result};

/// A discount curve and one name's quotes, with the hazard curve and the par spreads that they imply.
#[derive(Clone, Debug)]
pub struct Market {
    quotes: CdsQuotes,
    model: MarketModel,
    spreads: Vec<f64>,
}

impl Market {
    /// Bootstraps the quotes, and turns any upfronts into par spreads.
    pub fn new(quotes: CdsQuotes, discount: &Curve) -> Result<Self> {
        let model = quotes.bootstrap(discount)?;
        let given = quotes.quotes().map(|(_, quote)| match quote {
            CdsQuote::ParSpread(spread) => Some(spread),
            _ => None,
        });
        let spreads = match given.collect() {
            Some(spreads) => spreads,
            None => quotes.par_spreads(&model, &Accuracy::default())?.details,
        };
        Ok(Self { quotes, model, spreads })
    }

    /// The quotes as they were given.
    pub fn quotes(&self) -> &CdsQuotes {
        &self.quotes
    }

    /// The discount and hazard curves.
    pub fn model(&self) -> &MarketModel {
        &self.model
    }

    /// The par spreads, shortest first.
    pub fn spreads(&self) -> &[f64] {
        &self.spreads
    }

    /// Moves the `free` parameters of `start` to the least squared error in par spread; see [`least_squares()`].
    pub fn fit<M: IntensityModel + Parameters>(
        &self,
        start: &M,
        free: &[impl AsRef<str>],
        accuracy: &Accuracy,
    ) -> Result<Fit<M>> {
        least_squares(start, free, &self.spreads, accuracy, |model, accuracy| {
            self.quotes.par_spreads(model, accuracy)
        })
    }
}
