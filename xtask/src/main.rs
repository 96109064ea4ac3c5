//! `cargo xtask`: validation, the manual's figures, and timings beside the peers.

mod command;
mod costs;
mod figures;
mod isda_grids;
mod markdown;
mod parts;
mod peers;

mod validate;
mod workspace;

use clap::Parser;

#[derive(Parser)]
#[command(bin_name = "cargo xtask", about)]
enum Task {
    /// Measure convergence, agreement and the error estimates, and write docs/validation.md
    Validate {
        /// Run fewer cases and write nothing
        #[arg(long)]
        quick: bool,
        /// Run only the parts whose name contains this, and replace their sections of the page
        only: Option<String>,
    },
    /// Redraw the figures in docs/figures
    Figures {
        /// Draw only the parts whose name contains this
        only: Option<String>,
    },
    /// Time risk and scenarios in units of a price
    Costs {
        /// The `credit` command to time, in place of a release build of this workspace
        #[arg(long)]
        command: Option<std::path::PathBuf>,
        /// Put the table into docs/performance.md
        #[arg(long, conflicts_with = "only")]
        write: bool,
        /// Time only the parts whose name contains this
        only: Option<String>,
    },
    /// Price every row of ISDA's test grids in a folder, which also holds their curves and holiday lists
    IsdaGrids { folder: std::path::PathBuf },
    /// Time QuantLib, ORE, FinancePy, stochastic-rs and SciPy beside this workspace
    Peers {
        /// The `credit` command that the slow corners time, in place of a release build of this workspace
        #[arg(long)]
        command: Option<std::path::PathBuf>,
        /// Put the tables into docs/performance.md
        #[arg(long)]
        write: bool,
        /// Time only the parts whose name contains this; `corners` is the table of slow corners
        only: Option<String>,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Validate { quick, only } => validate::run(quick, only.as_deref()),
        Task::Figures { only } => figures::run(only.as_deref()),
        Task::Costs {
            command,
            write,
            only,
        } => costs::run(command, write, only.as_deref()),
        Task::IsdaGrids { folder } => isda_grids::run(&folder),
        Task::Peers {
            command,
            write,
            only,
        } => peers::run(command, write, only.as_deref()),
    }
}
