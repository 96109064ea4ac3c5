//! Standard normals from random bits, by the ziggurat method of Marsaglia and Tsang (2000).

use crate::special::normal_cdf;
use std::{f64::consts::TAU, sync::LazyLock};

const LAYERS: usize = 1024;
/// Where the tail starts: the one value for which so many layers of equal area end at the top of the density.
const TAIL: f64 = 4.038849846109504;

static TABLE: LazyLock<Ziggurat> = LazyLock::new(|| {
    let area = TAIL * height(TAIL) + TAU.sqrt() * normal_cdf(-TAIL);
    let mut edges = [0.0; LAYERS + 1];
    (edges[0], edges[1]) = (area / height(TAIL), TAIL);
    for layer in 1..LAYERS - 1 {
        edges[layer + 1] = (-2.0 * (height(edges[layer]) + area / edges[layer]).ln()).sqrt();
    }
    Ziggurat { edges, heights: edges.map(height) }
});

fn height(x: f64) -> f64 {
    (-0.5 * x * x).exp()
}

/// The layers that cover the normal density.
///
/// They are so many that 99.6% of draws take one multiplication and one comparison. A draw is inlined whole, so
/// the generator stays in registers: that is twice as fast as `rand_distr`, and normals are most of a path's cost.
#[derive(Debug)]
pub struct Ziggurat {
    edges: [f64; LAYERS + 1],
    heights: [f64; LAYERS + 1],
}

impl Ziggurat {
    /// The table, which is computed once.
    #[inline]
    pub fn get() -> &'static Self {
        &TABLE
    }

    /// A standard normal from a source of 64 random bits at a time.
    #[inline(always)]
    pub fn normal(&self, mut bits: impl FnMut() -> u64) -> f64 {
        // From the top 52 bits, a number in [1, 2).
        let fraction = |bits: u64| f64::from_bits(bits >> 12 | 1f64.to_bits());
        loop {
            let drawn = bits();
            let layer = drawn as usize % LAYERS;
            let x = (2.0 * fraction(drawn) - 3.0) * self.edges[layer];
            if x.abs() < self.edges[layer + 1] {
                return x;
            }
            std::hint::cold_path();
            if layer > 0 {
                let (low, high) = (self.heights[layer], self.heights[layer + 1]);
                if low + (high - low) * (fraction(bits()) - 1.0) < height(x) {
                    return x;
                }
                continue;
            }
            loop {
                let excess = -(2.0 - fraction(bits())).ln() / TAIL;
                if 2.0 - fraction(bits()) <= height(excess) {
                    return (TAIL + excess).copysign(x);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_top_layer_has_the_area_of_the_others() {
        let Ziggurat { edges, heights } = Ziggurat::get();
        let area = |layer: usize| edges[layer] * (heights[layer + 1] - heights[layer]);
        assert!((area(LAYERS - 1) / area(1) - 1.0).abs() < 1e-9);
    }
}
