//! `cargo xtask costs`: risk and scenarios in units of a price, whole command against whole command.

mod cva;
mod runs;

use crate::{command, markdown, parts, workspace};
use anyhow::Result;
use runs::Run;
use std::{
    path::{Path, PathBuf},
    process::Command,
};

const HEADER: [&str; 6] = [
    "work",
    "price",
    "the work",
    "in prices",
    "at most",
    "speed on two threads",
];

pub(crate) fn run(command: Option<PathBuf>, write: bool, only: Option<&str>) -> Result<()> {
    let command = command::find_or_build(command)?;
    let mut rows = Vec::new();
    for part in parts::chosen(runs::PARTS, only)? {
        for run in (part.run)() {
            eprintln!("timing {}", run.work);
            rows.push(row(&command, &run)?);
        }
    }
    let table = markdown::table(HEADER, rows);
    println!("{table}");
    if write {
        workspace::replace_between_markers("docs/performance.md", "costs", &table)?;
    }
    Ok(())
}

fn row(command: &Path, run: &Run) -> Result<[String; 6]> {
    let folder = tempfile::tempdir()?;
    for (name, text) in &run.files {
        std::fs::write(folder.path().join(name), text)?;
    }
    let call = |arguments: &[&str], threads: &str| {
        let mut call = Command::new(command);
        call.args(arguments)
            .args(["job.toml", "--format", "json", "--threads", threads]);
        if run.files.iter().any(|&(name, _)| name == "trades.csv") {
            call.args(["--trades", "trades.csv"]);
        }
        call.current_dir(folder.path());
        call
    };
    let [price, work, on_two] = command::best_times([
        &mut call(&["price"], "1"),
        &mut call(run.arguments, "1"),
        &mut call(run.arguments, "2"),
    ])?;
    let milliseconds = |seconds: f64| format!("{:.0} ms", 1e3 * seconds);
    Ok([
        run.work.clone(),
        milliseconds(price),
        milliseconds(work),
        format!("{:.1}", work / price),
        run.most_prices.to_string(),
        format!("{:.2}", work / on_two),
    ])
}
