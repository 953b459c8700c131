//! Ranges of lengths on the command line, and `eval`, which streams their values.

use crate::function::Function;
use crate::session::{Outcome, Session};
use serde::{Serialize, Serializer};
use std::cell::{OnceCell, RefCell};
use std::io::{self, Write};
use std::ops::RangeInclusive;
use unitrop::{Error, ErrorKind, Length, Number, Result, Semiring};

/// Values are found and printed this many at a time, and fewer if they have many digits.
const BATCH: usize = 1 << 16;
const BATCH_DIGITS: usize = 1 << 24;
/// Ranges stream, so this bounds only time: some minutes, and tens of gigabytes of output.
const MOST_LENGTHS: u64 = 1_000_000_000;

/// `A..B` with both ends included, or a single length.
pub fn range(text: &str) -> Result<RangeInclusive<Length>, Box<dyn std::error::Error + Send + Sync>> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let range = first.parse()?..=last.strip_prefix('=').unwrap_or(last).parse()?;
    if range.is_empty() { Err("the range ends before it begins".into()) } else { Ok(range) }
}

/// The same, where the end may be left out.
pub fn open_range(text: &str) -> Result<(Length, Option<Length>), Box<dyn std::error::Error + Send + Sync>> {
    match text.strip_suffix("..") {
        Some(first) => Ok((first.parse()?, None)),
        None => range(text).map(RangeInclusive::into_inner).map(|(first, last)| (first, Some(last))),
    }
}

/// How many lengths the ranges have, unless that is more than `most`. `instead` names what has no such limit.
pub fn count(ranges: &[RangeInclusive<Length>], most: u64, instead: &str) -> Result<Number> {
    let size = |range: &RangeInclusive<Length>| &(&Number::from(range.end()) - &range.start().into()) + &1.into();
    let count = ranges.iter().fold(Number::ZERO, |sum, range| &sum + &size(range));
    let cause =
        format!("that is more than {most} lengths, the limit for one call; {instead} the formula for all of them");
    if count > most.into() { Err(Error::new(ErrorKind::Limit, cause)) } else { Ok(count) }
}

pub fn each(ranges: &[RangeInclusive<Length>]) -> impl Iterator<Item = Length> {
    ranges.iter().flat_map(|range| {
        std::iter::successors(Some(range.start().clone()), |length| (length < range.end()).then(|| length + 1))
    })
}

#[derive(Clone, Serialize)]
struct Entry {
    length: Length,
    value: Option<Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Number>,
}

#[derive(Serialize)]
struct Entries<'a> {
    semiring: Semiring,
    #[serde(serialize_with = "streamed")]
    values: RefCell<&'a mut dyn Iterator<Item = Entry>>,
}

fn streamed<S: Serializer>(entries: &RefCell<&mut dyn Iterator<Item = Entry>>, out: S) -> Result<S::Ok, S::Error> {
    out.collect_seq(&mut *entries.borrow_mut())
}

pub fn eval(
    function: &Function,
    ranges: &[RangeInclusive<Length>],
    counts: bool,
    session: &Session,
) -> Result<Outcome> {
    let limits = session.limits();
    let (semiring, weight_bits) = function.weights();
    let count = count(ranges, MOST_LENGTHS, "`analyze` gives")?;
    let longest = ranges.iter().map(|range| range.end().to_string().len()).max().unwrap_or(0);
    let batch_size = BATCH.min(BATCH_DIGITS / (longest + weight_bits / 3)).max(1);
    let formula = (count > (batch_size as u64).into()).then(|| function.formula(limits)).transpose()?;
    let mut lengths = each(ranges);
    let mut next_batch = || -> Result<Vec<Entry>> {
        let batch: Vec<Length> = lengths.by_ref().take(batch_size).collect();
        // The counts come first, since their transfer graph then gives the values too.
        let mut counts = if counts { function.counts(&batch, limits)? } else { Vec::new() }.into_iter();
        let values = match &formula {
            Some(formula) => formula.values(&batch, limits)?,
            None if batch.is_empty() => Vec::new(),
            None => function.values(&batch, limits)?,
        };
        Ok(batch.into_iter().zip(values).map(|(length, value)| Entry { length, value, count: counts.next() }).collect())
    };
    // The first batch is found before anything is printed, so that most refusals leave no output.
    let first = next_batch()?;
    let mut graphs = first.iter().filter(|entry| entry.length > 0.into()).peekable();
    if function.problem().is_some() && graphs.peek().is_some() && graphs.all(|entry| entry.value.is_none()) {
        session.note("no labelling keeps the rules at any of these n, so f is absent there");
    }
    session.write_to(None, &mut |out| {
        let failure = OnceCell::new();
        let later = std::iter::from_fn(|| next_batch().map_err(|error| failure.set(error)).ok());
        let mut entries = first.iter().cloned().chain(later.take_while(|batch| !batch.is_empty()).flatten());
        if session.json {
            // A table that breaks off must not look whole.
            let out = &mut Unless { failure: &failure, out };
            let written = unitrop::write_json(&Entries { semiring, values: RefCell::new(&mut entries) }, out);
            return failure.get().cloned().map_or(written, Err);
        }
        for Entry { length, value, count } in entries {
            match value {
                Some(value) => write!(out, "{length}\t{value}")?,
                None => write!(out, "{length}\t{}", semiring.infinity())?,
            }
            match count {
                Some(count) => writeln!(out, "\t{count}")?,
                None => writeln!(out)?,
            }
        }
        failure.into_inner().map_or(Ok(()), Err)
    })
}

/// A stream that takes nothing more once there is a failure.
struct Unless<'a> {
    failure: &'a OnceCell<Error>,
    out: &'a mut dyn Write,
}

impl Write for Unless<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.failure.get().is_some() { Err(io::ErrorKind::Other.into()) } else { self.out.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
