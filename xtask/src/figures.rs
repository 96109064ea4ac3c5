//! `cargo xtask figures`: the papers' figures and the manual's, drawn from this code.

mod ccirs;
mod contagion;
mod desk;
mod drawing;
mod indices;
mod lqjd;
mod market;
mod migration;

use crate::{
    parts::{self, Part},
    workspace,
};
use anyhow::Result;
use drawing::Figure;

type Draw = fn() -> Result<Vec<Figure>>;

const PARTS: &[Part<Draw>] = &[
    Part::new("market", market::figures),
    Part::new("lqjd", lqjd::figures),
    Part::new("contagion", contagion::figures),
    Part::new("ccirs", ccirs::figures),
    Part::new("migration", migration::figures),
    Part::new("indices", indices::figures),
    Part::new("desk", desk::figures),
];

pub(crate) fn run(only: Option<&str>) -> Result<()> {
    for part in parts::chosen(PARTS, only)? {
        for Figure { stem, plot } in (part.run)()? {
            let file = format!("docs/figures/{stem}.svg");
            workspace::write(&file, &plot.to_svg()?)?;
            println!("{file}");
        }
    }
    Ok(())
}
