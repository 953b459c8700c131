//! What a reader tells a person about a file that it did read.

use super::message::Message;
use super::span::Span;

const MANY_NOTES: usize = 12;

/// An assumption or a warning from a reader.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    message: Message,
    is_routine: bool,
}

impl Note {
    /// What it says.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// Whether most files of the format get this note, so that it is no cause for a warning.
    pub fn is_routine(&self) -> bool {
        self.is_routine
    }
}

/// Notes in the order in which they came up. None is there twice.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes(pub Vec<Note>);

impl Notes {
    pub fn warn(&mut self, message: impl Into<Message>) {
        self.add(message.into(), false);
    }

    pub fn routine(&mut self, message: impl Into<Message>) {
        self.add(message.into(), true);
    }

    /// Says which of two fair readings was taken at a place in a text. After many, one note stands for the rest.
    pub fn doubt(&mut self, span: Span, text: &str, reading: &str) {
        if self.0.len() < MANY_NOTES {
            self.warn(format!("line {}: {reading}", span.line(text)));
        } else {
            self.warn("further places can be read in two ways");
        }
    }

    pub fn add(&mut self, message: Message, is_routine: bool) {
        let note = Note { message, is_routine };
        if !self.0.contains(&note) {
            self.0.push(note);
        }
    }
}

impl<M: Into<Message>> Extend<M> for Notes {
    fn extend<I: IntoIterator<Item = M>>(&mut self, warnings: I) {
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }
}
