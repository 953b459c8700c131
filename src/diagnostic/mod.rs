//! What the crate tells a person: errors, notes, and the sentences that both are made of.

mod error;
mod excess;
pub(crate) mod message;
mod note;
mod span;
mod text;

pub use error::{Error, ErrorKind, Result};
pub(crate) use error::{MOST_STATES_EVER, too_large};
pub use excess::Excess;
pub(crate) use excess::Need;
pub(crate) use message::message;
pub use message::{Hint, Message};
pub use note::Note;
pub(crate) use note::Notes;
pub(crate) use span::Span;
pub(crate) use text::{
    LONGEST_NAME, PALETTE, SHORT_LIST, abridged, clipped, counted, is_unprintable, loose, quoted, route, suggestion,
    to_show,
};
