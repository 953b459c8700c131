//! One pass of the dynamic programme, from length 0 to a horizon, over the pairs (length, state) that occur.
//!
//! The invariant: when a length's turn comes, its layer holds the least surplus of each state among the walks
//! of that length that no cut has dropped.

use super::calendar::Calendar;
use crate::graph::{BATCH, CACHED, Csr, Dijkstra, Edge};
use crate::number::{Attempt, Word};
use crate::work::Meter;
use crate::work::prices::operations;

/// For about so many layers, the states stay nearly in order.
const LAYERS_IN_ORDER: u64 = 16;

/// What a pass runs on. No weight may be negative.
pub(in crate::search) struct Course<'a, T> {
    pub arcs: &'a Csr<Edge<T>>,
    /// The initial states, by rising surplus.
    pub entries: &'a [(T, u32)],
    pub exits: &'a [Option<T>],
    /// For each state, a lower bound on the steps to an exit. Empty if they are all 0.
    pub remaining: &'a [u64],
}

impl<T> Course<'_, T> {
    #[inline]
    fn remaining(&self, state: u32) -> u64 {
        self.remaining.get(state as usize).copied().unwrap_or(0)
    }
}

/// The least surplus with which a state is reached after so many steps.
pub(super) struct Visit<T> {
    pub length: u64,
    pub state: u32,
    pub surplus: T,
}

/// How a pass ended.
pub(in crate::search) enum Pass<T> {
    Complete,
    /// The threshold cut off some walks, of which this was the least surplus.
    Cut(T),
    OutOfTime,
}

/// What a pass leaves out.
pub(in crate::search) struct Cuts<'a, T> {
    horizon: u64,
    /// The time on the meter at which it gives up.
    deadline: u64,
    threshold: Option<&'a T>,
    least_dropped: Option<T>,
}

impl<'a, T: Word> Cuts<'a, T> {
    pub fn new(horizon: u64, threshold: Option<&'a T>) -> Self {
        Self { horizon, deadline: u64::MAX, threshold, least_dropped: None }
    }

    pub fn until(self, deadline: u64) -> Self {
        Self { deadline, ..self }
    }

    #[inline]
    fn is_within_threshold(&self, surplus: &T) -> bool {
        self.threshold.is_none_or(|threshold| surplus <= threshold)
    }

    /// Whether to keep a pair with this surplus from which no run ends before `earliest_end()`.
    #[inline]
    fn keep(&mut self, surplus: &T, earliest_end: impl FnOnce() -> u64) -> bool {
        if self.is_within_threshold(surplus) {
            return earliest_end() <= self.horizon;
        }
        let is_the_least = self.least_dropped.as_ref().is_none_or(|least| surplus < least);
        if is_the_least && earliest_end() <= self.horizon {
            self.least_dropped = Some(surplus.clone());
        }
        false
    }
}

/// The memory of a pass, which is kept for the next.
pub(in crate::search) struct Layers<T> {
    /// The states reached at this length, and at the next.
    now: Dijkstra<T>,
    next: Dijkstra<T>,
    later: Calendar<T>,
    /// For each state, whether an arc of no steps leaves it. Empty if none does.
    has_instant_arc: Vec<bool>,
    /// Arrivals along the arcs of a few states, each with its steps. Their heads are looked up together.
    arrivals: Vec<Edge<T>>,
    /// Whether arcs stay close. A layer in the order of memory then leads to one that is nearly so.
    is_local: bool,
}

pub(super) type OnVisit<'a, T> = &'a mut dyn FnMut(Visit<T>, &mut Meter) -> Attempt<()>;

impl<T: Word> Layers<T> {
    pub fn new(arcs: &Csr<Edge<T>>) -> Self {
        let longest_arc = arcs.items().iter().map(|edge| edge.steps).max().unwrap_or(0);
        let is_instant = |edge: &Edge<T>| edge.steps == 0;
        let has_any = arcs.items().iter().any(is_instant);
        let has_instant_arc = arcs.lists().take_while(|_| has_any).map(|own| own.iter().any(is_instant)).collect();
        Self {
            now: Dijkstra::new(arcs.len()),
            next: Dijkstra::new(arcs.len()),
            later: Calendar::new(longest_arc),
            has_instant_arc,
            arrivals: Vec::new(),
            is_local: arcs.len() > CACHED && arcs.has_near_heads(),
        }
    }

    /// Calls `record` with each length, in order, whose least surplus is within the threshold.
    pub fn pass(
        &mut self,
        course: &Course<T>,
        cuts: Cuts<T>,
        meter: &mut Meter,
        record: &mut dyn FnMut(u64, T),
    ) -> Attempt<Pass<T>> {
        self.run(course, cuts, None, meter, record)
    }

    /// Calls `visit` with each pair that is kept, by rising length.
    pub(super) fn visit(
        &mut self,
        course: &Course<T>,
        cuts: Cuts<T>,
        meter: &mut Meter,
        visit: OnVisit<T>,
    ) -> Attempt<()> {
        self.run(course, cuts, Some(visit), meter, &mut |_, _| {}).map(drop)
    }

    fn run(
        &mut self,
        course: &Course<T>,
        mut cuts: Cuts<T>,
        mut visit: Option<OnVisit<T>>,
        meter: &mut Meter,
        record: &mut dyn FnMut(u64, T),
    ) -> Attempt<Pass<T>> {
        debug_assert!(
            course.entries.is_sorted_by_key(|(surplus, _)| surplus),
            "the first entry that is cut ends the list"
        );
        for (surplus, state) in course.entries {
            if cuts.keep(surplus, || course.remaining(*state)) {
                self.now.lower(*state, surplus.clone());
            } else if cuts.least_dropped.is_some() {
                break;
            }
        }
        let mut length = 0;
        loop {
            for (state, surplus) in self.later.take(length) {
                self.now.lower(state, surplus);
            }
            if !self.has_instant_arc.is_empty() {
                self.follow_instant_arcs(course, length, &mut cuts, meter)?;
            }
            if let Some(visit) = &mut visit {
                for &state in self.now.reached() {
                    let surplus = self.now.key(state).expect("it was reached").clone();
                    visit(Visit { length, state, surplus }, meter)?;
                }
            }
            let mut work = operations::LAYER;
            if let Some(best) = self.leave_layer(course, length, &mut cuts, &mut work)? {
                record(length, best);
            }
            meter.limits().allow_table("the search at short lengths", self.later.len() as u64 / 4)?;
            std::mem::swap(&mut self.now, &mut self.next);
            let is_empty = self.now.reached().is_empty();
            let next = if is_empty { self.later.next_after(length, &mut work) } else { Some(length + 1) };
            meter.spend(work)?;
            let Some(next) = next else { return Ok(cuts.least_dropped.map_or(Pass::Complete, Pass::Cut)) };
            if meter.time() >= cuts.deadline {
                self.now.clear();
                self.later.clear();
                return Ok(Pass::OutOfTime);
            }
            debug_assert!(next > length, "a layer is complete when its turn comes");
            length = next;
        }
    }

    /// Follows the arcs that have steps, and empties the layer. Returns the least surplus of a run that ends in it.
    fn leave_layer(
        &mut self,
        course: &Course<T>,
        length: u64,
        cuts: &mut Cuts<T>,
        work: &mut usize,
    ) -> Attempt<Option<T>> {
        let Course { arcs, exits, .. } = course;
        let is_large = arcs.len() > CACHED;
        if is_large {
            self.now.tidy(self.is_local && length.is_multiple_of(LAYERS_IN_ORDER));
        }
        let reads_ahead = is_large && !self.is_local;
        let mut best: Option<T> = None;
        for batch in self.now.reached().chunks(BATCH) {
            if reads_ahead {
                let is_set = |state: u32| self.now.key(state).is_some() ^ exits[state as usize].is_some();
                std::hint::black_box(batch.iter().filter(|&&state| is_set(state)).count());
                arcs.warm(batch.iter().copied(), |_| false);
            }
            for &state in batch {
                let surplus = self.now.key(state).expect("it was reached");
                if let Some(exit) = &exits[state as usize] {
                    let total = surplus.plus(exit)?;
                    if best.as_ref().is_none_or(|best| total < *best) && cuts.keep(&total, || length) {
                        best = Some(total);
                    }
                }
                *work += 1 + arcs.of(state).len();
                for edge in arcs.of(state).iter().filter(|edge| edge.steps > 0) {
                    let offer = surplus.plus(&edge.weight)?;
                    if cuts.is_within_threshold(&offer) {
                        self.arrivals.push(Edge { weight: offer, ..*edge });
                    } else {
                        cuts.keep(&offer, || length + u64::from(edge.steps) + course.remaining(edge.head));
                    }
                }
            }
            if reads_ahead {
                let is_set = |head: u32| self.next.key(head).is_some() ^ (course.remaining(head) == 0);
                std::hint::black_box(self.arrivals.iter().filter(|arrival| is_set(arrival.head)).count());
            }
            for Edge { head, steps, weight } in self.arrivals.drain(..) {
                let can_end_in_time = length + u64::from(steps) + course.remaining(head) <= cuts.horizon;
                if can_end_in_time && steps == 1 {
                    self.next.lower(head, weight);
                } else if can_end_in_time {
                    *work += self.later.add(length, steps, head, weight);
                }
            }
        }
        self.now.clear();
        Ok(best)
    }

    /// Completes the layer along the arcs of no steps.
    fn follow_instant_arcs(
        &mut self,
        course: &Course<T>,
        length: u64,
        cuts: &mut Cuts<T>,
        meter: &mut Meter,
    ) -> Attempt<()> {
        for index in 0..self.now.reached().len() {
            let state = self.now.reached()[index];
            if self.has_instant_arc[state as usize] {
                self.now.enqueue(state);
            }
        }
        while let Some((state, surplus)) = self.now.settle(course.arcs) {
            meter.spend(operations::INSTANT_STATE + course.arcs.of(state).len())?;
            for edge in course.arcs.of(state).iter().filter(|edge| edge.steps == 0) {
                let offer = surplus.plus(&edge.weight)?;
                let is_kept = cuts.keep(&offer, || length + course.remaining(edge.head));
                if is_kept && self.now.lower(edge.head, offer) && self.has_instant_arc[edge.head as usize] {
                    self.now.enqueue(edge.head);
                }
            }
        }
        Ok(())
    }
}
