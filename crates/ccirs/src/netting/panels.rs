//! The integral over the time of default, by Gauss rules between the dates at which the exposure jumps or bends.
//!
//! The variable is √t, in which an exposure at the money is smooth at time 0.

mod rough;

pub(crate) use rough::{lightened, shortened, sketched, thinned};

use super::SAME_TIME;
use crate::weights::{ByGrid, FINEST};
use credit_numerics::{Result, quadrature::GaussLegendre};
use rayon::prelude::*;

/// The points of the rules. Each is judged by the interpolatory rule on every second one of its points, or on its middle.
const RULES: [usize; 3] = [3, 5, 9];

/// A stretch that is shorter than this many years starts with the first rule: about two weeks.
const SHORT: f64 = 0.04;

/// No panel starts longer than this, in years.
const LONGEST: f64 = 1.0;

/// The most halvings of a stretch.
const DEPTH_LIMIT: u32 = 12;

/// A panel is good enough at this share of the gap between its two finest grids, or of its doubt. Less would not show.
const OTHER_ERROR_SHARE: f64 = 0.01;

/// Where dates crowd, the short panels among so many neighbours share one judgement of the midpoint rule. The group may
/// be at most `LONGEST`, and at most `GROUP_SHARE` of its distance from today, where exposures bend most.
const GROUP: usize = 16;
const GROUP_SHARE: f64 = 0.25;

/// The loss per unit time on each grid, from the counterparty's default and from our own, and the doubt in each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Losses {
    pub(crate) by_grid: [ByGrid; 2],
    pub(crate) doubts: [f64; 2],
}

impl Losses {
    /// That of both defaults together, on the finest grid.
    fn gross(&self) -> f64 {
        self.by_grid[0][FINEST] + self.by_grid[1][FINEST]
    }

    pub(crate) fn add(&mut self, weight: f64, other: &Self) {
        let terms = other.by_grid.as_flattened().iter().chain(&other.doubts);
        let sums = self
            .by_grid
            .as_flattened_mut()
            .iter_mut()
            .chain(&mut self.doubts);
        for (sum, term) in sums.zip(terms) {
            *sum += weight * term;
        }
    }
}

/// A stretch of time, and the rule that integrates over it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Panel {
    start: f64,
    end: f64,
    rule: usize,
    /// If only its middle is used, the errors of that, as judged on a neighbour.
    midpoint_errors: Option<[f64; 2]>,
    /// Once it has been integrated: its gross loss, and what its middle alone gives for that.
    loss: f64,
    loss_by_middle: f64,
}

#[derive(Default)]
pub(crate) struct Integral {
    pub(crate) losses: Losses,
    /// The errors of the rules.
    pub(crate) errors: [f64; 2],
    pub(crate) panels: Vec<Panel>,
    pub(crate) evaluations: u64,
}

impl Integral {
    fn append(&mut self, mut other: Self) {
        self.losses.add(1.0, &other.losses);
        self.errors = [0, 1].map(|side| self.errors[side] + other.errors[side]);
        self.panels.append(&mut other.panels);
        self.evaluations += other.evaluations;
    }
}

/// The times from 0 to `horizon` in increasing order, with both ends and without those that differ only by rounding.
pub(crate) fn cuts(times: impl Iterator<Item = f64>, horizon: f64) -> Vec<f64> {
    let inside = times.filter(|&time| time > SAME_TIME && time < horizon - SAME_TIME);
    let mut cuts: Vec<f64> = inside.chain([0.0, horizon]).collect();
    cuts.sort_unstable_by_key(|time| time.to_bits());
    cuts.dedup_by(|later, earlier| *later - *earlier < SAME_TIME);
    cuts
}

/// The first panels between increasing cuts.
pub(crate) fn between(cuts: &[f64]) -> Vec<Panel> {
    let mut panels = Vec::with_capacity(cuts.len());
    for &[start, end] in cuts.array_windows() {
        let count = ((end - start) / LONGEST - SHORT).ceil().max(1.0);
        let edge = |index: u32| start + (end - start) * f64::from(index) / count;
        let rule = usize::from(end - start > SHORT);
        panels.extend((0..count as u32).map(|index| Panel {
            start: edge(index),
            end: edge(index + 1),
            rule,
            midpoint_errors: None,
            loss: 0.0,
            loss_by_middle: 0.0,
        }));
    }
    panels
}

/// A point on the unit interval, with its weight in a rule and in the one that judges that.
#[derive(Clone, Copy)]
struct Point {
    share: f64,
    weight: f64,
    rough_weight: f64,
}

pub(crate) struct Rules([Vec<Point>; RULES.len()]);

/// How far to refine.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    /// The error allowed for each year; infinite to keep the panels as they are.
    pub(crate) per_year: f64,
    /// Increasing times at which the integrand has small jumps that the panels were not cut at.
    pub(crate) jumps: &'a [f64],
}

impl Rules {
    pub(crate) fn new() -> Result<Self> {
        let mut rules: [Vec<Point>; RULES.len()] = Default::default();
        for (points, size) in rules.iter_mut().zip(RULES) {
            let rule = GaussLegendre::new(size)?;
            let all: Vec<(f64, f64)> = rule.points(0.0, 1.0).collect();
            let is_rough = |index: usize| index.is_multiple_of(2) != (size == RULES[0]);
            for (index, &(share, weight)) in all.iter().enumerate() {
                let others = (0..size).filter(|&other| other != index && is_rough(other));
                let lagrange = |at: f64| {
                    let factor = |other: usize| (at - all[other].0) / (share - all[other].0);
                    others.clone().map(factor).product()
                };
                let rough_weight = f64::from(is_rough(index)) * rule.integrate(lagrange, 0.0, 1.0);
                points.push(Point {
                    share,
                    weight,
                    rough_weight,
                });
            }
        }
        Ok(Self(rules))
    }

    /// The times and weights with which to share a result out. Those of the rule that judged a panel are enough if it is
    /// short, or if the losses are smooth.
    pub(crate) fn sharing_points(
        &self,
        panel: &Panel,
        is_smooth: bool,
    ) -> impl Iterator<Item = (f64, f64)> {
        let is_rough = is_smooth || panel.rule == 0;
        self.0[panel.rule].iter().filter_map(move |point| {
            let (time, length) = panel.place(point.share);
            let weight = match is_rough {
                true => point.rough_weight,
                false => point.weight,
            };
            (weight != 0.0).then_some((time, weight * length))
        })
    }

    /// The times and weights of a panel's own rule.
    pub(crate) fn points(&self, panel: &Panel) -> Vec<(f64, f64)> {
        if panel.midpoint_errors.is_some() {
            return vec![panel.place(0.5)];
        }
        let weighted = |point: &Point| {
            let (time, length) = panel.place(point.share);
            (time, point.weight * length)
        };
        self.0[panel.rule].iter().map(weighted).collect()
    }

    pub(crate) fn integrate(
        &self,
        panels: &[Panel],
        aim: Aim,
        losses: &(impl Fn(f64) -> Losses + Sync),
    ) -> Integral {
        let of_group = |group: &[Panel]| self.of_group(group, aim, losses);
        let parts: Vec<Integral> = panels.par_chunks(GROUP).map(of_group).collect();
        let mut total = Integral::default();
        parts.into_iter().for_each(|part| total.append(part));
        total
    }

    /// A crowded group uses only the middles of its short panels, if that is good enough on the longest. The error of that
    /// rule goes with the cube of the length.
    fn of_group(&self, group: &[Panel], aim: Aim, losses: &impl Fn(f64) -> Losses) -> Integral {
        let may_share = aim.per_year.is_finite() && aim.jumps.is_empty();
        let judged = longest_if_crowded(group)
            .filter(|_| may_share)
            .and_then(|longest| {
                let errors = self.apply(longest, losses).errors;
                let is_good = errors[0] + errors[1] <= aim.per_year * longest.length();
                is_good.then_some((longest.length(), errors))
            });
        let mut total = Integral::default();
        if judged.is_some() {
            total.evaluations = RULES[0] as u64;
        }
        for &(mut panel) in group {
            if let Some((longest, errors)) = judged.filter(|_| panel.rule == 0) {
                let share = (panel.length() / longest).powi(3);
                panel.midpoint_errors = Some(errors.map(|error| share * error));
            }
            total.append(match panel.midpoint_errors {
                Some(errors) => panel.at_middle(errors, losses),
                None => self.refine(panel, aim, DEPTH_LIMIT, losses),
            });
        }
        total
    }

    fn refine(
        &self,
        panel: Panel,
        aim: Aim,
        depth: u32,
        losses: &impl Fn(f64) -> Losses,
    ) -> Integral {
        let mut integral = self.apply(panel, losses);
        let Losses { by_grid, doubts } = integral.losses;
        let unseen =
            |side: usize| (by_grid[side][FINEST] - by_grid[side][FINEST - 1]).abs() + doubts[side];
        let allowed = aim.per_year * panel.length() + OTHER_ERROR_SHARE * (unseen(0) + unseen(1));
        // An error that is not a number compares as false, and no refinement mends it.
        if !(depth > 0 && integral.errors[0] + integral.errors[1] > allowed) {
            return integral;
        }
        let first = aim
            .jumps
            .partition_point(|&jump| jump <= panel.start + SAME_TIME);
        let inside = &aim.jumps[first..];
        let inside = &inside[..inside.partition_point(|&jump| jump < panel.end - SAME_TIME)];
        let finer = if panel.rule + 1 < RULES.len() && inside.is_empty() {
            vec![Panel {
                rule: panel.rule + 1,
                ..panel
            }]
        } else {
            let middle = inside.get(inside.len() / 2).copied();
            let middle = middle.unwrap_or_else(|| panel.place(0.5).0);
            vec![
                Panel {
                    end: middle,
                    ..panel
                },
                Panel {
                    start: middle,
                    ..panel
                },
            ]
        };
        integral = Integral {
            evaluations: integral.evaluations,
            ..Integral::default()
        };
        for part in finer {
            integral.append(self.refine(part, aim, depth - 1, losses));
        }
        integral
    }

    fn apply(&self, mut panel: Panel, losses: &impl Fn(f64) -> Losses) -> Integral {
        let points = &self.0[panel.rule];
        let mut sum = Losses::default();
        let mut gaps = [0.0; 2];
        for (index, point) in points.iter().enumerate() {
            let (time, length) = panel.place(point.share);
            let here = losses(time);
            if index == points.len() / 2 {
                panel.loss_by_middle = length * here.gross();
            }
            sum.add(point.weight * length, &here);
            for (gap, by_grid) in gaps.iter_mut().zip(here.by_grid) {
                *gap += (point.weight - point.rough_weight) * length * by_grid[FINEST];
            }
        }
        panel.loss = sum.gross();
        Integral {
            losses: sum,
            errors: gaps.map(f64::abs),
            panels: vec![panel],
            evaluations: points.len() as u64,
        }
    }
}

/// The longest short panel of a group whose dates crowd.
fn longest_if_crowded(group: &[Panel]) -> Option<Panel> {
    let short = || group.iter().filter(|own| own.rule == 0);
    let longest = short().max_by(|a, b| a.length().total_cmp(&b.length()))?;
    let start = group.first()?.start;
    let is_narrow = group.last()?.end - start <= LONGEST.min(GROUP_SHARE * start);
    (is_narrow && short().count() > RULES[0]).then_some(*longest)
}

impl Panel {
    fn length(&self) -> f64 {
        self.end - self.start
    }

    fn at_middle(mut self, errors: [f64; 2], losses: &impl Fn(f64) -> Losses) -> Integral {
        let (time, length) = self.place(0.5);
        let mut sum = Losses::default();
        sum.add(length, &losses(time));
        self.loss = sum.gross();
        self.loss_by_middle = self.loss;
        Integral {
            losses: sum,
            errors,
            panels: vec![self],
            evaluations: 1,
        }
    }

    /// The time at a share of the way, and its slope in that share.
    fn place(&self, share: f64) -> (f64, f64) {
        let first = self.start.sqrt();
        let length = self.end.sqrt() - first;
        let root = first + share * length;
        (root * root, 2.0 * root * length)
    }
}
