//! The best closed walk of each length.
//!
//! A closed walk stays in one component, and its cost is the sum of its reduced costs. Both searches
//! take the components best rate first, deal with the closed walks through some states, delete those,
//! and go on with the components of the rest. `terms` does so for long walks, and `short` for short ones.

mod bounds;
mod lanes;
mod local;
mod orbits;
mod pieces;
mod short;
mod terms;

pub(crate) use bounds::Best;
pub(crate) use pieces::closed_engine;
pub(crate) use short::closed_values;
pub(crate) use terms::{ClosedTerms, closed_terms};
