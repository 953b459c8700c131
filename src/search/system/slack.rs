//! For each arc, the least cost of a cycle through it under a tilt.
//!
//! Searching forwards and backwards from a pivot prices every cycle through that state, so the pivot
//! can then go. The rest falls apart into smaller components, and each is treated in the same way.
//! If only the tightest arcs are wanted, the last of those so far cuts every search short and takes
//! the dearer arcs out. O(states · arcs · log states) at worst for the whole table.

use crate::diagnostic::{Need, Result, too_large};
use crate::form::Cells;
use crate::graph::{Components, Csr, Dijkstra, Edge, Kept, Ladder, NONE, Slope, Trimmed};
use crate::number::{Attempt, Overflow, Word};
use crate::search::engine::{Engine, widening};
use crate::search::rated::RatedGraph;
use crate::work::prices::{budget, operations};
use crate::work::{Limits, Meter, Order, pooled, split, ways};
use dashu_ratio::RBig;
use std::cmp::Reverse;

const WHAT: &str = "finding the slack of every arc";
/// After so many operations for each entry of a table, the pace shows whether the budget will do.
const TRIAL: u64 = 10;
/// Searches under a bound stay in the cache, and finding components does not, so they get more passes at first.
const FIRST_PASSES_UNDER_A_BOUND: usize = 8;
const MOST_PASSES: usize = 64;
/// A remnant of this size is worth a core for each direction.
const LARGE: usize = 5000;

/// Which arcs need their exact slack. With `At`, others may get more than theirs.
#[derive(Clone, Copy)]
pub(crate) enum Wanted<'a> {
    All,
    /// Those of slack 0, and up to this many of the rest: at least half as many, if there are.
    Tightest(usize),
    /// Those that enter or leave these states.
    At(&'a [u32]),
}

/// The slack of each of the automaton's arcs, times the rate's denominator. The engine must be that of
/// the whole automaton, and no cycle may be better than the rate.
pub(crate) fn slacks(engine: &Engine, rate: &RBig, wanted: Wanted, limits: &Limits) -> Result<Cells> {
    widening!(engine, limits, |base| {
        let is_large = base.graph.size() > LARGE;
        let found = pooled(is_large, limits, || by_position(base, rate, wanted, limits))?;
        // The graph keeps each state's arcs in the automaton's order.
        let table = engine.automaton().arc_table();
        let graph = &base.graph;
        let mut cells = Cells::absent(table.len());
        let mut next = vec![0; engine.automaton().state_count()];
        graph
            .states()
            .for_each(|state| next[graph.ids[state as usize] as usize] = graph.arcs.positions(state).start as u32);
        for (arc, &source) in table.sources.iter().enumerate() {
            found[next[source as usize] as usize].iter().for_each(|slack| cells.set(arc, slack.widen()));
            next[source as usize] += 1;
        }
        Ok(cells)
    })
}

/// An arc's reduced cost, and its position in the whole graph.
type Link<T> = Edge<(T, u32)>;

/// A strongly connected part of what is left.
struct Remnant<T> {
    arcs: Csr<Link<T>>,
    /// The states to search from before any other.
    preferred: Vec<u32>,
    /// How many passes over it the searches may take before it is split again.
    passes: usize,
}

struct Pricing<'a, T> {
    slacks: Vec<Option<T>>,
    wanted: Wanted<'a>,
    /// The tightest arcs with a positive slack so far, each with its position.
    tightest: Vec<(T, u32)>,
    /// No cycle of this cost or more matters.
    bound: Option<T>,
}

fn by_position<T: Word>(base: &RatedGraph<T>, rate: &RBig, wanted: Wanted, limits: &Limits) -> Attempt<Vec<Option<T>>> {
    limits.stage("finding the slack of the arcs");
    let graph: &Trimmed<T> = &base.graph;
    let slope = Slope::new(rate)?;
    let meter = &mut limits.budget(WHAT, budget::SLACK);
    let potentials = base.potentials(&slope, &mut limits.meter())?;
    let mut pricing =
        Pricing { slacks: vec![None; graph.arcs.item_count()], wanted, tightest: Vec::new(), bound: None };
    let mut is_preferred = vec![false; graph.state_count()];
    match wanted {
        Wanted::At(ids) => graph
            .states()
            .for_each(|state| is_preferred[state as usize] = ids.binary_search(&graph.ids[state as usize]).is_ok()),
        _ => base.rated.iter().for_each(|rated| is_preferred[rated.cycle.start() as usize] = true),
    }
    let cost = |tail: u32, edge: &Edge<T>| {
        slope.reduced_cost(edge, &potentials[tail as usize], &potentials[edge.head as usize])
    };
    let guesses = if matches!(wanted, Wanted::Tightest(_)) { guesses(graph, cost)? } else { Vec::new() };
    for guess in guesses.into_iter().map(Some).chain([None]) {
        pricing.bound = guess;
        for members in graph.cyclic_components().map(|component| graph.members(component)) {
            let mut arcs = Csr::with_capacity(members.len(), 0);
            for tail in members.clone() {
                for (position, edge) in graph.arcs.with_positions(tail).filter(|(_, edge)| edge.head < members.end) {
                    let cost = cost(tail, edge)?;
                    if is_below(&cost, pricing.bound.as_ref()) {
                        arcs.push(Edge { head: edge.head - members.start, steps: 0, weight: (cost, position as u32) });
                    }
                }
                arcs.end_list();
            }
            let preferred =
                members.clone().filter(|&state| is_preferred[state as usize]).map(|state| state - members.start);
            pricing.exhaust(Remnant { arcs, preferred: preferred.collect(), passes: 1 }, meter)?;
        }
        if matches!(wanted, Wanted::Tightest(count) if 2 * pricing.tightest.len() >= count) {
            break;
        }
    }
    let Pricing { mut slacks, bound, .. } = pricing;
    slacks.iter_mut().filter(|slack| bound.is_some() && **slack > bound).for_each(|slack| *slack = None);
    Ok(slacks)
}

/// Rising guesses at how tight the tightest arcs are, from a sample of the reduced costs. Under a low one
/// few arcs are left, whereas the cycles through any one pivot give a bound that leaves nearly all.
fn guesses<T: Word>(
    graph: &Trimmed<T>,
    cost: impl Fn(u32, &Edge<T>) -> Result<T, Overflow>,
) -> Result<Vec<T>, Overflow> {
    let mut sample = Vec::new();
    let mut guesses = Vec::<T>::new();
    for tail in graph.states().step_by(1 + graph.size() / 4000) {
        for edge in graph.arcs.of(tail).iter().filter(|edge| graph.component_of(edge.head) == graph.component_of(tail))
        {
            sample.extend(Some(cost(tail, edge)?).filter(|cost| *cost > T::zero()));
        }
    }
    sample.order_by(Ord::cmp);
    for quantile in [8, 3, 2].into_iter().filter_map(|part| sample.get(sample.len() / part)).chain(sample.last()) {
        let guess = quantile.plus(&1.into())?;
        if guesses.last().is_none_or(|last| guess > *last) {
            guesses.push(guess);
        }
    }
    Ok(guesses)
}

impl<T: Word> Pricing<'_, T> {
    /// Prices the cycles of one component.
    fn exhaust(&mut self, whole: Remnant<T>, meter: &mut Meter) -> Attempt<()> {
        let size = whole.arcs.len();
        let started = meter.spent();
        let table = meter.limits().table();
        let mut remnants = if self.bound.is_some() {
            self.components(&whole.arcs, &vec![true; size], FIRST_PASSES_UNDER_A_BOUND)
        } else {
            vec![whole]
        };
        while let Some(remnant) = remnants.pop() {
            // A remnant that hardly shrinks would use up the budget, which takes long.
            let is_well_under_way = meter.spent() - started > TRIAL * table;
            let deleted = (size - remnant.arcs.len()) as u64;
            // Later pivots are cheaper than the first, so half of the pace that the budget asks for is enough.
            let deleted_at_a_good_pace = size as u64 * TRIAL / (2 * budget::SLACK);
            let is_slow = is_well_under_way && deleted < deleted_at_a_good_pace;
            if is_slow && matches!(self.wanted, Wanted::All) {
                return Err(too_large(WHAT, Need::More, "operations", budget::SLACK * table).into());
            }
            remnants.extend(self.shrink(remnant, meter)?);
        }
        Ok(())
    }

    /// Deletes pivots for a while, and returns the components of the rest.
    fn shrink(&mut self, remnant: Remnant<T>, meter: &mut Meter) -> Attempt<Vec<Remnant<T>>> {
        let Remnant { arcs, preferred, passes } = remnant;
        let size = arcs.len() + arcs.item_count();
        meter.spend(operations::CUT_OUT * size)?;
        let has_only_preferred = matches!(self.wanted, Wanted::At(_));
        let mut searches = Searches::new(&arcs);
        let mut preferred = preferred.into_iter();
        let mut others = if has_only_preferred { Ladder::new() } else { searches.pivots() };
        let mut alive = vec![true; arcs.len()];
        let mut work = 0;
        // Under a bound the searches are expected to be small.
        let mut last_work = if self.bound.is_none() { size } else { 0 };
        while let Some(pivot) = preferred.next().or_else(|| others.pop(0, |_| {}).map(|Reverse((_, _, state))| state)) {
            if !alive[pivot as usize] {
                continue;
            }
            searches.is_shared = last_work > LARGE && ways(meter.limits()) > 1;
            last_work = self.price(pivot, &mut searches, &mut alive)?;
            meter.spend(operations::PIVOT_SEARCH * last_work)?;
            work += last_work;
            if work >= passes * size && !has_only_preferred {
                return Ok(self.components(&arcs, &alive, passes));
            }
        }
        Ok(Vec::new())
    }

    /// Offers each arc its best cycle through the pivot, and deletes the pivot. Returns the work of the searches.
    fn price(&mut self, pivot: u32, searches: &mut Searches<T>, alive: &mut [bool]) -> Result<usize, Overflow> {
        let mut work = 0;
        let mut has_a_cycle = true;
        // Most pivots are on no cycle within the bound, and two searches of half the radius show that.
        if let Some(bound) = &self.bound {
            let half = T::narrow(&(bound.widen() / 2 + 1))?;
            work += searches.run(pivot, alive, Some(&half))?;
            has_a_cycle = false;
            searches.each_cycle(|_, cost| has_a_cycle |= cost < *bound)?;
        }
        if has_a_cycle {
            work += searches.run(pivot, alive, self.bound.as_ref())?;
            searches.each_cycle(|position, cost| self.offer(position, cost))?;
            searches.tied_to_the_pivot().for_each(|state| alive[state as usize] = false);
        }
        alive[pivot as usize] = false;
        Ok(work)
    }

    #[inline]
    fn offer(&mut self, position: u32, cost: T) {
        let known = &mut self.slacks[position as usize];
        if is_below(&cost, known.as_ref()) && is_below(&cost, self.bound.as_ref()) {
            *known = Some(cost.clone());
            self.rank(cost, position);
        }
    }

    fn rank(&mut self, slack: T, position: u32) {
        let Wanted::Tightest(count) = self.wanted else { return };
        self.tightest.retain(|&(_, known)| known != position);
        if slack > T::zero() {
            let place = self.tightest.partition_point(|(known, _)| *known <= slack);
            self.tightest.insert(place, (slack, position));
            self.tightest.truncate(count);
        }
        // An arc that turns out critical leaves the list short, but the bound must not rise again.
        if self.tightest.len() == count {
            self.bound = self.tightest.last().map(|(slack, _)| slack.clone());
        }
    }

    fn components(&self, arcs: &Csr<Link<T>>, alive: &[bool], passes: usize) -> Vec<Remnant<T>> {
        let is_kept = |arc: &Link<T>| is_below(&arc.weight.0, self.bound.as_ref()) && alive[arc.head as usize];
        let mut roots = (0..arcs.len() as u32).filter(|&state| alive[state as usize]);
        let mut places = vec![NONE; arcs.len()];
        let mut remnants = Vec::new();
        for members in
            Components::find(arcs, &mut roots, Kept::Where(&|position| is_kept(&arcs.items()[position]))).iter()
        {
            members.iter().zip(0..).for_each(|(&state, place)| places[state as usize] = place);
            let inside =
                |state: u32| arcs.of(state).iter().filter(|arc| is_kept(arc) && places[arc.head as usize] != NONE);
            if inside(members[0]).next().is_some() {
                let mut own = Csr::with_capacity(members.len(), 0);
                for &state in members {
                    inside(state).for_each(|arc| own.push(Edge { head: places[arc.head as usize], ..arc.clone() }));
                    own.end_list();
                }
                let has_shrunk = 10 * members.len() < 9 * arcs.len();
                remnants.push(Remnant {
                    arcs: own,
                    preferred: Vec::new(),
                    passes: if has_shrunk { passes } else { (2 * passes).min(MOST_PASSES) },
                });
            }
            members.iter().for_each(|&state| places[state as usize] = NONE);
        }
        remnants
    }
}

/// The searches from a pivot and to it.
struct Searches<'a, T> {
    arcs: &'a Csr<Link<T>>,
    reversed: Csr<Link<T>>,
    forward: Dijkstra<T>,
    backward: Dijkstra<T>,
    /// Whether the two run side by side.
    is_shared: bool,
}

impl<'a, T: Word> Searches<'a, T> {
    fn new(arcs: &'a Csr<Link<T>>) -> Self {
        let search = || Dijkstra::new(arcs.len());
        Self { arcs, reversed: arcs.reversed(), forward: search(), backward: search(), is_shared: false }
    }

    /// Busy states first, and among equals in no pattern, so that a long path is cut in the middle.
    fn pivots(&self) -> Ladder<Reverse<(usize, u32, u32)>> {
        let mut pivots = Ladder::new();
        for state in 0..self.arcs.len() as u32 {
            let traffic = self.arcs.of(state).len() * self.reversed.of(state).len();
            let scrambled = state.wrapping_add(1).wrapping_mul(0x9E37_79B9);
            pivots.push(Reverse((traffic, scrambled, state)));
        }
        pivots
    }

    /// Returns how many states and arcs they looked at.
    fn run(&mut self, pivot: u32, alive: &[bool], radius: Option<&T>) -> Result<usize, Overflow> {
        let run = |(search, arcs): (&mut Dijkstra<T>, &Csr<Link<T>>)| explore(search, arcs, pivot, alive, radius);
        let jobs = [(&mut self.forward, self.arcs), (&mut self.backward, &self.reversed)];
        if self.is_shared { split(jobs.into(), &run).into_iter().sum() } else { jobs.into_iter().map(run).sum() }
    }

    /// Shows each arc that joins the two searches, with the cost of the cycle that it closes.
    fn each_cycle(&self, mut visit: impl FnMut(u32, T)) -> Result<(), Overflow> {
        for &tail in self.forward.reached() {
            let there = self.forward.key(tail).expect("it was reached");
            for Edge { head, weight: (cost, position), .. } in self.arcs.of(tail) {
                if let Some(back) = self.backward.key(*head) {
                    visit(*position, there.plus(cost)?.plus(back)?);
                }
            }
        }
        Ok(())
    }

    /// The states on a closed walk of cost 0 with the pivot.
    fn tied_to_the_pivot(&self) -> impl Iterator<Item = u32> {
        let is_free = |search: &Dijkstra<T>, state: u32| search.key(state) == Some(&T::zero());
        let is_tied = move |&state: &u32| is_free(&self.forward, state) && is_free(&self.backward, state);
        self.forward.reached().iter().copied().filter(is_tied)
    }
}

/// Finds the costs below the radius from the source, among the living. Returns how many states and arcs it looked at.
fn explore<T: Word>(
    search: &mut Dijkstra<T>,
    arcs: &Csr<Link<T>>,
    source: u32,
    alive: &[bool],
    radius: Option<&T>,
) -> Result<usize, Overflow> {
    search.clear();
    search.offer(source, T::zero());
    let mut work = 0;
    while let Some((tail, cost)) = search.settle(arcs) {
        work += 1 + arcs.of(tail).len();
        for arc in arcs.of(tail) {
            let offer = cost.plus(&arc.weight.0)?;
            if is_below(&offer, radius) && alive[arc.head as usize] {
                search.offer(arc.head, offer);
            }
        }
    }
    Ok(work)
}

/// No bound is above every cost.
#[inline]
fn is_below<T: Ord>(cost: &T, bound: Option<&T>) -> bool {
    bound.is_none_or(|bound| cost < bound)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::samples;

    #[test]
    fn deleting_the_pivots_loses_no_cheapest_cycle() {
        let limits = Limits::default();
        for graph in samples::graphs(300) {
            let base = RatedGraph::rate_part(graph, &|_, _| true, &mut limits.meter()).unwrap();
            let rate = base.least_rate().cloned().unwrap_or_default();
            let slacks = by_position(&base, &rate, Wanted::All, &limits).unwrap();
            for ((tail, edge), slack) in samples::arcs(&base.graph).zip(slacks) {
                let start =
                    Vec::from_iter(base.graph.states().map(|state| (state == edge.head).then_some(edge.weight)));
                let walks = samples::vectors(&base.graph, &start, 32).into_iter().zip(edge.steps..);
                let costs = walks.filter_map(|(vector, steps)| {
                    Some(dashu_int::IBig::from(vector[tail]?) * rate.denominator() - rate.numerator() * steps)
                });
                assert_eq!(slack.map(Into::into), costs.min());
            }
        }
    }
}
