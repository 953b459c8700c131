//! Ranges of lengths on the command line, and `eval`, which streams their values.

use crate::function::Function;
use crate::session::{Outcome, Session};
use std::io::Write;
use std::ops::RangeInclusive;
use unitrop::{Error, ErrorKind, Length, Number, Result};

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

pub fn eval(function: &Function, ranges: &[RangeInclusive<Length>], session: &Session) -> Result<Outcome> {
    let (limits, count, mut lengths) =
        (session.limits(), count(ranges, MOST_LENGTHS, "`analyze` gives")?, each(ranges));
    let automaton = &function.automaton;
    let digits =
        ranges.iter().map(|range| range.end().to_string().len()).max().unwrap_or(0) + automaton.weight_bits() / 3;
    let batch_size = BATCH.min(BATCH_DIGITS / digits).max(1);
    let formula = (count > (batch_size as u64).into()).then(|| function.formula(limits)).transpose()?;
    let mut next_batch = || -> Result<Vec<_>> {
        let batch: Vec<Length> = lengths.by_ref().take(batch_size).collect();
        let values = match &formula {
            Some(formula) => formula.values(&batch, limits)?,
            None if batch.is_empty() => Vec::new(),
            None => function.values(&batch, limits)?,
        };
        Ok(batch.into_iter().zip(values).collect())
    };
    let mut batch = next_batch()?;
    session.write_to(None, |out| {
        let mut before = format!("{{\n  \"semiring\": \"{}\",\n  \"values\": [\n", automaton.semiring());
        while !batch.is_empty() {
            for (length, value) in &batch {
                match value {
                    _ if session.json => {
                        write_entry(out, &std::mem::replace(&mut before, ",\n".into()), length, value.as_ref())?
                    }
                    Some(value) => writeln!(out, "{length}\t{value}")?,
                    None => writeln!(out, "{length}\t{}", automaton.semiring().infinity())?,
                }
            }
            batch = next_batch()?;
        }
        Ok(out.write_all(if session.json { b"\n  ]\n}\n" } else { b"" })?)
    })
}

fn write_entry(out: &mut dyn Write, before: &str, length: &Length, value: Option<&Number>) -> std::io::Result<()> {
    let value = serde_json::Value::from(value.map(Number::to_fraction));
    write!(out, "{before}    {{\"length\": \"{length}\", \"value\": {value}}}")
}
