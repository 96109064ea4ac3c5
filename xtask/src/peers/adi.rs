//! ADI beside QuantLib's, and the PDE models beside that solve and beside Crank-Nicolson.

use super::{
    python::Python,
    row::{Agreement, Row},
    timing::{Timed, best_time},
};
use anyhow::Result;
use credit_benches::{
    equations::{NODE_UPDATES, heston_put, two_factor_bond},
    references::{self, Reference},
    swaps::{paper_model, payer_swap, swap_book},
};
use credit_pricing::{
    ccirs::{Ccirs, Closeout},
    fd_grid::{FixedGrid, Refinement, Scheme, Spacing},
    migration::Migration,
    numerics::{self, Accuracy, Pricer},
};
use std::time::Instant;

/// The default tolerance, which the uniform grids are held to as well.
const TOLERANCE: f64 = 1e-6;
/// The finest uniform grid that is tried, of 384 × 192 cells, is at this level.
const LAST_UNIFORM_LEVEL: usize = 8;
/// The two sides' grids differ, so their puts, worth about 6, agree only to their errors.
const PUT_TOLERANCE: f64 = 5e-3;

pub(super) fn rows(python: &Python) -> Result<Vec<Row>> {
    let quantlib = python.time("adi", "heston")?;
    let mut rows = Vec::from(step_rows(&quantlib)?);
    rows.extend(model_rows(
        "ccirs",
        &references::swaps()?,
        Ccirs::value_on_grid,
        quantlib.seconds,
    )?);
    rows.extend(model_rows(
        "migration",
        &references::bonds()?,
        Migration::value_on_grid,
        quantlib.seconds,
    )?);
    rows.push(book_row()?);
    Ok(rows)
}

fn step_rows(quantlib: &Timed<Vec<f64>>) -> Result<[Row; 2]> {
    let peer = "QuantLib's `FdHestonVanillaEngine`";
    let updates = NODE_UPDATES as f64;
    let separable = best_time(|| Ok(two_factor_bond()?))?;
    let general = best_time(|| Ok(heston_put()?))?;
    Ok([
        Row {
            work: "ADI per node and step, separable".into(),
            peer: peer.into(),
            peer_time: quantlib.seconds / updates,
            our_time: separable.seconds / updates,
            target: 20.0,
            agreement: None,
        },
        Row {
            work: "The same, general: a Heston put".into(),
            peer: peer.into(),
            peer_time: quantlib.seconds / updates,
            our_time: general.seconds / updates,
            target: 20.0,
            agreement: Some(Agreement::new(
                general.result - quantlib.result[0],
                PUT_TOLERANCE,
            )),
        },
    ])
}

/// A model's mean time over its reference cases, beside one QuantLib solve and beside uniform grids.
fn model_rows<M: Pricer<C>, C>(
    name: &str,
    cases: &[Reference<M, C>],
    value_on_grid: fn(&M, &C, &FixedGrid) -> numerics::Result<f64>,
    quantlib_time: f64,
) -> Result<[Row; 2]> {
    let accuracy = Accuracy::default();
    let count = cases.len() as f64;
    let mut our_time = 0.0;
    let mut largest_error: f64 = 0.0;
    let mut uniform_time = 0.0;
    let mut stopped_short = 0;
    for case in cases {
        let price = best_time(|| Ok(case.model.price(&case.contract, &accuracy)?))?;
        our_time += price.seconds / count;
        largest_error = largest_error.max((price.result.value - case.value).abs());

        let uniform = first_accurate_uniform_grid(|grid| {
            Ok(value_on_grid(&case.model, &case.contract, grid)? - case.value)
        })?;
        uniform_time += uniform.seconds / count;
        stopped_short += u32::from(uniform.result.abs() > TOLERANCE);
    }
    Ok([
        Row {
            work: format!("One `{name}` price to 1e-6, mean of {count} reference cases"),
            peer: "that one QuantLib solve".into(),
            peer_time: quantlib_time,
            our_time,
            target: 10.0,
            agreement: Some(Agreement::new(largest_error, TOLERANCE)),
        },
        Row {
            work: "The same".into(),
            peer: format!(
                "our Crank-Nicolson on a uniform grid, stopped short of 1e-6 in {stopped_short} cases"
            ),
            peer_time: uniform_time,
            our_time,
            target: 50.0,
            agreement: None,
        },
    ])
}

/// The time and the error of the first uniform Crank-Nicolson grid within the tolerance, or else of the last.
fn first_accurate_uniform_grid(error_on: impl Fn(&FixedGrid) -> Result<f64>) -> Result<Timed<f64>> {
    let mut level = 1;
    loop {
        let multiple = Refinement::multiple(level);
        let grid = FixedGrid::new([16 * multiple, 8 * multiple], 8 * multiple)?
            .with_scheme(Scheme::CrankNicolson)
            .with_spacing(Spacing::Uniform);
        let start = Instant::now();
        let error = error_on(&grid)?;
        if error.abs() <= TOLERANCE || level == LAST_UNIFORM_LEVEL {
            return Ok(Timed {
                seconds: start.elapsed().as_secs_f64(),
                result: error,
            });
        }
        level += 1;
    }
}

fn book_row() -> Result<Row> {
    let accuracy = Accuracy::default();
    let model = paper_model(0.6)?;
    let swap = payer_swap(10.0, Closeout::Restart)?;
    let book = swap_book()?;
    let one = best_time(|| Ok(model.price(&swap, &accuracy)?))?;
    let all = best_time(|| Ok(model.price_book(&book, &accuracy)))?;
    Ok(Row {
        work: "A book of 1,000 swaps".into(),
        peer: "25 times our price of one 10-year swap".into(),
        peer_time: 25.0 * one.seconds,
        our_time: all.seconds,
        target: 1.0,
        agreement: None,
    })
}
