//! The page's charts.

pub(super) mod models;
pub(crate) mod trades;
