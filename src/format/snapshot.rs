//! An automaton as bytes with nothing left out, for copying it to another process.

use crate::automaton::{ArcLetters, Automaton, Builder, Letters, State};
use crate::diagnostic::{Error, Result};
use crate::model::dataflow::Actors;
use crate::model::equations::Sequences;
use crate::model::family::Family;
use crate::number::Number;
use crate::work::{Limits, Order};
use serde_json::Value;
use std::collections::BTreeMap;

/// A snapshot that a release has made must open in every later one.
const VERSION: u32 = 2;

type Weighted = (u32, String);
/// The semiring, the names, the arcs, and the initial and final states.
type Core = (String, Vec<String>, Vec<(u32, u32, String, u32)>, [Vec<Weighted>; 2]);
/// The count and the name of the letters, each arc's letter, and the kind and the data of the origin.
/// In version 1, the last two were the data of a dataflow graph and that of equations.
type Extras = (usize, Option<String>, Option<(Vec<u32>, Vec<String>)>, Value, Value);

type Labels = BTreeMap<u32, String>;

/// Version 1 ends before the labels.
#[derive(serde::Deserialize)]
struct Parts(u32, Core, Extras, #[serde(default)] Labels);

impl Automaton {
    /// Bytes that [`from_snapshot`](Self::from_snapshot) turns into this automaton again. Unlike any file
    /// format, they keep the order of the states, the letters, and what the states were in the input.
    /// Equal automata have equal snapshots.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "b -> a 1/3\ninitial a".parse()?;
    /// assert_eq!(Automaton::from_snapshot(&a.to_snapshot(), &Limits::default())?.to_string(), a.to_string());
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    pub fn to_snapshot(&self) -> Vec<u8> {
        let names = self.states().map(|state| self.name(state).into_owned()).collect();
        let arcs = self.arcs().map(|arc| (arc.source.0, arc.target.0, arc.weight.to_fraction(), arc.steps)).collect();
        let plain = |(state, weight): (State, Number)| (state.0, weight.to_fraction());
        let mut ends: [Vec<Weighted>; 2] =
            [self.initial_states().map(plain).collect(), self.final_states().map(plain).collect()];
        ends.iter_mut().for_each(|ends| ends.order_by(Ord::cmp));
        let core: Core = (self.semiring().to_string(), names, arcs, ends);
        let (kind, origin) = self.origin().stored();
        let extras: Extras = (
            self.letter_count(),
            if let Letters::One(name) = self.letters() { Some(name.clone()) } else { None },
            self.arc_letters().map(|letters| (letters.of_arc.clone(), letters.spellings.clone())),
            kind.into(),
            origin,
        );
        let labels: Labels = self.names().labels().map(|(state, label)| (state, label.to_owned())).collect();
        serde_json::to_vec(&(VERSION, core, extras, labels)).expect("plain data can be written")
    }

    /// The automaton that [`to_snapshot`](Self::to_snapshot) was called on.
    ///
    /// # Errors
    /// If the bytes are no snapshot, or if the automaton passes the limits.
    pub fn from_snapshot(bytes: &[u8], limits: &Limits) -> Result<Self> {
        let damaged = || Error::input("this is no snapshot of an automaton, or one from a later release");

        let Parts(version, (semiring, names, arcs, ends), (count, letter, arc_letters, first, second), labels) =
            serde_json::from_slice(bytes).map_err(|_| damaged())?;
        let (kind, origin) = match version {
            VERSION => (first.as_str().ok_or_else(damaged)?, second),
            1 if !first.is_null() => ("dataflow", first),
            1 if !second.is_null() => ("equations", second),
            1 => ("graph", Value::Null),
            _ => return Err(damaged()),
        };
        let mut builder = Builder::with_limits(semiring.parse()?, limits);
        for (name, index) in names.iter().zip(0..) {
            let state = builder.state(name);
            if let Some(label) = labels.get(&index) {
                builder.label(state, label);
            }
        }
        for (source, target, weight, steps) in arcs {
            builder.arc_with_steps(State(source), State(target), weight.parse::<Number>()?, steps).check_size()?;
        }
        for (ends, add) in ends.into_iter().zip([Builder::initial, Builder::accepting]) {
            for (state, weight) in ends {
                add(&mut builder, State(state), weight.parse::<Number>()?);
            }
        }
        let letters = if count > 1 { Letters::Several(count) } else { letter.map_or(Letters::Unnamed, Letters::One) };
        let mut automaton = builder.build()?.with_letters(letters);
        let are_letters_whole = arc_letters.as_ref().is_none_or(|(of_arc, _)| of_arc.len() == automaton.arc_count());
        if automaton.state_count() != names.len() || !are_letters_whole {
            return Err(damaged());
        }
        if let Some((of_arc, spellings)) = arc_letters {
            automaton = automaton.with_arc_letters(ArcLetters { of_arc, spellings });
        }
        with_origin(automaton, kind, origin).ok_or_else(damaged)
    }
}

fn with_origin(automaton: Automaton, kind: &str, stored: Value) -> Option<Automaton> {
    let states = automaton.state_count();
    Some(match kind {
        "graph" => automaton,
        "dataflow" => automaton.with_origin(Actors::restore(stored)?),
        "equations" => automaton.with_origin(Sequences::restore(stored, states)?),
        "family" => automaton.with_origin(Family::restore(stored)?),
        _ => return None,
    })
}
