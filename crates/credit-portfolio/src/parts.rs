//! A book in parts that can be priced apart, on other machines, to the same digits.

use crate::{
    error::{Error, Result},
    market::data::MarketData,
    names::{ModelName, Requirement},
    options::PriceOptions,
    portfolio::Portfolio,
    risk::hedges::Instruments,
    trade::Trade,
    valuation::{
        context::Context,
        outcome::Valuation,
        profiles::ProfileChoice,
        summand::Summand,
        totals::{Entry, totals},
        trades::models,
    },
};
use std::{cmp::Reverse, collections::HashMap, sync::Arc};

/// Some of the trades and the models of a portfolio, as increasing positions in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The trades that it prices.
    pub trades: Vec<usize>,
    /// The models that it reports.
    pub models: Vec<usize>,
}

/// Disjoint sets of the models and the trades, which are numbered in that order.
struct Groups {
    parents: Vec<usize>,
}

impl Groups {
    /// The first member of an item's group.
    fn first(&mut self, mut item: usize) -> usize {
        while self.parents[item] != item {
            self.parents[item] = self.parents[self.parents[item]];
            item = self.parents[item];
        }
        item
    }

    fn join(&mut self, one: usize, other: usize) {
        let one = self.first(one);
        let other = self.first(other);
        self.parents[one.max(other)] = one.min(other);
    }

    /// Joins an item to each of the models that it requires and that no other part could take over once it is fitted.
    fn join_fitted(&mut self, item: usize, requirements: &[Requirement], data: &MarketData) {
        for model in models(requirements)
            .filter(|name| keeps_fit_to_itself(data, name))
            .filter_map(|name| data.model_position(name))
        {
            self.join(item, model);
        }
    }
}

fn keeps_fit_to_itself(data: &MarketData, name: &ModelName) -> bool {
    data.model(name)
        .is_ok_and(|model| model.keeps_fit_to_itself())
}

impl Portfolio {
    /// From one to `most` parts of about equal numbers of trades, which hold each trade and each model once.
    ///
    /// A netting set stays with its swaps, and a trade with its model. A model that is fitted is needed by one part only,
    /// or else is among the [`shared_fits`](Self::shared_fits).
    pub fn parts(&self, most: usize) -> Vec<Part> {
        let model_count = self.market.models().len();
        let mut groups = self.groups();
        let items = groups.parents.len();
        let firsts: Vec<usize> = (0..items).map(|item| groups.first(item)).collect();
        let mut sizes = vec![0_usize; items];
        for &first in &firsts {
            sizes[first] += 1;
        }
        // The largest groups go first, each to the part that has least so far.
        let mut order: Vec<usize> = (0..items).filter(|&item| sizes[item] > 0).collect();
        order.sort_by_key(|&first| Reverse(sizes[first]));
        let mut loads = vec![0; most.min(order.len()).max(1)];
        let mut owners = vec![0; items];
        for first in order {
            let lightest = (0..loads.len())
                .min_by_key(|&part| loads[part])
                .unwrap_or(0);
            loads[lightest] += sizes[first];
            owners[first] = lightest;
        }
        let mut parts = vec![Part::default(); loads.len()];
        for (item, first) in firsts.into_iter().enumerate() {
            let part = &mut parts[owners[first]];
            match item.checked_sub(model_count) {
                Some(trade) => part.trades.push(trade),
                None => part.models.push(item),
            }
        }
        parts
    }

    fn groups(&self) -> Groups {
        let data = &self.market;
        let model_count = data.models().len();
        let mut groups = Groups {
            parents: (0..model_count + self.trades.len()).collect(),
        };
        for (item, (_, model)) in data.models().enumerate() {
            groups.join_fitted(item, &model.requirements(), data);
        }
        let trades = || (model_count..).zip(self.trades());
        let sets = trades().filter(|(_, trade)| trade.product().is_netting_set());
        let sets: HashMap<&str, usize> = sets.map(|(item, set)| (set.id(), item)).collect();
        for (item, trade) in trades() {
            let requirements = trade.product().requirements();
            groups.join_fitted(item, &requirements, data);
            let own_model = models(&requirements).find_map(|name| data.model_position(name));
            let set = trade.netting_set().and_then(|id| sets.get(id).copied());
            for other in own_model.into_iter().chain(set) {
                groups.join(item, other);
            }
        }
        groups
    }

    /// The results of one of its [`parts`](Self::parts), as [`value`](Self::value) gives them. Positions of models in
    /// them count among the part's.
    ///
    /// The totals and their hedges are those of the part alone. [`sum`](Self::sum) gives those of the whole.
    ///
    /// # Panics
    /// If the part is of another portfolio.
    pub fn value_part(&self, part: &Part, options: &PriceOptions) -> Valuation {
        let trades: Vec<Trade> = part
            .trades
            .iter()
            .map(|&position| self.trades[position].clone())
            .collect();
        let names: Vec<&ModelName> = self.market.models().map(|(name, _)| name).collect();
        let of_models = part
            .models
            .iter()
            .map(|&position| Requirement::Model(names[position].clone()));
        let of_curves = self
            .market
            .curves()
            .map(|(name, _)| Requirement::Curve(name.clone()));
        let of_trades = trades
            .iter()
            .flat_map(|trade| trade.product().requirements());
        let needed: indexmap::IndexSet<Requirement> =
            of_models.chain(of_curves).chain(of_trades).collect();
        let needed = self.market.part_for(&Vec::from_iter(needed));

        let in_part = |position: Option<usize>| part.models.binary_search(&position?).ok();
        let is_own = |name: &ModelName| in_part(self.market.model_position(name)).is_some();
        let mut valuation = self.value_selection(&needed, is_own, &Arc::new(trades), options);
        for trade in &mut valuation.trades {
            trade.model = in_part(trade.model);
        }
        valuation
    }

    /// A valuation that has only the totals and the warnings on the whole, exactly as [`value`](Self::value) gives them
    /// with risk.
    ///
    /// There is one summand for each trade, in order, which is `None` if the trade failed.
    ///
    /// # Errors
    /// If their number is not that of the trades.
    pub fn sum(&self, summands: Vec<Option<Summand>>, options: &PriceOptions) -> Result<Valuation> {
        if summands.len() != self.trades.len() {
            let accepted = format!("one for each of the {} trades", self.trades.len());
            return Err(Error::invalid("summands", summands.len(), accepted));
        }
        let pairs = self.trades().iter().zip(&summands);
        let entries: Vec<Entry> = pairs
            .map(|(trade, summand)| Entry {
                trade,
                currency: trade.currency_in(&self.market, &trade.product().requirements()),
                is_priced: summand.is_some(),
            })
            .collect();
        let (mut totals, mut warnings) = totals(&self.market, &entries, summands.into_iter());
        if options.profiles {
            let choice = ProfileChoice::new(&self.market, &self.trades);
            warnings.splice(0..0, choice.caveat());
        }
        if options.hedges {
            let priced = entries.iter().filter(|entry| entry.is_priced);
            let instruments = self.instruments(priced.map(|entry| entry.trade), options);
            warnings.extend(instruments.hedge_totals(&mut totals, self.trades().iter()));
        }
        Ok(Valuation {
            valuation_date: self.market.valuation_date(),
            models: Vec::new(),
            trades: Vec::new(),
            totals: Some(totals),
            warnings,
        })
    }

    /// The quoted instruments behind some trades. No model that keeps its fit to itself has any, so none is fitted.
    fn instruments<'a>(
        &self,
        trades: impl Iterator<Item = &'a Trade>,
        options: &PriceOptions,
    ) -> Instruments {
        let mut inputs = Instruments::inputs(&self.market, trades);
        inputs.retain(|input| match input {
            Requirement::Model(name) => !keeps_fit_to_itself(&self.market, name),
            Requirement::Curve(_) => true,
        });
        let accuracy = self.accuracy_under(options);
        let context = Context {
            data: &self.market,
            market: &self.market.part_for(&inputs).build(&accuracy, options),
            accuracy: &accuracy,
            options,
        };
        Instruments::new(context, &inputs)
    }
}
