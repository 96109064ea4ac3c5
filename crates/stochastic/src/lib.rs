//! Diffusion and jump processes, their bonds, samplers and estimators, and one Monte Carlo driver.
//!
//! A CIR bond in closed form, and again by simulation to a tolerance:
//!
//! ```
//! use credit_numerics::Accuracy;
//! use stochastic::{Cir, Draws, MeanReversion, MonteCarlo, Sample};
//!
//! let rate = Cir::new(MeanReversion { initial: 0.03, speed: 0.4, mean: 0.05, volatility: 0.1 })?;
//! let simulated = MonteCarlo::new(&Accuracy::new(1e-3)?).run_refined(4, |level| {
//!     let steps = 8 << level;
//!     let length = 2.0 / f64::from(steps);
//!     let step = rate.step(length)?;
//!     Ok(move |draws: &mut Draws, sample: &mut Sample| {
//!         // The trapezoid rule on every point, and on every second one to measure the bias.
//!         let mut now = rate.initial();
//!         let mut fine = 0.0;
//!         let mut coarse = 0.0;
//!         for _ in 0..steps / 2 {
//!             let middle = step.next(now, draws.normal());
//!             let end = step.next(middle, draws.normal());
//!             fine += 0.5 * length * (now + 2.0 * middle + end);
//!             coarse += length * (now + end);
//!             now = end;
//!         }
//!         sample.values[0] = (-fine).exp();
//!         sample.coarse[0] = (-coarse).exp();
//!     })
//! })?;
//! let price = simulated.price()?;
//! assert!((price.value - rate.bond(2.0)?).abs() < price.error_estimate);
//! # Ok::<(), credit_numerics::Error>(())
//! ```

mod bond_exponent;
mod cir;
mod cir_step;
pub mod competing;
mod draws;
mod estimation;
mod gbm;
mod jump_law;
mod jump_size;
mod mean_reversion;
mod monte_carlo;
mod ornstein_uhlenbeck;
mod poisson;

pub use bond_exponent::BondExponent;
pub use cir::Cir;
pub use cir_step::CirStep;
pub use draws::Draws;
pub use gbm::{CorrelatedGbm, Gbm, Growth};
pub use jump_law::JumpLaw;
pub use jump_size::JumpSize;
pub use mean_reversion::MeanReversion;
pub use monte_carlo::{MonteCarlo, Sample, Simulation};
pub use num_complex::Complex64;
pub use ornstein_uhlenbeck::{OrnsteinUhlenbeck, OrnsteinUhlenbeckStep};
pub use poisson::{CompoundPoisson, Jump, JumpClock};

/// The times, in years, over which a process can be stepped or a bond valued.
pub const TIMES: credit_numerics::Range = credit_numerics::Range::closed(0.0, 1e4);
