//! Data in n: a function on all the integers that is made of a few pieces, each a line on every residue class.
//!
//! max(0, n − 7) has two pieces of period 1, and ⌊n/2⌋ has one piece with the lines n/2 and n/2 − 1/2. Sums, rounding,
//! comparisons and choices all give such a function again, so it is the one type that data needs. Pieces are
//! sparse: a break at a million costs no more than one at 7.

use crate::automaton::Semiring;
use crate::diagnostic::{Error, Need, Result, too_large};
use crate::number::{Number, exceeds_digits, too_many_digits};
use crate::work::{Limits, distinct};
use num_integer::Integer;
use std::cell::Cell;
use std::sync::Arc;

/// The start of the first piece, and the end of the last.
pub(super) const BEFORE_ALL: i64 = i64::MIN;
pub(super) const AFTER_ALL: i64 = i64::MAX;
/// No piece begins further from 0, so that sums of indices fit.
const FURTHEST: i64 = 1 << 60;
/// A line takes the room of so many entries of a table.
const LINE_SIZE: u64 = 8;
/// Series with no more lines than this are not counted towards the total.
const FEW_LINES: u64 = 16;

/// slope · n + offset.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Line {
    pub slope: Number,
    pub offset: Number,
}

/// It has no more lines than indices, so each line is used. The one for n is at n mod their number.
#[derive(PartialEq)]
struct Piece {
    start: i64,
    lines: Vec<Option<Line>>,
}

/// A piece with its end, which is not part of it.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub start: i64,
    pub end: i64,
    pub lines: &'a [Option<Line>],
}

/// Neighbouring pieces differ, and no piece has a shorter period. So a constant is one piece of one line.
#[derive(Clone, PartialEq)]
pub(super) struct Series(Arc<[Piece]>);

/// Keeps the size of all series together within the limits.
pub(super) struct Budget<'a> {
    pub limits: &'a Limits,
    lines: Cell<u64>,
}

type LineAt<'a> = &'a dyn Fn(i64) -> Result<Option<Line>>;

impl<'a> Budget<'a> {
    pub fn new(limits: &'a Limits) -> Self {
        Self { limits, lines: Cell::new(0) }
    }

    fn allow(&self, lines: u64) -> Result<()> {
        if lines <= FEW_LINES {
            return Ok(());
        }
        let allowed = self.limits.table() / LINE_SIZE;
        if lines > allowed {
            return Err(too_large("the period of this data", Need::AtLeast(lines.into()), "residues", allowed));
        }
        self.lines.set(self.lines.get() + lines);
        self.limits.poll()?;
        self.limits.allow_table("the periodic data", self.lines.get())
    }
}

/// Makes one line of two. `None` stands for no value.
type Join<'a> = &'a dyn Fn(Option<&Line>, Option<&Line>) -> Result<Option<Line>>;

impl Line {
    pub fn flat(offset: Number) -> Self {
        Self { slope: Number::ZERO, offset }
    }

    pub fn at(&self, n: i64) -> Number {
        if self.is_flat() { self.offset.clone() } else { &(&self.slope * &n.into()) + &self.offset }
    }

    pub fn is_flat(&self) -> bool {
        self.slope.is_zero()
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self { slope: &self.slope + &other.slope, offset: &self.offset + &other.offset }
    }

    pub fn times(&self, factor: &Number) -> Self {
        Self { slope: &self.slope * factor, offset: &self.offset * factor }
    }
}

pub(super) fn lcm(a: u64, b: u64) -> u64 {
    (a / a.gcd(&b)).saturating_mul(b)
}

impl<'a> Stretch<'a> {
    pub fn length(&self) -> u64 {
        if self.is_endless() { u64::MAX } else { self.end.abs_diff(self.start) }
    }

    pub fn is_endless(&self) -> bool {
        self.start == BEFORE_ALL || self.end == AFTER_ALL
    }

    pub fn period(&self) -> u64 {
        self.lines.len() as u64
    }

    pub fn line(&self, n: i64) -> Option<&'a Line> {
        self.lines[n.rem_euclid(self.lines.len() as i64) as usize].as_ref()
    }

    pub fn is_flat(&self) -> bool {
        self.lines.iter().flatten().all(Line::is_flat)
    }

    pub fn is_absent(&self) -> bool {
        self.lines.iter().all(Option::is_none)
    }
}

impl Series {
    pub fn of_line(line: Option<Line>) -> Self {
        Self([Piece { start: BEFORE_ALL, lines: vec![line] }].into())
    }

    /// n itself.
    pub fn index() -> Self {
        Self::of_line(Some(Line { slope: 1.into(), offset: Number::ZERO }))
    }

    /// The line that it is throughout, if it is one.
    pub fn as_line(&self) -> Option<Option<&Line>> {
        match &self.0[..] {
            [only] if only.lines.len() == 1 => Some(only.lines[0].as_ref()),
            _ => None,
        }
    }

    pub fn is_absent(&self) -> bool {
        self.as_line().is_some_and(|line| line.is_none())
    }

    pub fn is_shared_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    fn stretch(&self, place: usize) -> Stretch<'_> {
        let end = self.0.get(place + 1).map_or(AFTER_ALL, |next| next.start);
        Stretch { start: self.0[place].start, end, lines: &self.0[place].lines }
    }

    pub fn stretches(&self) -> impl DoubleEndedIterator<Item = Stretch<'_>> {
        (0..self.0.len()).map(|place| self.stretch(place))
    }

    fn place_of(&self, n: i64) -> usize {
        self.0.partition_point(|piece| piece.start <= n) - 1
    }

    pub fn stretch_at(&self, n: i64) -> Stretch<'_> {
        self.stretch(self.place_of(n))
    }

    pub fn tail(&self) -> Stretch<'_> {
        self.stretch(self.0.len() - 1)
    }

    pub fn line(&self, n: i64) -> Option<&Line> {
        self.stretch_at(n).line(n)
    }

    pub fn at(&self, n: i64) -> Option<Number> {
        self.line(n).map(|line| line.at(n))
    }

    /// The series with pieces that begin at `starts`, which are in order and begin with `BEFORE_ALL`.
    fn tabulated(starts: &[i64], period: &dyn Fn(i64) -> u64, line_at: LineAt, budget: &Budget) -> Result<Self> {
        let stretch = |place: usize| Stretch {
            start: starts[place],
            end: starts.get(place + 1).copied().unwrap_or(AFTER_ALL),
            lines: &[],
        };
        let counts: Vec<u64> =
            (0..starts.len()).map(|place| period(starts[place]).min(stretch(place).length())).collect();
        budget.allow(counts.iter().fold(0, |sum: u64, count| sum.saturating_add(*count)))?;
        let mut pieces: Vec<Piece> = Vec::new();
        for (place, count) in counts.into_iter().enumerate() {
            let Stretch { start, end, .. } = stretch(place);
            let is_pointwise = count == stretch(place).length();
            let first = if start == BEFORE_ALL { end.min(0) - count as i64 } else { start };
            let mut lines = vec![None; count as usize];
            for n in first..first + count as i64 {
                let line = line_at(n)?;
                if line
                    .as_ref()
                    .is_some_and(|line| exceeds_digits(4 * (line.slope.size_in_bytes() + line.offset.size_in_bytes())))
                {
                    return Err(too_many_digits("a number in the text"));
                }
                lines[n.rem_euclid(count as i64) as usize] =
                    if is_pointwise { line.map(|line| Line::flat(line.at(n))) } else { line };
            }
            shorten(&mut lines);
            if pieces.last().is_none_or(|last| last.lines != lines) {
                pieces.push(Piece { start, lines });
            }
        }
        Ok(Self(pieces.into()))
    }

    fn starts(&self) -> Vec<i64> {
        self.0.iter().map(|piece| piece.start).collect()
    }

    /// The series with further breaks, and with these lines. They must repeat where the series' own do.
    fn refined(&self, breaks: Vec<i64>, line_at: LineAt, budget: &Budget) -> Result<Self> {
        let mut starts = breaks;
        starts.extend(self.starts());
        Self::tabulated(&distinct(starts), &|start| self.stretch_at(start).period(), line_at, budget)
    }

    pub fn mapped(&self, image: &dyn Fn(Option<&Line>) -> Option<Line>, budget: &Budget) -> Result<Self> {
        Self::tabulated(&self.starts(), &|start| self.stretch_at(start).period(), &|n| Ok(image(self.line(n))), budget)
    }

    pub fn zip(&self, other: &Self, join: Join, budget: &Budget) -> Result<Self> {
        let mut starts = [self.starts(), other.starts()].concat();
        starts.sort_unstable();
        starts.dedup();
        let period = |start: i64| lcm(self.stretch_at(start).period(), other.stretch_at(start).period());
        Self::tabulated(&starts, &period, &|n| join(self.line(n), other.line(n)), budget)
    }

    pub fn plus(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.zip(other, &|a, b| Ok(a.zip(b).map(|(a, b)| a.plus(b))), budget)
    }

    pub fn times(&self, other: &Self, budget: &Budget) -> Result<Self> {
        let product = |a: Option<&Line>, b: Option<&Line>| match a.zip(b) {
            Some((a, b)) if b.is_flat() => Ok(Some(a.times(&b.offset))),
            Some((a, b)) if a.is_flat() => Ok(Some(b.times(&a.offset))),
            Some(_) => Err(Error::input(
                "a product of things that grow is no line in the index, and so is not min-plus linear",
            )),
            None => Ok(None),
        };
        self.zip(other, &product, budget)
    }

    /// This series where it has a value, and the other elsewhere.
    pub fn or(&self, other: &Self, budget: &Budget) -> Result<Self> {
        self.zip(other, &|a, b| Ok(a.or(b).cloned()), budget)
    }

    /// The part from `start` up to `end`, which is left out.
    pub fn within(&self, start: i64, end: i64, budget: &Budget) -> Result<Self> {
        let breaks = [start, end].into_iter().filter(|&edge| edge != AFTER_ALL).collect();
        self.refined(breaks, &|n| Ok(self.line(n).filter(|_| (start..end).contains(&n)).cloned()), budget)
    }

    /// The series whose value at n is this one's at n − lag.
    pub fn delayed(&self, lag: i64, budget: &Budget) -> Result<Self> {
        let moved = |start: i64| if start == BEFORE_ALL { start } else { start + lag };
        let back = |start: i64| if start == BEFORE_ALL { start } else { start - lag };
        let line_at =
            |n: i64| Ok(self.line(n - lag).map(|line| Line { slope: line.slope.clone(), offset: line.at(-lag) }));
        let starts = Vec::from_iter(self.starts().into_iter().map(moved));
        Self::tabulated(&starts, &|start| self.stretch_at(back(start)).period(), &line_at, budget)
    }

    pub fn floor(&self, budget: &Budget) -> Result<Self> {
        // The rounding repeats once every line has gained a whole number.
        let period = |start: i64| {
            let stretch = self.stretch_at(start);
            let laps = |line: &Line| {
                u64::try_from((&line.slope * &stretch.period().into()).0.denominator()).unwrap_or(u64::MAX)
            };
            stretch.lines.iter().flatten().map(laps).fold(1, lcm).saturating_mul(stretch.period())
        };
        let rounded = |line: &Line, n: i64| {
            let value = line.at(n);
            Line { slope: line.slope.clone(), offset: &line.offset - &(&value - &value.floor()) }
        };
        Self::tabulated(&self.starts(), &period, &|n| Ok(self.line(n).map(|line| rounded(line, n))), budget)
    }

    /// 1 where the value is there and is 0 or more, and 0 elsewhere.
    pub fn is_nonnegative(&self, budget: &Budget) -> Result<Self> {
        let mut crossings = Vec::new();
        for stretch in self.stretches() {
            for line in stretch.lines.iter().flatten().filter(|line| !line.is_flat()) {
                let root = -(&line.offset / &line.slope);
                let crossing = if line.slope.is_negative() { &root.floor() + &1.into() } else { root.ceil() };
                let is_after_the_start = stretch.start == BEFORE_ALL || crossing > stretch.start.into();
                if is_after_the_start && (stretch.end == AFTER_ALL || crossing < stretch.end.into()) {
                    let too_far = || Error::limit("this changes at an index past 2^60, which is the limit");
                    crossings.push(
                        crossing
                            .to_i64()
                            .filter(|crossing| crossing.unsigned_abs() < FURTHEST as u64)
                            .ok_or_else(too_far)?,
                    );
                }
            }
        }
        let holds = |n: i64| self.at(n).is_some_and(|value| !value.is_negative());
        self.refined(crossings, &|n| Ok(Some(Line::flat(i64::from(holds(n)).into()))), budget)
    }

    pub fn best(&self, other: &Self, semiring: Semiring, budget: &Budget) -> Result<Self> {
        let sign: Number = semiring.orient(1).into();
        let lead = |own: &Line, other: &Line| other.plus(&own.times(&(-1).into())).times(&sign);
        let margin = |own: Option<&Line>, other: Option<&Line>| {
            Ok(own.map(|own| other.map_or(Line::flat(Number::ZERO), |other| lead(own, other))))
        };
        let wins = self.zip(other, &margin, budget)?.is_nonnegative(budget)?;
        self.only_where(&wins, budget)?.or(other, budget)
    }

    /// The part where the condition holds.
    pub fn only_where(&self, condition: &Self, budget: &Budget) -> Result<Self> {
        self.zip(
            condition,
            &|own, holds| Ok(own.filter(|_| holds.is_some_and(|holds| !holds.offset.is_zero())).cloned()),
            budget,
        )
    }

    /// Whether it takes only finitely many values.
    pub fn is_bounded(&self) -> bool {
        self.stretch(0).is_flat() && self.tail().is_flat()
    }

    /// A bounded series with flat lines only, each replaced by its image.
    pub fn pointwise(&self, image: &dyn Fn(&Number) -> Option<Number>, budget: &Budget) -> Result<Self> {
        let period =
            |start: i64| Some(self.stretch_at(start)).filter(Stretch::is_flat).map_or(u64::MAX, |flat| flat.period());
        Self::tabulated(
            &self.starts(),
            &period,
            &|n| Ok(self.at(n).and_then(|value| image(&value)).map(Line::flat)),
            budget,
        )
    }

    /// The sum of all values up to n, for a series that is 0 at first and has a value everywhere.
    pub fn running_sum(&self, budget: &Budget) -> Result<Self> {
        if !self.tail().is_flat() || self.stretches().any(|stretch| stretch.lines.contains(&None)) {
            return Err(Error::input("the terms of a sum up to the index must all be there, and stay bounded"));
        }
        let flat = self.pointwise(&|value| Some(value.clone()), budget)?;
        // For each piece, the sums up to each index of its first period, and what a period adds for each index.
        let mut tables: Vec<(Vec<Number>, Number)> = vec![(vec![Number::ZERO], Number::ZERO)];
        let line_at = |tables: &[(Vec<Number>, Number)], n: i64| {
            let start = flat.stretch_at(n).start.max(-FURTHEST);
            let (sums, slope) = &tables[flat.place_of(n)];
            let phase = (n - start).rem_euclid(sums.len() as i64);
            Line { slope: slope.clone(), offset: &sums[phase as usize] - &(slope * &(start + phase).into()) }
        };
        for stretch in flat.stretches().skip(1) {
            let before = line_at(&tables, stretch.start - 1).at(stretch.start - 1);
            let mut sum = before.clone();
            let mut sums = Vec::new();
            for n in stretch.start..stretch.start + stretch.period() as i64 {
                sum = &sum + &flat.at(n).unwrap_or_default();
                sums.push(sum.clone());
            }
            tables.push((sums, (sum - before) / stretch.period().into()));
        }
        flat.refined(Vec::new(), &|n| Ok(Some(line_at(&tables, n))), budget)
    }

    /// The first index from this one on that has a value.
    pub fn next_value(&self, from: i64) -> Option<i64> {
        let later = (self.place_of(from)..self.0.len()).map(|place| self.stretch(place));
        later.filter(|stretch| !stretch.is_absent()).find_map(|stretch| {
            let start = stretch.start.max(from);
            if start == BEFORE_ALL { Some(start) } else { (start..stretch.end).find(|&n| stretch.line(n).is_some()) }
        })
    }

    /// The last index from this one on at which the series is off the lines of its last piece, and that is not excused.
    pub fn last_deviation(&self, from: i64, is_excused: &dyn Fn(i64) -> bool) -> Option<i64> {
        let tail = self.tail();
        for stretch in self.stretches().rev().skip(1) {
            // Lines that agree twice on every class agree throughout.
            let enough = lcm(stretch.period(), tail.period()).saturating_mul(2);
            let mut agreeing = 0;
            for n in (stretch.start.max(from)..stretch.end).rev() {
                match stretch.line(n).map(|line| line.at(n)) == tail.line(n).map(|line| line.at(n)) {
                    true if agreeing >= enough => break,
                    true => agreeing += 1,
                    false if is_excused(n) => agreeing = 0,
                    false => return Some(n),
                }
            }
        }
        None
    }
}

/// Cuts the lines down to their least period.
fn shorten(lines: &mut Vec<Option<Line>>) {
    let mut unfactored = lines.len();
    let mut prime = 2;
    while unfactored > 1 {
        if prime * prime > unfactored {
            prime = unfactored;
        }
        if !unfactored.is_multiple_of(prime) {
            prime += 1;
            continue;
        }
        unfactored /= prime;
        let period = lines.len() / prime;
        if lines[period..] == lines[..lines.len() - period] {
            lines.truncate(period);
        }
    }
}
