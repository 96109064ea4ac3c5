//! The page's charts.

pub(super) mod models;
pub(super) mod trades;
