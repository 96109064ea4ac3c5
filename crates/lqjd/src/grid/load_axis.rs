//! The loads v at which F is found: Chebyshev points from 0 to the intensity's duration.

use ndarray::Array2;
use std::f64::consts::PI;

pub(super) struct LoadAxis {
    /// The first is 0.
    pub(super) loads: Vec<f64>,
    /// Each row gives the slope at one load from the values at all.
    pub(super) slopes: Array2<f64>,
}

impl LoadAxis {
    pub(super) fn new(count: usize, largest: f64) -> Self {
        let angle = |index: usize| PI * index as f64 / (count - 1) as f64;
        let loads: Vec<f64> = (0..count)
            .map(|index| 0.5 * largest * (1.0 - angle(index).cos()))
            .collect();
        // The barycentric formula (Berrut and Trefethen, 2004).
        let weight = |index: usize| {
            let is_end = index == 0 || index == count - 1;
            (-1.0f64).powi(index as i32) * if is_end { 0.5 } else { 1.0 }
        };
        let mut slopes = Array2::zeros((count, count));
        for row in 0..count {
            for column in (0..count).filter(|&column| column != row) {
                let slope = weight(column) / weight(row) / (loads[row] - loads[column]);
                slopes[[row, column]] = slope;
                slopes[[row, row]] -= slope;
            }
        }
        Self { loads, slopes }
    }
}
