//! The derivatives of a price by every piece of a Hull-White volatility, for the work of about three prices.
//!
//! The loss at a time reads the volatility over the window of its running coupons and its margin period. Of all that is
//! earlier it reads only the variance of the state. So the latest piece that ends before the window speaks for the others.

use super::Xva;
use crate::{
    counterparty::Counterparty,
    netting::{panels::Rules, valuation::NettingPlan},
    rate::RateDynamics,
    weights::{FINEST, Weights},
};
use credit_market::{Curve, HullWhite};
use credit_numerics::{Accuracy, Estimate, Result};
use rayon::prelude::*;

/// The rise of a piece's square, as a share of the largest. Like a one-sided difference, it leaves about 1e-4 of the
/// derivative.
const STEP: f64 = 2e-4;

/// The loss at one of the plan's times.
struct Point {
    time: f64,
    weight: f64,
    loss: f64,
}

/// What the rise of one piece does.
struct RaisedPiece {
    rate: HullWhite,
    /// The change in the price over the times whose window reaches the piece.
    direct: f64,
    /// Each time at which it is the latest piece before the window, with the derivative by the variance of the state then.
    by_variance: Vec<(f64, f64)>,
}

impl Counterparty {
    /// The derivatives of the price of a set by the *square* of each piece of a Hull-White volatility, on the plan in
    /// `accuracy`. The result is `None` without such a plan, for another rate, and with a correlation.
    ///
    /// # Errors
    /// If a raised volatility is out of range, or the result is not finite.
    pub fn variance_gradient(&self, set: &Xva, accuracy: &Accuracy) -> Result<Option<Vec<f64>>> {
        let (Some(plan), RateDynamics::HullWhite(rate)) =
            (accuracy.plan().get::<NettingPlan>(), &self.dynamics.rate)
        else {
            return Ok(None);
        };
        let step = STEP * rate.volatility().rates().fold(0.0, f64::max).powi(2);
        if !plan.weights.is_exact() || step == 0.0 {
            return Ok(None);
        }
        let rules = Rules::new()?;
        let points = plan.panels.iter().flat_map(|panel| rules.points(panel));
        let (times, weights): (Vec<f64>, Vec<f64>) = points.unzip();
        let losses = self.net_losses(set, &plan.weights, &times)?;
        let point = |((time, weight), loss)| Point { time, weight, loss };
        let points: Vec<Point> = times
            .into_iter()
            .zip(weights)
            .zip(losses)
            .map(point)
            .collect();

        let pieces = (0..rate.volatility().rates().count()).into_par_iter();
        let raised = pieces.map(|piece| {
            let moved = with_square_raised(rate, piece, step)?;
            self.raised_piece(set, &plan.weights, &points, [rate, &moved], piece)
        });
        let raised: Vec<RaisedPiece> = Result::from_iter(raised.collect::<Vec<_>>())?;
        let derivative = |(piece, own): (usize, &RaisedPiece)| {
            let later = raised[piece..].iter().flat_map(|other| &other.by_variance);
            let through_variance =
                later.map(|&(time, slope)| slope * (own.rate.variance(time) - rate.variance(time)));
            let derivative = (own.direct + through_variance.sum::<f64>()) / step;
            Estimate::rounded(derivative).check_finite("quadrature")?;
            Ok(derivative)
        };
        raised
            .iter()
            .enumerate()
            .map(derivative)
            .collect::<Result<_>>()
            .map(Some)
    }

    /// The DVA less the CVA, per unit time, at each of these times.
    fn net_losses(&self, set: &Xva, planned: &Weights, times: &[f64]) -> Result<Vec<f64>> {
        let weights = planned.repeated_for(&self.dynamics)?;
        let book = set.book(self, &weights);
        let net = |&time: &f64| {
            let [cva, dva] = set.losses(&book, time).by_grid;
            dva[FINEST] - cva[FINEST]
        };
        Ok(times.par_iter().map(net).collect())
    }

    fn raised_piece(
        &self,
        set: &Xva,
        planned: &Weights,
        points: &[Point],
        [rate, moved]: [&HullWhite; 2],
        piece: usize,
    ) -> Result<RaisedPiece> {
        let ends = rate.volatility().breakpoints();
        let start = piece.checked_sub(1).map_or(0.0, |before| ends[before]);
        let leaves_window = |piece: usize| {
            ends.get(piece)
                .map_or(f64::INFINITY, |end| end + planned.extent.window)
        };
        let up_to = |time: f64| points.partition_point(|point| point.time <= time);
        let points = &points[up_to(start)..up_to(leaves_window(piece + 1))];

        let mut model = self.clone();
        model.dynamics.rate = RateDynamics::HullWhite(moved.clone());
        let times: Vec<f64> = points.iter().map(|point| point.time).collect();
        let mut raised = RaisedPiece {
            rate: moved.clone(),
            direct: 0.0,
            by_variance: Vec::new(),
        };
        for (point, loss) in points.iter().zip(model.net_losses(set, planned, &times)?) {
            let change = point.weight * (loss - point.loss);
            let rise = moved.variance(point.time) - rate.variance(point.time);
            if point.time <= leaves_window(piece) {
                raised.direct += change;
            } else if rise > 0.0 {
                raised.by_variance.push((point.time, change / rise));
            }
        }
        Ok(raised)
    }
}

fn with_square_raised(rate: &HullWhite, piece: usize, rise: f64) -> Result<HullWhite> {
    let volatility = rate.volatility();
    let ends = volatility.breakpoints();
    let beyond = ends.last().map_or(1.0, |last| last + 1.0);
    let mut pieces: Vec<_> = ends
        .iter()
        .copied()
        .chain([beyond])
        .zip(volatility.rates())
        .collect();
    let (_, own) = &mut pieces[piece];
    *own = (own.powi(2) + rise).sqrt();
    HullWhite::piecewise(
        rate.discount().clone(),
        rate.speed(),
        Curve::from_rates(&pieces)?,
    )
}
