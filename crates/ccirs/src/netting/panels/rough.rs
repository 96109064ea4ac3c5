//! Rules in time with fewer points, for sensitivities. Each saving is judged on the losses that the price has found.

use super::{GROUP_SHARE, Panel, RULES, SAME_TIME};

/// No panel longer than this, in years, is read only at its middle. A sensitivity can bend where the loss does not.
const LONGEST_MIDPOINT: f64 = 0.15;

/// The share of its loss by which the middle of a panel may miss that. These errors can all have one sign.
const MIDPOINT_GAP: f64 = 1e-3;

/// The same for panels that are joined. Those errors come from payments to either side of the middle, and mostly cancel.
const JOINED_GAP: f64 = 1e-2;

/// Thinned panels must be confirmed in full, which pays only if they have at most this share of the points.
const MOST_THINNED_POINTS: f64 = 0.55;

/// The times of a sketch, and how many times as many the price must have for one to be worth making.
const SKETCH_POINTS: u32 = 100;
const LEAST_SKETCH_SAVING: f64 = 20.0;

/// The same panels, each with the next shorter rule if there is one.
pub(crate) fn shortened(panels: &[Panel]) -> Vec<Panel> {
    let shorten = |&panel: &Panel| Panel {
        rule: panel.rule.saturating_sub(1),
        ..panel
    };
    panels.iter().map(shorten).collect()
}

/// The same panels, each with its middle alone if that is enough, or else with the next shorter rule.
pub(crate) fn lightened(panels: &[Panel]) -> Vec<Panel> {
    let horizon = panels.last().map_or(0.0, |last| last.end);
    let mean_loss = panels.iter().map(|own| own.loss.abs()).sum::<f64>() / horizon;
    let lighten = |&panel: &Panel| {
        let allowed = MIDPOINT_GAP * panel.loss.abs().max(mean_loss * panel.length());
        let is_flat = (panel.loss_by_middle - panel.loss).abs() < allowed;
        let midpoint = (is_flat && panel.length() <= LONGEST_MIDPOINT).then_some([0.0; 2]);
        Panel {
            midpoint_errors: panel.midpoint_errors.or(midpoint),
            ..panel
        }
    };
    shortened(panels).iter().map(lighten).collect()
}

/// The lightened panels with neighbouring midpoints joined, where one stands for them all; `None` if that saves little.
/// Nothing is joined across the increasing `jumps`.
pub(crate) fn thinned(panels: &[Panel], jumps: &[f64]) -> Option<Vec<Panel>> {
    let is_jump = |time: f64| {
        let next = jumps.partition_point(|&jump| jump < time - SAME_TIME);
        jumps
            .get(next)
            .is_some_and(|&jump| jump <= time + SAME_TIME)
    };
    let may_join = |before: &Panel, after: &Panel| {
        before.midpoint_errors.is_some() && after.midpoint_errors.is_some() && !is_jump(before.end)
    };
    let mut joined = Vec::new();
    for run in lightened(panels).chunk_by(may_join) {
        join(run, &mut joined);
    }
    (points(&joined) <= MOST_THINNED_POINTS * points(panels)).then_some(joined)
}

/// Midpoints at equal steps of √t, whatever the dates; `None` if that saves too little.
pub(crate) fn sketched(panels: &[Panel]) -> Option<Vec<Panel>> {
    let last = panels.last()?;
    let edge = |index: u32| last.end * (f64::from(index) / f64::from(SKETCH_POINTS)).powi(2);
    let panel = |index: u32| Panel {
        start: edge(index),
        end: edge(index + 1),
        midpoint_errors: Some([0.0; 2]),
        ..*last
    };
    let saves_enough = points(panels) >= LEAST_SKETCH_SAVING * f64::from(SKETCH_POINTS);
    saves_enough.then(|| (0..SKETCH_POINTS).map(panel).collect())
}

fn points(panels: &[Panel]) -> f64 {
    let of_panel = |panel: &Panel| panel.midpoint_errors.map_or(RULES[panel.rule], |_| 1);
    panels.iter().map(of_panel).sum::<usize>() as f64
}

/// Adds a run of at least one panel as one, or else each of its halves.
fn join(run: &[Panel], joined: &mut Vec<Panel>) {
    let whole = Panel {
        end: run[run.len() - 1].end,
        loss: run.iter().map(|own| own.loss).sum(),
        ..run[0]
    };
    let (middle, _) = whole.place(0.5);
    let inner = run[run
        .partition_point(|own| own.end < middle)
        .min(run.len() - 1)];
    let gap = inner.loss * whole.length() / inner.length() - whole.loss;
    let is_short = whole.length() <= LONGEST_MIDPOINT.min(GROUP_SHARE * whole.start);
    if run.len() == 1 || (is_short && gap.abs() <= JOINED_GAP * whole.loss.abs()) {
        joined.push(whole);
        return;
    }
    let (earlier, later) = run.split_at(run.len() / 2);
    join(earlier, joined);
    join(later, joined);
}
