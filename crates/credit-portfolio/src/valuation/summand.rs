//! What a trade adds to the totals.

use crate::results::{
    priced::Details,
    risk::{Buckets, MarketRisk},
};
use std::sync::Arc;

/// What one trade that has a price adds to the totals. It is plain data, to be sent between processes.
#[derive(Clone, Debug)]
pub struct Summand {
    /// Its value.
    pub value: f64,
    /// Its market risk if it has any, with no hedges, and with each bucket under the full name of its quote.
    pub market: Option<MarketRisk>,
}

impl Summand {
    /// That of a trade with this value and these details.
    pub fn new(value: f64, details: &Details) -> Self {
        let risk = details.risk().and_then(|risk| risk.market.as_ref());
        let extras = details.extras.as_ref();
        let full_names = extras.and_then(|extras| extras.bucket_names.as_ref());
        let market = risk.zip(full_names).map(|(risk, full_names)| MarketRisk {
            cs01_by_quote: renamed(&risk.cs01_by_quote, &full_names.spreads),
            ir01_by_quote: renamed(&risk.ir01_by_quote, &full_names.rates),
            cs01_by_name: risk.cs01_by_name.clone(),
            jump_to_default_by_name: risk.jump_to_default_by_name.clone(),
            hedges: None,
            ..*risk
        });
        Self { value, market }
    }
}

fn renamed(buckets: &Buckets, names: &[Arc<str>]) -> Vec<(Arc<str>, Option<f64>)> {
    let changes = buckets.iter().map(|&(_, change)| change);
    names.iter().cloned().zip(changes).collect()
}
