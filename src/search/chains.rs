//! Contracting each path without branches into one long arc, and undoing that for output.
//!
//! A ring of a million states with one chord becomes a graph of three, and every later search
//! costs that much less.

use crate::automaton::{Automaton, Terminals};
use crate::diagnostic::Result;
use crate::graph::{Csr, Edge, Hop, NONE, Trimmed};
use crate::number::{Overflow, Wide, Word};
use crate::work::Limits;
use rustc_hash::FxHashMap;

/// With more arcs than this in no order, sorting them is shared between two threads.
const MANY_ARCS: usize = 500_000;
/// Looking through so many arcs of a state beats hashing them.
const FEW_ARCS: usize = 8;

pub(super) struct Chains {
    /// For a state that is merely passed through, its one way on. `NONE` for all other states, and empty if there are no such states.
    onward: Vec<u32>,
    /// Whether the value of each final state is wanted, and not only the best of them.
    pub keeps_every_start: bool,
}

impl Chains {
    pub fn find(automaton: &Automaton) -> Self {
        let arcs = automaton.arc_table();
        let states = automaton.state_count();
        let mut chains = Self { onward: Vec::new(), keeps_every_start: false };
        if automaton.terminals().iter().any(|ends| ends.states.len() == states) {
            return chains;
        }
        let degrees = |ends: &[u32]| {
            let mut counts = vec![0u8; states];
            ends.iter().for_each(|&state| counts[state as usize] = counts[state as usize].saturating_add(1));
            counts
        };
        let mut entering = degrees(&arcs.targets);
        let leaving = degrees(&arcs.sources);
        automaton.terminals().iter().flat_map(|ends| &ends.states).for_each(|&state| entering[state as usize] = 0);
        let is_passed_through = |state: usize| leaving[state] == 1 && entering[state] == 1;
        if !(0..states).any(is_passed_through) {
            return chains;
        }
        chains.onward = vec![NONE; states];
        // However long a chain gets, its steps must fit in 32 bits.
        let most_steps = (1 << 31) / states as u32;
        for (arc, &source) in arcs.sources.iter().enumerate() {
            if is_passed_through(source as usize) && arcs.steps(arc) <= most_steps {
                chains.onward[source as usize] = arc as u32;
            }
        }
        chains
    }

    /// The one way on from a state that is merely passed through.
    #[inline]
    fn onward(&self, state: u32) -> Option<usize> {
        self.onward.get(state as usize).filter(|&&arc| arc != NONE).map(|&arc| arc as usize)
    }

    /// States that every cycle meets: those that are not merely passed through, and one on each plain ring.
    pub fn junctions(automaton: &Automaton) -> Vec<u32> {
        let chains = Self::find(&automaton.ending_at(&[], true));
        let mut is_met = vec![false; automaton.state_count()];
        let targets = &automaton.arc_table().targets;
        let is_junction = |&first: &u32| {
            let mut state = first;
            while let Some(arc) = chains.onward(state) {
                if std::mem::replace(&mut is_met[state as usize], true) {
                    break;
                }
                state = targets[arc];
                if state == first {
                    return true;
                }
            }
            chains.onward(first).is_none()
        };
        (0..automaton.state_count() as u32).filter(is_junction).collect()
    }

    /// The trim, contracted, min-plus graph.
    pub fn graph<T: Word>(&self, automaton: &Automaton, limits: &Limits) -> Result<Trimmed<T>, Overflow> {
        let table = automaton.arc_table();
        let states = automaton.state_count();
        let chain_starts =
            || table.sources.iter().copied().zip(0..).filter(|&(source, _)| self.onward(source).is_none());
        let is_shuffled = table.len() > MANY_ARCS && !table.sources.is_sorted();
        let arcs = Csr::grouped_in_halves(states, chain_starts, |arc| self.edge(automaton, arc), is_shuffled, limits)?;
        let spread = |ends: &Terminals| {
            let mut weights = vec![None; states];
            for (index, &state) in ends.states.iter().enumerate() {
                weights[state as usize] = Some(oriented(automaton, ends.weights.word::<T>(index)?)?);
            }
            Ok(weights)
        };
        let [initial, finals] = automaton.terminals().map(spread);
        let mut initial = initial?;
        let finals = finals?;
        if !self.keeps_every_start {
            keep_best_dead_start(&arcs, &mut initial, &finals)?;
        }
        Ok(Trimmed::new(arcs, initial, finals, limits))
    }

    /// The indices of the automaton's arcs behind each list of hops.
    pub fn expand(&self, automaton: &Automaton, routes: &[&[Hop]], limits: &Limits) -> Result<Vec<Vec<u32>>> {
        let table = automaton.arc_table();
        let mut is_tail = vec![false; automaton.state_count()];
        routes.iter().copied().flatten().for_each(|hop| is_tail[hop.tail as usize] = true);
        let sources = table.sources.iter().copied().zip(0u32..);
        let leaving = Csr::grouped(is_tail.len(), sources.filter(|&(source, _)| is_tail[source as usize]));
        // A state with many arcs, or with a chain that would have to be followed again and again, is hashed.
        let mut hashed: FxHashMap<u32, FxHashMap<Hop, u32>> = FxHashMap::default();
        let mut first_arc = |hop: &Hop| {
            let arcs = leaving.of(hop.tail);
            let ends_at_once = |&arc: &u32| self.onward(table.targets[arc as usize]).is_none();
            if arcs.len() > FEW_ARCS || !arcs.iter().all(ends_at_once) {
                let all = || arcs.iter().rev().map(|&arc| (self.hop(automaton, arc), arc)).collect();
                return hashed.entry(hop.tail).or_insert_with(all)[hop];
            }
            let alike = arcs.iter().filter(|&&arc| table.targets[arc as usize] == hop.head);
            let is_the_only_one = alike.clone().count() == 1;
            let found = alike.copied().find(|&arc| is_the_only_one || self.hop(automaton, arc) == *hop);
            found.expect("every hop stands for a chain of arcs")
        };
        let mut total = 0;
        let mut expanded = Vec::new();
        for route in routes {
            let mut arcs = Vec::with_capacity(route.len());
            for hop in *route {
                self.follow(automaton, first_arc(hop) as usize).for_each(|arc| arcs.push(arc as u32));
                limits.allow_table("spelling out the run", total + arcs.len() as u64)?;
            }
            total += arcs.len() as u64;
            expanded.push(arcs);
        }
        Ok(expanded)
    }

    fn hop(&self, automaton: &Automaton, first: u32) -> Hop {
        let edge = self.edge::<Wide>(automaton, first as usize).expect("wide integers do not overflow");
        let tail = automaton.arc_table().sources[first as usize];
        Hop { tail, head: edge.head, steps: edge.steps, weight: edge.weight.widen() }
    }

    #[inline]
    fn follow<'a>(&'a self, automaton: &'a Automaton, first: usize) -> impl Iterator<Item = usize> + 'a {
        std::iter::successors(Some(first), |&arc| self.onward(automaton.arc_table().targets[arc]))
    }

    /// The chain that begins with this arc, as one.
    #[inline]
    fn edge<T: Word>(&self, automaton: &Automaton, first: usize) -> Result<Edge<T>, Overflow> {
        let table = automaton.arc_table();
        let mut edge =
            Edge::<T> { head: table.targets[first], steps: table.steps(first), weight: table.weights.word(first)? };
        while let Some(arc) = self.onward(edge.head) {
            edge.head = table.targets[arc];
            edge.steps += table.steps(arc);
            edge.weight = edge.weight.plus(&table.weights.word(arc)?)?;
        }
        Ok(Edge { weight: oriented(automaton, edge.weight)?, ..edge })
    }
}

/// An initial state that no arc leaves matters only for f(0), so all but the best can go. A sparse
/// matrix may have millions.
fn keep_best_dead_start<T: Word>(
    arcs: &Csr<Edge<T>>,
    initial: &mut [Option<T>],
    finals: &[Option<T>],
) -> Result<(), Overflow> {
    let mut best: Option<(T, usize, T)> = None;
    for state in (0..initial.len()).filter(|&state| arcs.of(state as u32).is_empty()) {
        if let Some((start, end)) = initial[state].take().zip(finals[state].as_ref()) {
            best = best.into_iter().chain([(start.plus(end)?, state, start)]).min();
        }
    }
    if let Some((_, state, start)) = best {
        initial[state] = Some(start);
    }
    Ok(())
}

#[inline]
fn oriented<T: Word>(automaton: &Automaton, weight: T) -> Result<T, Overflow> {
    if automaton.semiring().pick(true, false) { Ok(weight) } else { T::zero().minus(&weight) }
}
