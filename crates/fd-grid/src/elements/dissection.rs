//! A sum of the cells' dense matrices, solved by nested dissection (George, 1973).
//!
//! The cells are halved again and again. Each box eliminates the nodes that no other box has, and hands the rest on.
//! A general sparse LU does not know these boxes, and fills far more.

use super::lobatto::{DEGREE, NODES};
use ndarray::{Array2, Array3, ArrayView2, ArrayView3, Axis, concatenate, s};
use std::ops::Range;

/// A dense matrix on some of the nodes, which are numbered row by row.
struct Front {
    nodes: Vec<usize>,
    matrix: Array2<f64>,
}

/// The elimination of the first of some nodes from the matrix [[A, B], [C, D]] on them all.
#[derive(Debug)]
struct Elimination {
    nodes: Vec<usize>,
    /// The transpose of A⁻¹ stacked on −C·A⁻¹, with a row for each eliminated node.
    forward: Array2<f64>,
    /// The transpose of −A⁻¹·B, with a row for each other node.
    backward: Array2<f64>,
}

#[derive(Debug)]
pub(super) struct Dissection {
    cells: [usize; 2],
    eliminations: Vec<Elimination>,
}

/// The matrix of a cell.
type CellMatrix<'a> = &'a dyn Fn([usize; 2]) -> Array2<f64>;

impl Dissection {
    pub(super) fn new(cells: [usize; 2], matrix: CellMatrix) -> Self {
        let mut dissection = Self {
            cells,
            eliminations: Vec::new(),
        };
        dissection.reduce(cells.map(|count| 0..count), matrix);
        dissection
    }

    /// How many numbers a solve reads.
    pub(super) fn size(&self) -> usize {
        let size = |own: &Elimination| own.forward.len() + own.backward.len();
        self.eliminations.iter().map(size).sum()
    }

    fn columns(&self) -> usize {
        self.cells[1] * DEGREE + 1
    }

    /// What is left of a box of cells on the nodes that it shares.
    fn reduce(&mut self, cells: [Range<usize>; 2], matrix: CellMatrix) -> Front {
        let longer = usize::from(cells[1].len() > cells[0].len());
        let Range { start, end } = cells[longer];
        let parts = if end - start == 1 {
            let cell = [cells[0].start, cells[1].start];
            let first = DEGREE * (cell[0] * self.columns() + cell[1]);
            let node = |own| first + own / NODES * self.columns() + own % NODES;
            vec![Front {
                nodes: (0..NODES * NODES).map(node).collect(),
                matrix: matrix(cell),
            }]
        } else {
            let middle = start.midpoint(end);
            Vec::from([start..middle, middle..end].map(|half| {
                let mut cells = cells.clone();
                cells[longer] = half;
                self.reduce(cells, matrix)
            }))
        };
        let is_shared = |node: usize| {
            let indices = [node / self.columns(), node % self.columns()];
            (0..2).any(|axis| {
                let Range { start, end } = cells[axis];
                (start > 0 && indices[axis] == start * DEGREE)
                    || (end < self.cells[axis] && indices[axis] == end * DEGREE)
            })
        };
        let front = Front::sum(&parts, is_shared);
        let own = front.nodes.partition_point(|&node| !is_shared(node));
        self.eliminate(front, own)
    }

    /// Eliminates the first so many nodes.
    fn eliminate(&mut self, Front { nodes, matrix }: Front, count: usize) -> Front {
        let inverse = inverse(matrix.slice(s![..count, ..count]));
        let into_rest = -matrix.slice(s![count.., ..count]).dot(&inverse);
        let from_rest = matrix.slice(s![..count, count..]);
        let rest = Front {
            nodes: nodes[count..].to_vec(),
            matrix: into_rest.dot(&from_rest) + matrix.slice(s![count.., count..]),
        };
        let by_rows = |array: Array2<f64>| array.t().as_standard_layout().into_owned();
        self.eliminations.push(Elimination {
            nodes,
            backward: by_rows(-inverse.dot(&from_rest)),
            forward: by_rows(concatenate![Axis(0), inverse, into_rest]),
        });
        rest
    }

    /// The solution for each right side along the first axis.
    pub(super) fn solve(&self, right_sides: ArrayView3<f64>) -> Array3<f64> {
        let mut values: Vec<f64> = right_sides.iter().copied().collect();
        let nodes = (self.cells[0] * DEGREE + 1) * self.columns();
        let mut sums = Vec::new();
        for own in &self.eliminations {
            let (eliminated, rest) = own.nodes.split_at(own.forward.nrows());
            for values in values.chunks_mut(nodes) {
                weigh_rows(&own.forward, eliminated, values, &mut sums);
                for (&node, sum) in eliminated.iter().zip(&sums) {
                    values[node] = *sum;
                }
                add_to_nodes(values, rest, &sums[eliminated.len()..]);
            }
        }
        for own in self.eliminations.iter().rev() {
            let (eliminated, rest) = own.nodes.split_at(own.forward.nrows());
            for values in values.chunks_mut(nodes) {
                weigh_rows(&own.backward, rest, values, &mut sums);
                add_to_nodes(values, eliminated, &sums);
            }
        }
        Array3::from_shape_vec(right_sides.dim(), values).expect("there is one for each right side")
    }
}

impl Front {
    /// The sum of some fronts, with the shared nodes last.
    fn sum(parts: &[Self], is_shared: impl Fn(usize) -> bool) -> Self {
        let key = |&node: &usize| (is_shared(node), node);
        let mut keys: Vec<_> = parts.iter().flat_map(|part| &part.nodes).map(key).collect();
        keys.sort_unstable();
        keys.dedup();
        let mut matrix = Array2::zeros((keys.len(), keys.len()));
        for part in parts {
            let place = |node| keys.partition_point(|&other| other < key(node));
            let places: Vec<usize> = part.nodes.iter().map(place).collect();
            for (row, &i) in part.matrix.rows().into_iter().zip(&places) {
                let mut sums = matrix.row_mut(i);
                for (number, &j) in row.iter().zip(&places) {
                    sums[j] += number;
                }
            }
        }
        Self {
            nodes: keys.into_iter().map(|(_, node)| node).collect(),
            matrix,
        }
    }
}

/// By Gauss-Jordan elimination with row exchanges. With `faer`, whose kernels a build for tests does not optimise,
/// these small inverses took half of a whole solve.
fn inverse(matrix: ArrayView2<f64>) -> Array2<f64> {
    let size = matrix.nrows();
    let mut rows: Vec<Vec<f64>> = matrix.outer_iter().map(|row| row.to_vec()).collect();
    let mut order: Vec<usize> = (0..size).collect();
    for k in 0..size {
        let largest = (k..size).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs()));
        let largest = largest.unwrap_or(k);
        rows.swap(k, largest);
        order.swap(k, largest);
        // Column k becomes that of the identity, so it holds a column of the inverse instead.
        let mut pivot_row = std::mem::take(&mut rows[k]);
        let scale = 1.0 / std::mem::replace(&mut pivot_row[k], 1.0);
        pivot_row.iter_mut().for_each(|number| *number *= scale);
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            let factor = std::mem::take(&mut row[k]);
            for (number, of_pivot) in row.iter_mut().zip(&pivot_row) {
                *number -= factor * of_pivot;
            }
        }
        rows[k] = pivot_row;
    }
    let mut inverse = Array2::zeros((size, size));
    for (row, mut of_inverse) in rows.iter().zip(inverse.rows_mut()) {
        for (&number, &column) in row.iter().zip(&order) {
            of_inverse[column] = number;
        }
    }
    inverse
}

/// Sets `sums` to the sum of the matrix's rows, each times the value at its node.
fn weigh_rows(matrix: &Array2<f64>, nodes: &[usize], values: &[f64], sums: &mut Vec<f64>) {
    let length = matrix.ncols();
    sums.clear();
    sums.resize(length, 0.0);
    let numbers = matrix.as_slice().expect("it is stored by rows");
    let row = |index: usize| &numbers[index * length..][..length];
    // Four rows at a time, so that the sums are stored less often.
    let (fours, rest) = nodes.as_chunks::<4>();
    for (four, nodes) in fours.iter().enumerate() {
        let [p, q, r, s] = nodes.map(|node| values[node]);
        let [a, b, c, d] = [0, 1, 2, 3].map(|index| row(4 * four + index));
        for (k, sum) in sums[..length].iter_mut().enumerate() {
            *sum += (p * a[k] + q * b[k]) + (r * c[k] + s * d[k]);
        }
    }
    for (index, &node) in rest.iter().enumerate() {
        for (sum, number) in sums.iter_mut().zip(row(4 * fours.len() + index)) {
            *sum += values[node] * number;
        }
    }
}

fn add_to_nodes(values: &mut [f64], nodes: &[usize], amounts: &[f64]) {
    for (&node, amount) in nodes.iter().zip(amounts) {
        values[node] += amount;
    }
}
