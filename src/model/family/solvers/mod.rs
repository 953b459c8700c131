//! The ways to solve a graph problem. All of them *sweep* the graph: they give the labels their values one by one, and
//! remember of the past only the *frontier*, which is what the rules that are still open need to know.
//!
//! - An `instance` is the rules on one graph, in the order of the sweep. A `template` is one whose middle slice
//!   stands for any number of slices.
//! - The frontier is either the `residuals` of the open rules, or a `window` of the last labels.
//! - The `transfer` graph lists every state, as frontier-based search does. States are packed into words by `packing`
//!   and explored in `layers`. It solves rings, with their `symmetry`, and gives `counts`.
//! - `stepping` solves a chain with all states in one decision diagram, in the better `encoding` of the two.
//! - `finite` solves one graph in either way, and in its narrower direction.
//! - `choice` picks among them, and `forecast` refuses what is hopeless.

mod choice;
mod counts;
mod encoding;
mod finite;
mod forecast;
mod instance;
mod layers;
mod packing;
mod patterns;
mod residuals;
mod slices;
mod stepping;
mod symmetry;
mod template;
mod transfer;
mod window;

pub(super) use choice::{Goal, Route, Solution, Solved, route, solve};
pub(super) use finite::Finite;
pub use slices::Block;
pub(super) use template::{Layout, check_rules};
