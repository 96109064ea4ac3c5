//! Grids, operators and time schemes for parabolic equations in two dimensions.
//!
//! An [`Operator`] discretises the right side of
//!
//! ```text
//! ∂u/∂t = a₁·∂²u/∂x² + b₁·∂u/∂x + a₂·∂²u/∂y² + b₂·∂u/∂y + m₁m₂·∂²u/∂x∂y − (c₁ + c₂)·u + source
//! ```
//!
//! on a [`Grid`], a [`Solver`] steps it by any [`Scheme`], a [`Surface`] interpolates the result, and a
//! [`Refinement`] turns the results of finer and finer grids into a value with an error estimate. [`Elements`]
//! solve the same equation where differences converge too slowly.
//!
//! ```
//! use fd_grid::{Axis, Drift, Grid, Refinement, Operator, Scheme, Solver, Terms};
//!
//! // E[cos(X + Y)] after one year, for standard Brownian motions with correlation ½.
//! let terms = |_| Terms { diffusion: 0.5, coupling: 0.5f64.sqrt(), ..Terms::default() };
//! let mut values = Vec::new();
//! for level in 3..7 {
//!     let cells = 8 * Refinement::multiple(level);
//!     let axis = Axis::mapped(cells, |share| 1.5 * (4.4 * share - 2.2).sinh())?;
//!     let grid = Grid::new(axis.clone(), axis)?;
//!     let operator = Operator::separable(&grid, Drift::Central, terms, terms)?;
//!     let mut solver = Solver::new(&operator, Scheme::Adi, grid.sample(|x, y| (x + y).cos()).view())?;
//!     solver.march(1.0, cells / 2, None)?;
//!     values.push(solver.surface().value(0.0, 0.0)?);
//! }
//! let result = Refinement::extrapolate(6, values.try_into().unwrap());
//! assert!((result.value - (-1.5f64).exp()).abs() <= result.error && result.error < 1e-5);
//! # Ok::<(), credit_numerics::Error>(())
//! ```

mod adi;
mod assembled;
mod axis;
mod differences;
mod elements;
mod fixed_grid;
mod grid;
mod interpolation;
mod operator;
mod refinement;
mod scheme;
mod solver;
mod surface;
mod terms;

pub use axis::Axis;
pub use elements::{ElementStep, ElementStepper, Elements};
pub use fixed_grid::{FixedGrid, Spacing};
pub use grid::{Edge, Grid};
pub use operator::Operator;
pub use refinement::{GridSequence, Refinement};
pub use scheme::Scheme;
pub use solver::{Forcing, Solver};
pub use surface::{Derivatives, Surface};
pub use terms::{Drift, Terms};

/// Another name for [`Refinement`].
#[deprecated(note = "use `Refinement`")]
pub type Ladder = Refinement;

/// Another name for [`GridSequence`].
#[deprecated(note = "use `GridSequence`")]
pub type Rungs<T> = GridSequence<T>;
