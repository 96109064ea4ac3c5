//! Covariances against quadrature, paths against covariances, and estimates against known parameters.

mod estimation;
mod law;
mod paths;

use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}
