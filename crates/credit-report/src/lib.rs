//! Pricing results for people: rounded tables, plots and a self-contained HTML page.
//!
//! Only this crate knows labels and rounding. It decides them from a figure's unit, and never from its name.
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
//!
//! let mut text = Vec::new();
//! credit_report::write_tables(credit_report::result_tables(&results, false), &mut text)?;
//! assert!(String::from_utf8(text)?.contains("120.00"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cell;
pub mod numbers;
mod page;
mod plot;
mod table;
mod tables;

pub use cell::Cell;
pub use page::{
    charts::trades::exposure_chart,
    html_page,
    inputs::Inputs,
    scenarios::{histogram, scenario_page},
};
pub use plot::{Plot, PlotError, Series};
pub use table::{Column, Table, write_tables};
pub use tables::{problems::failures, result_tables, scenarios::scenario_tables};
