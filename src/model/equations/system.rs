//! Flat equations: for each sequence, its given values and the terms that it is the best of.

use super::series::{AFTER_ALL, BEFORE_ALL, Budget};
use super::terms::{Source, Term, Terms};
use crate::automaton::{Builder, Names, Selection, Semiring};
use crate::diagnostic::{Error, Hint, Notes, Result, Span, message};
use crate::number::Number;
use crate::work::Limits;
use std::borrow::Cow;
use std::collections::BTreeMap;

#[derive(Clone, Default)]
pub(super) struct Sequence {
    /// `None` where the value is given as absent. A given value wins over the terms.
    pub given: BTreeMap<i64, Option<Number>>,
    pub terms: Terms,
    /// Whether it leads to a recursion, and so is no data.
    pub is_recursive: bool,
}

#[derive(Clone, Default)]
pub(crate) struct System {
    pub names: Names,
    pub(super) sequences: Vec<Sequence>,
    /// The sequence that f is.
    pub(super) main: u32,
    /// The letter of the unbounded index.
    pub(super) letter: char,
    /// The first `min` or `max` of sequences, and else the first of data.
    pub operator: Option<(Semiring, Span)>,
    pub operator_of_data: Option<Semiring>,
    /// Whether some definition of a sequence needs no earlier value, so that it can start the others.
    pub(super) has_a_base: bool,
    /// Where the value of a sequence at a fixed index has been worked into the terms.
    pub(super) fixed_reference: Option<Span>,
}

impl Sequence {
    pub fn with_sources(&self) -> impl Iterator<Item = (Source, &Term)> {
        self.terms.list.iter().filter_map(|term| Some((term.source?, term)))
    }

    pub fn data(&self) -> impl Iterator<Item = &Term> {
        self.terms.list.iter().filter(|term| term.source.is_none())
    }

    /// The first index at which it depends on any sequence.
    pub fn begin(&self) -> i64 {
        self.terms.one_per_shape().map(first_index).min().unwrap_or(AFTER_ALL)
    }

    /// Whether a term can give it a value at index 0 from nothing earlier.
    fn has_an_instant_term(&self) -> bool {
        self.terms.list.iter().any(|term| term.source.is_none_or(|source| source.lag == 0) && first_index(term) <= 0)
    }
}

/// The first index at which a term takes part.
pub(super) fn first_index(term: &Term) -> i64 {
    term.shape.as_ref().map_or(Some(BEFORE_ALL), |shape| shape.next_value(BEFORE_ALL)).unwrap_or(AFTER_ALL)
}

impl System {
    pub(super) fn is_closed(&self) -> bool {
        self.sequences.iter().all(|sequence| !sequence.is_recursive)
    }

    pub(super) fn has_an_instant_term(&self) -> bool {
        self.sequences.iter().any(Sequence::has_an_instant_term)
    }

    pub(super) fn term_count(&self) -> usize {
        self.sequences.iter().map(|sequence| sequence.terms.list.len() + sequence.given.len()).sum()
    }

    /// Whether anything has a value at a negative index.
    pub(super) fn reaches_below_zero(&self) -> bool {
        let has_one = |sequence: &Sequence| {
            sequence.given.range(..0).any(|pair| pair.1.is_some()) || sequence.data().any(|term| first_index(term) < 0)
        };
        self.sequences.iter().any(has_one)
    }

    /// `start` replaces the values at index 0, and comes with the setting that gave it.
    pub fn start(
        &mut self,
        start: Option<(Selection, Hint)>,
        semiring: Semiring,
        notes: &mut Notes,
        limits: &Limits,
    ) -> Result<()> {
        let is_unstarted =
            !self.is_closed() && !self.has_a_base && self.sequences.iter().all(|sequence| sequence.given.is_empty());
        if let Some(span) = self.fixed_reference.filter(|_| start.is_some() || is_unstarted) {
            return Err(
                span.error("this needs a value at a fixed index, so the values at 0 must be given in the equations")
            );
        }
        if let Some((start, setting)) = start {
            let bare = Builder::with_names(semiring, self.names.clone(), limits).build()?;
            let started =
                bare.with_initial(&start).map_err(|error: Error| error.with_hint(message!["see ", setting]))?;
            self.sequences.iter_mut().for_each(|sequence| drop(sequence.given.remove(&0)));
            for (state, weight) in started.initial_states() {
                self.sequences[state.index()].given.insert(0, Some(weight));
            }
        } else if is_unstarted {
            let mut is_overruled = false;
            for sequence in self.sequences.iter_mut().filter(|sequence| sequence.is_recursive) {
                sequence.given.insert(0, Some(Number::ZERO));
                is_overruled |= sequence.has_an_instant_term();
            }
            let note = "no value is given, so every sequence is 0 at index 0";
            notes.warn(if is_overruled {
                format!("{note}, whatever its equation says; give one value to avoid that")
            } else {
                note.into()
            });
        }
        Ok(())
    }

    /// The system in which every equation is under this semiring's operator. One on data alone may have had the other.
    pub(super) fn under(&self, semiring: Semiring, budget: &Budget) -> Result<Cow<'_, Self>> {
        let mut system = Cow::Borrowed(self);
        for (number, sequence) in self.sequences.iter().enumerate() {
            if sequence.terms.operator.is_some_and(|operator| operator != semiring) && !sequence.terms.has_sources() {
                let only = Term::data(Number::ZERO, Some(sequence.terms.merged(budget)?));
                system.to_mut().sequences[number].terms = Terms { list: vec![only], operator: None };
            }
        }
        Ok(system)
    }
}
