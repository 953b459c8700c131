//! What easing one critical arc can gain: the best rate without it, and how far it must move for that.

use crate::automaton::Automaton;
use crate::diagnostic::Result;
use crate::graph::{Components, Csr, Edge, Kept, Slope, distances_from};
use crate::number::{Attempt, Word};
use crate::search::engine::{Engine, widening};
use crate::search::queries;
use crate::search::rated::RatedGraph;
use crate::work::Limits;
use dashu_ratio::RBig;

pub(crate) struct Eased {
    /// The best rate of the cycles that avoid the arc.
    pub rate: RBig,
    /// By how much the arc's weight must get worse until no cycle through it is better than that.
    pub amount: RBig,
}

/// `None` if every cycle with steps passes through the arc. `tight` are arcs of slack 0 under the best rate.
pub(crate) fn ease(
    automaton: &Automaton,
    arc: u32,
    best: &RBig,
    tight: &[u32],
    limits: &Limits,
) -> Result<Option<Eased>> {
    if has_cycle_with_steps(automaton, tight.iter().copied().filter(|&other| other != arc)) {
        return Ok(Some(Eased { rate: best.clone(), amount: RBig::ZERO }));
    }
    let engine = Engine::whole(&automaton.without_arc(arc as usize));
    queries::rate(&engine, limits)?;
    widening!(&engine, limits, |rest| eased(automaton, arc as usize, rest, limits))
}

fn has_cycle_with_steps(automaton: &Automaton, arcs: impl Iterator<Item = u32> + Clone) -> bool {
    let table = automaton.arc_table();
    let link =
        |arc: usize| (table.sources[arc], Edge { head: table.targets[arc], steps: table.steps(arc), weight: () });
    let links = arcs.map(|arc| link(arc as usize));
    let mut component_of = vec![0; automaton.state_count()];
    let mut tails = links.clone().map(|(tail, _)| tail);
    let components = Components::find(&Csr::grouped(component_of.len(), links.clone()), &mut tails, Kept::All);
    components
        .iter()
        .zip(0u32..)
        .for_each(|(members, index)| members.iter().for_each(|&state| component_of[state as usize] = index));
    links
        .into_iter()
        .any(|(tail, edge)| edge.steps > 0 && component_of[tail as usize] == component_of[edge.head as usize])
}

fn eased<T: Word>(automaton: &Automaton, arc: usize, rest: &RatedGraph<T>, limits: &Limits) -> Attempt<Option<Eased>> {
    let Some(rate) = rest.least_rate().cloned() else { return Ok(None) };
    let table = automaton.arc_table();
    let graph = &rest.graph;
    let slope = Slope::new(&rate)?;
    let meter = &mut limits.meter();
    let mut cost =
        automaton.semiring().orient(table.weights.get(arc)) * rate.denominator() - rate.numerator() * table.steps(arc);
    if table.sources[arc] != table.targets[arc] {
        let [head, tail] = [table.targets[arc], table.sources[arc]].map(|id| graph.state_with_id(id));
        let potentials = rest.potentials(&slope, meter)?;
        cost += distances_from(graph, head, &slope, &potentials, meter)?[tail as usize].cost.widen();
    }
    Ok(Some(Eased { amount: RBig::from_parts(-cost, rate.denominator().clone()), rate }))
}
