//! What the readers and writers have in common. Nothing here knows the list of formats.

pub(super) mod attributes;
pub(crate) mod bulk;
mod cells;
mod claim;
mod clues;
mod context;
pub(super) mod decode;
mod descriptor;
mod fields;
pub(super) mod letters;
pub(super) mod lexer;
pub(crate) mod nodes;
mod numerals;
mod settings;
mod spelling;
pub(super) mod statement;
mod unused;
pub(super) mod vcsn;
pub(super) mod xml;

pub(super) use claim::{Chosen, Standing};
pub(super) use clues::semiring_named;
pub(super) use context::{AddEnd, Content, Context, ENDS};
pub(super) use descriptor::{Descriptor, Out, ReadText, Reader, Signature};
pub(super) use fields::{Fields, is_index};
pub(super) use numerals::Numerals;
pub use settings::{Columns, DecimalMark, Labels, Start};
pub(super) use settings::{Liberties, Settings};
pub(super) use spelling::{Spelling, is_word_for_a_weight};
pub(super) use unused::{Unused, is_for_drawing};
