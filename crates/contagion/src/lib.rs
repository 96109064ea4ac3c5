//! Bonds and CDS under a fractional Vasicek rate with default contagion.
