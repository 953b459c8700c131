//! Stepping the vector x(n) until it provably repeats.
//!
//! - `layout` orders the states, and `schedule` sorts the arcs by what vector instructions can do with them.
//! - `kernel` computes part of one layer, and `stepper` keeps the last few layers.
//! - `history` proposes a period from hashes, and only `regime` may accept one.
//! - `function` turns that into the closed form of f, `lap` and `best_cycle` into a cycle of least rate,
//!   and `vectors` into the answers for every state.
//!
//! With transient T, period p and longest arc L it takes about T + L + 2p layers of O(states + arcs)
//! each, in O(L · states + arcs) space. Peeling is quicker where T or p is large.

mod best_cycle;
mod function;
mod history;
mod kernel;
mod lap;
mod layout;
mod regime;
mod schedule;
mod stepper;
mod vectors;

pub(super) use function::{stepped_form, stepped_values};
pub(super) use layout::{Layout, Relays};
pub(super) use schedule::Schedule;
pub(super) use stepper::Stepper;
pub(super) use vectors::{stepped_settling, stepped_vectors};
