//! The payoffs at maturity, averaged under each node's hat function.
//!
//! Sampled at the nodes, a kink or a jump would give an error that depends on where it falls in its cell, and
//! that cannot be extrapolated.

use super::chart::Chart;
use fd_grid::Operator;
use ndarray::Array2;

/// The three-point Gauss rule on the unit interval.
const GAUSS: [(f64, f64); 3] =
    [(0.112_701_665_379_258_3, 5.0 / 18.0), (0.5, 8.0 / 18.0), (0.887_298_334_620_741_7, 5.0 / 18.0)];

/// What is paid where the assets A fall short of 1.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Payoff {
    /// 1 − A.
    Shortfall,
    /// 1.
    Default,
}

/// ∫(1 − u)·f and ∫u·f for u from 0 to `end`, with f = 1 and with f = exp(`start` + u·`width`).
fn moments(start: f64, width: f64, end: f64) -> [[f64; 2]; 2] {
    let (mean, first) = credit_numerics::special::decay_moments(width * end);
    let top = (start + width * end).exp() * end;
    let upper = top * end * (mean - first);
    [[end - 0.5 * end * end, 0.5 * end * end], [top * mean - upper, upper]]
}

pub(super) fn project(chart: &Chart, operator: &Operator, payoff: Payoff) -> Array2<f64> {
    let (x, y) = (operator.grid().x().nodes(), operator.grid().y().nodes());
    let across: Vec<_> = x.windows(2).map(|ends| moments(ends[0], ends[1] - ends[0], 1.0)).collect();
    let exponentials: Vec<f64> = x.iter().map(|x| x.exp()).collect();
    let paid = |[plain, assets]: [[f64; 2]; 2], rest: f64, side: usize| match payoff {
        Payoff::Shortfall => (1.0 - rest) * plain[side] - assets[side],
        Payoff::Default => plain[side],
    };
    let mut values = Array2::zeros(operator.grid().shape());
    for (j, ends) in y.windows(2).enumerate() {
        let rest = |part: f64| chart.log_rest(ends[0] + part * (ends[1] - ends[0])).exp();
        let (least, most) = (rest(0.0), rest(1.0));
        // Each y side's weight on this cell, and the mean of the rest under its half of the hat.
        let shares = [j, j + 1]
            .map(|node| (ends[1] - ends[0]) / (y[(node + 1).min(y.len() - 1)] - y[node.max(1) - 1]));
        let means =
            [0, 1].map(|side| GAUSS.iter().map(|&(u, weight)| 2.0 * weight * hat(side, u) * rest(u)).sum());
        for i in (0..x.len() - 1).take_while(|&i| exponentials[i] + least < 1.0) {
            let mut corners = [0, 1].map(|a| [0, 1].map(|b| 0.5 * paid(across[i], means[b], a)));
            if exponentials[i + 1] + most > 1.0 {
                // Where the line A = 1 crosses the cell's two x sides, the inner integral has a kink.
                let crossing = |side: usize| {
                    let log = (1.0 - exponentials[i + side]).max(0.0).ln() - chart.log_rest(ends[0]);
                    if most == 0.0 { 1.0 - side as f64 } else { (log / (ends[1] - ends[0])).clamp(0.0, 1.0) }
                };
                corners = Default::default();
                for (from, to) in [(0.0, crossing(1)), (crossing(1), crossing(0))] {
                    for (u, weight) in GAUSS.map(|(u, weight)| (from + u * (to - from), weight * (to - from)))
                    {
                        let (rest, width) = (rest(u), x[i + 1] - x[i]);
                        let inner = moments(
                            x[i],
                            width,
                            (((1.0 - rest).max(0.0).ln() - x[i]) / width).clamp(0.0, 1.0),
                        );
                        for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                            corners[a][b] += weight * hat(b, u) * paid(inner, rest, a);
                        }
                    }
                }
            }
            for (a, b) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let below = operator.lower_share([i + a, j + b]);
                values[[i + a, j + b]] +=
                    4.0 * corners[a][b] * shares[b] * if a == 0 { 1.0 - below } else { below };
            }
        }
    }
    values
}

/// The hat function of a cell's lower or upper node, at a share of the way across.
fn hat(side: usize, share: f64) -> f64 {
    if side == 0 { 1.0 - share } else { share }
}
