//! Strongly connected components by Tarjan's algorithm, without recursion. Linear time.

use super::csr::Csr;
use super::edge::Edge;

/// The components that the roots reach. Arcs lead only to the same or an earlier list.
pub(crate) struct Components(pub Csr<u32>);

/// The arcs that a search may follow. Were this a generic filter, each caller would compile the searches again.
#[derive(Clone, Copy)]
pub(crate) enum Kept<'a> {
    All,
    /// The arcs that pass this test, which is given the position of an arc among all arcs.
    Where(&'a dyn Fn(usize) -> bool),
}

impl Kept<'_> {
    #[inline]
    pub(super) fn has(self, position: usize) -> bool {
        match self {
            Self::All => true,
            Self::Where(is_kept) => is_kept(position),
        }
    }
}

struct Frame {
    state: u32,
    next_arc: u32,
    lowest: u32,
}

const UNSEEN: u32 = 0;
const ASSIGNED: u32 = u32::MAX;

impl Components {
    pub fn find<T>(arcs: &Csr<Edge<T>>, roots: &mut dyn Iterator<Item = u32>, kept: Kept) -> Self {
        // While a state is on the stack, its rank is its height there.
        let mut rank = vec![UNSEEN; arcs.len()];
        let mut stack: Vec<u32> = Vec::new();
        let mut frames: Vec<Frame> = Vec::new();
        let mut found = Csr::with_capacity(0, 0);
        for root in roots {
            let mut entering = (rank[root as usize] == UNSEEN).then_some(root);
            loop {
                if let Some(state) = entering.take() {
                    stack.push(state);
                    let lowest = stack.len() as u32;
                    rank[state as usize] = lowest;
                    frames.push(Frame { state, next_arc: arcs.positions(state).start as u32, lowest });
                }
                let Some(frame) = frames.last_mut() else { break };
                for position in frame.next_arc as usize..arcs.positions(frame.state).end {
                    if !kept.has(position) {
                        continue;
                    }
                    let head = arcs.items()[position].head;
                    if rank[head as usize] == UNSEEN {
                        frame.next_arc = position as u32 + 1;
                        entering = Some(head);
                        break;
                    }
                    frame.lowest = frame.lowest.min(rank[head as usize]);
                }
                if entering.is_some() {
                    continue;
                }
                let state = frame.state;
                let lowest = frame.lowest;
                frames.pop();
                if lowest == rank[state as usize] {
                    for member in stack.drain(lowest as usize - 1..) {
                        rank[member as usize] = ASSIGNED;
                        found.push(member);
                    }
                    found.end_list();
                } else if let Some(parent) = frames.last_mut() {
                    parent.lowest = parent.lowest.min(lowest);
                }
            }
        }
        Self(found)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        self.0.lists()
    }
}
