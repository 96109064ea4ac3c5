//! Polynomials through the Gauss-Lobatto nodes of the unit interval, and their derivatives there.

use crate::{Terms, interpolation::basis_polynomial};
use std::{array::from_fn, sync::LazyLock};

pub(super) const DEGREE: usize = 8;
pub(super) const NODES: usize = DEGREE + 1;

/// The positive roots of the derivative of Legendre's polynomial of that degree.
const ROOTS: [f64; 3] = [
    0.363_117_463_826_178_16,
    0.677_186_279_510_737_7,
    0.899_757_995_411_460_2,
];
/// The rule's weight on each end.
const END_WEIGHT: f64 = 1.0 / (DEGREE * NODES) as f64;

pub(super) struct Lobatto {
    pub(super) nodes: [f64; NODES],
    /// By the node at which a derivative is taken, and then by the node whose value it multiplies.
    pub(super) slopes: [[f64; NODES]; NODES],
    curvatures: [[f64; NODES]; NODES],
}

pub(super) static LOBATTO: LazyLock<Lobatto> = LazyLock::new(|| {
    let [a, b, c] = ROOTS;
    let nodes = [-1.0, -c, -b, -a, 0.0, a, b, c, 1.0].map(|root| 0.5 * (1.0 + root));
    let basis = nodes.map(|point| nodes.map(|own| basis_polynomial(&nodes, own, point)));
    let slopes = basis.map(|row| row.map(|weight| weight.slope));
    let mut curvatures = basis.map(|row| row.map(|weight| weight.curvature));
    // Integrating by parts leaves the slope at each end. Between two cells these add up to its jump.
    for node in 0..NODES {
        curvatures[0][node] += slopes[0][node] / END_WEIGHT;
        curvatures[DEGREE][node] -= slopes[DEGREE][node] / END_WEIGHT;
    }
    Lobatto {
        nodes,
        slopes,
        curvatures,
    }
});

impl Lobatto {
    /// What one direction's terms at a `node` multiply each value by, in a cell of this width.
    pub(super) fn weights(&self, node: usize, terms: Terms, width: f64) -> [f64; NODES] {
        let diffusion = terms.diffusion / (width * width);
        let drift = terms.drift / width;
        let mut weights: [f64; NODES] = from_fn(|other| {
            diffusion * self.curvatures[node][other] + drift * self.slopes[node][other]
        });
        weights[node] -= terms.decay;
        weights
    }
}
