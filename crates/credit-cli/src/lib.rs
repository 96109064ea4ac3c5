//! The `credit` command: prices jobs, runs scenarios, estimates rate processes and sweeps parameters.
//!
//! Results go to standard output and all else to standard error. The exit status is 0 if all went well, 1 if a
//! trade, a model or a check failed and the rest is reported, and 2 if the job or the call is unusable.
//!
//! It is a library so that the Python package can install the same command, and give its sweeps and estimates.

mod arguments;
mod estimate;
mod example;
mod files;
mod price;
mod progress;
mod scenarios;
mod status;
mod sweep;
mod terminal;

use anyhow::Result;
use arguments::Command;
use clap::{CommandFactory, Parser};
use status::Status;
use std::{ffi::OsString, io::Write};

pub use estimate::estimation_json;
pub use files::write_file;
pub use sweep::{SweepReport, SweepRequest};

/// Runs the command, whose own name is the first argument, and gives its exit status.
///
/// It sizes the process's thread pool and frees nothing, so it is called once, and then the process ends.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    keep_freed_memory();
    match dispatch(Command::parse_from(arguments)) {
        Ok(status) => status.into(),
        Err(error) => {
            terminal::fatal(&error);
            2
        }
    }
}

/// The GNU allocator gives each large block back to the system, and pays a fault for each page of the next. After it has
/// freed one block of some size, it keeps the smaller ones. A book of small grids otherwise spends a tenth of its time so.
fn keep_freed_memory() {
    const LARGEST_KEPT_BYTES: usize = 4 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(
        LARGEST_KEPT_BYTES,
    )));
}

fn dispatch(command: Command) -> Result<Status> {
    let text = match command {
        Command::Price(arguments) => return price::run(&arguments),
        Command::Scenarios(arguments) => return scenarios::run(&arguments),
        Command::Estimate(arguments) => return estimate::run(&arguments),
        Command::Sweep(arguments) => return sweep::run(&arguments),
        Command::Example { name } => return example::run(name),
        Command::Schema => (credit_book::json_schema() + "\n").into_bytes(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Command::command(), "credit", &mut script);
            script
        }
    };
    terminal::print(|out| Write::write_all(out, &text))?;
    Ok(Status::Success)
}
