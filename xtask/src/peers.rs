//! `cargo xtask peers`: this workspace timed beside QuantLib, ORE, stochastic-rs and SciPy, in one run.

mod adi;
mod bonds;
mod book;
mod corners;
mod indices;
mod isda;
mod jump;
mod package;
mod python;
mod row;
mod sampling;
mod timing;
mod xva;

use crate::{
    command, markdown,
    parts::{self, Part},
    workspace,
};
use anyhow::{Result, ensure};
use python::Python;
use row::Row;
use std::path::PathBuf;

type Timings = fn(&Python) -> Result<Vec<Row>>;

/// In the order of the table.
const PARTS: &[Part<Timings>] = &[
    Part::new("adi", adi::rows),
    Part::new("xva", xva::rows),
    Part::new("isda", isda::rows),
    Part::new("bonds", bonds::rows),
    Part::new("book", book::rows),
    Part::new("python", package::rows),
    Part::new("indices", indices::rows),
    Part::new("sampling", sampling::rows),
    Part::new("jump", jump::rows),
];

/// A shared machine has slow spells of many seconds, so each side keeps its best time from several rounds.
const ROUNDS: usize = 3;

pub(crate) fn run(credit: Option<PathBuf>, write: bool, only: Option<&str>) -> Result<()> {
    ensure!(
        !write || only.is_none_or(|name| name == corners::GROUP),
        "--write needs a whole table: name no part, or `{}`",
        corners::GROUP
    );
    let python = Python::install()?;
    let only_corners = only.is_some_and(|name| name.starts_with(corners::GROUP));
    if !only_corners {
        compare(&python, write, only)?;
    }
    if only_corners || only.is_none() {
        corners::run(&python, &command::find_or_build(credit)?, write, only)?;
    }
    Ok(())
}

/// The table of ratios to the peers.
fn compare(python: &Python, write: bool, only: Option<&str>) -> Result<()> {
    let parts = parts::chosen(PARTS, only)?;
    let mut rows = round(1, &parts, python)?;
    for number in 2..=ROUNDS {
        for (best, again) in rows.iter_mut().zip(round(number, &parts, python)?) {
            best.keep_best_times(&again);
        }
    }

    let table = markdown::table(Row::HEADER, rows.iter().map(Row::cells));
    let text = format!("{table}\n{}\n", python.describe()?);
    println!("{text}");
    rows.iter().try_for_each(Row::check_agreement)?;
    if write {
        workspace::replace_between_markers("docs/performance.md", "peers", &text)?;
    }
    Ok(())
}

/// Everything runs on one thread, as the peers do, unless a part asks for more.
fn round(number: usize, parts: &[&Part<Timings>], python: &Python) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for part in parts {
        eprintln!("timing {}, round {number} of {ROUNDS}", part.name);
        rows.extend(timing::on_threads(1, || (part.run)(python))?);
    }
    Ok(rows)
}
