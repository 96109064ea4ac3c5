//! The discretised right side of the equation.

use crate::{
    Drift, Edge, Grid, Terms,
    differences::{Differences, Weights, lower_share, slope_factor},
};
use credit_numerics::{Error, Result};
use ndarray::Array2;

/// A nine-point difference operator on a [`Grid`].
///
/// On an edge it keeps the terms along the edge and any inward drift, and drops the rest. That is the equation
/// itself where the diffusion vanishes, and a harmless end to a domain that the process hardly leaves. For given
/// boundary values, see [`pinned`](Self::pinned).
#[derive(Clone, Debug)]
pub struct Operator {
    pub(crate) grid: Grid,
    /// The weights along x. One column if separable.
    pub(crate) x: Array2<Weights>,
    /// The same along y. One row if separable.
    pub(crate) y: Array2<Weights>,
    /// Times `mixed_y`, the weight on the cross difference of the four corners. Shaped as `x`.
    pub(crate) mixed_x: Array2<f64>,
    pub(crate) mixed_y: Vec<f64>,
    /// See [`Operator::lower_share`]. Shaped as `x`.
    shares: Array2<f64>,
    /// Whether the mixed weights apply at the corners instead of the centre. `x` and `y` need no such flag.
    pub(crate) transposed: bool,
}

impl Operator {
    /// The operator whose x terms depend on x alone and whose y terms on y alone. It is the faster kind.
    ///
    /// # Errors
    /// [`Error::Invalid`] if a coefficient is not finite or a diffusion is negative, and [`Error::Unsolved`] if a
    /// weight overflows.
    pub fn separable(
        grid: &Grid,
        drift: Drift,
        x_terms: impl Fn(f64) -> Terms,
        y_terms: impl Fn(f64) -> Terms,
    ) -> Result<Self> {
        let (rows, columns) = grid.shape();
        let mut operator = Self::zero(grid, (rows, 1), (1, columns));
        for (i, &x) in grid.x().nodes().iter().enumerate() {
            let terms = x_terms(x).checked()?;
            let widths = grid.x().widths(i);
            operator.x[[i, 0]] = Weights::new(terms, terms, widths, drift);
            operator.mixed_x[[i, 0]] = terms.coupling * slope_factor(widths);
            operator.shares[[i, 0]] = lower_share(terms, terms, widths);
        }
        for (j, &y) in grid.y().nodes().iter().enumerate() {
            let terms = y_terms(y).checked()?;
            let widths = grid.y().widths(j);
            operator.y[[0, j]] = Weights::new(terms, terms, widths, drift);
            operator.mixed_y[j] = terms.coupling * slope_factor(widths);
        }
        operator.check_finite()?;
        Ok(operator)
    }

    /// The operator with any coefficients. `terms(piece, [i, j])` gives the x and the y terms at a node.
    ///
    /// At a joint of the x axis it is called for the pieces on both sides, and the solution keeps its value and
    /// slope across the joint.
    ///
    /// # Errors
    /// As for [`separable`](Self::separable).
    pub fn general(
        grid: &Grid,
        drift: Drift,
        terms: impl Fn(usize, [usize; 2]) -> [Terms; 2],
    ) -> Result<Self> {
        let (rows, columns) = grid.shape();
        let mut operator = Self::zero(grid, (rows, columns), (rows, columns));
        let along_y: Vec<Differences> = (0..columns)
            .map(|j| Differences::new(grid.y().widths(j), drift))
            .collect();
        operator.mixed_y = along_y.iter().map(|own| own.slope_factor).collect();
        let checked_terms = |piece, node| -> Result<[Terms; 2]> {
            let [x, y] = terms(piece, node);
            Ok([x.checked()?, y.checked()?])
        };
        for i in 0..rows {
            let piece_below = grid.x().piece_of(i.saturating_sub(1));
            let piece = grid.x().piece_of(i);
            if piece != piece_below {
                for (j, along_y) in along_y.iter().enumerate() {
                    let below = checked_terms(piece_below, [i, j])?;
                    let above = checked_terms(piece, [i, j])?;
                    operator.set_joint([i, j], below, above, drift, along_y);
                }
                continue;
            }
            let along_x = Differences::new(grid.x().widths(i), drift);
            operator.shares.row_mut(i).fill(along_x.lower_share);
            let x_row = row_of(&mut operator.x, i);
            let y_row = row_of(&mut operator.y, i);
            let mixed_row = row_of(&mut operator.mixed_x, i);
            let weights = x_row.iter_mut().zip(y_row).zip(mixed_row);
            let mut is_ordinary = true;
            for (j, (((x_weights, y_weights), mixed), along_y)) in weights.zip(&along_y).enumerate()
            {
                let [x, y] = terms(piece, [i, j]);
                is_ordinary &= x.is_ordinary() & y.is_ordinary();
                *x_weights = along_x.weights(x);
                *y_weights = along_y.weights(y);
                *mixed = x.coupling * y.coupling * along_x.slope_factor;
            }
            if !is_ordinary {
                (0..columns).try_for_each(|j| checked_terms(piece, [i, j]).map(drop))?;
            }
        }
        operator.check_finite()?;
        Ok(operator)
    }

    /// On a joint, each side's terms count for the time that the process spends on that side.
    fn set_joint(
        &mut self,
        node: [usize; 2],
        [x_below, y_below]: [Terms; 2],
        [x_above, y_above]: [Terms; 2],
        drift: Drift,
        along_y: &Differences,
    ) {
        let widths = self.grid.x().widths(node[0]);
        let share = lower_share(x_below, x_above, widths);
        let mixed = share * x_below.coupling * y_below.coupling
            + (1.0 - share) * x_above.coupling * y_above.coupling;
        self.x[node] = Weights::new(x_below, x_above, widths, drift);
        self.y[node] = along_y.weights(Terms::mean(y_below, y_above, share));
        self.mixed_x[node] = mixed * slope_factor(widths);
        self.shares[node] = share;
    }

    fn zero(grid: &Grid, x_shape: (usize, usize), y_shape: (usize, usize)) -> Self {
        Self {
            grid: grid.clone(),
            x: Array2::default(x_shape),
            y: Array2::default(y_shape),
            mixed_x: Array2::zeros(x_shape),
            mixed_y: vec![0.0; y_shape.1],
            shares: Array2::zeros(x_shape),
            transposed: false,
        }
    }

    fn check_finite(&self) -> Result<()> {
        // A node's own weight holds the sum of the other two, so it shows an overflow in any of them.
        let own_is_finite = |all: bool, weights: &Weights| all & weights.own.is_finite();
        let is_finite = self.x.fold(true, own_is_finite)
            && self.y.fold(true, own_is_finite)
            && self
                .mixed_x
                .fold(true, |all, weight| all & weight.is_finite())
            && self.mixed_y.iter().all(|weight| weight.is_finite());
        if !is_finite {
            return Err(Error::unsolved(
                "the operator",
                "a coefficient is too large for the width of its cell",
            ));
        }
        Ok(())
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The longest step that an explicit scheme accepts. No Fourier mode grows over it, with the coefficients
    /// frozen at any one node.
    pub fn stable_step(&self) -> f64 {
        if self.transposed {
            return self.clone().transposed().stable_step();
        }
        let operator = self.clone().expanded();
        let mut fastest_rate: f64 = 0.0;
        for (x, y) in operator.x.iter().zip(&operator.y) {
            let diffusion_rate = -x.own - y.own;
            let drift_rate = x.drift_rate() + y.drift_rate();
            fastest_rate = fastest_rate.max(diffusion_rate).max(drift_rate);
        }
        1.0 / fastest_rate
    }

    /// How much of a node belongs to the cell below it along x, from 0 to 1.
    ///
    /// Data that jump at a joint, or are averaged over cells, keep second order if weighted so.
    ///
    /// # Panics
    /// If the node is not on the grid.
    pub fn lower_share(&self, [i, j]: [usize; 2]) -> f64 {
        self.shares[[i, if self.is_separable() { 0 } else { j }]]
    }

    /// The operator that is zero on the given edges, so that only the [`Forcing`](crate::Forcing) moves them.
    #[must_use]
    pub fn pinned(self, edges: &[Edge]) -> Self {
        if self.transposed {
            return self.transposed().pinned(edges).transposed();
        }
        let mut operator = self.expanded();
        for &edge in edges {
            for node in operator.grid.edge(edge) {
                operator.x[node] = Weights::default();
                operator.y[node] = Weights::default();
            }
        }
        operator
    }

    /// The transpose, which carries masses at the nodes forward as this operator carries values back.
    #[must_use]
    pub fn transposed(mut self) -> Self {
        // A node's weight on the next one changes places with the next one's on it.
        for (weights, is_along_x) in [(&mut self.x, true), (&mut self.y, false)] {
            let columns = weights.ncols();
            let all = weights.as_slice_mut().expect("it is stored by rows");
            // Across the end of a row both of the y weights are zero.
            let to_next = if is_along_x { columns } else { 1 };
            for next in to_next..all.len() {
                let upward = all[next - to_next].above;
                all[next - to_next].above = all[next].below;
                all[next].below = upward;
            }
        }
        Self {
            transposed: !self.transposed,
            ..self
        }
    }

    pub(crate) fn is_separable(&self) -> bool {
        self.x.ncols() == 1
    }

    /// The same operator with weights of its own at every node.
    pub(crate) fn expanded(self) -> Self {
        fn spread<T: Copy>(array: &Array2<T>, shape: (usize, usize)) -> Array2<T> {
            Array2::from_shape_fn(shape, |(i, j)| {
                array[[i % array.nrows(), j % array.ncols()]]
            })
        }
        if !self.is_separable() {
            return self;
        }
        let shape = self.grid.shape();
        Self {
            x: spread(&self.x, shape),
            y: spread(&self.y, shape),
            mixed_x: spread(&self.mixed_x, shape),
            shares: spread(&self.shares, shape),
            ..self
        }
    }
}

fn row_of<T>(array: &mut Array2<T>, i: usize) -> &mut [T] {
    let row = array.row_mut(i).into_slice();
    row.expect("it is stored by rows")
}
