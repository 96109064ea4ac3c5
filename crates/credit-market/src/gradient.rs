//! The derivatives of a value by the rate of each piece of the curves that it reads.
//!
//! One pass over a contract gives them all, and one pass back through a bootstrap turns them into derivatives by its
//! quotes. The cost does not grow with the number of quotes, as that of moving each one does.

mod contracts;
pub(crate) mod curves;
mod pieces;
pub(crate) mod quotes;
pub(crate) mod sweep;

use crate::Curve;

/// The derivatives of a value by a discount curve and a hazard curve. Each list is in the order of [`Curve::rates`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gradient {
    /// By each forward rate.
    pub discount: Vec<f64>,
    /// By each hazard.
    pub hazard: Vec<f64>,
}

impl Gradient {
    /// The gradient of so many times the value.
    #[must_use]
    pub fn scaled(mut self, factor: f64) -> Self {
        for derivative in self.discount.iter_mut().chain(&mut self.hazard) {
            *derivative *= factor;
        }
        self
    }

    /// Adds `weight` times a gradient on the same curves.
    pub fn add(&mut self, weight: f64, other: &Self) {
        add_scaled(&mut self.discount, weight, &other.discount);
        add_scaled(&mut self.hazard, weight, &other.hazard);
    }
}

/// Adds `weight` times the `terms`. An empty sum stands for zeros.
pub(crate) fn add_scaled(sums: &mut Vec<f64>, weight: f64, terms: &[f64]) {
    sums.resize(sums.len().max(terms.len()), 0.0);
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += weight * term;
    }
}

/// Gathers the derivatives of a value by one curve, from each place where the value reads it.
///
/// ```
/// use credit_market::{Curve, GradientSum};
///
/// // A unit at 2 years is worth exp(−∫rate), and has a year in each piece.
/// let curve = Curve::from_rates(&[(1.0, 0.02), (3.0, 0.04)])?;
/// let mut sum = GradientSum::new(&curve);
/// sum.add_payment(2.0, curve.factor(2.0));
/// assert_eq!(sum.finish(), [-curve.factor(2.0); 2]);
/// # Ok::<(), credit_market::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GradientSum<'a> {
    curve: &'a Curve,
    /// For each piece: the derivative by its rate alone, and that by the curve's integral up to its start.
    pieces: Vec<[f64; 2]>,
}

impl<'a> GradientSum<'a> {
    /// With nothing gathered yet.
    pub fn new(curve: &'a Curve) -> Self {
        Self {
            curve,
            pieces: vec![[0.0; 2]; curve.breakpoints().len() + 1],
        }
    }

    /// Adds the derivative by the rate at a time.
    pub fn add_rate(&mut self, time: f64, derivative: f64) {
        self.pieces[self.curve.piece_at(time)][0] += derivative;
    }

    /// Adds a part of the value that is in proportion to the curve's [factor](Curve::factor) at a time.
    pub fn add_payment(&mut self, time: f64, value: f64) {
        self.add_in_piece(self.curve.piece_at(time), time, value, 0.0);
    }

    /// Adds both, for a time in a known piece.
    #[inline]
    fn add_in_piece(&mut self, piece: usize, time: f64, value: f64, by_rate: f64) {
        let elapsed = time - self.curve.start_of(piece);
        let [of_rate, of_integral] = &mut self.pieces[piece];
        *of_rate += by_rate - value * elapsed;
        *of_integral -= value;
    }

    /// The derivative by each of the curve's [rates](Curve::rates).
    pub fn finish(self) -> Vec<f64> {
        let mut derivatives = vec![0.0; self.pieces.len()];
        let mut of_later = 0.0;
        let mut end = self.curve.start_of(self.pieces.len() - 1);
        for (piece, [of_rate, of_integral]) in self.pieces.into_iter().enumerate().rev() {
            let start = self.curve.start_of(piece);
            derivatives[piece] = of_rate + of_later * (end - start);
            of_later += of_integral;
            end = start;
        }
        derivatives
    }
}
