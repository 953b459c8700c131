//! Results for people (the report and the plot) and for programs (JSON).
//!
//! A report fits on one screen however large the input: long lists and numbers are cut, and the
//! JSON has them whole. A short list or table is wrapped instead.

mod axis;
mod board;
mod chart;
mod choices;
mod formula;
mod json;
mod labelling;
mod latex;
mod lengths;
mod letters;
mod notation;
mod oeis;
mod phrases;
mod piecewise;
mod plot;
mod report;
mod scene;
mod system;
mod xml;

pub use json::{Json, write_json};
pub use system::Table;
