//! What is asked about every state, and the one way in which the answer can be "there is none".

use crate::automaton::{Automaton, Purpose, Selection, State, Walk};
use crate::diagnostic::{Error, Hint, Result, message, to_show};
use crate::number::Number;
use crate::search::Engine;
use crate::work::Limits;
use rustc_hash::FxHashSet;

/// Options for [`Automaton::spectrum`], [`Automaton::slack`], [`Automaton::orbit`], [`Automaton::power`]
/// and their kin. By default they answer in full, for every state.
#[derive(Clone, Debug, Default)]
pub struct Query {
    states: Option<Vec<String>>,
    pub(super) cycle_time: Option<Number>,
    pub(super) plan: Option<Selection>,
    /// `None` for a full answer.
    pub(crate) display_limits: Option<DisplayLimits>,
    pub(super) is_transposed: bool,
    pub(super) is_reversed: bool,
    pub(super) skips_eigenvectors: bool,
}

/// How much of each answer a printed report shows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DisplayLimits {
    /// States with their formulas.
    pub formulas: usize,
    /// Entries of a vector.
    pub columns: usize,
    /// Rows and columns of a matrix.
    pub order: usize,
    /// Arcs with some slack.
    pub arcs: usize,
}

impl Query {
    /// Answers only for the states with these names, in this order. Walks may still pass through any.
    #[must_use]
    pub fn states<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Self { states: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// For `timetable`, `delay` and `slack`, the cycle time to keep. For `power` and `star`, what to take off every step.
    #[must_use]
    pub fn cycle_time(self, time: impl Into<Option<Number>>) -> Self {
        Self { cycle_time: time.into(), ..self }
    }

    /// For `delay`: the planned time of every state in round 0.
    #[must_use]
    pub fn plan(self, times: impl Into<Option<Selection>>) -> Self {
        Self { plan: times.into(), ..self }
    }

    /// For `power` and `star`: entry (i, j) is the walk from j to i, as in x(k+1) = A ⊗ x(k).
    #[must_use]
    pub fn transpose(self, is_transposed: bool) -> Self {
        Self { is_transposed, ..self }
    }

    /// For `power` and `star`: the arcs are those of a file [turned round](crate::Input::is_reversed). This changes
    /// no entry, but the heading of the table then speaks of the file's arcs.
    #[must_use]
    pub fn reversed(self, is_reversed: bool) -> Self {
        Self { is_reversed, ..self }
    }

    /// For `spectrum`: whether its JSON lists an eigenvector for each critical component, as it does by default.
    #[must_use]
    pub fn eigenvectors(self, are_listed: bool) -> Self {
        Self { skips_eigenvectors: !are_listed, ..self }
    }

    pub(super) fn names_states(&self) -> bool {
        self.states.is_some()
    }

    /// The states to answer for: at most so many, unless they are few.
    pub(crate) fn shown(&self, automaton: &Automaton, most: Option<usize>) -> Result<Shown> {
        automaton.origin().allow(Purpose::States)?;
        let mut seen = FxHashSet::default();
        let mut ids: Vec<u32> = match &self.states {
            None => automaton.own_states().collect(),
            Some(names) => {
                let ids = names.iter().map(|name| Ok(automaton.require_state(name)?.0)).collect::<Result<Vec<_>>>();
                ids.map_err(|error| error.with_hint(message!["see ", Hint::STATES]))?
                    .into_iter()
                    .filter(|&id| seen.insert(id))
                    .collect()
            }
        };
        let asked = ids.len();
        if let Some(most) = most {
            ids.truncate(to_show(asked, most));
            ids.shrink_to_fit();
        }
        Ok(Shown { automaton: automaton.clone(), ids, asked })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub automaton: Automaton,
    pub ids: Vec<u32>,
    /// How many there would be in a full answer.
    pub asked: usize,
}

impl Shown {
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + Clone + '_ {
        self.ids.iter().map(|&id| State(id))
    }
}

pub(super) fn has_arcs(automaton: &Automaton) -> Vec<bool> {
    let table = automaton.arc_table();
    let mut has_arcs = vec![false; automaton.state_count()];
    table.sources.iter().chain(&table.targets).for_each(|&state| has_arcs[state as usize] = true);
    has_arcs
}

/// States without any arc all settle alike, so an initial one can stand for them. A sparse matrix may have millions.
pub(super) fn without_idle_states(automaton: &Automaton, ids: impl Iterator<Item = u32>) -> Vec<u32> {
    let has_arcs = has_arcs(automaton);
    let mut is_initial = vec![false; automaton.state_count()];
    automaton.terminals()[0].states.iter().for_each(|&state| is_initial[state as usize] = true);
    let mut has_idle = false;
    ids.filter(|&id| has_arcs[id as usize] || is_initial[id as usize] && !std::mem::replace(&mut has_idle, true))
        .collect()
}

/// A refusal of a table, with what to ask instead.
pub(crate) fn ask_for_fewer(refusal: Error) -> Error {
    refusal.with_hint(message!["or choose fewer states with ", Hint::STATES])
}

/// A cycle that beats the cycle time, so that there is no slack and no best walk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Violation {
    /// The cycle. If it has no steps, it beats every cycle time.
    pub cycle: Walk,
    /// The cycle time, if there is one.
    pub cycle_time: Option<Number>,
}

impl Violation {
    /// The engine must be that of the whole automaton.
    pub(super) fn find(engine: &Engine, cycle_time: Option<&Number>, limits: &Limits) -> Result<Option<Self>> {
        // Whatever ends this is met again below, where a cycle of no steps is told from the rest.
        drop(crate::search::rate(engine, limits));
        let cycle = engine.cycle_better_than(cycle_time.map(|time| engine.scale.scaled(time)).as_ref(), limits)?;
        Ok(cycle.map(|cycle| Self { cycle, cycle_time: cycle_time.cloned() }))
    }
}
