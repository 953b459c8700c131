//! The `.cra` text format.

use super::wfa::Mentions;
use crate::automaton::{Builder, Expression, RegisterAutomaton, Semiring};
use crate::diagnostic::{Error, Result, quoted, suggestion};
use crate::format::shared::decode::lines;
use crate::format::shared::lexer::{Lexer, unknown_statement, write_name};
use crate::format::shared::statement::{self, Dialect};
use crate::format::shared::{self, Context, Descriptor};
use crate::number::Number;
use crate::work::Order;
use std::io::{self, Write};

const KEYWORDS: [&str; 4] = ["semiring", "register", "initial", "final"];
const STATE: &str = "the name of a state";
const REGISTER: &str = "the name of a register";
const PUNCTUATION: &[char] = &['(', ')', ',', ';', ':', '=', '+', '-', '−', '–'];
const MINUS: &[&str] = &["-", "−", "–"];

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["cra"],
    reader: shared::Reader::Signed { signature: |text| statement::signature(text, Dialect::Registers), read },
    writer: Some(|automaton, _, out, limits| Ok(write(&automaton.forget_labels().to_registers(limits)?, out)?)),
};

fn read(text: &str, context: &mut Context) -> Result<()> {
    let mut reader = Reader::default();
    // Registers first, so that they may be declared after their use.
    for declarations in [true, false] {
        for (line, text) in lines(text) {
            context.at_line(line, |context| reader.statement(Lexer(text), declarations, context))?;
        }
    }
    context.notes.extend(reader.mentions.suspects(&reader.machine.state_names));
    if reader.machine.start.is_none() && !reader.machine.states.is_empty() {
        return Err(Error::input("no state is initial; add a line `initial STATE`"));
    }
    // The conversion needs the semiring now, so nothing later may imply another.
    context.declare(context.semiring(), "the register automaton")?;
    context.registers = Some(RegisterAutomaton { semiring: context.semiring(), ..reader.machine });
    Ok(())
}

#[derive(Default)]
struct Reader {
    machine: RegisterAutomaton,
    mentions: Mentions,
    terms: u64,
}

impl Reader {
    fn statement(&mut self, mut lexer: Lexer, declarations: bool, context: &mut Context) -> Result<()> {
        if lexer.at_end() {
            return Ok(());
        }
        let first = lexer.name(STATE, &[':'])?;
        let keyword = if lexer.take_arrow() { "->".into() } else { first.to_ascii_lowercase() };
        match (keyword.as_str(), declarations) {
            ("semiring", true) => {
                let word = lexer.word(&[]);
                context.declare(word.parse()?, word)?;
            }
            ("register", true) => self.declare_register(&mut lexer, context)?,
            ("initial", false) => {
                let state = self.state(&lexer.name(STATE, &[':'])?, context);
                if self.machine.start.replace(state).is_some_and(|known| known != state) {
                    return Err(Error::input("a register automaton has one initial state, and this is a second"));
                }
            }
            ("final", false) => {
                let state = self.state(&lexer.name(STATE, &[':'])?, context);
                lexer.expect(":")?;
                let output = self.expression(&mut lexer, context)?;
                self.machine.states[state as usize].output.extend(output);
            }
            ("->", false) => self.arc(&first, &mut lexer, context)?,
            (keyword, _) if keyword == "->" || KEYWORDS.contains(&keyword) => return Ok(()),
            _ => return Err(unknown_statement(&first, &KEYWORDS)),
        }
        let states = self.machine.states.len().max(self.machine.first_values.len());
        Builder::allow(states as u64, 0, context.limits)?;
        lexer.expect_end()
    }

    fn state(&mut self, name: &str, context: &Context) -> u32 {
        let state = self.machine.state_names.intern(name);
        self.machine.states.resize_with(self.machine.state_names.len(), Default::default);
        self.mentions.count(state, context.line);
        state
    }

    fn declare_register(&mut self, lexer: &mut Lexer, context: &mut Context) -> Result<()> {
        let is_quoted = lexer.at_quote();
        let name = lexer.name(REGISTER, &['='])?;
        if !is_quoted && !is_plain_register(&name) {
            return Err(Error::input(format!(
                "{} would be misread in an expression; put it in quotes or choose another name",
                quoted(&name)
            )));
        }
        if (self.machine.register_names.intern(&name) as usize) < self.machine.first_values.len() {
            return Err(Error::input(format!("the register {} is declared twice", quoted(&name))));
        }
        lexer.take(&["="]);
        let value = match lexer.word(&[]) {
            "" => return Err(lexer.missing("the register's first value")),
            word => context.weight(word)?,
        };
        self.machine.first_values.push(value);
        Ok(())
    }

    fn arc(&mut self, source: &str, lexer: &mut Lexer, context: &mut Context) -> Result<()> {
        let state = self.state(source, context) as usize;
        let target = self.state(&lexer.name(STATE, &[':'])?, context);
        if self.machine.states[state].next.replace(target).is_some() {
            return Err(Error::input(format!(
                "the state {} has an arc out already, and may have only one",
                quoted(source)
            )));
        }
        let mut updates = Vec::new();
        let mut separator = ":";
        while lexer.take(&[std::mem::replace(&mut separator, ";")]) && !lexer.at_end() {
            let register = self.register(&lexer.name(REGISTER, PUNCTUATION)?)?;
            lexer.expect("=")?;
            updates.push((register, self.expression(lexer, context)?));
        }
        updates.order_by_key(|&(register, _)| register);
        if let Some([(register, _), _]) = updates.array_windows().find(|[(register, _), (next, _)]| register == next) {
            return Err(Error::input(format!(
                "the register {} is assigned twice on one arc",
                quoted(&self.machine.register_names.get(*register))
            )));
        }
        updates.shrink_to_fit();
        self.machine.states[state].updates = updates;
        Ok(())
    }

    fn register(&self, name: &str) -> Result<u32> {
        let names = &self.machine.register_names;
        names.find(name).ok_or_else(|| {
            let hint = match Number::recognise(name) {
                Some(_) => "; a constant must be added to a register, as in `x + 3`".into(),
                None => {
                    suggestion(name, (0..names.len() as u32).map(|register| names.get(register)).chain(["inf".into()]))
                }
            };
            Error::input(format!("there is no register {}{hint}", quoted(name)))
        })
    }

    fn expression(&mut self, lexer: &mut Lexer, context: &mut Context) -> Result<Expression> {
        let mut ahead = lexer.clone();
        let operator = ahead.word(PUNCTUATION);
        if !ahead.take(&["("]) {
            return Ok(Vec::from_iter(self.term(lexer, context)?));
        }
        let Some(semiring) = Semiring::of_operator(operator) else {
            return Err(Error::input(format!(
                "{} is neither min nor max{}",
                quoted(operator),
                suggestion(operator, [context.semiring().operator()])
            )));
        };
        context.declare(semiring, operator)?;
        *lexer = ahead;
        let mut terms = Vec::from_iter(self.term(lexer, context)?);
        while lexer.take(&[",", ";"]) {
            terms.extend(self.term(lexer, context)?);
        }
        terms.shrink_to_fit();
        lexer.expect(")").map(|()| terms)
    }

    /// A register with an optional constant, or `None` for infinity.
    fn term(&mut self, lexer: &mut Lexer, context: &mut Context) -> Result<Option<(u32, Number)>> {
        let mut ahead = lexer.clone();
        let word = ahead.word(&[',', ';', ')']);
        if Semiring::of_infinity(word).is_some() {
            *lexer = ahead;
            return context.weight(word).map(|_| None);
        }
        let register = self.register(&lexer.name("a register or `inf`", PUNCTUATION)?)?;
        let constant = if lexer.take(&["+"]) {
            constant(lexer, context)?
        } else if lexer.take(MINUS) {
            -constant(lexer, context)?
        } else {
            Number::ZERO
        };
        self.terms += 1 + (constant.size_in_bytes() / 64) as u64;
        RegisterAutomaton::allow_terms(self.terms, context.limits)?;
        Ok(Some((register, constant)))
    }
}

/// A comma before a digit is a decimal mark, since no term begins with a digit.
fn constant(lexer: &mut Lexer, context: &mut Context) -> Result<Number> {
    let mut ahead = lexer.clone();
    let word = ahead.word(&[';', ')']);
    let separates = |&(at, _): &(usize, &str)| !word[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let numeral = &word[..word.match_indices(',').find(separates).map_or(word.len(), |(position, _)| position)];
    if numeral.is_empty() {
        return Err(lexer.missing("a number"));
    }
    lexer.take(&[numeral]);
    context.number(numeral)
}

fn is_plain_register(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_ascii_digit())
        && !name.contains(PUNCTUATION)
        && Semiring::of_infinity(name).is_none()
}

pub(crate) fn write(machine: &RegisterAutomaton, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "semiring {}", machine.semiring)?;
    for (register, value) in (0..).zip(&machine.first_values) {
        out.write_all(b"register ")?;
        write_register(machine, register, out)?;
        writeln!(out, " {}", value.as_ref().map_or(machine.semiring.infinity().into(), Number::to_string))?;
    }
    let write_state = |out: &mut _, before: &str, state: u32| {
        Write::write_all(out, before.as_bytes())?;
        write_name(out, &machine.state_names.get(state), true)
    };
    if let Some(start) = machine.start {
        write_state(out, "initial ", start)?;
        writeln!(out)?;
    }
    for (state, here) in (0..).zip(&machine.states) {
        if let Some(next) = here.next {
            write_state(out, "", state)?;
            write_state(out, " -> ", next)?;
            out.write_all(b":")?;
            for (index, (register, expression)) in here.updates.iter().enumerate() {
                out.write_all(if index == 0 { b" " } else { b"; " })?;
                write_register(machine, *register, out)?;
                out.write_all(b" = ")?;
                write_expression(machine, expression, out)?;
            }
            writeln!(out)?;
        }
        if !here.output.is_empty() {
            write_state(out, "final ", state)?;
            out.write_all(b": ")?;
            write_expression(machine, &here.output, out)?;
            writeln!(out)?;
        }
    }
    Ok(())
}

fn write_register(machine: &RegisterAutomaton, register: u32, out: &mut impl Write) -> io::Result<()> {
    let name = machine.register_names.get(register);
    write_name(out, &name, is_plain_register(&name))
}

fn write_expression(machine: &RegisterAutomaton, expression: &Expression, out: &mut impl Write) -> io::Result<()> {
    match expression.len() {
        0 => write!(out, "{}", machine.semiring.infinity())?,
        1 => {}
        _ => write!(out, "{}(", machine.semiring.operator())?,
    }
    for (index, (register, constant)) in expression.iter().enumerate() {
        out.write_all(if index == 0 { b"" } else { b", " })?;
        write_register(machine, *register, out)?;
        if constant.is_negative() {
            write!(out, " - {}", -constant.clone())?;
        } else if !constant.is_zero() {
            write!(out, " + {constant}")?;
        }
    }
    out.write_all(if expression.len() > 1 { b")" } else { b"" })
}
