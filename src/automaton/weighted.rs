//! A weighted automaton, its states and its arcs.

use super::names::Names;
use super::origin::{Origin, Purpose};
use super::semiring::Semiring;
use crate::diagnostic::{Error, Hint, Result, counted, message};
use crate::number::{Column, Number};
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::borrow::Cow;
use std::fmt;
use std::sync::Arc as Shared;

/// The most steps that one arc may take.
pub(crate) const MAX_STEPS: u32 = 1_000_000_000;

/// A weighted automaton over one letter: equally a min-plus or max-plus matrix, or a weighted
/// digraph. It stands for the function f(n), the best weight of an accepting run of n steps.
///
/// Get one from [`Automaton::read`], from a [`Builder`](crate::Builder), or by parsing `.wfa` text:
///
/// ```
/// use unitrop::{Automaton, Limits, Number};
///
/// let a: Automaton = "initial a\nfinal a\na -> a 3\na -> a 5 steps 2".parse()?;
/// let f = a.formula(&Limits::default())?;
/// assert_eq!(f.value(101, &Limits::default())?, Some(Number::from(253)));
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone)]
pub struct Automaton {
    pub(super) semiring: Semiring,
    pub(super) names: Shared<Names>,
    pub(super) arcs: Shared<ArcTable>,
    pub(super) initial: Shared<Terminals>,
    pub(super) finals: Shared<Terminals>,
    /// The common denominator of all weights.
    pub(super) scale: UBig,
    pub(super) letters: Letters,
    pub(super) arc_letters: Option<Shared<ArcLetters>>,
    pub(super) origin: Shared<dyn Origin>,
}

#[derive(Clone, Default)]
pub(crate) struct ArcTable {
    pub sources: Vec<u32>,
    pub targets: Vec<u32>,
    /// Empty if every arc takes one step.
    pub(super) steps: Vec<u32>,
    pub weights: Column,
}

impl ArcTable {
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    #[inline]
    pub fn steps(&self, arc: usize) -> u32 {
        self.steps.get(arc).copied().unwrap_or(1)
    }

    pub fn all_take_one_step(&self) -> bool {
        self.steps.is_empty()
    }

    pub(super) fn with_weights(&self, weights: Column) -> Self {
        Self { sources: self.sources.clone(), targets: self.targets.clone(), steps: self.steps.clone(), weights }
    }
}

/// Initial or final states with their weights. No state occurs twice.
#[derive(Clone, Default)]
pub(crate) struct Terminals {
    pub states: Vec<u32>,
    pub weights: Column,
}

/// What the arcs were labelled with in the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Letters {
    #[default]
    Unnamed,
    One(String),
    Several(usize),
}

/// The letter that each arc had in the file.
pub(crate) struct ArcLetters {
    /// An index into `spellings`, or `NONE` for an arc without a letter.
    pub of_arc: Vec<u32>,
    pub spellings: Vec<String>,
}

/// A state of an automaton or of a [`Builder`](crate::Builder), valid only with the one that it came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub(crate) u32);

impl State {
    /// The position of the state, from 0, in the order in which states were first mentioned.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One arc of an automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arc {
    /// The state that it leaves.
    pub source: State,
    /// The state that it enters.
    pub target: State,
    /// What it adds to the weight of a run.
    pub weight: Number,
    /// What it adds to the length of a run.
    pub steps: u32,
}

/// A choice of states, each of weight 0 unless it is given another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Every state.
    All,
    /// The states with these names.
    Named(Vec<String>),
    /// The states with these names, with these weights.
    Weighted(Vec<(String, Number)>),
    /// Items as a person writes them: `NAME` or `NAME=WEIGHT`. A state whose whole name is the item wins.
    Written(Vec<String>),
    /// A weight for every state, in order. `None` leaves the state out.
    Vector(Vec<Option<Number>>),
}

impl Selection {
    /// The states with these names.
    pub fn named<S: Into<String>>(names: impl IntoIterator<Item = S>) -> Self {
        Self::Named(names.into_iter().map(Into::into).collect())
    }
}

impl Automaton {
    /// Whether the best run is the lightest or the heaviest.
    pub fn semiring(&self) -> Semiring {
        self.semiring
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The number of arcs, parallel ones included.
    pub fn arc_count(&self) -> usize {
        self.arcs.len()
    }

    /// The size in bits of the largest weight, as a fraction over the common denominator of all.
    /// Weights that fit in 64 bits count as that many.
    pub fn weight_bits(&self) -> usize {
        let numerators = [&self.arcs.weights, &self.initial.weights, &self.finals.weights].map(Column::bits);
        numerators.into_iter().fold(0, usize::max) + dashu_base::BitTest::bit_len(&self.scale) - 1
    }

    /// Every state, in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + use<> {
        (0..self.state_count() as u32).map(State)
    }

    /// The state with this name.
    pub fn state(&self, name: &str) -> Option<State> {
        self.names.find(name).map(State)
    }

    /// The name of a state.
    ///
    /// # Panics
    /// If the state belongs to another automaton and this one has no such state.
    pub fn name(&self, state: State) -> Cow<'_, str> {
        self.names.get(state.0)
    }

    /// Whether a state only serves the construction, as some do for equations. It cannot be chosen as an end.
    pub fn is_auxiliary(&self, state: State) -> bool {
        !self.is_own(state.0)
    }

    /// Whether it was read from equations with no recursion, such as `f(n) = floor(n/2)`.
    pub fn is_closed_formula(&self) -> bool {
        self.origin.is_closed_formula()
    }

    /// The other name that the file gave a state, as GraphML's labels do.
    pub fn label(&self, state: State) -> Option<&str> {
        self.names.label(state.0)
    }

    /// What a report calls a state: its label, after its name if that is needed to tell it from another.
    pub(crate) fn shown_name(&self, state: State) -> Cow<'_, str> {
        let Some(label) = self.label(state) else { return self.name(state) };
        let is_taken = self.state(label).is_some()
            || self.names.labels().any(|(other, its_label)| other != state.0 && its_label == label);
        if is_taken { format!("{} ({label})", self.name(state)).into() } else { label.into() }
    }

    /// Every arc, in the order given.
    pub fn arcs(&self) -> impl ExactSizeIterator<Item = Arc> + '_ {
        (0..self.arc_count()).map(|index| self.arc(index))
    }

    /// The initial states with their weights.
    pub fn initial_states(&self) -> impl ExactSizeIterator<Item = (State, Number)> + '_ {
        self.weighted(&self.initial)
    }

    /// The final states with their weights.
    pub fn final_states(&self) -> impl ExactSizeIterator<Item = (State, Number)> + '_ {
        self.weighted(&self.finals)
    }

    /// How many different letters the file had on its arcs. With more than one, f(n) is the best
    /// weight of any word of length n, which says nothing on whether the file can be determinised.
    pub fn letter_count(&self) -> usize {
        if let Letters::Several(count) = self.letters { count } else { 1 }
    }

    /// The same automaton, declared to be over one letter. Decisions and constructions refuse an
    /// automaton with several letters until this has been called.
    #[must_use]
    pub fn forget_labels(&self) -> Self {
        let letters = if self.letter_count() > 1 { Letters::Unnamed } else { self.letters.clone() };
        Self { letters, ..self.clone() }
    }

    pub(crate) fn require_one_letter(&self) -> Result<()> {
        self.origin.allow(Purpose::Answer)?;
        match self.letter_count() {
            1 => Ok(()),
            count => Err(Error::input(message![
                format!("the arcs carry {count} different letters, and this works on one letter only; "),
                Hint::FORGET_LABELS,
                " applies it to the best weight of any word of each length"
            ])),
        }
    }

    pub(crate) fn letters(&self) -> &Letters {
        &self.letters
    }

    pub(crate) fn with_letters(self, letters: Letters) -> Self {
        Self { letters, ..self }
    }

    pub(crate) fn with_arc_letters(self, letters: ArcLetters) -> Self {
        Self { arc_letters: Some(Shared::new(letters)), ..self }
    }

    pub(crate) fn arc_letters(&self) -> Option<&ArcLetters> {
        self.arc_letters.as_deref()
    }

    pub(crate) fn letter(&self, arc: usize) -> Option<&str> {
        let letters = self.arc_letters.as_ref()?;
        letters.spellings.get(letters.of_arc[arc] as usize).map(String::as_str)
    }

    pub(crate) fn origin(&self) -> &dyn Origin {
        &*self.origin
    }

    /// The origin, if it is of this model.
    pub(crate) fn origin_as<T: Origin>(&self) -> Option<&T> {
        (self.origin() as &dyn std::any::Any).downcast_ref()
    }

    pub(crate) fn with_origin(self, origin: impl Origin) -> Self {
        Self { origin: Shared::new(origin), ..self }
    }

    /// What to call the function: f, unless it is one sequence of some equations.
    pub(crate) fn function_name(&self) -> String {
        match self.finals.states[..] {
            [only] if self.origin.has_sequences() => self.names.get(only).into_owned(),
            _ => "f".into(),
        }
    }

    /// The state that a person knows this one as, if any.
    pub(crate) fn face(&self, state: u32) -> Option<u32> {
        let face = self.origin.faces().map_or(state, |faces| faces[state as usize]);
        (face != crate::graph::NONE).then_some(face)
    }

    /// The arc, with its ends as a person knows them.
    pub(crate) fn arc_between_faces(&self, index: usize) -> Arc {
        let arc = self.arc(index);
        let face = |state: State| self.face(state.0).map_or(state, State);
        Arc { source: face(arc.source), target: face(arc.target), ..arc }
    }

    /// The states that were in the input, in order.
    pub(crate) fn own_states(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.state_count() as u32).filter(|&state| self.is_own(state))
    }

    pub(crate) fn is_own(&self, state: u32) -> bool {
        self.face(state) == Some(state)
    }

    /// The same runs, all of weight 0.
    pub(crate) fn unweighted(&self) -> Self {
        let zeros = |count: usize| Column::Narrow(vec![0; count]);
        let plain = |ends: &Terminals| {
            Shared::new(Terminals { states: ends.states.clone(), weights: zeros(ends.states.len()) })
        };
        let arcs = self.arcs.with_weights(zeros(self.arc_count()));
        Self {
            arcs: Shared::new(arcs),
            initial: plain(&self.initial),
            finals: plain(&self.finals),
            scale: UBig::ONE,
            ..self.clone()
        }
    }

    pub(crate) fn arc(&self, index: usize) -> Arc {
        let source = State(self.arcs.sources[index]);
        let target = State(self.arcs.targets[index]);
        Arc { source, target, weight: self.arcs.weights.over(index, &self.scale), steps: self.arcs.steps(index) }
    }

    /// Adds the numerators first, so that only the sum is put in lowest terms.
    pub(super) fn total_weight(&self, arcs: &[u32]) -> Number {
        Number(RBig::from_parts(self.arcs.weights.sum(arcs), self.scale.clone()))
    }

    pub(crate) fn arc_table(&self) -> &ArcTable {
        &self.arcs
    }

    pub(crate) fn terminals(&self) -> [&Terminals; 2] {
        [&self.initial, &self.finals]
    }

    /// Ways to look up the initial weight and the final weight of a state.
    pub(crate) fn end_weights(&self) -> [impl Fn(State) -> Option<Number> + '_; 2] {
        self.terminals().map(|ends| {
            let mut positions = vec![u32::MAX; self.state_count()];
            ends.states.iter().zip(0..).for_each(|(&state, position)| positions[state as usize] = position);
            move |state: State| {
                let position = positions[state.index()] as usize;
                (position < ends.states.len()).then(|| ends.weights.over(position, &self.scale))
            }
        })
    }

    pub(crate) fn scale(&self) -> &UBig {
        &self.scale
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// The indices of the arcs that leave each state.
    pub(crate) fn arcs_by_source(&self) -> crate::graph::Csr<u32> {
        crate::graph::Csr::grouped(self.state_count(), self.arcs.sources.iter().copied().zip(0..))
    }

    fn weighted<'a>(&'a self, ends: &'a Terminals) -> impl ExactSizeIterator<Item = (State, Number)> + 'a {
        ends.states.iter().enumerate().map(|(index, &state)| (State(state), ends.weights.over(index, &self.scale)))
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let states = counted(self.state_count(), "state");
        let arcs = counted(self.arc_count(), "arc");
        write!(f, "Automaton({}, {states}, {arcs})", self.semiring)
    }
}
