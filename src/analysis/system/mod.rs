//! Every state at once: cycle times, timetables, slack, delays, the vector x(n) and the powers of the matrix.
//!
//! These look at all states, whether or not they lie on an accepting run.

mod delay;
mod orbit;
mod power;
mod query;
mod slack;
mod spectrum;
mod timetable;

pub use delay::{BrokenArc, Conflict, Delay};
pub use orbit::{Orbit, Vectors};
pub use power::{Matrix, Powers};
pub(crate) use query::{DisplayLimits, Shown, ask_for_fewer};
pub use query::{Query, Violation};
pub use slack::{Easing, Slack};
pub use spectrum::{CriticalComponent, Spectrum};
pub use timetable::Timetable;
