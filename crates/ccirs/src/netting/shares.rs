//! Sharing the times of a pass among the threads, so that their number changes no digit.

use rayon::prelude::*;

/// The most shares, and the fewest times in one. Each share gathers its own derivatives by every flow.
const MOST_SHARES: usize = 8;
const FEWEST_TIMES: usize = 24;

/// A time, and its weight in the integral.
pub(crate) type WeightedTime = (f64, f64);

/// The sum of a `pass` over each share of the times. They are dealt in turn, as the early ones cost the most.
pub(crate) fn sum_of_shares<T: Send>(
    times: &[WeightedTime],
    pass: impl Fn(&mut dyn Iterator<Item = WeightedTime>) -> T + Sync,
    add: impl Fn(&mut T, &T),
) -> T {
    let count = (times.len() / FEWEST_TIMES).clamp(1, MOST_SHARES);
    let of_share = |share: usize| pass(&mut times.iter().copied().skip(share).step_by(count));
    let (mut sum, others): (T, Vec<T>) = rayon::join(
        || of_share(0),
        || {
            (1..count)
                .into_par_iter()
                .with_max_len(1)
                .map(of_share)
                .collect()
        },
    );
    others.iter().for_each(|other| add(&mut sum, other));
    sum
}
