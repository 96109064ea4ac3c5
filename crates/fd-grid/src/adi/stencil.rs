//! An operator's weights, padded to whole vectors, and their product with some rows.

use super::{
    bands::{Adjacent, Band, BandRow, Bands},
    field::{BLOCK, Field, MARGIN, Padding, Span},
    simd::{LANES, Simd, Vector},
};
use crate::Operator;
use ndarray::{Axis, aview_mut1};

/// What a product multiplies the two parts of the operator by, and where it starts from.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    /// The terms along x and along y.
    pub(super) directional: f64,
    /// The mixed derivative.
    pub(super) mixed: f64,
    /// Whether the product replaces what its rows hold, and is not added to it.
    pub(super) replaces: bool,
}

/// A list in which equal neighbours are kept once.
struct Runs<T> {
    distinct: Vec<T>,
    /// Where each item of the list is among those.
    of_each: Vec<usize>,
}

impl<T: PartialEq> Runs<T> {
    fn new(items: impl IntoIterator<Item = T>) -> Self {
        let mut distinct = Vec::new();
        let mut of_each = Vec::new();
        for item in items {
            if distinct.last() != Some(&item) {
                distinct.push(item);
            }
            of_each.push(distinct.len() - 1);
        }
        Self { distinct, of_each }
    }
}

/// The padding has zero weights, so a row may read past its ends.
#[derive(Clone, Debug)]
pub(super) struct Stencil {
    pub(super) general: bool,
    pub(super) transposed: bool,
    /// With [`MARGIN`] rows of zeros before and after, as `mixed_x` has too.
    pub(super) x: Bands,
    mixed_x: Band,
    /// The stored block that has the y weights of each block of rows. Equal neighbours share one.
    pub(super) y_blocks: Vec<usize>,
    /// By stored block, row and column.
    y: Bands,
    /// The same in the order in which the solve along rows meets them: by stored block, column and row.
    pub(super) y_by_block: Bands,
    /// For each row of a block, with a row of zeros before and after.
    mixed_y: Band,
}

impl Stencil {
    pub(super) fn new(operator: &Operator, padding: Padding) -> Self {
        let (rows, stride) = padding.shape_with_margins();
        let length = rows * if operator.is_separable() { 1 } else { stride };
        Self::over(Bands::zeros(length), Band::zeros(length), operator, padding)
    }

    /// Takes the weights of another operator of the same shape and kind, in the same large arrays.
    pub(super) fn replace(&mut self, operator: &Operator, padding: Padding) {
        let x = std::mem::replace(&mut self.x, Bands::zeros(0));
        let mixed_x = std::mem::replace(&mut self.mixed_x, Band::zeros(0));
        *self = Self::over(x, mixed_x, operator, padding);
    }

    /// Writes over two arrays whose padding is zero.
    fn over(mut x: Bands, mut mixed_x: Band, operator: &Operator, padding: Padding) -> Self {
        let general = !operator.is_separable();
        let stride = padding.stride();
        // A separable operator has one column of x weights and one row of y weights.
        let x_columns = if general { stride } else { 1 };
        let block_rows = if general { BLOCK } else { 1 };

        let rows = operator.x.rows().into_iter().zip(operator.mixed_x.rows());
        for (i, (weights, mixed)) in rows.enumerate() {
            let first = (i + MARGIN) * x_columns;
            x.write(first, 1, weights);
            aview_mut1(&mut mixed_x[first..][..mixed.len()]).assign(&mixed);
        }

        let blocks = Runs::new(operator.y.axis_chunks_iter(Axis(0), block_rows));
        let block_length = block_rows * stride;
        let mut y = Bands::zeros(blocks.distinct.len() * block_length);
        let mut y_by_block = y.clone();
        for (block, rows) in blocks.distinct.iter().enumerate() {
            for (row, weights) in rows.outer_iter().enumerate() {
                y.write(block * block_length + row * stride, 1, weights);
                y_by_block.write(block * block_length + row, block_rows, weights);
            }
        }
        let mut y_blocks = blocks.of_each;
        y_blocks.resize(padding.rows / BLOCK, 0);

        let mut mixed_y = Band::zeros((block_rows + 2) * stride);
        for row in mixed_y.chunks_mut(stride).skip(1).take(block_rows) {
            row[..padding.grid_columns].copy_from_slice(&operator.mixed_y);
        }
        Self {
            general,
            transposed: operator.transposed,
            x,
            mixed_x,
            y_blocks,
            y,
            y_by_block,
            mixed_y,
        }
    }

    /// Adds the product with `source` to `sums`, in a span of the block number `block`.
    #[inline(always)]
    pub(super) fn add_product<S: Simd, const GENERAL: bool, const TRANSPOSED: bool>(
        &self,
        simd: S,
        scales: Scales,
        source: &Field,
        block: usize,
        span: Span,
        sums: &mut Field,
    ) {
        let values = Neighbours::<true>::new(source.padded(), span);
        let x = self.x.rows::<GENERAL>(span);
        let first = self.y_blocks[block] * BLOCK;
        let y = self.y.rows::<true>(Span { first, ..span });
        let mixed_x = Neighbours::<GENERAL>::new(&self.mixed_x, span);
        let mixed_y = shifted::<true>(&self.mixed_y, Span { first: 1, ..span });
        let sums = span.of(sums.cells());

        for (k, target) in sums.iter().enumerate() {
            let u = values.load(simd, k);
            let x = x.load(simd, k);
            let y = y.load(simd, k);
            let directional = ((x.own + y.own) * u.own.own)
                .plus(x.below, u.below.own)
                .plus(x.above, u.above.own)
                .plus(y.below, u.own.below)
                .plus(y.above, u.own.above);

            let m = mixed_x.load(simd, k);
            let n = mixed_y.load(simd, k);
            let mixed = if TRANSPOSED {
                // Each corner brings its own weight.
                let lower_y = m.above.below * u.above.below - m.below.below * u.below.below;
                let upper_y = m.above.above * u.above.above - m.below.above * u.below.above;
                n.above * upper_y - n.below * lower_y
            } else {
                let lower_y = u.above.below - u.below.below;
                let upper_y = u.above.above - u.below.above;
                m.own.own * n.own * (upper_y - lower_y)
            };

            let so_far = if scales.replaces {
                [0.0; LANES]
            } else {
                target.get()
            };
            let sum = simd
                .load(so_far)
                .plus(simd.splat(scales.directional), directional)
                .plus(simd.splat(scales.mixed), mixed);
            target.set(sum.quad);
        }
    }
}

/// A padded array as one row and its neighbours see it: by the step in x, and then by the step in y.
struct Neighbours<'a, const GENERAL: bool>(Adjacent<Adjacent<BandRow<'a, GENERAL>>>);

impl<'a, const GENERAL: bool> Neighbours<'a, GENERAL> {
    #[inline(always)]
    fn new(numbers: &'a [f64], span: Span) -> Self {
        Self(Adjacent {
            below: shifted(numbers, span.moved(-1)),
            own: shifted(numbers, span),
            above: shifted(numbers, span.moved(1)),
        })
    }

    /// The nine numbers around each node of quad `k`. Those that are not used cost nothing.
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, k: usize) -> Adjacent<Adjacent<Vector<S>>> {
        Adjacent {
            below: self.0.below.load(simd, k),
            own: self.0.own.load(simd, k),
            above: self.0.above.load(simd, k),
        }
    }
}

/// Some rows, and the same moved one column each way. A separable operator's numbers do not depend on the column.
#[inline(always)]
fn shifted<const GENERAL: bool>(numbers: &[f64], span: Span) -> Adjacent<BandRow<'_, GENERAL>> {
    let column = usize::from(GENERAL);
    let start = span.first * if GENERAL { LANES * span.quads } else { 1 };
    let span = Span { first: 0, ..span };
    Adjacent {
        below: BandRow::new(&numbers[start - column..], span),
        own: BandRow::new(&numbers[start..], span),
        above: BandRow::new(&numbers[start + column..], span),
    }
}
