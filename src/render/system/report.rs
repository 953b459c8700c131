//! The reports on every state. Each fits a screen, and answers a modeller's questions in words.

use super::parts::{MOST_ROWS, MOST_STATES, link, more, name, write_grid};
use crate::analysis::{
    CriticalComponent, DisplayLimits, Easing, Matrix, Orbit, Powers, Query, Slack, Spectrum, Vectors, Violation,
};
use crate::automaton::{Arc, Automaton, State};
use crate::diagnostic::{SHORT_LIST, abridged, counted, to_show};
use crate::form::Envelope;
use crate::number::{Length, Number};
use crate::render::formula::{best_of, briefly};
use crate::render::phrases::{
    as_a_time, columns, known, measure, notation_of, or_cut, size, states, whole_if_short, with_decimal,
};
use crate::render::piecewise::{LONGEST_PERIOD, Piecewise};
use rustc_hash::FxHashMap;
use std::fmt::{self, Display, Formatter};

const MOST_CYCLE_TIMES: usize = 3;
const MOST_CRITICAL: usize = 3;
const MOST_ARCS: usize = 8;
const MOST_FORMULA_LINES: usize = 18;

impl Query {
    /// Works out only what the printed report shows: the first states, or the tightest arcs.
    #[must_use]
    pub fn brief(mut self, is_brief: bool) -> Self {
        self.display_limits =
            is_brief.then_some(DisplayLimits { formulas: 8, columns: 16, order: 12, arcs: MOST_ARCS });
        self
    }
}

impl Display for Spectrum {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.automaton();
        let notation = notation_of(self.automaton());
        let census = self.census();
        let question = automaton.semiring().pick("What does a step cost in the long run?", "How often can it run?");
        write!(f, "{}\n\n{question}", size(automaton))?;
        let kinds = census.clone().count();
        let shown_kinds = to_show(kinds, MOST_CYCLE_TIMES);
        for (time, count) in census.take(shown_kinds) {
            let who = if kinds == 1 { "every state".into() } else { counted(count, "state") };
            match time {
                Some(time) => write!(
                    f,
                    "\n  {}{}, on average: the cycle time of {who}",
                    automaton.semiring().pick("", "once every "),
                    with_decimal(&time, notation)
                )?,
                None => {
                    write!(f, "\n  no cycle time: no cycle leads to {}", if kinds == 1 { "any state" } else { &who })?
                }
            }
        }
        more(f, kinds - shown_kinds, "cycle time")?;
        let is_fed = |time: &Number| self.critical().all(|each| each.rate() != *time);
        for time in self.census().take(shown_kinds).filter_map(|(time, _)| time).filter(is_fed) {
            write!(f, "\n  {} is set by no cycle, but by a term of the equations: ", notation.number(&time))?;
            f.write_str(if time.is_zero() { "a constant" } else { "that multiple of the index" })?;
        }
        if self.critical().next().is_some() {
            write!(f, "\n\nWhich cycles {}?", automaton.semiring().pick("set the pace", "hold it back"))?;
        }
        let components = self.critical().count();
        let shown_components = to_show(components, MOST_CRITICAL);
        for critical in self.critical().take(shown_components) {
            let states = counted(critical.states().count(), "state");
            let arcs = counted(critical.arcs().len(), "arc");
            write!(
                f,
                "\n  rate {}, on {states} and {arcs}, cyclicity {}:",
                with_decimal(&critical.rate(), notation),
                critical.cyclicity()
            )?;
            write!(f, "\n      {}", outline(automaton, critical))?;
        }
        more(f, components - shown_components, "critical component")?;
        if self.census().all(|(time, _)| time.is_none()) {
            return Ok(());
        }
        let when = if self.holds_from_the_start() { "" } else { " once k is large" };
        writeln!(f, "\n\nA timetable that achieves it{when}: x(k) = offset + k · cycle time")?;
        let or_dash = |number: Option<Number>| number.map_or("-".into(), |number| as_a_time(&number, notation));
        let row =
            |state: State| vec![name(automaton, state), or_dash(self.offset(state)), or_dash(self.cycle_time(state))];
        let header = ["state", "offset", "cycle time"].map(String::from).to_vec();
        let shown = to_show(self.states().len(), MOST_STATES);
        f.write_str(&columns(&Vec::from_iter([header].into_iter().chain(self.states().take(shown).map(row))), 1..3))?;
        more(f, self.states().len() - shown, "state")
    }
}

/// One cycle as a route, and anything else as its arcs.
fn outline(automaton: &Automaton, critical: CriticalComponent) -> String {
    let count = critical.arcs().len();
    let listed = if count == critical.states().count() {
        let next: FxHashMap<State, State> = critical.arcs().map(|arc| (arc.source, arc.target)).collect();
        let route = std::iter::successors(critical.states().next(), |state| next.get(state).copied()).take(count + 1);
        whole_if_short(route.map(|state| name(automaton, state)), count + 1, " → ")
    } else {
        whole_if_short(critical.arcs().map(|arc| link(automaton, &arc)), count, ", ")
    };
    or_cut(listed)
}

impl Display for Slack {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.automaton();
        let notation = notation_of(self.automaton());
        let tight = self.tight_count();
        let decimal = |number: &Number| with_decimal(number, notation);
        writeln!(f, "{}", size(automaton))?;
        match (self.cycle_time(), self.best_rate()) {
            (Some(time), Some(best)) if time == best => write!(f, "cycle time {}, the best rate", decimal(time))?,
            (Some(time), Some(best)) => {
                write!(f, "cycle time {}, where the best rate is {}", decimal(time), decimal(best))?
            }
            _ => write!(f, "no cycle has steps, so there is no rate to keep")?,
        }
        let start = |arc: &Arc| vec![link(automaton, arc), notation.number(&arc.weight), arc.steps.to_string()];
        let table = |last: &str, rows: Vec<Vec<String>>, right| {
            columns(&[vec![["arc", "weight", "steps", last].map(String::from).to_vec()], rows].concat(), right)
        };
        let eased = self.easings().len();
        if eased > 0 {
            let rows = self.easings().iter().map(|easing| [start(&easing.arc), vec![gain(easing, automaton)]].concat());
            write!(f, "\n\nWhich arcs are critical?\n{}", table("easing it alone", rows.collect(), 1..3))?;
            more(f, tight - eased, "critical arc")?;
        }
        let skipped = if eased > 0 { tight } else { 0 };
        let is_short = self.asked <= SHORT_LIST;
        let row = |(arc, slack): (Arc, Option<Number>)| {
            let slack = slack.map(|slack| as_a_time(&slack, notation)).or(is_short.then(|| "on no cycle".into()))?;
            Some([start(&arc), vec![slack]].concat())
        };
        let rest = Vec::from_iter(self.arcs_from(skipped).take(to_show(self.asked, MOST_ARCS)).map_while(row));
        if self.arcs_from(skipped).next().is_none_or(|(_, slack)| slack.is_none()) {
            let place = if self.asked < automaton.arc_count() { "at these states " } else { "" };
            return write!(f, "\n\nNo {}arc {place}lies on a cycle.", if eased > 0 { "other " } else { "" });
        }
        let way = automaton.semiring().pick("fall", "rise");
        let hidden = self.asked - skipped - rest.len();
        write!(
            f,
            "\n\nWhich are nearly critical? Each weight alone may {way} by its slack.\n{}",
            table("slack", rest, 1..4)
        )?;
        more(f, hidden, "arc")
    }
}

fn gain(easing: &Easing, automaton: &Automaton) -> String {
    let notation = notation_of(automaton);
    let way = automaton.semiring().pick("raises", "lowers");
    let stops_at_zero = easing.feasible_amount != easing.amount;
    match easing.feasible_rate.as_ref().zip(easing.feasible_amount.as_ref()) {
        None => "always pays: every cycle takes it".into(),
        Some((_, amount)) if amount.is_zero() && stops_at_zero => "gains nothing: it takes no time as it is".into(),
        Some((_, amount)) if amount.is_zero() => "gains nothing: another critical cycle avoids it".into(),
        Some((rate, amount)) => {
            let reason = if stops_at_zero { ", which is all of it," } else { "" };
            format!("by up to {}{reason} {way} the rate to {}", notation.number(amount), as_a_time(rate, notation))
        }
    }
}

impl Display for Violation {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let notation = notation_of(self.cycle.automaton());
        match self.cycle_time.as_ref().filter(|_| self.cycle.steps() > 0) {
            Some(time) => {
                let rate =
                    with_decimal(&Number(self.cycle.weight().0 / dashu_int::UBig::from(self.cycle.steps())), notation);
                write!(
                    f,
                    "no: a cycle of {} has the rate {rate}, which beats {}",
                    measure(&self.cycle),
                    with_decimal(time, notation)
                )?;
            }
            None => {
                write!(f, "no: a cycle of {} is a deadlock, and makes walks better without end", measure(&self.cycle))?
            }
        }
        write!(f, "\n      {}", or_cut(states(&self.cycle)))
    }
}

fn settled(what: &str, period: Option<&Length>, transient: Option<&Length>) -> String {
    let since = match transient {
        Some(transient) if *transient == 0.into() => "from the start (transient 0)".into(),
        Some(transient) => format!("from n = {} on (the transient)", abridged(transient)),
        None => format!("in the end; the transient was {}", known(None)),
    };
    let repeats = match period {
        Some(period) if *period == 1.into() => "each entry then follows one line (period 1)".into(),
        Some(period) => format!("the pattern then repeats every {} (the period)", counted(period, "step")),
        None => format!("the period was {}", known(None)),
    };
    format!("When {what} settled?\n  {since}\n  {repeats}")
}

impl Display for Orbit {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.automaton();
        let notation = notation_of(self.automaton());
        write!(f, "{}\n\n{}", size(automaton), settled("has every state", self.period(), self.transient()))?;
        let mut shown = 0;
        let mut room = if self.shown.asked <= SHORT_LIST { usize::MAX } else { MOST_FORMULA_LINES };
        for (state, terms) in self.shown.states().zip(&self.terms) {
            let terms = Envelope(terms);
            let name = name(automaton, state);
            let name =
                if name.starts_with(char::is_alphabetic) && !name.contains(' ') { name } else { format!("x[{name}]") };
            let lines = match u64::try_from(terms.lcm()).ok().filter(|&period| period <= LONGEST_PERIOD) {
                Some(period) => briefly(&Piecewise::of(terms, period, &self.scale), &name, notation.beside(&name)),
                None => best_of(terms, &self.scale, &name, notation.beside(&name), 2),
            };
            if lines.len() > room {
                break;
            }
            write!(f, "{}\n  {}", if shown == 0 { "\n\nFrom then on" } else { "" }, lines.join("\n      "))?;
            shown += 1;
            room -= lines.len();
        }
        more(f, self.shown.asked - shown, "state")
    }
}

impl Display for Powers {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&settled("have the powers", self.period.as_ref(), self.transient.as_ref()))
    }
}

impl Display for Vectors {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let lengths = self.lengths().iter().take(MOST_ROWS).map(abridged);
        write_grid(&self.shown, "n", lengths, &|row, column| self.entry(row, column), f)?;
        more(f, self.lengths().len().saturating_sub(MOST_ROWS), "length")
    }
}

impl Display for Matrix {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.automaton();
        let rows = self.shown.ids.len().min(MOST_ROWS);
        let length = self.exponent.as_ref().map_or("any length".into(), |exponent| counted(exponent, "step"));
        let way = if self.is_transposed == self.is_reversed {
            "from each row to each column"
        } else {
            "from each column to each row"
        };
        let whose = if self.is_reversed { ", along the arcs as the file has them" } else { "" };
        write!(f, "{}: the best walk of {length} {way}{whose}", automaton.semiring())?;
        self.cycle_time
            .iter()
            .try_for_each(|time| write!(f, ", less {} a step", notation_of(automaton).number(time)))?;
        writeln!(f)?;
        let names = self.states().take(rows).map(|state| name(automaton, state));
        write_grid(&self.shown, "", names, &|row, column| self.entry(row, column), f)?;
        more(f, self.shown.asked - rows, "row")
    }
}
