//! Dijkstra's algorithm over the states of a graph.
//!
//! The caller follows the arcs, and so decides what a key is and which arcs count:
//!
//! ```text
//! search.offer(source, 0);
//! while let Some((tail, cost)) = search.settle(arcs) {
//!     for arc in arcs.of(tail) { search.offer(arc.head, cost + arc.weight) }
//! }
//! ```
//!
//! The invariant: if no offer is less than the last key settled, each state is settled once, with its least key.

use super::csr::Csr;
use super::edge::{BATCH, CACHED, Edge};
use super::ladder::Ladder;
use crate::work::Order;

/// A *bias* is something about a state that the caller needs for each offer. Beside the key, it costs no second
/// wait for memory.
struct Node<K, B> {
    key: Option<K>,
    bias: B,
}

/// It can be used again and again, each time at the cost of only the states that are reached.
/// It is aligned so that two searches on two cores share no line of the cache.
#[repr(align(128))]
pub(crate) struct Dijkstra<K, B = ()> {
    nodes: Vec<Node<K, B>>,
    /// The states that have a key.
    reached: Vec<u32>,
    queue: Ladder<(K, u32)>,
}

impl<K: Ord + Clone> Dijkstra<K> {
    pub fn new(states: usize) -> Self {
        Self::with_biases(vec![(); states])
    }
}

impl<K: Ord + Clone, B> Dijkstra<K, B> {
    pub fn with_biases(biases: Vec<B>) -> Self {
        let nodes = biases.into_iter().map(|bias| Node { key: None, bias }).collect();
        Self { nodes, reached: Vec::new(), queue: Ladder::new() }
    }

    #[inline]
    pub fn key(&self, state: u32) -> Option<&K> {
        self.nodes[state as usize].key.as_ref()
    }

    #[inline]
    pub fn bias(&self, state: u32) -> &B {
        &self.nodes[state as usize].bias
    }

    pub fn reached(&self) -> &[u32] {
        &self.reached
    }

    /// Puts the reached states in the order of memory, if they are so many that this is cheap, or if it is urgent.
    pub fn tidy(&mut self, is_urgent: bool) {
        const MANY: usize = 32;
        if self.reached.len() > self.nodes.len() / MANY {
            self.reached.clear();
            self.reached
                .extend(self.nodes.iter().zip(0..).filter(|(node, _)| node.key.is_some()).map(|(_, state)| state));
        } else if is_urgent {
            self.reached.order_by(Ord::cmp);
        }
    }

    /// Reads ahead what leaving these states will need.
    #[inline]
    pub fn warm<W>(&self, tails: &[u32], arcs: &Csr<Edge<W>>) {
        if self.nodes.len() > CACHED {
            warm(&self.nodes, tails.iter().copied(), arcs);
        }
    }

    /// Gives the state this key if that is less than its own, and says whether it is. The state is not queued.
    #[inline]
    pub fn lower(&mut self, state: u32, key: K) -> bool {
        let known = &mut self.nodes[state as usize].key;
        if known.as_ref().is_some_and(|known| *known <= key) {
            return false;
        }
        if known.replace(key).is_none() {
            self.reached.push(state);
        }
        true
    }

    /// The same, and the state then waits to be settled.
    #[inline(always)]
    pub fn offer(&mut self, state: u32, key: K) {
        if self.lower(state, key.clone()) {
            self.queue.push((key, state));
        }
    }

    /// Puts a state that already has a key into the queue. A state without one is left out.
    pub fn enqueue(&mut self, state: u32) {
        if let Some(key) = self.key(state).cloned() {
            self.queue.push((key, state));
        }
    }

    /// Takes the waiting state with the least key. `arcs` are those that the caller will follow.
    #[inline]
    pub fn settle<W>(&mut self, arcs: &Csr<Edge<W>>) -> Option<(u32, K)> {
        let batch = if self.nodes.len() > CACHED { BATCH } else { 0 };
        loop {
            let read_ahead = |next: &[(K, u32)]| warm(&self.nodes, next.iter().map(|&(_, state)| state), arcs);
            let (key, state) = self.queue.pop(batch, read_ahead)?;
            let is_current = self.key(state) == Some(&key);
            if is_current {
                return Some((state, key));
            }
        }
    }

    /// Forgets all keys. No state may be waiting.
    pub fn clear(&mut self) {
        self.reached.drain(..).for_each(|state| self.nodes[state as usize].key = None);
    }

    /// Each state's key and bias.
    pub fn into_nodes(self) -> impl Iterator<Item = (Option<K>, B)> {
        self.nodes.into_iter().map(|node| (node.key, node.bias))
    }
}

#[inline]
fn warm<K, B, W>(nodes: &[Node<K, B>], tails: impl Iterator<Item = u32> + Clone, arcs: &Csr<Edge<W>>) {
    let is_reached = |state: u32| nodes[state as usize].key.is_some();
    std::hint::black_box(tails.clone().filter(|&tail| is_reached(tail)).count());
    arcs.warm(tails, is_reached);
}
