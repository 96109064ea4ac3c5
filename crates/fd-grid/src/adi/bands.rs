//! The diagonals of many tridiagonal matrices, stored so that one vector serves four of them.

use super::{
    field::Span,
    simd::{Buffer, Quad, Simd, Vector, zeros},
};
use crate::differences::Weights;
use ndarray::ArrayView1;
use std::ops::{Deref, DerefMut};

/// One diagonal. For a general operator it has a number for each line at each position, and for a separable one a
/// single number at each position, which all the lines share.
#[derive(Clone, Debug)]
pub(super) struct Band(Buffer);

impl Band {
    pub(super) fn zeros(length: usize) -> Self {
        Self(zeros(length))
    }

    /// The numbers of some rows.
    #[inline(always)]
    pub(super) fn rows<const GENERAL: bool>(&self, span: Span) -> BandRow<'_, GENERAL> {
        BandRow::new(self, span)
    }
}

impl Deref for Band {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.0
    }
}

impl DerefMut for Band {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.0
    }
}

/// A band in some rows. Only one of the fields is used, and the compiler drops the other.
#[derive(Clone, Copy)]
pub(super) struct BandRow<'a, const GENERAL: bool> {
    by_line: &'a [Quad],
    shared: f64,
}

impl<'a, const GENERAL: bool> BandRow<'a, GENERAL> {
    #[inline(always)]
    pub(super) fn new(band: &'a [f64], span: Span) -> Self {
        if GENERAL {
            Self {
                by_line: span.of(band.as_chunks().0),
                shared: 0.0,
            }
        } else {
            Self {
                by_line: &[],
                shared: band[span.first],
            }
        }
    }

    /// The numbers of four of the lines.
    #[inline(always)]
    pub(super) fn load<S: Simd>(self, simd: S, quad: usize) -> Vector<S> {
        if GENERAL {
            simd.load(self.by_line[quad])
        } else {
            simd.splat(self.shared)
        }
    }
}

/// The three diagonals of one direction's operator.
#[derive(Clone, Debug)]
pub(super) struct Bands {
    pub(super) below: Band,
    pub(super) own: Band,
    pub(super) above: Band,
}

impl Bands {
    pub(super) fn zeros(length: usize) -> Self {
        Self {
            below: Band::zeros(length),
            own: Band::zeros(length),
            above: Band::zeros(length),
        }
    }

    /// Puts some weights at the index `first`, and at every `spacing` after it.
    pub(super) fn write(&mut self, first: usize, spacing: usize, weights: ArrayView1<Weights>) {
        let below = &mut self.below[first..];
        let own = &mut self.own[first..];
        let above = &mut self.above[first..];
        for (index, weights) in weights.iter().enumerate() {
            below[index * spacing] = weights.below;
            own[index * spacing] = weights.own;
            above[index * spacing] = weights.above;
        }
    }

    /// The three bands in some rows.
    #[inline(always)]
    pub(super) fn rows<const GENERAL: bool>(&self, span: Span) -> Adjacent<BandRow<'_, GENERAL>> {
        Adjacent {
            below: self.below.rows(span),
            own: self.own.rows(span),
            above: self.above.rows(span),
        }
    }
}

/// Something for a node and for each of its two neighbours in one direction.
#[derive(Clone, Copy)]
pub(super) struct Adjacent<T> {
    pub(super) below: T,
    pub(super) own: T,
    pub(super) above: T,
}

impl<const GENERAL: bool> Adjacent<BandRow<'_, GENERAL>> {
    #[inline(always)]
    pub(super) fn load<S: Simd>(self, simd: S, quad: usize) -> Adjacent<Vector<S>> {
        Adjacent {
            below: self.below.load(simd, quad),
            own: self.own.load(simd, quad),
            above: self.above.load(simd, quad),
        }
    }
}
