//! The reports on a timetable of one cycle time, and on a delay in it.

use super::parts::{MOST_ROWS, MOST_STATES, link, more, name, write_grid};
use crate::analysis::{BrokenArc, Conflict, Delay, Shown, Timetable};
use crate::automaton::State;
use crate::diagnostic::{counted, to_show};
use crate::number::Number;
use crate::render::phrases::{as_a_time, columns, notation_of, size, with_decimal};
use crate::work::Order;
use std::cmp::Reverse;
use std::fmt::{self, Display, Formatter};

impl Display for Timetable {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.automaton();
        let notation = notation_of(automaton);
        write!(f, "{}\ncycle time {}", size(automaton), with_decimal(self.cycle_time(), notation))?;
        match self.best_rate() {
            Some(best) if best == self.cycle_time() => write!(f, ", the best rate")?,
            Some(best) => write!(f, ", where the best rate is {}", with_decimal(best, notation))?,
            None => write!(f, ", where no cycle sets a limit")?,
        }
        let which = automaton.semiring().pick("highest", "earliest");
        writeln!(f, "\n\nThe {which} timetable that keeps it: x(k) = offset + k · cycle time")?;
        // A long list says little, but the times of a schedule are read in their order.
        let mut states = Vec::from_iter(self.states().take(MOST_ROWS));
        if states.len() == self.states().len() {
            states.order_by_key(|&state| self.offset(state));
        }
        let row = |&state: &State| vec![name(automaton, state), as_a_time(&self.offset(state), notation)];
        let header = ["state", "offset"].map(String::from).to_vec();
        f.write_str(&columns(&Vec::from_iter([header].into_iter().chain(states.iter().map(row))), 1..2))?;
        more(f, self.states().len() - states.len(), "state")
    }
}

/// What one state goes through.
pub(super) struct Suffering {
    pub state: State,
    pub worst: Number,
    /// The first and the last of the table's rounds in which it is late.
    first: usize,
    last: usize,
}

impl Delay {
    /// The states that were asked for and are ever late, the worst hit first.
    pub(super) fn sufferers(&self) -> Vec<Suffering> {
        let suffering = |state: State| {
            let late = (0..self.rounds())
                .map(|round| (round, self.lateness(round, state)))
                .filter(|(_, lateness)| !lateness.is_zero());
            let (first, _) = late.clone().next()?;
            let (last, _) = late.clone().next_back()?;
            Some(Suffering { state, worst: late.map(|(_, lateness)| lateness).max()?, first, last })
        };
        let mut all = Vec::from_iter(self.states().filter(|&state| self.is_ever_late(state)).filter_map(suffering));
        all.order_by_key(|each| (Reverse(each.worst.clone()), each.first));
        all
    }

    pub(super) fn fate(&self) -> String {
        match self.lasting() {
            None if self.rounds() == 0 => "nobody is ever late".into(),
            None => format!("absorbed: nobody is late from round {} on", self.rounds()),
            Some(rounds) if rounds.len() == 1 => {
                format!("never absorbed: it stays as it is from round {} on", rounds.start)
            }
            Some(rounds) => {
                format!("never absorbed: from round {} on it repeats every {} rounds", rounds.start, rounds.len())
            }
        }
    }
}

impl Display for Delay {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.automaton();
        let notation = notation_of(automaton);
        writeln!(f, "{}\ncycle time {}", size(automaton), with_decimal(self.cycle_time(), notation))?;
        write!(f, "\nHow long does the delay last?\n  {}", self.fate())?;
        let sufferers = self.sufferers();
        let chosen = if self.states().len() < automaton.own_states().count() { "chosen state" } else { "state" };
        write!(f, "\n\nWho suffers? {} of {}.", sufferers.len(), counted(self.states().len(), chosen))?;
        if sufferers.is_empty() {
            return Ok(());
        }

        writeln!(f)?;
        let row = |each: &Suffering| {
            let stays_late = self.lasting().is_some_and(|rounds| rounds.contains(&each.last));
            let last = if stays_late { "for ever".into() } else { each.last.to_string() };
            let [planned, worst] = [self.plan(each.state), &each.worst].map(|time| as_a_time(time, notation));
            vec![name(automaton, each.state), planned, worst, each.first.to_string(), last]
        };
        let header = ["state", "planned at", "late by up to", "first round", "last round"].map(String::from).to_vec();
        let listed = to_show(sufferers.len(), MOST_STATES);
        f.write_str(&columns(
            &Vec::from_iter([header].into_iter().chain(sufferers.iter().take(listed).map(row))),
            1..5,
        ))?;
        more(f, sufferers.len() - listed, "state")?;

        writeln!(f, "\n\nHow late, round by round?")?;
        let ids = Vec::from_iter(sufferers.iter().map(|each| each.state.0));
        let shown = Shown { automaton: automaton.clone(), asked: ids.len(), ids };
        let rounds = to_show(self.rounds(), MOST_STATES);
        let entry = |round: usize, column: usize| Some(self.lateness(round, sufferers[column].state));
        write_grid(&shown, "round", (0..rounds).map(|round| round.to_string()), &entry, f)?;
        more(f, self.rounds() - rounds, "round")
    }
}

impl Display for Conflict {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let BrokenArc { automaton, arc, planned, cycle_time, is_data } = match self {
            Self::Cycle(violation) => return violation.fmt(f),
            Self::Arc(broken) => broken,
        };
        let [weight, planned, cycle_time] =
            [&arc.weight, planned, cycle_time].map(|time| as_a_time(time, notation_of(automaton)));
        if *is_data {
            let state = name(automaton, arc.target);
            write!(f, "no: the equations keep {state} waiting until {weight} in round {}, ", arc.steps)?;
            return write!(f, "but the plan has it at {planned}");
        }
        let steps = counted(arc.steps, "step");
        write!(f, "no: the arc {} of {steps} takes {weight}, ", link(automaton, arc))?;
        write!(f, "but the plan leaves it {planned} at the cycle time {cycle_time}")
    }
}
