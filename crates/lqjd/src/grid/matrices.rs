//! Matrices in the standard layout as slices, whose loops the compiler vectorises, and their products.
//!
//! At these sizes faer's products are about twice as quick as ndarray's, which copy both factors first.

use faer::{Accum, MatMut, MatRef, Par, linalg::matmul::matmul};
use ndarray::Array2;
use pulp::{Arch, Simd, WithSimd};

/// Row after row.
#[inline]
pub(super) fn entries(matrix: &Array2<f64>) -> &[f64] {
    matrix.as_slice().unwrap_or_default()
}

#[inline]
pub(super) fn entries_mut(matrix: &mut Array2<f64>) -> &mut [f64] {
    matrix.as_slice_mut().unwrap_or_default()
}

#[inline]
pub(super) fn rows(matrix: &Array2<f64>) -> impl Iterator<Item = &[f64]> {
    entries(matrix).chunks_exact(matrix.ncols())
}

#[inline]
pub(super) fn rows_mut(matrix: &mut Array2<f64>) -> impl Iterator<Item = &mut [f64]> {
    let columns = matrix.ncols();
    entries_mut(matrix).chunks_exact_mut(columns)
}

/// Sets the entries of `product` to those of `left` times a square matrix.
pub(super) fn set_product(product: &mut [f64], left: &[f64], square: &Array2<f64>) {
    multiply(
        product,
        Accum::Replace,
        1.0,
        [left, entries(square)],
        square.dim(),
    );
}

/// Adds `weight` times a square matrix times the matrix whose entries are `right`.
pub(super) fn add_product(sum: &mut [f64], weight: f64, square: &Array2<f64>, right: &[f64]) {
    let shape = (square.ncols(), right.len() / square.ncols());
    multiply(sum, Accum::Add, weight, [entries(square), right], shape);
}

/// The shape is that of `right`. faer keeps columns together, so it is given the transposes.
fn multiply(
    product: &mut [f64],
    accumulation: Accum,
    weight: f64,
    [left, right]: [&[f64]; 2],
    (inner, columns): (usize, usize),
) {
    let rows = product.len() / columns;
    matmul(
        MatMut::from_column_major_slice_mut(product, columns, rows),
        accumulation,
        MatRef::from_column_major_slice(right, columns, inner),
        MatRef::from_column_major_slice(left, inner, rows),
        weight,
        Par::Seq,
    );
}

/// Does work that is always inlined with the widest vectors that the processor has. No digit depends on them.
pub(super) fn vectorised<T>(work: impl FnMut() -> T) -> T {
    struct Work<F>(F);

    impl<T, F: FnMut() -> T> WithSimd for Work<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _simd: S) -> T {
            (self.0)()
        }
    }

    Arch::new().dispatch(Work(work))
}
