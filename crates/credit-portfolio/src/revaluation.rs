//! A portfolio's profit and loss under scenarios.

mod name_books;
pub(crate) mod outcome;
mod run;

use crate::{
    error::{Error, Result},
    market::{built::BuiltMarket, data::MarketData, inputs::Input, scenario::Scenario},
    names::Requirement,
    options::PriceOptions,
    portfolio::Portfolio,
    products::product::{Product, no_quote},
    trade::Trade,
    valuation::{context::Context, outcome::TradeValuation, trades::piece_length},
    warning::{Warning, WarningKind},
};
use credit_numerics::Accuracy;
use indexmap::IndexSet;
use name_books::NameBook;
use rayon::prelude::*;
use std::collections::HashMap;

/// A portfolio that has been valued once, and can now be revalued under any number of scenarios.
#[derive(Debug)]
pub struct Revaluation<'a> {
    portfolio: &'a Portfolio,
    accuracy: Accuracy,
    /// The market data that some trade needs.
    data: MarketData,
    market: BuiltMarket<'static>,
    base: Vec<TradeValuation>,
    /// The CDS on `market` models, name by name.
    books: Vec<NameBook>,
    /// The positions of the other trades that have a price.
    others: Vec<usize>,
    /// The positions of the trades that have a quote of their own, by id.
    quoted: HashMap<&'a str, usize>,
}

/// What one scenario does to each trade that has a price without it.
struct Changes {
    /// By position. A trade that fails has zero here.
    amounts: Vec<f64>,
    /// The trades that fail under it, in order.
    failures: Vec<(usize, Error)>,
    warnings: Vec<Warning>,
}

impl Portfolio {
    /// Builds the market and values the trades, as the base for scenarios.
    pub fn revaluation(&self) -> Revaluation<'_> {
        self.revaluation_with(&PriceOptions::default())
    }

    /// As [`revaluation`](Self::revaluation), with the options' `solved` fits and their count. Their `stop` ends that
    /// work, and later that of the scenarios, early.
    pub fn revaluation_with(&self, options: &PriceOptions) -> Revaluation<'_> {
        let trades = self.trades();
        let needed: IndexSet<Requirement> = trades
            .iter()
            .flat_map(|trade| trade.product().requirements())
            .collect();
        let data = self.market.part_for(&Vec::from_iter(needed));
        let options = PriceOptions {
            stop: options.stop.clone(),
            solved: options.solved.clone(),
            fits: options.fits.clone(),
            ..PriceOptions::default()
        };
        let accuracy = self.accuracy_under(&options);
        let market = data.build(&accuracy, &options);
        let context = Context {
            data: &self.market,
            market: &market,
            accuracy: &accuracy,
            options: &options,
        };
        let base = context.value_trades(&self.trades);
        let priced = (0..trades.len()).filter(|&position| base[position].outcome.is_ok());
        let (books, others) = name_books::gather(&context, trades, priced);
        let has_quote =
            |(_, trade): &(usize, &Trade)| trade.product().pricing().movable_quote().is_some();
        let quoted = trades.iter().enumerate().filter(has_quote);
        Revaluation {
            portfolio: self,
            accuracy,
            data,
            market,
            base,
            books,
            others,
            quoted: quoted
                .map(|(position, trade)| (trade.id(), position))
                .collect(),
        }
    }
}

impl Revaluation<'_> {
    /// Each trade before any scenario, in the order of the portfolio.
    pub fn base(&self) -> &[TradeValuation] {
        &self.base
    }

    /// Each trade's change in value under a scenario, in the order of the portfolio.
    ///
    /// It is a full revaluation. Only the models that depend on a move are bootstrapped or fitted again, and only
    /// the trades that read those are priced again. A trade that fails, before or after, holds its error.
    ///
    /// # Errors
    /// As [`MarketData::under`], for the market data that some trade needs.
    pub fn profit_and_loss(&self, scenario: &Scenario) -> Result<Vec<Result<f64>>> {
        let changes = self.changes(scenario)?;
        let pairs = self.base.iter().zip(changes.amounts);
        let outcome = |(base, amount): (&TradeValuation, f64)| {
            base.outcome.as_ref().map(|_| amount).map_err(Error::clone)
        };
        let mut outcomes: Vec<Result<f64>> = pairs.map(outcome).collect();
        for (position, error) in changes.failures {
            outcomes[position] = Err(error);
        }
        Ok(outcomes)
    }

    fn changes(&self, scenario: &Scenario) -> Result<Changes> {
        self.market.check_not_stopped()?;
        let accuracy = &self.accuracy;
        let data = self.data.part_under(scenario, &self.portfolio.market)?;
        let requoted = self.requoted(scenario)?;
        let market = data.rebuild(&self.data, &self.market, accuracy);
        let context = Context {
            data: &data,
            market: &market,
            accuracy,
            options: &PriceOptions::default(),
        };

        let trades = self.portfolio.trades();
        let mut amounts = vec![0.0; trades.len()];
        let is_reached = |position: &usize| {
            requoted.contains_key(position)
                || market.has_moved_any(&trades[*position].product().requirements())
        };
        let mut one_by_one: Vec<usize> = self.others.iter().copied().filter(is_reached).collect();
        for book in &self.books {
            if !book.write_changes(&market, &mut amounts) {
                one_by_one.extend(book.positions());
            }
        }
        one_by_one.sort_unstable();

        let mut failures = Vec::new();
        for (&position, change) in
            one_by_one
                .iter()
                .zip(self.reprice(&context, &one_by_one, &requoted))
        {
            match change {
                Ok(amount) => amounts[position] = amount,
                Err(error) => failures.push((position, error)),
            }
        }
        Ok(Changes {
            amounts,
            failures,
            warnings: unconverged_fits(&market),
        })
    }

    /// The products whose own quotes a scenario moves, by position.
    fn requoted(&self, scenario: &Scenario) -> Result<HashMap<usize, Product>> {
        let mut moved: HashMap<usize, Product> = HashMap::new();
        for (input, change) in scenario.moves() {
            let Input::TradeQuote(id) = input else {
                continue;
            };
            let failure = |cause| Error::TradeFailed {
                id: id.clone(),
                others: 0,
                cause: Box::new(cause),
            };
            let &position = self.quoted.get(&**id).ok_or_else(|| failure(no_quote()))?;
            let product = moved
                .get(&position)
                .unwrap_or(self.portfolio.trades[position].product());
            let product = product
                .pricing()
                .with_quote_changed(change)
                .map_err(failure)?;
            moved.insert(position, product);
        }
        Ok(moved)
    }

    /// The change in value of the trade at each of these positions.
    fn reprice(
        &self,
        context: &Context,
        positions: &[usize],
        requoted: &HashMap<usize, Product>,
    ) -> Vec<Result<f64>> {
        let trades = self.portfolio.trades();
        let shared = context.shared_prices(
            trades,
            positions
                .iter()
                .map(|&position| (position, &trades[position])),
        );
        let change = |position: &usize| {
            let trade = &trades[*position];
            let base = self.base[*position]
                .outcome
                .as_ref()
                .map_err(Error::clone)?;
            let request = context.request(trade);
            let value = match (shared.get(position), requoted.get(position)) {
                (Some(priced), _) => priced.value,
                (None, Some(product)) => product.pricing().price(context.market, &request)?.value,
                (None, None) => {
                    trade
                        .product()
                        .pricing()
                        .scenario_value(context.market, &request, base)?
                }
            };
            Ok(value - base.value)
        };
        positions
            .par_iter()
            .with_max_len(piece_length(positions.len()))
            .map(change)
            .collect()
    }
}

fn unconverged_fits(market: &BuiltMarket) -> Vec<Warning> {
    let unconverged = market.own_models().filter(|(_, built)| {
        let fit = built.as_ref().ok().and_then(|built| built.fit.as_ref());
        fit.is_some_and(|fit| !fit.converged)
    });
    let warning = |(name, _)| {
        Warning::new(
            WarningKind::Fit,
            format!("the fit of `{name}` has not converged"),
        )
    };
    unconverged.map(warning).collect()
}
