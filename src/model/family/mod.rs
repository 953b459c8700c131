//! Local problems on families of graphs G(n), from their text to an automaton for the optimum.
//!
//! Take domination of the path P(n). The rule of vertex i says that one of x(i−1), x(i) and x(i+1) is 1. Label the
//! vertices from left to right. After each, all that matters of the past is how far each open rule has got: here,
//! whether the last vertex is dominated yet, and whether the next one is already. Those are the states.
//!
//! - `named` has the problems that go by a name, as texts. `problem` reads the statements, and `notation` the graph.
//! - `graphs` builds G(n) for one n, slice by slice.
//! - `rules` evaluates each rule at each vertex, with the labels unknown, which gives a decision `diagram`.
//! - `posed` is the problem as a public value, which has been read and checked but not solved. Each `question` about
//!   it picks one of the `solvers`.
//! - `origin` is what an automaton keeps of the problem, and `labelling` an optimal labelling.

mod diagram;
mod graphs;
mod labelling;
mod named;
mod notation;
mod origin;
mod posed;
mod problem;
mod question;
mod rules;
mod solvers;

pub use labelling::Labelling;
pub(crate) use labelling::Sample;
pub use named::NamedProblem;
pub(crate) use named::is_a_family;
pub(crate) use origin::Family;
pub use posed::GraphProblem;
pub(crate) use problem::Source;
pub use solvers::Block;
