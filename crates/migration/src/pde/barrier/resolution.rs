//! How many cells and steps each level has, with a barrier.

use super::{
    super::resolution::{NODE_LIMIT, WORK_LIMIT, base_cells},
    mesh::MovingMesh,
    timeline::{Direction, Timeline},
};
use crate::{Trigger, firm::Firm};
use credit_numerics::Result;
use fd_grid::{Axis, Refinement};

// The base grid's counts were chosen by experiment.

/// The cells along x for each unit of a band's weight. Without a barrier the weights add up to about five.
const CELLS_PER_WEIGHT: f64 = 3.0;
/// The steps for a bond, and for a survival curve, which is read between its steps too.
const BOND_STEPS: usize = 4;
const SURVIVAL_STEPS: usize = 8;
/// Where a band changes its width, the mass in it lags behind each step's operator, and the steps are what limits the
/// accuracy.
const MOVING_SURVIVAL_STEPS: usize = 20;
/// The cells along y when the fixed assets are worth nothing, and are there only for their delta.
const CELLS_FOR_NO_ASSETS: usize = 2;
/// The most by which the cells along y are multiplied for a firm that is near its barrier.
const MOST_FOR_NEARNESS: f64 = 2.5;
/// What a step costs when its operator must be built anew, relative to one that reuses it.
const REBUILDING_COST: usize = 4;
/// The solver works on whole vectors, so a narrower grid costs as much as one of so many columns.
const LEAST_COLUMNS: usize = 8;

/// What the grids are for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Bond,
    Survival,
}

/// The counts of a base grid, which each level multiplies by its fineness.
#[derive(Clone)]
pub(super) struct Resolution {
    purpose: Purpose,
    pub(super) sheared: bool,
    /// By rating; 0 for one that is out of reach.
    x_cells: Vec<usize>,
    /// `None` where nothing depends on y.
    y_cells: Option<usize>,
    /// By phase, in the direction of the purpose.
    steps: Vec<usize>,
    step_cost: usize,
}

impl Purpose {
    fn direction(self) -> Direction {
        match self {
            Self::Bond => Direction::Backward,
            Self::Survival => Direction::Forward,
        }
    }

    fn steps(self, mesh: &MovingMesh) -> usize {
        match self {
            Self::Bond => BOND_STEPS,
            Self::Survival if mesh.is_rigid() => SURVIVAL_STEPS,
            Self::Survival => MOVING_SURVIVAL_STEPS,
        }
    }

    /// The default time depends on the fixed assets only if they are part of the trigger.
    fn needs_y(self, firm: &Firm) -> bool {
        self == Self::Bond || (firm.trigger == Trigger::Total && firm.assets.fixed > 0.0)
    }
}

impl Resolution {
    pub(super) fn new(mesh: &MovingMesh, purpose: Purpose, sheared: bool) -> Self {
        let firm = mesh.firm();
        let mut x_cells = vec![0; firm.ratings()];
        for rating in mesh.ratings.clone() {
            x_cells[rating] = ((CELLS_PER_WEIGHT * mesh.weight(rating)).round() as usize).max(1);
        }
        let [_, y_cells] = match firm.assets.fixed {
            0.0 => [0, CELLS_FOR_NO_ASSETS],
            _ => base_cells(mesh.coordinates()),
        };
        // Under the current trigger the shortfall at the barrier has a kink in y, which a firm near it sees unsmoothed.
        let nearness = (mesh.spread / mesh.scale).sqrt().min(MOST_FOR_NEARNESS);
        let y_cells = match firm.trigger == Trigger::Current && firm.assets.fixed > 0.0 {
            true => (nearness * y_cells as f64) as usize,
            false => y_cells,
        };
        Self {
            purpose,
            sheared,
            x_cells,
            y_cells: purpose.needs_y(firm).then_some(y_cells),
            steps: Timeline::new(mesh, purpose.direction()).apportion(purpose.steps(mesh)),
            step_cost: if mesh.is_rigid() { 1 } else { REBUILDING_COST },
        }
    }

    /// Whether it was made for this purpose, and for a firm with as many ratings and dimensions.
    pub(super) fn suits(&self, firm: &Firm, purpose: Purpose) -> bool {
        let has_enough_y = self.y_cells.is_some() || !purpose.needs_y(firm);
        self.purpose == purpose && self.x_cells.len() == firm.ratings() && has_enough_y
    }

    /// A rating that has come within reach since the plan was made still gets cells.
    pub(super) fn x_cells(&self, fineness: usize, rating: usize) -> usize {
        self.x_cells[rating].max(1) * fineness
    }

    pub(super) fn y_cells(&self, fineness: usize) -> Option<usize> {
        Some(self.y_cells? * fineness)
    }

    /// The times of each phase of a solve in this direction.
    pub(super) fn times(
        &self,
        mesh: &MovingMesh,
        direction: Direction,
        fineness: usize,
    ) -> Result<Vec<Axis>> {
        let timeline = Timeline::new(mesh, direction);
        let is_planned =
            direction == self.purpose.direction() && timeline.phases() == self.steps.len();
        let steps = match is_planned {
            true => self.steps.clone(),
            false => timeline.apportion(self.purpose.steps(mesh)),
        };
        let of_phase = |(phase, steps)| timeline.times(phase, steps * fineness);
        steps.into_iter().enumerate().map(of_phase).collect()
    }

    /// Whether a level is within the limits on memory and work.
    pub(super) fn affords(&self, level: usize) -> bool {
        let multiple = Refinement::multiple(level);
        let rows = multiple * self.x_cells.iter().sum::<usize>();
        let nodes = rows * self.y_cells(multiple).unwrap_or(0).max(LEAST_COLUMNS);
        let steps = multiple * self.steps.iter().sum::<usize>();
        nodes <= NODE_LIMIT && nodes * steps * self.step_cost <= WORK_LIMIT
    }
}
