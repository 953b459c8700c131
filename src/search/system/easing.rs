//! What easing one critical arc can gain: the best rate without it, and how far it must move for that.

use crate::error::Result;
use crate::graph::{CycleSearch, Direction, Hop, Slope, Trimmed, distances};
use crate::limits::Limits;
use crate::number::{Attempt, Word};
use crate::search::engine::{Engine, widening};
use crate::search::rated::RatedGraph;
use dashu_ratio::RBig;

pub(crate) struct Eased {
    /// The best rate of the cycles that avoid the arc.
    pub rate: RBig,
    /// By how much the arc's weight must get worse until no cycle through it is better than that.
    pub amount: RBig,
}

/// `None` if every cycle with steps passes through the arc. The engine must be that of the whole automaton.
pub(crate) fn ease(engine: &Engine, arc: &Hop, limits: &Limits) -> Result<Option<Eased>> {
    widening!(engine, limits, |base| without(&base.graph, base.least_rate(), arc, limits))
}

fn without<T: Word>(graph: &Trimmed<T>, least: Option<&RBig>, arc: &Hop, limits: &Limits) -> Attempt<Option<Eased>> {
    let meter = &mut limits.meter();
    let tail = graph.ids.iter().position(|&id| id == arc.tail).expect("the arc is in the graph") as u32;
    let (position, edge) =
        graph.arcs.with_positions(tail).find(|each| graph.hop(tail, each.1) == *arc).expect("the arc is in the graph");
    let rest =
        RatedGraph::rate_part(graph.network().trim(|_| true, |_, other| other != position).0, |_, _| true, meter)?;
    let Some(rate) = rest.least_rate().cloned() else { return Ok(None) };
    if Some(&rate) == least {
        return Ok(Some(Eased { rate, amount: RBig::ZERO }));
    }
    let (graph, slope) = (&rest.graph, Slope::new(&rate)?);
    let sources: Vec<Option<T>> = graph.ids.iter().map(|&id| (id == arc.head).then(T::zero)).collect();
    let potentials = CycleSearch::potentials(graph, &slope, meter)?;
    let distances = distances(graph, &graph.arcs, &sources, Direction::Forward, &slope, &potentials, meter)?;
    let back = graph.ids.iter().position(|&id| id == arc.tail).expect("every state is kept");
    let cost = distances[back].cost.plus(&slope.cost(edge)?)?;
    Ok(Some(Eased { amount: RBig::from_parts(-cost.widen(), rate.denominator().clone()), rate }))
}
