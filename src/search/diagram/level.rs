//! One level of a diagram, and how it is made from nodes that may be equal or lack their 0.

use super::edge::{ABSENT_WEIGHT, Edge, WEIGHT_LIMIT, too_heavy};
use super::numbering::{BATCH, Misses, Slots, in_pieces, mixed};
use crate::diagnostic::Result;
use std::hint::select_unpredictable;

#[derive(Clone)]
pub(super) struct Level {
    /// How many values its variable has.
    pub arity: usize,
    /// For each node, its edges.
    pub edges: Vec<Edge>,
    /// For each node, the most that a path from it weighs, or [`ABSENT_WEIGHT`] if some path is absent.
    pub ceilings: Vec<u32>,
}

/// Calls a function with the arity as its constant parameter if it is a usual one, which unrolls its loops, and else
/// with 0. The function gets the arity from [`known`].
macro_rules! with_arity {
    ($arity:expr, $function:ident($($argument:expr),*)) => {
        match $arity {
            2 => $function::<2>(2, $($argument),*),
            3 => $function::<3>(3, $($argument),*),
            4 => $function::<4>(4, $($argument),*),
            arity => $function::<0>(arity, $($argument),*),
        }
    };
}
pub(super) use with_arity;

#[inline(always)]
pub(super) fn known<const ARITY: usize>(arity: usize) -> usize {
    if ARITY == 0 { arity } else { ARITY }
}

impl Level {
    /// The level below all variables: the absent node, and the one at which paths end.
    pub fn terminal() -> Self {
        Self { arity: 0, edges: Vec::new(), ceilings: vec![ABSENT_WEIGHT, 0] }
    }

    pub fn len(&self) -> usize {
        self.ceilings.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.edges[..]) + size_of_val(&self.ceilings[..])
    }

    #[inline(always)]
    pub fn edges_of(&self, node: u32) -> &[Edge] {
        &self.edges[node as usize * self.arity..][..self.arity]
    }

    /// The level of these nodes, whose edges lead to the places of `outcomes`, which lead into the level `below`.
    /// Also gives the outcome of each of these nodes: the edge that stands for it.
    pub fn reduced(
        arity: usize,
        mut edges: Vec<Edge>,
        outcomes: &[Edge],
        below: &Self,
        ways: usize,
    ) -> Result<(Self, Vec<Edge>)> {
        let count = edges.len() / arity;
        let piece = count.div_ceil(ways);
        let mut own = vec![Edge::default(); count];
        // Most nodes have a twin in their own piece, so that few are left for one core to compare.
        let mut pieces = in_pieces(edges.chunks_mut(piece * arity).zip(own.chunks_mut(piece)), &|(edges, own)| {
            let mut distinct = Distinct::new(arity, count);
            with_arity!(arity, add_all(&mut distinct, edges, outcomes, own)).then_some(distinct)
        })
        .into_iter();
        let mut distinct = pieces.next().flatten().ok_or_else(too_heavy)?;
        for (other, own) in pieces.zip(own.chunks_mut(piece).skip(1)) {
            let numbers = with_arity!(arity, merge(&mut distinct, &other.ok_or_else(too_heavy)?.edges));
            own.iter_mut().for_each(|outcome| outcome.node = numbers[outcome.node as usize]);
        }
        let mut edges = distinct.edges;
        edges.shrink_to_fit();
        let ceilings = with_arity!(arity, ceilings(&edges, &below.ceilings));
        Ok((Self { arity, edges, ceilings }, own))
    }
}

/// The edges of some nodes, of which no two are equal. The absent node is the first.
struct Distinct {
    slots: Slots,
    edges: Vec<Edge>,
    count: u32,
}

impl Distinct {
    fn new(arity: usize, most: usize) -> Self {
        let mut edges = Vec::with_capacity((most + 1) * arity);
        edges.resize(arity, Edge::ABSENT);
        Self { slots: Slots::new(most), edges, count: 1 }
    }

    /// Equal hashes prove nothing, so the edges themselves are compared.
    #[inline(always)]
    fn is_number(edges: &[Edge], number: usize, node: &[Edge]) -> bool {
        let known = &edges[number.wrapping_mul(node.len())..][..node.len()];
        known.iter().zip(node).fold(0, |differing, (a, b)| differing | a.bits() ^ b.bits()) == 0
    }

    /// The number of a node that is not absent.
    #[inline(always)]
    fn add(&mut self, node: &[Edge]) -> u32 {
        let Self { slots, edges, count } = self;
        slots.find(hash(node), |number| Self::is_number(edges, number, node)).unwrap_or_else(|slot| {
            edges.extend_from_slice(node);
            *slot = std::mem::replace(count, count.wrapping_add(1));
            *slot
        })
    }
}

#[inline(always)]
fn hash(node: &[Edge]) -> u64 {
    node.iter().fold(0, |hash, edge| mixed(hash.rotate_left(27) ^ edge.bits()))
}

/// Takes each node's least weight off its edges and onto its outcome, and numbers it. Says whether all weights fit.
fn add_all<const ARITY: usize>(
    arity: usize,
    distinct: &mut Distinct,
    edges: &mut [Edge],
    outcomes: &[Edge],
    own: &mut [Edge],
) -> bool {
    let arity = known::<ARITY>(arity);
    let mut bits = 0;
    let mut misses = Misses::new();
    for (batch, own) in edges.chunks_mut(BATCH * arity).zip(own.chunks_mut(BATCH)) {
        for (node, own) in batch.chunks_exact_mut(arity).zip(own.iter_mut()) {
            let mut least = ABSENT_WEIGHT;
            for edge in node.iter_mut() {
                *edge = edge.then(outcomes[edge.node as usize]);
                least = least.min(edge.weight);
                bits |= edge.weight;
            }
            for edge in node.iter_mut() {
                edge.weight = edge.weight.wrapping_sub(select_unpredictable(edge.node == 0, 0, least));
            }
            own.weight = least;
        }
        for (place, (node, own)) in batch.chunks_exact(arity).zip(own.iter_mut()).enumerate() {
            own.node = select_unpredictable(own.weight == ABSENT_WEIGHT, 0, distinct.slots.first(hash(node)));
            misses.note(place, !Distinct::is_number(&distinct.edges, own.node as usize, node));
        }
        for place in misses.take() {
            own[place].node = distinct.add(&batch[place * arity..][..arity]);
        }
    }
    bits & !ABSENT_WEIGHT < WEIGHT_LIMIT
}

/// The number of each of some other distinct nodes among these.
fn merge<const ARITY: usize>(arity: usize, distinct: &mut Distinct, others: &[Edge]) -> Vec<u32> {
    let numbers = others.chunks_exact(known::<ARITY>(arity)).skip(1).map(|node| distinct.add(node));
    std::iter::once(0).chain(numbers).collect()
}

fn ceilings<const ARITY: usize>(arity: usize, edges: &[Edge], below: &[u32]) -> Vec<u32> {
    let through = |edge: &Edge| edge.weight.wrapping_add(below[edge.node as usize]);
    let ceiling = |node: &[Edge]| node.iter().map(through).fold(0, u32::max).min(ABSENT_WEIGHT);
    edges.chunks_exact(known::<ARITY>(arity)).map(ceiling).collect()
}
