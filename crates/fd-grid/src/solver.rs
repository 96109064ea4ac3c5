//! One interface to every time scheme.

use crate::{
    Grid, Operator, Scheme, Surface,
    adi::{Adi, Line},
    assembled::{CrankNicolson, Explicit},
};
use credit_numerics::{Range, Result, check_integer};
use ndarray::{Array2, ArrayView2, ArrayViewMut2};

/// ADI keeps one length for so many steps, since each new length costs a factorisation.
const STEPS_OF_ONE_LENGTH: usize = 4;
/// The first steps of a Crank-Nicolson march that are each taken as two implicit Euler steps (Rannacher, 1984).
const DAMPED_STEPS: usize = 2;

/// Writes what is added to each node over a step, given the step's start and end and the values at its start.
///
/// That is the integral of the source, or on a [pinned](Operator::pinned) edge the change in the boundary value.
/// The array starts as the step before left it, and at first as zeros.
pub type Forcing<'a> = &'a mut dyn FnMut([f64; 2], ArrayView2<f64>, ArrayViewMut2<f64>);

/// The solution of an equation at one time, and the means to advance it. It keeps no earlier time.
pub struct Solver {
    grid: Grid,
    scheme: Scheme,
    state: State,
    time: f64,
    work: u64,
}

enum State {
    Adi(Box<Adi>),
    /// ADI where nothing moves along x.
    Line(Box<Line>),
    CrankNicolson(Box<CrankNicolson>),
    Explicit(Box<Explicit>),
}

impl Solver {
    /// The most steps of one [`march`](Self::march).
    pub const STEP_LIMIT: usize = 10_000_000;

    /// Starts at time 0 from the given values.
    ///
    /// # Errors
    /// [`Invalid`](credit_numerics::Error::Invalid) if they have another shape than the grid, or Crank-Nicolson is
    /// asked for more than [`Scheme::CRANK_NICOLSON_NODE_LIMIT`] nodes.
    pub fn new(operator: &Operator, scheme: Scheme, initial: ArrayView2<f64>) -> Result<Self> {
        operator.grid.check_shape("initial", initial)?;
        let state = match scheme {
            Scheme::Adi => match Line::new(operator, initial) {
                Some(line) => State::Line(Box::new(line)),
                None => State::Adi(Box::new(Adi::new(operator, initial))),
            },
            Scheme::CrankNicolson => {
                State::CrankNicolson(Box::new(CrankNicolson::new(operator, initial)?))
            }
            Scheme::Explicit | Scheme::ExplicitSevenPoint => {
                State::Explicit(Box::new(Explicit::new(operator, scheme, initial)))
            }
        };
        Ok(Self {
            grid: operator.grid.clone(),
            scheme,
            state,
            time: 0.0,
            work: 0,
        })
    }

    /// Goes on from the same values with another operator, as when the coefficients or the nodes move with time.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn set_operator(&mut self, operator: &Operator) -> Result<()> {
        operator.grid.check_shape("values", self.values())?;
        let is_taken = match &mut self.state {
            State::Adi(adi) => adi.take_operator(operator),
            _ => false,
        };
        if !is_taken {
            self.state = Self::new(operator, self.scheme, self.values())?.state;
        }
        self.grid = operator.grid.clone();
        Ok(())
    }

    /// The values at the nodes.
    pub fn values(&self) -> ArrayView2<'_, f64> {
        match &self.state {
            State::Adi(adi) => adi.values(),
            State::Line(line) => line.values(),
            State::CrankNicolson(scheme) => scheme.values(),
            State::Explicit(scheme) => scheme.values(),
        }
    }

    /// The values, to be changed between two steps, as by a payment or an exercise.
    pub fn values_mut(&mut self) -> ArrayViewMut2<'_, f64> {
        match &mut self.state {
            State::Adi(adi) => adi.values_mut(),
            State::Line(line) => line.values_mut(),
            State::CrankNicolson(scheme) => scheme.values_mut(),
            State::Explicit(scheme) => scheme.values_mut(),
        }
    }

    /// A copy of the values that can be interpolated.
    pub fn surface(&self) -> Surface {
        Surface {
            grid: self.grid.clone(),
            values: self.values().to_owned(),
        }
    }

    /// The nodes times the steps taken so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Takes one step, adding `forcing` over it. Factors are reused while the length stays the same.
    ///
    /// # Errors
    /// [`Invalid`](credit_numerics::Error::Invalid) if the length is not positive or is unstable for an explicit
    /// scheme, or `forcing` has another shape than the grid. [`Unsolved`](credit_numerics::Error::Unsolved) if no
    /// explicit step is stable, or the matrix cannot be factored.
    pub fn step(&mut self, length: f64, forcing: Option<ArrayView2<f64>>) -> Result<()> {
        self.advance(length, forcing, false)
    }

    /// Advances by `duration` in so many steps from values that may be rough, such as a kink or a point mass.
    ///
    /// ADI takes runs of four equal steps that start short and lengthen evenly, which damps the roughness.
    /// The other schemes take equal steps, and Crank-Nicolson halves its first two into implicit Euler steps.
    ///
    /// # Errors
    /// [`Invalid`](credit_numerics::Error::Invalid) unless the duration is positive and there are from 1 to
    /// [`STEP_LIMIT`](Self::STEP_LIMIT) steps, and the errors of [`step`](Self::step).
    pub fn march(
        &mut self,
        duration: f64,
        steps: usize,
        mut forcing: Option<Forcing>,
    ) -> Result<()> {
        Range::POSITIVE.check("duration", duration)?;
        check_integer("steps", steps, 1..=Self::STEP_LIMIT)?;
        let mut added = forcing.as_ref().map(|_| Array2::zeros(self.grid.shape()));
        for step in 0..steps {
            let length = duration * self.relative_length(step, steps) / steps as f64;
            if let (Some(forcing), Some(added)) = (&mut forcing, &mut added) {
                forcing(
                    [self.time, self.time + length],
                    self.values(),
                    added.view_mut(),
                );
            }
            self.advance(
                length,
                added.as_ref().map(|added| added.view()),
                step < DAMPED_STEPS,
            )?;
        }
        Ok(())
    }

    /// The length of one step of a march, as a multiple of the mean length.
    fn relative_length(&self, step: usize, steps: usize) -> f64 {
        if !matches!(self.state, State::Adi(_) | State::Line(_)) {
            return 1.0;
        }
        // Each run of steps ends at a time that goes as the square of the steps so far.
        let run_start = step - step % STEPS_OF_ONE_LENGTH;
        let run_end = steps.min(run_start + STEPS_OF_ONE_LENGTH);
        (run_start + run_end) as f64 / steps as f64
    }

    fn advance(
        &mut self,
        length: f64,
        forcing: Option<ArrayView2<f64>>,
        damped: bool,
    ) -> Result<()> {
        Range::POSITIVE.check("step", length)?;
        if let Some(forcing) = forcing {
            self.grid.check_shape("forcing", forcing)?;
        }
        match &mut self.state {
            State::Adi(adi) => adi.step(length, forcing),
            State::Line(line) => line.step(length, forcing),
            State::CrankNicolson(scheme) if damped => scheme.damped_step(length, forcing)?,
            State::CrankNicolson(scheme) => scheme.step(length, forcing)?,
            State::Explicit(scheme) => scheme.step(length, forcing)?,
        }
        let (rows, columns) = self.grid.shape();
        self.time += length;
        self.work += (rows * columns) as u64;
        Ok(())
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver")
            .field("shape", &self.grid.shape())
            .field("time", &self.time)
            .finish_non_exhaustive()
    }
}
