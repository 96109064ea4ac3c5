//! A call on a grid, taken so that the error does not depend on where the exercise boundary falls between the nodes.
//!
//! The lesser of the bond and the call's cost has a kink. Sampled at the nodes, that gives an error of second order
//! whose size jumps about from grid to grid, and which cannot be extrapolated. The value today is a sum over the nodes
//! with smooth weights, so the Euler-Maclaurin formula gives that error exactly. Its first three terms are put back on the
//! four nodes around the boundary, which leaves one of fifth order.

use ndarray::{ArrayView1, ArrayViewMut1, ArrayViewMut2, Axis};

/// From the secant's root, so many Newton steps reach that of the cubic far more closely than the cubic is right.
const NEWTON_STEPS: usize = 2;

/// The cubics that are 1 at one of the nodes −1, 0, 1 and 2 and 0 at the others, from the constant term up.
const WEIGHT_CUBICS: [[f64; 4]; 4] = [
    [0.0, -1.0 / 3.0, 0.5, -1.0 / 6.0],
    [1.0, -0.5, -1.0, 0.5],
    [0.0, 1.0, 0.5, -0.5],
    [0.0, -1.0 / 6.0, 0.0, 1.0 / 6.0],
];

/// Lowers the values to `cost` wherever they are above it, on a listed date.
pub(super) fn call_on_date(mut values: ArrayViewMut2<f64>, cost: f64) {
    // The correction is made along the lines that cross the boundary most squarely, which are those that cross it most.
    let crossings = |axis: usize| -> usize {
        let lines = values.lanes(Axis(axis)).into_iter();
        lines.map(|line| crossed_cells(line, cost).count()).sum()
    };
    let axis = usize::from(crossings(1) > crossings(0));
    for line in values.lanes_mut(Axis(axis)) {
        call_along(line, cost);
    }
}

/// The lower node of each cell in which the values pass `cost`.
fn crossed_cells(line: ArrayView1<f64>, cost: f64) -> impl Iterator<Item = usize> {
    (0..line.len() - 1).filter(move |&cell| (line[cell] > cost) != (line[cell + 1] > cost))
}

fn call_along(mut line: ArrayViewMut1<f64>, cost: f64) {
    // No mass reaches the cells at the ends, and they lack the neighbours for a cubic.
    let inner = crossed_cells(line.view(), cost).filter(|&cell| cell > 0 && cell + 2 < line.len());
    let mut corrections = Vec::new();
    for cell in inner {
        let mut nodes = [cell - 1, cell, cell + 1, cell + 2];
        if line[cell] > cost {
            nodes.reverse();
        }
        let gains = missing_gain(nodes.map(|node| line[node] - cost));
        corrections.extend(nodes.into_iter().zip(gains));
    }
    line.mapv_inplace(|value| value.min(cost));
    for (node, gain) in corrections {
        line[node] -= gain;
    }
}

/// What sampling misses of the issuer's gain from calling, as amounts for the nodes of these four gains. The second is
/// the last at which the bond is held.
fn missing_gain([before, held, called, after]: [f64; 4]) -> [f64; 4] {
    // The cubic through the four, in the cells from the held node.
    let quadratic = 0.5 * (before + called) - held;
    let cubic = (after - before) / 6.0 + 0.5 * (held - called);
    let linear = called - held - quadratic - cubic;
    let slope_at = |x: f64| linear + x * (2.0 * quadratic + 3.0 * cubic * x);
    let mut root = held / (held - called);
    for _ in 0..NEWTON_STEPS {
        let gain = held + root * (linear + root * (quadratic + root * cubic));
        let better = root - gain / slope_at(root);
        if (0.0..=1.0).contains(&better) {
            root = better;
        }
    }
    let slope = slope_at(root);
    let curvature = 2.0 * quadratic + 6.0 * cubic * root;

    // Bernoulli's polynomials, at the distance from the boundary to the first called node.
    let distance = 1.0 - root;
    let second = distance * (distance - 1.0) + 1.0 / 6.0;
    let third = distance * (distance - 1.0) * (distance - 0.5);
    let fourth = (distance * (distance - 1.0)).powi(2) - 1.0 / 30.0;

    // The formula's terms multiply the weight at the boundary, its slope and its curvature.
    let on_weight = second * slope / 2.0 + third * curvature / 6.0 + fourth * cubic / 4.0;
    let on_slope = third * slope / 3.0 + fourth * curvature / 8.0;
    let on_curvature = fourth * slope / 8.0;
    // Those come from the cubic through the four nodes' weights.
    WEIGHT_CUBICS.map(|[a, b, c, d]| {
        on_weight * (a + root * (b + root * (c + root * d)))
            + on_slope * (b + root * (2.0 * c + 3.0 * d * root))
            + on_curvature * (2.0 * c + 6.0 * d * root)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use credit_numerics::special::{normal_cdf, normal_density};
    use ndarray::Array2;

    /// E[min(exp(−Z/5), cost)] for a standard normal Z has Black's closed form. Without the correction the error is up
    /// to 4e-4 on 64 cells.
    fn error(cells: usize, cost: f64) -> f64 {
        let step = 16.0 / cells as f64;
        let level = |node: usize| step * node as f64 - 8.0;
        let mut values = Array2::from_shape_fn((cells + 1, 1), |(i, _)| (-0.2 * level(i)).exp());
        call_on_date(values.view_mut(), cost);
        let weighted = |(i, value): (usize, &f64)| step * normal_density(level(i)) * value;
        let sum: f64 = values.iter().enumerate().map(weighted).sum();
        let boundary = -5.0 * cost.ln();
        let exact = cost * normal_cdf(boundary) + 0.02f64.exp() * normal_cdf(-boundary - 0.2);
        (sum - exact).abs()
    }

    #[test]
    fn the_error_is_of_fifth_order_wherever_the_boundary_falls() {
        let costs = [0.95, 0.96, 0.97, 0.98, 0.99, 1.0];
        let worst = [64, 128, 256].map(|cells| {
            let errors = costs.iter().map(|&cost| error(cells, cost));
            errors.max_by(f64::total_cmp).unwrap()
        });
        let falls_fast = worst.windows(2).all(|pair| pair[1] < pair[0] / 32.0);
        assert!(worst[0] < 2e-7 && falls_fast, "{worst:?}");
    }
}
