//! The forward solves of one model at a sequence of levels, and the contracts that they price.

use super::{
    bond_tables::BondTables,
    density::Density,
    integrand::{ByGrid, Integrand, Quadrature},
};
use crate::{
    contract::NettingSet,
    domain::Domain,
    levels::solve_levels,
    model::{Ccirs, CcirsTerms, ROUNDING, shift_gain},
};
use credit_numerics::{Accuracy, Estimate, Plan, Result};
use fd_grid::{GridSequence, Refinement};
use std::sync::{Arc, OnceLock};
use stochastic::Cir;

/// The first and the last level at which a result is judged.
const FIRST_LEVEL: usize = 6;
const LAST_LEVEL: usize = 13;

/// The most numbers that the finest level may store: 160 MB.
const STORAGE_LIMIT: usize = 20_000_000;

/// The tolerance of the bond tables as a share of the mass that reaches an edge, and their loosest. A few more terms cost
/// little.
const BOND_SHARE: f64 = 0.1;
const LOOSEST_BOND_TOLERANCE: f64 = 1e-8;

/// The share of the tolerance that the integral over time may take.
const QUADRATURE_SHARE: f64 = 0.25;
/// The same for one contract alone. Its integral costs little beside the solve, and should not hide how well that did.
const LONE_QUADRATURE_SHARE: f64 = 0.001;

/// The shares of the clock at which that integral is always cut. Panels no longer than a few coarse steps cannot miss
/// a burst of early defaults.
const CLOCK_CUTS: [f64; 3] = [0.25, 0.5, 0.75];

/// A grid cannot show a density that is narrower than its cells, and one that drifts many of its own deviations is. For
/// each of these that the rate's drift, in deviations, is above, the first level is one higher. Chosen by experiment.
const BLURRING_DRIFTS: [f64; 4] = [8.0, 16.0, 24.0, 48.0];

/// The highest order in a solve is the sixth, of its interpolations, which takes an error down 8 times a level. An estimate
/// that falls twice as fast does so by chance, as when no grid yet tells today's rate from the one at the kink.
const MOST_GAIN_OF_A_LEVEL: f64 = 16.0;

/// The plan of an earlier price.
struct Level {
    finest: usize,
    /// Room for the first solve on this plan, if it is to be kept. A price's own plan has none, as a solve is large. A plan
    /// with room is for values without an estimate.
    kept: Option<OnceLock<Solved>>,
}

/// The solves of a valuation, and all that they depend on.
struct Solved {
    terms: CcirsTerms,
    horizon: f64,
    is_unshifted: bool,
    basis_size: usize,
    domain: Domain,
    grids: GridSequence<Arc<Density>>,
}

/// The expected exposure for a default at one time, and the discounted density of such a default.
pub(crate) struct ConditionalExposure {
    pub(crate) exposure: Estimate,
    pub(crate) density: Estimate,
}

/// Everything that the sets of a book share.
pub(crate) struct Valuation<'a> {
    model: &'a Ccirs,
    domain: Domain,
    tables: BondTables,
    grids: GridSequence<Arc<Density>>,
    /// Those that end one level lower, if one contract is being refined. A book's would take too long to value twice.
    earlier_grids: Option<GridSequence<Arc<Density>>>,
    last_level: usize,
    tolerance: f64,
    /// Whether it serves one contract, and not a book.
    is_lone: bool,
    work: u64,
}

impl<'a> Valuation<'a> {
    /// Solves the first levels, or those of the plan, up to the longest maturity of the `sets`.
    pub(crate) fn new(model: &'a Ccirs, sets: &[&NettingSet], accuracy: &Accuracy) -> Result<Self> {
        let horizon = sets.iter().map(|set| set.maturity()).fold(0.0, f64::max);
        let tolerance = accuracy.tolerance();
        let largest_gain = sets
            .iter()
            .map(|set| error_gain(model, set))
            .fold(1.0, f64::max);
        let is_unshifted = model.shifts.intensity().is_zero();
        let room = accuracy
            .plan()
            .get::<Level>()
            .and_then(|own| own.kept.as_ref());
        let kept = room.and_then(OnceLock::get).filter(|own| {
            own.terms == model.terms && own.horizon == horizon && own.is_unshifted == is_unshifted
        });
        let domain = match kept {
            Some(kept) => kept.domain,
            None => Domain::new(
                model,
                horizon,
                Ccirs::unshifted_tolerance(tolerance, largest_gain),
            ),
        };
        let bond_tolerance =
            (BOND_SHARE * domain.truncation).clamp(ROUNDING, LOOSEST_BOND_TOLERANCE);
        let tables = BondTables::new(
            &model.rate,
            sets,
            [domain.rate.lower, domain.rate.upper],
            bond_tolerance,
        );

        let (first_level, last_level) = match Self::planned_level(accuracy.plan()) {
            Some(level) => (level, level),
            None => {
                let fits =
                    |&level: &usize| Density::size(model, &tables.in_rate, level) <= STORAGE_LIMIT;
                let last = (FIRST_LEVEL..=LAST_LEVEL)
                    .rfind(fits)
                    .unwrap_or(FIRST_LEVEL);
                (
                    last.min(FIRST_LEVEL + blurred_levels(&domain, tolerance)),
                    last,
                )
            }
        };
        let basis_size = tables.in_rate.size();
        let grids = match kept.filter(|own| own.basis_size == basis_size) {
            Some(kept) => kept.grids.clone(),
            None => {
                let solve = |level| Density::new(model, &domain, &tables.in_rate, level);
                solve_levels(first_level, room.is_none(), solve)?
            }
        };
        if let Some(room) = room {
            room.get_or_init(|| Solved {
                terms: model.terms,
                horizon,
                is_unshifted,
                basis_size,
                domain,
                grids: grids.clone(),
            });
        }
        let is_lone = sets.len() == 1;
        let mut work = grids.results().iter().map(|density| density.work).sum();
        let mut earlier_grids = None;
        if is_lone && Self::planned_level(accuracy.plan()).is_none() {
            let coarsest = first_level - Refinement::DEPTH;
            let added = Arc::new(Density::new(model, &domain, &tables.in_rate, coarsest)?);
            work += added.work;
            let solved = |level: usize| match (level - coarsest).checked_sub(1) {
                Some(index) => Ok(grids.results()[index].clone()),
                None => Ok(added.clone()),
            };
            earlier_grids = Some(GridSequence::new(first_level - 1, solved)?);
        }
        Ok(Self {
            model,
            domain,
            tables,
            work,
            grids,
            earlier_grids,
            last_level,
            tolerance,
            is_lone,
        })
    }

    /// Solves one level more, and says whether the plan and the work limit allowed it.
    pub(crate) fn refine(&mut self) -> Result<bool> {
        if self.grids.finest() >= self.last_level {
            return Ok(false);
        }
        let solve = |level| {
            Density::new(self.model, &self.domain, &self.tables.in_rate, level).map(Arc::new)
        };
        if let Some(earlier) = &mut self.earlier_grids {
            *earlier = self.grids.clone();
        }
        self.grids.refine(solve)?;
        let [.., finest] = self.grids.results();
        self.work += finest.work;
        Ok(true)
    }

    pub(crate) fn work(&self) -> u64 {
        self.work
    }

    pub(crate) fn plan(&self) -> Plan {
        let finest = self.grids.finest();
        Plan::new(Level { finest, kept: None })
    }

    /// The plan of a level that keeps its first solve.
    pub(crate) fn keeping_plan(finest: usize) -> Plan {
        let kept = Some(OnceLock::new());
        Plan::new(Level { finest, kept })
    }

    /// The finest level that a plan from [`plan`](Self::plan) holds.
    pub(crate) fn planned_level(plan: &Plan) -> Option<usize> {
        plan.get::<Level>().map(|own| own.finest)
    }

    /// The protection on one of the sets: (1 − R)·∫∫ F⁺ against the discounted default density.
    pub(crate) fn protection(&self, set: &NettingSet) -> Estimate {
        let (mut limit, quadrature_error) = self.limit_on(&self.grids, set);
        if let Some(earlier) = &self.earlier_grids {
            let (before, _) = self.limit_on(earlier, set);
            if limit.error < before.error / MOST_GAIN_OF_A_LEVEL {
                limit.error = before.error / MOST_GAIN_OF_A_LEVEL;
            }
        }
        let mut value = self.with_unseen_errors(set, limit) + Estimate::new(0.0, quadrature_error);
        // The extrapolation of a value that is zero within its error may fall just below zero. Only a negative
        // intensity can make it truly negative.
        let mut shifts = self.model.shifts.intensity().rates();
        if value.value < 0.0 && shifts.all(|shift| shift >= 0.0) {
            value = Estimate::new(0.0, value.error.max(-value.value));
        }
        value * set.loss
    }

    /// The limit of that integral on some grids, and the error of its rule in time.
    fn limit_on(&self, grids: &GridSequence<Arc<Density>>, set: &NettingSet) -> (Estimate, f64) {
        let shifts = &self.model.shifts;
        let clock_cuts = CLOCK_CUTS.map(|share| self.domain.clock.time(share));
        let cuts = set.cuts(shifts.breakpoints().into_iter().chain(clock_cuts));
        let share = match self.is_lone {
            true => LONE_QUADRATURE_SHARE,
            false => QUADRATURE_SHARE,
        };
        let aim = Quadrature {
            allowed: share * self.tolerance / set.maturity().sqrt(),
            always_halves: self.is_lone,
        };
        let mut integrand = self.integrand(grids, set);
        let mut sums = ByGrid::default();
        let mut quadrature_error = 0.0;
        for &[start, end] in cuts.array_windows() {
            integrand.enter(start, end);
            quadrature_error += integrand.integrate(start, end, aim, &mut sums);
        }
        (
            Refinement::extrapolate(grids.finest(), sums),
            quadrature_error,
        )
    }

    /// E[F⁺] for a default at a time before maturity.
    pub(crate) fn exposure(&self, set: &NettingSet, time: f64) -> ConditionalExposure {
        let mut integrand = self.integrand(&self.grids, set);
        integrand.enter(time, time.next_up());
        let losses = integrand.expected_loss(time, 0);
        let densities = integrand.default_density(time);
        let ratios = std::array::from_fn(|grid| losses[grid] / densities[grid]);
        let unseen = self.domain.truncation + self.tables.error + ROUNDING;
        ConditionalExposure {
            // A default is given here, so an error in the bonds counts in full.
            exposure: Refinement::extrapolate(self.grids.finest(), ratios)
                + Estimate::new(0.0, unseen * error_gain(self.model, set)),
            density: Refinement::extrapolate(self.grids.finest(), densities),
        }
    }

    fn integrand<'s>(
        &'s self,
        grids: &'s GridSequence<Arc<Density>>,
        set: &'s NettingSet,
    ) -> Integrand<'s> {
        let model = self.model;
        Integrand::new(
            set,
            &model.shifts,
            &self.domain,
            &self.tables,
            grids.results(),
            model.rate.initial(),
        )
    }

    /// Adds the errors that no grid shows: those of the edges and the bond tables.
    fn with_unseen_errors(&self, set: &NettingSet, limit: Estimate) -> Estimate {
        let Ccirs {
            rate,
            intensity,
            shifts,
            ..
        } = self.model;
        let maturity = set.maturity();
        let survival = intensity.bond_exponent(maturity).bond(intensity.initial());
        let from_shift = shifts.intensity().integral(maturity).abs();
        let defaults = (1.0 - survival + from_shift).clamp(ROUNDING, 1.0);
        let exposure = (limit.value.abs() / defaults).min(1.0);

        // A path that reaches an edge is held there, and not lost. The rate's edge then moves the bonds, which count
        // on a default, and the intensity's moves the defaults, which cost the exposure.
        let [in_bonds, in_defaults] = [rate, intensity]
            .map(|process| self.domain.truncation * effect_of_overshoot(process, maturity));
        let unseen = (in_bonds + self.tables.error) * defaults + in_defaults * exposure + ROUNDING;
        limit + Estimate::new(0.0, unseen * error_gain(self.model, set))
    }
}

/// The share by which a process's bond moves when a path is held at the upper edge.
///
/// The tail is exponential, with the scale volatility²·duration/2. That is how far the path would have gone beyond the
/// edge, and the bond's logarithm moves by the duration times as much.
fn effect_of_overshoot(process: &Cir, maturity: f64) -> f64 {
    let duration = process.bond_exponent(maturity).duration;
    (0.5 * (process.volatility() * duration).powi(2)).min(1.0)
}

/// The levels to skip because they would blur the density. A loose tolerance skips fewer: none at 1e-2, and one more
/// for each further digit.
fn blurred_levels(domain: &Domain, tolerance: f64) -> usize {
    let by_drift =
        BLURRING_DRIFTS.partition_point(|&drift| drift < domain.rate.drift_in_deviations);
    let by_tolerance = (-tolerance.log10() - 1.5) as usize;
    by_drift.min(by_tolerance)
}

/// The most by which an error in one bond, or a mass lost at an edge, moves the protection.
fn error_gain(model: &Ccirs, set: &NettingSet) -> f64 {
    let positions = set.positions.iter();
    let coupons: f64 = positions
        .map(|position| {
            (position.weight * position.swap.fixed_rate).abs() * position.swap.maturity()
        })
        .sum();
    (1.0 + coupons) * shift_gain(&model.shifts, set.maturity())
}
