//! Simulation from the model's definition: the check of every price, and the price itself under a gate that the grid cannot take.
//!
//! Default times are not drawn. Given a path of the rate and the intensities, names default independently, so
//! each path gives its survival probabilities, with no floor on an intensity.
//!
//! A *gate* is a source's threshold or ceiling. Every path is valued twice, on all the nodes of its grid and on every
//! second one: a *stride* of 1 and of 2.

mod arrivals;
pub(crate) mod euler;
pub(crate) mod exact_steps;
mod joint;
mod jump_discount;
pub(crate) mod option;
mod path;
mod payment;
mod scheme;
