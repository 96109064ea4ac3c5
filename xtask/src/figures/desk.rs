//! The exposure of the netting set in `credit example desk`, as its report draws it.

use super::drawing::Figure;
use crate::workspace;
use anyhow::{Context, Result};
use credit_book::{JobFile, PriceOptions, ReadOptions};
use credit_report::exposure_chart;

pub(super) fn figures() -> Result<Vec<Figure>> {
    let folder = workspace::path("crates/credit-cli/jobs/desk");
    let mut reading = ReadOptions::default();
    reading.trades = Some(folder.join("blotter.csv"));
    let job = JobFile::open(folder.join("job.toml"))?.read(&reading)?;
    let results = job.price(&PriceOptions::default().with_profiles());
    let plot = results.trades.iter().find_map(exposure_chart);
    Ok(vec![Figure::new(
        "desk-exposure",
        plot.context("no trade has an exposure")?,
    )])
}
