//! The base of the workspace: checked parameters, values with error estimates, quadrature, roots and
//! special functions.
//!
//! ```
//! use credit_numerics::{Range, quadrature, roots};
//!
//! let area = quadrature::integrate(f64::exp, 0.0, 1.0, 1e-12);
//! assert!((area.value - 1f64.exp_m1()).abs() <= area.error);
//!
//! let root = roots::brent(|x| Ok(x * x - 2.0), 0.0, 2.0, 1e-14)?;
//! assert!((root - 2f64.sqrt()).abs() < 1e-14);
//!
//! let refused = Range::POSITIVE.check("speed", -1.0).unwrap_err();
//! assert_eq!(refused.to_string(), "`speed` is -1, but must be above 0");
//! # Ok::<(), credit_numerics::Error>(())
//! ```

mod accuracy;
pub mod chebyshev;
mod check;
mod cholesky;
mod error;
mod estimate;
pub mod fields;
pub mod labels;
pub mod likelihood;
mod parameters;
mod price;
mod pricer;
pub mod quadrature;
mod range;
pub mod roots;
pub mod special;
mod stop;
mod ziggurat;

pub use accuracy::{Accuracy, Plan};
pub use check::Check;
pub use cholesky::Cholesky;
pub use error::{Error, Result};
pub use estimate::Estimate;
pub use parameters::{Parameter, Parameters};
pub use price::{MissedTolerance, Price};
pub use pricer::{PricedBy, Pricer};
pub use range::{Range, check_integer};
pub use stop::Stop;
pub use ziggurat::Ziggurat;
