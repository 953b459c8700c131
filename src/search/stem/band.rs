//! The sweep that goes state by state, for graphs whose components are all small.
//!
//! Each state has a row of surpluses, one for each length at which it can be on a run within the
//! horizon. An arc then is one vector operation on two rows, and a row is dropped as soon as its
//! component is done. Surpluses are never negative, so capping them is the same as a threshold.

use super::reweighted::Reweighted;
use super::sweep::{Record, Sweep, Swept};
use crate::graph::Edge;
use crate::number::{Attempt, Lane, Word, vectorized};
use crate::work::prices::nanoseconds;
use crate::work::{Meter, Precision};
use dashu_int::IBig;
use std::ops::Range;

/// In a larger component the passes within it would outweigh the gain.
const LARGEST_COMPONENT: usize = 64;
/// A component whose cycles seldom pay is done in this many passes over its whole rows.
const WHOLE_PASSES: usize = 3;
/// The others go in windows of this many lengths, which bounds the passes over each.
const WINDOW: usize = 64;

pub(super) struct BandSweep<'a, T> {
    reweighted: &'a Reweighted<'a, T>,
    /// The lanes of the next sweep, if there are any left to try.
    precision: Option<Precision>,
}

impl<'a, T: Word> BandSweep<'a, T> {
    pub fn new(reweighted: &'a Reweighted<T>) -> Self {
        let graph = reweighted.graph;
        let applies = graph.components().all(|component| graph.members(component).len() <= LARGEST_COMPONENT);
        Self { reweighted, precision: applies.then_some(Precision::I32) }
    }
}

impl<T: Word> Sweep for BandSweep<'_, T> {
    fn price(&self, _: u64, pairs: u128) -> Option<u128> {
        let setup = u128::from(nanoseconds::BAND_SETUP) * self.reweighted.graph.size() as u128;
        let pairs_per_nanosecond = (nanoseconds::VECTOR_BYTES / size_of::<i32>()) as u128;
        self.precision.map(|_| setup + pairs / pairs_per_nanosecond)
    }

    fn sweep(&mut self, horizon: u64, meter: &mut Meter, record: Record) -> Attempt<Swept> {
        if self.precision.take() == Some(Precision::I32) && meter.limits().strategy().precision <= Precision::I32 {
            self.precision = Some(Precision::I64);
            return Rows::<T, i32>::sweep(self.reweighted, horizon, meter, record);
        }
        Rows::<T, i64>::sweep(self.reweighted, horizon, meter, record)
    }
}

struct Rows<'a, T, L> {
    reweighted: &'a Reweighted<'a, T>,
    horizon: u64,
    /// Entry k is for k steps more than the fewest. Empty until an arc arrives, and after use.
    rows: Vec<Vec<L>>,
    entries: u64,
    /// Entries relaxed since the meter was last told.
    work: usize,
}

impl<'a, T: Word, L: Lane> Rows<'a, T, L> {
    /// The cap on a surplus, which is low enough that the sum of two capped values fits in a lane.
    const CAP: i64 = 4 * L::UNIT - 1;

    fn sweep(reweighted: &'a Reweighted<T>, horizon: u64, meter: &mut Meter, record: Record) -> Attempt<Swept> {
        let Reweighted { graph, arcs, exits, earliest, .. } = reweighted;
        let mut this = Self { reweighted, horizon, rows: vec![Vec::new(); graph.state_count()], entries: 0, work: 0 };
        let shortest = reweighted.entries.iter().map(|&(_, state)| reweighted.remaining[state as usize]).min();
        let Some(row_length) = shortest.and_then(|shortest| (horizon + 1).checked_sub(shortest)) else {
            return Ok(Swept::All);
        };
        let shortest = horizon + 1 - row_length;
        let room = 4 * meter.limits().table();
        if row_length.saturating_mul(reweighted.entries.len() as u64 + 1) > room {
            return Ok(Swept::Below(IBig::ZERO));
        }
        let mut best = vec![L::of(Self::CAP); row_length as usize];
        for (surplus, state) in &reweighted.entries {
            if let Some(first) = this.row(*state).first_mut() {
                *first = Self::capped(surplus);
            }
        }
        for members in graph.components().map(|component| graph.members(component)) {
            let opened = members.clone().map(|state| 1 + arcs.of(state).len() as u64).sum::<u64>();
            if this.entries.saturating_add(opened.saturating_mul(row_length)) > room {
                return Ok(Swept::Below(IBig::ZERO));
            }
            vectorized!({
                this.close(members.clone());
                for state in members.clone() {
                    let row = std::mem::take(&mut this.rows[state as usize]);
                    for edge in arcs.of(state).iter().filter(|edge| edge.head >= members.end && !row.is_empty()) {
                        this.follow(state, &row, 0, edge);
                    }
                    if let Some(exit) = exits[state as usize].as_ref().filter(|_| !row.is_empty()) {
                        relax(&mut best[(earliest[state as usize] - shortest) as usize..], &row, Self::capped(exit));
                    }
                    this.entries -= row.len() as u64;
                }
            });
            let bytes = std::mem::take(&mut this.work) * size_of::<L>();
            meter.spend_time(nanoseconds::BAND_ROW * opened + (bytes / nanoseconds::VECTOR_BYTES) as u64)?;
        }
        for (length, surplus) in (shortest..).zip(best).filter(|&(_, surplus)| surplus.into() < Self::CAP) {
            record(length, reweighted.value(&surplus.into().into(), length));
        }
        Ok(if this.greatest_surplus() < Self::CAP.into() { Swept::All } else { Swept::Below(Self::CAP.into()) })
    }

    #[inline(always)]
    fn capped(surplus: &T) -> L {
        L::of(surplus.to_i64().map_or(Self::CAP, |surplus| surplus.min(Self::CAP)))
    }

    /// A bound on the surplus of the best run of any length within the horizon.
    fn greatest_surplus(&self) -> IBig {
        let Reweighted { arcs, entries, exits, .. } = self.reweighted;
        let ends = entries.iter().map(|(surplus, _)| surplus).chain(exits.iter().flatten());
        let greatest = ends.chain(arcs.items().iter().map(|edge| &edge.weight)).max().map_or(IBig::ZERO, T::widen);
        let instant = arcs.items().iter().filter(|edge| edge.steps == 0).count();
        greatest * (self.horizon + 2) * (1 + instant)
    }

    #[inline(always)]
    fn row(&mut self, state: u32) -> &mut [L] {
        let row = &mut self.rows[state as usize];
        if row.is_empty()
            && let Some(spare) = self.reweighted.spare(state, self.horizon)
        {
            row.resize(spare as usize + 1, L::of(Self::CAP));
            self.entries += spare + 1;
        }
        row
    }

    /// Offers the tail's entries from `first` on to the head. Says whether that improved any.
    #[inline(always)]
    fn follow(&mut self, tail: u32, entries: &[L], first: usize, edge: &Edge<T>) -> bool {
        let earliest = &self.reweighted.earliest;
        let shift = earliest[tail as usize] + u64::from(edge.steps) - earliest[edge.head as usize];
        self.work += entries.len();
        let Some(onward) = self.row(edge.head).get_mut(first + shift as usize..) else { return false };
        relax(onward, entries, Self::capped(&edge.weight))
    }

    /// Follows the arcs within a component until nothing improves.
    #[inline(always)]
    fn close(&mut self, members: Range<u32>) {
        if !self.settle(members.clone(), 0..usize::MAX, WHOLE_PASSES) {
            let longest = members.clone().filter_map(|state| self.reweighted.spare(state, self.horizon)).max();
            for first in (0..=longest.unwrap_or(0) as usize).step_by(WINDOW) {
                self.settle(members.clone(), first..first + WINDOW, usize::MAX);
            }
        }
    }

    /// Whether these entries came to rest within so many passes.
    #[inline(always)]
    fn settle(&mut self, members: Range<u32>, window: Range<usize>, passes: usize) -> bool {
        let mut changed = u64::MAX >> (64 - members.len());
        for _ in 0..passes {
            for state in members.clone() {
                if changed >> (state - members.start) & 1 == 0 {
                    continue;
                }
                changed ^= 1 << (state - members.start);
                let mut row = std::mem::take(&mut self.rows[state as usize]);
                let arcs = self.reweighted.arcs.of(state);
                let own = window.start.min(row.len())..window.end.min(row.len());
                // Loops commute, so each can be taken as often as it pays before the next.
                for edge in arcs.iter().filter(|edge| edge.head == state) {
                    self.work +=
                        own.len() * take_loop(&mut row, own.clone(), edge.steps as usize, Self::capped(&edge.weight));
                }
                for edge in arcs.iter().filter(|edge| edge.head != state && edge.head < members.end && !own.is_empty())
                {
                    changed |= u64::from(self.follow(state, &row[own.clone()], own.start, edge))
                        << (edge.head - members.start);
                }
                self.rows[state as usize] = row;
            }
            if changed == 0 {
                return true;
            }
        }
        false
    }
}

#[inline(always)]
fn relax<L: Lane>(onward: &mut [L], entries: &[L], weight: L) -> bool {
    let mut improves = false;
    for (known, entry) in onward.iter_mut().zip(entries) {
        improves |= entry.add(weight) < *known;
        *known = entry.add(weight).min(*known);
    }
    improves
}

/// Takes a loop from these entries, again and again. Returns the work for each: most loops never pay.
#[inline(always)]
fn take_loop<L: Lane>(row: &mut [L], from: Range<usize>, steps: usize, weight: L) -> usize {
    let from = from.start..from.end.min(row.len().saturating_sub(steps));
    let mut pays = false;
    for (entry, known) in
        row.get(from.clone()).unwrap_or_default().iter().zip(row.get(from.start + steps..).unwrap_or_default())
    {
        pays |= entry.add(weight) < *known;
    }
    if !pays {
        return 1;
    }
    from.for_each(|index| row[index + steps] = row[index + steps].min(row[index].add(weight)));
    16
}
