//! Linear-quadratic jump-diffusions in which rate jumps excite the default intensity.
