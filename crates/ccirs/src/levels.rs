//! The solves at consecutive levels of refinement that one result reads.

use credit_numerics::Result;
use fd_grid::{GridSequence, Refinement};
use rayon::prelude::*;
use std::sync::Arc;

/// Solves the levels up to `finest`, side by side.
///
/// A value reads only the two finest. Unless it `is_judged` by an estimate, the coarser of those stands in for the rest.
pub(crate) fn solve_levels<T: Send + Sync>(
    finest: usize,
    is_judged: bool,
    solve: impl Fn(usize) -> Result<T> + Sync,
) -> Result<GridSequence<Arc<T>>> {
    let count = if is_judged { Refinement::DEPTH } else { 2 };
    let first = finest + 1 - count;
    // The finest costs more than all the others together.
    let (coarser, last) = rayon::join(
        || {
            (first..finest)
                .into_par_iter()
                .map(&solve)
                .collect::<Vec<_>>()
        },
        || solve(finest),
    );
    let solved = coarser
        .into_iter()
        .chain([last])
        .map(|own| own.map(Arc::new));
    let solved: Vec<Arc<T>> = solved.collect::<Result<_>>()?;
    GridSequence::new(finest, |level| {
        Ok(solved[level.saturating_sub(first)].clone())
    })
}
