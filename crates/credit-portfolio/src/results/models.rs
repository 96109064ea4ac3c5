//! What is reported of a model: its quotes, its fit and its curves.

use super::figures::Unit;
use crate::names::ModelName;
use credit_calibration::Fit;

/// One quote beside the model's value for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct QuoteResult {
    /// The tenor or date. For a firm's equity it is the name of the quote.
    pub maturity: String,
    /// The maturity in years.
    pub time: f64,
    /// The market's figure.
    pub market: f64,
    /// The model's.
    pub model: f64,
    /// [`Unit::Rate`] for a par spread, [`Unit::Price`] for a coupon bond's clean price, [`Unit::Factor`] for the price
    /// of a firm's bond per unit of face, and [`Unit::Amount`] and [`Unit::Percent`] for its equity and the volatility.
    pub unit: Unit,
    /// The hazard up to this maturity, in a model that is bootstrapped.
    pub hazard: Option<f64>,
}

/// A square table that a model derives from its inputs, such as the generator of a rating matrix.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ModelMatrix {
    /// Its name in every output.
    pub name: &'static str,
    /// What its rows stand for, and its columns too.
    pub labels: Vec<String>,
    /// Its rows.
    pub rows: Vec<Vec<f64>>,
}

/// How a fit went.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitResult {
    /// The parameters that were moved.
    pub free: Vec<String>,
    /// Whether shifts then made the model reprice the market.
    pub exact: bool,
    /// Whether the least-squares search reached a minimum.
    pub converged: bool,
    /// The root of the mean squared error of the quotes.
    pub rms_error: f64,
}

impl FitResult {
    pub(crate) fn new<M>(fit: &Fit<M>, free: &[String], exact: bool) -> Self {
        Self {
            free: free.to_vec(),
            exact,
            converged: fit.converged,
            rms_error: fit.rms_error(),
        }
    }
}

/// One input of a bootstrap or a fit, priced afresh under the finished model. Values are per unit notional.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RepricedInput {
    /// What was priced, such as `5Y CDS`.
    pub input: String,
    /// The method that priced it.
    pub method: &'static str,
    /// The value that the bootstrap or the fit claims for it.
    pub expected: f64,
    /// The value that was found.
    pub value: f64,
    /// The largest difference that counts as agreement.
    pub band: f64,
}

impl RepricedInput {
    /// Whether the value is within the band of the expected one.
    pub fn agrees(&self) -> bool {
        (self.value - self.expected).abs() <= self.band
    }
}

/// A name's credit at one maturity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CurvePoint {
    /// The maturity in years.
    pub time: f64,
    /// The value of 1 paid then if the name survives, over that of 1 paid for sure. For `migration` with no
    /// barrier, the probability that a bond of this maturity is repaid in full.
    pub survival: Option<f64>,
    /// The par spread of a quarterly CDS, or for such a firm the bond's credit spread.
    pub spread: Option<f64>,
}

/// A model's par spreads for contracts like those that it was bootstrapped from or fitted to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct QuotedCurve {
    /// The model whose quotes they are.
    pub source: ModelName,
    /// The years to each quote's maturity, and its par spread.
    pub quotes: Vec<(f64, f64)>,
    /// The same under the model, at those maturities and at others between them.
    pub points: Vec<(f64, f64)>,
}

/// One point of an index's base correlations.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CorrelationPoint {
    /// The years to the maturity of its curve, if there are several.
    pub maturity: Option<f64>,
    /// The detachment, as a share of the index.
    pub detachment: f64,
    /// The correlation.
    pub correlation: f64,
}
