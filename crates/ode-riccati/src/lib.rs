//! Scalar and matrix Riccati equations, real and complex, with dense output.
