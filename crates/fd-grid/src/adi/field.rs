//! Values at the nodes, padded with zeros so that the kernels need no special case at an edge.

use super::simd::{Buffer, LANES, Quad, zeros};
use ndarray::{ArrayView2, ArrayViewMut2, s};
use std::{cell::Cell, ops::Range};

/// The rows whose y systems are solved together: two vectors of them, to hide the latency of the recurrence.
pub(super) const BLOCK: usize = 2 * LANES;

/// The rows of zeros before and after a field. One holds the neighbours of the first or last row, and the other the
/// number that a read shifted by one column reaches beyond it.
pub(super) const MARGIN: usize = 2;

/// Four columns of each row of a block.
pub(super) type Tile = [Quad; BLOCK];

/// A grid's shape, rounded up to whole blocks of rows and whole quads of columns.
#[derive(Clone, Copy, Debug)]
pub(super) struct Padding {
    pub(super) grid_rows: usize,
    pub(super) grid_columns: usize,
    /// The padded number of rows, without the margins.
    pub(super) rows: usize,
    /// The padded length of a row, in quads.
    pub(super) quads: usize,
}

impl Padding {
    pub(super) fn new((grid_rows, grid_columns): (usize, usize)) -> Self {
        Self {
            grid_rows,
            grid_columns,
            rows: grid_rows.next_multiple_of(BLOCK),
            quads: grid_columns.div_ceil(LANES),
        }
    }

    /// The padded length of a row, in numbers.
    #[inline(always)]
    pub(super) fn stride(&self) -> usize {
        LANES * self.quads
    }

    pub(super) fn shape_with_margins(&self) -> (usize, usize) {
        (self.rows + 2 * MARGIN, self.stride())
    }

    /// Some of the grid's rows, as the spans that one loop can take. That is all of them for a general operator, and
    /// one at a time for a separable one, whose x weights are single numbers.
    #[inline(always)]
    pub(super) fn spans<const GENERAL: bool>(
        self,
        rows: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Span> {
        let count = if GENERAL { 1 } else { rows.len() };
        let length = if GENERAL {
            rows.len() * self.quads
        } else {
            self.quads
        };
        (rows.start..rows.start + count).map(move |row| Span {
            first: row + MARGIN,
            quads: self.quads,
            length,
        })
    }
}

/// Consecutive rows of a padded array.
#[derive(Clone, Copy)]
pub(super) struct Span {
    /// The first, counted with the margin.
    pub(super) first: usize,
    /// The quads in one row, and in them all.
    pub(super) quads: usize,
    pub(super) length: usize,
}

impl Span {
    #[inline(always)]
    pub(super) fn moved(self, rows: isize) -> Self {
        Self {
            first: self.first.wrapping_add_signed(rows),
            ..self
        }
    }

    /// Slices of one known length let a loop run without bounds checks.
    #[inline(always)]
    pub(super) fn of<T>(self, quads: &[T]) -> &[T] {
        &quads[self.first * self.quads..][..self.length]
    }
}

/// One number for each node. The padding has zero weights, so it stays zero.
#[derive(Clone, Debug)]
pub(super) struct Field {
    padding: Padding,
    numbers: Buffer,
}

impl Field {
    pub(super) fn zeros(padding: Padding) -> Self {
        let (rows, columns) = padding.shape_with_margins();
        Self {
            padding,
            numbers: zeros(rows * columns),
        }
    }

    /// The numbers at the grid's own nodes.
    pub(super) fn nodes(&self) -> ArrayView2<'_, f64> {
        let Padding {
            grid_rows,
            grid_columns,
            ..
        } = self.padding;
        ArrayView2::from_shape(self.padding.shape_with_margins(), &self.numbers[..])
            .expect("the field has the padded shape")
            .slice_move(s![MARGIN..MARGIN + grid_rows, ..grid_columns])
    }

    pub(super) fn nodes_mut(&mut self) -> ArrayViewMut2<'_, f64> {
        let Padding {
            grid_rows,
            grid_columns,
            ..
        } = self.padding;
        ArrayViewMut2::from_shape(self.padding.shape_with_margins(), &mut self.numbers[..])
            .expect("the field has the padded shape")
            .slice_move(s![MARGIN..MARGIN + grid_rows, ..grid_columns])
    }

    /// All the numbers, row by row, with the padding and the margins.
    #[inline(always)]
    pub(super) fn padded(&self) -> &[f64] {
        &self.numbers
    }

    /// The same as quads, which a sweep may read in one row while it writes the next.
    #[inline(always)]
    pub(super) fn cells(&mut self) -> &[Cell<Quad>] {
        Cell::from_mut(self.numbers.as_chunks_mut().0).as_slice_of_cells()
    }

    /// The rows of one block.
    #[inline(always)]
    pub(super) fn block(&mut self, block: usize) -> [&[Cell<Quad>]; BLOCK] {
        let quads = self.padding.quads;
        let mut rest = &self.cells()[(block * BLOCK + MARGIN) * quads..];
        let mut rows = [rest; BLOCK];
        for row in &mut rows {
            (*row, rest) = rest.split_at(quads);
        }
        rows
    }
}
