//! A priority queue for searches whose keys seldom fall below the last one taken.
//!
//! A binary heap of a million entries misses the cache at most levels of every pop. Here entries wait unsorted
//! on *rungs*, each of which holds smaller entries than the one above. When the lowest is large, its least
//! quarter becomes a new rung, and when it is small it is sorted. Only entries that arrive well inside that
//! sorted stretch go through a heap, which stays small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A rung of up to so many entries is sorted whole.
const MOST_SORTED: usize = 512;
const SPLIT: usize = 4;
/// A latecomer that belongs among so many of the next entries is put in its place at once.
const NEAR: usize = 16;

pub(crate) struct Ladder<E> {
    /// The highest first. Each holds what is more than the limit of the next.
    rungs: Vec<Rung<E>>,
    /// What is more than every limit.
    top: Vec<E>,
    /// The least last.
    sorted: Vec<E>,
    /// The greatest entry that `sorted` had.
    sorted_limit: Option<E>,
    latecomers: BinaryHeap<Reverse<E>>,
}

struct Rung<E> {
    /// No entry is greater.
    limit: E,
    entries: Vec<E>,
}

impl<E: Ord + Clone> Ladder<E> {
    pub fn new() -> Self {
        Self {
            rungs: Vec::new(),
            top: Vec::new(),
            sorted: Vec::new(),
            sorted_limit: None,
            latecomers: BinaryHeap::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, entry: E) {
        if self.sorted_limit.as_ref().is_some_and(|limit| entry <= *limit) {
            return self.push_late(entry);
        }
        // Most entries belong high up.
        let holding = self.rungs.iter_mut().take_while(|rung| entry <= rung.limit).last();
        holding.map_or(&mut self.top, |rung| &mut rung.entries).push(entry);
    }

    /// After an arc of cost 0, which is common under a tilt, an entry is among the very next.
    #[inline]
    fn push_late(&mut self, entry: E) {
        let mut place = self.sorted.len();
        let is_far = place >= NEAR && self.sorted[place - NEAR] < entry;
        if is_far {
            return self.latecomers.push(Reverse(entry));
        }
        self.sorted.push(entry.clone());
        while place > 0 && self.sorted[place - 1] < entry {
            self.sorted[place] = self.sorted[place - 1].clone();
            place -= 1;
        }
        self.sorted[place] = entry;
    }

    /// Takes the least entry. Now and then, `prepare` is shown the next `batch` sorted ones first.
    #[inline]
    pub fn pop(&mut self, batch: usize, prepare: impl FnOnce(&[E])) -> Option<E> {
        if self.sorted.is_empty() && self.latecomers.is_empty() {
            self.climb();
        }
        let is_late_first = |late: &Reverse<E>| self.sorted.last().is_none_or(|next| late.0 < *next);
        if self.latecomers.peek().is_some_and(is_late_first) {
            return self.latecomers.pop().map(|late| late.0);
        }
        if self.sorted.len() >= batch && self.sorted.len().is_multiple_of(batch) {
            prepare(&self.sorted[self.sorted.len() - batch..]);
        }
        self.sorted.pop()
    }

    /// Sorts the least few of the waiting entries.
    fn climb(&mut self) {
        while self.rungs.last().is_some_and(|rung| rung.entries.is_empty()) {
            self.rungs.pop();
        }
        loop {
            let lowest = self.rungs.last_mut().map_or(&mut self.top, |rung| &mut rung.entries);
            if lowest.len() <= MOST_SORTED {
                std::mem::swap(lowest, &mut self.sorted);
                break;
            }
            let staying = lowest.len() - (lowest.len() / SPLIT).max(MOST_SORTED / 2);
            let (_, limit, _) = lowest.select_nth_unstable_by(staying, descending);
            let limit = limit.clone();
            let entries = lowest.split_off(staying);
            self.rungs.push(Rung { limit, entries });
        }
        self.sorted.sort_unstable_by(descending);
        self.sorted_limit = self.sorted.first().cloned();
    }
}

#[inline]
fn descending<E: Ord>(a: &E, b: &E) -> std::cmp::Ordering {
    b.cmp(a)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_pops_what_a_heap_pops() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut ladder = Ladder::new();
        let mut heap = BinaryHeap::new();
        let mut last = 0u32;
        for round in 0..40_000 {
            for _ in 0..if round < 10_000 { rng.usize(..5) } else { rng.usize(..2) } {
                let key = (last + rng.u32(..if round % 2 == 0 { 300 } else { 30_000 })).saturating_sub(2);
                ladder.push(key);
                heap.push(Reverse(key));
            }
            let expected = heap.pop().map(|top| top.0);
            assert_eq!(ladder.pop(8, |_| {}), expected);
            last = expected.unwrap_or(last);
        }
    }
}
