//! The expected loss per unit time on every grid of a sequence, and its integral over a period.

use super::{
    basis::Basis,
    bond_tables::BondTables,
    density::{Density, Measure},
    swap_values::SwapValues,
};
use crate::{contract::NettingSet, domain::Domain};
use credit_market::Shifts;
use fd_grid::Refinement;
use std::{array::from_fn, sync::Arc};

/// A number for each grid of the sequence, coarsest first.
pub(super) type ByGrid = [f64; Refinement::DEPTH];

const FINEST: usize = Refinement::DEPTH - 1;

/// The coarser of the two grids that the value is extrapolated from. Those before it only feed the error estimate.
const FIRST_IN_VALUE: usize = Refinement::DEPTH - 2;

/// The intervals of the rate in which a netting set's value is searched for a change of sign.
const SEARCHED_INTERVALS: usize = 64;

/// The root is found to this share of its bracket, or of `WIDEST_BRACKET`. The integrand vanishes at the root, so an
/// error in it counts only to second order.
const ROOT_SHARE: f64 = 1e-4;
const WIDEST_BRACKET: f64 = 0.1;

/// More steps than bisection alone needs for that.
const ROOT_STEPS: usize = 60;

/// The most halvings of a period.
const DEPTH_LIMIT: u32 = 9;

/// Simpson's error on one panel is of fifth order, so half a panel has this share of it.
const ERROR_OF_A_HALF: f64 = 1.0 / 32.0;

/// Quadrature stops at this share of the gap between the two finest grids. Less would not show beside their error.
const GRID_ERROR_SHARE: f64 = 1e-4;

pub(super) struct Integrand<'a> {
    domain: &'a Domain,
    basis: &'a Basis,
    densities: &'a [Arc<Density>; Refinement::DEPTH],
    /// `None` if they are zero.
    shifts: Option<&'a Shifts>,
    swaps: SwapValues<'a>,
    /// The swaps' value at the last time asked for, as a series in the rate.
    series: Vec<f64>,
    /// Increasing rates up to the highest, between which the value changes sign at most once.
    brackets: Vec<f64>,
    /// The last rate at which the value was found to be zero, which is the first guess for the next.
    root: f64,
    /// That of the interval entered.
    intensity_shift: f64,
}

/// A time, and the first of the grids on which the integrand is wanted then.
#[derive(Clone, Copy)]
struct Reading {
    clock_share: f64,
    first_grid: usize,
}

/// What the integral over time is to reach.
#[derive(Clone, Copy)]
pub(super) struct Quadrature {
    /// The error per unit of √t.
    pub(super) allowed: f64,
    /// Whether every period is halved. Two rules can agree by chance on one panel, but hardly on its halves too.
    pub(super) always_halves: bool,
}

/// A stretch of √t, with the integrand at its two ends.
struct Panel {
    /// The error that the panel which it is half of foretold for it.
    foretold_error: f64,
    start: f64,
    end: f64,
    at_start: ByGrid,
    at_end: ByGrid,
}

impl<'a> Integrand<'a> {
    pub(super) fn new(
        set: &'a NettingSet,
        shifts: &'a Shifts,
        domain: &'a Domain,
        tables: &'a BondTables,
        densities: &'a [Arc<Density>; Refinement::DEPTH],
        initial_rate: f64,
    ) -> Self {
        // By Descartes' rule of signs, one swap has at most one root.
        let intervals = if set.positions.len() == 1 {
            1
        } else {
            SEARCHED_INTERVALS
        };
        let inner = (1..intervals).map(|index| domain.rate.level(index as f64 / intervals as f64));
        Self {
            domain,
            basis: &tables.in_rate,
            densities,
            shifts: (!shifts.is_zero()).then_some(shifts),
            swaps: SwapValues::new(set, tables, shifts.short_rate()),
            series: vec![0.0; tables.in_rate.size()],
            brackets: inner.chain([domain.rate.upper]).collect(),
            root: initial_rate,
            intensity_shift: 0.0,
        }
    }

    /// Moves to an interval in which nothing is paid and no shift jumps.
    pub(super) fn enter(&mut self, start: f64, end: f64) {
        self.swaps.enter(start);
        if let Some(shifts) = self.shifts {
            self.intensity_shift = shifts.intensity().rate(0.5 * (start + end));
        }
    }

    /// ∫F⁺ against the default density at a time. Grids before `first_grid` are left at zero.
    pub(super) fn expected_loss(&mut self, time: f64, first_grid: usize) -> ByGrid {
        let (rate_shift, shift_factor) = self.shifts_until(time);
        self.swaps.write_series(time, rate_shift, &mut self.series);
        let reading = Reading {
            clock_share: self.domain.clock.share(time),
            first_grid,
        };
        // The integral over each range of rates with F > 0 is the one up to its top less the one up to its bottom.
        let span = &self.domain.rate;
        let [at_lowest, at_highest] = Basis::ends(&self.series);
        let mut sums = ByGrid::default();
        let mut is_positive = at_lowest > 0.0;
        let mut from = span.lower;
        for index in 0..self.brackets.len() {
            let to = self.brackets[index];
            let value = if to == span.upper {
                at_highest
            } else {
                self.basis.evaluate(&self.series, to).0
            };
            if is_positive != (value > 0.0) {
                self.find_root(from, to, is_positive);
                let weight = if is_positive {
                    shift_factor
                } else {
                    -shift_factor
                };
                self.add_integral(&mut sums, weight, reading, Some(span.share(self.root)));
                is_positive = !is_positive;
            }
            from = to;
        }
        if is_positive {
            self.add_integral(&mut sums, shift_factor, reading, None);
        }
        sums
    }

    /// The default density at a time.
    pub(super) fn default_density(&mut self, time: f64) -> ByGrid {
        self.series.fill(0.0);
        self.series[0] = 1.0;
        let (_, shift_factor) = self.shifts_until(time);
        let reading = Reading {
            clock_share: self.domain.clock.share(time),
            first_grid: 0,
        };
        let mut sums = ByGrid::default();
        self.add_integral(&mut sums, shift_factor, reading, None);
        sums
    }

    /// The integral of the rate's shift up to a time, and the discount that both shifts give to then.
    #[inline]
    fn shifts_until(&self, time: f64) -> (f64, f64) {
        let Some(shifts) = self.shifts else {
            return (0.0, 1.0);
        };
        let rate_shift = shifts.short_rate().integral(time);
        (
            rate_shift,
            (-rate_shift - shifts.intensity().integral(time)).exp(),
        )
    }

    /// Adds `weight` times the integral of the series against the shifted intensity, up to a share of the rate's span.
    #[inline]
    fn add_integral(&self, sums: &mut ByGrid, weight: f64, reading: Reading, up_to: Option<f64>) {
        for (sum, density) in sums.iter_mut().zip(self.densities).skip(reading.first_grid) {
            let against =
                |measure| density.integral(measure, &self.series, reading.clock_share, up_to);
            *sum += weight * against(Measure::Default);
            if self.intensity_shift != 0.0 {
                *sum += weight * self.intensity_shift * against(Measure::Survival);
            }
        }
    }

    /// Newton's method from the last root, with bisection where it would leave the bracket.
    fn find_root(&mut self, mut lower: f64, mut upper: f64, is_falling: bool) {
        let tolerance = ROOT_SHARE * (upper - lower).min(WIDEST_BRACKET);
        self.root = self.root.clamp(lower, upper);
        for _ in 0..ROOT_STEPS {
            let (value, slope) = self.basis.evaluate(&self.series, self.root);
            if (value > 0.0) == is_falling {
                lower = self.root;
            } else {
                upper = self.root;
            }
            let step = value / slope;
            let stays_inside = (lower..=upper).contains(&(self.root - step));
            self.root = if stays_inside {
                self.root - step
            } else {
                0.5 * (lower + upper)
            };
            // A Newton step leaves an error of about its square, and bisection has to reach the same.
            if (stays_inside && step.abs() < tolerance) || upper - lower < ROOT_SHARE * tolerance {
                return;
            }
        }
    }

    /// Adds the integrals over the interval entered to `sums`, and returns their error.
    ///
    /// The variable is √t, in which the integrand is smooth at time 0.
    pub(super) fn integrate(
        &mut self,
        start: f64,
        end: f64,
        aim: Quadrature,
        sums: &mut ByGrid,
    ) -> f64 {
        let panel = Panel {
            foretold_error: if aim.always_halves {
                f64::INFINITY
            } else {
                0.0
            },
            start: start.sqrt(),
            end: end.sqrt(),
            at_start: self.in_root_time(start.sqrt(), 0),
            at_end: self.in_root_time(end.sqrt(), 0),
        };
        self.integrate_panel(&panel, aim.allowed, DEPTH_LIMIT, sums)
    }

    fn in_root_time(&mut self, root_time: f64, first_grid: usize) -> ByGrid {
        if root_time == 0.0 {
            return ByGrid::default();
        }
        self.expected_loss(root_time * root_time, first_grid)
            .map(|loss| 2.0 * root_time * loss)
    }

    /// Lobatto's five-point rule, judged by Simpson's. Both read the ends, where an exposure may be confined.
    fn integrate_panel(
        &mut self,
        panel: &Panel,
        allowed: f64,
        halvings_left: u32,
        sums: &mut ByGrid,
    ) -> f64 {
        let Panel {
            foretold_error,
            start,
            end,
            at_start,
            at_end,
        } = *panel;
        let middle = 0.5 * (start + end);
        let length = end - start;
        let offset = 0.5 * length * (3.0f64 / 7.0).sqrt();
        let at_middle = self.in_root_time(middle, 0);
        let at_left = self.in_root_time(middle - offset, FIRST_IN_VALUE);
        let at_right = self.in_root_time(middle + offset, FIRST_IN_VALUE);

        let simpson: ByGrid =
            from_fn(|grid| length * (at_start[grid] + 4.0 * at_middle[grid] + at_end[grid]) / 6.0);
        let lobatto = |grid: usize| {
            let ends = (at_start[grid] + at_end[grid]) / 20.0;
            let inner = (at_left[grid] + at_right[grid]) * (49.0 / 180.0);
            length * (ends + inner + at_middle[grid] * (16.0 / 45.0))
        };
        // For the grids that only feed the estimate, Simpson's rule will do for their gap to the next.
        let integrals: ByGrid = from_fn(|grid| match grid {
            ..FIRST_IN_VALUE => lobatto(FIRST_IN_VALUE) + simpson[grid] - simpson[FIRST_IN_VALUE],
            _ => lobatto(grid),
        });

        let seen_error = (integrals[FINEST] - simpson[FINEST]).abs();
        let error = seen_error + (foretold_error - seen_error).max(0.0);
        let grid_error = (integrals[FINEST] - integrals[FIRST_IN_VALUE]).abs();
        if halvings_left > 0 && error > allowed * length + GRID_ERROR_SHARE * grid_error {
            let foretold_error = ERROR_OF_A_HALF * seen_error;
            let left = Panel {
                foretold_error,
                end: middle,
                at_end: at_middle,
                ..*panel
            };
            let right = Panel {
                foretold_error,
                start: middle,
                at_start: at_middle,
                ..*panel
            };
            return self.integrate_panel(&left, allowed, halvings_left - 1, sums)
                + self.integrate_panel(&right, allowed, halvings_left - 1, sums);
        }
        for (sum, integral) in sums.iter_mut().zip(integrals) {
            *sum += integral;
        }
        error
    }
}
