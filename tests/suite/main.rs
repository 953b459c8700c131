//! The integration tests, in one binary so that they link once.

mod analysis;
mod colouring;
mod comparison;
mod constructions;
mod corpus;
mod model;
mod oracle;
mod random;
mod slips;

use unitrop::{Automaton, Limits};

fn limits() -> Limits {
    Limits::default()
}

fn wfa(text: &str) -> Automaton {
    text.replace(';', "\n").parse().unwrap()
}
