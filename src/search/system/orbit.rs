//! The vector x(n): its values, and when it settles. Stepping races the terms of every state.

use crate::diagnostic::Result;
use crate::form::{Cells, Effort, Envelope, IntegerTerm, OnValue, drop_idle_terms};
use crate::graph::{NONE, Trimmed};
use crate::number::{Attempt, Stop, Word};
use crate::residue::lcm;
use crate::search::contest::{Task, contest};
use crate::search::engine::{Engine, widening};
use crate::search::peel::{StateTerms, state_terms};
use crate::search::rated::RatedGraph;
use crate::search::reach::{FEW_ARCS, by_terms_or_sweep, is_far};
use crate::search::request::{Request, Settling};
use crate::search::stem::{self, Reweighted};
use crate::search::step::{stepped_settling, stepped_vectors};
use crate::work::prices::{budget, operations};
use crate::work::{Limits, Meter, Method};
use dashu_int::{IBig, UBig};
use std::ops::Range;
use std::sync::Arc;

/// Terms are found from each of these lengths on in turn, until the transient is seen to lie beyond one.
const FLOORS: [u64; 3] = [1 << 40, 1 << 20, 1 << 10];
/// A sweep over this many pairs always gets its whole budget.
const CHEAP_SWEEP: u64 = 10_000_000;

/// A window of more lengths than this is swept through without being listed.
const MOST_LISTED: u64 = 1 << 18;

struct Meters<'a> {
    terms: Meter<'a>,
    sweeps: Meter<'a>,
}

#[derive(Clone, Copy, PartialEq)]
enum Way {
    /// The terms, and a sweep to the lengths at which they do not hold yet.
    Terms,
    Sweep,
}

/// Calls `work` on the graph as each start reaches it.
fn for_each_start<T: Word>(
    base: &RatedGraph<T>,
    request: &Request,
    limits: &Limits,
    mut work: impl FnMut(&RatedGraph<T>, &mut Meters) -> Attempt<()>,
) -> Attempt<()> {
    limits.runs(Method::Peel);
    limits.stage("finding the terms of every state");
    let meters = &mut Meters {
        terms: limits.budget("finding the terms of every state", budget::STATE_TERMS),
        sweeps: stem::budget(limits),
    };
    let Some(starts) = request.starts else { return work(base, meters) };
    let states = base.graph.states_by_id(request.state_count);
    for (&id, done) in starts.iter().zip(1..) {
        meters.terms.spend(request.state_count / operations::ENTRIES_ALLOCATED)?;
        let graph = base.graph.starting_at(states[id as usize]);
        work(&RatedGraph::rate_part(graph, &|_, _| true, &mut meters.terms)?, meters)?;
        meters.terms.project(done, starts.len())?;
        meters.sweeps.project(done, starts.len())?;
    }
    Ok(())
}

/// The value of each shown state at each of these sorted and distinct lengths, from each start.
/// The final states must be among the shown ones, and of weight 0.
pub(crate) fn vectors(engine: &Engine, request: &Request, lengths: &[UBig], limits: &Limits) -> Result<Cells> {
    let size = request.starts.map_or(1, <[u32]>::len) * lengths.len() * request.shown.len();
    if size == 0 {
        return Ok(Cells::default());
    }
    let table = |way: Way, limits: &Limits| {
        widening!(engine, limits, |base| {
            let mut cells = Cells::absent(size);
            let mut first = 0;
            for_each_start(base, request, limits, |part, meters| {
                let mut set =
                    |row: usize, column: usize, value| cells.set(first + row * request.shown.len() + column, value);
                peeled_vectors(part, request, lengths, way, &mut set, meters)?;
                first += lengths.len() * request.shown.len();
                Ok(())
            })?;
            Ok(cells)
        })
    };
    let peeling = |limits: &Limits| {
        let limits = &engine.weighed(limits);
        let longest = &lengths[lengths.len() - 1];
        by_terms_or_sweep(engine, longest, &|| table(Way::Terms, limits), &|limits| table(Way::Sweep, limits), limits)
    };
    let stepping = |graph: &_, limits: &_| stepped_vectors(graph, request, lengths, limits);
    contest(Task::Vectors, engine.unrated(limits).map(Arc::as_ref), peeling, stepping, limits)
}

/// For each state of the graph, its position among the shown ones, or `NONE`.
fn columns<T: Word>(graph: &Trimmed<T>, request: &Request) -> Vec<u32> {
    if request.shown.is_empty() {
        return vec![NONE; graph.state_count()];
    }
    let mut by_id = vec![NONE; request.state_count];
    request.shown.iter().zip(0..).for_each(|(&id, column)| by_id[id as usize] = column);
    graph.ids.iter().map(|&id| by_id[id as usize]).collect()
}

fn peeled_vectors<T: Word>(
    base: &RatedGraph<T>,
    request: &Request,
    lengths: &[UBig],
    way: Way,
    set: &mut impl FnMut(usize, usize, IBig),
    meters: &mut Meters,
) -> Attempt<()> {
    let columns = columns(&base.graph, request);
    let mut swept = lengths.len();
    if let Some(far) = lengths.iter().find(|length| way == Way::Terms && **length > FEW_ARCS.into()) {
        let StateTerms { terms, from } =
            state_terms(base, u64::try_from(far).map_or(FLOORS[0], |far| far.min(FLOORS[0])), &mut meters.terms)?;
        swept = lengths.partition_point(|length| *length < from.into());
        for (terms, &column) in terms.iter().zip(&columns).filter(|(terms, _)| !terms.is_empty()) {
            meters.sweeps.spend(operations::TABLE_ENTRY * terms.len() * (lengths.len() - swept))?;
            let values = (swept..lengths.len()).filter_map(|row| Some((row, Envelope(terms).value(&lengths[row])?)));
            values.for_each(|(row, value)| set(row, column as usize, value));
        }
    }
    let short: Vec<u64> =
        lengths[..swept].iter().map(|length| length.try_into().expect("it is below a machine integer")).collect();
    if short.is_empty() {
        return Ok(());
    }
    let mut set_state = |row: usize, state: u32, value: IBig| set(row, columns[state as usize] as usize, value);
    Reweighted::new(base, meters.sweeps.limits())?.values_of_each_state(&short, &mut meters.sweeps, &mut set_state)
}

/// The period and the transient over the final states, which must have weight 0, and over all starts.
pub(crate) fn settling(engine: &Engine, request: &Request, limits: &Limits) -> Result<Settling> {
    let fewer = request.starts.zip(engine.unrated(limits)).map(|(starts, graph)| furthest_back(starts, graph, request));
    let request = &Request { starts: fewer.as_deref().or(request.starts), ..*request };
    let peeling = |limits: &Limits| {
        let limits = &engine.weighed(limits);
        widening!(engine, limits, |base| {
            let mut all = Settling::default();
            for_each_start(base, request, limits, |part, meters| {
                all = std::mem::take(&mut all).and(peeled_settling(part, request, meters)?);
                Ok(())
            })?;
            Ok(all)
        })
    };
    let graph = engine.unrated(limits).filter(|graph| graph.finals.iter().all(Option::is_some));
    contest(
        Task::Vectors,
        graph.map(Arc::as_ref),
        peeling,
        |graph, limits| stepped_settling(graph, request, limits),
        limits,
    )
}

/// The starts that settle last. A state whose one arc has steps has the orbit of that arc's head, only later.
/// So it has the same period and no shorter transient, and the head can be left out.
fn furthest_back(starts: &[u32], graph: &Trimmed<i64>, request: &Request) -> Vec<u32> {
    let states = graph.states_by_id(request.state_count);
    let onward = |state: u32| match graph.arcs.of(state) {
        [only] if only.steps > 0 => Some(only.head),
        _ => None,
    };
    let mut is_a_head = vec![false; graph.state_count()];
    starts.iter().filter_map(|&start| onward(states[start as usize])).for_each(|head| is_a_head[head as usize] = true);
    // On a ring every state is a head, and the first that is met stands for the rest.
    let others_first = starts.iter().filter(|&&start| !is_a_head[states[start as usize] as usize]).chain(starts);
    let mut is_covered = vec![false; graph.state_count()];
    let mut needed = Vec::new();
    for &start in others_first {
        let path = std::iter::successors(Some(states[start as usize]), |&state| onward(state));
        let newly_covered = path.take_while(|&state| !std::mem::replace(&mut is_covered[state as usize], true)).count();
        needed.extend((newly_covered > 0).then_some(start));
    }
    needed
}

fn peeled_settling<T: Word>(base: &RatedGraph<T>, request: &Request, meters: &mut Meters) -> Attempt<Settling> {
    let limits = meters.terms.limits();
    let mut found = state_terms(base, FLOORS[0], &mut meters.terms)?;
    let meter = &mut limits.budget("finding the period", Effort::Optional as u64);
    let period = found
        .terms
        .iter()
        .filter(|terms| !terms.is_empty())
        .try_fold(UBig::ONE, |all, terms| Ok(lcm(&all, &Envelope(terms).period(meter)?)));
    let transient = match transient(base, &mut found, meters) {
        Err(Stop::Failed(error)) => limits.tolerate(error).map(|_| None)?,
        transient => Some(transient?),
    };
    let mut shown = vec![Vec::new(); request.shown.len()];
    let meter = &mut limits.budget("dropping idle terms", Effort::Thorough as u64);
    let columns = columns(&base.graph, request);
    let keep = |(terms, column): (Vec<IntegerTerm>, u32)| {
        lasting(terms, transient.as_ref(), meter).map(|terms| shown[column as usize] = terms)
    };
    let terms =
        found.terms.into_iter().zip(columns).filter(|&(_, column)| column != NONE).try_for_each(keep).map(|()| shown);
    Ok(Settling { period: limits.optional(period)?, transient, terms })
}

/// May replace the terms by some that hold from earlier on.
fn transient<T: Word>(base: &RatedGraph<T>, found: &mut StateTerms, meters: &mut Meters) -> Attempt<UBig> {
    for (index, floor) in FLOORS.into_iter().enumerate() {
        if index > 0 {
            *found = state_terms(base, floor, &mut meters.terms)?;
        }
        if let Some(transient) = found.tails().late_transient(&mut meters.terms)? {
            return Ok(transient);
        }
        let is_held_up_by_the_floor = found.from == floor;
        if !is_held_up_by_the_floor {
            break;
        }
    }
    if found.from == 0 {
        return Ok(UBig::ZERO);
    }

    // A sweep that far succeeds only if hardly any length has a walk, and a small input should not wait for it.
    let limits = meters.sweeps.limits();
    let is_past_the_budget = found.from / 20 > limits.table();
    let reduced = limits.with_budgets_divided_by(if is_past_the_budget { 100 } else { 10 });
    let is_cheap = found.from.saturating_mul(base.graph.size() as u64) <= CHEAP_SWEEP;
    let is_unpromising = is_past_the_budget || is_far(found.from, &base.graph) && !is_cheap;
    let mut trial = stem::budget(&reduced);
    let reweighted = Reweighted::new(base, limits)?;
    let mut show = |window: Range<u64>, visit: OnValue| {
        let mut sweep = |meter: &mut Meter| {
            // The fronts give values at far lengths, but only at those that are listed.
            if window.end - window.start > MOST_LISTED {
                return reweighted.each_exit(window.clone(), meter, &mut |length, state, value| {
                    visit(length, state as usize, &value)
                });
            }
            let lengths = Vec::from_iter(window.clone());
            reweighted.values_of_each_state(&lengths, meter, &mut |index, state, value| {
                visit(lengths[index], state as usize, &value)
            })
        };
        if is_unpromising { sweep(&mut trial) } else { sweep(&mut meters.sweeps) }
    };
    Ok(found.tails().early_transient(&mut show, &mut limits.meter())?.into())
}

/// The terms that are needed from the transient on. Before `from` a term is only a bound, so one
/// that passes below the final lines there is cut down to where it is final itself.
fn lasting(mut terms: Vec<IntegerTerm>, transient: Option<&UBig>, meter: &mut Meter) -> Result<Vec<IntegerTerm>> {
    if let Some(total) = terms.iter().find(|term| term.is_total()).map(|term| term.rate.clone()) {
        terms.retain(|term| term.rate <= total);
    }
    let (Some(transient), [first, .., last]) = (transient, &terms[..]) else { return Ok(terms) };
    if let Ok(from) = u64::try_from(transient)
        && first.rate != last.rate
        && Envelope(&terms).settles_at(from, meter)? > *transient
    {
        return Envelope(&terms).final_terms(Envelope(&terms).period(meter)?.try_into().unwrap_or(u64::MAX), meter);
    }
    drop_idle_terms(&mut terms, transient, meter).map(|()| terms)
}
