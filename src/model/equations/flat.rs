//! Flat equations as text, which reads back as the same sequences.

use super::indices::leads_to_a_cycle;
use super::series::{AFTER_ALL, BEFORE_ALL, Budget, Line, Series, Stretch};
use super::system::{Sequence, System};
use super::terms::{Source, Term, merged};
use crate::automaton::{Names, Semiring};
use crate::diagnostic::Result;
use crate::number::Number;
use crate::work::Limits;
use std::collections::BTreeMap;

/// So few values of data are written as given values.
const FEW_VALUES: u64 = 4;

/// An expression, and the conditions under which it holds.
struct Case {
    value: String,
    conditions: Vec<String>,
}

struct Writer<'a> {
    semiring: Semiring,
    names: Names,
    n: char,
    /// Whether a term can have a value before its lag is up.
    reaches_below_zero: bool,
    budget: Budget<'a>,
}

/// The statements, those of f first. `None` if a reader would take another sequence for f, or confuse two names.
pub(super) fn statements(system: &System, semiring: Semiring, limits: &Limits) -> Result<Option<Vec<String>>> {
    let budget = Budget::new(limits);
    let system = &*system.under(semiring, &budget)?;
    let Some(names) = identifiers(system).filter(|_| is_main_evident(system)) else { return Ok(None) };
    let writer = Writer { semiring, names, n: system.letter, reaches_below_zero: system.reaches_below_zero(), budget };
    let others = (0..system.sequences.len() as u32).filter(|&own| own != system.main);
    let mut statements = Vec::new();
    // Without any given value, a reader would supply zeros.
    let mut needs_a_value = !system.is_closed() && system.sequences.iter().all(|sequence| sequence.given.is_empty());
    for own in [system.main].into_iter().chain(others) {
        limits.poll()?;
        let (givens, equations) = writer.sequence(&system.sequences[own as usize], own)?;
        needs_a_value &= givens.is_none() && equations.len() < 2;
        statements.extend(givens.into_iter().chain(equations));
    }
    if needs_a_value {
        let first = system.sequences.iter().map(Sequence::begin).fold(0, i64::min);
        if system.reaches_below_zero() {
            return Ok(None);
        }
        statements.push(format!("{}({}) = {}", writer.names.get(system.main), first - 1, semiring.infinity()));
    }
    Ok(Some(statements))
}

/// Whether f leads to a recursion, or else nothing refers to any sequence. Written first, it is then taken for f.
fn is_main_evident(system: &System) -> bool {
    let uses_of =
        |(sequence, own): (&Sequence, u32)| Vec::from_iter(sequence.with_sources().map(|pair| (pair.0.sequence, own)));
    let uses: Vec<(u32, u32)> = system.sequences.iter().zip(0..).flat_map(uses_of).collect();
    let is_recursive = leads_to_a_cycle(system.sequences.len(), &uses);
    let has_an_equation = |sequence: &Sequence| {
        sequence.data().any(|term| term.shape.as_ref().is_none_or(|shape| !shape.tail().is_absent()))
    };
    let is_a_formula = uses.is_empty() && system.sequences.get(system.main as usize).is_some_and(has_an_equation);
    // Among `d[0]`, `d[1]` and so on, a reader takes the least that has an equation.
    let head_of = |own: u32| system.names.get(own).split('[').next().map(str::to_owned);
    let is_a_rival =
        |own: u32| head_of(own) == head_of(system.main) && !system.sequences[own as usize].terms.list.is_empty();
    let is_first = system.sequences.len() == 1 || is_a_formula || is_recursive.get(system.main as usize) == Some(&true);
    is_first && !(0..system.main).any(is_a_rival)
}

/// `d[1]` keeps its index. `h[a]` becomes `h_a`, since a would be taken for a variable.
fn identifiers(system: &System) -> Option<Names> {
    let mut names = Names::default();
    for name in (0..system.sequences.len() as u32).map(|own| system.names.get(own)) {
        let (head, indices) = name.split_at(name.find('[').unwrap_or(name.len()));
        let has_numbers = indices.chars().all(|c| c.is_ascii_digit() || "[]-".contains(c));
        let own = if has_numbers {
            name.to_string()
        } else {
            format!("{head}{}", indices.replace(']', "").replace(|c: char| !c.is_alphanumeric(), "_"))
        };
        let is_misread =
            own.ends_with(&format!("_{}", system.letter)) || own.ends_with('_') || head == system.letter.to_string();
        if is_misread || names.find(&own).is_some() {
            return None;
        }
        names.intern(&own);
    }
    Some(names)
}

fn plus(left: &str, right: &str) -> String {
    match (left, right.strip_prefix('-')) {
        ("", _) => right.into(),
        (_, _) if right == "0" => left.into(),
        (_, Some(magnitude)) => format!("{left} - {magnitude}"),
        (_, None) => format!("{left} + {right}"),
    }
}

impl Writer<'_> {
    /// The given values on one line, and the equations.
    fn sequence(&self, sequence: &Sequence, own: u32) -> Result<(Option<String>, Vec<String>)> {
        let name = self.names.get(own);
        let n = self.n;
        let mut given = sequence.given.clone();
        let mut equations = Vec::new();
        let has_one_term = sequence.terms.list.len() == 1 && !sequence.terms.has_sources();
        let begin = if sequence.terms.has_sources() || has_one_term { sequence.begin() } else { 0 };
        let early = sequence
            .data()
            .map(|term| term.series(&self.budget)?.within(BEFORE_ALL, begin, &self.budget))
            .collect::<Result<_>>()?;
        let early = merged(early, &|a, b| a.best(b, self.semiring, &self.budget))?;
        for stretch in early.stretches().filter(|stretch| !stretch.is_absent()) {
            if stretch.length() <= FEW_VALUES {
                for index in stretch.start..stretch.end {
                    given.entry(index).or_insert(early.at(index));
                }
                continue;
            }
            let is_usual = stretch.start == 0 && stretch.end == AFTER_ALL;
            for Case { value, mut conditions } in self.cases(stretch, "", if is_usual { 0 } else { BEFORE_ALL }) {
                if stretch.start == BEFORE_ALL && stretch.end == AFTER_ALL {
                    conditions.push(format!("({n} < 0 or {n} ≥ 0)"));
                }
                let clause =
                    if conditions.is_empty() { String::new() } else { format!(" for {}", conditions.join(" and ")) };
                equations.push(format!("{name}({n}) = {value}{clause}"));
            }
        }
        if begin != AFTER_ALL {
            equations.extend(self.equation(sequence, own, begin, &given)?);
        }
        if given.is_empty() && equations.is_empty() {
            given.insert(0, None);
        }
        let spelled =
            |value: &Option<Number>| value.as_ref().map_or(self.semiring.infinity().into(), Number::to_string);
        let givens = Vec::from_iter(given.iter().map(|(index, value)| format!("{name}({index}) = {}", spelled(value))));
        Ok(((!givens.is_empty()).then(|| givens.join("; ")), equations))
    }

    fn equation(
        &self,
        sequence: &Sequence,
        own: u32,
        begin: i64,
        given: &BTreeMap<i64, Option<Number>>,
    ) -> Result<Option<String>> {
        let mut terms = Vec::new();
        for term in &sequence.terms.list {
            let source = term.source.map_or_else(String::new, |source| self.source(source, own, term));
            let series = term.series(&self.budget)?;
            let matters_from =
                term.source.filter(|_| !self.reaches_below_zero).map_or(begin, |source| begin.max(source.lag.into()));
            let is_regular = series.last_deviation(matters_from, &|index| given.contains_key(&index)).is_none();
            let series = if is_regular { series } else { series.within(begin, AFTER_ALL, &self.budget)? };
            for stretch in self.stretches(&series, is_regular) {
                terms.extend(self.cases(stretch, &source, begin).into_iter().map(|Case { value, conditions }| {
                    match conditions.is_empty() {
                        true => value,
                        false => format!("{value} if {}", conditions.join(" and ")),
                    }
                }));
            }
        }
        let name = self.names.get(own);
        let n = self.n;
        let right = match &terms[..] {
            [] => return Ok(None),
            [only] if !only.contains(" if ") => only.clone(),
            _ => format!("{}({})", self.semiring.operator(), terms.join(", ")),
        };
        let begins_as_usual = begin >= 0 && given.range(0..begin).count() as i64 == begin;
        Ok(Some(format!(
            "{name}({n}) = {right}{}",
            if begins_as_usual { String::new() } else { format!(" for {n} ≥ {begin}") }
        )))
    }

    fn stretches<'s>(&self, series: &'s Series, is_regular: bool) -> Vec<Stretch<'s>> {
        let all = if is_regular {
            vec![Stretch { start: BEFORE_ALL, ..series.tail() }]
        } else {
            series.stretches().collect()
        };
        all.into_iter().filter(|stretch| !stretch.is_absent()).collect()
    }

    fn source(&self, Source { sequence, lag }: Source, own: u32, term: &Term) -> String {
        let name = self.names.get(sequence);
        let n = self.n;
        match lag {
            // By itself, it would be taken for an update in place.
            0 if sequence == own && term.constant.is_zero() => format!("0 + {name}({n})"),
            0 => format!("{name}({n})"),
            _ => format!("{name}({n}-{lag})"),
        }
    }

    /// A stretch added to a source. Its start goes without saying if it is not after `from`.
    fn cases(&self, stretch: Stretch, source: &str, from: i64) -> Vec<Case> {
        let n = self.n;
        let period = stretch.period();
        let bounds = match (stretch.start > from, stretch.end < AFTER_ALL) {
            (true, true) if stretch.length() == 1 => vec![format!("{n} = {}", stretch.start)],
            (true, true) => vec![format!("{} ≤ {n} ≤ {}", stretch.start, stretch.end - 1)],
            (true, false) => vec![format!("{n} ≥ {}", stretch.start)],
            (false, true) => vec![format!("{n} ≤ {}", stretch.end - 1)],
            (false, false) => Vec::new(),
        };
        let lines: Option<Vec<&Line>> = stretch.lines.iter().map(Option::as_ref).collect();
        let is_a_table = |lines: &Vec<&Line>| {
            period > 1 && stretch.end == AFTER_ALL && lines.iter().all(|line| line.slope == lines[0].slope)
        };
        if let Some(lines) = lines.filter(is_a_table) {
            let offsets = Vec::from_iter(lines.iter().map(|line| line.offset.to_string())).join(", ");
            let value = plus(&self.with_slope(source, &lines[0].slope), &format!("[{offsets}][{n} mod {period}]"));
            return vec![Case { value, conditions: bounds }];
        }
        let case = |(residue, line): (usize, &Option<Line>)| {
            let value = plus(&self.with_slope(source, &line.as_ref()?.slope), &line.as_ref()?.offset.to_string());
            let class = (period > 1).then(|| format!("{n} mod {period} = {residue}"));
            Some(Case { value, conditions: bounds.iter().cloned().chain(class).collect() })
        };
        stretch.lines.iter().enumerate().filter_map(case).collect()
    }

    fn with_slope(&self, source: &str, slope: &Number) -> String {
        let numerator = slope.numerator();
        let denominator = slope.denominator();
        let factor = match numerator.to_i64() {
            Some(0) => return source.into(),
            Some(1) => String::new(),
            Some(-1) => "-".into(),
            _ => numerator.to_string(),
        };
        let divisor = if slope.is_integer() { String::new() } else { format!("/{denominator}") };
        plus(source, &format!("{factor}{}{divisor}", self.n))
    }
}
