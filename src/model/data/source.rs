//! A text with the definitions that the caller adds to it, and its statements before their names are resolved.

use crate::automaton::Names;
use crate::diagnostic::{Error, Hint, Result, message, quoted};
use crate::language::{Definition, Expr, Name, Op, is_name, normalized, original_span};
use std::borrow::Cow;

/// The user's own text, and after it a line for each name that is set from outside.
pub(crate) struct Text<'a> {
    /// All of it, in plain characters.
    pub whole: Cow<'a, str>,
    /// The user's own, as it was given.
    original: &'a str,
    /// The length of the user's own.
    pub own: usize,
    /// Where the lines that are set from outside begin.
    pub settings_from: usize,
}

impl<'a> Text<'a> {
    /// `supplement` is more text of the same standing as the user's own.
    pub fn new(original: &'a str, supplement: &str, settings: &[(String, String)]) -> Result<Self> {
        let mut whole = normalized(original);
        let own = whole.len();
        if !supplement.is_empty() || !settings.is_empty() {
            *whole.to_mut() += &format!("\n{supplement}\n;");
        }
        let settings_from = whole.len();
        for (name, value) in settings {
            let name = normalized(name);
            let head = name.split(['[', '(', '{']).next().unwrap_or_default();
            if !is_name(head.trim()) {
                return Err(Error::input(message![format!("{} is no name; see ", quoted(&name)), Hint::SET]));
            }
            *whole.to_mut() += &format!("\n{name} = {}", normalized(value));
        }
        Ok(Self { whole, original, own, settings_from })
    }

    /// The error with its line, or else with the setting that it is about.
    pub fn locate(&self, error: Error) -> Error {
        let is_in_a_setting = error.span().is_some_and(|span| span.start > self.settings_from);
        let error = error.located(&self.whole, self.own).with_span(&|span| original_span(span, self.original));
        if is_in_a_setting { error.with_hint(message!["see ", Hint::SET]) } else { error }
    }
}

/// All the expressions of a text.
pub(super) struct Source<'a> {
    pub names: Names,
    pub definitions: Vec<Definition>,
    /// Ranges and conditions that stand by themselves.
    pub declarations: Vec<Expr>,
    /// Those of the model's own statements.
    pub others: &'a mut [Expr],
}

impl Source<'_> {
    /// Everything but the left sides.
    pub fn uses(&self) -> impl Iterator<Item = &Expr> {
        let parts =
            self.definitions.iter().flat_map(|definition| [&definition.body].into_iter().chain(&definition.clauses));
        parts.chain(&self.declarations).chain(&*self.others)
    }

    pub fn lefts(&self) -> impl Iterator<Item = &Expr> {
        self.definitions.iter().map(|definition| &definition.left)
    }

    /// Changes every expression and every part of one, innermost first.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Expr, &mut Names) -> Result<()>) -> Result<()> {
        fn rewrite(expr: &mut Expr, change: &mut dyn FnMut(&mut Expr) -> Result<()>) -> Result<()> {
            expr.children_mut().iter_mut().try_for_each(|child| rewrite(child, change))?;
            change(expr)
        }
        let change = &mut |expr: &mut Expr| change(expr, &mut self.names);
        for Definition { left, body, clauses, .. } in &mut self.definitions {
            [left, body].into_iter().chain(clauses).try_for_each(|expr| rewrite(expr, change))?;
        }
        self.declarations.iter_mut().chain(&mut *self.others).try_for_each(|expr| rewrite(expr, change))
    }
}

pub(super) fn name_of(left: &Expr) -> Name {
    left.reference().expect("a left side is a name with its indices").name
}

/// Whether the left side is like `p[1..4]`.
pub(super) fn has_stated_ranges(definition: &Definition) -> bool {
    let indices = definition.left.children();
    !indices.is_empty() && indices.iter().all(|index| index.op() == Some(Op::Interval))
}

/// The words that stand by themselves anywhere in the expression.
pub(super) fn words_of(expr: &Expr) -> Vec<Name> {
    let mut words = Vec::new();
    expr.visit(&mut |part| words.extend(part.bare_name()));
    words
}
