//! AT&T text, as `fstprint` and HFST write it.

use super::acceptor::{Acceptor, LetterSet};
use super::context::{Context, infinity};
use super::decode::{self, lines};
use super::fields::Fields;
use super::read::Columns;
use crate::automaton::{Semiring, State};
use crate::error::{Error, Result};
use crate::message::{Hint, message};
use crate::number::Number;
use crate::text::quoted;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

const EPSILONS: [&str; 6] = ["<eps>", "<epsilon>", "@0@", "\\e", "@_EPSILON_SYMBOL_@", "ε"];

/// HFST separates with tabs only, so there a lone space can be a label.
pub(super) fn fields(line: &str) -> Fields<'_> {
    let has_space_label = line.as_bytes().contains(&b' ') && line.trim().contains("\t \t");
    if has_space_label { Fields::collect(line.trim_end_matches('\t').split('\t')) } else { Fields::of(line) }
}

pub(super) fn is_index(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<()> {
    let survey = Survey::of(text)?;
    let columns = context.options.columns.map_or_else(|| survey.columns(), Ok)?;
    let symbols = context.options.symbols.as_deref().map(|path| read_symbols(path, context)).transpose()?;
    let (mut letters, mut finals, mut zero_was_epsilon) = (LetterSet::default(), BTreeMap::new(), false);
    for (line, text) in lines(text) {
        context.at_line(line, |context| {
            let fields = fields(text);
            if fields.is_empty() || fields[..] == ["--"] {
                return Ok(());
            }
            let is_first = context.builder.names().len() == 0;
            let source = state(fields[0], context);
            if is_first {
                context.builder.initial(source, 0);
            }
            let (target, label, rest) = match (&fields[1..], columns) {
                (rest @ ([] | [_]), _) => {
                    return weight(rest, context).map(|weight| drop(finals.insert(source, weight)));
                }
                ([target, label, rest @ ..], Columns::Acceptor)
                | ([target, label, _, rest @ ..], Columns::Transducer)
                    if rest.len() <= 1 =>
                {
                    (target, *label, rest)
                }
                (_, Columns::Acceptor) => return Err(Error::input("an acceptor's arc has three or four columns")),
                (_, Columns::Transducer) => return Err(Error::input("a transducer's arc has four or five columns")),
            };
            let is_epsilon = match &symbols {
                Some(symbols) if symbols.contains_key(label) => symbols[label],
                Some(_) if !survey.numeric => {
                    return Err(Error::input(format!("the label {} is not in the symbol table", quoted(label))));
                }
                _ if survey.numeric => label.bytes().all(|byte| byte == b'0'),
                _ => EPSILONS.iter().any(|epsilon| epsilon.eq_ignore_ascii_case(label)),
            };
            zero_was_epsilon |= is_epsilon && survey.numeric && symbols.is_none();
            let target = state(target, context);
            if let Some(weight) = weight(rest, context)? {
                if !is_epsilon {
                    letters.add(label);
                }
                context.builder.arc_with_steps(source, target, weight, u32::from(!is_epsilon));
            }
            Ok(())
        })?;
    }
    for (state, weight) in finals.into_iter().filter_map(|(state, weight)| Some((state, weight?))) {
        context.builder.accepting(state, weight);
    }
    if zero_was_epsilon {
        context.notes.warn(message![
            "the labels are numbers, so 0 is epsilon; if it is the digit, give the symbol table with ",
            Hint::SYMBOLS
        ]);
    }
    context.letters = letters.finish();
    Ok(())
}

fn state(field: &str, context: &mut Context) -> State {
    let digits = if is_index(field) {
        &field[field[..field.len() - 1].bytes().take_while(|&byte| byte == b'0').count()..]
    } else {
        field
    };
    context.builder.state(digits)
}

/// `Infinity` means "absent" here whatever the semiring, since `fstprint` writes it unasked.
fn weight(fields: &[&str], context: &mut Context) -> Result<Option<Number>> {
    match fields.first().map(|field| (field, infinity(field))) {
        None => Ok(Some(Number::ZERO)),
        Some((_, Some(semiring))) if semiring == Semiring::MinPlus || semiring == context.semiring() => Ok(None),
        Some((field, _)) => context.number(field).map(Some),
    }
}

/// What the file as a whole says about its columns and labels.
#[derive(Default)]
struct Survey {
    numeric: bool,
    /// The first line with each number of columns.
    with_columns: [Option<usize>; 6],
    /// How many fourth columns can only be labels, and how many look like weights.
    labels: usize,
    weights: usize,
}

impl Survey {
    fn of(text: &str) -> Result<Self> {
        let (mut survey, mut divider) = (Self { numeric: true, ..Self::default() }, None);
        for (line, fields) in lines(text).map(|(line, text)| (line, fields(text))).filter(|pair| !pair.1.is_empty()) {
            if let Some(divider) = divider {
                return Err(Error::input(
                    "`--` begins a second automaton, and a file may hold only one; split it there",
                )
                .at_line(divider));
            }
            divider = (fields[..] == ["--"]).then_some(line);
            let too_many = || Error::input("a line of AT&T text has at most five columns").at_line(line);
            survey.with_columns.get_mut(fields.len()).ok_or_else(too_many)?.get_or_insert(line);
            survey.numeric &= fields.get(2).is_none_or(|label| is_index(label));
            if let [_, _, _, fourth] = fields[..]
                && !is_index(fourth)
            {
                let is_weight = infinity(fourth).is_some()
                    || super::numerals::Numerals::new(None).recognise(fourth, line).is_some();
                *if is_weight { &mut survey.weights } else { &mut survey.labels } += 1;
            }
        }
        Ok(survey)
    }

    fn columns(&self) -> Result<Columns> {
        let [_, _, _, three, four, five] = self.with_columns;
        match (three, five) {
            (Some(three), Some(five)) => Err(Error::input(format!(
                "line {three} is an acceptor's arc of three columns, but line {five} is a transducer's of five"
            ))
            .at_line(three.max(five))),
            (Some(_), None) => Ok(Columns::Acceptor),
            (None, Some(_)) => Ok(Columns::Transducer),
            // A lexicon may hold the word "infinity", but a few labels among weights are typing errors.
            _ if self.labels > self.weights => Ok(Columns::Transducer),
            _ if self.labels == 0 && self.weights > 0 => Ok(Columns::Acceptor),
            _ => four.map_or(Ok(Columns::Acceptor), |line| {
                Err(Error::input(message![
                    "every arc has four columns, and the fourth may be a weight (",
                    Hint::COLUMNS.set("acceptor"),
                    ") or an output label (",
                    Hint::COLUMNS.set("transducer"),
                    ")"
                ])
                .at_line(line))
            }),
        }
    }
}

/// For each symbol, whether it is epsilon.
fn read_symbols(path: &Path, context: &mut Context) -> Result<FxHashMap<String, bool>> {
    let mut read = || {
        let bytes = decode::bytes(std::fs::File::open(path)?, 0, context.limits)?;
        let text = decode::text(bytes, context.options.encoding.as_deref(), &mut context.notes)?;
        let entry = |(line, text): (usize, &str)| match fields(text)[..] {
            [symbol, key] if is_index(key) => Ok((symbol.to_owned(), key.bytes().all(|byte| byte == b'0'))),
            _ => Err(Error::input("a line of a symbol table must be `SYMBOL NUMBER`").at_line(line)),
        };
        context.limits.allow_table("the symbol table", lines(&text).count() as u64)?;
        lines(&text).filter(|pair| !pair.1.trim().is_empty()).map(entry).collect::<Result<_>>()
    };
    read().map_err(|error| error.in_file(path.display()))
}

/// Writes five columns, which neither `fstcompile` nor a reader without flags can mistake.
pub(super) fn write(acceptor: &Acceptor, out: &mut impl Write) -> io::Result<()> {
    let (epsilon, letter) = acceptor
        .symbol
        .as_deref()
        .map_or_else(|| ("0", acceptor.label.to_string()), |symbol| (EPSILONS[0], symbol.to_owned()));
    // If no arc leaves the start, the other lines say nothing and would only make this look like a table.
    for state in acceptor.states().take_while(|&state| state == 0 || !acceptor.arcs.of(0).is_empty()) {
        for arc in acceptor.arcs.of(state) {
            let label = if arc.steps == 0 { epsilon } else { &letter };
            writeln!(out, "{state}\t{}\t{label}\t{label}\t{}", arc.head, arc.weight)?;
        }
        match acceptor.finals[state as usize] {
            Some(weight) => writeln!(out, "{state}\t{weight}")?,
            // The first line names the start state, and a file with no final line looks like a table.
            None if state == 0
                && (acceptor.arcs.of(state).is_empty() || acceptor.finals.iter().all(Option::is_none)) =>
            {
                writeln!(out, "0\tInfinity")?
            }
            None => {}
        }
    }
    Ok(())
}
