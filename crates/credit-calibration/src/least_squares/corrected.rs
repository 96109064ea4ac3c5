//! The polish of a costly model, as searches on a cheap discretisation that is corrected to agree with the fine one.
//!
//! The correction is of first order, so both have the same residuals and derivatives where a search starts (Alexandrov,
//! Dennis, Lewis and Torczon, 1998). A point that such a search does not leave is therefore a minimum of the fine one.

use super::trust_region::{Bounds, Residuals, Stop, StoppingRule, minimise};
use credit_numerics::Result;

/// The searches end with one that moves no residual by more than this, in basis points. What the correction leaves of
/// such a move is of second order.
const SHORT_MOVE: f64 = 0.05;

/// One is usual. More are needed along a valley, and then the fine discretisation takes over.
const MOST_SEARCHES: usize = 3;

/// Rough residuals plus a linear function.
pub(super) struct Corrected<'a> {
    rough: &'a dyn Residuals,
    centre: Vec<f64>,
    /// The fine residuals less the rough ones at the centre, and the same of their derivatives.
    gaps: Vec<f64>,
    slopes: Vec<Vec<f64>>,
}

fn plus(weight: f64, terms: &[f64], sums: Vec<f64>) -> Vec<f64> {
    let pairs = sums.into_iter().zip(terms);
    pairs.map(|(sum, term)| sum + weight * term).collect()
}

impl<'a> Corrected<'a> {
    fn new(rough: &'a dyn Residuals, fine: &dyn Residuals, centre: &[f64]) -> Result<Self> {
        let columns = fine
            .columns(centre)?
            .into_iter()
            .zip(rough.columns(centre)?);
        Ok(Self {
            rough,
            centre: centre.to_vec(),
            gaps: plus(-1.0, &rough.at(centre), fine.at(centre)),
            slopes: columns
                .map(|(fine, rough)| plus(-1.0, &rough, fine))
                .collect(),
        })
    }

    /// Moves the `point` towards a minimum of the `fine` residuals. If it gets there, the result is what stands for them
    /// near it, and why the last search ended.
    pub(super) fn polish(
        [rough, fine]: [&'a dyn Residuals; 2],
        bounds: &Bounds,
        point: &mut Vec<f64>,
        rule: StoppingRule,
    ) -> Option<(Self, Stop)> {
        for _ in 0..MOST_SEARCHES {
            let corrected = Self::new(rough, fine, point).ok()?;
            let (next, stop) = minimise(&corrected, bounds, point.clone(), rule).ok()?;
            let moves = plus(-1.0, &fine.at(point), corrected.at(&next));
            if moves.iter().all(|own| own.abs() <= SHORT_MOVE) {
                *point = next;
                return Some((corrected, stop));
            }
            let squared_error =
                |point: &[f64]| fine.at(point).iter().map(|own| own * own).sum::<f64>();
            let is_better = squared_error(point) > squared_error(&next);
            *point = is_better.then_some(next)?;
        }
        None
    }
}

impl Residuals for Corrected<'_> {
    fn at(&self, point: &[f64]) -> Vec<f64> {
        let moves = point
            .iter()
            .zip(&self.centre)
            .map(|(own, centre)| own - centre);
        let at_centre = plus(1.0, &self.gaps, self.rough.at(point));
        moves
            .zip(&self.slopes)
            .fold(at_centre, |sums, (own, slopes)| plus(own, slopes, sums))
    }

    fn columns(&self, point: &[f64]) -> Result<Vec<Vec<f64>>> {
        let columns = self.rough.columns(point)?.into_iter().zip(&self.slopes);
        Ok(columns
            .map(|(rough, slopes)| plus(1.0, slopes, rough))
            .collect())
    }
}
