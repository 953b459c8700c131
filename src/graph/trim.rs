//! Cutting a digraph down to the states that lie on accepting runs. Linear time.

use super::{Components, Edge, Graph, Lists, NONE};
use crate::number::Word;

/// A borrowed digraph with initial and final weights, in any order and not yet trim.
pub(crate) struct Network<'a, T> {
    pub arcs: &'a Lists<Edge<T>>,
    pub initial: &'a [Option<T>],
    pub finals: &'a [Option<T>],
    pub labels: &'a [u32],
}

impl<T: Word> Network<'_, T> {
    /// The trim part of what the filters leave, and where each of its states was.
    /// `keep_arc` gets an arc's tail and position, and must reject arcs into dropped states.
    pub fn trim(
        &self,
        keep_state: impl Fn(u32) -> bool,
        keep_arc: impl Fn(u32, usize) -> bool,
    ) -> (Graph<T>, Vec<u32>) {
        let roots =
            (0..self.arcs.len() as u32).filter(|&state| self.initial[state as usize].is_some() && keep_state(state));
        let components = Components::find(self.arcs, roots, &keep_arc);
        let kept_arcs = |tail: u32| {
            let keep_arc = &keep_arc;
            self.arcs
                .positions(tail)
                .filter(move |&position| keep_arc(tail, position))
                .map(|position| &self.arcs.items()[position])
        };

        let mut useful = vec![false; self.arcs.len()];
        for members in components.iter() {
            let leads_on = |&state: &u32| {
                self.finals[state as usize].is_some() || kept_arcs(state).any(|edge| useful[edge.head as usize])
            };
            if members.iter().any(leads_on) {
                members.iter().for_each(|&state| useful[state as usize] = true);
            }
        }

        let (mut origins, mut component_of, mut component_starts) = (Vec::new(), Vec::new(), vec![0]);
        for members in components.iter().rev().filter(|members| useful[members[0] as usize]) {
            origins.extend_from_slice(members);
            component_of.resize(origins.len(), component_starts.len() as u32 - 1);
            component_starts.push(origins.len() as u32);
        }
        drop(components);
        let mut renumbered = vec![NONE; self.arcs.len()];
        for (state, &origin) in origins.iter().enumerate() {
            renumbered[origin as usize] = state as u32;
        }

        let most_arcs = origins.iter().map(|&origin| self.arcs.positions(origin).len()).sum();
        let mut arcs = Lists::with_capacity(origins.len(), most_arcs);
        for &origin in &origins {
            for edge in kept_arcs(origin) {
                let head = renumbered[edge.head as usize];
                if head != NONE {
                    arcs.push(Edge { head, ..edge.clone() });
                }
            }
            arcs.end_list();
        }
        let gather = |weights: &[Option<T>]| origins.iter().map(|&origin| weights[origin as usize].clone()).collect();
        let labels = origins.iter().map(|&origin| self.labels[origin as usize]).collect();
        let (initial, finals) = (gather(self.initial), gather(self.finals));
        (Graph { arcs, initial, finals, labels, component_starts, component_of }, origins)
    }
}

impl<T: Word> Graph<T> {
    pub fn network(&self) -> Network<'_, T> {
        Network { arcs: &self.arcs, initial: &self.initial, finals: &self.finals, labels: &self.labels }
    }
}
