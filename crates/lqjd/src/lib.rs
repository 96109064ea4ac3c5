//! Linear-quadratic jump-diffusions in which jumps of the short rate excite the default intensity (Niu, 2014).
//!
//! - [`Lqjd`] is the paper's example: one factor, one name and one source of jumps.
//! - [`GeneralLqjd`] has several of each, and prices single names and nth-to-default baskets.
//! - [`engine`] solves the transforms of any linear-quadratic jump-diffusion. Both models run on it.
//!
//! ```
//! use lqjd::{Accuracy, Cds, Factor, JumpSize, Jumps, Lqjd, LqjdTerms, MeanReversion, Pricer};
//!
//! let model = Lqjd::new(LqjdTerms {
//!     factor: Factor { initial: 0.15, speed: 0.3, volatility: 0.08 },
//!     intensity: MeanReversion { initial: 0.02, speed: 1.2, mean: 0.025, volatility: 0.015 },
//!     correlation: 0.4,
//!     jumps: Jumps { sensitivity: 1.0, ..Jumps::new(2.0, JumpSize::exponential(0.0025)?) },
//! })?;
//! let (cds, accuracy) = (Cds::new(5.0, 0.4)?, Accuracy::default());
//! let price = model.price(&cds, &accuracy)?;
//! assert!((price.details.par_spread - 0.0164965667).abs() < 1e-9);
//! assert!(model.check(&cds, &price, &accuracy)?.is_some_and(|check| check.agrees));
//! # Ok::<(), lqjd::Error>(())
//! ```

mod embedding;
pub mod engine;
mod example;
mod explicit;
mod fields;
mod general;
mod grid;
mod pricer;
mod reference;
mod resolved;
mod riskless;
mod simulation;
mod term_structure;
mod terms;
mod value_at_expiry;

pub use credit_market::{Cds, IntensityModel, Side, ZeroBond};
pub use credit_numerics::{Accuracy, Check, Error, Estimate, Parameters, Price, Pricer, Result};
pub use example::{Jumps, Lqjd, LqjdTerms};
pub use general::GeneralLqjd;
pub use grid::{grid_level, grid_plan};
pub use reference::Reference;
pub use stochastic::{JumpLaw, JumpSize, MeanReversion};
pub use terms::{Factor, GeneralLqjdTerms, JumpSource, RateShift};
