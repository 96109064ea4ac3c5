//! Steps of eighth order that need one factorisation.
//!
//! With z = Δt·A, R = (1 − γz)⁻¹ and Laguerre's polynomials Lₙ, their generating function gives
//!
//! ```text
//! exp(θz) = Σ Lₙ(θ/γ)·(1 − R)ⁿ·R.
//! ```
//!
//! A step takes eight terms. They serve every θ from 0 to 1.

use super::dissection::Dissection;
use crate::Grid;
use credit_numerics::Result;
use ndarray::{Array2, Array3, ArrayView3};

const TERMS: usize = 8;
/// 1/γ. At this root of L₈ the first term that is left out vanishes at the step's end, and the step damps every mode
/// that decays (Hairer and Wanner, 1996, section IV.6).
const INVERSE_GAMMA: f64 = 4.266_700_170_287_659;

/// Steps of one length for some [`Elements`](super::Elements).
#[derive(Debug)]
pub struct ElementStepper {
    nodes: Grid,
    factors: Dissection,
}

/// The masses throughout one step.
#[derive(Clone, Debug)]
pub struct ElementStep {
    terms: Vec<Array3<f64>>,
}

impl ElementStepper {
    /// `matrix(cell, scale)` is a cell's part of the transpose of 1 − scale·A.
    pub(super) fn new(
        nodes: Grid,
        cells: [usize; 2],
        length: f64,
        matrix: impl Fn([usize; 2], f64) -> Array2<f64>,
    ) -> Self {
        let factors = Dissection::new(cells, &|cell| matrix(cell, length / INVERSE_GAMMA));
        Self { nodes, factors }
    }

    /// One step from each set of masses along the first axis.
    ///
    /// # Errors
    /// [`Invalid`](credit_numerics::Error::Invalid) if a set has another shape than the nodes.
    pub fn step(&self, masses: ArrayView3<f64>) -> Result<ElementStep> {
        for set in masses.outer_iter() {
            self.nodes.check_shape("masses", set)?;
        }
        let mut terms = vec![self.factors.solve(masses)];
        for before in 0..TERMS - 1 {
            terms.push(&terms[before] - self.factors.solve(terms[before].view()));
        }
        Ok(ElementStep { terms })
    }

    /// The multiplications that a step takes for each set of masses.
    pub fn work(&self) -> u64 {
        (TERMS * self.factors.size()) as u64
    }
}

impl ElementStep {
    /// The masses at a share of the way through the step. Rough ones need some steps before this is accurate.
    pub fn at(&self, share: f64) -> Array3<f64> {
        let x = share * INVERSE_GAMMA;
        let mut sum = Array3::zeros(self.terms[0].dim());
        let mut before = 0.0;
        let mut laguerre = 1.0;
        for (degree, term) in self.terms.iter().enumerate() {
            sum.scaled_add(laguerre, term);
            let n = degree as f64;
            let next = ((2.0 * n + 1.0 - x) * laguerre - n * before) / (n + 1.0);
            before = laguerre;
            laguerre = next;
        }
        sum
    }
}
