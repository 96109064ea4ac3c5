//! What survival and default weigh each state of the rate by, and how they tilt its recent past.
//!
//! The weights of a time are E[D·exp(−∫λ); y] and E[D·λ·exp(−∫λ); y] over the riskless bond, without the shifts. No
//! curve enters them, so a move of a quote needs no new solve.
//!
//! - With a Hull-White rate and no correlation they are a constant times the normal density.
//! - With correlation they are a [`hermite`] series, whose terms solve equations in the intensity alone.
//! - With a CIR rate they come from the forward equation on a [`grid`].
//!
//! Both solves also carry the first two moments of the rate's past shocks, as polynomials in the lag ([`launches`]).

mod grid;
mod hermite;
mod history;
mod launches;
mod quadrature;

pub(crate) use quadrature::{Kink, Quadrature, Tilt};

use crate::{
    cir_bonds::SurvivalAndDensity,
    counterparty::Dynamics,
    domain::{Clock, Domain, Span},
    levels::solve_levels,
    model::{Ccirs, CcirsTerms},
    rate::RateDynamics,
};
use credit_numerics::{Estimate, Result, check_integer, quadrature::GaussLegendre};
use fd_grid::{GridSequence, Refinement};
use history::{History, TimeMesh};
use std::sync::Arc;
use stochastic::{Cir, MeanReversion};

/// A number for each grid of the sequence, coarsest first.
pub(crate) type ByGrid = [f64; Refinement::DEPTH];

pub(crate) const FINEST: usize = Refinement::DEPTH - 1;

/// The first level at which a result is judged, and the last for each kind of solve: some seconds of work.
const FIRST_LEVEL: usize = 6;
const LAST_SERIES_LEVEL: usize = 12;
const LAST_GRID_LEVEL: usize = 10;

/// What cutting off the normal density and the series may change is this share of the tolerance, or of
/// `LOOSEST_TOLERANCE` if that is less.
const TRUNCATION_SHARE: f64 = 0.02;
const LOOSEST_TOLERANCE: f64 = 1e-6;

/// The Gauss points of a panel in the state: so many at `LOOSEST_TOLERANCE`, and more for each further digit. Chosen by
/// experiment.
const FEWEST_POINTS: f64 = 8.0;
const POINTS_PER_DIGIT: f64 = 1.5;

/// Those of rough weights. They leave an error of some millionths of an exposure, which a difference can bear.
const ROUGH_POINTS: usize = 6;

/// How the weights are found.
#[derive(Clone, Debug)]
enum Method {
    Exact,
    Series(Span),
    /// The model is the one that is solved. Without correlation that has no intensity, which then only multiplies.
    Grid(Box<(Ccirs, Domain)>),
}

/// How far the weights reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Extent {
    pub(crate) horizon: f64,
    /// The longest lag.
    pub(crate) window: f64,
}

/// The weights up to a horizon at a sequence of levels. They are also the plan that repeats them, and cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct Weights {
    dynamics: Dynamics,
    pub(crate) extent: Extent,
    tolerance: f64,
    /// An allowance for what is cut off.
    pub(crate) truncation: f64,
    method: Method,
    mesh: TimeMesh,
    grids: Option<GridSequence<Arc<History>>>,
    is_planned: bool,
    /// Whether they serve for a value without an estimate, which reads only the two finest grids.
    is_unjudged: bool,
    rule: GaussLegendre,
    pub(crate) work: u64,
}

impl Weights {
    /// Solves the first levels, or repeats `planned` if that reaches far enough.
    pub(crate) fn new(
        dynamics: &Dynamics,
        extent: Extent,
        tolerance: f64,
        planned: Option<&Self>,
    ) -> Result<Self> {
        let reaches = |own: &&Self| {
            own.extent.horizon >= extent.horizon && own.extent.window >= extent.window
        };
        let Some(planned) = planned.filter(reaches) else {
            return Self::unsolved(dynamics, extent, tolerance)?.solved(FIRST_LEVEL);
        };
        let mut weights = if planned.dynamics == *dynamics {
            Self {
                work: 0,
                ..planned.clone()
            }
        } else {
            let mut moved = Self::unsolved(dynamics, planned.extent, planned.tolerance)?;
            if planned.dynamics.rate.breakpoints() == dynamics.rate.breakpoints() {
                moved.mesh = planned.mesh.clone();
            }
            moved.is_unjudged = planned.is_unjudged;
            moved.rule = planned.rule.clone();
            moved.solved(planned.level())?
        };
        weights.is_planned = true;
        Ok(weights)
    }

    /// The weights of other dynamics, on the plan of these.
    pub(crate) fn repeated_for(&self, dynamics: &Dynamics) -> Result<Self> {
        Self::new(dynamics, self.extent, self.tolerance, Some(self))
    }

    /// The weights whose finest grid is at a level.
    pub(crate) fn at_level(dynamics: &Dynamics, extent: Extent, level: usize) -> Result<Self> {
        let last = match dynamics.rate {
            RateDynamics::HullWhite(_) => LAST_SERIES_LEVEL,
            RateDynamics::Cir(_) => LAST_GRID_LEVEL,
        };
        check_integer("level", level, FINEST..=last)?;
        Self::unsolved(dynamics, extent, LOOSEST_TOLERANCE)?.solved(level)
    }

    /// Rough weights from a new solve under a CIR rate, at this level or the last one.
    pub(crate) fn rough_on_grid(dynamics: &Dynamics, extent: Extent, level: usize) -> Result<Self> {
        let unsolved = Self::unsolved(dynamics, extent, LOOSEST_TOLERANCE)?;
        unsolved.roughened()?.solved(level.min(LAST_GRID_LEVEL))
    }

    /// The same weights, for a value without an estimate.
    pub(crate) fn unjudged(&self) -> Self {
        Self {
            is_unjudged: true,
            ..self.clone()
        }
    }

    /// Those, with fewer states.
    pub(crate) fn roughened(&self) -> Result<Self> {
        Ok(Self {
            rule: GaussLegendre::new(ROUGH_POINTS)?,
            ..self.unjudged()
        })
    }

    /// The same weights from grids that are one or two levels coarser, for a value without an estimate.
    pub(crate) fn coarsened(&self, levels: usize) -> Option<Self> {
        let results = self.grids.as_ref()?.results();
        let first_level = self.level() - FINEST;
        let solved = |level: usize| Ok(results[level.saturating_sub(first_level)].clone());
        Some(Self {
            grids: Some(GridSequence::new(self.level() - levels, solved).ok()?),
            ..self.unjudged()
        })
    }

    /// The first of the grids that are read.
    pub(crate) fn first_grid(&self) -> usize {
        if self.is_unjudged { FINEST - 1 } else { 0 }
    }

    fn unsolved(dynamics: &Dynamics, extent: Extent, tolerance: f64) -> Result<Self> {
        let horizon = extent.horizon;
        let mut truncation = TRUNCATION_SHARE * tolerance.min(LOOSEST_TOLERANCE);
        let (method, clock) = match &dynamics.rate {
            RateDynamics::Cir(rate) => {
                let model = solved_model(dynamics, rate)?;
                let domain = Domain::new(&model, horizon, tolerance);
                truncation = domain.truncation;
                (Method::Grid(Box::new((model, domain))), domain.clock)
            }
            RateDynamics::HullWhite(rate) => {
                let pace = rate.speed() + Clock::pace_of(&dynamics.intensity, horizon);
                let method = match dynamics.is_uncorrelated() {
                    true => Method::Exact,
                    false => Method::Series(hermite::span(dynamics, rate, horizon, truncation)),
                };
                (method, Clock::with_pace(pace, horizon))
            }
        };
        let digits = (LOOSEST_TOLERANCE / tolerance).log10().clamp(0.0, 9.0);
        Ok(Self {
            dynamics: dynamics.clone(),
            extent,
            tolerance,
            truncation,
            method,
            mesh: TimeMesh::new(clock, extent, dynamics.rate.breakpoints()),
            grids: None,
            is_planned: false,
            is_unjudged: false,
            rule: GaussLegendre::new((FEWEST_POINTS + POINTS_PER_DIGIT * digits).round() as usize)?,
            work: 0,
        })
    }

    fn solved(mut self, level: usize) -> Result<Self> {
        if !self.is_exact() {
            let grids = solve_levels(level, !self.is_unjudged, |level| self.solve(level))?;
            self.work = grids.results().iter().map(|history| history.work).sum();
            self.grids = Some(grids);
        }
        Ok(self)
    }

    fn solve(&self, level: usize) -> Result<History> {
        let steps = self.mesh.at_level(level);
        let window = self.extent.window;
        Ok(match &self.method {
            Method::Exact => History::new(steps, Vec::new(), 0),
            Method::Series(span) => hermite::solve(&self.dynamics, span, steps, level, window)?,
            Method::Grid(solved) => grid::solve(&solved.0, &solved.1, steps, level, window)?,
        })
    }

    /// Solves one level more, and says whether the plan and the work limit allowed it.
    pub(crate) fn refine(&mut self) -> Result<bool> {
        let last_level = match self.method {
            Method::Exact => return Ok(false),
            Method::Series(_) => LAST_SERIES_LEVEL,
            Method::Grid(_) => LAST_GRID_LEVEL,
        };
        if self.is_planned || self.level() >= last_level {
            return Ok(false);
        }
        let finer = self.solve(self.level() + 1)?;
        self.work += finer.work;
        if let Some(grids) = &mut self.grids {
            grids.refine(|_| Ok(Arc::new(finer)))?;
        }
        Ok(true)
    }

    pub(crate) fn level(&self) -> usize {
        self.grids
            .as_ref()
            .map_or(FIRST_LEVEL, GridSequence::finest)
    }

    pub(crate) fn is_exact(&self) -> bool {
        matches!(self.method, Method::Exact)
    }

    pub(crate) fn is_on_grid(&self) -> bool {
        matches!(self.method, Method::Grid(_))
    }

    pub(crate) fn is_series(&self) -> bool {
        matches!(self.method, Method::Series(_))
    }

    /// The name of the method of a price that rests on these.
    pub(crate) fn method_name(&self) -> &'static str {
        match self.method {
            Method::Exact => "quadrature",
            Method::Series(_) => "hermite",
            Method::Grid(_) => "adi",
        }
    }

    /// The limit of a result over the grids.
    pub(crate) fn extrapolate(&self, values: ByGrid) -> Estimate {
        Refinement::extrapolate(self.level(), values)
    }

    /// What the correlation adds at a time to the survival and the default density of a Hull-White model, on each grid.
    pub(crate) fn correlation_gaps(&self, time: f64) -> [SurvivalAndDensity; Refinement::DEPTH] {
        let share = self.clock().share(time);
        match &self.grids {
            Some(grids) => grids
                .results()
                .each_ref()
                .map(|own| own.first_row_at(time, share)),
            None => Default::default(),
        }
    }

    /// The limit of those, which reads only the two finest grids.
    pub(crate) fn correlation_gap(&self, time: f64) -> SurvivalAndDensity {
        let Some(grids) = &self.grids else {
            return SurvivalAndDensity::default();
        };
        let [.., coarse, fine] = grids.results();
        let share = self.clock().share(time);
        let [coarse, fine] = [coarse, fine].map(|own| own.first_row_at(time, share));
        let extra = Refinement::weight(grids.finest());
        SurvivalAndDensity {
            survival: fine.survival + extra * (fine.survival - coarse.survival),
            density: fine.density + extra * (fine.density - coarse.density),
        }
    }

    pub(crate) fn clock(&self) -> &Clock {
        self.mesh.clock()
    }

    /// About how fast, a year, the tilt of the rate's past changes with the lag.
    pub(crate) fn pace(&self, time: f64) -> f64 {
        let of_process = |process: &Cir| {
            let level = process.expectation(time).max(f64::MIN_POSITIVE);
            process.speed() + process.volatility().powi(2) / level
        };
        let of_rate = match &self.dynamics.rate {
            RateDynamics::HullWhite(model) => model.speed(),
            RateDynamics::Cir(process) => of_process(process),
        };
        match self.dynamics.is_uncorrelated() {
            true => of_rate,
            false => of_rate.max(of_process(&self.dynamics.intensity)),
        }
    }
}

fn solved_model(dynamics: &Dynamics, rate: &Cir) -> Result<Ccirs> {
    Ccirs::new(CcirsTerms {
        rate: rate.terms(),
        intensity: match dynamics.correlation {
            0.0 => MeanReversion::default(),
            _ => dynamics.intensity.terms(),
        },
        correlation: dynamics.correlation,
    })
}
