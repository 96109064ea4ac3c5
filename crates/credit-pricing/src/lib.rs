//! Pricing when interest rates and credit move together.

pub use credit_calibration as calibration;
pub use credit_market as market;
pub use credit_numerics as numerics;
pub use {ccirs, contagion, fbm, fd_grid, lqjd, migration, ode_riccati, stochastic};
