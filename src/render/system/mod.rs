//! The answers for every state: as reports, JSON, tables and a plot.

mod json;
mod plot;
mod report;
mod table;

pub use table::Table;
