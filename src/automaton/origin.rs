//! What an automaton was made from, which decides how to speak of its states, runs and cycles.

use super::semiring::Semiring;
use crate::diagnostic::{Error, Hint, Result};
use crate::number::Number;
use crate::work::Limits;
use serde_json::Value;
use std::any::Any;
use std::sync::Arc;

/// What a caller wants an automaton for, where some models would make the answer false.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// Changing its arcs, as this setting does.
    Edit(Hint),
    /// Giving it other initial weights.
    NewStart,
    /// Taking its arcs as one matrix, for its powers or its closed walks.
    Matrix,
    /// Finding a timetable with one cycle time for each state.
    Timetable,
    /// Choosing among its states, or asking about each.
    States,
    /// Any question at all.
    Answer,
}

/// A *release time*: data of the input which says that a state cannot act before `time` in this round.
/// In min-plus it is a ceiling instead.
#[derive(Clone)]
pub(crate) struct Release {
    pub state: u32,
    pub round: u64,
    pub time: Number,
}

/// The defaults are those of a graph or a matrix, which is the automaton itself.
pub(crate) trait Origin: Any + Send + Sync {
    /// For each state, its *face*: the state that a person knows it as, or `NONE` if it only serves the
    /// construction. A state that is its own face is one of the input's *own* states.
    fn faces(&self) -> Option<&[u32]> {
        None
    }

    /// What a timetable must keep to besides the arcs, which may leave out the data of the first rounds.
    fn releases(&self) -> &[Release] {
        &[]
    }

    /// The size of the input in its own terms, such as "2 sequences".
    fn size(&self) -> Option<String> {
        None
    }

    /// What a report says first, given the number of states.
    fn introduction(&self, _states: usize) -> Option<String> {
        None
    }

    /// The letter for the length.
    fn index(&self) -> char {
        'n'
    }

    /// How the input was read, if that takes few statements.
    fn reading(&self) -> Option<&[String]> {
        None
    }

    /// Whether the own states are sequences. f then goes by the name of the final one, and an arc is a choice of term.
    fn has_sequences(&self) -> bool {
        false
    }

    /// Whether its author asks about f alone, and has no use for verdicts about automata.
    fn is_a_problem(&self) -> bool {
        self.has_sequences()
    }

    /// Whether it is a formula for f with no recursion, and so has no cycles of its own.
    fn is_closed_formula(&self) -> bool {
        false
    }

    /// The origin of an automaton whose arcs or initial weights have been changed, if it is another.
    fn after_an_edit(&self) -> Option<Arc<dyn Origin>> {
        None
    }

    /// The `Automaton` for the same function over this semiring, if the input chose neither.
    fn in_semiring(&self, _: Semiring, _: &Limits) -> Option<Result<Box<dyn Any>>> {
        None
    }

    /// Fails, with the reason, if the automaton does not stand for the input when it is used so.
    fn allow(&self, _: Purpose) -> Result<()> {
        Ok(())
    }

    /// The kind of origin and its data, for a snapshot.
    fn stored(&self) -> (&'static str, Value) {
        ("graph", Value::Null)
    }
}

/// The origin of an automaton that was given arc by arc.
pub(crate) struct Plain;

impl Origin for Plain {}

/// The origin after an edit that the model refused, by a method that has no way to fail. Like a poisoned lock, it
/// gives that refusal to whoever uses the automaton next.
pub(crate) struct Poisoned(pub Error);

impl Origin for Poisoned {
    fn allow(&self, _: Purpose) -> Result<()> {
        Err(self.0.clone())
    }

    fn stored(&self) -> (&'static str, Value) {
        ("falsified", Value::Null)
    }
}
