//! Fits that are made once, for all the machines that share a book.

use crate::{
    market::{definition::ModelDefinition, solved::SolvedFits},
    names::{ModelName, Requirement},
    options::PriceOptions,
    portfolio::Portfolio,
    valuation::trades::models,
};
use indexmap::IndexSet;

/// How machines share the work on a book.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sharing {
    /// Each prices one of its [`parts`](Portfolio::parts).
    Parts,
    /// Each revalues all of it, under some of the scenarios.
    Scenarios,
}

impl Portfolio {
    /// The models whose fits several machines may need, in rounds. A fit needs only those of earlier rounds.
    pub fn shared_fits(&self, sharing: Sharing) -> Vec<Vec<ModelName>> {
        let data = &self.market;
        let needed: IndexSet<Requirement> = match sharing {
            Sharing::Parts => data
                .models()
                .map(|(name, _)| Requirement::Model(name.clone()))
                .collect(),
            Sharing::Scenarios => self
                .trades()
                .iter()
                .flat_map(|trade| trade.product().requirements())
                .collect(),
        };
        let is_shared = |model: &ModelDefinition| {
            model.has_fit() && !(sharing == Sharing::Parts && model.keeps_fit_to_itself())
        };
        let shared_among = |items: &[Requirement]| -> Vec<ModelName> {
            models(&data.with_inputs(items))
                .filter(|name| data.model(name).is_ok_and(is_shared))
                .cloned()
                .collect()
        };
        let mut rounds: Vec<Vec<ModelName>> = Vec::new();
        for name in shared_among(&Vec::from_iter(needed)) {
            // A fit rests on more fits than any of those does. The count includes itself.
            let fits = shared_among(&[Requirement::Model(name.clone())]).len();
            rounds.resize(rounds.len().max(fits + 1), Vec::new());
            rounds[fits].push(name);
        }
        rounds.retain(|round| !round.is_empty());
        rounds
    }

    /// Fits these models, given those that the options have solved. One that fails is left out.
    pub fn solve(&self, names: &[ModelName], options: &PriceOptions) -> SolvedFits {
        let wanted: Vec<Requirement> = names.iter().cloned().map(Requirement::Model).collect();
        let needed = self.market.part_for(&wanted);
        let market = needed.build(&self.accuracy_under(options), options);
        let solved = |name: &ModelName| {
            let built = market.model(name).ok()?;
            Some((name.clone(), needed.model(name).ok()?.solved(built).ok()?))
        };
        names.iter().filter_map(solved).collect()
    }
}
