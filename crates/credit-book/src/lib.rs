//! Files in, a portfolio out; results in, JSON or CSV out.
//!
//! This crate knows every file format and the name of every key, and where in a file a fault is. The pricing is
//! that of [`credit_pricing::portfolio`].
//!
//! ```
//! use credit_book::{JobFile, PriceOptions, ReadOptions};
//!
//! let file = JobFile::from_text("example.toml", r#"
//!     curves.USD.flat = 0.03
//!     models.acme = { type = "market", discount = "USD", recovery = 0.4, spreads = { 5Y = "120bp" } }
//!     trades = [{ id = "five", type = "cds", model = "acme", maturity = 5 }]
//! "#);
//! let results = file.read(&ReadOptions::default())?.price(&PriceOptions::default());
//! let priced = results.trades[0].outcome.as_ref().unwrap();
//! assert!((priced.figure("par_spread").unwrap() - 0.012).abs() < 1e-12);
//! # Ok::<(), credit_book::Error>(())
//! ```

mod digest;
mod document;
mod error;
mod held;
mod history;
mod input;
mod job;
mod keys;
mod limits;
mod messages;
mod output;
mod results;
mod scenario_results;
mod schema;
mod table;
mod text;
mod values;

pub use credit_pricing::portfolio::{
    CurvePoint, ExposurePoint, FitResult, MarketRisk, PriceOptions, QuoteResult, Risk,
    ScenarioOptions, Totals,
};
pub use digest::InputDigest;
pub use error::{Error, Result};
pub use held::{HeldColumn, HeldInputs};
pub use history::{
    estimate::{Estimation, Process},
    read::History,
};
pub use job::{file::JobFile, options::ReadOptions, ready::Job, scenarios::Scenarios};
pub use messages::printable;
pub use output::{columns::FigureColumn, csv::csv_text};
pub use results::{ModelResult, Priced, Results, TradeResult};
pub use scenario_results::{ScenarioResult, ScenarioResults};
pub use schema::json_schema;
pub use table::options::TableOptions;
pub use values::{
    date::DateOrder,
    number::{Unit, parse_number},
};
