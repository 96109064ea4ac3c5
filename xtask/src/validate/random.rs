//! Seeded random cases.

use anyhow::Result;
use credit_pricing::numerics::Parameters;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};
use rayon::prelude::*;
use std::ops::{Range, RangeInclusive};

/// The values that each named parameter of a model is drawn from.
pub(super) type ParameterRanges = [(&'static str, Range<f64>)];

pub(super) struct Random {
    seed: u64,
    generator: Xoshiro256PlusPlus,
}

impl Random {
    pub(super) fn new(seed: u64) -> Self {
        Self {
            seed,
            generator: Xoshiro256PlusPlus::seed_from_u64(seed),
        }
    }

    pub(super) fn seed(&self) -> u64 {
        self.seed
    }

    pub(super) fn uniform(&mut self, range: Range<f64>) -> f64 {
        self.generator.random_range(range)
    }

    /// A number whose logarithm is uniform in the range.
    pub(super) fn log_uniform(&mut self, logarithms: Range<f64>) -> f64 {
        self.uniform(logarithms).exp()
    }

    pub(super) fn whole(&mut self, range: RangeInclusive<u32>) -> u32 {
        self.generator.random_range(range)
    }

    /// Each with a probability of one half.
    pub(super) fn either<T>(&mut self, first: T, second: T) -> T {
        if self.uniform(0.0..1.0) < 0.5 {
            first
        } else {
            second
        }
    }

    /// The `base` model with the listed parameters drawn anew.
    pub(super) fn model<M: Parameters + Clone>(
        &mut self,
        base: &M,
        ranges: &ParameterRanges,
    ) -> Result<M> {
        let mut model = base.clone();
        for (name, range) in ranges {
            model = model.with_parameter(name, self.uniform(range.clone()))?;
        }
        Ok(model)
    }
}

/// So many cases, in parallel. Each has its number as the seed of a stream of its own.
pub(super) fn random_cases<T: Send>(
    count: u64,
    case: impl Fn(&mut Random) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    seeded_cases(0..count, case)
}

/// The same for a range of seeds.
pub(super) fn seeded_cases<T: Send>(
    seeds: Range<u64>,
    case: impl Fn(&mut Random) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    seeds
        .into_par_iter()
        .map(|seed| case(&mut Random::new(seed)))
        .collect()
}
