//! The factor's axis, in standard deviations ξ from its mean. It moves and widens with the factor's law.
//!
//! On it the factor's own dynamics are one Ornstein-Uhlenbeck operator times a function of time, and its law stands
//! still. The operator is taken on equally spaced points in the sinc basis (Colbert and Miller, 1992), and stepped in
//! its eigenvectors, the *modes*.

use credit_numerics::{Error, Result};
use faer::{Mat, Side};
use ndarray::Array2;
use std::f64::consts::PI;

/// The central difference of order 8 for a first derivative: its weights at 1 to 4 points to the right.
const SLOPE_WEIGHTS: [f64; 4] = [4.0 / 5.0, -1.0 / 5.0, 4.0 / 105.0, -1.0 / 280.0];

pub(super) const PADDING: usize = SLOPE_WEIGHTS.len();

pub(super) struct FactorAxis {
    pub(super) points: Vec<f64>,
    pub(super) spacing: f64,
    /// The rate at which each mode decays, in increasing order. The first mode is the factor's law, and its rate is 0.
    pub(super) decay_rates: Vec<f64>,
    /// A row of modes times this is a row of masses at the points.
    pub(super) to_points: Array2<f64>,
    /// Its inverse.
    pub(super) to_modes: Array2<f64>,
}

impl FactorAxis {
    pub(super) fn new(count: usize, spacing: f64) -> Result<Self> {
        let middle = 0.5 * (count - 1) as f64;
        let points: Vec<f64> = (0..count).map(|i| spacing * (i as f64 - middle)).collect();
        // On the density over the root of the stationary one, the operator is the symmetric −∂² + ξ²/4.
        let entry = |i: usize, j: usize| match i.abs_diff(j) {
            0 => (PI / spacing).powi(2) / 3.0 + 0.25 * points[i].powi(2),
            gap if gap % 2 == 0 => 2.0 / (gap as f64 * spacing).powi(2),
            gap => -2.0 / (gap as f64 * spacing).powi(2),
        };
        let eigen = Mat::from_fn(count, count, entry).self_adjoint_eigen(Side::Lower);
        let eigen = eigen.map_err(|_| Error::unsolved("the grid", "its modes were not found"))?;
        let (vectors, values) = (eigen.U(), eigen.S());
        // The first eigenvector stands for that root, so that no mass is lost at the ends.
        let shape = (count, count);
        Ok(Self {
            decay_rates: (0..count).map(|mode| values[mode] - values[0]).collect(),
            to_points: Array2::from_shape_fn(shape, |(mode, i)| {
                vectors[(i, mode)] * vectors[(i, 0)]
            }),
            to_modes: Array2::from_shape_fn(shape, |(i, mode)| {
                vectors[(i, mode)] / vectors[(i, 0)]
            }),
            points,
            spacing,
        })
    }

    /// Adds the rates at which a row of masses changes as it drifts at a `speed`, in standard deviations.
    ///
    /// The row has [`PADDING`] zeros at each end.
    #[inline(always)]
    pub(super) fn add_drift(&self, speed: f64, padded: &[f64], changes: &mut [f64]) {
        let weights = SLOPE_WEIGHTS.map(|weight| weight * speed / self.spacing);
        let windows = padded.array_windows::<{ 2 * PADDING + 1 }>();
        for (change, window) in changes.iter_mut().zip(windows) {
            let term =
                |gap: usize| weights[gap - 1] * (window[PADDING - gap] - window[PADDING + gap]);
            *change += term(1) + term(2) + term(3) + term(4);
        }
    }
}
