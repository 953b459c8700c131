//! Min and max recurrences, as people write them. `language` and `model` do the work, and this settles the semiring.

mod signature;
mod write;

use signature::{begins_with_an_equation, is_a_bare_formula};
pub(crate) use signature::{defines_a_sequence, is_inline};

use crate::automaton::{Selection, Semiring};
use crate::diagnostic::{Hint, Result, Span};
use crate::format::shared::{Content, Context, DecimalMark, Descriptor, Reader};
use crate::format::start;
use crate::language::{self, Dialect, Notation, Syntax};
use crate::model::data::Text;
use crate::model::equations::{self, Equations, Options};
use crate::work::on_a_deep_stack;

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["rec"],
    reader: Reader::Signed {
        signature: |text| (begins_with_an_equation(text) || is_a_bare_formula(text)).into(),
        read,
    },
    writer: Some(|automaton, _, out, limits| write::write(automaton, out, limits)),
};

fn read(text: &str, context: &mut Context) -> Result<()> {
    let text = Text::new(text, "", &context.settings.definitions)?;
    on_a_deep_stack(&mut || compile(&text, context)).map_err(|error| text.locate(error))
}

fn compile(text: &Text, context: &mut Context) -> Result<()> {
    let syntax = parse(text, context)?;
    for &comment in &syntax.comments {
        context.comment(comment.line(&text.whole), comment.of(&text.whole));
    }
    let oplus = syntax.oplus;
    let equations = Equations::new(text, syntax)?;
    for &(semiring, span) in oplus.iter().chain(equations.infinities()) {
        declare(text, semiring, span.of(&text.whole), span, context)?;
    }
    if equations.is_tropical() && !equations.has_a_min_of_sequences() {
        context.clues.suggest(Semiring::MaxPlus, "⊕ usually stands for max".into());
    }

    let settings = context.settings;
    let chosen = match &settings.accepting {
        Some(Selection::Named(names) | Selection::Written(names)) => names.clone(),
        Some(Selection::Weighted(pairs)) => pairs.iter().map(|pair| pair.0.clone()).collect(),
        _ => Vec::new(),
    };
    let is_restarted = settings.start.is_some() || settings.initial.is_some();
    let options = Options {
        semiring: context.clues.declared(),
        oplus: context.semiring(),
        chosen: &chosen,
        is_chosen: settings.accepting.is_some(),
        is_restarted,
    };
    let mut system = equations.flatten(&options, &mut context.notes, context.limits)?;
    let is_suggested = |semiring: Semiring| equations.is_tropical() && context.clues.found() == Some(semiring);
    if let Some((semiring, span)) = system.operator.filter(|pair| !is_suggested(pair.0)) {
        declare(text, semiring, semiring.operator(), span, context)?;
    }
    drop(equations);

    context.content = Content::Problem;
    let vector = start::read(&system.names, context)?.map(|vector| (vector, Hint::START));
    let is_semiring_open = context.clues.found().is_none() && !is_restarted;
    if let Some(semiring) = system.operator_of_data.filter(|_| context.clues.found().is_none()) {
        context.declare(semiring, semiring.operator())?;
    }
    let start = vector.or_else(|| Some((settings.initial.clone()?, Hint::INITIAL)));
    system.start(start, context.semiring(), &mut context.notes, context.limits)?;
    context.builder = equations::automaton(system, context.semiring(), is_semiring_open, context.limits)?;
    Ok(())
}

fn parse(text: &Text, context: &mut Context) -> Result<Syntax> {
    context.heed(&[Hint::SET]);
    context.clues.is_min_plus_by_default = true;
    let has_decimal_comma = context.settings.decimal_mark.map(|mark| mark == DecimalMark::Comma);
    language::parse(
        &text.whole,
        Notation { dialect: Dialect::Equations, has_decimal_comma },
        &mut context.notes,
        context.limits,
    )
}

/// Records that a word at this place implies a semiring.
fn declare(text: &Text, semiring: Semiring, word: &str, span: Span, context: &mut Context) -> Result<()> {
    let line = if (span.start as usize) < text.own { span.line(&text.whole) } else { 0 };
    context.clues.declare(semiring, word, line).map_err(|error| error.at(span))
}
