//! The least cost of going on from each state, as a diagram.

use super::edge::Edge;
use super::level::Level;
use super::numbering::mixed;
use super::rebuild::{Descent, redirect, ways_for};
use super::transducer::Transducer;
use crate::diagnostic::Result;
use crate::work::Meter;

/// A step leaves the levels above its variables alone, although some of their nodes may have become equal.
/// [`reduce`](Self::reduce) merges those, and so need only be done once for many steps that move downwards.
#[derive(Clone)]
pub(crate) struct Vector {
    /// First a level with the one edge at which all paths begin, then one for each variable, and last the terminal one.
    levels: Vec<Level>,
    /// From this level down, each node has the least weight 0, and no two are equal.
    reduced_from: usize,
    /// What every state costs beyond its path.
    offset: i128,
}

impl Vector {
    /// That of the one state with no variables, which costs nothing.
    pub fn new() -> Self {
        let root = Level { arity: 1, edges: vec![Edge { node: 1, weight: 0 }], ceilings: vec![0] };
        Self { levels: vec![root, Level::terminal()], reduced_from: 1, offset: 0 }
    }

    pub fn nodes(&self) -> usize {
        self.levels.iter().map(Level::len).sum()
    }

    pub fn bytes(&self) -> usize {
        self.levels.iter().map(Level::bytes).sum()
    }

    /// After [`reduce`](Self::reduce), the least cost of any state, if there is one.
    pub fn least(&self) -> Option<i128> {
        (self.levels[0].edges[0].node != 0).then_some(self.offset)
    }

    pub fn heaviest_edge(&self) -> u32 {
        let edges = self.levels[1..].iter().flat_map(|level| &level.edges);
        edges.filter(|edge| edge.node != 0).map(|edge| edge.weight).max().unwrap_or(0)
    }

    pub(super) fn cost(&self, state: &[u32]) -> Option<i128> {
        let mut edge = self.levels[0].edges[0];
        let mut cost = self.offset + i128::from(edge.weight);
        for (level, &value) in self.levels[1..].iter().zip(state) {
            edge = level.edges_of(edge.node)[value as usize];
            cost += i128::from(edge.weight);
        }
        (edge.node != 0).then_some(cost)
    }

    /// Becomes the vector of the states before a step. It may use so many `bytes`. After an error it is of no use.
    pub fn step_back(&mut self, step: &Transducer, bytes: usize, meter: &mut Meter) -> Result<()> {
        let top = step.top + 1;
        let bottom = top + step.rewrites.iter().filter(|rewrite| rewrite.writes).count();
        if self.reduced_from > bottom {
            self.reduce_from(top, meter)?;
        }
        self.offset += step.cost;

        let mut descent = self.descent(top, bytes, meter);
        let mut old = Vec::from_iter(self.levels.drain(top..bottom)).into_iter();
        for rewrite in &step.rewrites {
            descent.rewrite(rewrite, rewrite.writes.then(|| old.next()).flatten().as_ref())?;
        }
        self.insert(top, descent)?;

        // The level of the choice goes when it has been folded to one edge.
        let top = top + step.rewrites[..step.choice].iter().filter(|rewrite| rewrite.arity > 1).count();
        let mut choices = step.choices();
        while choices > 1 {
            let mut descent = self.descent(top, bytes, meter);
            descent.fold(self.levels.split_off(top))?;
            self.levels.push(Level::terminal());
            self.insert(top, descent)?;
            choices = choices.div_ceil(2);
        }
        Ok(())
    }

    /// The least cost of a state together with the way into it. Each path of the transducer is such a way: it writes
    /// all the variables, and whatever it reads is free to choose.
    pub fn least_through(&self, entry: &Transducer, bytes: usize, meter: &mut Meter) -> Result<Option<i128>> {
        let root = self.levels[0].edges[0];
        if root.node == 0 {
            return Ok(None);
        }
        let mut descent = Descent::new([0, root.node], bytes.saturating_sub(self.bytes()), meter);
        let mut costs = vec![0, root.weight.into()];
        let mut old = self.levels[1..].iter();
        for rewrite in &entry.rewrites {
            descent.rewrite(rewrite, rewrite.writes.then(|| old.next()).flatten())?;
            costs = descent.pass_on(&costs);
        }
        Ok(costs.get(1).map(|&cost| self.offset + entry.cost + i128::from(cost)))
    }

    fn descent<'m, 'a>(&self, top: usize, bytes: usize, meter: &'m mut Meter<'a>) -> Descent<'m, 'a> {
        Descent::new(0..self.levels[top].len() as u32, bytes.saturating_sub(self.bytes()), meter)
    }

    fn insert(&mut self, top: usize, descent: Descent) -> Result<()> {
        let (levels, outcomes) = descent.go_up(&self.levels[top])?;
        self.levels.splice(top..top, levels);
        self.reduced_from = top;
        redirect(&mut self.levels[top - 1].edges, &outcomes)
    }

    pub fn reduce(&mut self, meter: &mut Meter) -> Result<()> {
        self.reduce_from(1, meter)?;
        let root = &mut self.levels[0].edges[0];
        if root.node != 0 {
            self.offset += i128::from(std::mem::take(&mut root.weight));
        }
        Ok(())
    }

    fn reduce_from(&mut self, top: usize, meter: &mut Meter) -> Result<()> {
        let first = self.reduced_from;
        let to_itself = |node| if node == 0 { Edge::ABSENT } else { Edge { node, weight: 0 } };
        let mut outcomes = Vec::from_iter((0..self.levels[first].len() as u32).map(to_itself));
        for place in (top..first).rev() {
            let edges = std::mem::take(&mut self.levels[place].edges);
            meter.spend(edges.len())?;
            let ways = ways_for(edges.len(), meter);
            (self.levels[place], outcomes) =
                Level::reduced(self.levels[place].arity, edges, &outcomes, &self.levels[place + 1], ways)?;
        }
        self.reduced_from = top.min(first);
        redirect(&mut self.levels[self.reduced_from - 1].edges, &outcomes)
    }

    /// For a reduced vector, a hash of each level from the bottom up, which does not depend on how nodes are numbered.
    pub fn fingerprints(&self) -> Vec<u64> {
        let mut below: Vec<u64> = vec![0, 1];
        let mut sums = Vec::new();
        for level in self.levels.iter().rev().skip(1) {
            let with_edge = |hash: u64, edge: &Edge| {
                let hash = mixed(hash ^ below[edge.node as usize].wrapping_add(edge.weight.into()));
                hash ^ hash >> 29
            };
            below = level.edges.chunks_exact(level.arity).map(|edges| edges.iter().fold(1, with_edge)).collect();
            sums.push(below.iter().fold(0u64, |sum, &hash| sum.wrapping_add(hash)));
        }
        sums
    }

    /// Whether two reduced vectors over the same variables differ only by a constant.
    pub fn is_parallel_to(&self, other: &Self) -> bool {
        // For each node of the present level, the one of the other diagram that the same values lead to.
        let mut partners = vec![Some(0)];
        for (pair, next) in self.levels.iter().zip(&other.levels).zip(&self.levels[1..]) {
            let (own, theirs) = pair;
            let mut below = vec![None; next.len()];
            below[0] = Some(0);
            for (node, partner) in (0..).zip(partners) {
                let Some(partner) = partner else { continue };
                for (a, b) in own.edges_of(node).iter().zip(theirs.edges_of(partner)) {
                    if a.weight != b.weight || *below[a.node as usize].get_or_insert(b.node) != b.node {
                        return false;
                    }
                }
            }
            partners = below;
        }
        true
    }
}
