//! An automaton as OpenFst can hold it, for both of its formats: min-plus, one start state without
//! a weight, arcs of at most one step, and weights that are 32-bit floats.

use super::write::WriteOptions;
use crate::automaton::{Automaton, Letters, Semiring};
use crate::error::{Error, Result};
use crate::graph::{Edge, Lists};
use crate::limits::Limits;
use crate::number::Number;
use crate::text::abridged;
use rustc_hash::FxHashSet;

/// The start state is 0. With no states at all, there is none.
pub(super) struct Acceptor {
    pub arcs: Lists<Edge<f32>>,
    pub finals: Vec<Option<f32>>,
    pub label: i32,
    /// The letter's name, if it is not just a number.
    pub symbol: Option<String>,
}

impl Acceptor {
    pub fn new(automaton: &Automaton, options: &WriteOptions, limits: &Limits) -> Result<Self> {
        if automaton.semiring() == Semiring::MaxPlus && !options.negate {
            return Err(Error::input(
                "OpenFst's tropical semiring is min-plus, and this automaton is max-plus; --negate writes the min-plus automaton for −f",
            ));
        }
        let automaton = automaton.without_long_arcs(limits)?;
        let float = |weight: Number| to_float(&automaton.semiring().orient(weight), options.round);
        let initial: Vec<_> = automaton.initial_states().collect();
        let fresh_start = !matches!(&initial[..], [(_, weight)] if weight.is_zero());
        // A fresh start goes in front. Otherwise the initial state swaps numbers with state 0.
        let number = |state: u32| match fresh_start {
            true => state + 1,
            false if state == initial[0].0.0 => 0,
            false if state == 0 => initial[0].0.0,
            false => state,
        };
        let mut finals = vec![None; automaton.state_count() + usize::from(fresh_start && automaton.state_count() > 0)];
        let mut arcs = Vec::with_capacity(automaton.arc_count());
        // One weighted initial state is copied, which unlike an epsilon arc keeps determinism.
        let copied = if let [only] = &initial[..] { Some(only).filter(|_| fresh_start) } else { None };
        let head_start = |state| copied.filter(|pair| pair.0 == state).map(|pair| &pair.1);
        for (state, weight) in automaton.final_states() {
            if let Some(start) = head_start(state) {
                finals[0] = Some(float(start + &weight)?);
            }
            finals[number(state.0) as usize] = Some(float(weight)?);
        }
        for arc in automaton.arcs() {
            let edge =
                |weight| float(weight).map(|weight| Edge { head: number(arc.target.0), steps: arc.steps, weight });
            if let Some(start) = head_start(arc.source) {
                arcs.push((0, edge(start + &arc.weight)?));
            }
            arcs.push((number(arc.source.0), edge(arc.weight.clone())?));
        }
        for (state, weight) in initial.iter().filter(|_| initial.len() > 1) {
            arcs.push((0, Edge { head: number(state.0), steps: 0, weight: float(weight.clone())? }));
        }
        let (label, symbol) = match automaton.letters() {
            Letters::One(letter) if super::att::is_index(letter) => {
                (letter.parse().ok().filter(|&label| label > 0).unwrap_or(1), None)
            }
            Letters::One(letter) if letter.chars().all(|c| c.is_alphanumeric() && c != 'ε') => {
                (1, Some(letter.clone()))
            }
            _ => (1, None),
        };
        Ok(Self { arcs: Lists::grouped(finals.len(), arcs.iter().cloned()), finals, label, symbol })
    }

    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.finals.len() as u32
    }
}

/// The shortest decimal that rounds to a finite float.
pub(super) fn from_float(weight: f32) -> Number {
    const EXACT_INTEGERS: f32 = 16_777_216.0;
    if weight.fract() == 0.0 && weight.abs() <= EXACT_INTEGERS {
        return (weight as i32).into();
    }
    format!("{weight:e}").parse().expect("a finite float prints as a decimal")
}

fn to_float(weight: &Number, round: bool) -> Result<f32> {
    let float = weight.0.to_f32().value();
    if !float.is_finite() {
        return Err(Error::input(format!(
            "the weight {} is beyond the range of OpenFst's 32-bit floats",
            abridged(weight)
        )));
    }
    if !round && from_float(float) != *weight {
        return Err(Error::input(format!(
            "no 32-bit float of OpenFst equals the weight {}; --round writes the nearest, {float}",
            abridged(weight)
        )));
    }
    Ok(float)
}

/// The distinct letters met in a file.
#[derive(Default)]
pub(super) struct LetterSet(FxHashSet<String>);

impl LetterSet {
    pub fn extend<S: AsRef<str>>(&mut self, letters: impl IntoIterator<Item = S>) {
        for letter in letters {
            if !self.0.contains(letter.as_ref()) {
                self.0.insert(letter.as_ref().to_owned());
            }
        }
    }

    pub fn finish(self) -> Letters {
        match self.0.len() {
            0 | 1 => self.0.into_iter().next().map_or(Letters::Unnamed, Letters::One),
            count => Letters::Several(count),
        }
    }
}
