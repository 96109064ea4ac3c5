//! Protection on a swap counterparty under a correlated CIR rate and intensity, after Liang, Xu and Guo (2011).
//!
//! [`Ccirs`] prices [`SwapProtection`] and a [`NettingSet`], which are the unilateral CVA of one swap and of
//! several. As an [`IntensityModel`] it also prices bonds and CDS, and it prices a
//! [`CallableBond`](credit_market::CallableBond). [`HullWhiteCcirs`] is the same with a Hull-White rate.
//!
//! An [`Xva`] is the CVA and the DVA of dated swaps, with collateral. A [`Counterparty`] prices it, from either model or
//! from a hazard curve.
//!
//! ```
//! use ccirs::{Accuracy, Ccirs, CcirsTerms, Closeout, MeanReversion, Pricer, Swap, SwapProtection};
//!
//! let model = Ccirs::new(CcirsTerms {
//!     rate: MeanReversion { initial: 0.04, speed: 0.2, mean: 0.04, volatility: 0.1 },
//!     intensity: MeanReversion { initial: 0.05, speed: 0.4, mean: 0.05, volatility: 0.1 },
//!     correlation: 0.6,
//! })?;
//! // Five years, two payments a year, paying 4%.
//! let protection = SwapProtection::new(Swap::new(5.0, 2.0, 0.04)?, Closeout::Restart, 0.4)?;
//! let price = model.price(&protection, &Accuracy::default())?;
//! assert!((price.value - 0.00211949).abs() < price.error_estimate && price.error_estimate < 1e-6);
//! # Ok::<(), ccirs::Error>(())
//! ```

mod backward;
mod callable;
mod cash_flows;
mod cir_bonds;
mod collateral;
mod contract;
mod counterparty;
mod domain;
mod exponentials;
mod exposure;
mod forward;
mod gamma_mixture;
mod hull_white;
mod jamshidian;
mod levels;
mod model;
mod netting;
mod operator;
mod pricer;
mod rate;
mod shortcuts;
mod simulation;
mod swap;
mod term_structure;
mod undated;
mod weights;
mod xva;

pub use collateral::Collateral;
pub use contract::{NettingSet, SwapProtection};
pub use counterparty::Counterparty;
pub use credit_market::{Cds, IntensityModel, Side, SwapSide, ZeroBond};
pub use credit_numerics::{Accuracy, Check, Error, Estimate, Parameters, Price, Pricer, Result};
pub use exposure::Exposure;
pub use fd_grid::{Drift, FixedGrid, Scheme, Spacing, Surface};
pub use hull_white::HullWhiteCcirs;
pub use model::{Ccirs, CcirsTerms};
pub use shortcuts::Shortcuts;
pub use stochastic::MeanReversion;
pub use swap::{Closeout, Swap};
pub use xva::{Contribution, Xva, XvaDetails, XvaExposure, XvaGradient, XvaSwap};
