//! Which buckets from a gradient are too far from linear to stand for their moves.

use std::ops::RangeInclusive;

/// A bucket is a move of 1 bp, which is not quite linear. Where the rest may pass this share of the largest bucket of its
/// kind, the quote is moved in full. Measured against full moves, that keeps every bucket of a CDS within 0.1%.
const MOST_CURVATURE: f64 = 3e-4;

/// The most buckets of each kind that are moved in full for that reason.
const MOST_FULL_MOVES: usize = 6;

/// The same share for an adjustment, whose buckets are to be within 0.5%.
const MOST_CURVATURE_ON_GRID: f64 = 3e-3;

/// The curvature of an adjustment's rate buckets is about this times the largest of them over its gross value. Bachelier's
/// formula gives a third to a half, for a move that acts alike at all times. The rest is for those that do not.
const EXPOSURE_CURVATURE: f64 = 1.5;

/// So many of the largest are always moved, as collateral and netting can hide a curvature from that rule.
const ALWAYS_MOVED: usize = 2;

/// What a gradient says of one bucket, per unit notional.
#[derive(Clone, Copy)]
pub(in crate::risk) enum Bucket {
    Linear(f64),
    /// Its curvature may matter. Its move should be within `foreseen` of the linear part.
    Curved {
        linear: f64,
        foreseen: f64,
    },
    /// Its quote moves something that the gradient is not by.
    Unknown,
}

impl Bucket {
    pub(in crate::risk) fn linear(self) -> Option<f64> {
        match self {
            Self::Linear(amount) => Some(amount),
            Self::Curved { .. } | Self::Unknown => None,
        }
    }

    /// That part of it which is linear, whatever its curvature.
    pub(in crate::risk) fn linear_part(self) -> Option<f64> {
        match self {
            Self::Linear(linear) | Self::Curved { linear, .. } => Some(linear),
            Self::Unknown => None,
        }
    }

    /// Whether its move shows more curvature than was foreseen.
    pub(in crate::risk) fn is_surprised_by(self, moved: f64) -> bool {
        matches!(self, Self::Curved { linear, foreseen } if (moved - linear).abs() > foreseen)
    }
}

/// A bucket as far as it is linear.
#[derive(Clone, Copy, Default)]
pub(super) struct Linear {
    pub(super) amount: f64,
    /// About the share of the amount that a full move would add.
    pub(super) curvature: f64,
}

impl Linear {
    /// About what a full move would add.
    fn rest(&self) -> f64 {
        self.amount.abs() * self.curvature
    }
}

/// The buckets of one kind, of a contract whose own options give each the `least` curvature.
pub(super) fn of_contract(buckets: &[Linear], least: f64) -> Vec<Bucket> {
    let rest = |bucket: &Linear| bucket.rest() + least * bucket.amount.abs();
    judged(buckets, rest, MOST_CURVATURE, 0..=MOST_FULL_MOVES)
}

/// The spread buckets of an adjustment with this gross value.
///
/// A move brings defaults forward. Its linear part can cancel over time, but its square in the survival does not.
pub(super) fn of_adjustment_by_spreads(buckets: &[Linear], gross_value: f64) -> Vec<Bucket> {
    let rest = |bucket: &Linear| bucket.rest() + 2.0 * gross_value * bucket.curvature.powi(2);
    judged(buckets, rest, MOST_CURVATURE_ON_GRID, 0..=buckets.len())
}

/// The rate buckets of an adjustment with this gross value, which is an option on the rates.
pub(super) fn of_adjustment_by_rates(buckets: &[Linear], gross_value: f64) -> Vec<Bucket> {
    let of_exposure = EXPOSURE_CURVATURE * largest(buckets) / gross_value.max(f64::MIN_POSITIVE);
    let rest = |bucket: &Linear| bucket.rest() + of_exposure * bucket.amount.abs();
    judged(
        buckets,
        rest,
        MOST_CURVATURE_ON_GRID,
        ALWAYS_MOVED..=buckets.len(),
    )
}

fn largest(buckets: &[Linear]) -> f64 {
    buckets
        .iter()
        .map(|bucket| bucket.amount.abs())
        .fold(0.0, f64::max)
}

/// Marks those whose `rest` passes a share of the largest bucket, largest rest first, to a count within `counts`.
fn judged(
    buckets: &[Linear],
    rest: impl Fn(&Linear) -> f64,
    share: f64,
    counts: RangeInclusive<usize>,
) -> Vec<Bucket> {
    let (fewest, most) = counts.into_inner();
    let allowed = share * largest(buckets);
    let rest = |position: usize| rest(&buckets[position]);
    let least = if fewest > 0 { 0.0 } else { allowed };
    let mut doubted: Vec<usize> = (0..buckets.len())
        .filter(|&position| rest(position) > least)
        .collect();
    doubted.sort_by(|&a, &b| rest(b).total_cmp(&rest(a)));
    let count = doubted.partition_point(|&position| rest(position) > allowed);
    let mut judged: Vec<_> = buckets
        .iter()
        .map(|bucket| Bucket::Linear(bucket.amount))
        .collect();
    for position in doubted.into_iter().take(count.max(fewest).min(most)) {
        judged[position] = Bucket::Curved {
            linear: buckets[position].amount,
            foreseen: rest(position).max(allowed),
        };
    }
    judged
}
