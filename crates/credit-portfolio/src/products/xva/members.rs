//! Which swaps are in which netting set, and the way from a set's results back to them.

use super::NettedSwaps;
use crate::{
    error::{Error, Result},
    market::data::MarketData,
    names::{ModelName, Requirement},
    products::{
        product::Product,
        swap::{PlainSwap, with_contributions},
    },
    trade::Trade,
    valuation::outcome::TradeValuation,
    warning::{Warning, WarningKind},
};
use credit_market::Currency;
use std::{collections::HashMap, sync::Arc};

/// The most sets that an error lists.
const LISTED: usize = 10;

/// A trade that names a netting set.
#[derive(Debug)]
pub(super) struct Member {
    id: Arc<str>,
    pub(super) product: Product,
    /// What its product's own notionals are multiplied by.
    pub(super) size: f64,
    currency: Option<Currency>,
}

impl Member {
    /// The error of its set, when it fails.
    pub(super) fn failure(&self, cause: Error) -> Error {
        Error::SwapFailed {
            id: self.id.clone(),
            cause: Box::new(cause),
        }
    }
}

/// Gives each `xva` trade the swaps that name it. A trade that names no such set, or is no swap, is made to fail.
pub(crate) fn link(trades: &mut [Trade]) {
    let is_set = |trade: &&Trade| trade.product().is_netting_set();
    let mut sets: HashMap<String, Vec<Member>> = HashMap::new();
    sets.extend(
        trades
            .iter()
            .filter(is_set)
            .map(|set| (set.id().to_owned(), Vec::new())),
    );
    let known = known_sets(trades.iter().filter(is_set));
    for trade in trades.iter_mut() {
        let Some(id) = trade.netting_set().map(str::to_owned) else {
            continue;
        };
        let kind = trade.product().kind();
        let refusal =
            |accepted: &str| Error::invalid("netting_set", format_args!("{id:?}"), accepted);
        if !sets.contains_key(&id) {
            trade.fail_unless_failed(refusal(&known));
        } else if kind != "swap" {
            trade.fail_unless_failed(refusal("left out, as only a swap can be in a netting set"));
        }
        if let Some(members) = sets.get_mut(&id) {
            members.push(Member {
                id: trade.id().into(),
                product: trade.product().clone(),
                size: trade.scale() / trade.product().pricing().units(),
                currency: trade.currency,
            });
        }
    }
    if sets.is_empty() {
        return;
    }
    for trade in trades {
        if let Some(set) = trade.product().downcast_ref::<NettedSwaps>() {
            let members = counted(sets.remove(trade.id()).unwrap_or_default());
            let linked = NettedSwaps::new(set.terms.clone(), Some(members));
            trade.replace_product(Product::new(linked));
        }
    }
}

/// The members, if there are some and not too many.
fn counted(members: Vec<Member>) -> Result<Vec<Member>> {
    /// A set takes about 9 kB for each swap, and so up to a gigabyte.
    const MOST_SWAPS: usize = 100_000;
    match members.len() {
        0 => Err(Error::EmptyNettingSet),
        1..=MOST_SWAPS => Ok(members),
        count => {
            let accepted = format!("at most {MOST_SWAPS} in a netting set");
            Err(Error::invalid("the number of swaps", count, accepted))
        }
    }
}

fn known_sets<'a>(sets: impl Iterator<Item = &'a Trade>) -> String {
    let ids: Vec<&str> = sets.map(Trade::id).take(LISTED + 1).collect();
    match ids.len() {
        0 => "the id of a trade of type xva, and there is none".to_owned(),
        1..=LISTED => format!("the id of a trade of type xva: {}", ids.join(", ")),
        _ => format!(
            "the id of a trade of type xva: {}, …",
            ids[..LISTED].join(", ")
        ),
    }
}

/// Refuses a set with a swap that fails, or with two currencies among its swaps and its rate.
pub(super) fn validate(
    members: &[Member],
    rate_model: &ModelName,
    data: &MarketData,
) -> Result<()> {
    let of_rate = data.currency_of(&Requirement::Model(rate_model.clone()));
    let mut first: Option<(&Member, Currency)> = None;
    for member in members {
        member
            .product
            .validate(data)
            .map_err(|cause| member.failure(cause))?;
        let of_curves = || {
            member
                .product
                .requirements()
                .iter()
                .find_map(|curve| data.currency_of(curve))
        };
        let Some(currency) = member.currency.or_else(of_curves) else {
            continue;
        };
        let (other, its_currency) = *first.get_or_insert((member, currency));
        if currency != its_currency {
            let given = format_args!(
                "{its_currency} for the swap `{}` and {currency} for `{}`",
                other.id, member.id
            );
            return Err(Error::invalid(
                "currency",
                given,
                "the same throughout a netting set",
            ));
        }
    }
    match (first, of_rate) {
        (Some((member, currency)), Some(of_rate)) if currency != of_rate => {
            let given = format_args!(
                "{currency} for the swap `{}` and {of_rate} for the model `{rate_model}`",
                member.id
            );
            Err(Error::invalid(
                "currency",
                given,
                "the same for a netting set's swaps and its rate",
            ))
        }
        _ => Ok(()),
    }
}

/// A warning if some of a set's swaps have matured.
pub(super) fn doubts<'a>(
    swaps: impl Iterator<Item = (&'a Member, &'a PlainSwap)>,
) -> Option<Warning> {
    let mut matured = swaps.filter(|(_, own)| own.swap.horizon() == 0.0);
    let (first, _) = matured.next()?;
    let message = match matured.count() {
        0 => format!("its swap `{}` has matured, and adds nothing", first.id),
        more => format!(
            "its swap `{}` and {more} more have matured, and add nothing",
            first.id
        ),
    };
    Some(Warning::new(WarningKind::Input, message))
}

/// Gives each swap in a netting set its contributions among its figures.
pub(crate) fn add_contributions(trades: &[Trade], results: &mut [TradeValuation]) {
    let mut by_id: HashMap<&str, [f64; 2]> = HashMap::new();
    for (trade, result) in trades.iter().zip(results.iter_mut()) {
        if let (Some(set), Ok(priced)) = (
            trade.product().downcast_ref::<NettedSwaps>(),
            &mut result.outcome,
        ) {
            let parts = std::mem::take(&mut priced.details.extras_mut().contributions);
            let ids = set
                .swaps()
                .into_iter()
                .flatten()
                .map(|(member, _)| &*member.id);
            by_id.extend(ids.zip(parts));
        }
    }
    for (trade, result) in trades.iter().zip(results) {
        if let (Some(_), Ok(priced)) = (trade.netting_set(), &mut result.outcome) {
            priced.details.figures = with_contributions(priced, by_id.get(trade.id()).copied());
        }
    }
}
