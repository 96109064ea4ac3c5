//! The forward equation by spectral elements (Patera, 1984).
//!
//! Differences and ADI smear a solution that is thin across a direction in which the grid does not run, as it is when
//! the correlation is near ±1. Here the solution is a polynomial of high degree on each cell of a coarse grid, and the
//! time steps are not split. Both errors then fall faster than any low power, at a far higher cost for each node.

mod dissection;
mod lobatto;
mod stepper;

pub use stepper::{ElementStep, ElementStepper};

use crate::{Axis, Grid, Terms, differences::lower_share, interpolation::basis_polynomial};
use credit_numerics::{Error, Range, Result};
use lobatto::{DEGREE, LOBATTO, NODES};
use ndarray::{Array2, Array3};

/// An equation on elements, which are the cells of a [`Grid`]. It carries masses at their nodes forward in time.
///
/// Neighbouring elements share the nodes on their common side. The equation there is the mean of theirs, weighted as
/// an [`Operator`](crate::Operator) weights the two sides of a joint, with a penalty on the jump in the slope. An edge of
/// the grid reflects, and keeps all that reaches it where every coefficient is zero.
///
/// ```
/// use fd_grid::{Axis, Elements, Grid, Terms};
///
/// // E[cos(X + 2Y)] after one year, for standard Brownian motions with correlation −1.
/// let axis = Axis::uniform(14, -7.0, 7.0)?;
/// let terms = |coupling| Terms { diffusion: 0.5, coupling, ..Terms::default() };
/// let elements = Elements::new(Grid::new(axis.clone(), axis)?, |_, _| [terms(1.0), terms(-1.0)])?;
/// let stepper = elements.stepper(0.125)?;
/// let mut masses = elements.point_masses(0.0, 0.0)?;
/// for _ in 0..8 {
///     masses = stepper.step(masses.view())?.at(1.0);
/// }
/// let payoff = elements.nodes().sample(|x, y| (x + 2.0 * y).cos());
/// let mean = (payoff * masses.index_axis(ndarray::Axis(0), 0)).sum();
/// assert!((mean - (-0.5f64).exp()).abs() < 1e-8);
/// # Ok::<(), credit_numerics::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Elements {
    cells: Grid,
    nodes: Grid,
    /// The x and y terms at each node, as the cell below it along x sees them and as the cell above does.
    terms: Array2<[[Terms; 2]; 2]>,
}

impl Elements {
    /// The degree of the polynomials. A cell has one node more than that each way.
    pub const DEGREE: usize = DEGREE;

    /// `terms(piece, [x, y])` gives the x and the y terms at a point of one piece of the x axis.
    ///
    /// # Errors
    /// [`Error::Invalid`] if there are too many nodes for a [`Grid`], a coefficient is not finite or a diffusion is
    /// negative.
    pub fn new(cells: Grid, terms: impl Fn(usize, [f64; 2]) -> [Terms; 2]) -> Result<Self> {
        let nodes = Grid::new(nodes_along(cells.x())?, nodes_along(cells.y())?)?;
        let at_node = |(i, j): (usize, usize)| {
            let point = [nodes.x().nodes()[i], nodes.y().nodes()[j]];
            [i.saturating_sub(1), i].map(|side| terms(cells.x().piece_of(side / DEGREE), point))
        };
        let terms = Array2::from_shape_fn(nodes.shape(), at_node);
        for own in terms.iter().flatten().flatten() {
            own.checked()?;
        }
        Ok(Self {
            cells,
            nodes,
            terms,
        })
    }

    /// The nodes. The sum of a function's values there times the masses is its expectation, if it is smooth in each
    /// cell.
    pub fn nodes(&self) -> &Grid {
        &self.nodes
    }

    /// How much of a node's mass lies below it along x, from 0 to 1. Only a function that jumps there needs it.
    ///
    /// # Panics
    /// If the node is not on the grid.
    pub fn lower_share(&self, [i, j]: [usize; 2]) -> f64 {
        let [[below, _], [above, _]] = self.terms[[i, j]];
        lower_share(below, above, self.nodes.x().widths(i))
    }

    /// A unit mass at a point, and its derivatives in that point's x and y, along the first axis.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the point is outside the grid.
    pub fn point_masses(&self, x: f64, y: f64) -> Result<Array3<f64>> {
        let around = |axis: &Axis, name: &str, point: f64| {
            Range::closed(axis.lower(), axis.upper()).check(name, point)?;
            let next = axis.nodes()[1..].partition_point(|&node| node < point);
            let first = next - next % DEGREE;
            let nodes = &axis.nodes()[first..][..NODES];
            let weight = |own: usize| (first + own, basis_polynomial(nodes, nodes[own], point));
            Ok::<[_; NODES], Error>(std::array::from_fn(weight))
        };
        let along_y = around(self.nodes.y(), "y", y)?;
        let (rows, columns) = self.nodes.shape();
        let mut masses = Array3::zeros((3, rows, columns));
        for (i, x_weight) in around(self.nodes.x(), "x", x)? {
            for (j, y_weight) in along_y {
                masses[[0, i, j]] = x_weight.value * y_weight.value;
                masses[[1, i, j]] = x_weight.slope * y_weight.value;
                masses[[2, i, j]] = x_weight.value * y_weight.slope;
            }
        }
        Ok(masses)
    }

    /// The means to take steps of one length. It costs as much as some of those steps.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless the length is positive.
    pub fn stepper(&self, length: f64) -> Result<ElementStepper> {
        let length = Range::POSITIVE.check("step", length)?;
        let cells = [self.cells.x().cells(), self.cells.y().cells()];
        let matrix = |cell, scale| self.implicit_matrix(cell, scale);
        Ok(ElementStepper::new(
            self.nodes.clone(),
            cells,
            length,
            matrix,
        ))
    }

    /// One cell's part of the transpose of 1 − `scale`·A, where A is the backward operator.
    fn implicit_matrix(&self, [x_cell, y_cell]: [usize; 2], scale: f64) -> Array2<f64> {
        let x_width = self.cells.x().widths(x_cell).above;
        let y_width = self.cells.y().widths(y_cell).above;
        let mut matrix = Array2::zeros((NODES * NODES, NODES * NODES));
        for (own, mut weights) in matrix.columns_mut().into_iter().enumerate() {
            let (a, b) = (own / NODES, own % NODES);
            let node @ [_, j] = [x_cell * DEGREE + a, y_cell * DEGREE + b];
            let none = Terms::default();
            let y_share = lower_share(none, none, self.nodes.y().widths(j));
            let share = share_of_cell(a, self.lower_share(node)) * share_of_cell(b, y_share);
            let [x, y] = self.terms[node][usize::from(a < DEGREE)];

            let along_x = LOBATTO.weights(a, x, x_width);
            let along_y = LOBATTO.weights(b, y, y_width);
            let mixed = x.coupling * y.coupling / (x_width * y_width);
            for (other, weight) in weights.iter_mut().enumerate() {
                let (c, d) = (other / NODES, other % NODES);
                let of_operator = mixed * LOBATTO.slopes[a][c] * LOBATTO.slopes[b][d]
                    + if d == b { along_x[c] } else { 0.0 }
                    + if c == a { along_y[d] } else { 0.0 };
                *weight = share * (f64::from(other == own) - scale * of_operator);
            }
        }
        matrix
    }
}

/// How much of the equation at one of its nodes is a cell's, along one direction.
fn share_of_cell(node: usize, lower_share: f64) -> f64 {
    match node {
        0 => 1.0 - lower_share,
        DEGREE => lower_share,
        _ => 1.0,
    }
}

fn nodes_along(cells: &Axis) -> Result<Axis> {
    let count = DEGREE * cells.cells();
    Axis::mapped(count, |share| {
        let index = (share * count as f64).round() as usize;
        let cell = index / DEGREE;
        cells.nodes()[cell] + cells.widths(cell).above * LOBATTO.nodes[index % DEGREE]
    })
}
