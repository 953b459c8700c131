//! The least rate by parametric shortest paths (Young, Tarjan and Orlin).
//!
//! Under a rate λ, a path costs its weight minus λ times its steps. For a very low λ every arc costs
//! something, so the empty path is the cheapest way into each state. As λ rises, longer paths take over,
//! one arc at a time. An arc's *key* is the λ at which that happens. The first arc to close a cycle closes
//! one of the least rate.
//!
//! The invariant: under the last key taken, the forest holds a cheapest path into every state.
//!
//! On random graphs each state moves about once. On long paths a state can move again and again, so
//! the search has a budget. It needs steps on every arc, and works on machine integers.

use super::cycle::Cycle;
use super::digraph::Digraph;
use super::edge::{BATCH, NONE};
use super::ladder::Ladder;
use crate::number::{Attempt, Overflow, Word, unless_overflow};
use crate::work::Meter;
use crate::work::prices::operations;
use dashu_ratio::RBig;
use std::cmp::Ordering;
use std::ops::Range;

/// The search gives up after as many operations as this many passes over the component take.
const MOST_PASSES: u64 = 4;

/// A cycle of the least rate, with potentials under that rate.
pub(super) struct Proof<T> {
    pub cycle: Cycle<T>,
    pub potentials: Box<[T]>,
}

/// `None` if the budget or the machine integers do not suffice. `guess` is any cycle of the component:
/// no key beyond its rate matters.
pub(super) fn parametric_search<T: Word>(
    graph: &Digraph<T>,
    members: Range<u32>,
    guess: &Cycle<T>,
    meter: &mut Meter,
) -> Attempt<Option<Proof<T>>> {
    let deadline = meter.spent() + MOST_PASSES * graph.size_of(members.clone()) as u64;
    let mut search = || {
        let mut forest = Forest::new(graph, members.clone(), Key::of(&guess.rate())?)?;
        let cycle = match forest.raise_the_rate(deadline, meter)? {
            End::Closed(cycle) => cycle,
            End::ReachedTheGuess => guess.clone(),
            End::OutOfBudget => return Ok(None),
        };
        let potentials = forest.potentials(Key::of(&cycle.rate())?)?;
        Ok(Some(Proof { cycle, potentials }))
    };
    Ok(unless_overflow(search())?.flatten())
}

enum End<T> {
    Closed(Cycle<T>),
    ReachedTheGuess,
    OutOfBudget,
}

/// The rate `weight / steps`.
#[derive(Clone, Copy)]
struct Key {
    weight: i64,
    steps: u32,
}

impl Key {
    fn of(rate: &RBig) -> Result<Self, Overflow> {
        let steps = rate.denominator().try_into().map_err(|_| Overflow)?;
        Ok(Self { weight: i64::narrow(rate.numerator())?, steps })
    }

    #[inline]
    fn compare(self, other: Self) -> Ordering {
        let mine = i128::from(self.weight) * i128::from(other.steps);
        let theirs = i128::from(other.weight) * i128::from(self.steps);
        mine.cmp(&theirs)
    }
}

/// An arc in the queue. When its head moves its key can only rise, so that is noticed when it is taken.
/// When its tail moves it is queued anew, and `tail_steps` shows that this entry is out of date.
#[derive(Clone, Copy)]
struct Offer {
    weight: i64,
    steps: u32,
    tail: u32,
    tail_steps: u32,
    position: u32,
}

impl Offer {
    #[inline]
    fn key(&self) -> Key {
        Key { weight: self.weight, steps: self.steps }
    }
}

impl Ord for Offer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().compare(other.key())
    }
}

impl PartialOrd for Offer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Offer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Offer {}

/// The cheapest path into a state. Each tree is threaded in preorder, so a state's subtree is what
/// follows it for as long as the depth is more than its own.
#[derive(Clone, Copy)]
struct Node {
    weight: i64,
    steps: u32,
    depth: u32,
    parent: u32,
    parent_arc: u32,
    previous: u32,
    next: u32,
}

const ROOT: Node = Node { weight: 0, steps: 0, depth: 0, parent: NONE, parent_arc: NONE, previous: NONE, next: NONE };

/// States are counted from the start of the component.
struct Forest<'a, T> {
    graph: &'a Digraph<T>,
    first: u32,
    nodes: Vec<Node>,
    guess: Key,
    queue: Ladder<Offer>,
}

impl<'a, T: Word> Forest<'a, T> {
    fn new(graph: &'a Digraph<T>, members: Range<u32>, guess: Key) -> Result<Self, Overflow> {
        let nodes = vec![ROOT; members.len()];
        let mut forest = Self { graph, first: members.start, nodes, guess, queue: Ladder::new() };
        // Every head is a root as yet, and need not be read.
        for tail in 0..members.len() as u32 {
            for (position, edge) in graph.arcs.with_positions(members.start + tail) {
                let key = Key { weight: edge.weight.to_i64()?, steps: edge.steps };
                if key.compare(guess).is_lt() && members.contains(&edge.head) {
                    let position = position as u32;
                    forest.queue.push(Offer { weight: key.weight, steps: key.steps, tail, tail_steps: 0, position });
                }
            }
        }
        Ok(forest)
    }

    fn raise_the_rate(&mut self, deadline: u64, meter: &mut Meter) -> Attempt<End<T>> {
        let mut subtree = Vec::new();
        let mut last_key: Option<Key> = None;
        while let Some(queued) = self.queue.pop(BATCH, |batch| warm(batch, self.graph, self.first, &self.nodes)) {
            meter.spend(operations::OFFER)?;
            if meter.spent() > deadline {
                return Ok(End::OutOfBudget);
            }
            let has_tail_moved = self.nodes[queued.tail as usize].steps != queued.tail_steps;
            if has_tail_moved {
                continue;
            }
            let Some(offer) = self.offer(queued.tail, queued.position as usize)? else { continue };
            if offer != queued {
                self.queue.push(offer);
                continue;
            }
            debug_assert!(last_key.is_none_or(|last| last.compare(offer.key()).is_le()), "the rate only rises");
            last_key = Some(offer.key());
            let head = self.graph.arcs.items()[offer.position as usize].head - self.first;
            self.list_subtree(head, &mut subtree);
            if subtree.contains(&offer.tail) {
                return Ok(End::Closed(self.cycle_closed_by(&offer, head)?));
            }
            self.graft(&subtree, &offer)?;
            for batch in subtree.chunks(BATCH) {
                self.offer_arcs_of(batch, meter)?;
            }
        }
        Ok(End::ReachedTheGuess)
    }

    fn offer_arcs_of(&mut self, tails: &[u32], meter: &mut Meter) -> Attempt<()> {
        let is_root = |head: u32| is_root(&self.nodes, head.wrapping_sub(self.first));
        self.graph.arcs.warm(tails.iter().map(|tail| self.first + tail), is_root);
        for &tail in tails {
            let positions = self.graph.arcs.positions(self.first + tail);
            meter.spend(1 + positions.len())?;
            for position in positions {
                if let Some(offer) = self.offer(tail, position)? {
                    self.queue.push(offer);
                }
            }
        }
        Ok(())
    }

    /// The arc with its key, if it would take over before the guess is reached.
    #[inline]
    fn offer(&self, tail: u32, position: usize) -> Result<Option<Offer>, Overflow> {
        let edge = &self.graph.arcs.items()[position];
        let from = &self.nodes[tail as usize];
        let path = Key {
            weight: from.weight.plus(&edge.weight.to_i64()?)?,
            steps: from.steps.checked_add(edge.steps).ok_or(Overflow)?,
        };
        // Most paths do not even beat the empty one, which spares a look at the head.
        if path.compare(self.guess).is_ge() {
            return Ok(None);
        }
        let Some(rival) = self.nodes.get(edge.head.wrapping_sub(self.first) as usize) else { return Ok(None) };
        if path.steps <= rival.steps {
            return Ok(None);
        }
        let offer = Offer {
            weight: path.weight.minus(&rival.weight)?,
            steps: path.steps - rival.steps,
            tail,
            tail_steps: from.steps,
            position: position as u32,
        };
        Ok(offer.key().compare(self.guess).is_lt().then_some(offer))
    }

    fn list_subtree(&self, top: u32, subtree: &mut Vec<u32>) {
        subtree.clear();
        subtree.push(top);
        let Node { depth, mut next, .. } = self.nodes[top as usize];
        while let Some(node) = self.nodes.get(next as usize).filter(|node| node.depth > depth) {
            subtree.push(next);
            next = node.next;
        }
    }

    /// Hangs a subtree from the tail of the arc that has taken over.
    fn graft(&mut self, subtree: &[u32], offer: &Offer) -> Result<(), Overflow> {
        let top = subtree[0];
        let last = subtree[subtree.len() - 1];
        self.link(self.nodes[top as usize].previous, self.nodes[last as usize].next);
        self.link(last, self.nodes[offer.tail as usize].next);
        self.link(offer.tail, top);
        self.nodes[top as usize].parent = offer.tail;
        self.nodes[top as usize].parent_arc = offer.position;
        let old_depth = self.nodes[top as usize].depth;
        let new_depth = self.nodes[offer.tail as usize].depth + 1;
        for &state in subtree {
            let node = &mut self.nodes[state as usize];
            node.depth = node.depth - old_depth + new_depth;
            node.weight = node.weight.plus(&offer.weight)?;
            node.steps = node.steps.checked_add(offer.steps).ok_or(Overflow)?;
        }
        Ok(())
    }

    /// Makes two states neighbours in the thread. Either may be `NONE`.
    #[inline]
    fn link(&mut self, earlier: u32, later: u32) {
        if let Some(node) = self.nodes.get_mut(earlier as usize) {
            node.next = later;
        }
        if let Some(node) = self.nodes.get_mut(later as usize) {
            node.previous = earlier;
        }
    }

    fn cycle_closed_by(&self, offer: &Offer, head: u32) -> Result<Cycle<T>, Overflow> {
        let mut positions = vec![offer.position];
        let mut state = offer.tail;
        while state != head {
            positions.push(self.nodes[state as usize].parent_arc);
            state = self.nodes[state as usize].parent;
        }
        positions.reverse();
        Cycle::new(self.graph, self.first + head, positions)
    }

    /// The cost of each state's path, multiplied by the rate's steps.
    fn potentials(&self, rate: Key) -> Result<Box<[T]>, Overflow> {
        let cost = |node: &Node| {
            let weight = node.weight.times(&rate.steps.into())?;
            weight.minus(&rate.weight.times(&node.steps.into())?).map(T::from)
        };
        self.nodes.iter().map(cost).collect()
    }
}

#[inline]
fn is_root(nodes: &[Node], state: u32) -> bool {
    nodes.get(state as usize).is_some_and(|node| node.steps == 0)
}

/// Reads what the next offers will need, so that the cache misses overlap.
#[inline]
fn warm<T>(batch: &[Offer], graph: &Digraph<T>, first: u32, nodes: &[Node]) {
    let mut heads = [first; BATCH];
    for (head, offer) in heads.iter_mut().zip(batch) {
        *head = graph.arcs.items()[offer.position as usize].head;
    }
    let ends = batch.iter().map(|offer| offer.tail).chain(heads.iter().map(|head| head - first));
    std::hint::black_box(ends.filter(|&state| is_root(nodes, state)).count());
    graph.arcs.warm(heads.into_iter(), |onward| is_root(nodes, onward.wrapping_sub(first)));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::policy::Policy;
    use crate::graph::{Csr, Edge, Slope};
    use crate::work::Limits;

    /// A ring with random arcs across it, so that it is one component.
    fn random_graph(rng: &mut fastrand::Rng) -> Digraph<i64> {
        let count = rng.u32(1..40);
        let spread = [1, 3, 1000][rng.usize(..3)];
        let longest = rng.u32(1..5);
        let mut arcs = Csr::with_capacity(0, 0);
        for tail in 0..count {
            let across = Vec::from_iter((0..rng.usize(..4)).map(|_| rng.u32(..count)));
            for head in across.into_iter().chain([(tail + 1) % count]) {
                arcs.push(Edge { head, steps: rng.u32(1..=longest), weight: rng.i64(-spread..=spread) });
            }
            arcs.end_list();
        }
        let states = Vec::from_iter(0..count);
        let (graph, _) = Digraph::on([&states[..]].into_iter(), &arcs, &states, crate::graph::Kept::All, None);
        graph
    }

    #[test]
    fn no_arc_beats_the_forest_under_the_rate_of_the_cycle() {
        let mut rng = fastrand::Rng::with_seed(1);
        let limits = Limits::default();
        let mut improved = 0;
        for _ in 0..2000 {
            let graph = random_graph(&mut rng);
            let guess = Policy::greedy(&graph, graph.states()).unwrap().guess().unwrap().unwrap();
            let Ok(found) = parametric_search(&graph, graph.states(), &guess, &mut limits.meter()) else {
                panic!("there is no limit to reach");
            };
            let Some(Proof { cycle, potentials }) = found else { continue };
            improved += usize::from(cycle.rate() < guess.rate());
            let slope = Slope::new(&cycle.rate()).unwrap();
            for tail in graph.states() {
                for edge in graph.arcs.of(tail) {
                    let cost = slope.reduced_cost(edge, &potentials[tail as usize], &potentials[edge.head as usize]);
                    assert!(cost.unwrap() >= 0);
                }
            }
            let (_, last) = cycle.arcs(&graph).last().unwrap();
            assert_eq!(last.head, cycle.start());
        }
        assert!(improved > 300, "only {improved} guesses were improved");
    }
}
