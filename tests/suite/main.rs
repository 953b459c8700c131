//! The integration tests, in one binary so that they link once.

mod analysis;
mod closed;
mod colouring;
mod combinations;
mod comparison;
mod constructions;
mod corpus;
mod equations;
mod families;
#[cfg(all(feature = "cli", unix))]
mod files;
mod formats;
mod graph_solvers;
mod hard;
mod headers;
mod lags;
mod large_files;
mod layers;
mod layouts;
mod lengths;
#[cfg(all(feature = "cli", unix))]
mod manual;
mod model;
mod models;
mod mutations;
mod oracle;
#[cfg(unix)]
mod peers;
#[cfg(feature = "cli")]
mod pitfalls;
mod printed;
#[cfg(feature = "cli")]
mod program;
#[cfg(feature = "cli")]
mod public;
mod random;
mod readings;
mod recurrences;
#[cfg(feature = "cli")]
mod released;
mod series;
mod settings;
mod slips;
#[cfg(all(feature = "cli", unix))]
mod solver;
mod spellings;
mod strategies;
mod systems;
mod timetables;
mod vectors;
mod zoo;

use unitrop::{Automaton, Limits};

/// The default limits, with the strategy in the variable `UNITROP_STRATEGY` if that is set.
fn limits() -> Limits {
    with(&std::env::var("UNITROP_STRATEGY").unwrap_or_default())
}

fn with(strategy: &str) -> Limits {
    Limits::default().with_strategy(strategy.parse().unwrap())
}

/// Says that some tests did not run, past the harness, which would hide it. Always false.
fn left_out(tests: &str, reason: &str) -> bool {
    use std::io::Write;
    std::io::stderr().write_all(format!("left out: {tests}, since {reason}\n").as_bytes()).unwrap();
    false
}

fn wfa(text: &str) -> Automaton {
    text.replace(';', "\n").parse().unwrap()
}
