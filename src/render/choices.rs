//! A walk through equations, as the terms that it chooses.

use super::phrases::{notation_of, whole_if_short};
use crate::analysis::Run;
use crate::automaton::{Arc, Automaton, State, Walk};
use crate::diagnostic::{LONGEST_NAME, abridged, clipped, to_show};
use crate::number::Number;
use crate::work::Order;
use rustc_hash::FxHashMap;
use std::fmt::{self, Formatter};

const MOST_SEGMENTS: usize = 10;

/// A sequence, and the earlier value that it takes: which sequence, and how long before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Choice {
    target: u32,
    lag: u32,
    source: u32,
}

/// `None` for an arc that only serves the construction.
fn choice(automaton: &Automaton, arc: &Arc) -> Option<Choice> {
    let source = automaton.face(arc.source.0)?;
    let target = automaton.face(arc.target.0)?;
    let only_gathers = source == target && arc.steps == 0;
    (!only_gathers).then_some(Choice { target, lag: arc.steps, source })
}

fn has_one_sequence(automaton: &Automaton) -> bool {
    automaton.own_states().nth(1).is_none()
}

fn spelled(automaton: &Automaton, Choice { target, lag, source }: Choice) -> String {
    let n = automaton.origin().index();
    let name = |state: u32| clipped(&automaton.name(State(state)), LONGEST_NAME);
    let earlier = if lag == 0 { format!("{}({n})", name(source)) } else { format!("{}({n} − {lag})", name(source)) };
    if has_one_sequence(automaton) { earlier } else { format!("{}({n}) from {earlier}", name(target)) }
}

/// The choices in order, and whether they are all shown. A cycle of a clock has none.
pub(super) fn in_order(walk: &Walk) -> (String, bool) {
    let automaton = walk.automaton();
    let choices: Vec<Choice> = walk.arcs().filter_map(|arc| choice(automaton, &arc)).collect();
    if choices.is_empty() {
        return ("the data alone".into(), true);
    }
    whole_if_short(choices.iter().map(|&each| spelled(automaton, each)), choices.len(), ", ")
}

/// How often each term is chosen, from which value the run sets out, and the order where that matters.
pub(super) fn write(run: &Run, f: &mut Formatter) -> fmt::Result {
    let automaton = run.segments()[0].walk().automaton();
    let mut counts: FxHashMap<Choice, Number> = FxHashMap::default();
    let mut index = Number::ZERO;
    let mut value = run.weight().clone();
    let mut first = None;
    for segment in run.segments() {
        let repeat = Number::from(segment.repeat());
        first = first.or(automaton.face(segment.walk().state_at(0).0));
        for arc in segment.walk().arcs() {
            match choice(automaton, &arc) {
                Some(choice) => {
                    let count = counts.entry(choice).or_default();
                    *count = &*count + &repeat;
                    value = &value - &(&arc.weight * &repeat);
                }
                None => index = &index + &(&repeat * &arc.steps.into()),
            }
            first = first.or(automaton.face(arc.target.0));
        }
    }
    let last = run.segments().last().map(|segment| segment.walk()).map(|walk| walk.state_at(walk.arcs().len()));
    value = value - last.and_then(&automaton.end_weights()[1]).unwrap_or_default();

    let mut counts = Vec::from_iter(counts);
    counts.order_by(|(choice, count), (other, other_count)| other_count.cmp(count).then(other.cmp(choice)));
    let tally = counts.iter().map(|(choice, count)| format!("{} × {}", abridged(count), spelled(automaton, *choice)));
    let most_lines = to_show(counts.len(), MOST_SEGMENTS);
    for line in super::phrases::wrapped(tally, counts.len() as u64, most_lines).iter().filter(|_| !counts.is_empty()) {
        write!(f, "\n  {line}")?;
    }
    let name = clipped(&automaton.name(State(first.unwrap_or(0))), LONGEST_NAME);
    write!(f, "\n  starting from {name}({}) = {}", abridged(index), notation_of(automaton).number(&value))?;
    let has_phases = automaton.origin().allow(crate::automaton::Purpose::Matrix).is_err();
    if counts.len() > 1 && (has_phases || !has_one_sequence(automaton)) { write_order(run, f) } else { Ok(()) }
}

fn write_order(run: &Run, f: &mut Formatter) -> fmt::Result {
    let has_choices = |walk: &Walk| walk.arcs().any(|arc| choice(walk.automaton(), &arc).is_some());
    let segments = Vec::from_iter(run.segments().iter().filter(|segment| has_choices(segment.walk())));
    write!(f, "\n  in this order:")?;
    let shown = to_show(segments.len(), MOST_SEGMENTS);
    let mut is_whole = shown == segments.len();
    for segment in &segments[..shown] {
        let (choices, fits) = in_order(segment.walk());
        is_whole &= fits;
        match segment.repeat() {
            once if *once == 1.into() => write!(f, "\n      {choices}")?,
            repeat => write!(f, "\n      {} × ({choices})", abridged(repeat))?,
        }
    }
    if is_whole { Ok(()) } else { write!(f, "\n  this is cut short; {}", super::phrases::SEE_JSON) }
}
