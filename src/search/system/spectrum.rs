//! Cycle times, a generalised eigenvector, and the critical components with their eigenvectors.
//!
//! Cycle times flow down the components. The states of one cycle time form a *level*. One search,
//! from a best cycle of each component that sets its own cycle time, gives the offsets within all
//! levels. Each level is then shifted until no arc from a worse one beats it, unless a clock fixes it.
//! O(arcs · log states) once the rates are known.

use crate::diagnostic::Result;
use crate::form::Cells;
use crate::graph::{
    Critical, Csr, CycleSearch, Digraph, Direction, Distance, Edge, NONE, Slope, Slopes, Tilt, distances,
    distances_from,
};
use crate::number::{Attempt, Overflow, Word};
use crate::search::engine::{Engine, widening};
use crate::search::rated::RatedGraph;
use crate::work::{Limits, Meter, Order, both};
use dashu_int::IBig;
use dashu_ratio::RBig;

/// States and arcs are given by their numbers in the automaton, and rates by their place in `rates`.
pub(crate) struct Spectral {
    /// The distinct rates of the components, best first.
    pub rates: Vec<RBig>,
    /// For each state, its cycle time or `NONE`.
    pub levels: Vec<u32>,
    /// For each state, its offset times the denominator of its cycle time, before its level's shift.
    pub offsets: Cells,
    pub shifts: Vec<IBig>,
    pub timing: Timing,
    /// Best rate first.
    pub critical: Vec<CriticalFacts>,
    pub critical_states: Csr<u32>,
    pub critical_arcs: Csr<u32>,
}

/// How the offsets relate to absolute time. A *clock* is an auxiliary state whose value is a multiple of the index.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Timing {
    /// There is no clock, so all offsets may be moved by the same amount.
    Free,
    /// The clocks have the offset 0.
    Absolute,
    /// The same, but at first an arc from a worse level may beat the timetable.
    AbsoluteInTheEnd,
}

pub(crate) struct CriticalFacts {
    pub rate: u32,
    pub cyclicity: u64,
    /// Whether no better cycle can be reached from it.
    pub has_eigenvector: bool,
    /// One of its states, by its number in the engine's graph.
    anchor: u32,
}

/// The engine must be that of the whole automaton.
pub(crate) fn spectral(engine: &Engine, limits: &Limits) -> Result<Spectral> {
    widening!(engine, limits, |base| find(engine, base, limits))
}

fn find<T: Word>(engine: &Engine, base: &RatedGraph<T>, limits: &Limits) -> Attempt<Spectral> {
    limits.stage("finding the cycle times");
    let graph = &*base.graph;
    let count = engine.automaton().state_count();
    let (rates, own) = ranked_rates(base);
    let mut levels = own.clone();
    let mut best_onward = own.clone();
    let crossings = |component: u32| {
        let members = graph.members(component);
        let tails = members.clone().filter(move |_| members.end < graph.states().end);
        tails
            .flat_map(|tail| graph.arcs.of(tail))
            .filter(move |edge| edge.head >= members.end)
            .map(|edge| graph.component_of(edge.head) as usize)
    };
    for component in graph.components() {
        crossings(component).for_each(|next| levels[next] = levels[next].min(levels[component as usize]));
    }
    for component in graph.components().rev() {
        best_onward[component as usize] =
            crossings(component).map(|next| best_onward[next]).fold(own[component as usize], u32::min);
    }
    let slopes = rates.iter().map(Slope::new).collect::<Result<Vec<Slope<T>>, _>>()?;
    let by_own = Slopes { slopes: &slopes, indices: &own };
    let by_level = Slopes { slopes: &slopes, indices: &levels };
    let potentials = base.potentials(&by_own, &mut limits.meter())?;
    let (critical, distances) = both(
        graph.is_large(),
        limits,
        || critical_components(engine, base, &by_own, &potentials, &best_onward),
        || within_levels(base, &by_level, &own, &potentials, &mut limits.meter()),
    );
    let distances = distances?;
    let (critical, [critical_states, critical_arcs]) = critical?;
    let mut has_clock = vec![false; rates.len()];
    for rated in
        base.rated.iter().filter(|rated| engine.automaton().face(graph.ids[rated.cycle.start() as usize]).is_none())
    {
        has_clock[own[rated.component as usize] as usize] = true;
    }
    let (shifts, timing) = shifts(graph, &rates, &levels, &has_clock, &distances, &mut limits.meter())?;
    let mut offsets = Cells::absent(count);
    let mut state_levels = vec![NONE; count];
    for (state, distance) in graph.states().zip(&distances) {
        let id = graph.ids[state as usize] as usize;
        state_levels[id] = levels[graph.component_of(state) as usize];
        distance.reached().into_iter().for_each(|cost| offsets.set(id, cost.widen()));
    }
    Ok(Spectral { rates, levels: state_levels, offsets, shifts, timing, critical, critical_states, critical_arcs })
}

/// The distinct rates, and for each component the place of its own or `NONE`.
fn ranked_rates<T: Word>(base: &RatedGraph<T>) -> (Vec<RBig>, Vec<u32>) {
    let mut sorted: Vec<_> = base.rated.iter().collect();
    // Most comparisons are settled by an integer, which is far quicker than by a fraction.
    let rough = |rate: &RBig| {
        i128::try_from((rate.numerator() << 24) / rate.denominator()).unwrap_or(if *rate < RBig::ZERO {
            i128::MIN
        } else {
            i128::MAX
        })
    };
    sorted.order_by_key(|rated| (rough(&rated.rate), &rated.rate));
    let mut rates = Vec::new();
    let mut ranks = vec![NONE; base.graph.components().len()];
    for tied in sorted.chunk_by(|a, b| a.rate == b.rate) {
        tied.iter().for_each(|rated| ranks[rated.component as usize] = rates.len() as u32);
        rates.push(tied[0].rate.clone());
    }
    (rates, ranks)
}

fn within_levels<T: Word>(
    base: &RatedGraph<T>,
    by_level: &Slopes<T>,
    own: &[u32],
    own_potentials: &[T],
    meter: &mut Meter,
) -> Attempt<Vec<Distance<T>>> {
    let graph = &*base.graph;
    let mut sources = vec![None; base.graph.state_count()];
    let inherited: Vec<u32> =
        by_level.indices.iter().zip(own).map(|(&level, &own)| if level == own { NONE } else { level }).collect();
    let mut potentials = CycleSearch::potentials(graph, &Slopes { indices: &inherited, ..*by_level }, meter)?;
    for rated in base.rated.iter().filter(|rated| inherited[rated.component as usize] == NONE) {
        sources[rated.cycle.start() as usize] = Some(T::zero());
        let members = graph.members(rated.component);
        let members = members.start as usize..members.end as usize;
        potentials[members.clone()].clone_from_slice(&own_potentials[members]);
    }
    distances(graph, &graph.arcs, &sources, Direction::Forward, by_level, &potentials, meter)
}

fn shifts<T: Word>(
    graph: &Digraph<T>,
    rates: &[RBig],
    levels: &[u32],
    has_clock: &[bool],
    distances: &[Distance<T>],
    meter: &mut Meter,
) -> Result<(Vec<IBig>, Timing)> {
    let mut timing = if has_clock.contains(&true) { Timing::Absolute } else { Timing::Free };
    let mut shifts = vec![IBig::ZERO; rates.len()];
    let mut components: Vec<u32> =
        graph.components().filter(|&component| (1..NONE).contains(&levels[component as usize])).collect();
    components.order_by_key(|&component| std::cmp::Reverse(levels[component as usize]));
    for tail in components.into_iter().flat_map(|component| graph.members(component)) {
        let level_of = |state: u32| levels[graph.component_of(state) as usize] as usize;
        let own = level_of(tail);
        let rate = &rates[level_of(tail)];
        meter.spend(1 + graph.arcs.of(tail).len())?;
        for edge in graph.arcs.of(tail).iter().filter(|edge| level_of(edge.head) != own) {
            let better = level_of(edge.head);
            let cost = edge.weight.widen() * rate.denominator() - rate.numerator() * edge.steps;
            let offer = (distances[tail as usize].cost.widen() + &shifts[own] + cost) * rates[better].denominator();
            let room = RBig::from_parts(offer, rate.denominator().clone()).floor()
                - distances[edge.head as usize].cost.widen();
            if !has_clock[better] {
                shifts[better] = room.min(std::mem::take(&mut shifts[better]));
            } else if room < IBig::ZERO {
                timing = Timing::AbsoluteInTheEnd;
            }
        }
    }
    Ok((shifts, timing))
}

fn critical_components<T: Word>(
    engine: &Engine,
    base: &RatedGraph<T>,
    tilt: &Slopes<T>,
    potentials: &[T],
    best_onward: &[u32],
) -> Result<(Vec<CriticalFacts>, [Csr<u32>; 2]), Overflow> {
    let graph = &*base.graph;
    let is_tight = |tail: u32, edge: &Edge<T>| {
        let slope = tilt.of(graph.component_of(tail)).expect("only rated components are searched");
        Ok(slope.reduced_cost(edge, &potentials[tail as usize], &potentials[edge.head as usize])? == T::zero())
    };
    let critical = Critical::find(graph, base.rated.iter().map(|rated| rated.component), is_tight)?;
    let rank = |states: &[u32]| tilt.indices[graph.component_of(states[0]) as usize];
    let mut sorted: Vec<&[u32]> = critical.iter().collect();
    sorted.order_by_key(|states| (rank(states), states.iter().map(|&state| graph.ids[state as usize]).min()));

    // For each critical state: its component, and the position of its next arc.
    let mut phases = vec![None; graph.state_count()];
    let mut cursors = vec![(NONE, 0); engine.automaton().state_count()];
    let mut facts = Vec::with_capacity(sorted.len());
    for (states, index) in sorted.iter().zip(0..) {
        states.iter().for_each(|&state| {
            cursors[graph.ids[state as usize] as usize] = (index, graph.arcs.positions(state).start as u32)
        });
        let has_eigenvector = best_onward[graph.component_of(states[0]) as usize] == rank(states);
        facts.push(CriticalFacts {
            rate: rank(states),
            cyclicity: critical.cyclicity(graph, states, &mut phases),
            has_eigenvector,
            anchor: states[0],
        });
    }
    let states = Csr::grouped(
        facts.len(),
        cursors
            .iter()
            .zip(0..)
            .map(|(&(component, _), id)| (component, id))
            .filter(|&(component, _)| component != NONE),
    );
    // The graph keeps each state's arcs in the automaton's order.
    let mut arcs = Vec::new();
    for (&source, arc) in engine.automaton().arc_table().sources.iter().zip(0..) {
        let (index, position) = &mut cursors[source as usize];
        if *index != NONE {
            arcs.extend(critical.arcs[*position as usize].then_some((*index, arc)));
            *position += 1;
        }
    }
    let arcs = Csr::grouped(facts.len(), arcs.into_iter());
    Ok((facts, [states, arcs]))
}

/// Finds eigenvectors, each in the time that the part which its component reaches takes.
pub(crate) struct Eigenvectors<'a> {
    pub engine: &'a Engine,
    pub spectral: &'a Spectral,
}

impl Eigenvectors<'_> {
    /// How many entries all eigenvectors have together, or some number above `most`.
    pub fn size(&self, most: u64, limits: &Limits) -> Result<u64> {
        widening!(self.engine, limits, |base| {
            let graph = &base.graph;
            let mut total = 0;
            let mut last_component = NONE;
            let mut reached = 0;
            for facts in self.spectral.critical.iter().filter(|facts| facts.has_eigenvector) {
                let component = graph.component_of(facts.anchor);
                if last_component != component {
                    last_component = component;
                    reached = graph.reachable(component).into_iter().map(|each| graph.members(each).len() as u64).sum();
                }
                total += reached;
                if total > most {
                    break;
                }
            }
            Ok(total)
        })
    }

    /// The reached states in order, each with its entry times the rate's denominator. The first
    /// state of the critical component has 0.
    pub fn of(&self, index: usize, limits: &Limits) -> Result<Vec<(u32, IBig)>> {
        let facts = &self.spectral.critical[index];
        let first = self.spectral.critical_states.of(index as u32)[0];
        widening!(self.engine, limits, |base| eigenvector(
            &base.graph,
            facts.anchor,
            first,
            &self.spectral.rates[facts.rate as usize],
            limits
        ))
    }
}

fn eigenvector<T: Word>(
    graph: &Digraph<T>,
    anchor: u32,
    first: u32,
    rate: &RBig,
    limits: &Limits,
) -> Attempt<Vec<(u32, IBig)>> {
    let part = graph.part(&graph.reachable(graph.component_of(anchor)));
    let slope = Slope::new(rate)?;
    let meter = &mut limits.meter();
    let start = part.state_with_id(first);
    let potentials = CycleSearch::potentials(&part, &slope, meter)?;
    let distances = distances_from(&part, start, &slope, &potentials, meter)?;
    let mut entries: Vec<_> =
        part.ids.iter().zip(distances).map(|(&id, distance)| (id, distance.cost.widen())).collect();
    entries.order_by_key(|&(id, _)| id);
    Ok(entries)
}
