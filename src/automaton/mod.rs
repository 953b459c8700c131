//! The two models, weighted automata and cost register automata.
//!
//! An [`Automaton`] is immutable and cheap to clone. Its arcs are stored in columns, 16 bytes each
//! while the weights fit in 64 bits over their common denominator.

mod builder;
mod edit;
mod matrix;
mod names;
mod origin;
#[cfg(feature = "petgraph")]
mod petgraph;
mod register;
mod semiring;
mod walk;
mod weighted;

pub use builder::Builder;
pub(crate) use builder::too_many_steps;
pub(crate) use names::Names;
pub(crate) use origin::{Origin, Purpose, Release};
pub use register::RegisterAutomaton;
pub(crate) use register::{Expression, RegisterState};
pub use semiring::Semiring;

pub use walk::Walk;
pub use weighted::{Arc, Automaton, Selection, State};
pub(crate) use weighted::{ArcLetters, Letters, MAX_STEPS, Terminals};
