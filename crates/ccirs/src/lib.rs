//! Protection on a swap counterparty under a correlated CIR rate and intensity.
