//! `cargo xtask figures`: the papers' figures, redrawn from this code.

mod ccirs;
mod contagion;
mod lqjd;
mod market;
mod migration;

use crate::{plot::Plot, workspace};
use anyhow::Result;

/// The plots of one part, each with its file's stem.
type Figures = Vec<(&'static str, Plot)>;
type Part = fn() -> Result<Figures>;

const PARTS: &[(&str, Part)] = &[
    // One line for each part.
    ("market", market::figures),
    ("lqjd", lqjd::figures),
    ("contagion", contagion::figures),
    ("ccirs", ccirs::figures),
    ("migration", migration::figures),
];

pub(crate) fn run(only: Option<&str>) -> Result<()> {
    for (_, part) in workspace::chosen(PARTS, only)? {
        for (stem, plot) in part()? {
            let file = format!("docs/figures/{stem}.svg");
            workspace::write(&file, &plot.to_svg()?)?;
            println!("{file}");
        }
    }
    Ok(())
}
