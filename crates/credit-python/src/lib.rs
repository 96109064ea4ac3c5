//! The native part of the Python package `credit_pricing`, which imports it as `credit_pricing._native`.
//!
//! It takes and gives text, numbers and arrays. The classes and the keywords that users see are in `python/`.

mod errors;
mod inputs;
mod job;
mod market;
mod paths;
mod results;
mod scenarios;
mod tools;
mod transfer;
mod work;

use pyo3::prelude::*;

#[pymodule(name = "_native")]
fn native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<job::Job>()?;
    module.add_class::<market::Curve>()?;
    module.add_class::<market::Fitted>()?;
    module.add_class::<results::Results>()?;
    module.add_class::<scenarios::ScenarioResults>()?;
    module.add_class::<scenarios::Scenarios>()?;
    module.add_function(wrap_pyfunction!(paths::fractional_grid, module)?)?;
    module.add_function(wrap_pyfunction!(paths::fractional_at, module)?)?;
    module.add_function(wrap_pyfunction!(paths::cir, module)?)?;
    module.add_function(wrap_pyfunction!(paths::ornstein_uhlenbeck, module)?)?;
    module.add_function(wrap_pyfunction!(paths::gbm, module)?)?;
    module.add_function(wrap_pyfunction!(paths::compound_poisson, module)?)?;
    module.add_function(wrap_pyfunction!(work::panic, module)?)?;
    module.add_function(wrap_pyfunction!(tools::command, module)?)?;
    module.add_function(wrap_pyfunction!(tools::estimate, module)?)?;
    module.add_function(wrap_pyfunction!(tools::schema, module)?)?;
    module.add_function(wrap_pyfunction!(tools::sweep, module)?)?;
    module.add_function(wrap_pyfunction!(tools::write_file, module)?)
}
