//! Derivatives by the pieces of a curve, for results that are too cheap to need an adjoint.

use crate::Curve;
use credit_numerics::Result;

/// The rise of a piece: a tenth of a basis point. Its curvature and the noise of a quadrature are both below 1e-4.
const STEP: f64 = 1e-5;

impl Curve {
    /// For each of its [rates](Self::rates) whose piece starts before `horizon`, the derivatives of some `results`.
    ///
    /// # Errors
    /// The first of `results`.
    pub fn piece_derivatives(
        &self,
        horizon: f64,
        results: impl Fn(&Self) -> Result<Vec<f64>>,
    ) -> Result<Vec<Vec<f64>>> {
        let unmoved = results(self)?;
        let by_piece = |piece: usize| {
            let moved = results(&self.with_piece_raised(piece, STEP))?;
            let pairs = moved.iter().zip(&unmoved);
            Ok(pairs
                .map(|(after, before)| (after - before) / STEP)
                .collect())
        };
        let last = self.breakpoints().partition_point(|&start| start < horizon);
        (0..=last).map(by_piece).collect()
    }
}
