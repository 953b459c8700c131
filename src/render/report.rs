//! How each result prints.

use super::phrases::{
    SEE_JSON, family, fitting, known, measure, notation_of, or_cut, rate, size, states, whole_if_short, with_decimal,
};
use crate::analysis::{Analysis, Comparison, Decision, Rates, Run, Verdict, Witness};
use crate::automaton::Automaton;
use crate::construct::GapWitness;
use crate::diagnostic::{LONGEST_NAME, abridged, clipped, to_show};
use crate::model::family::Family;
use std::fmt::{self, Display, Formatter};

const FIRST_VALUES: u64 = 12;
const RATES_IN_A_REPORT: usize = 3;
const RATES_ALONE: usize = 10;
const MOST_SEGMENTS: usize = 10;

impl<B: Decision> Display for Analysis<B> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.automaton();
        let notation = notation_of(self.automaton());
        let name = clipped(&self.automaton().function_name(), 28);
        writeln!(
            f,
            "{}{}",
            size(automaton),
            if self.formula().is_closed { "; f(n) is the best closed walk of n steps" } else { "" }
        )?;
        write_throughput(self.rates(), f)?;
        write_reading(automaton, f)?;
        if automaton.letter_count() > 1 {
            writeln!(
                f,
                "{} letters: f(n) is the best word of length n, and the verdicts are about f alone",
                automaton.letter_count()
            )?;
        }
        writeln!(f, "{}Formula", if self.rates().throughput().is_some() { "" } else { "\n" })?;
        super::formula::write(self, &name, f)?;
        // The first values begin at the shortest run if most of them would be infinite otherwise.
        let first = self.formula().form().shortest_run().filter(|&shortest| shortest >= FIRST_VALUES / 2).unwrap_or(0);
        if first > 0 {
            writeln!(f, "  {} is shorter than {first}", notation.lack)?;
        }
        if let Some(values) = self.values(first..first + FIRST_VALUES) {
            let values = values.iter().map(|each| notation.value(each.as_ref()));
            let (listed, _) = fitting(values, u64::MAX, ", ");
            writeln!(f, "  {name}({first}), {name}({}), … = {listed}", first + 1)?;
        }
        writeln!(f, "  period {}, transient {}\n", known(self.period()), known(self.transient()))?;
        if automaton.is_family() && self.rates().growth_rates().is_empty() {
            write!(f, "Density\n  none: only finitely many of the graphs have a labelling")?;
        } else {
            write_rates(self.rates(), RATES_IN_A_REPORT, f)?;
        }
        if automaton.origin().is_a_problem() && !f.alternate() {
            return Ok(());
        }
        writeln!(f, "\n\nVerdicts")?;
        writeln!(f, "  determinizable  {}", self.determinizable())?;
        writeln!(f, "  value-bounded   {}", self.value_bounded())?;
        match (self.value_bounded(), self.bounded().verdict()) {
            (Verdict::Yes, Some(verdict)) => writeln!(f, "  bounded         {verdict}")?,
            (Verdict::Yes, None) => writeln!(f, "  bounded         not decided within the limits")?,
            (Verdict::No(_), _) => writeln!(f, "  bounded         no, for the same reason")?,
        }
        write!(f, "  least width     {}", width(self.rates()))
    }
}

impl Display for Rates {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = self.growth_rates().first().map(|first| first.cycle().automaton());
        writeln!(
            f,
            "{}",
            automaton.filter(|automaton| automaton.is_family()).map_or_else(|| self.semiring().to_string(), size)
        )?;
        write_throughput(self, f)?;
        write_rates(self, RATES_ALONE, f)?;
        let is_a_problem = automaton.is_some_and(|automaton| automaton.origin().is_a_problem());
        if is_a_problem && !f.alternate() { Ok(()) } else { write!(f, "\nLeast width {}", width(self)) }
    }
}

/// How a stated problem was read, if that takes a few lines.
fn write_reading(automaton: &Automaton, f: &mut Formatter) -> fmt::Result {
    const MOST_LINES: usize = 12;
    let statements = automaton.origin().reading().unwrap_or_default();
    let lines: Vec<String> = statements.iter().flat_map(|statement| folded(statement)).collect();
    match lines.len() {
        1..=MOST_LINES => writeln!(f, "\nRead as\n  {}", lines.join("\n  ")),
        _ if automaton.origin().has_sequences() => {
            writeln!(f, "converting to rec shows the flat equations that were read")
        }
        _ => Ok(()),
    }
}

/// A statement on lines that fit a terminal, broken after its commas and semicolons.
fn folded(statement: &str) -> Vec<String> {
    const LINE_CHARACTERS: usize = 96;
    let mut lines = vec![String::new()];
    for piece in statement.split_inclusive([',', ';']) {
        match lines
            .last_mut()
            .filter(|line| line.is_empty() || line.chars().count() + piece.chars().count() <= LINE_CHARACTERS)
        {
            Some(line) => *line += &clipped(piece, LINE_CHARACTERS),
            None => lines.push(format!("   {}", clipped(piece, LINE_CHARACTERS))),
        }
    }
    lines
}

fn write_throughput(rates: &Rates, f: &mut Formatter) -> fmt::Result {
    let Some(throughput) = rates.throughput() else { return Ok(()) };
    let automaton = rates.growth_rates()[0].cycle().automaton();
    writeln!(f, "\n{}", automaton.origin().introduction(automaton.state_count()).unwrap_or_default())?;
    writeln!(f, "  time per iteration  {}", with_decimal(&throughput.time_per_iteration, notation_of(automaton)))?;
    let Some(inverse) = &throughput.iterations_per_time else {
        return writeln!(f, "  throughput          unbounded, since no cycle that takes time holds the actors back\n");
    };
    writeln!(f, "  throughput          {} iterations per unit of time", with_decimal(inverse, notation_of(automaton)))?;
    let critical = &throughput.critical_actors;
    let names = or_cut(whole_if_short(critical.iter().map(|name| clipped(name, LONGEST_NAME)), critical.len(), ", "));
    writeln!(f, "  critical actors     {names}")?;
    writeln!(f, "  Below, a state is the start of a firing, and a step is an iteration.\n")
}

/// The letters of a run, with each repeated part as a power. `None` if its arcs have none.
fn word(run: &Run) -> Option<(String, bool)> {
    const MOST_LETTERS: usize = 200;
    let mut parts = Vec::new();
    let mut room = MOST_LETTERS;
    let mut is_whole = true;
    for segment in run.segments() {
        let spell = |letter: &str| {
            if letter.contains(char::is_whitespace) {
                format!("\"{}\"", clipped(letter, 40))
            } else {
                clipped(letter, 40)
            }
        };
        let mut letters: Vec<String> = segment.walk().letters()?.flatten().take(room + 1).map(spell).collect();
        is_whole = letters.len() <= room;
        if !is_whole {
            letters[room] = "…".into();
        }
        room = room.saturating_sub(letters.len());
        match segment.repeat() {
            _ if letters.is_empty() => {}
            once if *once == 1.into() => parts.push(letters.join(" ")),
            repeat => parts.push(format!("({})^{}", letters.join(" "), abridged(repeat))),
        }
        if !is_whole {
            break;
        }
    }
    Some((if parts.is_empty() { "(empty)".into() } else { parts.join(" ") }, is_whole))
}

fn width(rates: &Rates) -> String {
    format!("{} (also the fewest registers)", rates.min_width())
}

fn write_rates(rates: &Rates, most: usize, f: &mut Formatter) -> fmt::Result {
    let automaton = rates.growth_rates().first().map(|first| first.cycle().automaton());
    if let Some(problem) = automaton.and_then(Automaton::origin_as::<Family>) {
        return write_densities(rates, problem.places(), f);
    }
    write!(f, "Growth rates")?;
    if rates.growth_rates().is_empty() {
        write!(
            f,
            "\n  none: {} a run",
            if rates.min_width() == 0 { "no length has" } else { "only finitely many lengths have" }
        )?;
    }
    for growth in rates.growth_rates().iter().take(most) {
        let cycle = growth.cycle();
        let route =
            if cycle.automaton().origin().has_sequences() { super::choices::in_order(cycle) } else { states(cycle) };
        write!(f, "\n  {} along {}, set by a cycle of {}:", rate(growth), family(growth), measure(cycle))?;
        write!(f, "\n      {}", or_cut(route))?;
    }
    match rates.growth_rates().len().saturating_sub(most) {
        0 => Ok(()),
        more => write!(f, "\n  … and {more} more; {SEE_JSON}"),
    }
}

fn write_densities(rates: &Rates, (places, member): (usize, &str), f: &mut Formatter) -> fmt::Result {
    write!(f, "Density")?;
    for growth in rates.growth_rates().iter().take(RATES_ALONE) {
        let density = with_decimal(&(growth.rate() / &(places as u64).into()), notation_of(growth.cycle().automaton()));
        write!(f, "\n  {density} per {member}, which is {} per slice, along {}", rate(growth), family(growth))?;
    }
    if rates.growth_rates().len() > RATES_ALONE { write!(f, "\n  … and more; {SEE_JSON}") } else { Ok(()) }
}

impl Display for Verdict {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Yes => f.write_str("yes"),
            Self::No(witness) => write!(f, "no: {witness}"),
        }
    }
}

impl Display for Witness {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::DifferentRates(rates) => {
                let families: Vec<String> = rates
                    .iter()
                    .take(RATES_ALONE)
                    .map(|growth| format!("{} along {}", rate(growth), family(growth)))
                    .collect();
                let separator =
                    if families.iter().map(String::len).sum::<usize>() > 60 { ",\n      and to " } else { ", and to " };
                write!(f, "f(n)/n tends to {}", families.join(separator))?;
                if rates.len() > families.len() {
                    write!(f, ",\n      and to {} more; {SEE_JSON}", rates.len() - families.len())
                } else {
                    Ok(())
                }
            }
            Self::UnboundedValues(growth) => {
                let trend = if growth.rate().is_negative() { "falls" } else { "grows" };
                write!(
                    f,
                    "f(n) {trend} without bound, at the rate {}, along {}",
                    notation_of(growth.cycle().automaton()).number(growth.rate()),
                    family(growth)
                )
            }
            Self::NoRun(length) => write!(f, "no run has length {}", abridged(length)),
            Self::SomeRun(length) => write!(f, "a run has length {}", abridged(length)),
        }
    }
}

impl Display for GapWitness {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "gap witness: x = {}, y = {}, q = {}", self.x, self.y, clipped(&self.state, 60))?;
        writeln!(
            f,
            "  after x steps, q is reached with weight {} and the best state with {},",
            abridged(&self.state_weight),
            abridged(&self.best_weight)
        )?;
        write!(f, "  yet a best accepting run of x + y steps is in q at that time")
    }
}

impl Display for Run {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "weight {}", with_decimal(self.weight(), notation_of(self.segments()[0].walk().automaton())))?;
        if self.segments()[0].walk().automaton().origin().has_sequences() {
            return super::choices::write(self, f);
        }
        let shown = to_show(self.segments().len(), MOST_SEGMENTS);
        let mut is_whole = shown == self.segments().len();
        if let Some((word, fits)) = word(self) {
            is_whole &= fits;
            write!(f, "\nword {word}")?;
        }
        for segment in &self.segments()[..shown] {
            let walk = segment.walk();
            let (names, fits) = states(segment.walk());
            let last = walk
                .states()
                .last()
                .filter(|_| !fits)
                .map_or_else(String::new, |name| format!(" → {}", clipped(&name, LONGEST_NAME)));
            is_whole &= fits;
            match segment.repeat() {
                once if *once == 1.into() => write!(f, "\n  path of {}", measure(walk))?,
                repeat => write!(f, "\n  cycle of {}, × {}", measure(walk), abridged(repeat))?,
            }
            write!(f, "\n      {names}{last}")?;
            // Arcs between the same states often differ only in their steps, as coins do.
            if fits && walk.arcs().len() > 1 && walk.arcs().any(|arc| arc.steps > 1) {
                write!(
                    f,
                    "\n      in steps of {}",
                    Vec::from_iter(walk.arcs().map(|arc| arc.steps.to_string())).join(", ")
                )?;
            }
        }
        if is_whole { Ok(()) } else { write!(f, "\n  this is cut short; {SEE_JSON}") }
    }
}

impl Display for Comparison {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}", self.relation())?;
        let witnesses = self
            .differences
            .iter()
            .flatten()
            .filter(|witness| !self.first.iter().flatten().any(|listed| listed.is_below == witness.is_below));
        for difference in self.first.iter().flatten().chain(witnesses) {
            let sign = if difference.is_below { '<' } else { '>' };
            let [a, b] = difference
                .values
                .each_ref()
                .map(|each| each.as_ref().map_or(self.semiring.infinity().into(), abridged));
            write!(f, "\n  at n = {}: A(n) = {a} {sign} B(n) = {b}", abridged(&difference.length))?;
        }
        Ok(())
    }
}
