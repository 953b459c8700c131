//! What the records are made of.

use crate::analysis::Term;
use crate::automaton::Walk;
use crate::diagnostic::Result;
use crate::number::Number;
use crate::work::Limits;
use serde::{Serialize, Serializer};
use std::borrow::Cow;
use std::cell::Cell;

/// A result with a record. The trait cannot be named outside the crate, so nothing else is `Json`.
pub trait Recorded {
    fn record<'a>(&'a self, limits: &'a Limits) -> Result<impl Serialize + 'a>;
}

/// Implements `Serialize` for results, through their records.
macro_rules! serialize_records {
    ($($result:ty),*) => {$(
        impl serde::Serialize for $result {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                self.record(&Limits::default()).map_err(serde::ser::Error::custom)?.serialize(serializer)
            }
        }
    )*};
}
pub(super) use serialize_records;

/// A list whose items are made as they are written, once.
pub(super) struct List<'a, T>(Cell<Option<Box<dyn Iterator<Item = T> + 'a>>>);

pub(super) type Names<'a> = List<'a, Cow<'a, str>>;
pub(super) type Values<'a> = List<'a, Option<Number>>;

pub(super) fn list<'a, T>(items: impl Iterator<Item = T> + 'a) -> List<'a, T> {
    List(Cell::new(Some(Box::new(items))))
}

impl<T: Serialize> Serialize for List<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.take().expect("a record is written once"))
    }
}

/// The states of a cycle, each once.
pub(super) fn cycle(walk: &Walk) -> Names<'_> {
    list(walk.states().take(walk.arcs().len()))
}

#[derive(Serialize)]
pub(super) struct TermRecord<'a> {
    rate: Number,
    offsets: Values<'a>,
}

pub(super) fn term(term: Term<'_>) -> TermRecord<'_> {
    let mut present = term.offsets().peekable();
    let offset = move |residue| present.next_if(|(own, _)| *own == residue).map(|(_, offset)| offset);
    TermRecord { rate: term.rate(), offsets: list((0..term.modulus()).map(offset)) }
}

/// The record of a term has an entry for each residue, with or without an offset.
pub(super) fn allow_offsets<'a>(terms: impl Iterator<Item = Term<'a>>, limits: &Limits) -> Result<()> {
    let entries = terms.fold(0, |sum, term| term.modulus().saturating_add(sum));
    limits.allow_table("listing the offsets of the terms", entries)
}
