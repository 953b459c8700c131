//! The searches that find the closed form, values and runs.
//!
//! - `engine` loads an automaton as a trim min-plus graph on the narrowest integers that work.
//! - `peel` finds terms round by round, and `stem` the values before they take over.
//! - `goals` are what each query makes of those rounds, and `queries` are the ways in.

mod chains;
mod engine;
mod goals;
mod peel;
mod queries;
mod rated;
mod route;
mod stem;

pub(crate) use engine::{Engine, widening};
pub(crate) use queries::{peeled_form, route, terms, values};
pub(crate) use rated::{ComponentRate, RatedGraph};
pub(crate) use route::Route;
