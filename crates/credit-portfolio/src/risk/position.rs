//! Priced trades, and their values in a moved market.

use crate::{
    error::Result,
    market::built::BuiltMarket,
    products::{request::Request, swap_protection::ProtectedSwaps},
    results::priced::Priced,
    trade::Trade,
};
use credit_numerics::Accuracy;

/// A trade that has its price, and is about to get its risk.
pub(super) struct Position<'a> {
    pub(super) trade: &'a Trade,
    pub(super) priced: &'a mut Priced,
    pub(super) rough: Option<Rough>,
}

/// How one trade is priced again. The trades of a batch share both discretisations.
pub(super) struct Rough {
    /// The cheapest discretisation that gives the price back, which may be the price's own.
    pub(super) accuracy: Accuracy,
    /// The unmoved value on that.
    pub(super) value: f64,
    /// The same discretisation on coarser grids, if it has any.
    pub(super) coarser: Option<Accuracy>,
    /// One that is only good for the curvature of a move.
    pub(super) sketch: Option<Accuracy>,
    /// Whether it has so few times that its derivatives must be confirmed.
    pub(super) is_thinned: bool,
    /// Whether the price has tiny jumps, which need a longer step.
    pub(super) has_jumps: bool,
    /// The price's own discretisation, on which the moves of curves share one solve.
    pub(super) full: Accuracy,
    /// Whether a move of credit costs next to nothing on that.
    pub(super) holds_exposures: bool,
}

impl Position<'_> {
    /// The accuracy for moves of the curves: the `planned` one, or its form that keeps what no curve changes.
    pub(super) fn for_curves<'b>(&'b self, planned: &'b Accuracy) -> &'b Accuracy {
        self.rough.as_ref().map_or(planned, |rough| &rough.full)
    }

    pub(super) fn is_simulated(&self) -> bool {
        let extras = self.priced.details.extras.as_ref();
        extras.is_some_and(|extras| extras.simulated)
    }

    pub(super) fn gross_value(&self) -> f64 {
        self.trade.product().pricing().gross_value(self.priced)
    }
}

/// The values of a batch: one trade, or several that one solve prices together.
pub(super) fn values(
    batch: &[Position],
    market: &BuiltMarket,
    request: &Request,
) -> Result<Vec<f64>> {
    let own_request = |position: &Position| Request {
        notional: position.trade.scale(),
        ..*request
    };
    if let [only] = batch {
        let product = only.trade.product().pricing();
        return Ok(vec![product.bumped_value(
            market,
            &own_request(only),
            only.priced,
        )?]);
    }
    let book: Vec<(&ProtectedSwaps, Request)> = batch
        .iter()
        .filter_map(|position| {
            Some((
                position.trade.product().downcast_ref()?,
                own_request(position),
            ))
        })
        .collect();
    let prices = ProtectedSwaps::price_together(&book, market)?;
    Ok(prices.iter().map(|priced| priced.value).collect())
}

/// The values of a batch before any move, on its price's own discretisation.
pub(super) fn unmoved_values(
    batch: &[Position],
    market: &BuiltMarket,
    planned: &Accuracy,
) -> Result<Vec<f64>> {
    match batch {
        [only] if only.trade.product().pricing().repeats_its_price() => Ok(vec![only.priced.value]),
        _ => values(batch, market, &Request::value(planned)),
    }
}
