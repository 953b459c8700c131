//! Doing work within bounds: limits, meters, threads, races and other programs.

mod limits;
mod memory;
mod meter;
mod order;
mod parallel;
pub(crate) mod prices;
pub(crate) mod process;
mod race;
mod racer;
mod size;
mod strategy;
mod watch;

pub use limits::Limits;
pub(crate) use meter::Meter;
pub(crate) use order::{Order, distinct, grouped};
pub(crate) use parallel::{Job, both, on_a_deep_stack, pooled, share_out, split, ways};
pub(crate) use race::race;
pub(crate) use strategy::{Covering, Encoding, Precision, Search, Solver, Sweep};
pub use strategy::{Method, Strategy};
