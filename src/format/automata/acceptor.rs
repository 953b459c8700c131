//! An automaton as OpenFst can hold it, for both of its formats: min-plus, one start state without
//! a weight, arcs of at most one step, and weights that are 32-bit floats.

use crate::automaton::{Automaton, Letters, Semiring, State};
use crate::diagnostic::{Error, Hint, Result, abridged, message};
use crate::format::shared::{Liberties, is_index};
use crate::graph::{Csr, Edge};
use crate::number::Number;
use crate::work::Limits;
use dashu_int::IBig;

/// The start state is 0. With no states at all, there is none.
pub(crate) struct Acceptor {
    pub arcs: Csr<Edge<f32>>,
    pub finals: Vec<Option<f32>>,
    pub label: i32,
    /// The letter's name, if it is not just a number.
    pub symbol: Option<String>,
}

impl Acceptor {
    pub fn new(automaton: &Automaton, options: Liberties, limits: &Limits) -> Result<Self> {
        if automaton.semiring() == Semiring::MaxPlus && !options.negate {
            return Err(Error::input(message![
                "OpenFst's tropical semiring is min-plus, and this automaton is max-plus; ",
                Hint::NEGATE,
                " writes the min-plus automaton for −f"
            ]));
        }
        let automaton = automaton.without_long_arcs(limits)?;
        let float = |weight: Number| to_float(&automaton.semiring().orient(weight), options.round);
        let initial: Vec<_> = automaton.initial_states().collect();
        let fresh_start =
            !matches!(&initial[..], [(start, weight)] if weight.is_zero() && !pushing_adds_a_start(&automaton, *start));
        // A fresh start goes in front. Otherwise the initial state swaps numbers with state 0.
        let old_start = initial.first().map_or(0, |(start, _)| start.0);
        let number = |state: u32| match fresh_start {
            true => state + 1,
            false if state == old_start => 0,
            false if state == 0 => old_start,
            false => state,
        };
        let mut finals = vec![None; automaton.state_count() + usize::from(fresh_start && automaton.state_count() > 0)];
        let mut arcs = Vec::with_capacity(automaton.arc_count());
        // One weighted initial state is copied, which unlike an epsilon arc keeps determinism.
        let copied = if let [only] = &initial[..] { Some(only).filter(|_| fresh_start) } else { None };
        let head_start = |state| copied.filter(|(only, _)| *only == state).map(|(_, weight)| weight);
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
            Letters::One(letter) if is_index(letter) => {
                (letter.parse().ok().filter(|&label| label > 0).unwrap_or(1), None)
            }
            Letters::One(letter) if letter.chars().all(|c| c.is_alphanumeric() && c != 'ε') => {
                (1, Some(letter.clone()))
            }
            _ => (1, None),
        };
        Ok(Self { arcs: Csr::grouped(finals.len(), arcs.iter().cloned()), finals, label, symbol })
    }

    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.finals.len() as u32
    }
}

/// Whether this is a deterministic cycle through the start whose best run has a weight other than 0.
/// To push that weight, OpenFst adds an epsilon arc, and `fstequivalent` then reports a difference
/// that is not there. A start state outside the cycle avoids it.
fn pushing_adds_a_start(automaton: &Automaton, start: State) -> bool {
    let table = automaton.arc_table();
    let states = automaton.state_count();
    if table.len() != states || !table.targets.contains(&start.0) {
        return false;
    }
    let leaving = automaton.arcs_by_source();
    let mut paid = vec![None; states];
    let mut state = start.0;
    let mut weight = IBig::ZERO;
    while paid[state as usize].is_none() {
        let &[arc] = leaving.of(state) else { return false };
        paid[state as usize] = Some(weight.clone());
        state = table.targets[arc as usize];
        weight += table.weights.get(arc as usize);
    }
    let exits = automaton.terminals()[1];
    let orient = |weight| automaton.semiring().orient(weight);
    let runs = exits
        .states
        .iter()
        .enumerate()
        .filter_map(|(index, &state)| Some(orient(paid[state as usize].as_ref()? + exits.weights.get(index))));
    runs.min().is_some_and(|best| !best.is_zero()) && orient(weight) >= IBig::ZERO
}

/// The shortest decimal that rounds to a finite float.
pub(crate) fn from_float(weight: f32) -> Number {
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
        return Err(Error::input(format!("no 32-bit float of OpenFst equals the weight {}", abridged(weight)))
            .with_hint(message![Hint::ROUND, format!(" writes the nearest, {float}")]));
    }
    Ok(float)
}
