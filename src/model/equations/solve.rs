//! The way from a syntax tree to flat equations, and which sequence f is.

use super::flatten::{Task, flatten};
use super::indices;
use super::system::System;
use crate::automaton::Semiring;
use crate::diagnostic::{ErrorKind, Hint, Notes, Result, Span, message};
use crate::language::{Expr, Name, Op, Syntax};
use crate::model::data::{Outside, Program, Text, resolve};
use crate::work::{Limits, Order};
use rustc_hash::FxHashSet;

/// Equations whose names are resolved.
pub(crate) struct Equations<'a> {
    program: Program<'a>,
    is_sequence: Vec<bool>,
}

/// What the caller and the text have settled before any equation is worked out.
pub(crate) struct Options<'a> {
    /// The semiring, if it is certain.
    pub semiring: Option<Semiring>,
    pub oplus: Semiring,
    /// The sequences that are asked for by name, which may be data.
    pub chosen: &'a [String],
    /// Whether the caller says what f is, by those names or otherwise.
    pub is_chosen: bool,
    pub is_restarted: bool,
}

impl<'a> Equations<'a> {
    pub fn new(text: &'a Text, syntax: Syntax) -> Result<Self> {
        let mut program = resolve(text, syntax, Outside::default())?;
        let is_sequence = indices::find_recursion(&program);
        indices::settle(&mut program, &is_sequence)?;
        Ok(Self { program, is_sequence })
    }

    /// Each infinity that the text has, with the semiring in which it is the absent value.
    pub fn infinities(&self) -> &[(Semiring, Span)] {
        &self.program.infinities
    }

    pub fn is_tropical(&self) -> bool {
        self.program.is_tropical
    }

    /// Whether `min` is written over some sequence, so that ⊕ cannot be max.
    pub fn has_a_min_of_sequences(&self) -> bool {
        let is_one = &mut |part: &Expr| {
            part.op() == Some(Op::Best(Semiring::MinPlus)) && indices::is_recursive(part, &self.is_sequence)
        };
        self.program.functions.iter().flat_map(|function| &function.rules).any(|rule| rule.body.any(is_one))
    }

    pub fn flatten(&self, options: &Options, notes: &mut Notes, limits: &Limits) -> Result<System> {
        let Self { program, is_sequence } = self;
        let name_of = |choice: &String| program.names.find(choice.split('=').next()?).map(Name);
        let chosen = Vec::from_iter(options.chosen.iter().filter_map(name_of));
        let answers = self.answers(&chosen)?;
        let task = |answers, keeps_inputs| Task {
            program,
            is_sequence,
            answers,
            chosen: &chosen,
            is_chosen: options.is_chosen,
            oplus: options.oplus,
            keeps_inputs,
            is_restarted: options.is_restarted,
            limits,
        };
        // Without a recursion, only values that are given to start from make a text a system and no formula.
        let defined = program.defined();
        let has_one_index = |name: &Name| program.function(*name).arity == 1 && !program.function(*name).is_vector;
        let is_a_start = |name: &Name| has_one_index(name) && self.equation_of(*name).is_none();
        let is_a_system = self.has_recursion() || options.is_restarted || defined.iter().any(is_a_start);
        // Data is best kept as a sequence, as the input u(k) = 6k is. But `f(n-1) + u(n)` is linear only if u is data.
        let is_kept = |name: &Name| {
            let is_reached_otherwise = is_a_system && program.function(*name).is_used || is_sequence[name.index()];
            has_one_index(name) && !is_reached_otherwise
        };
        let wanted: FxHashSet<Name> = answers.iter().copied().collect();
        let kept = defined.iter().copied().filter(|name| is_kept(name) && !wanted.contains(name));
        let all = Vec::from_iter(answers.iter().copied().chain(kept));
        let mut first_notes = notes.clone();
        let system = match flatten(&task(&all, is_a_system), &mut first_notes) {
            Ok(system) if system.operator.is_none_or(|(own, _)| options.semiring.is_none_or(|known| known == own)) => {
                *notes = first_notes;
                system
            }
            Err(error) if error.kind() != ErrorKind::Input && is_a_system => return Err(error),
            _ => flatten(&task(&answers, false), notes)?,
        };
        if !options.is_chosen {
            self.note_which_is_f(&answers, &system, notes);
        }
        Ok(system)
    }

    fn has_recursion(&self) -> bool {
        self.is_sequence.contains(&true)
    }

    /// Where the first definition of a name begins that is no given value.
    fn equation_of(&self, name: Name) -> Option<u32> {
        let rules = &self.program.function(name).rules;
        rules.iter().find(|rule| rule.variables().next().is_some()).map(|rule| rule.span.start)
    }

    /// The names whose sequences are wanted, that of f first. Without a recursion, those are the ones that nothing uses.
    fn answers(&self, chosen: &[Name]) -> Result<Vec<Name>> {
        let program = &self.program;
        let mut names = program.defined();
        if let (false, Some(&first)) = (names.iter().any(|&name| program.function(name).arity > 0), names.first()) {
            let cause = "this defines no sequence; one has an index, as in `f(n) = 2n`";
            return Err(program.function(first).rules[0].span.error(cause));
        }
        let has_recursion = self.has_recursion();
        let is_a_result = |name: Name| match program.function(name) {
            _ if has_recursion => self.is_sequence[name.index()],
            function => !function.is_used && (function.arity == 1 || self.equation_of(name).is_some()),
        };
        names.retain(|&name| program.function(name).arity > 0 && (is_a_result(name) || chosen.contains(&name)));
        names.order_by_key(|&name| (!is_a_result(name), self.equation_of(name).unwrap_or(u32::MAX)));
        Ok(names)
    }

    /// Says what f is, wherever a reader could take another name for it.
    fn note_which_is_f(&self, answers: &[Name], system: &System, notes: &mut Notes) {
        let program = &self.program;
        let Some((&main, others)) = answers.split_first() else { return };
        let main_name = program.quoted(main);
        let is_like_a_sequence =
            |name: &Name| !self.is_sequence[name.index()] && system.names.find(&program.names.get(name.0)).is_some();
        let is_earlier = |name: &Name| self.equation_of(*name).is_some_and(|own| Some(own) < self.equation_of(main));
        let others = Vec::from_iter(others.iter().copied().filter(|&name| self.equation_of(name).is_some()));
        // A sequence that is called f, or that uses the first one and is used by none, looks like the result.
        let is_an_output = |name: &&Name| {
            program.names.get(name.0) == "f" || program.function(main).is_used && !program.function(**name).is_used
        };
        if let Some(&other) = others.iter().find(is_an_output).or(others.first()) {
            let choice = format!("f is {main_name}, whose equation comes first; ");
            let note = message![choice, Hint::FINAL, format!(" chooses another, such as {}", program.quoted(other))];
            notes.add(note, !is_an_output(&&other));
        } else if let Some(data) = program.defined().into_iter().filter(is_like_a_sequence).find(is_earlier) {
            let data = program.quoted(data);
            notes.routine(message![format!("{data} is data, so f is {main_name}; "), Hint::FINAL, " chooses another"]);
        }
    }
}
