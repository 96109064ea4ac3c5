//! The `credit` command, for the tasks that time it whole.

use crate::workspace;
use anyhow::{Context, Result, ensure};
use std::{
    path::PathBuf,
    process::{Command, Stdio},
    time::{Duration, Instant},
};

/// Each command is repeated so many times, or for so long, and keeps its best time.
const MOST_REPEATS: usize = 15;
const PATIENCE: Duration = Duration::from_secs(6);

/// The `given` program, or else a release build of this workspace.
pub(crate) fn find_or_build(given: Option<PathBuf>) -> Result<PathBuf> {
    if let Some(given) = given {
        let found = given.canonicalize();
        return found.with_context(|| format!("cannot find {}", given.display()));
    }
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["build", "--release", "--bin", "credit"])
        .current_dir(workspace::path(""));
    ensure!(cargo.status()?.success(), "the command does not build");
    Ok(workspace::path("target/release/credit"))
}

/// The seconds of one run, which must succeed.
pub(crate) fn time(command: &mut Command) -> Result<f64> {
    let start = Instant::now();
    let output = command.stdout(Stdio::null()).output()?;
    let seconds = start.elapsed().as_secs_f64();
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Ok(seconds)
}

/// The seconds of the best of several runs.
pub(crate) fn best_time(command: &mut Command) -> Result<f64> {
    let [best] = best_times([command])?;
    Ok(best)
}

/// The same for commands that are to be compared. They take turns, so that a slow spell of the machine meets them all.
pub(crate) fn best_times<const N: usize>(mut commands: [&mut Command; N]) -> Result<[f64; N]> {
    let begun = Instant::now();
    let is_patient = || begun.elapsed() < PATIENCE * N as u32;
    let mut best = [f64::INFINITY; N];
    for _ in (0..MOST_REPEATS).take_while(|&repeat| repeat < 2 || is_patient()) {
        for (best, command) in best.iter_mut().zip(&mut commands) {
            *best = best.min(time(command)?);
        }
    }
    Ok(best)
}
