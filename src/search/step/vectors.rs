//! The values, the lines and the transient of every state, by stepping.

use super::function::{budget, is_too_deep};
use super::layout::{Layout, Relays};
use super::regime::{Gain, Regime, Watched};
use super::schedule::Schedule;
use super::stepper::Stepper;
use crate::diagnostic::Result;
use crate::form::{Cells, IntegerTerm, Lines};
use crate::graph::Trimmed;
use crate::number::{Attempt, Lane, in_lanes, unless_overflow};
use crate::search::request::{Request, Settling};
use crate::work::prices::nanoseconds;
use crate::work::{Limits, Meter, Method, pooled};
use dashu_int::{IBig, UBig};

/// A request in terms of places.
struct Places {
    starts: Vec<Vec<(u32, i64)>>,
    shown: Vec<Option<u32>>,
}

/// `None` if stepping does not apply.
fn lay_out(
    graph: &Trimmed<i64>,
    request: &Request,
    last: Option<u64>,
    relays: Relays,
    meter: &mut Meter,
) -> Result<Option<(Layout, Places)>> {
    if is_too_deep(graph, last, meter)? {
        return Ok(None);
    }
    let Some(layout) = unless_overflow(Layout::new(graph, relays, meter))?.flatten() else { return Ok(None) };
    let states = graph.states_by_id(request.state_count);
    let place = |&id: &u32| layout.places.get(states[id as usize] as usize).copied();
    let starts = match request.starts {
        None => vec![layout.initial.clone()],
        Some(ids) => ids.iter().map(|id| place(id).map(|place| (place, 0)).into_iter().collect()).collect(),
    };
    let shown = request.shown.iter().map(place).collect();
    meter.limits().runs(Method::Step);
    meter.limits().stage("stepping until the values repeat");
    Ok(Some((layout, Places { starts, shown })))
}

/// The value of each shown state at each of these sorted lengths, from each start.
pub(in crate::search) fn stepped_vectors(
    graph: &Trimmed<i64>,
    request: &Request,
    lengths: &[UBig],
    limits: &Limits,
) -> Result<Option<Cells>> {
    let meter = &mut budget(limits);
    let last = lengths.last().and_then(|last| last.try_into().ok());
    let Some((layout, places)) = lay_out(graph, request, last, Relays::Allowed, meter)? else { return Ok(None) };
    unless_overflow(in_lanes!(layout.precision, limits, |L| {
        Schedule::<L>::new(&layout, meter)
            .and_then(|schedule| pooled(schedule.is_large(), limits, || vectors(&schedule, &places, lengths, meter)))
    }))
}

fn vectors<L: Lane>(schedule: &Schedule<L>, places: &Places, lengths: &[UBig], meter: &mut Meter) -> Attempt<Cells> {
    let column_count = places.shown.len();
    let mut cells = Cells::absent(places.starts.len() * lengths.len() * places.shown.len());
    let present = || places.shown.iter().enumerate().filter_map(|(column, place)| Some((column, (*place)?)));
    for (start, initial) in places.starts.iter().enumerate() {
        let first_row = start * lengths.len();
        let mut done = 0;
        let mut record = |stepper: &Stepper<L>| {
            if lengths[done] == (stepper.count - 1).into() {
                for (column, value) in present().filter_map(|(column, place)| Some((column, stepper.value(0, place)?)))
                {
                    cells.set((first_row + done) * column_count + column, value);
                }
                done += 1;
            }
            done < lengths.len()
        };
        let Some(mut regime) = Watched::new(Stepper::new(schedule, initial)?).settle(meter, &mut record)? else {
            continue;
        };
        let origin = regime.early.count - 1;
        let period = regime.period;
        let mut by_phase: Vec<(u64, usize)> =
            (done..lengths.len()).map(|row| ((&lengths[row] - origin) % period, row)).collect();
        by_phase.sort_unstable();
        for (phase, row) in by_phase {
            (regime.early.count - 1..origin + phase).try_for_each(|_| regime.advance(meter))?;
            meter.spend_time(nanoseconds::VECTOR_ENTRY * column_count as u64)?;
            let laps = IBig::from((&lengths[row] - origin) / period);
            for (column, (value, gain)) in present().filter_map(|(column, place)| Some((column, regime.line(place)?))) {
                cells.set((first_row + row) * column_count + column, &laps * gain + value);
            }
        }
    }
    Ok(cells)
}

/// The period and the transient over all states of the graph.
pub(in crate::search) fn stepped_settling(
    graph: &Trimmed<i64>,
    request: &Request,
    limits: &Limits,
) -> Result<Option<Settling>> {
    let meter = &mut budget(limits);
    // A relay would settle later than any state.
    let Some((layout, places)) = lay_out(graph, request, None, Relays::Forbidden, meter)? else { return Ok(None) };
    unless_overflow(in_lanes!(layout.precision, limits, |L| {
        Schedule::<L>::new(&layout, meter)
            .and_then(|schedule| pooled(schedule.is_large(), limits, || settling(&schedule, &places, meter)))
    }))
}

fn settling<'a, L: Lane>(schedule: &'a Schedule<'a, L>, places: &Places, meter: &mut Meter) -> Attempt<Settling> {
    let mut all = Settling::default();
    for (initial, done) in places.starts.iter().zip(1..) {
        let first = Stepper::new(schedule, initial)?;
        let mut watched = Watched::new(first.clone());
        let mut snapshots = Vec::new();
        let mut snap = |stepper: &Stepper<'a, L>| {
            if stepper.count >= 32 && stepper.count.is_power_of_two() {
                snapshots.drain(..snapshots.len().saturating_sub(1));
                snapshots.push(stepper.clone());
            }
            true
        };
        let regime = watched.settle(meter, &mut snap)?.expect("the search was not ended");
        let mut regime = watched.shortest(regime, meter)?;
        meter.limits().stage("reading the formula off the repeating values");
        let earliest = watched.history.before_settling(regime.period, matches!(regime.gain, Gain::Uniform(_)));
        let mut cursor = snapshots.into_iter().rfind(|saved| saved.count <= earliest).unwrap_or(first);
        cursor.advance_to(earliest, meter)?;
        let transient = transient(cursor, &mut regime, meter)?;
        all = all.and(Settling {
            period: Some(regime.period.into()),
            transient: Some(transient.into()),
            terms: terms(&mut regime, &places.shown, meter)?,
        });
        meter.project(done, places.starts.len())?;
    }
    Ok(all)
}

/// Compares the cursor's layers with the final lines, until it has provably joined them: after a
/// window if all gain alike, and else after a window and a period.
fn transient<L: Lane>(mut cursor: Stepper<L>, regime: &mut Regime<L>, meter: &mut Meter) -> Attempt<u64> {
    let layout = cursor.schedule.layout;
    let period = regime.period;
    while regime.early.count < cursor.count || !(regime.early.count - cursor.count).is_multiple_of(period) {
        regime.advance(meter)?;
    }
    let laps = i128::from((regime.early.count - cursor.count) / period);
    let needed = layout.reach as u64 + if matches!(regime.gain, Gain::Uniform(_)) { 0 } else { period };
    let mut transient = cursor.count;
    while cursor.count - transient < needed {
        cursor.advance(meter)?;
        regime.advance(meter)?;
        meter.spend_time(layout.size() as u64)?;
        let on_line = |place: u32| regime.line(place).map(|(value, gain)| i128::from(value) - laps * i128::from(gain));
        if (0..layout.size() as u32).any(|place| cursor.value(0, place).map(i128::from) != on_line(place)) {
            transient = cursor.count;
        }
    }
    Ok(transient)
}

fn terms<L: Lane>(
    regime: &mut Regime<L>,
    shown: &[Option<u32>],
    meter: &mut Meter,
) -> Attempt<Result<Vec<Vec<IntegerTerm>>>> {
    if let Err(refusal) =
        meter.limits().allow_table("the terms of every state", regime.period.saturating_mul(shown.len() as u64))
    {
        return Ok(Err(refusal));
    }
    let mut all: Vec<Lines> = shown.iter().map(|_| Lines::new(regime.period)).collect();
    for _ in (0..regime.period).filter(|_| !shown.is_empty()) {
        regime.advance(meter)?;
        meter.spend_time(nanoseconds::TERM_ENTRY * shown.len() as u64)?;
        for (lines, (value, gain)) in
            all.iter_mut().zip(shown).filter_map(|(lines, place)| Some((lines, regime.line((*place)?)?)))
        {
            lines.add(regime.early.count - 1, value, gain);
        }
    }
    Ok(Ok(all.into_iter().map(Lines::into_terms).collect()))
}
