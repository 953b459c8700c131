//! AT&T text, as `fstprint`, HFST, foma, Kaldi and k2 write it.

mod labels;
mod survey;

use super::acceptor::Acceptor;
use crate::automaton::{Semiring, State};
use crate::diagnostic::{Error, Hint, Result, message, quoted};
use crate::format::shared::{Columns, Context, Descriptor, Reader, Standing, is_index};
use crate::number::Number;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::io::{self, Write};
use survey::{Survey, body, fields};

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["att"],
    reader: Reader::Unsigned(read),
    writer: Some(|automaton, liberties, out, limits| Ok(write(&Acceptor::new(automaton, liberties, limits)?, out)?)),
};

fn read(text: &str, context: &mut Context) -> Result<()> {
    let settings = context.settings;
    let is_guess = context.claim.is_guess() && settings.columns.is_none() && settings.symbols.is_none();
    let standing = if is_guess { survey::standing(text) } else { Standing::Stated };
    context.claim(standing, "AT&T text");
    if standing <= Standing::Remote {
        return Ok(());
    }
    context.heed(&[Hint::SYMBOLS, Hint::COLUMNS.set("acceptor"), Hint::COLUMNS.set("transducer")]);
    let survey = Survey::of(text)?;
    let (key, lines) = body(text);
    let columns = settings.columns.map_or_else(|| survey.columns(), Ok)?;
    if is_guess {
        note_reading(&survey, context);
    }
    context.notes.extend(key.map(|line| format!("line {line} was skipped as the key of a Kaldi archive")));
    let mut seen = FxHashSet::default();
    let labels = lines
        .clone()
        .filter_map(|(line, text)| Some((*fields(text).get(2)?, line)))
        .filter(|&(label, _)| seen.insert(label));
    let epsilons = labels::epsilons(&labels.collect::<Vec<_>>(), survey.is_numeric, context)?;
    // Kaldi numbers its labels, and its lattices have two weights with a comma between them.
    let may_be_lattice = (survey.is_numeric || key.is_some()) && settings.decimal_mark.is_none();
    let mut finals = BTreeMap::new();
    for (line, text) in lines.filter(|(_, text)| text.trim() != "--") {
        context.at_line(line, |context| {
            let fields = fields(text);
            let is_first = context.builder.names().len() == 0;
            let source = state(fields[0], context);
            if is_first {
                context.builder.initial(source, 0);
            }
            let (target, label, rest) = match (&fields[1..], columns) {
                (rest @ ([] | [_]), _) => {
                    return weight(rest, may_be_lattice, context).map(|weight| drop(finals.insert(source, weight)));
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
            let target = state(target, context);
            let is_epsilon = epsilons.contains(label);
            if let Some(weight) = weight(rest, may_be_lattice, context)? {
                context.builder.arc_with_steps(source, target, weight, u32::from(!is_epsilon));
                if !is_epsilon {
                    context.letter(label);
                }
            }
            Ok(())
        })?;
    }
    for (state, weight) in finals.into_iter().filter_map(|(state, weight)| Some((state, weight?))) {
        context.builder.accepting(state, weight);
    }
    Ok(())
}

/// An edge list in which a row lacks its weight has the shape of an acceptor with numbers as labels.
fn note_reading(survey: &Survey, context: &mut Context) {
    match survey.with_columns {
        [_, None, Some(line), Some(_), None, None] if survey.is_numeric => context.notes.warn(message![
            format!(
                "read as AT&T text, so line {line} is a final state and the third column is a label, not a weight; "
            ),
            Hint::FORMAT.set("edges"),
            " reads an edge list"
        ]),
        _ => context.notes.routine(message!["read as AT&T text; ", Hint::FORMAT, " names another format"]),
    }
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
fn weight(fields: &[&str], may_be_lattice: bool, context: &mut Context) -> Result<Option<Number>> {
    match fields.first().map(|field| (field, Semiring::of_infinity(field))) {
        None => Ok(Some(Number::ZERO)),
        Some((_, Some(semiring))) if semiring == Semiring::MinPlus || semiring == context.semiring() => Ok(None),
        Some((field, _)) if may_be_lattice && field.contains(',') => Err(Error::input(message![
            format!(
                "{} may be the two weights of a Kaldi lattice, which `lattice-to-fst` makes one, or a decimal (",
                quoted(field)
            ),
            Hint::DECIMAL.set("comma"),
            ")"
        ])),
        Some((field, _)) => context.number(field).map(Some),
    }
}

/// Writes five columns, which neither `fstcompile` nor a reader without flags can mistake.
fn write(acceptor: &Acceptor, out: &mut impl Write) -> io::Result<()> {
    let (epsilon, letter) = acceptor
        .symbol
        .as_deref()
        .map_or_else(|| ("0", acceptor.label.to_string()), |symbol| (labels::EPSILON, symbol.to_owned()));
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
