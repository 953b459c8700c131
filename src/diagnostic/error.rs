//! The one error type. A "no" is never an error: decisions return their counterexample.

use super::excess::{Excess, Need};
use super::message::{Hint, Message, message};
use super::span::{Excerpt, Span};
use std::ops::Range;
use std::sync::Arc;
use std::{fmt, io};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why no answer was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the request is wrong, or ambiguous.
    Input,
    /// The work would pass a limit or the deadline. The input may well be fine.
    Limit,
    /// The caller raised the flag given to [`Limits::with_interrupt`](crate::Limits::with_interrupt).
    Interrupted,
    /// Reading or writing failed.
    Io(io::ErrorKind),
}

/// A refusal, with its cause and, for files, its place.
///
/// ```
/// use unitrop::{Automaton, ErrorKind};
///
/// let error = "initial a\na -> b seven".parse::<Automaton>().unwrap_err();
/// assert_eq!((error.kind(), error.line()), (ErrorKind::Input, Some(2)));
/// ```
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    cause: Message,
    file: Option<String>,
    line: Option<usize>,
    span: Option<Span>,
    excerpt: Option<Excerpt>,
    excess: Option<Excess>,
    source: Option<Arc<io::Error>>,
}

impl Error {
    /// The broad reason, for callers that react to each in its own way.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The line of the input that is at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// For equations and graph problems, the bytes of the text that are at fault.
    ///
    /// ```
    /// let text = "f(0) = 1; f(n) = f(n-1) + cost";
    /// let error = unitrop::Automaton::from_equations(text).unwrap_err();
    /// assert_eq!(error.span().map(|span| &text[span]), Some("cost"));
    /// assert!(error.snippet().is_some_and(|lines| lines.ends_with("^^^^")));
    /// ```
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.map(Span::range)
    }

    /// The line at fault with a caret under the [`span`](Self::span), to print below the error itself.
    pub fn snippet(&self) -> Option<String> {
        self.0.excerpt.as_ref().map(Excerpt::rendered)
    }

    /// The file that the error is about.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The sizes, if a limit that grows with [`Limits::with_max_states`](crate::Limits::with_max_states) was met.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial a\nfinal a\na -> a 1 steps 900".parse()?;
    /// let refusal = a.determinize(&Limits::default().with_max_states(100)).unwrap_err();
    /// let excess = refusal.excess().expect("it is about size");
    /// assert_eq!((excess.needed(), excess.allowed(), excess.unit()), (900, 100, "states"));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    pub fn excess(&self) -> Option<&Excess> {
        self.0.excess.as_ref()
    }

    /// Names the file that the error is about, unless it names one already.
    #[must_use]
    pub fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    /// An error of the caller's own, such as one that makes [`replace_file`](crate::replace_file) give up.
    pub fn new(kind: ErrorKind, cause: impl Into<String>) -> Self {
        Self::of(kind, cause.into().into())
    }

    /// What the error prints, place and all, with its hints as data.
    pub fn message(&self) -> Message {
        let column = self.0.excerpt.as_ref().map_or_else(String::new, |place| format!("column {}: ", place.column));
        let place = match (&self.0.file, self.0.line) {
            (Some(file), Some(line)) => format!("{file}:{line}: {column}"),
            (Some(file), None) => format!("{file}: "),
            (None, Some(line)) => format!("line {line}: {column}"),
            (None, None) => String::new(),
        };
        message![place, self.0.cause.clone()]
    }

    fn of(kind: ErrorKind, cause: Message) -> Self {
        Self(Box::new(Details {
            kind,
            cause,
            file: None,
            line: None,
            span: None,
            excerpt: None,
            excess: None,
            source: None,
        }))
    }

    pub(crate) fn input(cause: impl Into<Message>) -> Self {
        Self::of(ErrorKind::Input, cause.into())
    }

    pub(crate) fn limit(cause: impl Into<Message>) -> Self {
        Self::of(ErrorKind::Limit, cause.into())
    }

    #[cold]
    pub(crate) fn out_of_memory(what: &str) -> Self {
        Self::limit(format!("{what} would take more memory than this machine has to spare"))
    }

    /// The same with an estimate of the bytes, and how many there are.
    #[cold]
    pub(crate) fn beyond_memory(what: &str, needed: u64, spare: u64) -> Self {
        let excess = Excess { need: Need::About((needed >> 20).into()), unit: "MB of memory", allowed: spare >> 20 };
        let mut error = Self::limit(format!("{what} would take {excess} on this machine"));
        error.0.excess = Some(excess);
        error
    }

    pub(crate) fn at_line(mut self, line: usize) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// The same error with this span, unless it has one already.
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    /// Looks the span up in the text. What comes after the first `own` bytes is not the user's file, and has no line.
    pub(crate) fn located(mut self, text: &str, own: usize) -> Self {
        let Some(span) = self.0.span else { return self };
        if span.start as usize > own {
            let added = Span { start: span.start - own as u32 - 1, end: span.end - own as u32 - 1 };
            self.0.excerpt = Some(Excerpt::new(added, &text[own + 1..]));
            self.0.span = None;
        } else {
            self.0.line = Some(span.line(text));
            self.0.excerpt = Some(Excerpt::new(span, text));
        }
        self
    }

    /// The same error with the span that `place` gives for its own.
    pub(crate) fn with_span(mut self, place: &dyn Fn(Span) -> Span) -> Self {
        self.0.span = self.0.span.map(place);
        self
    }

    /// The same error at the line that `place` gives for its own.
    pub(crate) fn with_line(mut self, place: impl FnOnce(usize) -> usize) -> Self {
        self.0.line = self.0.line.map(place);
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<Message>) -> Self {
        self.0.cause = message![self.0.cause, "; ", hint];
        self
    }
}

impl Span {
    /// Bad input at this place.
    pub(crate) fn error(self, cause: impl Into<Message>) -> Error {
        Error::input(cause).at(self)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.source.as_deref().map(|source| source as _)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let mut own = Self::new(ErrorKind::Io(error.kind()), error.to_string());
        own.0.source = Some(Arc::new(error));
        own
    }
}

/// States and arcs are indexed with 32 bits, and a sum of steps along a path must fit in 61.
pub(crate) const MOST_STATES_EVER: u64 = 250_000_000;

/// The refusal for anything that the most states govern.
#[cold]
pub(crate) fn too_large(what: &str, need: Need, unit: &'static str, allowed: u64) -> Error {
    let is_bounded_directly = ["states", "entries"].contains(&unit);
    let is_past_all = matches!(&need, Need::Exactly(size) | Need::AtLeast(size) if *size > MOST_STATES_EVER.into());
    let advice = if is_bounded_directly && is_past_all { " cannot raise it that far)" } else { " raises it)" };
    let excess = Excess { need, unit, allowed };
    let mut error = Error::limit(message![format!("{what} would take {excess} ("), Hint::MAX_STATES, advice]);
    error.0.excess = Some(excess);
    error
}
