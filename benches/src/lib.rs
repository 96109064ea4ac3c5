//! Benchmarks of the whole workspace.
