//! The one reader of tables: trades, quotes and histories, from delimited text, a workbook or columns in memory.
//!
//! `open` turns a file into a [`rows::Table`] of text below a header. [`typed::TypedCells`] reads its cells as numbers
//! and dates. Which column holds what is for each kind of table to say.

pub(crate) mod blocks;
pub(crate) mod cells;
mod delimited;
pub(crate) mod heading;
mod in_memory;
pub(crate) mod layout;
pub(crate) mod mapping;
pub(crate) mod marks;
mod open;
pub(crate) mod options;
pub(crate) mod rows;
mod sheet;
pub(crate) mod typed;
mod workbook;
