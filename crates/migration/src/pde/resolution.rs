//! How many cells and steps each level has.

use super::{coordinates::Coordinates, mesh::Mesh};
use crate::{Trigger, firm::Firm};
use fd_grid::Refinement;

/// The most nodes times steps of the finest level: a few seconds.
pub(super) const WORK_LIMIT: usize = 600_000_000;
/// The most nodes of the finest level, which then takes about 300 MB.
pub(super) const NODE_LIMIT: usize = 1_200_000;

/// The steps of the base grid. ADI takes them in runs of four, so every level has whole runs.
const BASE_STEPS: usize = 4;

// The base grid's cells. The counts were chosen by experiment, to balance the errors of the two directions.

/// The cells along the direction that carries most of the risk.
const MAIN_CELLS: usize = 12;
/// Above this share of the risk in the fixed assets, that direction is y.
const MOSTLY_FIXED: f64 = 0.9;

/// The counts of a base grid, which each level multiplies.
#[derive(Clone)]
pub(super) struct Resolution {
    /// The cells along x in each rating; 0 for a rating that is out of reach.
    x_cells: Vec<usize>,
    y_cells: usize,
    pub(super) sheared: bool,
}

impl Resolution {
    pub(super) fn new(mesh: &Mesh, sheared: bool) -> Self {
        let [x_cells, y_cells] = base_cells(&mesh.coordinates);
        Self {
            x_cells: mesh.apportion(x_cells),
            y_cells,
            sheared,
        }
    }

    /// Whether it was made for a firm with as many ratings.
    pub(super) fn suits(&self, firm: &Firm) -> bool {
        self.x_cells.len() == firm.ratings()
    }

    /// A rating that has come within reach since the plan was made still gets cells.
    pub(super) fn x_cells(&self, level: usize, rating: usize) -> usize {
        self.x_cells[rating].max(1) * Refinement::multiple(level)
    }

    pub(super) fn y_cells(&self, level: usize) -> usize {
        self.y_cells * Refinement::multiple(level)
    }

    pub(super) fn steps(level: usize) -> usize {
        BASE_STEPS * Refinement::multiple(level)
    }

    fn nodes(&self, level: usize) -> usize {
        self.x_cells.iter().sum::<usize>() * Refinement::multiple(level) * self.y_cells(level)
    }

    /// The nodes times the steps of a level.
    pub(super) fn work(&self, level: usize) -> usize {
        self.nodes(level) * Self::steps(level)
    }

    /// Whether a level is within the limits on memory and work.
    pub(super) fn affords(&self, level: usize) -> bool {
        self.nodes(level) <= NODE_LIMIT && self.work(level) <= WORK_LIMIT
    }
}

/// The cells along x and along y. An asset that adds little to the firm's risk gets fewer.
pub(super) fn base_cells(coordinates: &Coordinates) -> [usize; 2] {
    let fixed_risk = coordinates.fixed_share_of_risk();
    match coordinates.firm.trigger {
        Trigger::Total => [MAIN_CELLS, cells_for_asset_mix(coordinates)],
        Trigger::Current if fixed_risk > MOSTLY_FIXED => [MAIN_CELLS / 2, MAIN_CELLS],
        Trigger::Current => [MAIN_CELLS, cells_for_fixed_assets(fixed_risk)],
    }
}

/// Under the current trigger, the cells along y rise with the fixed assets' share of the risk.
fn cells_for_fixed_assets(fixed_risk: f64) -> usize {
    const FEWEST: f64 = 4.0;
    const PER_UNIT_OF_SHARE: f64 = 10.0;
    (FEWEST + PER_UNIT_OF_SHARE * fixed_risk) as usize
}

/// Under the total trigger the assets' shares change over a unit of y, so the cells rise with the deviation of y.
fn cells_for_asset_mix(coordinates: &Coordinates) -> usize {
    const PER_DEVIATION: f64 = 8.0;
    const OFFSET: f64 = 3.0;
    const FEWEST: f64 = 5.0;
    const MOST: f64 = 16.0;
    /// Opposed assets have a mix of very low variance, which runs across the grid and needs more cells.
    const FOR_OPPOSED_ASSETS: f64 = 1.5;

    let firm = coordinates.firm;
    let diffusions = (0..firm.ratings()).map(|rating| coordinates.y_terms(rating).diffusion);
    let mut deviation = (2.0 * diffusions.fold(0.0, f64::max) * firm.maturity).sqrt();
    if firm.has_opposed_assets() {
        deviation *= FOR_OPPOSED_ASSETS;
    }
    (PER_DEVIATION * deviation - OFFSET).clamp(FEWEST, MOST) as usize
}
