//! A cycle of least rate, read off the potentials that stepping left.

use super::layout::Layout;
use crate::graph::{Cycle, Digraph, Edge, NONE, Slope};
use crate::number::Overflow;
use crate::search::rated::ComponentRate;
use dashu_ratio::RBig;

/// The graph has at most one component with cycles. The potentials are by place, and under this rate.
pub(super) fn best_cycle(
    graph: &Digraph<i64>,
    layout: &Layout,
    rate: RBig,
    potentials: &[i64],
) -> Result<Option<ComponentRate<i64>>, Overflow> {
    let Some(component) = graph.cyclic_components().next() else { return Ok(None) };
    let Some(cycle) = tight_cycle(layout, potentials, &Slope::new(&rate)?)? else { return Ok(None) };
    let potentials = graph.members(component).map(|state| potentials[layout.places[state as usize] as usize]).collect();
    Ok(Some(ComponentRate { component, rate, cycle: in_graph(graph, layout, &cycle)?, potentials }))
}

/// Every reached place has a tight arc into it, so going back along them ends in a cycle.
/// Each arc is given as the layout has it, with its tail as its `head`.
fn tight_cycle<'a>(
    layout: &'a Layout,
    potentials: &[i64],
    slope: &Slope<i64>,
) -> Result<Option<Vec<&'a Edge<i64>>>, Overflow> {
    let Some(mut place) = potentials.iter().position(|&potential| potential != i64::MAX) else { return Ok(None) };
    let mut arcs = Vec::new();
    let mut met = vec![false; potentials.len()];
    while !std::mem::replace(&mut met[place], true) {
        let mut tight = None;
        for arc in layout.entering.of(place as u32).iter().filter(|arc| potentials[arc.head as usize] != i64::MAX) {
            if slope.reduced_cost(arc, &potentials[arc.head as usize], &potentials[place])? == 0 {
                tight = Some(arc);
                break;
            }
        }
        let arc = tight.expect("each value is attained by an arc");
        arcs.push(arc);
        place = arc.head as usize;
    }
    let entry =
        arcs[..arcs.len() - 1].iter().rposition(|arc| arc.head as usize == place).map_or(0, |before| before + 1);
    Ok(Some(arcs.drain(entry..).rev().collect()))
}

/// The same cycle in the graph, where there are no relays.
fn in_graph(graph: &Digraph<i64>, layout: &Layout, cycle: &[&Edge<i64>]) -> Result<Cycle<i64>, Overflow> {
    let mut states = vec![NONE; layout.size()];
    graph.states().for_each(|state| states[layout.places[state as usize] as usize] = state);
    let tail = |index: usize| states[cycle[index % cycle.len()].head as usize];
    let first = (0..cycle.len()).find(|&index| tail(index) != NONE).expect("relays alone form no cycle");
    let mut positions = Vec::new();
    let mut state = tail(first);
    let mut steps = 0;
    for index in first..first + cycle.len() {
        let piece = cycle[index % cycle.len()];
        let head = tail(index + 1);
        steps += piece.steps;
        if head != NONE {
            let is_it =
                |(_, edge): &(usize, &Edge<i64>)| (edge.head, edge.steps, edge.weight) == (head, steps, piece.weight);
            let (position, _) = graph.arcs.with_positions(state).find(is_it).expect("the layout has the graph's arcs");
            positions.push(position as u32);
            state = head;
            steps = 0;
        }
    }
    Cycle::new(graph, state, positions)
}
