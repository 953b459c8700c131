//! Arrivals that are due some steps from now: a ring of buckets, and queues for the far future.
//!
//! Arrivals that wait equally long come due in the order in which they were added. So each long wait has a plain
//! queue, and only the heads of the queues need a heap.

use crate::work::prices::operations;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

const MOST_BUCKETS: usize = 1 << 14;

pub(super) struct Calendar<T> {
    ring: Vec<Vec<(u32, T)>>,
    in_ring: usize,
    /// For each wait that is too long for the ring, the arrivals with the times at which they are due.
    queues: FxHashMap<u32, VecDeque<(u64, u32, T)>>,
    in_queues: usize,
    /// When the first of each queue is due, with its wait.
    heads: BinaryHeap<Reverse<(u64, u32)>>,
}

impl<T> Calendar<T> {
    pub fn new(longest_wait: u32) -> Self {
        let buckets = (longest_wait as usize + 1).next_power_of_two().min(MOST_BUCKETS);
        let ring = (0..buckets).map(|_| Vec::new()).collect();
        Self { ring, in_ring: 0, queues: FxHashMap::default(), in_queues: 0, heads: BinaryHeap::new() }
    }

    pub fn len(&self) -> usize {
        self.in_ring + self.in_queues
    }

    pub fn clear(&mut self) {
        self.ring.iter_mut().for_each(Vec::clear);
        self.in_ring = 0;
        self.queues.clear();
        self.in_queues = 0;
        self.heads.clear();
    }

    /// Says how many operations it takes to keep the arrival and to hand it back. `now` must never fall.
    #[inline]
    pub fn add(&mut self, now: u64, wait: u32, state: u32, surplus: T) -> usize {
        let due = now + u64::from(wait);
        if (wait as usize) < self.ring.len() {
            let bucket = self.bucket(due);
            self.ring[bucket].push((state, surplus));
            self.in_ring += 1;
            return operations::LONG_ARC;
        }
        let queue = self.queues.entry(wait).or_default();
        if queue.is_empty() {
            self.heads.push(Reverse((due, wait)));
        }
        debug_assert!(queue.back().is_none_or(|&(last, _, _)| last <= due), "`now` never falls");
        queue.push_back((due, state, surplus));
        self.in_queues += 1;
        operations::FAR_ARC
    }

    /// Removes the arrivals that are due now.
    pub fn take(&mut self, now: u64) -> Vec<(u32, T)> {
        let bucket = self.bucket(now);
        let mut due = std::mem::take(&mut self.ring[bucket]);
        self.in_ring -= due.len();
        while let Some(&Reverse((_, wait))) = self.heads.peek().filter(|Reverse((due, _))| *due == now) {
            self.heads.pop();
            let queue = self.queues.get_mut(&wait).expect("each head has its queue");
            while let Some((_, state, surplus)) = queue.pop_front_if(|(due, _, _)| *due == now) {
                due.push((state, surplus));
                self.in_queues -= 1;
            }
            self.heads.extend(queue.front().map(|(due, _, _)| Reverse((*due, wait))));
        }
        due
    }

    /// When the next arrival is due. Adds the buckets looked at to `work`.
    pub fn next_after(&self, now: u64, work: &mut usize) -> Option<u64> {
        let far = self.heads.peek().map(|&Reverse((due, _))| due);
        if self.in_ring == 0 {
            return far;
        }
        let next = (now + 1..).find(|&time| Some(time) == far || !self.ring[self.bucket(time)].is_empty())?;
        *work += (next - now) as usize / operations::ENTRIES_SCANNED;
        Some(next)
    }

    #[inline]
    fn bucket(&self, time: u64) -> usize {
        time as usize & (self.ring.len() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_arrival_comes_back_just_when_it_is_due() {
        let mut rng = fastrand::Rng::with_seed(6);
        let waits = [2, 3, 16_383, 16_384, 16_385, 50_000, 1_000_000];
        let mut calendar = Calendar::new(1_000_000);
        let mut now = Some(0);
        let mut added = 0;
        let mut returned = 0;
        while let Some(time) = now {
            for (_, due) in calendar.take(time) {
                assert_eq!(due, time);
                returned += 1;
            }
            for _ in (0..rng.usize(1..8)).filter(|_| time < 100_000 && returned < 3000) {
                let wait = waits[rng.usize(..waits.len())];
                calendar.add(time, wait, 0, time + u64::from(wait));
                added += 1;
            }
            assert_eq!(calendar.len(), added - returned);
            now = calendar.next_after(time, &mut 0);
        }
        assert!(added == returned && added > 1000, "{added}");
    }
}
