//! The closed form of f, and its values, by stepping.

use super::best_cycle::best_cycle;
use super::layout::{Layout, Relays};
use super::regime::{Gain, Regime, Watched};
use super::schedule::Schedule;
use super::stepper::Stepper;
use crate::diagnostic::Result;
use crate::form::{ClosedForm, Envelope, Lines, Scale, Value};
use crate::graph::{Direction, Trimmed};
use crate::number::{Attempt, Lane, in_lanes, unless_overflow};
use crate::search::rated::ComponentRate;
use crate::work::prices::{budget, nanoseconds};
use crate::work::{Limits, Meter, Method, Order, pooled};
use dashu_int::{IBig, UBig};

/// A graph of fewer than `FEW` states and arcs is not stepped if it has an arc of more than `LONGEST_AMONG_FEW` steps.
const FEW: usize = 100;
const LONGEST_AMONG_FEW: u64 = 100_000;

pub(super) fn budget(limits: &Limits) -> Meter<'_> {
    limits.budget("stepping until the values repeat", budget::STEPPING).at_cost(1)
}

/// The closed form, and the rate of the only cyclic component where that comes cheaply.
/// `None` if stepping does not apply to this graph.
pub(in crate::search) fn stepped_form(
    graph: &Trimmed<i64>,
    scale: &Scale,
    limits: &Limits,
) -> Result<Option<(ClosedForm, Option<ComponentRate<i64>>)>> {
    let Some(Stepped { values, lines, rate }) = step(graph, None, limits)? else { return Ok(None) };
    let stem: Vec<Value> = values.into_iter().map(|value| value.map(IBig::from)).collect();
    Ok(Some((
        ClosedForm { scale: scale.clone(), terms: lines.into_terms(), from: stem.len() as u64, stem: Ok(stem) },
        rate,
    )))
}

/// The values at some lengths, which takes no more layers than the longest of them.
pub(in crate::search) fn stepped_values(
    graph: &Trimmed<i64>,
    lengths: &[UBig],
    limits: &Limits,
) -> Result<Option<Vec<Value>>> {
    let last = lengths.iter().max().and_then(|last| u64::try_from(last).ok()).unwrap_or(u64::MAX);
    let Some(Stepped { values, lines, .. }) = step(graph, Some(last), limits)? else { return Ok(None) };
    let terms = lines.into_terms();
    let mut meter = limits.meter();
    let value = |length: &UBig| match usize::try_from(length).ok().and_then(|length| values.get(length)) {
        Some(value) => Ok(value.map(IBig::from)),
        None => meter.spend(1 + terms.len()).map(|()| Envelope(&terms).value(length)),
    };
    lengths.iter().map(value).collect::<Result<_>>().map(Some)
}

/// The first values of f, and the lines whose best gives the rest.
struct Stepped {
    values: Vec<Option<i64>>,
    lines: Lines,
    rate: Option<ComponentRate<i64>>,
}

/// Stops at the `last` length that is wanted, if the vector has not repeated by then.
fn step(graph: &Trimmed<i64>, last: Option<u64>, limits: &Limits) -> Result<Option<Stepped>> {
    let meter = &mut budget(limits);
    if is_too_deep(graph, last, meter)? {
        return Ok(None);
    }
    let Some(layout) = unless_overflow(Layout::new(graph, Relays::Allowed, meter))?.flatten() else { return Ok(None) };
    limits.runs(Method::Step);
    limits.stage("stepping until the values repeat");
    unless_overflow(in_lanes!(layout.precision, limits, |L| {
        Schedule::<L>::new(&layout, meter)
            .and_then(|schedule| pooled(schedule.is_large(), limits, || settle(graph, &schedule, last, meter)))
    }))
}

/// Whether it would pass the limits just to follow the longest arc twice, or to reach every state.
pub(super) fn is_too_deep(graph: &Trimmed<i64>, last: Option<u64>, meter: &mut Meter) -> Result<bool> {
    let longest = graph.arcs.items().iter().map(|edge| u64::from(edge.steps)).max().unwrap_or(0);
    if (2 * longest).min(last.unwrap_or(u64::MAX)) > meter.limits().table() {
        return Ok(true);
    }
    // Long arcs among few states are cheap to peel, and need a window that is dear even to set up.
    if graph.size() < FEW && longest > LONGEST_AMONG_FEW && meter.limits().strategy().search.is_none() {
        return Ok(true);
    }
    // A chain of components is what makes a graph deep, and one component is not worth the search.
    if graph.components().len() < 1000 {
        return Ok(false);
    }
    meter.spend_time(nanoseconds::DEPTH * graph.size() as u64)?;
    let depth = graph.fewest_steps(&graph.arcs, Direction::Forward).into_iter().max().unwrap_or(0);
    Ok(depth.min(last.unwrap_or(u64::MAX)).saturating_mul(graph.size() as u64 / 4)
        > budget::STEPPING * meter.limits().table())
}

fn settle<L: Lane>(
    graph: &Trimmed<i64>,
    schedule: &Schedule<L>,
    last: Option<u64>,
    meter: &mut Meter,
) -> Attempt<Stepped> {
    let mut watched = Watched::new(Stepper::new(schedule, &schedule.layout.initial)?);
    let mut values = Vec::new();
    watched.wants_potentials = last.is_none() && !schedule.layout.may_diverge;
    let mut record = |stepper: &Stepper<L>| {
        values.push(stepper.best_exit());
        last.is_none_or(|last| stepper.count <= last)
    };
    let Some(mut regime) = watched.settle(meter, &mut record)? else {
        return Ok(Stepped { values, lines: Lines::new(1), rate: None });
    };
    meter.limits().stage("reading the formula off the repeating values");
    let from = regime.early.count as usize;
    let lines = match regime.gain {
        Gain::Uniform(gain) => {
            let mut lines = Lines::new(regime.period);
            let reached = (from as u64..).zip(&values[from..]).filter_map(|(length, value)| Some((length, (*value)?)));
            reached.for_each(|(length, value)| lines.add(length, value, gain));
            lines
        }
        Gain::Varied(_) => lines_of_exits(&mut regime, meter)?,
    };
    values.truncate(from);
    let rate = watched.lap.and_then(|lap| best_cycle(graph, schedule.layout, lap.rate(), &lap.potentials).ok()?);
    Ok(Stepped { values, lines, rate })
}

/// Goes through one period, and keeps each final state's line if it is ever the best.
fn lines_of_exits<L: Lane>(regime: &mut Regime<L>, meter: &mut Meter) -> Attempt<Lines> {
    let mut lines = Lines::new(regime.period);
    let finals = &regime.early.schedule.layout.finals;
    for _ in 0..regime.period {
        regime.advance(meter)?;
        meter.spend_time(nanoseconds::EXIT_LINE * finals.len() as u64)?;
        let line = |&(place, weight): &(u32, i64)| regime.line(place).map(|(value, gain)| (gain, value + weight));
        let mut rivals: Vec<(i64, i64)> = finals.iter().filter_map(line).collect();
        rivals.order_by(Ord::cmp);
        lower_hull(rivals).into_iter().for_each(|(gain, value)| lines.add(regime.early.count - 1, value, gain));
        meter.limits().allow_table("the terms of the formula", lines.len())?;
    }
    Ok(lines)
}

/// Of the sorted lines `value + k · gain`, those that are the least for some real k ≥ 0.
fn lower_hull(lines: Vec<(i64, i64)>) -> Vec<(i64, i64)> {
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for line @ (_, value) in lines {
        if hull.last().is_some_and(|&(_, last_value)| last_value <= value) {
            continue;
        }
        let cross = |(_, a_value): (i64, i64), (b_gain, b_value): (i64, i64), (c_gain, _): (i64, i64)| {
            i128::from(a_value - b_value) * i128::from(c_gain - b_gain)
        };
        while let [.., first, middle] = hull[..]
            && cross(first, middle, line) <= cross(line, middle, first)
        {
            hull.pop();
        }
        hull.push(line);
    }
    hull
}
