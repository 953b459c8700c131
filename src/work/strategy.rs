//! Overriding the choice among methods that give the same answer.

use crate::diagnostic::{Error, Result, quoted, suggestion};
use std::str::FromStr;

/// Methods to use where the engine would choose for itself, for tests and measurements. No strategy
/// changes a value or a verdict, but terms and witnesses may differ.
///
/// It is parsed from words joined by commas:
///
/// | Words | Choose |
/// |---|---|
/// | `peel`, `step` | peeling alone, or stepping for as long as it may end |
/// | `i16`, `i32`, `i64`, `big` | the narrowest integers to try; `i128` is the same as `big` |
/// | `sparse`, `dense`, `band`, `fronts` | the sweep for short lengths, where it applies |
/// | `sieve`, `sat` | the method for the covering question, where it applies |
/// | `transfer`, `diagram`, `single` | for a graph problem: listing the states, a decision diagram, or one graph at a time |
/// | `residuals`, `window` | the variables of that diagram: what is left of each rule, or the last labels |
/// | `serial` | one thread, with the same output |
///
/// ```
/// use unitrop::{Automaton, Limits};
///
/// let a: Automaton = "initial a\nfinal a\na -> a 3\na -> a 5 steps 2".parse()?;
/// let stepping = Limits::default().with_strategy("step,i32".parse()?);
/// assert_eq!(a.analyze(&stepping)?.period(), Some(&2.into()));
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Strategy {
    pub(crate) search: Option<Search>,
    pub(crate) precision: Precision,
    pub(crate) sweep: Option<Sweep>,
    pub(crate) covering: Option<Covering>,
    pub(crate) solver: Option<Solver>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) is_serial: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Solver {
    Transfer,
    Diagram,
    Single,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Residuals,
    Window,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    Peel,
    Step,
}

/// The integers that a computation runs on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precision {
    #[default]
    I16,
    I32,
    I64,
    Any,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sweep {
    Sparse,
    Dense,
    Band,
    Fronts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Covering {
    Sieve,
    Sat,
}

type Choice = fn(&mut Strategy);

const WORDS: [(&str, Choice); 19] = [
    ("peel", |s| s.search = Some(Search::Peel)),
    ("step", |s| s.search = Some(Search::Step)),
    ("i16", |s| s.precision = Precision::I16),
    ("i32", |s| s.precision = Precision::I32),
    ("i64", |s| s.precision = Precision::I64),
    ("i128", |s| s.precision = Precision::Any),
    ("big", |s| s.precision = Precision::Any),
    ("sparse", |s| s.sweep = Some(Sweep::Sparse)),
    ("dense", |s| s.sweep = Some(Sweep::Dense)),
    ("band", |s| s.sweep = Some(Sweep::Band)),
    ("fronts", |s| s.sweep = Some(Sweep::Fronts)),
    ("sieve", |s| s.covering = Some(Covering::Sieve)),
    ("sat", |s| s.covering = Some(Covering::Sat)),
    ("transfer", |s| s.solver = Some(Solver::Transfer)),
    ("diagram", |s| s.solver = Some(Solver::Diagram)),
    ("single", |s| s.solver = Some(Solver::Single)),
    ("residuals", |s| s.encoding = Some(Encoding::Residuals)),
    ("window", |s| s.encoding = Some(Encoding::Window)),
    ("serial", |s| s.is_serial = true),
];

impl FromStr for Strategy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut strategy = Self::default();
        for word in text.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            let Some((_, choose)) = WORDS.iter().find(|(known, _)| *known == word) else {
                let hint = suggestion(word, WORDS.map(|(known, _)| known));
                return Err(Error::input(format!("{} is not a strategy{hint}", quoted(word))));
            };
            choose(&mut strategy);
        }
        Ok(strategy)
    }
}

/// A method that has alternatives. See [`Limits::with_observer`](crate::Limits::with_observer).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A round of peeling.
    Peel,
    /// Stepping the vector.
    Step,
    /// Arithmetic on integers of so many bits.
    Integers(u32),
    /// Arithmetic on integers of any size.
    BigIntegers,
    /// The sweep for short lengths that visits only promising states.
    SparseSweep,
    /// The sweep that visits every state.
    DenseSweep,
    /// The sweep that keeps a band of lengths for each state.
    BandSweep,
    /// Sieving the residues of a covering question.
    Sieve,
    /// The built-in SAT solver.
    Sat,
    /// The caller's SAT solver.
    ExternalSolver,
    /// A second thread.
    Threads,
    /// Keeping only the walks that no shorter one can be pumped up to, in place of a sweep.
    Fronts,
    /// Finding the lengths that have a run from the shortest run of each residue.
    ShortestRuns,
    /// Finding a term's offsets by one search for whole runs, where pairing their halves would be quadratic.
    WholeRuns,
    /// Listing the states of a graph problem.
    TransferGraph,
    /// Stepping a decision diagram of them.
    Diagram,
    /// A diagram whose variables are what is left of each rule.
    Residuals,
    /// A diagram whose variables are the last labels.
    Window,
    /// Solving one graph of a family by itself.
    OneGraph,
    /// Passing over the states that a symmetry of the slice maps to others.
    Symmetry,
}

impl From<Sweep> for Method {
    fn from(sweep: Sweep) -> Self {
        match sweep {
            Sweep::Sparse => Self::SparseSweep,
            Sweep::Dense => Self::DenseSweep,
            Sweep::Band => Self::BandSweep,
            Sweep::Fronts => Self::Fronts,
        }
    }
}
