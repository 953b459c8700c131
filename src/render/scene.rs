//! What a plot shows: which lengths, and what f does at each.

use super::axis::short;
use crate::analysis::Analysis;
use crate::automaton::Semiring;
use crate::diagnostic::{Error, Result};
use crate::number::{Length, Number};
use crate::work::Limits;
use dashu_int::UBig;
use std::ops::RangeInclusive;

/// The most points in one view.
const MOST_POINTS: u64 = 300;
/// A transient up to this long shares a view with the periods after it.
const SHORT_TRANSIENT: u64 = 100;
const PERIODS_SHOWN: u64 = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// On the line of the growth rate with this index.
    Settled(usize),
    /// Not yet on the line that its class ends on.
    Unsettled,
    NoRun,
}

pub(super) struct Point {
    pub length: Number,
    pub kind: Kind,
    /// f(n), and f(n) − λn.
    pub heights: Option<[Number; 2]>,
}

pub(super) struct View {
    pub caption: &'static str,
    pub points: Vec<Point>,
}

/// One view, or an overview and a close-up if the transient is long.
pub(super) fn views<B>(
    analysis: &Analysis<B>,
    range: Option<RangeInclusive<Length>>,
    limits: &Limits,
) -> Result<Vec<View>> {
    let view = |caption, first: UBig, last: UBig| {
        let (lengths, caption) = sampled(Length(first)..=Length(last), caption)?;
        points(analysis, lengths, limits).map(|points| View { caption, points })
    };
    if let Some((first, last)) = range.map(RangeInclusive::into_inner) {
        return Ok(vec![view("every length", first.0, last.0)?]);
    }
    let settled =
        analysis.transient().map_or_else(|| analysis.formula().start().into(), |transient| transient.0.clone());
    let period = analysis.period().and_then(Length::to_u64).unwrap_or(MOST_POINTS).min(MOST_POINTS);
    let after = (PERIODS_SHOWN * period).clamp(16, MOST_POINTS - SHORT_TRANSIENT - 1);
    if settled <= SHORT_TRANSIENT.into() {
        return Ok(vec![view("every length", UBig::ZERO, &settled + (&settled / 3u8).max(after.into()))?]);
    }
    let overview = view("every length", UBig::ZERO, &settled + &settled / 3u8)?;
    Ok(vec![overview, view("every length where the transient ends", &settled - (after / 4), &settled + after)?])
}

pub(super) fn facts(semiring: Semiring, period: Option<&Length>, transient: Option<&Length>) -> String {
    let known = |length: Option<&Length>| length.map_or("unknown".into(), |length| short(&length.into()));
    format!("{semiring}, period {}, transient {}", known(period), known(transient))
}

/// The lengths to draw in a range, and their caption, which is the given one if they are all of it.
pub(super) fn sampled(range: RangeInclusive<Length>, caption: &'static str) -> Result<(Vec<Length>, &'static str)> {
    let (Length(first), Length(last)) = range.into_inner();
    if first > last {
        return Err(Error::input("the range ends before it begins"));
    }
    let caption = if &last - &first >= MOST_POINTS.into() { "sampled lengths" } else { caption };
    Ok((lengths(first, last), caption))
}

fn lengths(first: UBig, last: UBig) -> Vec<Length> {
    let span = &last - &first;
    if let Some(span) = u64::try_from(&span).ok().filter(|&span| span < MOST_POINTS) {
        return (0..=span).map(|offset| Length(&first + offset)).collect();
    }
    // An even stride could land on one residue class every time, so each sample is nudged.
    let room = u64::try_from(&span / MOST_POINTS).unwrap_or(u64::MAX).min(1 << 20);
    let nudge = |index: u64| (index.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) % room;
    (0..MOST_POINTS).map(|index| Length(&first + &span * index / MOST_POINTS + nudge(index))).collect()
}

fn points<B>(analysis: &Analysis<B>, mut lengths: Vec<Length>, limits: &Limits) -> Result<Vec<Point>> {
    let formula = analysis.formula();
    let rates = analysis.rates().growth_rates();
    let values = match limits.optional(formula.values(&lengths, limits))? {
        Some(values) => values,
        None if lengths.last() < Some(&formula.start().into()) => formula.values(&lengths, limits)?,
        None => {
            lengths.retain(|length| *length >= formula.start().into());
            formula.values(&lengths, limits)?
        }
    };
    let best_rate = rates.first().map_or(Number::ZERO, |growth| growth.rate().clone());
    let point = |(length, value): (&Length, Option<Number>)| {
        let line = formula.form().final_line(&length.0);
        let length = Number::from(length);
        let Some(value) = value else { return Point { length, kind: Kind::NoRun, heights: None } };
        let rest = &value - &(line.as_ref().map_or(&best_rate, |(rate, _)| rate) * &length);
        let index = line
            .filter(|(_, offset)| *offset == rest)
            .and_then(|(rate, _)| rates.iter().position(|growth| *growth.rate() == rate));
        Point { length, kind: index.map_or(Kind::Unsettled, Kind::Settled), heights: Some([value, rest]) }
    };
    Ok(lengths.iter().zip(values).map(point).collect())
}
