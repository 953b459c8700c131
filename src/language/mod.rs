//! The notation that equations and graph problems share: from text to a syntax tree with spans.
//!
//! There is one grammar, with a table of spellings in front of it. `docs/language.md` writes both out. The parser
//! decides what a sign means from the tokens around it, and from which names the text defines, but never from a value.
//! Where a person could have meant something else, it refuses the text or leaves a note.
//!
//! - `characters` makes look-alikes plain. `spelling` lists the other ways to write each mark and word, and `margin`
//!   what is no part of the mathematics.
//! - `lexer` turns the text into `token`s.
//! - `statements`, `clauses`, `operators`, `products`, `operands` and `brackets` are the grammar, from the outside
//!   in, and `precedence` orders the operators. They move one `parser` along the tokens, and build the `tree`.

mod brackets;
mod characters;
mod clauses;
mod lexer;
mod margin;
mod operands;
mod operators;
mod parser;
mod precedence;
mod products;
mod spelling;
mod statements;
mod token;
mod tree;

pub(crate) use characters::{normalized, original_span};
pub(crate) use spelling::{Constant, constant_named, is_a_formula, is_reserved, plain_subscript, vocabulary};
pub(crate) use statements::parse;
pub(crate) use token::{Dialect, Notation, is_name};
pub(crate) use tree::{
    Comprehension, Definition, Expr, Heading, Kind, ListKind, Name, Op, RangeNotation, Reference, Relation, Statement,
    Style, Syntax,
};
