//! The buckets of a costly price: its gradient, and moves on a rough discretisation for those that are curved.

use super::{
    adjoint::{Adjoint, Bucket},
    bumped::Bumper,
    full_move::{Batch, FullMove},
    position::{Position, Rough, unmoved_values, values},
    quotes::Quotes,
};
use crate::{
    market::{bump::Direction, gradient::GradientTerm},
    names::Requirement,
    products::request::Request,
};
use credit_numerics::Accuracy;
use rayon::prelude::*;

/// The share of its gross value by which the value of a rough gradient may miss the price, if that gradient is to be used.
const GRADIENT_GAP: f64 = 1.5e-3;

/// The share of the largest bucket by which a sketch's curvature may miss that of a move, if the sketch is to be used.
const SKETCH_GAP: f64 = 2e-3;

/// Each bucket per unit notional, spreads first. One that is `None`, or past the end, needs a full move.
type Amounts = Vec<Option<f64>>;

/// One trade and the quotes that it is exposed to.
pub(super) struct RoughBuckets<'a> {
    pub(super) bumper: &'a Bumper<'a>,
    pub(super) inputs: &'a [Requirement],
    pub(super) quotes: &'a Quotes<'a>,
    pub(super) position: &'a Position<'a>,
    pub(super) rough: &'a Rough,
    pub(super) adjoint: &'a Adjoint<'a>,
    /// What is added to the trade's gradient.
    pub(super) terms: Vec<GradientTerm>,
}

impl<'a> RoughBuckets<'a> {
    /// `None` if every quote must be moved in full.
    pub(super) fn find(&self) -> Option<Amounts> {
        let planned = self.position.priced.planned(self.bumper.context.accuracy);
        let (value, buckets) = self.linear_parts(&planned)?;
        if (value - self.position.priced.value).abs() > GRADIENT_GAP * self.position.gross_value() {
            return None;
        }
        let rough = self.batch(&self.rough.accuracy, Ok(vec![self.rough.value]));
        let market = self.bumper.context.market;
        let for_spreads = self.rough.holds_exposures.then(|| {
            let full = &self.rough.full;
            self.batch(full, unmoved_values(rough.positions, market, full))
        });
        let completed = |(quote, &bucket): (usize, &Bucket)| match bucket {
            Bucket::Curved { .. } if !self.quotes.is_only_of_its_kind(quote) => {
                let own = for_spreads
                    .as_ref()
                    .filter(|_| self.quotes.is_spread(quote));
                self.moved(quote, own.unwrap_or(&rough))
            }
            _ => bucket.linear(),
        };
        let each = buckets.par_iter().enumerate().with_max_len(1);
        let mut amounts: Amounts = each.map(completed).collect();

        let first_rate = self.quotes.spreads.len();
        let is_unforeseen =
            |quote: usize| amounts[quote].is_some_and(|own| buckets[quote].is_surprised_by(own));
        if (first_rate..buckets.len()).any(is_unforeseen) {
            let moved = amounts.split_off(first_rate);
            let rates = self.sketched_rates(&buckets, &moved);
            amounts.extend(rates.unwrap_or_else(|| self.moved_rates(&buckets, moved, &rough)));
        }
        Some(amounts)
    }

    /// The value and the buckets from a gradient on some plan.
    fn linear_parts(&self, planned: &Accuracy) -> Option<(f64, Vec<Bucket>)> {
        let trade = self.position.trade;
        let product = trade.product().pricing();
        let gradient = product.rough_gradient(self.bumper.context.market, &Request::value(planned));
        let gradient = gradient.ok()??;
        let terms = [&self.terms[..], &gradient.terms].concat();
        let gross = self.position.gross_value() / trade.scale();
        let buckets = self
            .adjoint
            .buckets(&terms, self.quotes, product, Some(gross))?;
        Some((trade.scale() * gradient.value, buckets))
    }

    /// Every rate bucket with the curvature that a sketch gives it. That is `None` if the trade has no sketch, or if the
    /// sketch does not give back the buckets that were `moved`.
    fn sketched_rates(&self, buckets: &[Bucket], moved: &[Option<f64>]) -> Option<Amounts> {
        let sketch = self.rough.sketch.as_ref()?;
        let positions = std::slice::from_ref(self.position);
        let unmoved = values(
            positions,
            self.bumper.context.market,
            &Request::value(sketch),
        );
        let batch = self.batch(sketch, unmoved);
        let sizes = moved.iter().flatten().map(|own| own.abs());
        let allowed = SKETCH_GAP * sizes.fold(0.0, f64::max);
        let (_, of_sketch) = self.linear_parts(sketch)?;
        let first_rate = self.quotes.spreads.len();
        let with_curvature = |(quote, &known): (usize, &Option<f64>)| {
            let curvature = self.moved(quote, &batch)? - of_sketch[quote].linear_part()?;
            let sketched = buckets[quote].linear_part()? + curvature;
            match buckets[quote] {
                Bucket::Linear(_) => Some(Some(sketched)),
                _ => ((known? - sketched).abs() <= allowed).then_some(known),
            }
        };
        let quotes = (first_rate..buckets.len()).into_par_iter();
        quotes.zip(moved).map(with_curvature).collect()
    }

    /// Every rate bucket by its move. Thinned times do not serve for that, and leave them all to full moves.
    fn moved_rates(&self, buckets: &[Bucket], moved: Amounts, rough: &Batch) -> Amounts {
        if self.rough.is_thinned {
            return Vec::new();
        }
        let quotes = (self.quotes.spreads.len()..buckets.len()).into_par_iter();
        let completed = |(quote, known): (usize, Option<f64>)| match buckets[quote] {
            Bucket::Linear(_) => self.moved(quote, rough),
            _ => known,
        };
        quotes.zip(moved).map(completed).collect()
    }

    fn batch(&self, planned: &'a Accuracy, unmoved: crate::error::Result<Vec<f64>>) -> Batch<'a> {
        Batch {
            positions: std::slice::from_ref(self.position),
            planned,
            unmoved,
        }
    }

    /// The change under the move up of a quote, if that has a price.
    fn moved(&self, quote: usize, batch: &Batch) -> Option<f64> {
        let target = self.quotes.target(quote)?;
        let changes = FullMove::new(self.bumper, self.inputs, target).changes(batch);
        let amount = changes.amounts.ok()?[0];
        (changes.direction == Direction::Up).then_some(amount / self.position.trade.scale())
    }
}
