//! A best run, as the searches find it.

use crate::graph::Hop;
use dashu_int::{IBig, UBig};

/// A path, a cycle taken `repeat` times, and a path.
pub(crate) struct Route {
    pub value: IBig,
    pub start: u32,
    pub before: Vec<Hop>,
    pub cycle: Vec<Hop>,
    pub repeat: UBig,
    pub after: Vec<Hop>,
}

impl Route {
    pub fn path(value: IBig, start: u32, hops: Vec<Hop>) -> Self {
        Self { value, start, before: hops, cycle: Vec::new(), repeat: UBig::ZERO, after: Vec::new() }
    }
}
