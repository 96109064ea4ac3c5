//! Exponential Runge-Kutta steps of order 4 (Krogstad, 2005) for u′ = −decay·u + N(u), with a diagonal decay.

use super::matrices::vectorised;
use std::array::from_fn;

/// Below this, the φ functions come from so many terms of their series, which reach rounding. Above it their
/// recurrence loses under three digits.
const SERIES_LIMIT: f64 = 0.25;
const SERIES_TERMS: u32 = 11;

/// The shares of a step at which its four stages are taken.
pub(super) const STAGE_SHARES: [f64; 4] = [0.0, 0.5, 0.5, 1.0];

/// A state in rows that all have the same decays, with room for its stages.
pub(super) struct Stepper {
    /// At the start of the step.
    start: Vec<f64>,
    /// N at each stage.
    slopes: [Vec<f64>; 4],
    /// The state that was found last.
    latest: Vec<f64>,
    length: f64,
    /// For each column, the step's length times its decay.
    exponents: Vec<f64>,
}

impl Stepper {
    pub(super) fn new(state: Vec<f64>) -> Self {
        Self {
            slopes: from_fn(|_| vec![0.0; state.len()]),
            start: state.clone(),
            latest: state,
            length: 0.0,
            exponents: Vec::new(),
        }
    }

    /// Takes the stages of a step from the state that was found last. `slope` writes N, given a stage and its state.
    pub(super) fn step(
        &mut self,
        length: f64,
        decays: impl Iterator<Item = f64>,
        mut slope: impl FnMut(usize, &[f64], &mut [f64]),
    ) {
        std::mem::swap(&mut self.start, &mut self.latest);
        self.length = length;
        self.exponents = decays.map(|decay| length * decay).collect();
        slope(0, &self.start, &mut self.slopes[0]);
        self.combine(0.5, |[first, ..]| [0.5 * first]);
        slope(1, &self.latest, &mut self.slopes[1]);
        self.combine(0.5, |[first, second, _]| [0.5 * first - second, second]);
        slope(2, &self.latest, &mut self.slopes[2]);
        self.combine(1.0, |[first, second, _]| {
            [first - 2.0 * second, 0.0, 2.0 * second]
        });
        slope(3, &self.latest, &mut self.slopes[3]);
    }

    /// The state at a share of the step, with an error of order 4. At its end, it is where the next step starts.
    pub(super) fn state_at(&mut self, share: f64) -> &[f64] {
        self.combine(share, |[first, second, third]| {
            let linear = share * first;
            let square = share.powi(2) * second;
            let cube = 4.0 * share.powi(3) * third;
            let of_middle = 2.0 * square - cube;
            [
                linear - 3.0 * square + cube,
                of_middle,
                of_middle,
                cube - square,
            ]
        });
        &self.latest
    }

    /// Finds the start's decay over a share of the step, plus the first stages with `weights` made from φ₁, φ₂ and φ₃.
    fn combine<const N: usize>(&mut self, share: f64, weights: impl Fn([f64; 3]) -> [f64; N]) {
        let width = self.exponents.len();
        let mut factors = vec![0.0; width];
        let mut by_stage: [Vec<f64>; N] = from_fn(|_| vec![0.0; width]);
        for (column, exponent) in self.exponents.iter().enumerate() {
            let [factor, phis @ ..] = phi_functions(-share * exponent);
            factors[column] = factor;
            for (own, weight) in by_stage.iter_mut().zip(weights(phis)) {
                own[column] = self.length * weight;
            }
        }
        vectorised(
            #[inline(always)]
            || {
                let weights = by_stage.each_ref().map(|own| &own[..width]);
                let factors = &factors[..width];
                for (index, row) in self.latest.chunks_exact_mut(width).enumerate() {
                    let start = &self.start[index * width..][..width];
                    let slopes: [&[f64]; N] =
                        from_fn(|stage| &self.slopes[stage][index * width..][..width]);
                    for column in 0..width {
                        let mut sum = factors[column] * start[column];
                        for stage in 0..N {
                            sum += weights[stage][column] * slopes[stage][column];
                        }
                        row[column] = sum;
                    }
                }
            },
        );
    }
}

/// φ₀ to φ₃, where φₖ(z) = Σ zⁿ/(n + k)!.
fn phi_functions(z: f64) -> [f64; 4] {
    if z.abs() > SERIES_LIMIT {
        let exponential = z.exp();
        let first = (exponential - 1.0) / z;
        let second = (first - 1.0) / z;
        return [exponential, first, second, (second - 0.5) / z];
    }
    let divisors = (4..3 + SERIES_TERMS).rev();
    let third = divisors.fold(1.0, |sum, divisor| 1.0 + sum * z / f64::from(divisor)) / 6.0;
    let second = 0.5 + z * third;
    let first = 1.0 + z * second;
    [1.0 + z * first, first, second, third]
}
