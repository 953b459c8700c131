//! Which critical components to build terms on first, and on which of their cycles.

use super::tilted::Round;
use crate::graph::{Critical, Cycle, Step};
use crate::number::{Overflow, Word};
use crate::work::Order;
use std::cmp::Reverse;

/// A run through one state of a critical component can visit any other for free, so one term
/// bounds them all.
pub(super) struct CriticalComponent<'a, T> {
    pub states: &'a [u32],
    /// The least cost of an accepting run through them, which is the same for each.
    pub through: T,
}

impl<T: Word> Round<'_, T> {
    pub fn critical(&self, components: &[u32]) -> Result<Critical, Overflow> {
        let to_final = |state: u32| &self.to_final[state as usize].cost;
        // An arc is tight if its reduced cost is 0. Those of a cycle of cost 0 are tight under any potentials, and few
        // others are tight under both the distances from the start and those to the end.
        Critical::find(self.graph, components.iter().copied(), |tail, edge| {
            let is_best_way_on = self.slope.surplus(edge, to_final(tail), to_final(edge.head))? == T::zero();
            // Without a branch, the reads for many arcs overlap.
            Ok(is_best_way_on & (self.through(tail)? == self.through(edge.head)?))
        })
    }

    pub(super) fn cheapest_first<'c>(&self, critical: &'c Critical) -> Result<Vec<CriticalComponent<'c, T>>, Overflow> {
        let priced = |states: &'c [u32]| Ok(CriticalComponent { through: self.through(states[0])?, states });
        let mut all = critical.iter().map(priced).collect::<Result<Vec<_>, _>>()?;
        all.order_by(|a, b| (&a.through, a.states.len(), a.states[0]).cmp(&(&b.through, b.states.len(), b.states[0])));
        Ok(all)
    }

    /// A simple cycle among the states with few steps, near short runs. It starts at the state that most
    /// arcs enter: other cycles tend to pass there too, which keeps the first half-search small.
    pub fn pivot_cycle(&self, critical: &Critical, states: &[u32]) -> Result<Cycle<T>, Overflow> {
        let graph = self.graph;
        let edge = |&(_, position): &Step| &graph.arcs.items()[position as usize];
        let tail = |&(state, _): &Step| state;
        let detour = |state: u32| self.from_initial[state as usize].steps + self.to_final[state as usize].steps;
        let stepping = || {
            states.iter().flat_map(|&state| {
                critical
                    .leaving(graph, state)
                    .filter(|(_, edge)| edge.steps > 0)
                    .map(move |(position, _)| (state, position))
            })
        };
        let best_loop = stepping()
            .filter(|step| edge(step).head == tail(step))
            .min_by_key(|step| (edge(step).steps, detour(tail(step))));
        let best_arc = match &best_loop {
            Some(step) if edge(step).steps == 1 => None,
            _ => stepping().min_by_key(|step| (detour(tail(step)), edge(step).steps)),
        };
        let cycles = [best_loop, best_arc].into_iter().flatten().map(|step| critical.cycle_through(graph, step));
        let mut arcs = cycles
            .min_by_key(|arcs| arcs.iter().map(|step| u64::from(edge(step).steps)).sum::<u64>())
            .expect("a critical component has an arc with steps");
        let pivot = (0..arcs.len())
            .min_by_key(|&index| (Reverse(self.reversed.of(tail(&arcs[index])).len()), detour(tail(&arcs[index]))));
        arcs.rotate_left(pivot.unwrap_or(0));
        Cycle::new(graph, tail(&arcs[0]), arcs.into_iter().map(|(_, position)| position).collect())
    }
}
