//! Exact formulas for weighted automata over one letter.
//!
//! Such an automaton is equally a min-plus or max-plus matrix, or a weighted digraph. It defines
//! f(n), the best weight of an accepting run of length n. This crate finds f exactly for every n,
//! decides whether it is bounded or can be determinised, and builds the simplest equivalent forms.
//!
//! ```
//! use unitrop::{Automaton, Length, Limits};
//!
//! // The fewest coins of 1, 3 and 4 that pay exactly n.
//! let coins = Automaton::from_equations("f(0) = 0; f(n) = 1 + min(f(n-1), f(n-3), f(n-4))")?;
//!
//! let limits = Limits::default();
//! let analysis = coins.analyze(&limits)?;
//! assert_eq!(analysis.rates().growth_rates()[0].rate().to_fraction(), "1/4");
//!
//! let amount: Length = "10^30+2".parse()?;
//! let fewest = analysis.formula().value(amount, &limits)?.expect("it can be paid");
//! assert_eq!(fewest.to_string(), "250000000000000000000000000001");
//! # Ok::<(), unitrop::Error>(())
//! ```
//!
//! A timetable is a max-plus matrix, and its cycle time is an exact [`Number`]:
//!
//! ```
//! use unitrop::{Automaton, Limits, Query, Semiring};
//!
//! let minutes = [[None, Some(10), None], [None, None, Some(12)], [Some(7), None, Some(9)]];
//! let spectrum = Automaton::from_matrix(Semiring::MaxPlus, minutes)?.spectrum(&Query::default(), &Limits::default())?;
//! let bottleneck = spectrum.critical().next().expect("there is a cycle");
//! assert_eq!((bottleneck.rate().numerator(), bottleneck.rate().denominator()), (29.into(), 3.into()));
//! assert_eq!(serde_json::to_value(&spectrum).unwrap()["states"][0]["cycle_time"], "29/3");
//! # Ok::<(), unitrop::Error>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | get an automaton | [`Automaton::from_equations`], [`Automaton::from_family`], [`Automaton::from_regex`], [`Automaton::from_matrix`], [`Automaton::read`], [`ReadOptions`], [`Builder`], `str::parse` |
//! | know its function | [`Automaton::analyze`], [`Automaton::rates`], [`Automaton::values`], [`Automaton::run`], [`Analysis::generating_function`] |
//! | know which lengths have a run, or meet a bound | [`Automaton::lengths`] |
//! | see a graph problem solved | [`GraphProblem`], [`NamedProblem`] |
//! | know every state | [`Automaton::spectrum`], [`Automaton::timetable`], [`Automaton::delay`], [`Automaton::slack`], [`Automaton::orbit`], [`Automaton::power`] |
//! | decide | [`Automaton::check`], [`Automaton::compare`] |
//! | simplify | [`Automaton::determinize`], [`Automaton::chrobak`], [`Automaton::union`], [`Automaton::minimize`] |
//! | write | [`WriteOptions`], [`Json`], [`Analysis::plot`], [`Automaton::draw`], `Display` |
//!
//! Whatever may take long takes [`Limits`]. Reaching one is an [`Error`], never an answer.
//! Results implement `serde::Serialize`, and the feature `petgraph` adds conversions from and to its graphs.

#![forbid(unsafe_code)]
#![warn(missing_docs, missing_debug_implementations, clippy::missing_errors_doc)]

mod analysis;
mod automaton;
mod construct;
mod diagnostic;
mod form;
mod format;
mod graph;
mod language;
mod model;
mod number;
mod render;
mod residue;
mod search;
mod work;

pub use analysis::{
    Analysis, Bound, BrokenArc, ClosedWalks, Comparison, Conflict, CriticalComponent, Decision, Delay, Easing, Formula,
    GeneratingFunction, GrowthRate, LengthSet, Matrix, Orbit, Powers, Property, Query, Rates, Relation, Run, Segment,
    Slack, Spectrum, Term, Timetable, Vectors, Verdict, Violation, Witness,
};
pub use automaton::{Arc, Automaton, Builder, RegisterAutomaton, Selection, Semiring, State, Walk};
pub use construct::{Determinization, GapWitness, Operation};
pub use diagnostic::{Error, ErrorKind, Excess, Hint, Message, Note, Result};
pub use format::{
    Columns, DecimalMark, Format, Input, Labels, Picture, Plan, ReadOptions, Start, Subject, WriteOptions, replace_file,
};
pub use model::{Block, GraphProblem, Labelling, NamedProblem, Throughput};
pub use number::{Length, Number};
pub use render::{Json, Table, write_json};
pub use residue::{Cnf, Progression};
pub use work::{Limits, Method, Strategy};
