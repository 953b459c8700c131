//! What an automaton's function is, and what follows from that.
//!
//! `rates` finds the growth rates from components alone, and `verdict` decides with them. The other
//! queries put what the searches find into the automaton's own terms.

mod closed;
mod compare;
mod extent;
mod formula;
mod generating;
mod lengths;
mod rates;
mod run;
mod summary;
mod system;
mod values;
mod verdict;

pub use closed::ClosedWalks;
pub(crate) use compare::Difference;
pub use compare::{Comparison, Relation};
pub(crate) use extent::Extent;
pub use formula::{Formula, Term};
pub use generating::GeneratingFunction;
pub use lengths::{Bound, LengthSet};
pub use rates::{GrowthRate, Rates};
pub use run::{Run, Segment};
pub use summary::Analysis;
pub use system::{
    BrokenArc, Conflict, CriticalComponent, Delay, Easing, Matrix, Orbit, Powers, Query, Slack, Spectrum, Timetable,
    Vectors, Violation,
};
pub(crate) use system::{DisplayLimits, Shown, ask_for_fewer};
pub(crate) use verdict::first_short_hole;
pub use verdict::{Decision, Property, Verdict, Witness};
