//! The notation that equations and graph problems share: from text to a syntax tree with spans.
//!
//! There is one grammar, with a table of spellings in front of it. Nothing here knows what a name means.
//!
//! - `spelling` lists the other ways to write each mark and word, and `margin` what is no part of the mathematics.
//! - `lexer` turns the text into `token`s.
//! - `statements`, `clauses`, `operators`, `operands` and `brackets` are the grammar, from the outside in. They
//!   move one `parser` along the tokens, and build the `tree`.

mod brackets;
mod characters;
mod clauses;
mod lexer;
mod margin;
mod operands;
mod operators;
mod parser;
mod spelling;
mod statements;
mod token;
mod tree;

pub(crate) use characters::{normalized, original_span};
pub(crate) use spelling::{Constant, constant_named, is_reserved, plain_subscript};
pub(crate) use statements::parse;
pub(crate) use token::{Dialect, Notation, is_name};
pub(crate) use tree::{
    Definition, Each, Expr, Heading, Kind, Name, Op, Reference, Relation, Shape, Statement, Style, Syntax,
};
