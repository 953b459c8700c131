//! The vector x(n), one layer after another.
//!
//! Entries are kept relative to a base, which moves when they near the end of their range. If their
//! spread no longer fits, that is an overflow, and the caller starts again on wider lanes.

use super::kernel::{self, Survey};
use super::schedule::{Part, Schedule};
use crate::number::{Attempt, Lane, Overflow, vectorized};
use crate::work::{Limits, Meter, split, ways};

/// A share of a stage must take this many nanoseconds to be worth handing to another core.
const LEAST_SHARE: u64 = 8_000;
/// The window slides through at least this many entries before it is moved back.
const LEAST_ROOM: usize = 1 << 12;

#[derive(Clone)]
pub(in crate::search) struct Stepper<'a, L> {
    pub schedule: &'a Schedule<'a, L>,
    layers: Vec<L>,
    /// Where the newest layer ends.
    end: usize,
    base: i64,
    /// How many layers have been computed: the newest is x(count − 1).
    pub count: u64,
    /// The initial weights, until they have been used.
    seed: Vec<L>,
    scratch: Vec<Vec<L>>,
}

impl<L: Lane> Schedule<'_, L> {
    /// Whether stepping should run in a pool of threads.
    pub fn is_large(&self) -> bool {
        self.stages.iter().any(|stage| stage.cost >= 2 * LEAST_SHARE)
    }
}

impl<'a, L: Lane> Stepper<'a, L> {
    pub fn new(schedule: &'a Schedule<'a, L>, initial: &[(u32, i64)]) -> Result<Self, Overflow> {
        let size = schedule.layout.size();
        let reach = schedule.layout.reach;
        let weights = initial.iter().map(|&(_, weight)| weight);
        let base = centre::<L>(weights.clone().min().unwrap_or(0), weights.max().unwrap_or(0))?;
        let mut seed = vec![L::ABSENT; size];
        initial.iter().for_each(|&(place, weight)| seed[place as usize] = L::of(weight - base));
        let room = (reach / 2).max(3).max(LEAST_ROOM / size);
        let layers = vec![L::ABSENT; (reach + room) * size];
        Ok(Self { schedule, layers, end: reach * size, base, count: 0, seed, scratch: Vec::new() })
    }

    /// Computes the next layer. The survey is of the values themselves, base and all.
    pub fn advance(&mut self, meter: &mut Meter) -> Attempt<Survey> {
        meter.spend_time(self.schedule.cost)?;
        let size = self.schedule.layout.size();
        if self.end == self.layers.len() {
            self.layers.copy_within(self.end - self.schedule.layout.reach * size.., 0);
            self.end = self.schedule.layout.reach * size;
        }
        let is_in_range = |survey: &Survey| survey.least >= L::LOWEST.into() && survey.greatest <= L::HIGHEST.into();
        let mut survey = self.compute(meter.limits());
        if !is_in_range(&survey) {
            self.recentre()?;
            survey = Some(self.compute(meter.limits())).filter(is_in_range).ok_or(Overflow)?;
        }
        self.end += size;
        self.count += 1;
        self.seed = Vec::new();
        if !survey.is_empty() {
            survey.values = survey.values.wrapping_add(survey.factors.wrapping_mul(self.base as u64));
            survey.least += self.base;
            survey.greatest += self.base;
        }
        Ok(survey)
    }

    /// Advances until this many layers have been computed.
    pub fn advance_to(&mut self, count: u64, meter: &mut Meter) -> Attempt<()> {
        (self.count..count).try_for_each(|_| self.advance(meter).map(drop))
    }

    /// The value at a place, this many layers before the newest. That must be within the window, or the layer that has just left it.
    #[inline]
    pub fn value(&self, age: usize, place: u32) -> Option<i64> {
        let entry = self.layers[self.end - (age + 1) * self.schedule.layout.size() + place as usize];
        entry.get().map(|value| value + self.base)
    }

    /// The last few layers, oldest first: all that the next one depends on.
    pub fn window(&self) -> impl Iterator<Item = Option<i64>> + '_ {
        let start = self.end - self.schedule.layout.reach * self.schedule.layout.size();
        self.layers[start..self.end].iter().map(|entry| entry.get().map(|value| value + self.base))
    }

    /// The newest layer, and the base that its entries count from.
    pub fn newest(&self) -> (&[L], i64) {
        (&self.layers[self.end - self.schedule.layout.size()..self.end], self.base)
    }

    /// f at the newest layer.
    pub fn best_exit(&self) -> Option<i64> {
        let (layer, _) = self.newest();
        let best = vectorized!({
            let mut best = L::ABSENT;
            for fan in &self.schedule.exits {
                best = best.min(kernel::least(fan, layer));
            }
            best
        });
        best.get().map(|value| value + self.base + self.schedule.exit_base)
    }

    fn compute(&mut self, limits: &Limits) -> Survey {
        let start = self.end - self.schedule.layout.reach * self.schedule.layout.size();
        let seed = &self.seed[..];
        let mut total = Survey::EMPTY;
        for stage in &self.schedule.stages {
            let (past, mut rest) = self.layers[start..].split_at_mut(self.end - start + stage.parts[0].heads.start);
            let past = &*past;
            let work = |(parts, out, scratch): (&[Part<L>], &mut [L], &mut Vec<L>)| {
                vectorized!({
                    let mut survey = Survey::EMPTY;
                    let first = parts[0].heads.start;
                    for part in parts {
                        let out = &mut out[part.heads.start - first..part.heads.end - first];
                        survey = survey.and(kernel::compute(part, past, seed, out, scratch));
                    }
                    survey
                })
            };
            let shares =
                if stage.cost < 2 * LEAST_SHARE { 1 } else { ways(limits).min((stage.cost / LEAST_SHARE) as usize) };
            if self.scratch.len() < shares {
                self.scratch.resize(shares, Vec::new());
            }
            if shares == 1 {
                total = total.and(work((&stage.parts, rest, &mut self.scratch[0])));
                continue;
            }
            let mut pieces = Vec::new();
            for (parts, scratch) in stage.parts.chunks(stage.parts.len().div_ceil(shares)).zip(&mut self.scratch) {
                let out = rest.split_off_mut(..parts.iter().map(|part| part.heads.len()).sum::<usize>());
                pieces.push((parts, out.expect("the layer has room for its parts"), scratch));
            }
            total = split(pieces, &work).into_iter().fold(total, Survey::and);
        }
        total
    }

    /// Moves the base, so that the window lies in the middle of the range.
    fn recentre(&mut self) -> Result<(), Overflow> {
        let window = &mut self.layers[self.end - self.schedule.layout.reach * self.schedule.layout.size()..self.end];
        let (least, greatest) = vectorized!({
            let mut least = L::ABSENT;
            let mut greatest = L::LOWEST;
            for &entry in window.iter() {
                least = least.min(entry);
                greatest = greatest.max(if entry.is_reached() { entry } else { L::LOWEST });
            }
            (least, greatest)
        });
        let base = centre::<L>(least.get().ok_or(Overflow)? + self.base, greatest.into() + self.base)?;
        let shift = L::of(self.base - base);
        vectorized!(for entry in window.iter_mut() {
            *entry = if entry.is_reached() { entry.add(shift) } else { L::ABSENT };
        });
        self.base = base;
        Ok(())
    }
}

/// The base that puts these values in the middle of the range, if that leaves them room to move.
fn centre<L: Lane>(least: i64, greatest: i64) -> Result<i64, Overflow> {
    let spread = greatest.checked_sub(least).filter(|&spread| spread <= 9 * L::UNIT).ok_or(Overflow)?;
    let base = (least + spread / 2).checked_add(L::UNIT);
    base.filter(|base| base.unsigned_abs() <= 1 << 60).ok_or(Overflow)
}
