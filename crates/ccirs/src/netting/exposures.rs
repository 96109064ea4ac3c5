//! The exposures that a price has found, for the moves of credit that leave them as they are.
//!
//! Under exact weights a loss is an exposure times a probability, and no hazard or recovery enters the exposure.

use super::{
    book::Book,
    panels::Losses,
    slice::{PlainExposure, Slice},
};
use crate::{counterparty::Counterparty, weights::Weights, xva::Xva};
use std::sync::{Mutex, PoisonError};

/// Ours to the counterparty, and theirs to us.
type Sides = [PlainExposure; 2];

pub(crate) struct Exposures {
    model: Counterparty,
    set: Xva,
    /// In order of time.
    by_time: Vec<(f64, Sides)>,
}

/// Gathers the exposures of one integral over time.
#[derive(Default)]
pub(super) struct Record(Mutex<Vec<(f64, Sides)>>);

impl Record {
    /// The losses at a time. Their exposures are kept.
    pub(super) fn losses(&self, set: &Xva, book: &Book, time: f64) -> Losses {
        let slice = Slice::new(book, time);
        let nodes = slice.nodes_of_adjustments(set.own.is_some());
        let sides = set.claims(book.model, time).map(|claim| {
            claim.map_or_else(Default::default, |own| slice.plain_exposure(&nodes, own))
        });
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.push((time, sides));
        drop(kept);
        losses_of(sides, set, book.model, time)
    }

    pub(super) fn finish(self, model: &Counterparty, set: &Xva) -> Exposures {
        let mut by_time = self.0.into_inner().unwrap_or_else(PoisonError::into_inner);
        by_time.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        Exposures {
            model: model.clone(),
            set: set.clone(),
            by_time,
        }
    }
}

impl Exposures {
    /// Whether they are also those of this set under this model.
    pub(super) fn serve(&self, model: &Counterparty, set: &Xva) -> bool {
        let own = &self.set;
        self.model.dynamics.rate == model.dynamics.rate
            && self.model.rate_shift() == model.rate_shift()
            && own.notional == set.notional
            && own.collateral == set.collateral
            && own.own.is_some() == set.own.is_some()
            && own.ledger == set.ledger
    }

    /// The losses of a set that they [`serve`](Self::serve), if its price was at this time.
    pub(super) fn losses(&self, set: &Xva, model: &Counterparty, time: f64) -> Option<Losses> {
        let place = self
            .by_time
            .binary_search_by(|(own, _)| own.total_cmp(&time));
        Some(losses_of(self.by_time[place.ok()?].1, set, model, time))
    }
}

fn losses_of(sides: Sides, set: &Xva, model: &Counterparty, time: f64) -> Losses {
    set.losses_from(model, time, |side, claim| {
        sides[side].weighted(Weights::plain_mass(model, time, claim.mix))
    })
}
