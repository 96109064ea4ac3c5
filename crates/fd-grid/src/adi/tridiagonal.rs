//! The tridiagonal systems along y, by the Thomas algorithm, factored once and solved many lines at a time.
//!
//! A library's banded solver takes one line at a time, and its recurrence cannot use vector instructions.

use super::{
    bands::{Band, BandRow, Bands},
    field::{BLOCK, Span, Tile},
    simd::{LANES, Quad, Simd},
};
use std::{array::from_fn, cell::Cell};

/// The vectors that hold one column of a block.
const VECTORS: usize = BLOCK / LANES;

/// The factors of 1 − scale·A, laid out as the bands of A are.
///
/// With d the right side, a solve is tₖ = pivotₖ·dₖ + lowerₖ·tₖ₋₁ forward, and xₖ = tₖ + upperₖ·xₖ₊₁ back.
#[derive(Clone, Debug)]
pub(super) struct Factors {
    lower: Band,
    pivot: Band,
    upper: Band,
}

impl Factors {
    pub(super) fn sized_for(bands: &Bands) -> Self {
        let length = bands.own.len();
        Self {
            lower: Band::zeros(length),
            pivot: Band::zeros(length),
            upper: Band::zeros(length),
        }
    }

    #[inline(always)]
    pub(super) fn factor<S: Simd, const GENERAL: bool>(
        &mut self,
        simd: S,
        bands: &Bands,
        scale: f64,
    ) {
        if GENERAL {
            self.factor_many(simd, bands, scale);
        } else {
            self.factor_one(bands, scale);
        }
    }

    /// Factors the one line of a separable operator.
    fn factor_one(&mut self, bands: &Bands, scale: f64) {
        let mut upper_before = 0.0;
        for k in 0..bands.own.len() {
            let pivot = 1.0 / (1.0 - scale * (bands.own[k] + bands.below[k] * upper_before));
            self.lower[k] = scale * bands.below[k] * pivot;
            self.pivot[k] = pivot;
            self.upper[k] = scale * bands.above[k] * pivot;
            upper_before = self.upper[k];
        }
    }

    /// Factors the lines of each block, which lie side by side.
    ///
    /// Where one block ends and the next begins, the weight below is zero, so the recurrence restarts.
    #[inline(always)]
    fn factor_many<S: Simd>(&mut self, simd: S, bands: &Bands, scale: f64) {
        let count = bands.own.len() / LANES;
        let lower: &mut [Quad] = &mut self.lower.as_chunks_mut().0[..count];
        let pivots: &mut [Quad] = &mut self.pivot.as_chunks_mut().0[..count];
        let upper: &mut [Quad] = &mut self.upper.as_chunks_mut().0[..count];
        let below: &[Quad] = &bands.below.as_chunks().0[..count];
        let own: &[Quad] = &bands.own.as_chunks().0[..count];
        let above: &[Quad] = &bands.above.as_chunks().0[..count];
        let one = simd.splat(1.0);
        let scale = simd.splat(scale);
        for k in 0..count {
            let upper_before = if k < VECTORS {
                [0.0; LANES]
            } else {
                upper[k - VECTORS]
            };
            let scaled_below = scale * simd.load(below[k]);
            let diagonal = one - scale * simd.load(own[k]);
            let pivot = one / (diagonal - scaled_below * simd.load(upper_before));
            lower[k] = (scaled_below * pivot).quad;
            pivots[k] = pivot.quad;
            upper[k] = (scale * simd.load(above[k]) * pivot).quad;
        }
    }

    /// The forward sweep along some `rows`, whose factors are the stored block number `block`.
    ///
    /// The recurrence runs along a row, so each 4×4 square is transposed for the two sweeps. A vector of the `tiles`
    /// then holds one column of four rows.
    #[inline(always)]
    pub(super) fn eliminate<S: Simd, const GENERAL: bool>(
        &self,
        simd: S,
        block: usize,
        rows: [&[Cell<Quad>]; BLOCK],
        tiles: &mut [Tile],
    ) {
        let lowers = by_tile::<GENERAL>(&self.lower, block, tiles.len());
        let pivots = by_tile::<GENERAL>(&self.pivot, block, tiles.len());
        let mut latest = [simd.splat(0.0); VECTORS];
        for (quad, ((tile, lower), pivot)) in tiles.iter_mut().zip(lowers).zip(pivots).enumerate() {
            for (v, square) in tile.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
                let columns = simd.transpose(from_fn(|row| rows[v * LANES + row][quad].get()));
                for k in 0..LANES {
                    let lower = column::<GENERAL>(lower, k).load(simd, v);
                    let pivot = column::<GENERAL>(pivot, k).load(simd, v);
                    latest[v] = (pivot * simd.load(columns[k])).plus(lower, latest[v]);
                    square[k] = latest[v].quad;
                }
            }
        }
    }

    /// The backward sweep from those `tiles`, into the `rows`.
    #[inline(always)]
    pub(super) fn substitute<S: Simd, const GENERAL: bool>(
        &self,
        simd: S,
        block: usize,
        tiles: &[Tile],
        rows: [&[Cell<Quad>]; BLOCK],
    ) {
        let uppers = by_tile::<GENERAL>(&self.upper, block, tiles.len());
        let mut latest = [simd.splat(0.0); VECTORS];
        for (quad, (tile, upper)) in tiles.iter().zip(uppers).enumerate().rev() {
            for (v, square) in tile.as_chunks::<LANES>().0.iter().enumerate() {
                let mut columns = *square;
                for k in (0..LANES).rev() {
                    let upper = column::<GENERAL>(upper, k).load(simd, v);
                    latest[v] = simd.load(columns[k]).plus(upper, latest[v]);
                    columns[k] = latest[v].quad;
                }
                for (row, solution) in simd.transpose(columns).into_iter().enumerate() {
                    rows[v * LANES + row][quad].set(solution);
                }
            }
        }
    }
}

/// The factors of each of so many `tiles` in a stored block.
#[inline(always)]
fn by_tile<const GENERAL: bool>(
    factors: &[f64],
    block: usize,
    tiles: usize,
) -> std::slice::ChunksExact<'_, f64> {
    let per_tile = if GENERAL { LANES * BLOCK } else { LANES };
    factors[block * tiles * per_tile..][..tiles * per_tile].chunks_exact(per_tile)
}

/// Those of one column of a tile.
#[inline(always)]
fn column<const GENERAL: bool>(of_tile: &[f64], first: usize) -> BandRow<'_, GENERAL> {
    let span = Span {
        first,
        quads: VECTORS,
        length: VECTORS,
    };
    BandRow::new(of_tile, span)
}
