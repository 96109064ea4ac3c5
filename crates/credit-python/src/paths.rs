//! Sample paths. Each function fills an array that NumPy has made, so one too large for memory is a `MemoryError`.

use crate::{errors::Failure, work};
use credit_pricing::{
    fbm::{CirculantPlan, FractionalBrownian, GridPlan},
    numerics::{self, Error},
    stochastic::{
        Cir, CompoundPoisson, CorrelatedGbm, Draws, Gbm, Growth, JumpSize, MeanReversion,
        OrnsteinUhlenbeck,
    },
};
use ndarray::{ArrayViewMut2, Axis, Slice};
use numpy::{PyReadonlyArray2, PyReadwriteArray2, PyReadwriteArray3};
use pyo3::prelude::*;
use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

/// About so many points are drawn between two looks for Ctrl-C: some 10 ms of work.
const POINTS_AT_ONCE: usize = 1 << 20;

fn paths_at_once(points: usize) -> usize {
    (POINTS_AT_ONCE / points.max(1)).max(1)
}

/// Fills the rows, a block at a time.
fn fill_rows(
    py: Python<'_>,
    mut paths: PyReadwriteArray2<'_, f64>,
    mut fill: impl FnMut(ArrayViewMut2<f64>) -> numerics::Result<()> + Send,
) -> PyResult<()> {
    let mut paths = paths.as_array_mut();
    let (rows, points) = paths.dim();
    work::in_blocks(py, rows, paths_at_once(points), |rows| {
        Ok(fill(paths.slice_axis_mut(Axis(0), Slice::from(rows)))?)
    })
}

fn mean_reversion([initial, speed, mean, volatility]: [f64; 4]) -> MeanReversion {
    MeanReversion {
        initial,
        speed,
        mean,
        volatility,
    }
}

/// Fractional Brownian paths at equal steps, or their increments if `is_noise`.
#[pyfunction]
pub(crate) fn fractional_grid(
    py: Python<'_>,
    paths: PyReadwriteArray2<'_, f64>,
    hurst: f64,
    horizon: f64,
    is_noise: bool,
    seed: u64,
) -> PyResult<()> {
    let steps = paths
        .as_array()
        .ncols()
        .saturating_sub(usize::from(!is_noise));
    let plan = work::on_threads(py, 1, move |_| {
        Ok(CirculantPlan::new(
            FractionalBrownian::new(hurst)?,
            steps,
            horizon,
        )?)
    })?;
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    fill_rows(py, paths, |rows| {
        if is_noise {
            plan.fill_noise(rows, &mut generator)
        } else {
            plan.fill_paths(rows, &mut generator)
        }
    })
}

/// Fractional Brownian paths at any times.
#[pyfunction]
pub(crate) fn fractional_at(
    py: Python<'_>,
    paths: PyReadwriteArray2<'_, f64>,
    hurst: f64,
    times: Vec<f64>,
    seed: u64,
) -> PyResult<()> {
    let plan = work::on_threads(py, 1, move |_| {
        Ok(GridPlan::new(FractionalBrownian::new(hurst)?, &times)?)
    })?;
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
    fill_rows(py, paths, |rows| plan.fill_paths(rows, &mut generator))
}

/// CIR paths at equal steps.
#[pyfunction]
pub(crate) fn cir(
    py: Python<'_>,
    paths: PyReadwriteArray2<'_, f64>,
    terms: [f64; 4],
    horizon: f64,
    seed: u64,
) -> PyResult<()> {
    let process = work::here(py, || Ok(Cir::new(mean_reversion(terms))?))?;
    let mut draws = Draws::new(seed, 0);
    fill_rows(py, paths, |rows| {
        process.fill_paths(horizon, rows, &mut draws)
    })
}

/// Ornstein-Uhlenbeck paths at equal steps.
#[pyfunction]
pub(crate) fn ornstein_uhlenbeck(
    py: Python<'_>,
    paths: PyReadwriteArray2<'_, f64>,
    terms: [f64; 4],
    horizon: f64,
    seed: u64,
) -> PyResult<()> {
    let steps = paths.as_array().ncols().saturating_sub(1);
    let (initial, step) = work::here(py, || {
        let process = OrnsteinUhlenbeck::new(mean_reversion(terms))?;
        let horizon = credit_pricing::stochastic::TIMES.check("horizon", horizon)?;
        Ok((process.initial(), process.step(horizon / steps as f64)?))
    })?;
    let mut draws = Draws::new(seed, 0);
    fill_rows(py, paths, |mut rows| {
        for mut path in rows.rows_mut() {
            path[0] = initial;
            for point in 1..=steps {
                path[point] = step.next(path[point - 1], draws.normal());
            }
        }
        Ok(())
    })
}

/// Correlated geometric Brownian motions at equal steps, by path, asset and time.
#[pyfunction]
pub(crate) fn gbm(
    py: Python<'_>,
    mut paths: PyReadwriteArray3<'_, f64>,
    assets: Vec<[f64; 3]>,
    correlation: PyReadonlyArray2<'_, f64>,
    horizon: f64,
    seed: u64,
) -> PyResult<()> {
    let correlation = correlation.as_array();
    let process = work::here(py, || {
        let asset = |[initial, drift, volatility]: [f64; 3]| {
            Gbm::new(Growth {
                initial,
                drift,
                volatility,
            })
        };
        let assets = assets
            .into_iter()
            .map(asset)
            .collect::<numerics::Result<_>>()?;
        Ok(CorrelatedGbm::new(assets, correlation)?)
    })?;
    let mut draws = Draws::new(seed, 0);
    let mut paths = paths.as_array_mut();
    let (count, assets, points) = paths.dim();
    work::in_blocks(py, count, paths_at_once(assets * points), |mut block| {
        let fill =
            |path| process.fill_path(horizon, paths.index_axis_mut(Axis(0), path), &mut draws);
        block.try_for_each(fill).map_err(Failure::from)
    })
}

/// The keys of a job that choose a law of sizes: `mean_size`, `size_deviation`, `sizes` and `probabilities`.
type SizeKeys = (Option<f64>, Option<f64>, Option<Vec<f64>>, Option<Vec<f64>>);

fn jump_size(keys: SizeKeys) -> numerics::Result<JumpSize> {
    match keys {
        (Some(mean), None, None, None) => JumpSize::exponential(mean),
        (Some(mean), Some(deviation), None, None) => JumpSize::normal(mean, deviation),
        (None, None, Some(sizes), Some(chances)) => JumpSize::discrete(&sizes, &chances),
        (mean, ..) => Err(Error::invalid(
            "mean_size",
            if mean.is_some() { "given" } else { "missing" },
            "given alone or with `size_deviation`, or else be replaced by both `sizes` and `probabilities`",
        )),
    }
}

/// The sums of the jumps of a compound Poisson process up to equally spaced times.
#[pyfunction]
pub(crate) fn compound_poisson(
    py: Python<'_>,
    mut paths: PyReadwriteArray2<'_, f64>,
    frequency: f64,
    size: SizeKeys,
    horizon: f64,
    seed: u64,
) -> PyResult<()> {
    let process = work::here(py, || {
        let frequency = CompoundPoisson::FREQUENCIES.check("frequency", frequency)?;
        Ok(CompoundPoisson::new(frequency, jump_size(size)?)?)
    })?;
    let mut draws = Draws::new(seed, 0);
    let mut paths = paths.as_array_mut();
    let (count, points) = paths.dim();
    let block = paths_at_once(points.saturating_add((frequency * horizon) as usize));
    work::in_blocks(py, count, block, |rows| {
        for row in rows {
            let jumps = process.path(horizon, |_, _| frequency, &mut draws)?;
            let mut jumps = jumps.iter().peekable();
            let mut level = 0.0;
            for point in 1..points {
                let time = horizon * (point as f64 / (points - 1) as f64);
                while let Some(jump) = jumps.next_if(|jump| jump.time <= time) {
                    level += jump.size;
                }
                paths[[row, point]] = level;
            }
        }
        Ok(())
    })
}
