//! The model against reference prices, its other methods, its limits, and bad input.

mod books;
mod callable;
mod cases;
mod dated;
mod edges;
mod grids;
mod hull_white;
mod inputs;
mod options;
mod references;
mod shifts;
mod shortcuts;
mod xva;
mod xva_references;

use ccirs::Price;

/// Asserts that two prices of one contract lie within their estimates of each other.
#[track_caller]
fn assert_agree<A, B>(first: &Price<A>, second: &Price<B>) {
    let (gap, band) = (
        (first.value - second.value).abs(),
        first.error_estimate + second.error_estimate,
    );
    assert!(
        gap <= band,
        "{} and {} differ by {gap:e}, above {band:e}",
        first.value,
        second.value
    );
}
