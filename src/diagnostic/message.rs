//! Sentences for people, in which a setting to change is data, so that each front end can word it.

use std::fmt;

/// A setting that a message points to. By itself it prints as the program's flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hint {
    setting: &'static str,
    value: Option<&'static str>,
}

macro_rules! hints {
    ($($name:ident $setting:literal),* $(,)?) => {
        impl Hint {
            $(pub(crate) const $name: Self = Self { setting: $setting, value: None };)*
        }
    };
}

hints! {
    ABSENT "absent", NO_LOOPS "no_loops", START "start", STEPS_ATTRIBUTE "steps_attribute",
    UNIT_STEPS "unit_steps", UNDIRECTED "undirected",
    COLUMNS "columns", DECIMAL "decimal", ENCODING "encoding", FINAL "final", FORGET_LABELS "forget_labels",
    FORMAT "format", INITIAL "initial", LABELS "labels", MAX_STATES "max_states", NEGATE "negate", ROUND "round",
    SEMIRING "semiring", SET "set", STATES "states", MONOTONE "monotone", SYMBOLS "symbols", TIMEOUT "timeout", TRANSPOSE "transpose",
    WEIGHT_ATTRIBUTE "weight_attribute", NODE_WEIGHT "node_weight", PLAN "plan",
}

impl Hint {
    /// The name of the setting, such as `format` or `max_states`.
    pub fn setting(self) -> &'static str {
        self.setting
    }

    /// The value to give it, where the message has one in mind.
    pub fn value(self) -> Option<&'static str> {
        self.value
    }

    fn method(self) -> String {
        let path = match self.setting {
            "max_states" => "Limits::with_max_states".into(),
            "timeout" => "Limits::with_deadline".into(),
            "forget_labels" => "Automaton::forget_labels".into(),
            "states" | "plan" => format!("Query::{}", self.setting),
            "final" => "ReadOptions::accepting".into(),
            "decimal" => "ReadOptions::decimal_mark".into(),
            "round" | "negate" => format!("WriteOptions::{}", self.setting),
            setting => format!("ReadOptions::{setting}"),
        };
        self.value.map_or_else(|| format!("`{path}`"), |value| format!("`{path}` with `{value}`"))
    }

    pub(crate) const fn set(self, value: &'static str) -> Self {
        Self { value: Some(value), ..self }
    }
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flag = if self.setting == "format" { "from".into() } else { self.setting.replace('_', "-") };
        match self.value {
            Some(value) if matches!(self.setting, "semiring" | "columns") => write!(f, "--{value}"),
            Some(value) => write!(f, "--{flag} {value}"),
            None => write!(f, "--{flag}"),
        }
    }
}

/// Text with [`Hint`]s in it. It prints each as the method of this library that it stands for.
///
/// ```
/// use unitrop::{Automaton, Limits};
///
/// let a: Automaton = "initial a\nfinal a\na -> a 1 steps 9".parse()?;
/// let refusal = a.determinize(&Limits::default().with_max_states(2)).unwrap_err();
/// assert!(refusal.message().worded(|hint| hint.setting().to_uppercase()).contains("MAX_STATES raises it"));
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// Each hint with its position in the text.
    hints: Vec<(usize, Hint)>,
}

/// Joins pieces of text, hints and messages into one [`Message`].
macro_rules! message {
    ($($part:expr),* $(,)?) => { $crate::diagnostic::message::Message::default()$(.and($part))* };
}
pub(crate) use message;

impl Message {
    /// The text, with each hint as `word` spells it.
    pub fn worded(&self, word: impl Fn(Hint) -> String) -> String {
        let mut worded = String::new();
        let mut written = 0;
        for &(position, hint) in &self.hints {
            worded += &self.text[written..position];
            worded += &word(hint);
            written = position;
        }
        super::text::printable(&(worded + &self.text[written..])).into_owned()
    }

    /// The settings that it points to.
    pub fn hints(&self) -> impl Iterator<Item = Hint> + '_ {
        self.hints.iter().map(|&(_, hint)| hint)
    }

    pub(crate) fn and(mut self, part: impl Into<Self>) -> Self {
        let part = part.into();
        self.hints.extend(part.hints.into_iter().map(|(position, hint)| (self.text.len() + position, hint)));
        self.text += &part.text;
        self
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { text, hints: Vec::new() }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Hint> for Message {
    fn from(hint: Hint) -> Self {
        Self { text: String::new(), hints: vec![(0, hint)] }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Hint::method))
    }
}
