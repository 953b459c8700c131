//! The `.wfa` text format.

use crate::automaton::{Automaton, Builder, Names, State};
use crate::diagnostic::{Error, Result, quoted, suggestion};
use crate::format::shared::bulk::{LineReader, digits, read_lines, spaced_integer};
use crate::format::shared::lexer::{Lexer, unknown_statement, write_name};
use crate::format::shared::statement::{self, Dialect};
use crate::format::shared::{Context, Descriptor, Reader};
use crate::number::Number;
use std::io::{self, Write};
use std::num::NonZeroU32;

const KEYWORDS: [&str; 3] = ["semiring", "initial", "final"];
const STATE: &str = "the name of a state";
const MOST_END_WEIGHTS: usize = 1000;
const BATCH: usize = 128;

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["wfa"],
    reader: Reader::Signed { signature: |text| statement::signature(text, Dialect::Weights), read },
    writer: Some(|automaton, _, out, _| Ok(write(automaton, out)?)),
};

fn read(text: &str, context: &mut Context) -> Result<()> {
    context.clues.is_min_plus_by_default = true;
    let mut mentions = Mentions::default();
    read_lines(text, &mut mentions, context)?;
    context.notes.extend(mentions.suspects(context.builder.names()));
    // In `initial 0 1` the writer may have meant two states.
    let doubtful = mentions.end_weights.iter().find(|(_, name)| context.builder.names().find(name).is_some());
    context.notes.extend(doubtful.map(|(line, word)| {
        format!("line {line}: {} was read as a weight, though it is also a state; give each state a line of its own, or write the weight as {}", quoted(word), quoted(&unlike_a_name(word)))
    }));
    Ok(())
}

/// A statement about states whose names are numbers.
#[derive(Clone, Copy)]
pub(crate) enum Plain {
    /// `12 -> 34 -5 steps 2`.
    Arc {
        source: u32,
        target: u32,
        weight: i64,
        steps: u32,
    },
    Initial(u32),
    Final(u32),
}

impl LineReader for Mentions {
    type Record = Plain;

    #[inline]
    fn scan(text: &[u8]) -> Option<(Plain, &[u8])> {
        if let Some(rest) = text.strip_prefix(b"initial ") {
            return digits(rest).map(|(state, rest)| (Plain::Initial(state), rest));
        }
        if let Some(rest) = text.strip_prefix(b"final ") {
            return digits(rest).map(|(state, rest)| (Plain::Final(state), rest));
        }
        let (source, rest) = digits(text)?;
        let (target, rest) = digits(rest.strip_prefix(b" -> ")?)?;
        let (weight, rest) = spaced_integer(rest).unwrap_or((0, rest));
        let (steps, rest) = rest.strip_prefix(b" steps ").map_or(Some((1, rest)), digits)?;
        Some((Plain::Arc { source, target, weight, steps }, rest))
    }

    fn records(&mut self, records: &[Plain], _: usize, context: &mut Context) -> Result<()> {
        let builder = &mut context.builder;
        for batch in records.chunks(BATCH) {
            // Looking up many states at once lets the waits for memory overlap.
            builder.names().warm(batch.iter().flat_map(|record| match *record {
                Plain::Arc { source, target, .. } => [source, target],
                Plain::Initial(state) | Plain::Final(state) => [state; 2],
            }));
            for record in batch {
                match *record {
                    Plain::Arc { source, target, weight, steps } => {
                        let source = builder.numbered_state(source);
                        let target = builder.numbered_state(target);
                        builder.integer_arc(source, target, weight, steps);
                    }
                    Plain::Initial(number) => builder.numbered_end(0, number),
                    Plain::Final(number) => builder.numbered_end(1, number),
                }
            }
        }
        Ok(())
    }

    fn line(&mut self, text: &str, context: &mut Context) -> Result<()> {
        statement(Lexer(text), context, self)
    }
}

fn statement(mut lexer: Lexer, context: &mut Context, mentions: &mut Mentions) -> Result<()> {
    if lexer.at_end() {
        return Ok(());
    }
    let first = lexer.name(STATE, &[])?;
    let mut state = |name: &str, context: &mut Context| {
        let state = context.builder.state(name);
        mentions.count(state.0, context.line);
        state
    };
    if lexer.take_arrow() {
        let source = state(&first, context);
        let target = state(&lexer.name(STATE, &[])?, context);
        if let (Some(weight), steps) = weight_and_steps(&mut lexer, context)? {
            context.builder.arc_with_steps(source, target, weight, steps);
        }
    } else if first.eq_ignore_ascii_case("semiring") {
        let word = lexer.word(&[]);
        context.declare(word.parse()?, word)?;
    } else if first.eq_ignore_ascii_case("initial") || first.eq_ignore_ascii_case("final") {
        let state = state(&lexer.name(STATE, &[])?, context);
        let word = (!lexer.at_end()).then(|| lexer.word(&[]));
        mentions.end_weights.extend(
            word.filter(|_| mentions.end_weights.len() < MOST_END_WEIGHTS).map(|word| (context.line, word.into())),
        );
        let weight = word.map_or(Ok(Some(Number::ZERO)), |word| context.weight(word));
        if let Some(weight) =
            weight.map_err(|error| error.with_hint("each initial or final state takes a line of its own"))?
        {
            let add = if first.eq_ignore_ascii_case("initial") { Builder::initial } else { Builder::accepting };
            add(&mut context.builder, state, weight);
        }
    } else {
        return Err(unknown_statement(&first, &KEYWORDS));
    }
    lexer.expect_end()
}

fn weight_and_steps(lexer: &mut Lexer, context: &mut Context) -> Result<(Option<Number>, u32)> {
    let mut weight = Some(Number::ZERO);
    let mut word = lexer.word(&[]);
    if !word.is_empty() && suggestion_for_steps(word).is_none() {
        weight = context.weight(word)?;
        word = lexer.word(&[]);
    }
    if word.is_empty() {
        return Ok((weight, 1));
    }
    if !word.eq_ignore_ascii_case("steps") {
        let hint = suggestion_for_steps(word).unwrap_or_default();
        return Err(Error::input(format!(
            "an arc is `p -> q WEIGHT steps N`, and {} does not fit there{hint}",
            quoted(word)
        )));
    }
    match lexer.word(&[]) {
        "" => Err(lexer.missing("the number of steps")),
        steps => Ok((weight, context.steps(steps)?)),
    }
}

fn suggestion_for_steps(word: &str) -> Option<String> {
    word.starts_with(char::is_alphabetic).then(|| suggestion(word, ["steps"])).filter(|hint| !hint.is_empty())
}

/// States need no declaration, so a misspelt name is a new state. It shows by occurring only once.
#[derive(Default)]
pub(crate) struct Mentions {
    /// The line of each state's only mention, or `None` once it has two.
    only_on: Vec<Option<NonZeroU32>>,
    /// The first initial and final weights as they are written, with their lines.
    end_weights: Vec<(usize, String)>,
}

impl Mentions {
    pub fn count(&mut self, state: u32, line: usize) {
        match self.only_on.get_mut(state as usize) {
            Some(known) => *known = None,
            None => {
                // Numbers are never suspects, and need not be counted.
                self.only_on.resize(state as usize, None);
                self.only_on.push(u32::try_from(line).ok().and_then(NonZeroU32::new));
            }
        }
    }

    pub fn suspects(&self, names: &Names) -> Vec<String> {
        let states = || self.only_on.iter().zip(0..);
        let note = |(line, state): (NonZeroU32, u32)| {
            let hint = suggestion(
                &names.get(state),
                states().filter(|&(_, other)| other != state).map(|(_, other)| names.get(other)),
            );
            (!hint.is_empty()).then(|| {
                format!(
                    "line {line}: the state {} occurs nowhere else, so no run uses it{hint}",
                    quoted(&names.get(state))
                )
            })
        };
        let lonely = states().filter_map(|(line, state)| Some(((*line)?, state)));
        lonely.filter(|&(_, state)| names.get(state).contains(char::is_alphabetic)).take(3).filter_map(note).collect()
    }
}

pub(crate) fn write(automaton: &Automaton, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "semiring {}", automaton.semiring())?;
    write_ends(automaton, "initial ", automaton.initial_states(), out)?;
    write_ends(automaton, "final ", automaton.final_states(), out)?;
    for arc in automaton.arcs() {
        write_state(automaton, arc.source, out)?;
        out.write_all(b" -> ")?;
        write_state(automaton, arc.target, out)?;
        write_weight(&arc.weight, out)?;
        if arc.steps != 1 {
            write!(out, " steps {}", arc.steps)?;
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

fn write_ends(
    automaton: &Automaton,
    keyword: &str,
    ends: impl Iterator<Item = (State, Number)>,
    out: &mut impl Write,
) -> io::Result<()> {
    for (state, weight) in ends {
        out.write_all(keyword.as_bytes())?;
        write_state(automaton, state, out)?;
        match weight.to_string() {
            _ if weight.is_zero() => {}
            text if automaton.state(&text).is_some() => write!(out, " {}", unlike_a_name(&text))?,
            text => write!(out, " {text}")?,
        }
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Another spelling of a weight, for one that is spelled like a state.
fn unlike_a_name(weight: &str) -> String {
    weight.strip_prefix('-').map_or_else(|| format!("+{weight}"), |size| format!("-0{size}"))
}

fn write_state(automaton: &Automaton, state: State, out: &mut impl Write) -> io::Result<()> {
    match automaton.names().number(state.0) {
        Some(number) => out.write_all(itoa::Buffer::new().format(number).as_bytes()),
        None => write_name(out, &automaton.name(state), true),
    }
}

fn write_weight(weight: &Number, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b" ")?;
    match weight.to_i64() {
        Some(small) => out.write_all(itoa::Buffer::new().format(small).as_bytes()),
        None => write!(out, "{weight}"),
    }
}
