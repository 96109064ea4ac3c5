//! What a caller asks of a numerical method.

use crate::{Error, Range, Result, Stop, check_integer};
use std::{any::Any, fmt, sync::Arc};

/// Fewer paths give no usable standard error.
const LEAST_PATHS: u64 = 100;

/// The accuracy wanted, and the seed and work limit of any simulation.
///
/// A tolerance is an absolute error per unit notional, and a relative one for results above 1. With none
/// given, deterministic methods aim for 1e-6 and simulations for 1e-4.
#[derive(Clone, Debug)]
pub struct Accuracy {
    tolerance: f64,
    simulation_tolerance: f64,
    seed: u64,
    max_paths: u64,
    plan: Plan,
    stop: Option<Stop>,
}

impl Default for Accuracy {
    fn default() -> Self {
        Self {
            tolerance: 1e-6,
            simulation_tolerance: 1e-4,
            seed: 1,
            max_paths: 2_000_000,
            plan: Plan::default(),
            stop: None,
        }
    }
}

impl Accuracy {
    /// The tolerances that can be asked for.
    pub const TOLERANCES: Range = Range::closed(1e-15, 1.0);
    /// The most paths that a simulation can be allowed.
    pub const PATH_LIMIT: u64 = 10_000_000_000;

    /// The default settings with the given tolerance.
    ///
    /// # Errors
    /// [`Invalid`](crate::Error::Invalid) if it is outside [`TOLERANCES`](Self::TOLERANCES).
    pub fn new(tolerance: f64) -> Result<Self> {
        Self::default().with_tolerance(tolerance)
    }

    /// Sets the tolerance of every method, simulations included.
    ///
    /// # Errors
    /// [`Invalid`](crate::Error::Invalid) if it is outside [`TOLERANCES`](Self::TOLERANCES).
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self> {
        let tolerance = Self::TOLERANCES.check("tolerance", tolerance)?;
        Ok(Self {
            tolerance,
            simulation_tolerance: tolerance,
            ..self
        })
    }

    /// Sets the seed of simulations; 1 by default.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the work limit of simulations; 2,000,000 paths by default.
    ///
    /// # Errors
    /// [`Invalid`](crate::Error::Invalid) unless it is from 100 to [`PATH_LIMIT`](Self::PATH_LIMIT).
    pub fn with_max_paths(self, max_paths: u64) -> Result<Self> {
        check_integer("max_paths", max_paths, LEAST_PATHS..=Self::PATH_LIMIT)?;
        Ok(Self { max_paths, ..self })
    }

    /// Repeats the discretisation of an earlier price instead of refining.
    ///
    /// The price is then a smooth function of the model, so differences of prices carry no grid or seed noise.
    #[must_use]
    pub fn with_plan(self, plan: Plan) -> Self {
        Self { plan, ..self }
    }

    /// Lets another thread end the work that is done to this accuracy.
    #[must_use]
    pub fn with_stop(self, stop: Option<Stop>) -> Self {
        Self { stop, ..self }
    }

    /// For a long method to call between its steps.
    ///
    /// # Errors
    /// [`Unsolved`](crate::Error::Unsolved) once the [`Stop`] is requested.
    pub fn check_not_stopped(&self) -> Result<()> {
        match &self.stop {
            Some(stop) if stop.is_requested() => Err(Error::unsolved("the work", "it was stopped")),
            _ => Ok(()),
        }
    }

    /// The same request with the tolerance of deterministic methods multiplied by `factor`, up to the largest allowed.
    #[must_use]
    pub fn loosened(&self, factor: f64) -> Self {
        let tolerance = (self.tolerance() * factor.max(1.0)).min(Self::TOLERANCES.upper());
        Self {
            tolerance,
            ..self.clone()
        }
    }

    /// The same request with the tolerance of deterministic methods divided by `factor`, down to the
    /// smallest allowed. It is for one step of a longer calculation.
    #[must_use]
    pub fn tightened(&self, factor: f64) -> Self {
        let tolerance = (self.tolerance() / factor.max(1.0)).max(Self::TOLERANCES.lower());
        Self {
            tolerance,
            ..self.clone()
        }
    }

    /// The tolerance of a deterministic method.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    /// The tolerance of a simulation.
    pub fn simulation_tolerance(&self) -> f64 {
        self.simulation_tolerance
    }

    /// The seed of a simulation.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The most paths that a simulation may use.
    pub fn max_paths(&self) -> u64 {
        self.max_paths
    }

    /// The discretisation to repeat; empty unless one was set.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }
}

/// The discretisation that a method settled on: its grid, or its numbers of steps and paths.
///
/// Only the method that made a plan can read it. Any other method ignores it and refines as usual.
#[derive(Clone, Default)]
pub struct Plan(Option<Arc<dyn Any + Send + Sync>>);

impl Plan {
    /// Wraps a method's own record of its discretisation.
    pub fn new<T: Any + Send + Sync>(record: T) -> Self {
        Self(Some(Arc::new(record)))
    }

    /// Whether it holds a discretisation.
    pub fn is_fixed(&self) -> bool {
        self.0.is_some()
    }

    /// The record, if it is a `T`.
    pub fn get<T: Any>(&self) -> Option<&T> {
        self.0.as_deref()?.downcast_ref()
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_fixed() {
            "Plan(fixed)"
        } else {
            "Plan(none)"
        })
    }
}
