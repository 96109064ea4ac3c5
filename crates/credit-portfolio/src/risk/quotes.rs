//! The quotes that some trades are exposed to, and their names.

use crate::{market::bump::Target, names::Requirement};
use indexmap::IndexMap;
use std::sync::Arc;

/// The names of the quotes of one curve or one model.
#[derive(Default)]
pub(super) struct OwnerNames {
    /// Their tenors or dates.
    short: Vec<Arc<str>>,
    /// The same after the owner's name.
    full: Vec<Arc<str>>,
}

impl OwnerNames {
    pub(super) fn new(owner: &str, quotes: impl Iterator<Item = impl AsRef<str>>) -> Self {
        let names = |quote: &str| (Arc::from(quote), Arc::from([owner, "/", quote].concat()));
        let (short, full) = quotes.map(|quote| names(quote.as_ref())).unzip();
        Self { short, full }
    }
}

/// The spreads of some market data, or its rate quotes, in the order of a trade's buckets.
pub(super) struct QuoteSet<'a> {
    /// The position of each owner's first quote.
    starts: IndexMap<&'a Requirement, usize>,
    pub(super) in_trade: Vec<Arc<str>>,
    pub(super) in_totals: Arc<[Arc<str>]>,
}

impl<'a> QuoteSet<'a> {
    pub(super) fn new<'n>(owners: impl Iterator<Item = (&'a Requirement, &'n OwnerNames)>) -> Self {
        let owners: Vec<_> = owners
            .filter(|(_, names)| !names.short.is_empty())
            .collect();
        let mut starts = IndexMap::new();
        let mut full = Vec::new();
        for &(owner, names) in &owners {
            starts.insert(owner, full.len());
            full.extend_from_slice(&names.full);
        }
        Self {
            in_trade: match &owners[..] {
                [(_, only)] => only.short.clone(),
                _ => full.clone(),
            },
            in_totals: full.into(),
            starts,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.in_trade.len()
    }

    /// Each owner, with the position of its first quote.
    pub(super) fn owners(&self) -> impl Iterator<Item = (&'a Requirement, usize)> + '_ {
        self.starts.iter().map(|(&owner, &start)| (owner, start))
    }

    /// An owner's place among the [`owners`](Self::owners), and the position of its first quote.
    pub(super) fn find(&self, owner: &Requirement) -> Option<(usize, usize)> {
        self.starts
            .get_full(&owner)
            .map(|(place, _, &start)| (place, start))
    }

    /// The move of the quote at a position.
    pub(super) fn target(&self, position: usize) -> Option<Target> {
        let place = self
            .starts
            .partition_point(|_, &start| start <= position)
            .checked_sub(1)?;
        let (owner, start) = self.starts.get_index(place)?;
        Some(match owner {
            Requirement::Curve(name) => Target::Rate(name.clone(), position - start),
            Requirement::Model(name) => Target::Spread(name.clone(), position - start),
        })
    }
}

/// Both sets.
pub(super) struct Quotes<'a> {
    pub(super) spreads: QuoteSet<'a>,
    pub(super) rates: QuoteSet<'a>,
}

impl Quotes<'_> {
    pub(super) fn len(&self) -> usize {
        self.spreads.len() + self.rates.len()
    }

    pub(super) fn is_spread(&self, position: usize) -> bool {
        position < self.spreads.len()
    }

    /// Whether the move of a quote is a parallel one, as there is no other spread or no other rate.
    pub(super) fn is_only_of_its_kind(&self, position: usize) -> bool {
        match self.is_spread(position) {
            true => self.spreads.len() == 1,
            false => self.rates.len() == 1,
        }
    }

    /// The move of a quote. The rates are counted after the spreads.
    pub(super) fn target(&self, position: usize) -> Option<Target> {
        match position.checked_sub(self.spreads.len()) {
            None => self.spreads.target(position),
            Some(among_rates) => self.rates.target(among_rates),
        }
    }

    /// A quote's figure, as in `cs01_by_quote.5Y`.
    pub(super) fn figure(&self, position: usize) -> String {
        match position.checked_sub(self.spreads.len()) {
            None => format!("cs01_by_quote.{}", self.spreads.in_trade[position]),
            Some(among_rates) => format!("ir01_by_quote.{}", self.rates.in_trade[among_rates]),
        }
    }
}
