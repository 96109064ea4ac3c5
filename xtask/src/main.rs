//! Validation, figures and peer timings for the workspace.

fn main() {}
