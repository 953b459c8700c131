//! The searches that find the closed form, values and runs.
//!
//! - `engine` loads an automaton as a trim min-plus graph on the narrowest integers that work.
//! - `peel` finds terms round by round, and `stem` the values before they take over.
//! - `best_first` is the loop of those rounds, which the searches for every state and for closed walks share.
//! - `step` steps the vector until it repeats, and `contest` runs that against peeling.
//! - `goals` are what each query makes of those rounds, and `queries` are the ways in.
//! - `reach` chooses between a sweep to a length and the terms.
//! - `shortest_runs` finds which lengths have a run, where the stem would be too long.
//! - `system` answers for every state at once, and `closed` for closed walks.
//! - `diagram` steps a vector that is kept as a decision diagram, for the states of graph problems.

mod best_first;
mod chains;
mod closed;
mod contest;
pub(crate) mod diagram;
mod engine;
mod goals;
mod pairs;
mod peel;
mod queries;
mod rated;
mod reach;
mod request;
mod route;
mod shortest_runs;
mod stem;
mod step;
mod system;

pub(crate) use closed::{Best, ClosedTerms, closed_engine, closed_terms, closed_values};
pub(crate) use engine::{Engine, widening};
pub(crate) use queries::{closed_form, peeled_form, pumped, rate, route, swept, terms, values};
pub(crate) use rated::{ComponentRate, RatedGraph};
pub(crate) use reach::{by_terms_or_sweep, has_long_arcs};
pub(crate) use request::{Request, Settling};
pub(crate) use route::Route;
pub(crate) use shortest_runs::run_lengths;
pub(crate) use system::{
    Eased, Eigenvectors, Spectral, Timing, Wanted, cheapest_walks, ease, settling, slacks, spectral, squared_power,
    star, vectors,
};

#[cfg(test)]
mod tests;
