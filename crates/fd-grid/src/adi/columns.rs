//! The tridiagonal systems along x, by the Thomas algorithm on whole rows at a time.
//!
//! With the weights of A₁ times θΔt and d the right side, a solve is tᵢ = pᵢ·(dᵢ + belowᵢ·tᵢ₋₁) forward, and
//! xᵢ = tᵢ + pᵢ·aboveᵢ·xᵢ₊₁ back. Only the pivots p are stored. A large grid waits for memory and not for arithmetic,
//! and the product has just read the weights.

use super::{
    bands::{Band, Bands},
    field::{Field, Span},
    simd::{LANES, Quad, Simd},
};
use std::cell::Cell;

#[derive(Clone, Debug)]
pub(super) struct Columns {
    /// θΔt.
    pub(super) scale: f64,
    /// Laid out as a band of the weights is.
    pivots: Band,
}

impl Columns {
    pub(super) fn new(weights: &Bands) -> Self {
        Self {
            scale: f64::NAN,
            pivots: Band::zeros(weights.own.len()),
        }
    }

    /// Finds the pivots of some rows, from those of the row before.
    #[inline(always)]
    pub(super) fn factor<S: Simd, const GENERAL: bool>(
        &mut self,
        simd: S,
        weights: &Bands,
        span: Span,
    ) {
        let before = span.moved(-1);
        if !GENERAL {
            let [i, last] = [span.first, before.first];
            let fill = self.scale * weights.below[i] * weights.above[last] * self.pivots[last];
            self.pivots[i] = 1.0 / (1.0 - self.scale * (weights.own[i] + fill));
            return;
        }
        let own = weights.rows::<true>(span);
        let above_before = weights.above.rows::<true>(before);
        let pivots = Cell::from_mut(self.pivots.as_chunks_mut::<LANES>().0).as_slice_of_cells();
        let [pivots_before, pivots] = [before.of(pivots), span.of(pivots)];
        let one = simd.splat(1.0);
        let scale = simd.splat(self.scale);
        for k in 0..span.length {
            let upper_before = above_before.load(simd, k) * simd.load(pivots_before[k].get());
            let diagonal = own
                .own
                .load(simd, k)
                .plus(scale * own.below.load(simd, k), upper_before);
            pivots[k].set((one / (one - scale * diagonal)).quad);
        }
    }

    /// The forward sweep over some rows, in place.
    #[inline(always)]
    pub(super) fn eliminate<S: Simd, const GENERAL: bool>(
        &self,
        simd: S,
        weights: &Bands,
        span: Span,
        target: &mut Field,
    ) {
        let target = target.cells();
        let [before, own] = [span.moved(-1).of(target), span.of(target)];
        let below = weights.below.rows::<GENERAL>(span);
        let pivot = self.pivots.rows::<GENERAL>(span);
        let scale = simd.splat(self.scale);
        for k in 0..span.length {
            let lower = scale * below.load(simd, k);
            let sum = simd
                .load(own[k].get())
                .plus(lower, simd.load(before[k].get()));
            own[k].set((pivot.load(simd, k) * sum).quad);
        }
    }

    /// The backward sweep over some rows, in place. The solution is also added to any `sums`.
    #[inline(always)]
    pub(super) fn substitute<S: Simd, const GENERAL: bool>(
        &self,
        simd: S,
        weights: &Bands,
        span: Span,
        target: &mut Field,
        sums: Option<&mut Field>,
    ) {
        let target = target.cells();
        let [own, after] = [span.of(target), span.moved(1).of(target)];
        let sums: Option<&[Cell<Quad>]> = sums.map(|sums| span.of(sums.cells()));
        let above = weights.above.rows::<GENERAL>(span);
        let pivot = self.pivots.rows::<GENERAL>(span);
        let scale = simd.splat(self.scale);
        for k in (0..span.length).rev() {
            let upper = scale * above.load(simd, k) * pivot.load(simd, k);
            let solution = simd
                .load(own[k].get())
                .plus(upper, simd.load(after[k].get()))
                .quad;
            own[k].set(solution);
            if let Some(sums) = sums {
                sums[k].set(simd.add(sums[k].get(), solution));
            }
        }
    }
}
