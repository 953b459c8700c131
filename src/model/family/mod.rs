//! Local problems on families of graphs G(n), from their text to an automaton for the optimum.
//!
//! Take domination of the path P(n). The rule of vertex i says that one of x(i−1), x(i) and x(i+1) is 1. Label the
//! vertices from left to right. After each, all that matters of the past is how far each open rule has got: here,
//! whether the last vertex is dominated yet, and whether the next one is already. Those are the states.
//!
//! - `named` has the problems that go by a name, as texts. `problem` reads the statements, and `notation` the graph.
//! - `graphs` builds G(n) for one n, slice by slice.
//! - `rules` evaluates each rule at each vertex, with the labels unknown, which gives a decision `diagram`.
//! - `plan` turns the diagrams into one step for each label, on states that are packed into words.
//! - `layers` explores the states, and `transfer` joins the repeating steps into a graph whose runs are the labellings.
//! - `solved` is what an automaton keeps of all this, for an optimal `labelling` and for `counts`.

mod diagram;
mod graphs;
mod labelling;
mod named;
mod notation;
mod origin;
mod problem;
mod rules;
mod solvers;

pub(crate) use labelling::Sample;
pub use labelling::{Block, Labelling};
pub use named::NamedProblem;
pub(crate) use named::is_a_family;
pub(crate) use origin::{Family, automaton};
pub(crate) use problem::Source;
