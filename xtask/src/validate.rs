//! `cargo xtask validate`: the evidence that prices converge, agree and carry honest estimates.

mod agreement;
mod barrier;
mod callable;
mod ccirs;
mod contagion;
mod convergence;
mod coverage;
mod estimators;
mod grid_cases;
mod grids;
mod indices;
mod lqjd;
mod market;
mod migration;
mod random;
mod report;
mod riccati;
mod sampling;
mod threshold;
mod xva;

use crate::{
    markdown,
    parts::{self, Part},
    workspace,
};
use anyhow::{Result, ensure};
use report::{Figure, Report};
use std::time::Instant;

type Section = fn(&mut Report) -> Result<()>;

/// In the order of the page.
const PARTS: &[Part<Section>] = &[
    Part::new("market", market::validate),
    Part::new("riccati", riccati::validate),
    Part::new("sampling", sampling::validate),
    Part::new("lqjd", lqjd::validate),
    Part::new("threshold", threshold::validate),
    Part::new("contagion", contagion::validate),
    Part::new("grids", grids::validate),
    Part::new("ccirs", ccirs::validate),
    Part::new("xva", xva::validate),
    Part::new("migration", migration::validate),
    Part::new("barrier", barrier::validate),
    Part::new("callable", callable::validate),
    Part::new("indices", indices::validate),
];

const PAGE: &str = "docs/validation.md";

const INTRODUCTION: &str = "# Validation

`cargo xtask validate` writes this page, and fails if a claim on it does. CI runs it with `--quick`, which takes fewer
cases and writes nothing. A full run takes over half an hour on two cores, and `cargo xtask validate PART` renews one section. Every random case is seeded. Values and errors are per unit notional.

- An **observed order** is the slope of the error against the resolution, both on logarithmic scales.
- Two methods **agree** when their difference lies within the band: both error estimates, with five standard errors
  for a simulation.
- An estimate **covers** a case when the true error is no larger. At least 95% must. **Looseness** is the estimate over
  the true error.
- A **grid method** is held to more, on 1,000 random cases at each of 1e-6 and 1e-8: at least 99% covered, no error above
  three times its estimate, and a median looseness under 10. A case is **judged** if the truth's own estimate is below a
  quarter of the price's, whether or not the price reaches the tolerance. A truth from **finer grids** is at least two levels finer.
- A case is not priced to 1e-8 if its price to 1e-6 foretells more than some tenths of a second. So each row at 1e-8 leaves out
  the slowest of the cases drawn, and says how many it judged.
";

pub(crate) fn run(quick: bool, only: Option<&str>) -> Result<()> {
    let mut report = Report::new(quick, INTRODUCTION);
    for part in parts::chosen(PARTS, only)? {
        let start = Instant::now();
        (part.run)(&mut report)?;
        eprintln!("{}: {:.1} s", part.name, start.elapsed().as_secs_f64());
    }
    if quick || only.is_some() || !report.failures.is_empty() {
        println!("{}", report.page);
    }
    ensure!(
        report.failures.is_empty(),
        "these claims failed:\n  {}",
        report.failures.join("\n  ")
    );
    if quick {
        return Ok(());
    }
    for Figure { file, plot } in &report.figures {
        workspace::write(&format!("docs/{file}"), &plot.to_svg()?)?;
    }
    match only {
        Some(_) => {
            let old = std::fs::read_to_string(workspace::path(PAGE))?;
            workspace::write(PAGE, &markdown::with_sections_of(&old, &report.page)?)
        }
        None => workspace::write(PAGE, &report.page),
    }
}
