//! `cargo xtask peers corners`: the slowest ordinary jobs, in units of QuantLib's Heston solve.

mod jobs;

use super::{
    python::Python,
    row::duration,
    timing::{best_time, on_threads},
};
use crate::{
    command, markdown,
    parts::{self, Part},
    workspace,
};
use anyhow::{Context, Result};
use credit_benches::{equations::heston_put, references};
use jobs::Job;
use serde_json::Value;
use std::{path::Path, process::Command};

/// What the name of every part here starts with.
pub(super) const GROUP: &str = "corners";

/// From the path of the `credit` command.
type Timings = fn(&Path) -> Result<Vec<Corner>>;

/// In the order of the table.
const PARTS: &[Part<Timings>] = &[
    Part::new("corners-lqjd", threshold_fit),
    Part::new("corners-feller", feller_fit),
    Part::new("corners-swaps", swaps),
    Part::new("corners-bonds", bonds),
    Part::new("corners-step", step),
    Part::new("corners-checks", checks),
];

/// One row of the table.
struct Corner {
    work: String,
    seconds: f64,
    /// The target.
    most_units: f64,
    /// Whether every estimate is within the tolerance that the row names.
    is_accurate: bool,
}

pub(super) fn run(python: &Python, credit: &Path, write: bool, only: Option<&str>) -> Result<()> {
    let time_unit = || python.time("adi", "heston").map(|solve| solve.seconds);
    let mut unit = time_unit()?;
    let mut corners = Vec::new();
    for part in parts::chosen(PARTS, only)? {
        eprintln!("timing {}", part.name);
        corners.extend((part.run)(credit)?);
        unit = unit.min(time_unit()?);
    }
    let header = ["Work", "Time", "In units", "At most"];
    let table = markdown::table(header, corners.iter().map(|corner| corner.cells(unit)));
    let text = format!(
        "{table}\nOne unit was {}. {}\n",
        duration(unit),
        python.describe()?
    );
    println!("{text}");
    if write {
        workspace::replace_between_markers("docs/performance.md", GROUP, &text)?;
    }
    Ok(())
}

impl Corner {
    /// The best time of `credit price` on a job, for each of its trades.
    fn priced(credit: &Path, work: &str, job: &Job, most_units: f64) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let mut call = price_command(credit, job, folder.path())?;
        let output = call.output()?;
        let seconds = command::best_time(&mut call)?;
        let output: Value = serde_json::from_slice(&output.stdout)?;
        let results = output["results"].as_array().context("no results")?;
        let is_within = |result: &Value| {
            let estimate = result["error_estimate"].as_f64().unwrap_or(f64::NAN);
            job.tolerance.is_none_or(|tolerance| estimate <= tolerance)
        };
        Ok(Self {
            work: work.into(),
            seconds: seconds / results.len() as f64,
            most_units,
            is_accurate: results.iter().all(is_within),
        })
    }

    fn cells(&self, unit: f64) -> [String; 4] {
        let units = self.seconds / unit;
        let decimals = (1.0 - units.log10().floor()).max(0.0) as usize;
        let verdict = match (self.is_accurate, units <= self.most_units) {
            (false, _) => " **missed the tolerance**",
            (true, false) => " **missed**",
            (true, true) => "",
        };
        [
            self.work.clone(),
            duration(self.seconds),
            format!("{units:.decimals$}"),
            format!("{}{verdict}", self.most_units),
        ]
    }
}

/// Writes the job into the `folder`, and gives the command that prices it on one thread.
fn price_command(credit: &Path, job: &Job, folder: &Path) -> Result<Command> {
    let file = folder.join(job.file);
    std::fs::write(&file, &job.text)?;
    let mut call = Command::new(credit);
    call.arg("price").arg(file);
    call.args(["--format", "json", "--threads", "1"]);
    if let Some(tolerance) = job.tolerance {
        call.args(["--tolerance", &tolerance.to_string()]);
    }
    Ok(call)
}

fn threshold_fit(credit: &Path) -> Result<Vec<Corner>> {
    let work =
        "Exact fit, with three free parameters, of a threshold `lqjd` to Lehman's five quotes";
    let corner = Corner::priced(credit, work, &jobs::threshold_fit()?, 8.0)?;
    Ok(vec![corner])
}

fn feller_fit(credit: &Path) -> Result<Vec<Corner>> {
    let work =
        "The same for a `ccirs` whose intensity breaks the Feller condition (volatility 0.6)";
    let corner = Corner::priced(credit, work, &jobs::feller_fit()?, 2.0)?;
    Ok(vec![corner])
}

fn swaps(credit: &Path) -> Result<Vec<Corner>> {
    let corner = |closeout| {
        let work = format!("A 10-year `ccirs` swap to 1e-6, `{closeout}`");
        Corner::priced(credit, &work, &jobs::swap(closeout), 0.5)
    };
    Ok(vec![corner("compounded")?, corner("last_fixing")?])
}

fn bonds(credit: &Path) -> Result<Vec<Corner>> {
    let work = "A `migration` bond to 1e-6, mean of the reference cases";
    Ok(vec![
        Corner::priced(credit, work, &jobs::bonds(1e-6), 0.02)?,
        Corner::priced(credit, "The same to 1e-8", &jobs::bonds(1e-8), 0.2)?,
    ])
}

/// The command has no Heston model, so this is a call of the library. Its grid and steps are the unit's own.
fn step(_: &Path) -> Result<Vec<Corner>> {
    let solve = on_threads(1, || best_time(|| Ok(heston_put()?)))?;
    Ok(vec![Corner {
        work: "The general ADI step: the unit's own solve, by `fd-grid`".into(),
        seconds: solve.seconds,
        most_units: 0.05,
        is_accurate: true,
    }])
}

/// One run of each case finds the slowest of its model, which is then timed as the other rows are.
fn checks(credit: &Path) -> Result<Vec<Corner>> {
    let folder = tempfile::tempdir()?;
    let check = |job: &Job| -> Result<Command> {
        let mut call = price_command(credit, job, folder.path())?;
        call.arg("--check");
        Ok(call)
    };
    let mut corners = Vec::new();
    for (model, text) in references::JOBS {
        let mut timed = Vec::new();
        for (id, job) in jobs::each_trade(text)? {
            timed.push((command::time(&mut check(&job)?)?, id, job));
        }
        let slowest = timed.into_iter().max_by(|a, b| a.0.total_cmp(&b.0));
        let (_, id, job) = slowest.context("no trades")?;
        corners.push(Corner {
            work: format!("The slowest `--check` of a `{model}` reference case, `{id}`"),
            seconds: command::best_time(&mut check(&job)?)?,
            most_units: 10.0,
            is_accurate: true,
        });
    }
    Ok(corners)
}
