//! Least-squares fits, exact shifts and sensitivities, for any model with named [`Parameters`].
//!
//! ```
//! use credit_calibration::{Parameter, Parameters, least_squares};
//! use credit_numerics::{Accuracy, Estimate, Price, Range, Result};
//!
//! /// A model with one parameter, whose quotes are exp(−hazard·t).
//! #[derive(Clone)]
//! struct Flat(f64);
//!
//! impl Parameters for Flat {
//!     fn parameters(&self) -> Vec<Parameter> {
//!         vec![Parameter::new("hazard", self.0, Range::NON_NEGATIVE)]
//!     }
//!     fn with_parameter(&self, _name: &str, value: f64) -> Result<Self> {
//!         Range::NON_NEGATIVE.check("hazard", value).map(Flat)
//!     }
//! }
//!
//! let quotes = |model: &Flat, _: &Accuracy| {
//!     let survival = vec![(-model.0).exp(), (-5.0 * model.0).exp()];
//!     Ok(Price::new(Estimate::default(), "closed-form")?.with_details(survival))
//! };
//! let targets = [(-0.03f64).exp(), (-0.15f64).exp()];
//! let fit = least_squares(&Flat(0.1), &["hazard"], &targets, &Accuracy::default(), quotes)?;
//! assert!(fit.converged && (fit.model.0 - 0.03).abs() < 1e-10);
//! # Ok::<(), credit_numerics::Error>(())
//! ```

mod bumps;
mod exact;
mod fit;
mod least_squares;
mod market;
mod options;
mod prices;

pub use bumps::{BumpSize, Bumps};
pub use credit_numerics::{Parameter, Parameters};
pub use exact::{ShiftJacobian, ShiftResponse};
pub use fit::Fit;
pub use least_squares::least_squares;
pub use market::Market;
pub use options::SpreadErrors;
pub use prices::fit_prices;
