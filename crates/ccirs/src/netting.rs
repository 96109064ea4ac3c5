//! The exposure of a netting set, without simulation, for either rate and any number of fixing dates.
//!
//! At one time, the swaps' value is a function of the rate's state y, plus what the running coupons owe to the rate's
//! past. Given y, that *residual* is small and very nearly Gaussian. So the exposure is an integral over y of Bachelier's
//! formula, against the [weights](crate::weights) that default and survival give to each state.
//!
//! - [`ledger`] nets the swaps' flows by date, and [`book`] values them today and replaces the bonds by a few.
//! - [`snapshot`] is the value at one time as a function of y. [`lookback`] is the law of the rate's recent past given y,
//!   and [`residual`] what that adds to the value and to the collateral.
//! - [`payoff`] is the exposure given y, [`kinks`] finds where it bends, and [`slice`] integrates it over y.
//! - [`panels`] integrates over time, and [`valuation`] refines until the tolerance is met. [`exposures`] keeps what a
//!   move of credit leaves unchanged.
//! - [`gradient`] runs all of it backwards, for each swap's contribution and for risk, in [`shares`].
//!
//! Amounts are per unit of gross notional, and discounted to today by the riskless bond.

mod bivariate;
pub(crate) mod book;
mod exposures;
pub(crate) mod gradient;
mod kinks;
pub(crate) mod ledger;
pub(crate) mod lookback;
mod maturities;
pub(crate) mod moments;
pub(crate) mod panels;
mod payoff;
mod residual;
pub(crate) mod shares;
pub(crate) mod slice;
mod snapshot;
pub(crate) mod valuation;

/// Times closer than this differ only by rounding.
pub(crate) const SAME_TIME: f64 = 1e-10;
