//! The whole formula in LaTeX, which needs only `amsmath` and stays within the page.

mod page;
mod symbol;

use super::formula::exceptions;
use super::letters::Letters;
use super::notation::Notation;
use super::phrases::notation_of;
use super::piecewise::{LONGEST_PERIOD, Line, Piecewise};
use crate::analysis::Analysis;
use crate::diagnostic::{Error, Result};
use crate::form::{ClosedForm, Envelope};
use crate::number::{Length, Number};
use page::{Definitions, LINE, width};
use symbol::symbol;

/// Up to this many values are cases of the formula. More are listed below it.
const MOST_EXCEPTIONS: usize = 12;
/// Up to this many residues are cases too.
const MOST_ROWS: usize = 6;
/// The most terms that are spelled out, and the most values before them.
const MOST_TERMS: usize = 100;
const LONGEST_STEM: u64 = 10_000;
/// The widest list of numbers that may stand in a condition.
const WIDEST_LIST: usize = 160;

/// An expression, and the condition under which it holds. The last needs none.
type Case = (String, Option<String>);

struct Writer {
    notation: Notation,
    definitions: Definitions,
}

impl<B> Analysis<B> {
    /// The formula for every n as displays in LaTeX, with nothing left out. It needs `amsmath`.
    /// One with more than 10,000 constants in a list is refused.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial a\nfinal a\na -> a 1\na -> a 1 steps 2".parse()?;
    /// assert_eq!(a.analyze(&Limits::default())?.latex()?, "\\[\nf(n) = \\left\\lceil \\frac{n}{2} \\right\\rceil\n\\]");
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the formula has too many terms or constants.
    pub fn latex(&self) -> Result<String> {
        let form = self.formula().form();
        let name = symbol(&self.automaton().function_name());
        let notation =
            Notation { is_latex: true, ..notation_of(self.automaton()).beside(&self.automaton().function_name()) };
        let n = notation.letters.n;
        let mut writer = Writer { notation, definitions: Definitions::new(notation.letters) };
        let settled =
            self.transient().zip(self.period().and_then(Length::to_u64).filter(|&period| period <= LONGEST_PERIOD));
        let few = settled.and_then(|(transient, _)| exceptions(form, transient, MOST_EXCEPTIONS));
        let (mut cases, start) = match (settled, &few) {
            (Some((_, period)), Some(_)) => {
                (writer.cases(&Piecewise::of(form.envelope(), period, &form.scale), "")?, 0)
            }
            (Some((transient, period)), None) if *transient <= form.from.into() => (
                writer.cases(&Piecewise::of(form.envelope(), period, &form.scale), "")?,
                transient.to_u64().unwrap_or(form.from),
            ),
            _ => (writer.best_of(form)?, form.from),
        };
        cases.splice(..0, writer.exceptions(few.unwrap_or_default()));
        let after = if start > 0 { format!(" \\qquad ({n} \\ge {start})") } else { String::new() };
        let formula = writer.definition(&name, cases, &after);
        if start > 0 {
            let stem = form
                .scaled_stem()
                .ok()
                .filter(|_| start <= LONGEST_STEM)
                .ok_or_else(|| too_long("values before the formula holds"))?;
            let values = stem[..start as usize].iter().map(|value| value.clone().map(|value| form.scale.number(value)));
            writer.list(values.collect(), |length| format!("{name}({length})"));
        }
        Ok(writer.definitions.below(formula))
    }
}

fn too_long(what: &str) -> Error {
    Error::limit(format!("the formula has too many {what} for LaTeX; the JSON has them all"))
}

fn braced(cases: &[Case]) -> String {
    let row = |(text, condition): &Case| match condition {
        Some(condition) => format!("  {text} & \\text{{if }} {condition}"),
        None => format!("  {text} & \\text{{otherwise}}"),
    };
    match cases {
        [(text, None)] => text.clone(),
        [(text, Some(condition))] => format!("{text} \\quad \\text{{for }} {condition}"),
        _ => format!("\\begin{{cases}}\n{}\n\\end{{cases}}", cases.iter().map(row).collect::<Vec<_>>().join(" \\\\\n")),
    }
}

fn joined(numbers: &[u64]) -> String {
    numbers.iter().map(u64::to_string).collect::<Vec<_>>().join(", ")
}

impl Writer {
    /// Lengths with one value share a case.
    fn exceptions(&mut self, mut exceptions: Vec<(u64, Option<Number>)>) -> Vec<Case> {
        let mut cases = Vec::new();
        let n = self.notation.letters.n;
        while let Some(value) = exceptions.first().map(|(_, value)| value.clone()) {
            let lengths: Vec<u64> =
                exceptions.extract_if(.., |(_, own)| *own == value).map(|(length, _)| length).collect();
            let condition = match joined(&lengths) {
                only if lengths.len() == 1 => format!("{n} = {only}"),
                list if width(&list) <= WIDEST_LIST => format!("{n} \\in \\{{{list}\\}}"),
                _ => format!("{n} \\in {}", self.definitions.set(&lengths)),
            };
            cases.push((self.notation.value(value.as_ref()), Some(condition)));
        }
        cases
    }

    /// `mark` tells the constants of one term from those of another.
    fn cases(&mut self, piecewise: &Piecewise, mark: &str) -> Result<Vec<Case>> {
        let notation = self.notation;
        let Letters { n, k, r, a, c, .. } = notation.letters;
        let line = |line: Option<&Line>| line.map_or_else(|| notation.value(None), |line| notation.line_in_n(line));
        let any_class = |period: &u64| Some(format!("{n} = {period}{k} + {r},\\ 0 \\le {r} < {period}"));
        Ok(match piecewise {
            Piecewise::Line(only) => vec![(line(only.as_ref()), None)],
            Piecewise::Rounded(rounded) => vec![(notation.rounded(rounded), None)],
            Piecewise::Cases { period, cases } => {
                let mut condition = |residues: &[u64]| match joined(residues) {
                    list if width(&list) <= WIDEST_LIST => format!("{n} \\equiv {list} \\pmod{{{period}}}"),
                    _ => format!("{n} \\bmod {period} \\in {}", self.definitions.set(residues)),
                };
                let is_last = |index: usize| index + 1 == cases.len();
                cases
                    .iter()
                    .enumerate()
                    .map(|(index, (own, residues))| {
                        (line(own.as_ref()), (!is_last(index)).then(|| condition(residues)))
                    })
                    .collect()
            }
            Piecewise::Table { period, rows, is_whole: true } if rows.len() <= MOST_ROWS => {
                let each = rows.iter().map(|(residue, line)| {
                    (notation.line_in_k(line), Some(format!("{n} = {}", notation.class(*period, *residue))))
                });
                each.chain((*period > rows.len() as u64).then(|| (notation.value(None), None))).collect()
            }
            Piecewise::Table { period, .. } if let Some(ramp) = piecewise.ramp() => {
                vec![(notation.ramp(&ramp), any_class(period))]
            }
            Piecewise::Table { period, rows, .. } if *period <= LONGEST_PERIOD => {
                let mut list = |letter: char, part: fn(&Line) -> &Number, otherwise: Option<Number>| {
                    let mut entries = vec![otherwise; *period as usize];
                    rows.iter().for_each(|(residue, line)| entries[*residue as usize] = Some(part(line).clone()));
                    self.list(entries, |residue| format!("{letter}{mark}_{{{residue}}}"));
                };
                let start = match piecewise.gain(*period) {
                    Some(gain) if gain.is_zero() => String::new(),
                    Some(gain) => notation.times(&gain, &k.to_string()) + " + ",
                    None => {
                        list(a, |(slope, _)| slope, Some(Number::ZERO));
                        format!("{a}{mark}_{r} {k} + ")
                    }
                };
                list(c, |(_, constant)| constant, None);
                vec![(format!("{start}{c}{mark}_{r}"), any_class(period))]
            }
            Piecewise::Table { .. } => return Err(too_long("residues")),
        })
    }

    fn best_of(&mut self, form: &ClosedForm) -> Result<Vec<Case>> {
        let piecewise =
            |index: usize| Piecewise::of(Envelope(&form.terms[index..=index]), form.terms[index].modulus, &form.scale);
        match form.terms.len() {
            0 => return self.cases(&Piecewise::Line(None), ""),
            1 => return self.cases(&piecewise(0), ""),
            count if count > MOST_TERMS => return Err(too_long("terms")),
            _ => {}
        }
        let Letters { n, t, .. } = self.notation.letters;
        let operator = form.scale.semiring.operator();
        // Terms are written in place while the line has room, and else all get names.
        let single = |index: usize| match piecewise(index) {
            Piecewise::Line(Some(line)) => Some(self.notation.line_in_n(&line)),
            Piecewise::Rounded(rounded) => Some(self.notation.rounded(&rounded)),
            _ => None,
        };
        let singles = Vec::from_iter((0..form.terms.len()).map(single));
        let has_room =
            width(&Vec::from_iter(singles.iter().map(|text| text.as_deref().unwrap_or("t10(n)"))).join(",\\ "))
                < LINE / 2;
        let mut parts = Vec::new();
        let mut number = 0;
        for (index, single) in singles.into_iter().enumerate() {
            if let Some(text) = single.filter(|_| has_room) {
                parts.push(text);
                continue;
            }
            number += 1;
            let name = format!("{t}_{{{number}}}");
            let place = self.definitions.rows.len();
            let cases = self.cases(&piecewise(index), &format!("^{{({number})}}"))?;
            let definition = self.definition(&name, cases, "");
            self.definitions.rows.insert(place, definition);
            parts.push(format!("{name}({n})"));
        }
        if !has_room && parts.len() > 3 {
            parts.splice(1..parts.len() - 1, ["\\dots".into()]);
        }
        Ok(vec![(format!("\\{operator}\\left\\{{ {} \\right\\}}", parts.join(",\\ ")), None)])
    }

    /// `name(n) = …`, with names for the numbers that would push it off the page.
    fn definition(&mut self, name: &str, mut cases: Vec<Case>, after: &str) -> String {
        let start = format!("{name}({}) = ", self.notation.letters.n);
        let condition = |(_, condition): &Case| {
            condition.as_deref().map_or(width("otherwise"), |condition| width(condition) + width("for"))
        };
        // The brace and the gap between the columns take about five digits.
        let beside =
            if matches!(cases[..], [(_, None)]) { 0 } else { 50 + cases.iter().map(condition).max().unwrap_or(0) };
        let room = LINE.saturating_sub(width(&start) + beside + width(after));
        cases.iter_mut().for_each(|(expression, _)| self.definitions.shorten(expression, room));
        start + &braced(&cases) + after
    }

    /// Rows such as `c_0, \dots, c_9 = 0, 1, …`.
    fn list(&mut self, entries: Vec<Option<Number>>, name: impl Fn(usize) -> String) {
        let names = |first: usize, count: usize| match count {
            1 => name(first),
            2 => format!("{}, {}", name(first), name(first + 1)),
            _ => format!("{}, \\dots, {}", name(first), name(first + count - 1)),
        };
        let room = LINE.saturating_sub(width(&names(entries.len(), 3)) + width("="));
        let mut texts: Vec<String> = entries.iter().map(|entry| self.notation.value(entry.as_ref())).collect();
        texts.iter_mut().for_each(|text| self.definitions.shorten(text, room));
        let widest = texts.iter().map(|text| width(text) + width(",\\ ")).max().unwrap_or(1);
        // Rows of a multiple of five make an entry easy to find.
        let size = (room / widest).max(1);
        let size = if size >= 5 { size - size % 5 } else { size };
        for (chunk, first) in texts.chunks(size).zip((0..).step_by(size)) {
            self.definitions.rows.push(format!("{} = {}", names(first, chunk.len()), chunk.join(",\\ ")));
        }
    }
}
