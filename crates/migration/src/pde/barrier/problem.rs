//! The equation on one moving grid. Its first row lies on the barrier.

use super::{
    super::{
        payoff::{Payoff, project, shortfall_along_y},
        problem::{Masses, sum_by_rating},
    },
    mesh::MovingMesh,
    resolution::Resolution,
    timeline::Direction,
};
use crate::firm::Shortfall;
use credit_numerics::Result;
use fd_grid::{Axis, Drift, Edge, Grid, Operator, Scheme, Solver, Surface, Terms};
use ndarray::{Array1, Array2, ArrayView2, s};

pub(super) struct Problem<'a> {
    mesh: &'a MovingMesh<'a>,
    resolution: &'a Resolution,
    fineness: usize,
    /// The nodes' shares of each band, from the lowest rating that ever has one.
    shares: Vec<Vec<f64>>,
    y: Axis,
    /// The x and the y terms by band, as the shares are, and then by y node.
    terms: Vec<Vec<[Terms; 2]>>,
}

/// A stretch of time in which the same ratings have bands.
struct Phase {
    times: Axis,
    lowest_rating: usize,
    /// How fast each row of nodes moves.
    speeds: Vec<f64>,
}

/// The probability of having touched the barrier, at the times of each phase.
pub(super) struct DefaultsByTime {
    pub(super) times: Axis,
    pub(super) probabilities: Vec<f64>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        mesh: &'a MovingMesh<'a>,
        resolution: &'a Resolution,
        fineness: usize,
    ) -> Result<Self> {
        let shares = |rating| mesh.shares(rating, resolution.x_cells(fineness, rating));
        let y_cells = resolution.y_cells(fineness);
        let y = mesh.y_axis(y_cells.unwrap_or(1))?;
        let coordinates = mesh.coordinates();
        let terms = |rating| match y_cells {
            Some(_) => coordinates.terms_along(rating, y.nodes()),
            None => vec![[coordinates.x_terms(rating, 0.0), Terms::default()]; 2],
        };
        Ok(Self {
            mesh,
            resolution,
            fineness,
            shares: mesh.ratings.clone().map(shares).collect(),
            terms: mesh.ratings.clone().map(terms).collect(),
            y,
        })
    }

    /// The phases in order of time.
    fn phases(&self, direction: Direction) -> Result<Vec<Phase>> {
        let phase = |times: Axis| {
            let [start, end] = [times.lower(), times.upper()];
            let lowest_rating = self.mesh.lowest_rating(0.5 * (start + end));
            let first = self.x_axis(lowest_rating, start)?;
            let last = self.x_axis(lowest_rating, end)?;
            let speed = |(first, last): (&f64, &f64)| (last - first) / (end - start);
            Ok(Phase {
                times,
                lowest_rating,
                speeds: first.nodes().iter().zip(last.nodes()).map(speed).collect(),
            })
        };
        let times = self.resolution.times(self.mesh, direction, self.fineness)?;
        times.into_iter().map(phase).collect()
    }

    /// Where the nodes of the bands from one rating up are at a time.
    fn x_axis(&self, lowest_rating: usize, time: f64) -> Result<Axis> {
        let mut axis: Option<Axis> = None;
        for rating in lowest_rating..=*self.mesh.ratings.end() {
            let mut band = self.mesh.band(rating, time);
            band.lower = axis.as_ref().map_or(band.lower, Axis::upper);
            let shares = &self.shares[rating - self.mesh.ratings.start()];
            let cells = shares.len() - 1;
            let node = |even_share: f64| shares[(even_share * cells as f64).round() as usize];
            let piece = Axis::mapped(cells, |even_share| band.at(node(even_share)))?;
            axis = Some(match axis {
                Some(below) => below.joined(&piece)?,
                None => piece,
            });
        }
        axis.map_or_else(|| Axis::uniform(0, 0.0, 1.0), Ok)
    }

    /// The operator at a time. A node that moves sees the drift less its own speed.
    fn operator(&self, phase: &Phase, time: f64) -> Result<Operator> {
        let grid = Grid::new(self.x_axis(phase.lowest_rating, time)?, self.y.clone())?;
        let terms = &self.terms[phase.lowest_rating - self.mesh.ratings.start()..];
        let operator = Operator::general(&grid, Drift::Central, |piece, [i, j]| {
            let [mut along_x, along_y] = terms[piece][j];
            along_x.drift -= phase.speeds[i];
            [along_x, along_y]
        })?;
        Ok(operator.pinned(&[Edge::LowerX]))
    }

    /// Takes the steps of a phase in one direction, and calls `after_step` with the values after each.
    fn march(
        &self,
        phase: &Phase,
        direction: Direction,
        initial: ArrayView2<f64>,
        work: &mut u64,
        mut after_step: impl FnMut(ArrayView2<f64>),
    ) -> Result<Array2<f64>> {
        let operator_in = |[start, end]: [f64; 2]| -> Result<Operator> {
            let operator = self.operator(phase, 0.5 * (start + end))?;
            Ok(match direction {
                Direction::Backward => operator,
                Direction::Forward => operator.transposed(),
            })
        };
        let mut steps: Vec<[f64; 2]> = phase.times.nodes().array_windows().copied().collect();
        let mut forcing = None;
        if direction == Direction::Backward {
            steps.reverse();
            forcing = Some(Array2::zeros(initial.dim()));
        }

        let mut solver = Solver::new(&operator_in(steps[0])?, Scheme::Adi, initial)?;
        for (index, &step @ [start, end]) in steps.iter().enumerate() {
            if index > 0 && !self.mesh.is_rigid() {
                solver.set_operator(&operator_in(step)?)?;
            }
            if let Some(forcing) = &mut forcing {
                let change = self.at_barrier(start) - solver.values().row(0);
                forcing.row_mut(0).assign(&change);
            }
            solver.step(end - start, forcing.as_ref().map(|added| added.view()))?;
            after_step(solver.values());
        }
        *work += (steps.len() * initial.len()) as u64;
        Ok(solver.values().to_owned())
    }

    /// The shortfall at each y node if the firm defaults at this time.
    fn at_barrier(&self, time: f64) -> Array1<f64> {
        let x = self.mesh.barrier.log_at(time);
        shortfall_along_y(self.mesh.coordinates(), x, self.y.nodes(), time)
    }

    /// Carries the shortfall back from maturity. Adds the nodes times steps to `work`.
    pub(super) fn backward(&self, work: &mut u64) -> Result<Shortfall<f64>> {
        let coordinates = self.mesh.coordinates();
        let phases = self.phases(Direction::Backward)?;
        let at_maturity = self.operator(&phases[phases.len() - 1], coordinates.firm.maturity)?;
        let mut values = project(coordinates, &at_maturity, Payoff::Shortfall);
        for phase in phases.iter().rev() {
            // The bands that come or go have no width, so all their nodes are on the barrier.
            let end = phase.times.upper();
            let shape = (phase.speeds.len(), values.ncols());
            let at_barrier = self.at_barrier(end);
            let mut initial = Array2::from_shape_fn(shape, |(_, j)| at_barrier[j]);
            copy_upper_rows(values.view(), &mut initial);
            values = self.march(phase, Direction::Backward, initial.view(), work, |_| ())?;
        }
        let grid = Grid::new(self.x_axis(phases[0].lowest_rating, 0.0)?, self.y.clone())?;
        let [x, y] = coordinates.start();
        Ok(coordinates.shortfall(Surface::new(grid, values)?.derivatives(x, y)?))
    }

    /// Carries a unit mass forward. What reaches the first row stays there.
    fn forward(
        &self,
        phases: &[Phase],
        work: &mut u64,
        mut after_step: impl FnMut(ArrayView2<f64>),
    ) -> Result<Array2<f64>> {
        let [x, y] = self.mesh.coordinates().start();
        let grid = Grid::new(self.x_axis(phases[0].lowest_rating, 0.0)?, self.y.clone())?;
        let mut masses = grid.point_mass(x, y)?;
        for phase in phases {
            let rows = phase.speeds.len();
            let mut initial = Array2::zeros((rows, masses.ncols()));
            let kept = copy_upper_rows(masses.view(), &mut initial);
            initial[[0, 0]] = masses.slice(s![..masses.nrows() - kept, ..]).sum();
            masses = self.march(
                phase,
                Direction::Forward,
                initial.view(),
                work,
                &mut after_step,
            )?;
        }
        Ok(masses)
    }

    /// The probability of a default at the barrier or at maturity, and of each rating among the firms that get there.
    pub(super) fn masses_at_maturity(&self, work: &mut u64) -> Result<Masses> {
        let coordinates = self.mesh.coordinates();
        let phases = self.phases(Direction::Forward)?;
        let mut masses = self.forward(&phases, work, |_| ())?;
        let at_barrier = masses.row(0).sum();
        masses.row_mut(0).fill(0.0);

        let last = &phases[phases.len() - 1];
        let operator = self.operator(last, coordinates.firm.maturity)?;
        let falls_short = project(coordinates, &operator, Payoff::Default) * &masses;
        let ratings = coordinates.firm.ratings();
        Ok(Masses {
            default: at_barrier + falls_short.sum(),
            at_barrier,
            ratings: sum_by_rating(&operator, last.lowest_rating, ratings, masses.view()),
        })
    }

    pub(super) fn defaults_by_time(&self, work: &mut u64) -> Result<DefaultsByTime> {
        let phases = self.phases(Direction::Forward)?;
        let mut probabilities = vec![0.0];
        self.forward(&phases, work, |masses| {
            probabilities.push(masses.row(0).sum())
        })?;
        let mut times = phases[0].times.clone();
        for phase in &phases[1..] {
            times = times.joined(&phase.times)?;
        }
        Ok(DefaultsByTime {
            times,
            probabilities,
        })
    }
}

/// Copies the rows that are above the barrier in both arrays, counted from the top, and returns their number.
fn copy_upper_rows(from: ArrayView2<f64>, to: &mut Array2<f64>) -> usize {
    let kept = from.nrows().min(to.nrows()) - 1;
    let source = from.slice(s![from.nrows() - kept.., ..]);
    let first = to.nrows() - kept;
    to.slice_mut(s![first.., ..]).assign(&source);
    kept
}
