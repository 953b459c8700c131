//! The formula section of the report.

use super::letters::Letters;
use super::notation::Notation;
use super::phrases::{SEE_JSON, fitting, notation_of, wrapped};
use super::piecewise::{Line, Piecewise};
use crate::analysis::Analysis;
use crate::diagnostic::abridged;
use crate::form::{ClosedForm, Envelope, Scale};
use crate::number::{Length, Number};
use std::fmt::{self, Formatter};

const MOST_TERMS: usize = 4;
/// Up to this many residues get a line each.
const MOST_ROWS: usize = 4;
/// The most lines that a list of constants may take, for the formula itself and for one of its terms.
const TABLE_LINES: usize = 8;
const MOST_EXCEPTIONS: usize = 12;
/// A longer transient is not searched for exceptions.
const LONGEST_SEARCH: u64 = 100_000;

/// The lengths below the transient at which f is off its final lines, with its values there, if they are at most `most`.
pub(super) fn exceptions(form: &ClosedForm, transient: &Length, most: usize) -> Option<Vec<(u64, Option<Number>)>> {
    let mut found = Vec::new();
    for length in (0..transient.to_u64().filter(|&transient| transient <= LONGEST_SEARCH)?).rev() {
        let n = length.into();
        let value = form.value(&length.into())?;
        if value != form.envelope().final_line(&n).map(|line| line.at(&n)) {
            found.push((length, value.map(|value| form.scale.number(value))));
        }
        if found.len() > most {
            return None;
        }
    }
    found.reverse();
    Some(found)
}

/// The final lines. The terms come first if they say more, which they do when they cross late.
pub(super) fn write<B>(analysis: &Analysis<B>, name: &str, f: &mut Formatter) -> fmt::Result {
    let form = analysis.formula().form();
    let notation = notation_of(analysis.automaton()).beside(name);
    let n = notation.letters.n;
    let Some((transient, period)) = analysis.transient().zip(analysis.period().and_then(Length::to_u64)) else {
        return write_terms(form, name, notation, f);
    };
    let piecewise = Piecewise::of(form.envelope(), period, &form.scale);
    let exceptions = exceptions(form, transient, MOST_EXCEPTIONS);
    let is_cut = matches!(piecewise, Piecewise::Table { is_whole: false, .. }) && form.terms.len() > 1;
    if is_cut || *transient > form.from.into() && exceptions.is_none() {
        write_terms(form, name, notation, f)?;
    }
    if is_cut {
        return Ok(());
    }
    let heading = if exceptions.as_ref().is_some_and(|all| !all.is_empty()) {
        format!("for nearly all {n}")
    } else {
        heading(transient, n)
    };
    match &equations(&piecewise, name, notation, TABLE_LINES)[..] {
        [only] => writeln!(f, "  {heading}: {only}")?,
        lines => writeln!(f, "  {heading}:\n      {}", lines.join("\n      "))?,
    }
    if let Some(exceptions) = exceptions.filter(|all| !all.is_empty()) {
        let each =
            exceptions.iter().map(|(length, value)| format!("{name}({length}) = {}", notation.value(value.as_ref())));
        writeln!(f, "      except {}", wrapped(each, exceptions.len() as u64, usize::MAX).join("\n             "))?;
    }
    let Some(gain) = piecewise.gain(period).filter(|_| period > 1 && analysis.rates().growth_rates().len() == 1) else {
        return Ok(());
    };
    let relation = notation.line(&(1.into(), gain), &format!("{name}({n})"));
    writeln!(f, "  {}: {name}({n} + {period}) = {relation}", self::heading(transient, n))
}

fn write_terms(form: &ClosedForm, name: &str, notation: Notation, f: &mut Formatter) -> fmt::Result {
    write!(f, "  {}: ", heading(&form.from.into(), notation.letters.n))?;
    writeln!(f, "{}", best_of(form.envelope(), &form.scale, name, notation, MOST_TERMS).join("\n      "))
}

/// Some terms, one to a line or two.
pub(super) fn best_of(terms: Envelope, scale: &Scale, name: &str, notation: Notation, most: usize) -> Vec<String> {
    let piecewise = |index: usize| Piecewise::of(Envelope(&terms.0[index..=index]), terms.0[index].modulus, scale);
    let n = notation.letters.n;
    match terms.0.len() {
        0 => return equations(&Piecewise::Line(None), name, notation, 1),
        1 => return equations(&piecewise(0), name, notation, 1),
        _ => {}
    }
    let mut lines = vec![format!("{name}({n}) is the {} of", scale.semiring.pick("least", "greatest"))];
    lines.extend((0..terms.0.len().min(most)).map(|index| expression(&piecewise(index), notation)));
    lines.extend((terms.0.len() > most).then(|| format!("… and {} more; {SEE_JSON}", terms.0.len() - most)));
    lines
}

fn heading(from: &Length, n: char) -> String {
    if *from == 0.into() { format!("for all {n}") } else { format!("for {n} ≥ {}", abridged(from)) }
}

fn line_or_none(line: Option<&Line>, notation: Notation) -> String {
    line.map_or_else(|| format!("{} ({})", notation.value(None), notation.lack), |line| notation.line_in_n(line))
}

fn congruence(residues: &[u64], period: u64, n: char) -> String {
    let (listed, _) = fitting(residues.iter().map(u64::to_string), residues.len() as u64, ", ");
    format!("if {n} ≡ {listed} (mod {period})")
}

/// The function as equations, with each list of constants on at most so many lines.
fn equations(piecewise: &Piecewise, name: &str, notation: Notation, most_lines: usize) -> Vec<String> {
    let Letters { n, k, r, .. } = notation.letters;
    match piecewise {
        Piecewise::Line(line) => vec![format!("{name}({n}) = {}", line_or_none(line.as_ref(), notation))],
        Piecewise::Rounded(rounded) => vec![format!("{name}({n}) = {}", notation.rounded(rounded))],
        Piecewise::Cases { period, cases } => {
            let texts: Vec<String> = cases.iter().map(|(line, _)| line_or_none(line.as_ref(), notation)).collect();
            let characters = texts.iter().map(|text| text.chars().count()).max().unwrap_or(0);
            let condition = |index: usize| match &cases[index] {
                (_, residues) if index + 1 == cases.len() && residues.len() > 2 => "otherwise".into(),
                (_, residues) => congruence(residues, *period, n),
            };
            texts
                .iter()
                .enumerate()
                .map(|(index, text)| format!("{name}({n}) = {text:characters$}   {}", condition(index)))
                .collect()
        }
        Piecewise::Table { period, rows, is_whole: true } if rows.len() <= MOST_ROWS => {
            let each = rows.iter().map(|(residue, line)| {
                format!("{name}({}) = {}", notation.class(*period, *residue), notation.line_in_k(line))
            });
            each.chain(
                (*period > rows.len() as u64)
                    .then(|| format!("{name}({n}) = {}   otherwise", line_or_none(None, notation))),
            )
            .collect()
        }
        Piecewise::Table { period, .. } if let Some(ramp) = piecewise.ramp() => {
            vec![format!("{name}({period}{k} + {r}) = {}, where {r} = 0, …, {}", notation.ramp(&ramp), period - 1)]
        }
        Piecewise::Table { period, rows, .. } => {
            let (formula, lists) = tabulated(piecewise, rows, *period, notation, most_lines);
            [format!("{name}({period}{k} + {r}) = {formula}, where for {r} = 0, …, {}", period - 1)]
                .into_iter()
                .chain(lists)
                .collect()
        }
    }
}

/// The function on one line if it has few cases, for a list of many functions.
pub(super) fn briefly(piecewise: &Piecewise, name: &str, notation: Notation) -> Vec<String> {
    let lines = equations(piecewise, name, notation, 1);
    let n = notation.letters.n;
    let Piecewise::Cases { period, cases } = piecewise else { return lines };
    let on = |residue: u64| {
        cases.iter().find(|(_, residues)| residues.contains(&residue)).and_then(|(line, _)| line.as_ref())
    };
    let each: Vec<String> = (0..*period.min(&(MOST_ROWS as u64)))
        .map(|residue| on(residue).map_or(notation.value(None), |line| notation.line_in_n(line)))
        .collect();
    let residues: Vec<u64> = (0..each.len() as u64).collect();
    if each.len() as u64 == *period {
        vec![format!("{name}({n}) = {}   {}", each.join(", "), congruence(&residues, *period, n))]
    } else {
        lines
    }
}

/// One term as an expression.
fn expression(piecewise: &Piecewise, notation: Notation) -> String {
    let Letters { n, k, r, .. } = notation.letters;
    match piecewise {
        Piecewise::Line(line) => line_or_none(line.as_ref(), notation),
        Piecewise::Rounded(rounded) => notation.rounded(rounded),
        Piecewise::Cases { period, cases } => {
            let each = cases.iter().filter_map(|(line, residues)| {
                Some(format!("{} {}", notation.line_in_n(line.as_ref()?), congruence(residues, *period, n)))
            });
            each.collect::<Vec<_>>().join(", ")
        }
        Piecewise::Table { period, rows, .. } if let [(residue, line)] = &rows[..] => {
            format!("{} if {n} = {}", notation.line_in_k(line), notation.class(*period, *residue))
        }
        Piecewise::Table { period, .. } if let Some(ramp) = piecewise.ramp() => {
            format!("{} if {n} = {period}{k} + {r}", notation.ramp(&ramp))
        }
        Piecewise::Table { period, rows, .. } => {
            let (formula, lists) = tabulated(piecewise, rows, *period, notation, 1);
            format!("{formula} if {n} = {period}{k} + {r}, where\n          {}", lists.join("\n          "))
        }
    }
}

/// `3k + c(r)`, and the lines that list c, and a(r) if the gains differ.
fn tabulated(
    piecewise: &Piecewise,
    rows: &[(u64, Line)],
    period: u64,
    notation: Notation,
    most_lines: usize,
) -> (String, Vec<String>) {
    let Letters { k, r, a, c, .. } = notation.letters;
    let list = |letter: char, part: fn(&Line) -> &Number| {
        let mut rest = rows.iter().peekable();
        let known = 0..if matches!(piecewise, Piecewise::Table { is_whole: true, .. }) {
            period
        } else {
            rows.last().map_or(0, |(residue, _)| residue + 1)
        };
        let entries = known
            .map(move |residue| notation.value(rest.next_if(|(own, _)| *own == residue).map(|(_, line)| part(line))));
        let lines = wrapped(entries, period, most_lines).into_iter().enumerate();
        lines.map(
            move |(index, line)| if index == 0 { format!("{letter}({r}) = {line}") } else { format!("       {line}") },
        )
    };

    match piecewise.gain(period) {
        Some(gain) if gain.is_zero() => (format!("{c}({r})"), list(c, |(_, constant)| constant).collect()),
        Some(gain) => (
            format!("{} + {c}({r})", notation.times(&gain, &k.to_string())),
            list(c, |(_, constant)| constant).collect(),
        ),
        None => (
            format!("{a}({r})·{k} + {c}({r})"),
            list(a, |(slope, _)| slope).chain(list(c, |(_, constant)| constant)).collect(),
        ),
    }
}
