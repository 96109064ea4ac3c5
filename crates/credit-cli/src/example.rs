//! `credit example`.

use crate::{arguments::Example, files::write_file, status::Status, terminal};
use anyhow::{Result, ensure};
use std::path::Path;

/// The files beside the job of `desk`.
const DESK_FILES: [(&str, &str); 3] = [
    ("curve.xml", include_str!("../jobs/desk/curve.xml")),
    ("quotes.csv", include_str!("../jobs/desk/quotes.csv")),
    ("blotter.csv", include_str!("../jobs/desk/blotter.csv")),
];

pub(crate) fn run(name: Example) -> Result<Status> {
    if matches!(name, Example::Desk) {
        write_desk_files()?;
    }
    terminal::print(|out| out.write_all(job(name).as_bytes()))?;
    Ok(Status::Success)
}

/// Into the current folder. If one would replace a file of the user's, none is written.
fn write_desk_files() -> Result<()> {
    let mut missing = Vec::new();
    for (name, text) in DESK_FILES {
        let path = Path::new(name);
        if path.symlink_metadata().is_err() {
            missing.push((name, text));
            continue;
        }
        ensure!(
            std::fs::read(path).is_ok_and(|own| own == text.as_bytes()),
            "{name} is already here, and is not the example's; move it, or run this in an empty folder"
        );
    }
    for (name, text) in missing {
        write_file(Path::new(name), text, &[])?;
        terminal::tell("wrote", [name]);
    }
    Ok(())
}

fn job(name: Example) -> &'static str {
    match name {
        Example::Lqjd => include_str!("../jobs/lqjd.toml"),
        Example::Contagion => include_str!("../jobs/contagion.toml"),
        Example::Ccirs => include_str!("../jobs/ccirs.toml"),
        Example::Xva => include_str!("../jobs/xva.toml"),
        Example::Migration => include_str!("../jobs/migration.toml"),
        Example::Firm => include_str!("../jobs/firm.toml"),
        Example::Ratings => include_str!("../jobs/ratings.toml"),
        Example::Bonds => include_str!("../jobs/bonds.toml"),
        Example::Market => include_str!("../jobs/market.toml"),
        Example::Index => include_str!("../jobs/index.toml"),
        Example::Desk => include_str!("../jobs/desk/job.toml"),
        Example::Lehman => include_str!("../jobs/lehman.toml"),
    }
}
