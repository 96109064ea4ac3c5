//! What the correlation adds to Q and to q.
//!
//! It is the gap between two forward solves on one grid, with the correlation and without, whose errors mostly cancel.

use crate::{
    cir_bonds::SurvivalAndDensity,
    domain::{Clock, Domain},
    forward::{
        lagrange,
        solve::{Mesh, carry_mass},
    },
    model::{Ccirs, CcirsTerms, ROUNDING},
};
use credit_numerics::Result;
use fd_grid::{GridSequence, Refinement};
use std::ops::RangeInclusive;

/// The levels at which a result is judged.
const LEVELS: RangeInclusive<usize> = 6..=15;

/// The cells each way, and the steps, of the coarsest level. Chosen by experiment.
const BASE_CELLS: usize = 2;
const BASE_STEPS: usize = 3;

/// The number of times, at equal shares of the clock, at which a result is judged.
pub(crate) const JUDGED_TIMES: usize = 24;

/// The domain is that of this share of the tolerance. The first grids often do far better than is asked, and the allowance
/// for the edges should not hide that.
const DOMAIN_SHARE: f64 = 0.1;

/// A solve without the shifts, which is also its plan. A model that differs only in its shifts needs no other.
#[derive(Clone)]
pub(crate) struct Correction {
    terms: CcirsTerms,
    horizon: f64,
    /// The tolerance that the domain was chosen for.
    tolerance: f64,
    finest_level: usize,
    clock: Clock,
    /// The last two levels.
    fine: Gaps,
    coarse: Gaps,
    /// Richardson's weight on the difference between them.
    weight: f64,
    /// A bound on the error of Q and of ∫q.
    pub(super) error: f64,
}

impl Correction {
    /// The correction within the tolerance, or on the grids of an earlier one. The node updates are added to `work`.
    pub(super) fn new(
        model: &Ccirs,
        horizon: f64,
        tolerance: f64,
        planned: Option<&Self>,
        work: &mut u64,
    ) -> Result<Self> {
        match planned {
            Some(earlier) if earlier.terms == model.terms && earlier.horizon == horizon => {
                Ok(earlier.clone())
            }
            Some(earlier) => {
                let level = earlier.finest_level;
                Self::solve(model, horizon, earlier.tolerance, level..=level, work)
            }
            None => Self::solve(model, horizon, tolerance, LEVELS, work),
        }
    }

    fn solve(
        model: &Ccirs,
        horizon: f64,
        tolerance: f64,
        levels: RangeInclusive<usize>,
        work: &mut u64,
    ) -> Result<Self> {
        let domain = Domain::new(model, horizon, DOMAIN_SHARE * tolerance);
        let mut solve_level = |level| SolvedLevel::new(model, &domain, level, work);
        let mut grids = GridSequence::new(*levels.start(), &mut solve_level)?;
        let error = loop {
            let error = grid_error(&grids) + domain.truncation + ROUNDING;
            if error <= tolerance || !error.is_finite() || grids.finest() >= *levels.end() {
                break error;
            }
            grids.refine(&mut solve_level)?;
        };
        let [.., coarse, fine] = grids.results();
        Ok(Self {
            terms: model.terms,
            horizon,
            tolerance,
            finest_level: grids.finest(),
            clock: domain.clock,
            fine: fine.gaps.clone(),
            coarse: coarse.gaps.clone(),
            weight: Refinement::weight(grids.finest()),
            error,
        })
    }

    /// The same solve on grids that are so many levels coarser.
    pub(crate) fn coarsened(&self, levels: usize) -> Result<Self> {
        let level = self.finest_level - levels;
        let model = Ccirs::new(self.terms)?;
        Self::solve(&model, self.horizon, self.tolerance, level..=level, &mut 0)
    }

    /// Adds the extrapolated gaps at a time to the uncorrelated Q and q.
    pub(super) fn add_to(&self, values: &mut SurvivalAndDensity, time: f64) {
        let share = self.clock.share(time);
        for (weight, gaps) in [
            (1.0 + self.weight, &self.fine),
            (-self.weight, &self.coarse),
        ] {
            let gap = gaps.at(share);
            values.survival += weight * gap.survival;
            values.density += weight * gap.density;
        }
    }
}

/// The largest error of the extrapolated Q or ∫q at a judged time; NaN if any is.
fn grid_error(grids: &GridSequence<SolvedLevel>) -> f64 {
    let error_of = |index: usize| grids.extrapolate(|level| level.judged[index]).error.abs();
    let errors = (0..2 * JUDGED_TIMES).map(error_of);
    errors.max_by(f64::total_cmp).unwrap_or_default()
}

struct SolvedLevel {
    gaps: Gaps,
    /// The gaps in Q and in ∫q at each judged time.
    judged: Vec<f64>,
}

impl SolvedLevel {
    fn new(model: &Ccirs, domain: &Domain, level: usize, work: &mut u64) -> Result<Self> {
        let multiple = Refinement::multiple(level);
        let mesh = Mesh {
            grid: domain.grid(BASE_CELLS * multiple, BASE_CELLS * multiple)?,
            clock: domain.clock,
            steps: BASE_STEPS * multiple,
        };
        let (correlated, independent) = rayon::join(
            || masses_by_step(model, model.terms.correlation, &mesh),
            || masses_by_step(model, 0.0, &mesh),
        );
        let ((correlated, own_work), (independent, other_work)) = (correlated?, independent?);
        *work += own_work + other_work;
        let gap = |(own, other): (&SurvivalAndDensity, SurvivalAndDensity)| SurvivalAndDensity {
            survival: own.survival - other.survival,
            density: own.density - other.density,
        };
        let gaps = Gaps(correlated.iter().zip(independent).map(gap).collect());
        Ok(Self {
            judged: gaps.at_judged_times(&domain.clock),
            gaps,
        })
    }
}

/// Q and q at each step of one solve, and its work.
fn masses_by_step(
    model: &Ccirs,
    correlation: f64,
    mesh: &Mesh,
) -> Result<(Vec<SurvivalAndDensity>, u64)> {
    let mut masses = Vec::with_capacity(mesh.steps + 1);
    let work = carry_mass(model, correlation, mesh, |_, by_rate| {
        masses.push(SurvivalAndDensity {
            survival: by_rate.iter().map(|mass| mass.survival).sum(),
            density: by_rate.iter().map(|mass| mass.density).sum(),
        });
    })?;
    Ok((masses, work))
}

/// What the correlation adds to Q and to q, at equal shares of the clock.
#[derive(Clone, Debug)]
struct Gaps(Vec<SurvivalAndDensity>);

impl Gaps {
    /// By interpolation of degree five, whose error stays below that of the extrapolated grids.
    fn at(&self, share: f64) -> SurvivalAndDensity {
        let count = self.0.len();
        let (first, weights) = lagrange::weights::<6>(share * (count - 1) as f64, count);
        let mut sum = SurvivalAndDensity::default();
        for (weight, gap) in weights.iter().zip(&self.0[first..]) {
            sum.survival += weight * gap.survival;
            sum.density += weight * gap.density;
        }
        sum
    }

    /// Every level integrates q by the same midpoint rule, so the rule's error drops out of their differences.
    fn at_judged_times(&self, clock: &Clock) -> Vec<f64> {
        let mut judged = Vec::with_capacity(2 * JUDGED_TIMES);
        let mut integral = 0.0;
        for index in 0..JUDGED_TIMES {
            let [start, middle, end] =
                [0.0, 0.5, 1.0].map(|part| (index as f64 + part) / JUDGED_TIMES as f64);
            integral += self.at(middle).density * (clock.time(end) - clock.time(start));
            judged.extend([self.at(end).survival, integral]);
        }
        judged
    }
}
