//! Dense output.

use crate::Scalar;
use credit_numerics::{Range, Result};

/// The outputs of solved [`Equations`](crate::Equations), as a polynomial for each step.
#[derive(Clone, Debug)]
pub struct Solution<T> {
    outputs: usize,
    terms: usize,
    /// Each step's start and end, and the unit of time of its polynomials.
    steps: Vec<[f64; 3]>,
    /// By step, then by output, then by order.
    coefficients: Vec<T>,
    error: f64,
}

impl<T: Scalar> Solution<T> {
    pub(crate) fn new(outputs: usize, order: usize) -> Self {
        let (steps, coefficients) = (Vec::with_capacity(8), Vec::with_capacity(8 * outputs * (order + 1)));
        Self { outputs, terms: order + 1, steps, coefficients, error: 0.0 }
    }

    pub(crate) fn push(&mut self, end: f64, scale: f64, error: f64, coefficients: impl Iterator<Item = T>) {
        self.steps.push([self.horizon(), end, scale]);
        coefficients.for_each(|coefficient| self.coefficients.push(coefficient));
        self.error += error;
    }

    /// The last time that has a value.
    pub fn horizon(&self) -> f64 {
        self.steps.last().map_or(0.0, |step| step[1])
    }

    /// The number of steps taken.
    pub fn steps(&self) -> usize {
        self.steps.len()
    }

    /// The sum of the local errors of all unknowns.
    ///
    /// It bounds the error of each unless the equations amplify errors, as they do close to a singularity.
    pub fn error_estimate(&self) -> f64 {
        self.error
    }

    /// Every output at a time from 0 to the horizon. At a delay, it is the value just before.
    pub fn at(&self, time: f64) -> Result<Vec<T>> {
        let mut values = vec![T::zero(); self.outputs];
        self.write(Range::closed(0.0, self.horizon()).check("time", time)?, &mut values);
        Ok(values)
    }

    /// Writes the first outputs to `values`, with no allocation and no check: past the horizon it extrapolates.
    #[inline]
    pub fn write(&self, time: f64, values: &mut [T]) {
        let index = self.steps[..self.steps.len() - 1].partition_point(|step| step[1] < time);
        let [start, _, scale] = self.steps[index];
        let (x, size) = ((time - start) / scale, self.outputs * self.terms);
        for (value, terms) in
            values.iter_mut().zip(self.coefficients[index * size..][..size].chunks(self.terms))
        {
            // Even and odd terms apart, which halves the chain of dependent operations.
            let (pairs, last) = terms.as_chunks::<2>();
            let top = [last.first().copied().unwrap_or(T::zero()), T::zero()];
            let sums =
                pairs.iter().rfold(top, |sum, pair| [sum[0] * (x * x) + pair[0], sum[1] * (x * x) + pair[1]]);
            *value = sums[0] + sums[1] * x;
        }
    }
}
