//! What a file and its reader's caller say about the semiring.

use crate::automaton::Semiring;
use crate::diagnostic::{Error, Hint, Message, Notes, Result, message, quoted};

/// The one semiring that a title or a comment names, as in `(max,+)` or `min-plus`.
pub(crate) fn semiring_named(text: &str) -> Option<Semiring> {
    let mut lowered = String::new();
    let mut previous = ' ';
    for c in text.chars().take(400) {
        // A capital may begin a word, as in `TropicalMaxPlus`.
        if c.is_uppercase() && previous.is_lowercase() {
            lowered.push(' ');
        }
        lowered.extend(c.to_lowercase());
        previous = c;
    }
    let text = lowered;
    // The operator must begin a word, which it does not in "admin + travel".
    let is_named = |semiring: &Semiring| {
        text.match_indices(semiring.operator()).any(|(start, operator)| {
            let rest = text[start + operator.len()..].trim_start_matches(|c: char| !c.is_alphabetic() && c != '+');
            !text[..start].ends_with(char::is_alphabetic) && (rest.starts_with('+') || rest.starts_with("plus"))
        })
    };
    let mut named = [Semiring::MinPlus, Semiring::MaxPlus].into_iter().filter(is_named);
    named.next().filter(|_| named.next().is_none())
}

#[derive(Clone, Default)]
pub(crate) struct Clues {
    /// The semiring so far, and what implied it.
    declared: Option<(Semiring, Message)>,
    is_from_caller: bool,
    /// A semiring that only a comment or a dialect points to, and why.
    suggested: Option<(Semiring, String)>,
    /// Whether the format has min-plus unless a file says otherwise, so that nothing is assumed.
    pub is_min_plus_by_default: bool,
}

impl Clues {
    pub fn new(given: Option<Semiring>) -> Self {
        let declared = given.map(|semiring| (semiring, Hint::SEMIRING.set(semiring.name()).into()));
        Self { declared, is_from_caller: given.is_some(), ..Self::default() }
    }

    /// Records that `text` implies a semiring, which must agree with all that came before. Line 0 is outside the file.
    pub fn declare(&mut self, semiring: Semiring, text: &str, line: usize) -> Result<()> {
        match &self.declared {
            None if line == 0 => self.declared = Some((semiring, quoted(text).into())),
            None => self.declared = Some((semiring, format!("{} on line {line}", quoted(text)).into())),
            Some((known, cause)) if *known != semiring => {
                let start = format!("{} means {semiring}, but ", quoted(text));
                return Err(Error::input(message![start, cause.clone(), format!(" means {known}")]));
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// Records a semiring that counts unless something firmer says otherwise.
    pub fn suggest(&mut self, semiring: Semiring, reason: String) {
        self.suggested.get_or_insert((semiring, reason));
    }

    /// The semiring, if it is certain.
    pub fn declared(&self) -> Option<Semiring> {
        self.declared.as_ref().map(|&(semiring, _)| semiring)
    }

    /// The semiring, if anything points to one.
    pub fn found(&self) -> Option<Semiring> {
        let suggested = self.suggested.as_ref().map(|&(semiring, _)| semiring);
        self.declared().or(suggested)
    }

    /// Whether min-plus is a mere assumption.
    pub fn is_assumed(&self) -> bool {
        self.found().is_none() && !self.is_min_plus_by_default
    }

    /// Notes a suggestion that was followed or overruled.
    pub fn note_suggestion(&self, notes: &mut Notes) {
        let Some((suggested, reason)) = &self.suggested else { return };
        match &self.declared {
            None => {
                let other = Hint::SEMIRING.set(suggested.pick("max-plus", "min-plus"));
                notes.routine(message![format!("read as {suggested}, since {reason}; "), other, " overrules that"]);
            }
            Some((known, cause)) if known != suggested && !self.is_from_caller => {
                notes.warn(message![
                    format!("{reason}, but "),
                    cause.clone(),
                    format!(" means {known}, which was used")
                ]);
            }
            Some(_) => {}
        }
    }
}
