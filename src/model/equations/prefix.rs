//! Working out the first values one by one, where the arcs of an automaton would get them wrong.

use super::draft::Draft;
use super::series::Series;
use super::system::System;
use super::terms::Term;
use crate::automaton::{Semiring, State};
use crate::diagnostic::{Error, Result, clipped};
use crate::number::Number;
use crate::work::{Limits, Meter};
use std::collections::{BTreeMap, VecDeque};

/// A value that is worked out takes the room of this many entries of a table.
const VALUE_SIZE: u64 = 2;

/// What happens at one index.
#[derive(Default)]
struct Moment {
    /// The best offer so far for each sequence.
    values: BTreeMap<u32, Option<Number>>,
    /// The inputs that have a value now.
    inputs: Vec<usize>,
}

pub(super) struct Prefix<'a> {
    pub system: &'a System,
    pub semiring: Semiring,
    /// The data that each sequence is offered.
    pub inputs: &'a [(u32, Series)],
    /// Nothing before this index need be worked out.
    pub first: i64,
    pub last: i64,
}

/// Where a sequence is used: in which equation, with what lag, and in which term.
type Uses<'a> = Vec<Vec<(u32, i64, &'a Term)>>;

impl Prefix<'_> {
    /// Goes through the indices at which anything has a value. What reaches past the last one enters the live states.
    pub fn work_out(&self, draft: &mut Draft, limits: &Limits) -> Result<()> {
        let mut agenda: BTreeMap<i64, Moment> = BTreeMap::new();
        for (sequence, own) in self.system.sequences.iter().zip(0..) {
            for (&index, value) in sequence.given.range(..=self.last) {
                agenda.entry(index).or_default().values.insert(own, value.clone());
            }
        }
        (0..self.inputs.len()).for_each(|input| self.schedule(input, self.first, &mut agenda));
        if agenda.is_empty() {
            return Ok(());
        }
        let uses = self.uses();
        let mut meter = limits.budget("working out the first values", 5);
        let mut size = 0;
        while let Some((index, Moment { mut values, inputs })) = agenda.pop_first() {
            for input in inputs {
                meter.spend(1)?;
                let (sequence, series) = &self.inputs[input];
                self.offer(&mut values, *sequence, index, series.at(index));
                self.schedule(input, index + 1, &mut agenda);
            }
            self.close(&mut values, index, &uses, &mut meter)?;
            for (sequence, value) in values.into_iter().filter_map(|(sequence, value)| Some((sequence, value?))) {
                meter.spend(1 + uses[sequence as usize].len())?;
                for &(target, lag, term) in uses[sequence as usize].iter().filter(|each| each.1 > 0) {
                    let arrival = index + lag;
                    let Some(offer) = term.at(arrival).map(|added| &value + &added) else { continue };
                    if arrival <= self.last {
                        self.offer(&mut agenda.entry(arrival).or_default().values, target, arrival, Some(offer));
                    } else if !self.is_given(target, arrival) {
                        draft.enter(draft.live(target, arrival), arrival, offer)?;
                    }
                }
                size += VALUE_SIZE + value.size_in_bytes() as u64 / 16;
                limits.allow_table(
                    "the first values, which are worked out one by one,",
                    size + 8 * agenda.len() as u64,
                )?;
                if index >= 0 {
                    draft.enter(State(sequence), index, value)?;
                }
            }
        }
        Ok(())
    }

    fn uses(&self) -> Uses<'_> {
        let mut uses = vec![Vec::new(); self.system.sequences.len()];
        for (sequence, target) in self.system.sequences.iter().zip(0..) {
            sequence
                .with_sources()
                .for_each(|(source, term)| uses[source.sequence as usize].push((target, source.lag.into(), term)));
        }
        uses
    }

    fn schedule(&self, input: usize, from: i64, agenda: &mut BTreeMap<i64, Moment>) {
        if let Some(next) = self.inputs[input].1.next_value(from).filter(|&next| next <= self.last) {
            agenda.entry(next).or_default().inputs.push(input);
        }
    }

    fn is_given(&self, sequence: u32, index: i64) -> bool {
        self.system.sequences[sequence as usize].given.contains_key(&index)
    }

    /// Says whether that changed the value.
    fn offer(
        &self,
        values: &mut BTreeMap<u32, Option<Number>>,
        sequence: u32,
        index: i64,
        value: Option<Number>,
    ) -> bool {
        value.is_some_and(|value| {
            !self.is_given(sequence, index) && self.semiring.improve(values.entry(sequence).or_default(), value)
        })
    }

    /// Follows the uses without a lag.
    fn close(
        &self,
        values: &mut BTreeMap<u32, Option<Number>>,
        index: i64,
        uses: &Uses,
        meter: &mut Meter,
    ) -> Result<()> {
        let mut changed: VecDeque<(u32, usize)> = values.keys().map(|&sequence| (sequence, 0)).collect();
        while let Some((sequence, depth)) = changed.pop_front() {
            if depth > uses.len() {
                let name = clipped(&self.system.names.get(sequence), 40);
                return Err(Error::input(format!(
                    "{name}({index}) is in a deadlock: it depends on a cycle without a lag that gets better without end"
                )));
            }
            let Some(value) = values[&sequence].clone() else { continue };
            for &(target, _, term) in uses[sequence as usize].iter().filter(|each| each.1 == 0) {
                meter.spend(1)?;
                let offer = term.at(index).map(|added| &value + &added);
                changed.extend(self.offer(values, target, index, offer).then_some((target, depth + 1)));
            }
        }
        Ok(())
    }
}
