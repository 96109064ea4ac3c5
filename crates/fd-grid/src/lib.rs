//! Grids, operators and time schemes for two-dimensional parabolic equations.
