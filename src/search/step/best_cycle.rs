//! A cycle of least rate, read off a vector that repeats up to a constant.
//!
//! With the rate taken off each step, the least value of each state over one period is a potential.

use super::layout::Layout;
use super::regime::{Gain, Regime};
use crate::graph::{Cycle, Digraph, Edge, NONE, Slope};
use crate::limits::Meter;
use crate::number::{Attempt, Lane, Overflow, Word, vectorized};
use crate::search::rated::ComponentRate;
use dashu_ratio::RBig;
use rustc_hash::FxHashSet;

/// With a longer period, the search for the least rate is quicker than going through it.
const LONGEST_PERIOD: u64 = 512;

/// `None` unless the graph has just one component with cycles, and the regime is a simple one.
pub(super) fn best_cycle<L: Lane>(
    graph: &Digraph<i64>,
    mut regime: Regime<L>,
    meter: &mut Meter,
) -> Attempt<Option<ComponentRate<i64>>> {
    let layout = regime.early.plan.layout;
    let is_simple = !layout.may_diverge && regime.period <= LONGEST_PERIOD && size_of::<L>() <= 4;
    let (true, &Gain::Uniform(gain), Some(component)) = (is_simple, &regime.gain, graph.cyclic_components().next())
    else {
        return Ok(None);
    };
    let rate = RBig::from_parts(gain.into(), regime.period.into());
    let (weight, steps) = (i64::narrow(rate.numerator())?, i64::narrow(&rate.denominator().clone().into())?);
    let (mut potentials, origin) = (vec![i64::MAX; layout.size()], regime.early.newest().1);
    for length in 0..regime.period as i64 {
        let (layer, base) = regime.early.newest();
        let shift = (base - origin).times(&steps)?.minus(&weight.times(&length)?)?;
        <i64 as Lane>::weight(shift)?;
        // 31 bits times 9, plus 57, cannot wrap.
        vectorized!(for (potential, &value) in potentials.iter_mut().zip(layer) {
            let tilted = value.into().wrapping_mul(steps).wrapping_add(shift);
            *potential = if value.is_reached() { tilted.min(*potential) } else { *potential };
        });
        meter.spend_time(layout.size() as u64 / 3)?;
        regime.advance(meter)?;
    }
    let Some(cycle) = tight_cycle(layout, &potentials, &Slope::new(&rate)?)? else { return Ok(None) };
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
    let (mut arcs, mut met) = (Vec::new(), FxHashSet::default());
    while met.insert(place) {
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
    let (mut positions, mut state, mut steps) = (Vec::new(), tail(first), 0);
    for index in first..first + cycle.len() {
        let (piece, head) = (cycle[index % cycle.len()], tail(index + 1));
        steps += piece.steps;
        if head != NONE {
            let is_it =
                |arc: &(usize, &Edge<i64>)| (arc.1.head, arc.1.steps, arc.1.weight) == (head, steps, piece.weight);
            positions
                .push(graph.arcs.with_positions(state).find(is_it).expect("the layout has the graph's arcs").0 as u32);
            (state, steps) = (head, 0);
        }
    }
    Cycle::new(graph, state, positions)
}
