//! Half of the search for a term: from the pivot back to the initial states, or on to the final ones.
//!
//! It is A* over pairs (state, steps mod ℓ) with exact distances as its guide, so it meets only
//! pairs whose *surplus*, the cost above the best possible, is small. Each state's arcs are sorted by
//! surplus and tried one at a time, which keeps the heap no larger than the set of pairs reached.

use super::tilted::Round;
use crate::graph::{Csr, Direction, Distance, Edge, Hop, NONE};
use crate::number::{Attempt, Overflow, Word};
use crate::search::pairs::PairSet;
use crate::work::Meter;
use crate::work::prices::operations;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A best path from the pivot to a pair. The state `NONE` means that the path has ended.
pub(super) struct Path<T> {
    pub surplus: T,
    pub steps: u64,
    /// The path of the other half that this one continues, or `NONE`.
    pub continues: u32,
    state: u32,
    parent: u32,
    position: u32,
}

/// A way on from a state: an arc, or ending there (`position` and `head` are `NONE`).
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Move<T> {
    surplus: T,
    /// The steps of this move and of the best way to end after it.
    steps_to_end: u64,
    position: u32,
    head: u32,
    steps: u32,
}

/// Ordered by surplus, then by final length, then deepest first so that ties run to the end.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<T> {
    surplus: T,
    final_steps: u64,
    steps: Reverse<u64>,
    parent: u32,
    next_move: u32,
    end_of_moves: u32,
}

pub(super) struct Half<'a, T> {
    round: &'a Round<'a, T>,
    direction: Direction,
    modulus: u64,
    /// How many residues a path can end on, at most.
    possible: u64,
    pub paths: Vec<Path<T>>,
    /// The ended paths, one per residue, by rising surplus.
    pub ended: Vec<u32>,
    reached: PairSet,
    moves: Vec<Move<T>>,
    moves_of: FxHashMap<u32, (u32, u32)>,
    heap: BinaryHeap<Reverse<Candidate<T>>>,
}

impl<'a, T: Word> Half<'a, T> {
    pub fn new(
        round: &'a Round<T>,
        direction: Direction,
        pivot: u32,
        modulus: u64,
        possible: u64,
        meter: &mut Meter,
    ) -> Attempt<Self> {
        let mut half = Self::empty(round, direction, modulus, possible);
        half.reached.insert(pivot, 0);
        let start = Path { surplus: T::zero(), steps: 0, continues: NONE, state: pivot, parent: NONE, position: NONE };
        half.settle(start, meter)?;
        Ok(half)
    }

    /// The forward search that continues all ended paths of this backward one, so that its own are whole runs.
    pub fn continued(&self, possible: u64, meter: &mut Meter) -> Attempt<Self> {
        let pivot = self.paths[0].state;
        let mut onward = Self::empty(self.round, Direction::Forward, self.modulus, possible);
        // Each start must wait its turn in the heap, so it gets a move that stays at the pivot.
        let steps_to_end = self.round.to_final[pivot as usize].steps;
        onward.moves.push(Move { surplus: T::zero(), steps_to_end, position: NONE, head: pivot, steps: 0 });
        for (&continues, start) in self.ended.iter().zip(0..) {
            let Path { surplus, steps, .. } = &self.paths[continues as usize];
            let surplus = surplus.clone();
            onward.paths.push(Path { surplus, steps: *steps, continues, state: pivot, parent: NONE, position: NONE });
            onward.propose(start, 0, 1, meter)?;
        }
        Ok(onward)
    }

    fn empty(round: &'a Round<T>, direction: Direction, modulus: u64, possible: u64) -> Self {
        let reached = PairSet::new(round.graph.state_count(), modulus);
        let (paths, ended, moves, moves_of, heap) = Default::default();
        Self { round, direction, modulus, possible, paths, ended, reached, moves, moves_of, heap }
    }

    /// A lower bound on the surplus of every path that has yet to end, if any can.
    pub fn frontier(&self) -> Option<&T> {
        self.heap.peek().filter(|_| (self.ended.len() as u64) < self.possible).map(|Reverse(top)| &top.surplus)
    }

    /// The work done since a path last ended.
    pub fn drought(&self) -> usize {
        self.paths.len() - self.ended.last().map_or(0, |&path| path as usize + 1)
    }

    /// Takes the best candidate, and says whether that ended a path on a new residue.
    pub fn advance(&mut self, meter: &mut Meter) -> Attempt<bool> {
        let Some(Reverse(candidate)) = self.heap.pop() else { return Ok(false) };
        let Candidate { surplus, steps: Reverse(steps), parent, next_move, end_of_moves, .. } = candidate;
        let Move { head, position, .. } = self.moves[next_move as usize];
        let is_new = self.reached.insert(head, steps % self.modulus);
        self.propose(parent, next_move + 1, end_of_moves, meter)?;
        if is_new {
            let continues = self.paths[parent as usize].continues;
            self.settle(Path { surplus, steps, continues, state: head, parent, position }, meter)?;
        }
        Ok(is_new && head == NONE)
    }

    /// The arcs of a path, in the order in which a run takes them.
    pub fn hops(&self, path: u32) -> Vec<Hop> {
        let (arcs, _) = self.view();
        let parent = |path: &&Path<T>| self.paths.get(path.parent as usize);
        let moved =
            std::iter::successors(Some(&self.paths[path as usize]), parent).filter(|path| path.position != NONE);
        let hop = |path: &Path<T>| {
            self.round.graph.hop(self.paths[path.parent as usize].state, &arcs.items()[path.position as usize])
        };
        let mut hops: Vec<Hop> = moved.map(hop).collect();
        match self.direction {
            Direction::Forward => hops.reverse(),
            Direction::Backward => hops.iter_mut().for_each(|hop| std::mem::swap(&mut hop.tail, &mut hop.head)),
        }
        hops
    }

    fn view(&self) -> (&'a Csr<Edge<T>>, &'a [Distance<T>]) {
        match self.direction {
            Direction::Forward => (&self.round.graph.arcs, &self.round.to_final),
            Direction::Backward => (&self.round.reversed, &self.round.from_initial),
        }
    }

    fn settle(&mut self, path: Path<T>, meter: &mut Meter) -> Attempt<()> {
        let index = self.paths.len() as u32;
        let state = path.state;
        meter.limits().allow_table("the search for a term of the formula", u64::from(index))?;
        meter.spend(operations::PATH)?;
        self.paths.push(path);
        if state == NONE {
            self.ended.push(index);
            return Ok(());
        }
        let (first, end) = match self.moves_of.get(&state) {
            Some(&range) => range,
            None => self.sort_moves(state)?,
        };
        self.propose(index, first, end, meter)
    }

    /// Queues the first of these moves that leads to a pair not yet reached.
    fn propose(&mut self, parent: u32, first: u32, end_of_moves: u32, meter: &mut Meter) -> Attempt<()> {
        let from = &self.paths[parent as usize];
        for next_move in first..end_of_moves {
            meter.spend(1)?;
            let way = &self.moves[next_move as usize];
            let steps = from.steps + u64::from(way.steps);
            if !self.reached.contains(way.head, steps % self.modulus) {
                let surplus = from.surplus.plus(&way.surplus)?;
                let final_steps = from.steps + way.steps_to_end;
                self.heap.push(Reverse(Candidate {
                    surplus,
                    final_steps,
                    steps: Reverse(steps),
                    parent,
                    next_move,
                    end_of_moves,
                }));
                break;
            }
        }
        Ok(())
    }

    fn sort_moves(&mut self, state: u32) -> Result<(u32, u32), Overflow> {
        let (arcs, rest) = self.view();
        let slope = &self.round.slope;
        let first = self.moves.len();
        let best = &rest[state as usize].cost;
        let (ends, barred) = match self.direction {
            Direction::Forward => (&self.round.graph.finals, NONE),
            // A run is split at its first visit to the pivot, so only the second half returns there.
            Direction::Backward => (&self.round.graph.initial, self.paths[0].state),
        };
        if let Some(weight) = &ends[state as usize] {
            self.moves.push(Move {
                surplus: slope.scaled(weight)?.minus(best)?,
                steps_to_end: 0,
                position: NONE,
                head: NONE,
                steps: 0,
            });
        }
        for (position, edge) in arcs.with_positions(state).filter(|(_, edge)| edge.head != barred) {
            let onward = &rest[edge.head as usize];
            let surplus = slope.surplus(edge, best, &onward.cost)?;
            let steps_to_end = u64::from(edge.steps) + onward.steps;
            self.moves.push(Move {
                surplus,
                steps_to_end,
                position: position as u32,
                head: edge.head,
                steps: edge.steps,
            });
        }
        self.moves[first..].sort_unstable();
        let range = (first as u32, self.moves.len() as u32);
        self.moves_of.insert(state, range);
        Ok(range)
    }
}
