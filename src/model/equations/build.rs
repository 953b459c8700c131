//! From flat equations to an automaton whose states are the sequences.
//!
//! A term with a sequence is an arc, which has the weight that the term settles to. Data alone enters from clocks.
//!
//! An automaton takes the best of all that arrives, but a given value wins even if it is worse, and a term may be
//! irregular at first. Where that makes a difference, the values up to that index are worked out one by one and
//! enter as known.

use super::draft::Draft;
use super::prefix::Prefix;
use super::series::{AFTER_ALL, BEFORE_ALL, Budget, Series, lcm};
use super::system::{Sequence, System};
use super::terms::{Term, merged};
use crate::analysis::Query;
use crate::automaton::{Release, Semiring, State};
use crate::diagnostic::Result;
use crate::number::{Length, Number};
use crate::work::{Limits, distinct};

/// An equation that begins later than this is not checked for what arrives too early, but worked out.
const MOST_CHECKED: i64 = 1000;

struct Layout<'a> {
    system: &'a System,
    semiring: Semiring,
    /// The period of the coefficients.
    period: u64,
    /// Before this index, every value is data.
    first: i64,
    /// The data that each sequence is offered from then on, in the order of the sequences.
    inputs: Vec<(u32, Series)>,
    limits: &'a Limits,
}

/// The draft, and whether its arcs are just the terms of the equations.
pub(super) fn build(system: &System, semiring: Semiring, limits: &Limits) -> Result<(Draft, bool)> {
    let budget = Budget::new(limits);
    let system = &*system.under(semiring, &budget)?;
    let shapes = system
        .sequences
        .iter()
        .flat_map(|sequence| sequence.terms.one_per_shape())
        .filter_map(|term| term.shape.as_ref());
    let period = shapes.map(|shape| shape.tail().period()).fold(1, lcm);
    let first_index =
        |sequence: &Sequence| sequence.given.keys().next().map_or(0, |&first| first).min(sequence.begin());
    let first = system.sequences.iter().map(first_index).fold(0, i64::min);
    let plan = Layout { system, semiring, period, first, inputs: inputs(system, semiring, first, &budget)?, limits };

    let irregular = system.sequences.iter().filter_map(last_irregular).max().unwrap_or(-1);
    let mut draft = plan.draft(irregular)?;
    if let Some(last) = plan.last_overridden(&draft, irregular)? {
        draft = plan.draft(last)?;
    }
    // Equations that vary with the index have no timetable.
    if period == 1 && !draft.has_periodic_input {
        draft.releases = releases(system, &plan.inputs);
    }
    let is_early = |sequence: &Sequence| !early_arrivals(sequence).is_empty();
    let are_arcs_terms = draft.faces.len() == system.sequences.len() && !system.sequences.iter().any(is_early);
    Ok((draft, are_arcs_terms))
}

/// The terms of data, and what the terms with sequences make of the data before the first index.
fn inputs(system: &System, semiring: Semiring, first: i64, budget: &Budget) -> Result<Vec<(u32, Series)>> {
    let mut histories: Vec<Option<Series>> = Vec::new();
    for sequence in &system.sequences {
        let early = sequence.data().filter(|term| super::system::first_index(term) < first);
        let parts =
            early.map(|term| term.series(budget)?.within(BEFORE_ALL, first, budget)).collect::<Result<Vec<_>>>()?;
        histories.push(if parts.is_empty() { None } else { Some(merged(parts, &|a, b| a.best(b, semiring, budget))?) });
    }
    let mut inputs = Vec::new();
    for (sequence, own) in system.sequences.iter().zip(0..) {
        for term in &sequence.terms.list {
            match term.source.map(|source| (&histories[source.sequence as usize], source.lag)) {
                None => inputs.push((own, term.series(budget)?)),
                Some((Some(history), lag)) => {
                    inputs.push((own, history.delayed(lag.into(), budget)?.plus(&term.series(budget)?, budget)?))
                }
                Some((None, _)) => {}
            }
        }
    }
    Ok(inputs)
}

/// The data as bounds on a timetable. A timetable is a line, so it keeps to another line if it does so at both ends.
/// Where that line has no end, the loop of its clock stands for the far one.
fn releases(system: &System, inputs: &[(u32, Series)]) -> Vec<Release> {
    let mut releases = Vec::new();
    let mut add = |state: u32, index: i64, time: Number| releases.push(Release { state, round: index as u64, time });
    for (own, series) in inputs {
        let given = &system.sequences[*own as usize].given;
        // Without a base, the values at 0 were assumed or come from the caller, and the text has its equation there.
        let has_its_equation = |index: &i64| !given.contains_key(index) || *index == 0 && !system.has_a_base;
        for stretch in series.stretches().filter(|stretch| stretch.end > 0) {
            let period = stretch.period() as i64;
            for first in (stretch.start.max(0)..stretch.end).take(period as usize) {
                let Some(line) = stretch.line(first) else { continue };
                let last_lap = (stretch.end - 1 - first) / period;
                let indices = (0..=last_lap).map(|lap| first + lap * period).filter(has_its_equation);
                let near_end = indices.clone().next();
                let far_end = indices.clone().next_back().filter(|_| stretch.end != AFTER_ALL);
                near_end.into_iter().chain(far_end).for_each(|index| add(*own, index, line.at(index)));
            }
        }
    }
    // The given values of a sequence that is data are data too, unless they are just a start.
    for (sequence, own) in system.sequences.iter().zip(0..) {
        let is_a_start = sequence.terms.list.is_empty() && sequence.given.keys().all(|&index| index == 0);
        if !sequence.is_recursive && !is_a_start {
            for (&index, value) in sequence.given.range(0..) {
                value.iter().for_each(|value| add(own, index, value.clone()));
            }
        }
    }
    releases
}

/// The last index at which a term differs from its arc, once the equation has begun and the arc can have arrived.
fn last_irregular(sequence: &Sequence) -> Option<i64> {
    let begin = sequence.begin();
    let is_given = |index: i64| sequence.given.contains_key(&index);
    let last_deviation =
        |term: &Term| term.shape.as_ref()?.last_deviation(begin.max(term.source?.lag.into()), &is_given);
    sequence.terms.one_per_shape().filter_map(last_deviation).max()
}

/// The indices before its equation begins at which an arc would reach a sequence all the same.
fn early_arrivals(sequence: &Sequence) -> std::ops::Range<i64> {
    let lags = sequence.with_sources().map(|pair| i64::from(pair.0.lag));
    lags.min().map_or(0..0, |least| least..sequence.begin())
}

impl Layout<'_> {
    /// The automaton in which the values up to `last` are worked out.
    fn draft(&self, last: i64) -> Result<Draft> {
        let Self { system, semiring, first, ref inputs, .. } = *self;
        let mut draft = Draft::new(system, semiring, self.period, last >= 0, self.limits)?;
        let mut waiting = inputs.iter().peekable();
        for (sequence, own) in system.sequences.iter().zip(0..) {
            while let Some((_, series)) = waiting.next_if(|input| input.0 == own) {
                let is_given = |index: i64| sequence.given.contains_key(&index);
                let from = (last + 1..).find(|&index| !is_given(index)).unwrap_or(last + 1);
                draft.enter_series(own, series, from, &is_given)?;
            }
            self.add_arcs(sequence, own, &mut draft)?;
        }
        Prefix { system, semiring, inputs, first, last }.work_out(&mut draft, self.limits)?;
        for (sequence, own) in system.sequences.iter().zip(0..) {
            let mut later =
                sequence.given.range(last + 1..).filter_map(|(&index, value)| Some((index, value.clone()?)));
            later.try_for_each(|(index, value)| draft.enter(draft.live(own, index), index, value))?;
        }
        if !system.sequences.is_empty() {
            draft.builder.accepting(State(system.main), 0);
        }
        Ok(draft)
    }

    fn add_arcs(&self, sequence: &Sequence, own: u32, draft: &mut Draft) -> Result<()> {
        self.limits.poll()?;
        let zero = Number::ZERO;
        for (source, term) in sequence.with_sources() {
            for phase in 0..self.period as i64 {
                let added =
                    term.shape.as_ref().map_or(Some(&zero), |shape| shape.tail().line(phase).map(|line| &line.offset));
                let Some(added) = added else { continue };
                let tail = draft.live(source.sequence, phase - i64::from(source.lag));
                let head = draft.live(own, phase);
                let weight = if added.is_zero() { term.constant.clone() } else { &term.constant + added };
                draft.builder.arc_with_steps(tail, head, weight, source.lag).check_size()?;
            }
        }
        Ok(())
    }

    /// The last index at which the automaton has a better value than the one that is fixed there.
    fn last_overridden(&self, draft: &Draft, worked_out: i64) -> Result<Option<i64>> {
        let mut doubts = Vec::new();
        let mut last = None;
        for (sequence, own) in self.system.sequences.iter().zip(0..).filter(|pair| !pair.0.terms.list.is_empty()) {
            let early = early_arrivals(sequence);
            if early.end.saturating_sub(early.start) > MOST_CHECKED {
                last = last.max(Some(early.end - 1));
            } else {
                doubts.extend(early.map(|index| (index, own)));
            }
            // Data enters after the first given values, so at 0 only a sequence without a lag can be in the way.
            let first_in_doubt = i64::from(sequence.with_sources().all(|pair| pair.0.lag > 0));
            doubts.extend(sequence.given.range(first_in_doubt..).map(|(&index, _)| (index, own)));
        }
        last = last.filter(|&last| last > worked_out);
        doubts.retain(|doubt| doubt.0 > last.unwrap_or(worked_out));
        if doubts.is_empty() {
            return Ok(last);
        }
        let indices = distinct(doubts.iter().map(|doubt| doubt.0).collect());
        let states = distinct(doubts.iter().map(|doubt| doubt.1).collect());
        let lengths: Vec<Length> = indices.iter().map(|&index| (index as u64).into()).collect();
        let query = Query::default().states(states.iter().map(|&state| self.system.names.get(state)));
        let Some(found) =
            self.limits.optional(draft.builder.clone().build()?.vectors(&lengths, &query, self.limits))?
        else {
            return Ok(indices.last().copied());
        };
        let is_overridden = |&&(index, own): &&(i64, u32)| {
            let place = (indices.partition_point(|&other| other < index), states.partition_point(|&other| other < own));
            found.entry(place.0, place.1) != self.fixed(own, index)
        };
        Ok(doubts.iter().filter(is_overridden).map(|doubt| doubt.0).max().or(last))
    }

    /// The value at an index at which no sequence has a say.
    fn fixed(&self, own: u32, index: i64) -> Option<Number> {
        let sequence = &self.system.sequences[own as usize];
        let mut best = None;
        for value in sequence.data().filter_map(|term| term.at(index)) {
            self.semiring.improve(&mut best, value);
        }
        sequence.given.get(&index).cloned().unwrap_or(best)
    }
}
