//! What expressions mean: names, tables, functions, ranges and matrices.
//!
//! Equations and graph problems both build on it, and it has a hook for each: a function may have an *axis*, the
//! unbounded index of a sequence, and a symbol may be a vertex. What those are good for is left to the models.
//!
//! First the syntax tree becomes a `program`:
//!
//! - `subscripts` decides whether `x_1` is a name or has an index, and `symbols` which words stand for themselves.
//! - `settings` puts the caller's definitions in place of the text's own.
//! - `resolve` sorts the definitions by name, and `binding` says what each word in them refers to.
//!
//! Then an `evaluator` gives each expression a `value`. A value may be *unknown*: it depends on the index n, or on the
//! labels of a graph. The model that asks supplies an `algebra` for those. The evaluator's work is in `expressions`,
//! `arithmetic`, `conditions`, `sets`, `matrices`, `tables`, `functions`, `ranges` and `keys`, and `usage` sees that
//! everything written was used.

mod algebra;
mod arithmetic;
mod binding;
mod conditions;
mod evaluator;
mod expressions;
mod functions;
mod keys;
mod matrices;
mod program;
mod ranges;
mod resolve;
mod sets;
mod settings;
mod source;
mod subscripts;
mod symbols;
mod tables;
mod usage;
mod value;

pub(crate) use algebra::Algebra;
pub(crate) use evaluator::{Evaluator, RangeSource, World};
pub(crate) use program::{Binding, Pattern, Program, Rule, bounds_on};
pub(crate) use resolve::{Outside, resolve};
pub(crate) use source::Text;
pub(crate) use usage::note_unused;
pub(crate) use value::{Key, Symbol, Value};
