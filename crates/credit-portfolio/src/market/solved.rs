//! What the search of a fit found, as plain data. With it another process builds the same model and searches nothing.

use crate::{error::Result, names::ModelName, warning::Warning};
use credit_market::Curve;
use std::collections::HashMap;

/// The unknowns of one model's fit. Only the definition that they came from can read them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SolvedFit {
    /// The values of the free parameters.
    pub parameters: Vec<f64>,
    /// The points of each curve that was solved for, such as a shift, a volatility or a skew.
    pub curves: Vec<Vec<(f64, f64)>>,
    /// The fitted model's warnings.
    pub warnings: Vec<Warning>,
}

/// Solved fits, by the name of their model.
///
/// As [`PriceOptions::solved`](crate::PriceOptions::solved) they must come from the same definitions, curves and
/// accuracy.
pub type SolvedFits = HashMap<ModelName, SolvedFit>;

impl SolvedFit {
    /// One of its curves as piecewise-flat rates; `None` if it is missing or has no points.
    pub(super) fn curve(&self, position: usize) -> Result<Option<Curve>> {
        let points = self.curves.get(position).filter(|own| !own.is_empty());
        Ok(points.map(|own| Curve::from_rates(own)).transpose()?)
    }
}

/// The points from which [`SolvedFit::curve`] gives this curve again. A curve that has no dates has none.
pub(super) fn points(curve: &Curve) -> Vec<(f64, f64)> {
    curve.dates().zip(curve.rates()).collect()
}
