//! Fractional Brownian motion: covariances, integrals, exact paths and Hurst estimation.
