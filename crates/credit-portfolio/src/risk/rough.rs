//! A cheaper discretisation on which to difference a costly price.

use super::position::{Position, Rough, values};
use crate::{products::request::Request, valuation::context::Context};
use ccirs::Shortcuts;
use credit_numerics::{Accuracy, Plan};

/// The share of its gross value by which a value on thinned times may miss the price.
const THINNED_GAP: f64 = 5e-4;

/// The same for shorter rules in time. It is tighter, as nothing else confirms their differences.
const SHORTENED_GAP: f64 = 2e-5;

/// Gives the trades of a batch their rough discretisation, if their method has shortcuts.
pub(super) fn choose(batch: &mut [Position], context: &Context) {
    let Some(first) = batch.first() else { return };
    let planned = first.priced.planned(context.accuracy);
    let Some(shortcuts) = first.trade.product().pricing().shortcuts(planned.plan()) else {
        return;
    };
    let full = planned.with_plan(shortcuts.full);
    let values_on = |accuracy: Accuracy| {
        let found = values(batch, context.market, &Request::value(&accuracy)).ok()?;
        Some((accuracy, found))
    };
    let if_within = |plan: Option<Plan>, gap: f64| {
        let is_near = |(position, value): (&Position, &f64)| {
            (value - position.priced.value).abs() <= gap * position.gross_value()
        };
        values_on(full.clone().with_plan(plan?))
            .filter(|(_, found)| batch.iter().zip(found).all(is_near))
    };
    let thinned = if_within(shortcuts.thinned, THINNED_GAP);
    let is_thinned = thinned.is_some();
    let chosen = thinned
        .or_else(|| if_within(shortcuts.shortened, SHORTENED_GAP))
        .or_else(|| values_on(full.clone()));
    let Some((accuracy, found)) = chosen else {
        return;
    };
    let on_plan = |plan: Plan| full.clone().with_plan(plan);
    let coarser = Shortcuts::coarser(accuracy.plan()).map(on_plan);
    let sketch = shortcuts.sketched.map(on_plan);
    for (position, value) in batch.iter_mut().zip(found) {
        position.rough = Some(Rough {
            accuracy: accuracy.clone(),
            value,
            coarser: coarser.clone(),
            sketch: sketch.clone(),
            is_thinned,
            has_jumps: shortcuts.has_jumps,
            full: full.clone(),
            holds_exposures: shortcuts.holds_exposures,
        });
    }
}
