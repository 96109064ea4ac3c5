//! Drawing samples in parallel, with a result that does not depend on the number of threads.

use super::moments::Moments;
use crate::Draws;
use credit_numerics::{Accuracy, Error, Result};
use rayon::prelude::*;
use std::ops::Range;

/// The samples in one unit of parallel work. Blocks are added up in the order of their numbers.
pub(super) const BLOCK: u64 = 64;
/// The most blocks whose sums are held at once, which bounds the memory.
const BLOCKS_AT_ONCE: u64 = 512;

/// Where a sampler writes the results of one path. Every element starts at zero.
#[derive(Debug)]
#[non_exhaustive]
pub struct Sample<'a> {
    /// The outputs. The tolerance applies to the first.
    pub values: &'a mut [f64],
    /// The same outputs from the same path at twice the time step. Only
    /// [`MonteCarlo::run_refined`](crate::MonteCarlo::run_refined) reads them.
    pub coarse: &'a mut [f64],
    /// The control variates, each less its exact expectation.
    pub controls: &'a mut [f64],
}

/// How a sample is drawn. Each is a row of the outputs, their gaps to the coarse outputs, and the controls.
#[derive(Clone, Copy)]
pub(super) struct Sampling<'a> {
    /// For its seed, and to learn that the work is to end.
    pub(super) accuracy: &'a Accuracy,
    pub(super) outputs: usize,
    pub(super) controls: usize,
    pub(super) antithetic: bool,
    /// Without a time step the gaps are zero.
    pub(super) has_time_step: bool,
}

impl Sampling<'_> {
    fn width(&self) -> usize {
        2 * self.outputs + self.controls
    }

    pub(super) fn no_samples(&self) -> Moments {
        Moments::empty(self.width(), self.controls)
    }

    /// Draws further samples until there are `total`. A sample's number is that of its random stream.
    pub(super) fn extend<S>(&self, moments: &mut Moments, total: u64, sampler: &S) -> Result<()>
    where
        S: FnMut(&mut Draws, &mut Sample) + Clone + Sync,
    {
        while moments.count() < total {
            let first = moments.count();
            let count = (total - first).div_ceil(BLOCK).min(BLOCKS_AT_ONCE) as usize;
            let draw_block = |index: usize| {
                let start = first + index as u64 * BLOCK;
                self.accuracy.check_not_stopped()?;
                Ok(self.block(start..total.min(start + BLOCK), sampler.clone()))
            };
            let blocks: Vec<Moments> = (0..count)
                .into_par_iter()
                .with_max_len(1)
                .map(draw_block)
                .collect::<Result<_>>()?;
            for block in &blocks {
                moments.merge(block);
            }
            if !moments.is_finite() {
                let reason =
                    "a path has no finite value; the parameters are too extreme for this maturity";
                return Err(Error::unsolved("the simulation", reason));
            }
        }
        Ok(())
    }

    fn block(
        &self,
        streams: Range<u64>,
        mut sampler: impl FnMut(&mut Draws, &mut Sample),
    ) -> Moments {
        let width = self.width();
        let mut rows = vec![0.0; (streams.end - streams.start) as usize * width];
        let mut mirrored_row = vec![0.0; width];
        for (stream, row) in streams.zip(rows.chunks_exact_mut(width)) {
            let draws = Draws::new(self.accuracy.seed(), stream);
            self.draw_path(&mut sampler, draws.clone(), row);
            if self.antithetic {
                mirrored_row.fill(0.0);
                self.draw_path(&mut sampler, draws.mirrored(), &mut mirrored_row);
                for (own, mirrored) in row.iter_mut().zip(&mirrored_row) {
                    *own = 0.5 * (*own + mirrored);
                }
            }
        }
        Moments::of(&mut rows, width, self.controls)
    }

    #[inline]
    fn draw_path(
        &self,
        sampler: &mut impl FnMut(&mut Draws, &mut Sample),
        mut draws: Draws,
        row: &mut [f64],
    ) {
        let (values, rest) = row.split_at_mut(self.outputs);
        let (coarse, controls) = rest.split_at_mut(self.outputs);
        sampler(
            &mut draws,
            &mut Sample {
                values,
                coarse,
                controls,
            },
        );
        for (slot, value) in coarse.iter_mut().zip(values) {
            *slot = if self.has_time_step {
                *value - *slot
            } else {
                0.0
            };
        }
    }
}
