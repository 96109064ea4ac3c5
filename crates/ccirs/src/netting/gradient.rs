//! The derivative of an adjustment by each of a set's flows, in one pass backwards through its calculation.
//!
//! The exposure is homogeneous in the flows and the thresholds together. So by Euler's theorem the flows times their
//! derivatives add up to it, but for the thresholds' part. That part is shared in proportion to what each flow adds to the
//! mean square of the called value, given the state. Where the state says all, this is the rule of Pykhtin and Rosen (2010).
//!
//! For risk the thresholds are held instead, and their part is a derivative by the bond that discounts them.

use super::{
    book::Book,
    maturities::Gradient,
    moments::{Called, Given, OUTER_POINT},
    payoff::{LEAST_VARIANCE, Normal, Response},
    residual::{DRIFT_TERMS, Loadings, OF_VALUE, ResidualGradient, STATE_AT_CALL, dot},
    slice::{Claim, Nodes, Slice},
    snapshot::Snapshot,
};
use crate::{
    collateral::Collateral,
    weights::{FINEST, Tilt, Weights},
};
use fd_grid::Refinement;

/// The mix of a unit of survival and no default.
const SURVIVAL: [f64; 2] = [1.0, 0.0];

/// The derivatives of one adjustment so far, by the values today of the bonds and of the running coupons.
pub(crate) struct FlowGradient {
    bonds: Gradient,
    coupons: Vec<f64>,
    /// By the whole set's value today, on which the first collateral was called.
    net_value: f64,
    /// If the thresholds are held: times, each with a derivative by the logarithm of the riskless bond to then. These are
    /// for all that reads the curve but the flows' values today.
    discounts: Option<Vec<(f64, f64)>>,
}

/// What a claim is worth at one time.
#[derive(Clone, Copy, Default)]
pub(crate) struct ClaimValue {
    pub(crate) value: f64,
    /// The same with a unit weight on survival and none on default. It is found only if the thresholds are held.
    pub(crate) under_survival: f64,
}

/// The derivative of an adjustment by the amount of each of a ledger's flows.
pub(crate) struct ByAmount {
    pub(crate) payments: Vec<f64>,
    pub(crate) coupons: Vec<f64>,
}

impl ByAmount {
    /// Adds those from other times.
    pub(crate) fn add(&mut self, other: &Self) {
        let sums = self.payments.iter_mut().chain(&mut self.coupons);
        for (sum, term) in sums.zip(other.payments.iter().chain(&other.coupons)) {
            *sum += term;
        }
    }
}

/// The derivatives of one node's exposure by the moments of the value and of the called value, in that order.
#[derive(Default)]
struct NodeGradient {
    means: [f64; 2],
    variances: [f64; 2],
    covariance: f64,
    drifts: [f64; 2],
    /// By the collateral that was called today.
    held: f64,
    /// By the logarithms of the thresholds, and of the called value, if the thresholds are held.
    thresholds: f64,
    called_size: f64,
    /// What the exposure is linear in the tilt by.
    factors: Tilt,
}

/// The derivatives at one time, by what the two snapshots and the residual hold.
struct SliceGradient {
    moments: [Vec<f64>; 2],
    residual: ResidualGradient,
    path_slopes: [f64; 2],
    held: f64,
    thresholds: f64,
    called_size: f64,
    holds_thresholds: bool,
}

impl FlowGradient {
    pub(crate) fn new(book: &Book) -> Self {
        Self {
            bonds: book.bonds.zero_gradient(),
            coupons: vec![0.0; book.ledger.coupons.len()],
            net_value: 0.0,
            discounts: None,
        }
    }

    /// For the derivatives with the thresholds held, which add up to nothing in particular.
    pub(crate) fn holding_thresholds(book: &Book) -> Self {
        Self {
            discounts: Some(Vec::new()),
            ..Self::new(book)
        }
    }

    /// Times, each with a derivative by the logarithm of the riskless bond to then, beside those through the flows.
    pub(crate) fn discounts(&self) -> &[(f64, f64)] {
        self.discounts.as_deref().unwrap_or_default()
    }

    /// Adds the derivatives of a claim at one time.
    pub(crate) fn add(&mut self, slice: &Slice, nodes: &Nodes, claim: Claim) -> ClaimValue {
        let moments = &slice.moments;
        let called = moments.last_call.as_ref().map(|call| &call.snapshot);
        let mut gradient = SliceGradient {
            moments: [
                moments.value.sum.zero_moments(),
                called.map_or(Vec::new(), |own| own.sum.zero_moments()),
            ],
            residual: ResidualGradient::default(),
            path_slopes: [0.0; 2],
            held: 0.0,
            thresholds: 0.0,
            called_size: 0.0,
            holds_thresholds: self.discounts.is_some(),
        };
        let book = slice.book;
        let found = match book.weights.is_exact() && book.collateral == Collateral::default() {
            true => gradient.add_plain_nodes(slice, nodes, claim),
            false => gradient.add_nodes(slice, nodes, claim),
        };
        self.add_collateral(slice, &gradient);

        let snapshots = [Some(&moments.value), called];
        let zeros = |own: Option<&Snapshot>| vec![[0.0; 2]; own.map_or(0, |own| own.coupons.len())];
        let mut by_amounts = snapshots.map(zeros);
        let take = |profile: usize, coupon: usize, terms: [f64; 2]| {
            let sums = &mut by_amounts[usize::from(profile != OF_VALUE)][coupon];
            *sums = [sums[0] + terms[0], sums[1] + terms[1]];
        };
        moments
            .residual
            .by_amounts(&gradient.residual, &moments.lookback, take);
        for (sums, coupon) in by_amounts[1]
            .iter_mut()
            .zip(called.iter().flat_map(|own| &own.coupons))
        {
            *sums =
                [0, 1].map(|power| sums[power] + gradient.path_slopes[power] * coupon.path_slope);
        }
        for ((snapshot, series), coupons) in snapshots.iter().zip(gradient.moments).zip(by_amounts)
        {
            if let Some(snapshot) = snapshot {
                self.add_snapshot(slice, snapshot, series, &coupons);
            }
        }
        found
    }

    /// Collateral is discounted from the default, and earns nothing after its call.
    fn add_collateral(&mut self, slice: &Slice, gradient: &SliceGradient) {
        let Some(discounts) = &mut self.discounts else {
            self.net_value += gradient.held * slice.held_per_value;
            return;
        };
        if slice.held_per_value != 0.0 {
            self.net_value += gradient.held * slice.book.model.discount_factor(slice.time);
        }
        let of_held = gradient.held * slice.moments.held;
        discounts.push((
            slice.time,
            of_held + gradient.thresholds + gradient.called_size,
        ));
        if let Some(call) = &slice.moments.last_call {
            discounts.push((slice.time - call.mark.lag, -gradient.called_size));
        }
    }

    fn add_snapshot(
        &mut self,
        slice: &Slice,
        snapshot: &Snapshot,
        moments: Vec<f64>,
        by_amounts: &[[f64; 2]],
    ) {
        let by_amount = snapshot.sum.by_amount(moments);
        let (bonds, coupons) = snapshot.terms.split_at(snapshot.bonds);
        for (sum, term) in self.bonds.at(snapshot.place).iter_mut().zip(bonds) {
            *sum += term.per_value * by_amount(term.slope);
        }
        for ((term, coupon), [plain, sloped]) in
            coupons.iter().zip(&snapshot.coupons).zip(by_amounts)
        {
            let of_residual = plain + term.slope * sloped;
            self.coupons[coupon.index] += term.per_value * (by_amount(term.slope) + of_residual);
        }
        if let Some(discounts) = &mut self.discounts {
            // Each restarting period has its notional now, and its waived interest at its end.
            let restarts = slice.book.ledger.restarts_at(slice.time);
            let times = restarts.flat_map(|own| [slice.time, own.end]);
            let terms = coupons[snapshot.coupons.len()..].iter();
            discounts.extend(times.zip(terms.map(|term| term.amount * by_amount(term.slope))));
        }
    }

    pub(crate) fn by_amount(&self, book: &Book) -> ByAmount {
        let mut by_holding = book.bonds.by_holding(&self.bonds);
        by_holding.iter_mut().for_each(|own| *own += self.net_value);
        let (of_payments, of_coupons) = book.holding_of.split_at(book.ledger.payments.len());
        let payments = book
            .ledger
            .payments
            .iter()
            .zip(of_payments)
            .map(|(due, &holding)| {
                book.scale * book.model.discount_factor(due.time) * by_holding[holding]
            });
        let coupons = self.coupons.iter().zip(of_coupons).zip(&book.unit_values);
        let coupons = coupons
            .map(|((running, &holding), unit)| book.scale * unit * (running + by_holding[holding]));
        ByAmount {
            payments: payments.collect(),
            coupons: coupons.collect(),
        }
    }
}

/// The tilt at every node, extrapolated from the two finest grids.
fn limit_of_tilts(slice: &Slice, nodes: &Nodes, mix: [f64; 2]) -> Vec<Tilt> {
    let weights = slice.book.weights;
    if weights.is_exact() {
        return slice.tilts(nodes, mix, FINEST);
    }
    let extra = Refinement::weight(weights.level());
    let mut sums = vec![Tilt::default(); nodes.given.len()];
    for (grid, weight) in [(FINEST, 1.0 + extra), (FINEST - 1, -extra)] {
        let own = &mut sums[nodes.quadrature.ranges[grid].clone()];
        let tilts = slice.tilts(nodes, mix, grid);
        for (sum, term) in own.as_flattened_mut().iter_mut().zip(tilts.as_flattened()) {
            *sum += weight * term;
        }
    }
    sums
}

impl NodeGradient {
    fn new(slice: &Slice, given: &Given, tilt: &Tilt, sign: f64, holds_thresholds: bool) -> Self {
        let moments = &slice.moments;
        let outcome = moments.outcome(given, sign, 0.0);
        let response = &outcome.response;
        let mass = tilt[0];
        let drift_of = |loadings: &Loadings| {
            dot(
                &moments.residual.drift_terms_of(loadings),
                &drift_part(tilt),
            )
        };
        let drifts = [
            drift_of(&given.loadings()),
            given.called.map_or(0.0, |own| drift_of(&own.loadings)),
        ];
        let curvatures = [
            response.unsecured[0] + response.secured,
            response.curvatures[0],
        ];
        let slopes = [response.by_value, response.by_called].map(|slope| sign * slope);
        let by_mean = |at: usize| {
            mass * slopes[at] + drifts[at] * curvatures[at] - drifts[1 - at] * response.secured
        };
        let mut gradient = Self {
            means: [0, 1].map(by_mean),
            variances: curvatures.map(|curvature| 0.5 * mass * curvature),
            covariance: -mass * response.secured,
            drifts: slopes,
            held: -by_mean(0),
            factors: moments.against_tilt(given, &outcome, sign),
            ..Self::default()
        };

        let whole = dot(&gradient.factors, tilt);
        let Some(called) = given.called else {
            let rest = whole - gradient.along(given, drifts) - gradient.held * moments.held;
            if holds_thresholds && moments.collateral != Collateral::default() {
                gradient.thresholds = rest;
            } else {
                gradient.share_by_mean_square(rest, given, [1.0, 0.0]);
            }
            return gradient;
        };
        let normals = [given.value, called.normal];
        let of_flows = dot(&slopes, &normals.map(|own| own.mean))
            + dot(&curvatures, &normals.map(|own| own.variance))
            - 2.0 * response.secured * called.covariance;
        let of_thresholds = mass * (response.exposure - of_flows);
        // The terms of higher order are small, and go with the change over the margin period.
        let of_higher_order = whole - gradient.along(given, drifts) - of_thresholds;
        if holds_thresholds {
            gradient.thresholds = of_thresholds;
        } else {
            gradient.share_by_mean_square(of_thresholds, given, [0.0, 1.0]);
        }
        gradient.share_by_mean_square(of_higher_order, given, [1.0, -1.0]);
        gradient.called_size = gradient.means[1] * called.normal.mean
            + 2.0 * gradient.variances[1] * called.normal.variance
            + gradient.covariance * called.covariance
            + gradient.drifts[1] * drifts[1];
        gradient
    }

    /// The derivative along a growth of all the flows together.
    fn along(&self, given: &Given, drifts: [f64; 2]) -> f64 {
        let (normals, covariance) = joint_law(given);
        dot(&self.drifts, &drifts)
            + dot(&self.means, &normals.map(|own| own.mean))
            + 2.0
                * (dot(&self.variances, &normals.map(|own| own.variance))
                    + self.covariance * covariance)
    }

    /// Shares an amount by what each flow adds to the mean square of a combination of the value and the called value.
    fn share_by_mean_square(&mut self, amount: f64, given: &Given, weights: [f64; 2]) {
        let (normals, covariance) = joint_law(given);
        let mean = dot(&weights, &normals.map(|own| own.mean));
        let squares = weights.map(|weight| weight * weight);
        let cross = weights[0] * weights[1];
        let variance = dot(&squares, &normals.map(|own| own.variance)) + 2.0 * cross * covariance;
        let share = amount / (mean * mean + variance.max(LEAST_VARIANCE));
        for at in 0..2 {
            self.means[at] += share * mean * weights[at];
            self.variances[at] += 0.5 * share * squares[at];
        }
        self.covariance += share * cross;
    }
}

/// The value and the called value, and their covariance.
fn joint_law(given: &Given) -> ([Normal; 2], f64) {
    let called = given.called.map(|own| (own.normal, own.covariance));
    let (called, covariance) = called.unwrap_or_default();
    ([given.value, called], covariance)
}

fn drift_part(tilt: &Tilt) -> [f64; DRIFT_TERMS] {
    std::array::from_fn(|term| tilt[1 + term])
}

impl SliceGradient {
    fn add_plain_nodes(&mut self, slice: &Slice, nodes: &Nodes, claim: Claim) -> ClaimValue {
        let mass_of = |mix| Weights::plain_mass(slice.book.model, slice.time, mix);
        let mass = mass_of(claim.mix);
        let mut exposure = 0.0;
        for (given, weight) in nodes.given.iter().zip(&nodes.quadrature.weights) {
            exposure += weight * self.add_plain_node(slice, given, mass * weight, claim.sign);
        }
        ClaimValue {
            value: mass * exposure,
            under_survival: mass_of(SURVIVAL) * exposure,
        }
    }

    fn add_nodes(&mut self, slice: &Slice, nodes: &Nodes, claim: Claim) -> ClaimValue {
        let tilts = limit_of_tilts(slice, nodes, claim.mix);
        let of_survival = match self.holds_thresholds {
            true => limit_of_tilts(slice, nodes, SURVIVAL),
            false => Vec::new(),
        };
        let mut found = ClaimValue::default();
        for (node, (given, tilt)) in nodes.given.iter().zip(tilts).enumerate() {
            let surviving = of_survival.get(node).copied().unwrap_or_default();
            if tilt != Tilt::default() || surviving != Tilt::default() {
                let factors = self.add_node(slice, given, &tilt, claim.sign);
                found.value += dot(&factors, &tilt);
                found.under_survival += dot(&factors, &surviving);
            }
        }
        found
    }

    /// With no collateral and no tilt, a node's exposure is Bachelier's formula in the value alone. It is returned.
    fn add_plain_node(&mut self, slice: &Slice, given: &Given, mass: f64, sign: f64) -> f64 {
        let value = Normal {
            mean: sign * given.value.mean,
            ..given.value
        };
        let mut response = Response::default();
        response.add_call(1.0, value, 0.0);
        if response.by_value == 0.0 {
            return 0.0;
        }
        let sum = &slice.moments.value.sum;
        sum.add_moments(
            &mut self.moments[0],
            given.state,
            sign * mass * response.by_value,
        );
        let by_variance = 0.5 * given.scale * mass * response.unsecured[0];
        let loadings = [1.0, given.state];
        for (row, own) in self.residual.covariance[OF_VALUE..]
            .iter_mut()
            .zip(loadings)
        {
            for (sum, other) in row[OF_VALUE..].iter_mut().zip(loadings) {
                *sum += by_variance * own * other;
            }
        }
        response.exposure
    }

    /// Returns what the node's exposure is linear in the tilt by.
    fn add_node(&mut self, slice: &Slice, given: &Given, tilt: &Tilt, sign: f64) -> Tilt {
        let node = NodeGradient::new(slice, given, tilt, sign, self.holds_thresholds);
        self.held += node.held;
        self.thresholds += node.thresholds;
        self.called_size += node.called_size;
        let of_value = given.loadings();
        let value = &slice.moments.value.sum;
        value.add_moments(&mut self.moments[0], given.state, node.means[0]);
        self.add_covariance(given.scale * node.variances[0], &of_value, &of_value);
        self.add_drift(node.drifts[0], &of_value, tilt);
        if let Some(called) = &given.called {
            self.add_covariance(
                given.scale * node.variances[1],
                &called.loadings,
                &called.loadings,
            );
            self.add_covariance(given.scale * node.covariance, &of_value, &called.loadings);
            self.add_drift(node.drifts[1], &called.loadings, tilt);
            self.add_called(slice, given, called, &node, tilt);
        }
        node.factors
    }

    /// The called value's mean, slope and bend all come from its snapshot at three states.
    fn add_called(
        &mut self,
        slice: &Slice,
        given: &Given,
        called: &Called,
        node: &NodeGradient,
        tilt: &Tilt,
    ) {
        let Some(call) = &slice.moments.last_call else {
            return;
        };
        let residual = &slice.moments.residual;
        let with_state =
            |loadings: &Loadings| given.scale * residual.covariances_with(loadings)[STATE_AT_CALL];
        let by_loading = 2.0 * node.variances[1] * with_state(&called.loadings)
            + node.covariance * with_state(&given.loadings())
            + node.drifts[1] * dot(&residual.drift_terms[STATE_AT_CALL], &drift_part(tilt));
        self.path_slopes[0] -= by_loading;
        self.path_slopes[1] -= by_loading * called.mean_state;

        let by_bend = (node.means[1] + 4.0 * called.bend * node.variances[1]) / 6.0;
        let by_slope = by_loading / (2.0 * OUTER_POINT * called.deviation);
        let weights = [
            by_bend - by_slope,
            node.means[1] - 2.0 * by_bend,
            by_bend + by_slope,
        ];
        for (state, weight) in called.states.into_iter().zip(weights) {
            call.snapshot
                .sum
                .add_moments(&mut self.moments[1], state, weight);
        }
    }

    fn add_covariance(&mut self, weight: f64, left: &Loadings, right: &Loadings) {
        if weight == 0.0 {
            return;
        }
        for (own, row) in self.residual.covariance.iter_mut().enumerate() {
            for (other, sum) in row.iter_mut().enumerate() {
                *sum += 0.5 * weight * (left[own] * right[other] + left[other] * right[own]);
            }
        }
    }

    fn add_drift(&mut self, weight: f64, loadings: &Loadings, tilt: &Tilt) {
        for (sums, loading) in self.residual.drift_terms.iter_mut().zip(loadings) {
            for (sum, term) in sums.iter_mut().zip(drift_part(tilt)) {
                *sum += weight * loading * term;
            }
        }
    }
}
