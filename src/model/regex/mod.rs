//! From a regular expression to an automaton for the lengths of its matches, counted in characters.
//!
//! Letters play no part, so the pattern first becomes a `Pattern`, in which a part whose lengths form one
//! progression is just three numbers. `a{1000000}` is then one long arc, and `a{0,1000000}` is twenty choices.

mod dialect;

use crate::automaton::{Builder, MAX_STEPS, State};
use crate::diagnostic::{Error, Notes, Result, Span};
use crate::work::Order;
use regex_syntax::ast::{self, parse::Parser};
use regex_syntax::hir::{Hir, HirKind, Look, Repetition, translate::Translator};
use std::rc::Rc;

/// The lengths `first`, `first + step`, and so on, with `extra` of them after the first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Run {
    first: u64,
    step: u64,
    extra: u64,
}

/// What a pattern says about lengths. No alternatives at all is the pattern that nothing matches.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Pattern {
    Run(Run),
    Sequence(Vec<Pattern>),
    Choice(Vec<Pattern>),
    Times(Rc<Repeated>, u64),
    Star(Rc<Repeated>),
    /// Once or more.
    Plus(Rc<Repeated>),
}

/// A part that may occur in several places. Its size is kept, since nested repetitions multiply it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Repeated {
    states: u64,
    tree: Pattern,
}

/// Whether a part of the pattern is sure to be at the start of the match, and at its end.
#[derive(Clone, Copy)]
struct Place {
    is_first: bool,
    is_last: bool,
}

/// Adds the states and arcs for a whole match of the pattern.
pub(crate) fn build(pattern: &str, builder: &mut Builder, notes: &mut Notes) -> Result<()> {
    let refusal = |cause: String, span: &ast::Span| {
        Span { start: span.start.offset as u32, end: span.end.offset as u32 }
            .error(cause)
            .located(pattern, pattern.len())
    };
    let syntax = Parser::new().parse(pattern).map_err(|error| refusal(error.kind().to_string(), error.span()))?;
    let hir = Translator::new()
        .translate(pattern, &syntax)
        .map_err(|error| refusal(error.kind().to_string(), error.span()))?;
    dialect::note_differences(pattern, &syntax, notes);
    let tree = Pattern::of(&hir, Place { is_first: true, is_last: true }, builder)?;
    allow(std::slice::from_ref(&tree), builder)?;
    let start = new_state(builder);
    let end = new_state(builder);
    builder.initial(start, 0).accepting(end, 0);
    tree.add(start, end, builder)
}

/// Fails if these parts together would pass the limits.
fn allow(parts: &[Pattern], builder: &Builder) -> Result<()> {
    let states = parts.iter().map(Pattern::states).fold(2, u64::saturating_add);
    builder.allow_more(states, states)
}

fn new_state(builder: &mut Builder) -> State {
    builder.numbered_state(builder.names().len() as u32)
}

impl Run {
    fn single(length: u64) -> Self {
        Self { first: length, step: 0, extra: 0 }
    }

    fn last(self) -> Option<u64> {
        self.first.checked_add(self.step.checked_mul(self.extra)?)
    }

    /// One after the other, if that is a run too.
    fn then(self, other: Self) -> Option<Self> {
        let are_alike = self.extra == 0 || other.extra == 0 || self.step == other.step;
        let first = self.first.checked_add(other.first).filter(|_| are_alike)?;
        Self { first, step: self.step.max(other.step), extra: self.extra.checked_add(other.extra)? }.checked()
    }

    /// With one more length before the first, if that is a run too.
    fn after(self, length: u64) -> Option<Self> {
        let step = self.first.checked_sub(length)?;
        if step == 0 {
            return Some(self);
        }
        (self.extra == 0 || step == self.step).then_some(Self {
            first: length,
            step,
            extra: self.extra.checked_add(1)?,
        })
    }

    fn times(self, count: u64) -> Option<Self> {
        Self { first: self.first.checked_mul(count)?, extra: self.extra.checked_mul(count)?, ..self }.checked()
    }

    fn checked(self) -> Option<Self> {
        self.last().map(|_| self)
    }

    /// Numbers of steps whose subsets add up to just the extra lengths: 1, 2, 4, … and the rest.
    fn choices(self) -> impl Iterator<Item = u64> {
        let powers = (0..u64::BITS).map(|exponent| 1u64 << exponent);
        let counts = powers.map_while(move |power| Some(self.extra.checked_sub(power - 1)?.min(power)));
        counts.filter(|&count| count > 0).map(move |count| count * self.step)
    }
}

impl Pattern {
    fn length(length: u64) -> Self {
        Self::Run(Run::single(length))
    }

    fn of(hir: &Hir, place: Place, builder: &Builder) -> Result<Self> {
        Ok(match hir.kind() {
            HirKind::Empty => Self::length(0),
            HirKind::Literal(literal) => Self::length(String::from_utf8_lossy(&literal.0).chars().count() as u64),
            HirKind::Class(class) if class.is_empty() => Self::Choice(Vec::new()),
            HirKind::Class(_) => Self::length(1),
            HirKind::Look(look) => allow_anchor(*look, place).map(|()| Self::length(0))?,
            HirKind::Capture(capture) => Self::of(&capture.sub, place, builder)?,
            HirKind::Repetition(repetition) => Self::repeated(repetition, place, builder)?,
            HirKind::Alternation(parts) => {
                let parts = parts.iter().map(|part| Self::of(part, place, builder)).collect::<Result<Vec<_>>>()?;
                // Comparing them takes as long as building them.
                allow(&parts, builder)?;
                Self::choice(parts)
            }
            HirKind::Concat(parts) => {
                let is_empty = |part: &&Hir| part.properties().maximum_len() == Some(0);
                let leading = parts.iter().take_while(is_empty).count();
                let trailing = parts.iter().rev().take_while(is_empty).count();
                let tree = |(index, part): (usize, &Hir)| {
                    let is_first = place.is_first && index <= leading;
                    let is_last = place.is_last && index + 1 + trailing >= parts.len();
                    Self::of(part, Place { is_first, is_last }, builder)
                };
                Self::sequence(parts.iter().enumerate().map(tree).collect::<Result<_>>()?)
            }
        })
    }

    fn repeated(Repetition { min, max, sub, .. }: &Repetition, place: Place, builder: &Builder) -> Result<Self> {
        let is_taken_once = max.is_some_and(|max| max <= 1);
        let place = if is_taken_once { place } else { Place { is_first: false, is_last: false } };
        let inner = Self::of(sub, place, builder)?;
        allow(std::slice::from_ref(&inner), builder)?;
        let optional = match max {
            Some(max) => Self::choice(vec![Self::length(0), inner.clone()]).times((max - min).into()),
            // As `x x*`, each `+` inside another would double the size.
            None if *min == 1 && !matches!(inner, Self::Run(_)) => return Ok(Self::Plus(inner.shared())),
            None => Self::Star(inner.clone().shared()),
        };
        Ok(Self::sequence(vec![inner.times((*min).into()), optional]))
    }

    fn shared(self) -> Rc<Repeated> {
        Rc::new(Repeated { states: self.states(), tree: self })
    }

    fn times(self, count: u64) -> Self {
        match self {
            _ if count == 0 => Self::length(0),
            Self::Run(run) if let Some(run) = run.times(count) => Self::Run(run),
            Self::Star(_) => self,
            _ if count == 1 => self,
            _ => Self::Times(self.shared(), count),
        }
    }

    /// The order of the parts does not change the lengths, so all runs that can join do.
    fn sequence(parts: Vec<Self>) -> Self {
        let mut joined = Run::single(0);
        let mut others = Vec::new();
        for part in parts.into_iter().flat_map(|part| if let Self::Sequence(inner) = part { inner } else { vec![part] })
        {
            match part {
                Self::Run(run) if let Some(longer) = joined.then(run) => joined = longer,
                other => others.push(other),
            }
        }
        if joined != Run::single(0) || others.is_empty() {
            others.push(Self::Run(joined));
        }
        if others.len() == 1 { others.remove(0) } else { Self::Sequence(others) }
    }

    fn choice(mut parts: Vec<Self>) -> Self {
        parts.order_by(Ord::cmp);
        parts.dedup();
        let mut runs = parts.iter().rev().map(|part| if let Self::Run(run) = part { Some(*run) } else { None });
        let join = |later: Run, earlier: Option<Run>| later.after(earlier.filter(|run| run.extra == 0)?.first);
        match runs.next().flatten().and_then(|last| runs.try_fold(last, join)) {
            Some(run) => Self::Run(run),
            None if parts.len() == 1 => parts.remove(0),
            None => Self::Choice(parts),
        }
    }

    /// About how many states `add` makes.
    fn states(&self) -> u64 {
        let sum = |parts: &[Self]| parts.iter().map(Self::states).fold(parts.len() as u64, u64::saturating_add);
        match self {
            Self::Run(run) => run.choices().count() as u64 + run.last().unwrap_or(u64::MAX) / u64::from(MAX_STEPS),
            Self::Sequence(parts) | Self::Choice(parts) => sum(parts),
            Self::Times(part, count) => part.states.saturating_add(1).saturating_mul(*count),
            Self::Star(part) | Self::Plus(part) => part.states.saturating_add(2),
        }
    }

    /// Adds walks of its lengths between two states. None enters the first or leaves the second, unless they are one.
    fn add(&self, from: State, to: State, builder: &mut Builder) -> Result<()> {
        match self {
            // Two lengths are two arcs, which under a star are loops.
            Self::Run(Run { first, step, extra: 1 }) => {
                [*first, first + step].into_iter().for_each(|length| add_arc(from, to, length, builder))
            }
            Self::Run(run) => {
                let mut here = from;
                for steps in run.choices() {
                    let next = new_state(builder);
                    add_arc(here, next, 0, builder);
                    add_arc(here, next, steps, builder);
                    here = next;
                }
                add_arc(here, to, run.first, builder);
            }
            Self::Sequence(parts) => add_in_a_row(&mut parts.iter(), from, to, builder)?,
            Self::Times(part, count) => {
                add_in_a_row(&mut std::iter::repeat_n(&part.tree, *count as usize), from, to, builder)?
            }
            Self::Choice(parts) => parts.iter().try_for_each(|part| part.add(from, to, builder))?,
            Self::Star(part) => {
                let hub = new_state(builder);
                add_arc(from, hub, 0, builder);
                part.tree.add(hub, hub, builder)?;
                add_arc(hub, to, 0, builder);
            }
            Self::Plus(part) => {
                let before = new_state(builder);
                let after = new_state(builder);
                add_arc(from, before, 0, builder);
                part.tree.add(before, after, builder)?;
                add_arc(after, before, 0, builder);
                add_arc(after, to, 0, builder);
            }
        }
        builder.check_size()
    }
}

fn add_in_a_row(
    parts: &mut dyn ExactSizeIterator<Item = &Pattern>,
    from: State,
    to: State,
    builder: &mut Builder,
) -> Result<()> {
    let mut here = from;
    while let Some(part) = parts.next() {
        let next = if parts.len() == 0 { to } else { new_state(builder) };
        part.add(here, next, builder)?;
        here = next;
    }
    Ok(())
}

/// Several arcs, if one cannot take so many steps.
fn add_arc(mut from: State, to: State, mut length: u64, builder: &mut Builder) {
    while length > MAX_STEPS.into() {
        let next = new_state(builder);
        builder.integer_arc(from, next, 0, MAX_STEPS);
        from = next;
        length -= u64::from(MAX_STEPS);
    }
    if length > 0 || from != to {
        builder.integer_arc(from, to, 0, length as u32);
    }
}

/// An anchor at an end of the pattern holds for every whole match. Any other depends on the letters around it.
fn allow_anchor(look: Look, place: Place) -> Result<()> {
    let (mark, end, is_there) = match look {
        Look::Start | Look::StartLF | Look::StartCRLF => ('^', "start", place.is_first),
        Look::End | Look::EndLF | Look::EndCRLF => ('$', "end", place.is_last),
        _ => return Err(Error::input("a word boundary such as `\\b` is look-around, which is not supported")),
    };
    if is_there {
        return Ok(());
    }
    Err(Error::input(format!(
        "`{mark}` is look-around unless it is at the very {end}; a match is always of the whole text"
    )))
}
