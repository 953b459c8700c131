//! Stepping a vector that is far too long to write out, as an *edge-valued decision diagram* (EVMDD).
//!
//! A state is a tuple of small *variables*, and the vector gives each state the least cost of going on from it. The
//! diagram has a *level* of nodes for each variable. A node has an edge for each value of its variable, with a weight,
//! to a node of the next level. The cost of a state is the sum of the weights along its path. The least weight at each
//! node is 0 and no node is there twice, so equal vectors have equal diagrams.
//!
//! A step is a choice, whose outcome and cost depend on a few variables. It is taken backwards: a `transducer` rewrites
//! those levels and adds one for the choice, and then the least over that level is taken. Both are done as in
//! TdZdd, level by level: downwards to find which nodes are needed, and upwards to merge those that are equal.
//!
//! - `vector` is the diagram, `level` one row of its nodes with each `edge`, and `rebuild` the two passes.
//! - `numbering` finds equal keys, on all cores.
//! - `repeat` sees when the vector repeats, and `retrace` finds the choices of a cheapest path.

mod edge;
mod level;
mod numbering;
mod rebuild;
mod repeat;
mod retrace;
mod transducer;
mod vector;

pub(crate) use repeat::{Repeat, RepeatFinder};
pub(crate) use retrace::Retracer;
pub(crate) use transducer::{Move, Rewrite, Transducer};
pub(crate) use vector::Vector;
