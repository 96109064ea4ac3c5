//! Where the nodes go in the domain.
//!
//! Distances from a centre are counted in the local spread of the coordinate, and stretched nodes are evenly spaced
//! in the inverse hyperbolic sine of that distance (Tavella and Randall, 2000). So they are close together where the
//! firm spends its time, and closer in a calmer rating.

use super::{
    coordinates::{Coordinates, fixed_share},
    domain::{Domain, Interval, Motion},
};
use crate::Trigger;
use credit_numerics::Result;
use fd_grid::{Axis, Edge, Grid, Spacing, Terms};

// These were chosen by experiment. They affect how fast the grids converge, and not their limit.

/// Assets that offset each other now will not do so for long, so a spread is at least this share of what it would
/// be if they did not.
const LEAST_SHARE_OF_SEPARATE_SPREAD: f64 = 0.5;
/// The share of the drift to maturity that counts towards a spread.
const DRIFT_IN_SPREAD: f64 = 0.5;
/// A rating's spread is at least this share of the widest, so that a calm rating does not take all the nodes.
pub(super) const LEAST_SHARE_OF_WIDEST_SPREAD: f64 = 0.1;
/// Under the total trigger the payoff's kink lies along x = 0. The centre moves this share of the way to it, but by
/// no more than a spread.
const PULL_TO_KINK: f64 = 0.5;

/// A stretch of an axis over which the nodes follow one smooth map.
struct Piece {
    ends: Interval,
    /// The ends' distances from the centre, in spreads.
    distances: Interval,
}

pub(super) struct Mesh<'a> {
    pub(super) coordinates: Coordinates<'a>,
    /// The edge that is a blend's threshold.
    pub(super) barrier: Option<Edge>,
    /// The rating of the first piece of x. Each further piece is one rating higher.
    lowest_rating: usize,
    x_pieces: Vec<Piece>,
    y_piece: Piece,
    stretched: bool,
}

impl<'a> Mesh<'a> {
    /// On the domain that the firm leaves with a probability below `truncation`.
    pub(super) fn new(coordinates: Coordinates<'a>, truncation: f64, spacing: Spacing) -> Self {
        let domain = Domain::new(&coordinates, truncation);
        let stretched = spacing != Spacing::Uniform;
        Self {
            coordinates,
            barrier: domain.barrier,
            lowest_rating: *domain.ratings.start(),
            x_pieces: x_pieces(&coordinates, &domain, stretched),
            y_piece: y_piece(&coordinates, &domain),
            stretched,
        }
    }

    /// The same mesh with its nodes drawn towards the centre, as if the spreads along x and y were so many times less.
    pub(super) fn narrowed(mut self, [along_x, along_y]: [f64; 2]) -> Self {
        for piece in &mut self.x_pieces {
            piece.distances = piece.distances.map(|distance| along_x * distance);
        }
        self.y_piece.distances = self.y_piece.distances.map(|distance| along_y * distance);
        self
    }

    /// The rating of a piece of the x axis.
    pub(super) fn rating_of(&self, piece: usize) -> usize {
        self.lowest_rating + piece
    }

    /// Shares about so many cells among the ratings. Each in the domain gets at least one, and the others none.
    pub(super) fn apportion(&self, cells: usize) -> Vec<usize> {
        let length = |piece| self.even_interval(piece).length();
        let total: f64 = self.x_pieces.iter().map(length).sum();
        let mut counts = vec![0; self.coordinates.firm.ratings()];
        for (count, piece) in counts[self.lowest_rating..].iter_mut().zip(&self.x_pieces) {
            *count = ((cells as f64 * length(piece) / total).round() as usize).max(1);
        }
        counts
    }

    /// The grid with `x_cells(rating)` cells along x in each rating.
    pub(super) fn grid(&self, x_cells: impl Fn(usize) -> usize, y_cells: usize) -> Result<Grid> {
        let x_axis =
            |piece: usize| self.axis(&self.x_pieces[piece], x_cells(self.rating_of(piece)));
        let mut x = x_axis(0)?;
        for piece in 1..self.x_pieces.len() {
            x = x.joined(&x_axis(piece)?)?;
        }
        Grid::new(x, self.y_axis(y_cells)?)
    }

    pub(super) fn y_axis(&self, cells: usize) -> Result<Axis> {
        self.axis(&self.y_piece, cells)
    }

    /// A piece in the variable in which its nodes are evenly spaced.
    fn even_interval(&self, piece: &Piece) -> Interval {
        if self.stretched {
            piece.distances.map(f64::asinh)
        } else {
            piece.distances
        }
    }

    fn axis(&self, piece: &Piece, cells: usize) -> Result<Axis> {
        if !self.stretched {
            return Axis::uniform(cells, piece.ends.lower, piece.ends.upper);
        }
        // The ends go through the same map as the other nodes, so that neighbouring pieces meet exactly.
        let even = self.even_interval(piece);
        let distances = even.map(f64::sinh);
        Axis::mapped(cells, |share| {
            let distance = even.at(share).sinh();
            piece
                .ends
                .at((distance - distances.lower) / distances.length())
        })
    }
}

/// The distance over which the solution varies along a coordinate. `terms` maps a fixed share to its coefficients.
pub(super) fn spread(coordinates: &Coordinates, terms: impl Fn(f64) -> Terms) -> f64 {
    let [_, y_start] = coordinates.start();
    let share = fixed_share(y_start);
    let motion = |share| Motion::new(terms(share), coordinates.firm.maturity);
    let present = motion(share);
    let separate = (1.0 - share) * motion(0.0).deviation + share * motion(1.0).deviation;
    present
        .deviation
        .max(LEAST_SHARE_OF_SEPARATE_SPREAD * separate)
        + DRIFT_IN_SPREAD * present.drift.abs()
}

fn y_piece(coordinates: &Coordinates, domain: &Domain) -> Piece {
    let [_, start] = coordinates.start();
    let spread_in = |rating| spread(coordinates, |_| coordinates.y_terms(rating));
    let spreads = domain.ratings.clone().map(spread_in);
    let widest = spreads.fold(coordinates.least_y_deviation(), f64::max);
    Piece {
        ends: domain.y,
        distances: domain.y.map(|end| (end - start) / widest),
    }
}

/// One piece for each rating of the domain.
fn x_pieces(coordinates: &Coordinates, domain: &Domain, stretched: bool) -> Vec<Piece> {
    let firm = coordinates.firm;
    let [start, _] = coordinates.start();
    let spread_in = |rating| spread(coordinates, |share| coordinates.x_terms(rating, share));
    let widest = domain.ratings.clone().map(spread_in).fold(0.0, f64::max);
    let centre = match firm.trigger {
        Trigger::Total => start - (PULL_TO_KINK * start).clamp(-widest, widest),
        Trigger::Current => start,
    };

    // Distances are first counted from the lower edge, and then moved to count from the centre.
    let mut pieces = Vec::new();
    let mut distance = 0.0;
    let mut distance_of_centre = 0.0;
    for rating in domain.ratings.clone() {
        let mut ends = domain.x;
        if rating > *domain.ratings.start() {
            ends.lower = firm.thresholds[rating - 1].ln();
        }
        if rating < *domain.ratings.end() {
            ends.upper = firm.thresholds[rating].ln();
        }
        let unit = if stretched {
            spread_in(rating).max(LEAST_SHARE_OF_WIDEST_SPREAD * widest)
        } else {
            widest
        };
        let distances = Interval {
            lower: distance,
            upper: distance + ends.length() / unit,
        };
        pieces.push(Piece { ends, distances });
        distance = distances.upper;
        distance_of_centre += (centre.clamp(ends.lower, ends.upper) - ends.lower) / unit;
    }
    for piece in &mut pieces {
        piece.distances = piece
            .distances
            .map(|distance| distance - distance_of_centre);
    }
    pieces
}
