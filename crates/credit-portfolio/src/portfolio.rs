//! Market data and the trades that it prices.

use crate::{
    error::{Error, Result},
    holding::Holding,
    market::built::BuiltMarket,
    market::data::MarketData,
    market::fitted::FittedModels,
    model::any::Model,
    names::ModelName,
    options::PriceOptions,
    products::xva::members::link,
    risk::{book::add_risk, delta::add_deltas, hedges::add_hedges},
    trade::Trade,
    valuation::{
        context::Context, outcome::Valuation, profiles::ProfileChoice, totals::totals_of,
        trades::models,
    },
};
use credit_calibration::Bumps;
use credit_numerics::{Accuracy, Parameters, check_integer};
use rayon::prelude::*;
use std::{
    collections::HashSet,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    sync::Arc,
};

/// A book of trades, the market data that prices them, and the accuracy that is wanted.
#[derive(Clone, Debug)]
pub struct Portfolio {
    pub(crate) market: MarketData,
    pub(crate) trades: Arc<Vec<Trade>>,
    pub(crate) accuracy: Accuracy,
}

impl Portfolio {
    /// A portfolio at the default accuracy. A trade that the market data cannot price is kept, and fails alone.
    ///
    /// # Errors
    /// [`Error::DuplicateTrade`], and if there are more than 2³² − 1 trades.
    pub fn new(market: MarketData, mut trades: Vec<Trade>) -> Result<Self> {
        check_integer("trades", trades.len(), 0..=Holding::LIMIT)?;
        if let Some((first, second)) = first_duplicate(&trades) {
            let id = trades[first].id().to_owned();
            return Err(Error::DuplicateTrade { id, first, second });
        }
        link(&mut trades);
        Ok(Self {
            market,
            trades: Arc::new(trades),
            accuracy: Accuracy::default(),
        })
    }

    /// Sets the tolerance, and the seed and the work limit of simulations.
    #[must_use]
    pub fn with_accuracy(self, accuracy: Accuracy) -> Self {
        Self { accuracy, ..self }
    }

    /// The market data.
    pub fn market(&self) -> &MarketData {
        &self.market
    }

    /// The trades.
    pub fn trades(&self) -> &[Trade] {
        &self.trades
    }

    /// The accuracy that it is priced to.
    pub fn accuracy(&self) -> &Accuracy {
        &self.accuracy
    }

    /// Drops the trades that fail a test. A netting set that is kept still has all its swaps.
    pub fn retain_trades(&mut self, keep: impl FnMut(&Trade) -> bool) {
        Arc::make_mut(&mut self.trades).retain(keep);
    }

    /// The steps that [`value`](Self::value) counts: one for each model, and one or two for each trade.
    pub fn steps(&self, options: &PriceOptions) -> u64 {
        let per_trade = 1 + usize::from(options.risk);
        (self.market.models().len() + per_trade * self.trades.len()) as u64
    }

    /// Refuses, before any work, options that ask for more than the limits allow.
    ///
    /// Without this call, [`value`](Self::value) leaves out what is past a limit and warns.
    ///
    /// # Errors
    /// If risk is asked for, and a trade's model has more than [`Bumps::LIMIT`] parameters.
    pub fn check_limits(&self, options: &PriceOptions) -> Result<()> {
        const LIMIT: usize = Bumps::<Model>::LIMIT;
        if !options.risk {
            return Ok(());
        }
        let mut seen = HashSet::new();
        for trade in self.trades() {
            for name in models(&trade.product().requirements()) {
                if !seen.insert(name.clone()) {
                    continue;
                }
                let model = self
                    .market
                    .model(name)
                    .ok()
                    .and_then(|found| found.given_model());
                let count = model.map_or(0, |model| model.parameters().len());
                if count > LIMIT {
                    let value = format!("a model of {count} parameters");
                    let accepted = format!("within the limit of {LIMIT} parameters for risk");
                    return Err(Error::invalid(format!("models.{name}"), value, accepted));
                }
            }
        }
        Ok(())
    }

    /// Builds the models and prices the trades. What fails is reported in its place and stops nothing else.
    ///
    /// The work runs on the ambient `rayon` pool, and no result depends on its size.
    pub fn value(&self, options: &PriceOptions) -> Valuation {
        self.value_selection(&self.market, |_| true, &self.trades, options)
    }

    /// Bootstraps or fits every model that the options do not hold already.
    pub fn fit(&self, options: &PriceOptions) -> FittedModels {
        FittedModels::of(&self.market.build(&self.accuracy_under(options), options))
    }

    /// Its accuracy, with the options' way to end the work early.
    pub(crate) fn accuracy_under(&self, options: &PriceOptions) -> Accuracy {
        self.accuracy.clone().with_stop(options.stop.clone())
    }

    fn context<'a>(
        &'a self,
        market: &'a BuiltMarket<'a>,
        accuracy: &'a Accuracy,
        options: &'a PriceOptions,
    ) -> Context<'a> {
        Context {
            data: &self.market,
            market,
            accuracy,
            options,
        }
    }

    /// The results of some of the trades, and of the models that are reported. `needed` has all that both require.
    pub(crate) fn value_selection(
        &self,
        needed: &MarketData,
        is_reported: impl Fn(&ModelName) -> bool,
        trades: &Arc<Vec<Trade>>,
        options: &PriceOptions,
    ) -> Valuation {
        let accuracy = self.accuracy_under(options);
        let market = needed.build(&accuracy, options);
        let context = self.context(&market, &accuracy, options);
        let mut valuation = Valuation {
            valuation_date: self.market.valuation_date(),
            models: context.describe_models(needed),
            trades: context.value_trades(trades),
            totals: None,
            warnings: Vec::new(),
        };
        valuation.models.retain(|model| is_reported(&model.name));
        add_deltas(context, trades, &mut valuation.trades);
        if options.check {
            // How far a model is checked depends on the whole book.
            context.check_models(&mut valuation.models, &self.trades);
        }
        if options.profiles {
            let choice = ProfileChoice::new(&self.market, &self.trades);
            context.add_profiles(&mut valuation, trades, &choice);
        }
        if !options.risk {
            return valuation;
        }
        add_risk(context, trades, &mut valuation.trades);
        // Thousands of models take as long to free as their buckets do to add up.
        let ((totals, warnings), for_hedges) = rayon::join(
            || totals_of(&self.market, &valuation.trades),
            || options.hedges.then_some(market),
        );
        valuation.totals = Some(totals);
        valuation.warnings.extend(warnings);
        if let Some(market) = &for_hedges {
            add_hedges(self.context(market, &accuracy, options), &mut valuation);
        }
        valuation
    }
}

/// The positions of the first trade whose id an earlier one has, after that of the earlier one.
///
/// Sorting hashes stays linear in practice, where a hash table of a million ids would miss the cache at every step.
fn first_duplicate(trades: &[Trade]) -> Option<(usize, usize)> {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    let each = trades.par_iter().enumerate();
    let mut hashes: Vec<(u64, usize)> = each
        .map(|(position, trade)| (hasher.hash_one(trade.id()), position))
        .collect();
    hashes.par_sort_unstable();
    let first_repeat = |same_hash: &[(u64, usize)]| {
        same_hash
            .iter()
            .enumerate()
            .find_map(|(count, &(_, later))| {
                let mut earlier = same_hash[..count].iter().map(|&(_, position)| position);
                let first =
                    earlier.find(|&position| trades[position].id() == trades[later].id())?;
                Some((first, later))
            })
    };
    let groups = hashes.chunk_by(|a, b| a.0 == b.0);
    groups
        .filter_map(first_repeat)
        .min_by_key(|&(_, later)| later)
}
