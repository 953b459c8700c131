//! The two operations that make up a step, each as a pass down the levels and one back up.
//!
//! Going down, a *request* names a node that is needed, by how it is made from old ones. It is packed into a word.
//! Request 0 is for the absent node. Going up, each request gets its *outcome*: an edge to
//! a node of the new level.

use super::edge::{ABSENT_WEIGHT, Edge, WEIGHT_LIMIT, too_heavy};
use super::level::{Level, known, with_arity};
use super::numbering::{BATCH, Numbering, Outbox, Sink, in_pieces};
use super::transducer::{Move, Rewrite};
use crate::diagnostic::{Error, Result};
use crate::work::{Meter, ways};
use std::hint::select_unpredictable;

/// A level is shared among the cores if it has so many edges.
const WORTH_SHARING: usize = 40_000;
/// So many cores share one. More would wait for the merging of their nodes, which one core does.
const SHARDS: usize = 2;
/// While a level is made, each of its edges takes about so many bytes.
const WORKING_BYTES: usize = 48;

/// The levels that an operation has gone down, each with its arity and its edges to the requests of the next.
pub(super) struct Descent<'m, 'a> {
    levels: Vec<(usize, Vec<Edge>)>,
    requests: Vec<u64>,
    /// How many more bytes may be used.
    room: usize,
    meter: &'m mut Meter<'a>,
}

/// One level of an operation.
trait Expand: Sync {
    /// Gives the edges of some requests their weights and the requests at their ends. Says whether all of those fitted.
    fn expand(&self, arity: usize, requests: &[u64], edges: &mut [Edge], keys: &mut [u64]) -> bool;
}

fn expanded<const ARITY: usize>(
    arity: usize,
    level: &impl Expand,
    requests: &[u64],
    edges: &mut [Edge],
    sink: &mut dyn Sink,
) -> bool {
    let arity = known::<ARITY>(arity);
    let batch = BATCH.div_ceil(arity);
    let mut keys = vec![0; batch * arity];
    let mut has_fitted = true;
    for (requests, edges) in requests.chunks(batch).zip(edges.chunks_mut(batch * arity)) {
        let keys = &mut keys[..edges.len()];
        has_fitted &= level.expand(arity, requests, edges, keys);
        sink.add(keys, edges);
    }
    has_fitted
}

pub(super) fn ways_for(edges: usize, meter: &Meter) -> usize {
    if edges < WORTH_SHARING { 1 } else { ways(meter.limits()).min(SHARDS) }
}

impl<'m, 'a> Descent<'m, 'a> {
    /// It begins with a request for each of these nodes of a level, the absent one first.
    pub fn new(nodes: impl IntoIterator<Item = u32>, room: usize, meter: &'m mut Meter<'a>) -> Self {
        Self { levels: Vec::new(), requests: nodes.into_iter().map(u64::from).collect(), room, meter }
    }

    fn go_down(&mut self, arity: usize, level: &impl Expand) -> Result<()> {
        let count = self.requests.len() * arity;
        if count.saturating_mul(WORKING_BYTES) > self.room || i32::try_from(count).is_err() {
            return Err(Error::out_of_memory("the decision diagram"));
        }
        self.room -= count * size_of::<Edge>();
        self.meter.spend(count)?;
        let mut edges = vec![Edge::default(); count];
        let has_fitted;
        if ways_for(count, self.meter) == 1 {
            let mut numbering = Numbering::new(count);
            has_fitted = with_arity!(arity, expanded(level, &self.requests, &mut edges, &mut numbering));
            self.requests = numbering.keys;
        } else {
            let piece = self.requests.len().div_ceil(SHARDS);
            let made =
                in_pieces(self.requests.chunks(piece).zip(edges.chunks_mut(piece * arity)), &|(requests, edges)| {
                    let mut outbox = Outbox::<SHARDS>::new(edges.len());
                    (with_arity!(arity, expanded(level, requests, edges, &mut outbox)), outbox)
                });
            let (fits, outboxes): (Vec<bool>, Vec<_>) = made.into_iter().unzip();
            has_fitted = !fits.contains(&false);
            let (requests, receipts) = Outbox::deliver(&outboxes);
            in_pieces(edges.chunks_mut(piece * arity).zip(receipts), &|(edges, receipt)| {
                edges.iter_mut().for_each(|edge| edge.node = receipt.number(edge.node));
            });
            self.requests = requests;
        }
        if !has_fitted {
            return Err(too_heavy());
        }
        self.levels.push((arity, edges));
        Ok(())
    }

    /// The new levels from the top down, and the outcome of each first request. The last requests must be for nodes
    /// of `below` as they are. A level of arity 1 has no variable, and is left out.
    pub fn go_up(self, below: &Level) -> Result<(Vec<Level>, Vec<Edge>)> {
        let to_itself = |&request: &u64| match request as u32 {
            0 => Edge::ABSENT,
            node => Edge { node, weight: 0 },
        };
        let mut outcomes = Vec::from_iter(self.requests.iter().map(to_itself));
        let mut made: Vec<Level> = Vec::new();
        for (arity, mut edges) in self.levels.into_iter().rev() {
            self.meter.limits().poll()?;
            if arity == 1 {
                redirect(&mut edges, &outcomes)?;
                outcomes = edges;
                continue;
            }
            let ways = ways_for(edges.len(), self.meter);
            let (level, own) = Level::reduced(arity, edges, &outcomes, made.last().unwrap_or(below), ways)?;
            made.push(level);
            outcomes = own;
        }
        made.reverse();
        Ok((made, outcomes))
    }

    /// Goes down one rewrite, which may write the variable of an `old` level. A request is an old node and a state
    /// of the transducer.
    pub fn rewrite(&mut self, rewrite: &Rewrite, old: Option<&Level>) -> Result<()> {
        self.go_down(rewrite.arity, &Rewriting { rewrite, old })
    }

    /// Forgets the last level, and gives the least cost of each request below it, from the `costs` of those above.
    pub fn pass_on(&mut self, costs: &[u64]) -> Vec<u64> {
        let (arity, edges) = self.levels.pop().expect("a level has been gone down");
        self.room += size_of_val(&edges[..]);
        let mut below = vec![u64::MAX; self.requests.len()];
        for (edges, &cost) in edges.chunks_exact(arity).zip(costs).skip(1) {
            for edge in edges {
                let least = &mut below[edge.node as usize];
                *least = (*least).min(cost + u64::from(edge.weight));
            }
        }
        below
    }

    /// Takes the least of each two edges of the first level, which halves its arity. `old` are it and all levels
    /// below, the terminal one last. A request is two old nodes, and by how much the second one is dearer.
    pub fn fold(&mut self, old: Vec<Level>) -> Result<()> {
        let mut old = old.into_iter();
        let first = old.next().expect("there is a level to fold");
        let mut level = old.next().expect("the terminal level is below it");
        self.go_down(first.arity.div_ceil(2), &Halving { level: &first, below: &level })?;
        self.room += first.bytes();
        drop(first);
        for below in old {
            self.go_down(level.arity, &LeastOfPairs { level: &level, below: &below })?;
            self.room += level.bytes();
            level = below;
        }
        Ok(())
    }
}

/// Replaces the node of each edge by its outcome.
pub(super) fn redirect(edges: &mut [Edge], outcomes: &[Edge]) -> Result<()> {
    let mut bits = 0;
    for edge in edges {
        *edge = edge.then(outcomes[edge.node as usize]);
        bits |= edge.weight & !ABSENT_WEIGHT;
    }
    if bits < WEIGHT_LIMIT { Ok(()) } else { Err(too_heavy()) }
}

struct Rewriting<'l> {
    rewrite: &'l Rewrite,
    old: Option<&'l Level>,
}

impl Expand for Rewriting<'_> {
    #[inline(always)]
    fn expand(&self, arity: usize, requests: &[u64], edges: &mut [Edge], keys: &mut [u64]) -> bool {
        for (&request, (edges, keys)) in
            requests.iter().zip(edges.chunks_exact_mut(arity).zip(keys.chunks_exact_mut(arity)))
        {
            let node = request as u32;
            let moves = &self.rewrite.moves[(request >> 32) as usize * arity..][..arity];
            let old = self.old.map(|level| level.edges_of(node));
            for (value, step) in moves.iter().enumerate() {
                (keys[value], edges[value].weight) = step.map_or((0, 0), |Move { next, written, cost }| {
                    let edge = old.map_or(Edge { node, weight: 0 }, |old| old[written as usize]);
                    let key = select_unpredictable(edge.node == 0, 0, u64::from(next) << 32 | u64::from(edge.node));
                    (key, edge.weight.wrapping_add(cost))
                });
            }
        }
        true
    }
}

/// The first level of a fold. A request is an old node.
struct Halving<'l> {
    level: &'l Level,
    below: &'l Level,
}

impl Expand for Halving<'_> {
    fn expand(&self, arity: usize, requests: &[u64], edges: &mut [Edge], keys: &mut [u64]) -> bool {
        let mut pairs = Pairs::new(self.below);
        for (&request, (edges, keys)) in
            requests.iter().zip(edges.chunks_exact_mut(arity).zip(keys.chunks_exact_mut(arity)))
        {
            for (value, two) in self.level.edges_of(request as u32).chunks(2).enumerate() {
                (keys[value], edges[value].weight) =
                    pairs.least(two[0].bits(), two.get(1).unwrap_or(&Edge::ABSENT).bits());
            }
        }
        pairs.have_fitted()
    }
}

/// A further level of a fold.
struct LeastOfPairs<'l> {
    level: &'l Level,
    below: &'l Level,
}

impl Expand for LeastOfPairs<'_> {
    #[inline(always)]
    fn expand(&self, arity: usize, requests: &[u64], edges: &mut [Edge], keys: &mut [u64]) -> bool {
        let mut pairs = Pairs::new(self.below);
        let bits = Pairs::new(self.level).bits;
        let mask = (1 << bits) - 1;
        let old = &self.level.edges[..];
        let edges_of = |node: u64| &old[((node & mask) as usize).wrapping_mul(arity)..][..arity];
        for (&request, (edges, keys)) in
            requests.iter().zip(edges.chunks_exact_mut(arity).zip(keys.chunks_exact_mut(arity)))
        {
            let rest = request.wrapping_shr(bits);
            let lead = rest.wrapping_shr(bits) << 32;
            let [first, second] = [edges_of(request), edges_of(rest)];
            for value in 0..arity {
                (keys[value], edges[value].weight) =
                    pairs.least(first[value].bits(), second[value].bits().wrapping_add(lead));
            }
        }
        pairs.have_fitted()
    }
}

/// Makes the requests for the least of two nodes of one level.
struct Pairs<'l> {
    ceilings: &'l [u32],
    /// How many bits the number of a node takes.
    bits: u32,
    /// All bits of the leads and second nodes that were packed.
    rests: u64,
}

impl<'l> Pairs<'l> {
    fn new(level: &'l Level) -> Self {
        Self { ceilings: &level.ceilings, bits: level.len().next_power_of_two().ilog2(), rests: 0 }
    }

    /// The request for the least of two edges, which are given by their bits, and its weight. One node alone is paired with the absent one.
    #[inline(always)]
    fn least(&mut self, a: u64, b: u64) -> (u64, u32) {
        let cheaper = select_unpredictable(a < b, a, b);
        let dearer = a ^ b ^ cheaper;
        let [first, second] = [cheaper as u32, dearer as u32];
        let lead = ((dearer >> 32) as u32).wrapping_sub((cheaper >> 32) as u32);
        let matters = (second != 0) & (second != first) & (lead < self.ceilings[first as usize]);
        let rest = select_unpredictable(matters, u64::from(lead).wrapping_shl(self.bits) | u64::from(second), 0);
        self.rests |= rest;
        let request = rest.wrapping_shl(self.bits) | u64::from(first);
        (request, (cheaper >> 32) as u32)
    }

    fn have_fitted(&self) -> bool {
        self.rests >> self.bits < WEIGHT_LIMIT.into() && self.rests.leading_zeros() >= self.bits
    }
}
