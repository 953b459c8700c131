//! Bounds on size and time. Reaching one is an error of its own kind, never an answer.

use super::racer::Racer;
use super::size::{self, Size};
use super::strategy::{Covering, Method, Strategy};
use super::watch::Watch;
use crate::diagnostic::{Error, ErrorKind, Result};
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

/// How large and how long a computation may get, and who hears of its progress.
///
/// ```
/// use unitrop::{Automaton, ErrorKind, Limits};
///
/// // min(n, 1000) has a deterministic form of 1001 states.
/// let a: Automaton = "initial a\ninitial b 1000\nfinal a\nfinal b\na -> a 1\nb -> b 0".parse()?;
/// let refusal = a.determinize(&Limits::default().with_max_states(100)).unwrap_err();
/// assert_eq!(refusal.kind(), ErrorKind::Limit);
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Limits {
    size: Size,
    watch: Watch,
    strategy: Strategy,
    /// The program and its arguments.
    solver: Option<Arc<[String]>>,
    /// Set while the work is one of two searches in a race.
    racer: Option<Arc<Racer>>,
}

impl Limits {
    /// The most states that a construction builds unless told otherwise.
    pub const DEFAULT_MAX_STATES: u64 = size::DEFAULT_MAX_STATES;

    /// Sets the most states that a construction may build, up to 250 million. Above the default,
    /// the bounds on input size and on working tables grow in proportion.
    #[must_use]
    pub fn with_max_states(mut self, states: u64) -> Self {
        self.size = self.size.with_max_states(states);
        self
    }

    /// Gives up once this moment has passed.
    #[must_use]
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.watch.deadline = Some(deadline);
        self
    }

    /// Gives up soon after another thread sets this flag.
    #[must_use]
    pub fn with_interrupt(mut self, flag: Arc<AtomicBool>) -> Self {
        self.watch.interrupt = Some(flag);
        self
    }

    /// Calls the listener with a few words whenever a new stage of the work begins.
    #[must_use]
    pub fn with_progress(mut self, listener: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.watch.on_stage = Some(Arc::new(listener));
        self
    }

    /// Calls the listener each time that a method which has alternatives is run.
    #[must_use]
    pub fn with_observer(mut self, listener: impl Fn(Method) + Send + Sync + 'static) -> Self {
        self.watch.on_method = Some(Arc::new(listener));
        self
    }

    /// Overrides the engine's choice of methods.
    #[must_use]
    pub fn with_strategy(mut self, strategy: Strategy) -> Self {
        self.strategy = strategy;
        self
    }

    /// Hands the hard covering questions to another SAT solver, such as `cadical -q`.
    ///
    /// The command is split into words as a shell would split it, but no shell runs. The name of a
    /// DIMACS file replaces the word `{}`, or else is added at the end. A model is checked before it
    /// is used; "unsatisfiable" is taken on trust. A deadline or an interrupt ends the solver, along
    /// with the processes that it started.
    ///
    /// # Errors
    /// If the command is empty, or has a quote that is not closed.
    pub fn with_solver(mut self, command: &str) -> Result<Self> {
        let words = shlex::split(command).filter(|words| !words.is_empty());
        let words =
            words.ok_or_else(|| Error::input("the solver's command is empty, or has a quote that is not closed"))?;
        self.solver = Some(words.into());
        Ok(self)
    }

    pub(crate) fn strategy(&self) -> Strategy {
        self.strategy
    }

    /// Whether the caller calls the work off by itself, as it does where it handles Ctrl-C.
    pub(crate) fn can_be_interrupted(&self) -> bool {
        self.watch.interrupt.is_some()
    }

    pub(crate) fn solver(&self) -> Option<&[String]> {
        self.solver.as_deref()
    }

    /// With a solver, sends it even the covering questions that would be easy without it.
    pub(crate) fn preferring_solver(&self) -> Self {
        let covering = self.strategy.covering.or(self.solver.as_ref().map(|_| Covering::Sat));
        Self { strategy: Strategy { covering, ..self.strategy }, ..self.clone() }
    }

    pub(crate) fn racer(&self) -> Option<&Racer> {
        self.racer.as_deref()
    }

    pub(crate) fn for_racer(&self, racer: &Arc<Racer>) -> Self {
        Self { racer: Some(racer.clone()), ..self.clone() }
    }

    /// The limits for work on numbers of this size: tables and budgets shrink, so that they bound bytes.
    pub(crate) fn for_numbers(&self, bits: usize) -> Self {
        Self { size: self.size.for_numbers(bits), ..self.clone() }
    }

    /// The limits for an attempt that is unlikely to succeed, and so gets a fraction of each budget.
    pub(crate) fn with_budgets_divided_by(&self, divisor: u64) -> Self {
        Self { size: self.size.with_budgets_divided_by(divisor), ..self.clone() }
    }

    pub(crate) fn max_states(&self) -> u64 {
        self.size.max_states
    }

    /// The most entries in a working table.
    #[inline]
    pub(crate) fn table(&self) -> u64 {
        self.size.table()
    }

    /// The bytes that the solvers of graph problems may take. Unlike all other limits, it depends on the machine.
    pub(crate) fn memory(&self) -> usize {
        super::memory::spare_bytes()
    }

    pub(super) fn size(&self) -> Size {
        self.size
    }

    pub(crate) fn runs(&self, method: Method) {
        tracing::trace!(?method, "runs");
        if let Some(listener) = &self.watch.on_method {
            listener(method);
        }
    }

    pub(crate) fn stage(&self, name: &str) {
        tracing::debug!("{name}");
        if let Some(listener) = &self.watch.on_stage {
            listener(name);
        }
    }

    /// Fails if the answer is no longer wanted.
    pub(crate) fn poll(&self) -> Result<()> {
        if self.racer().is_some_and(Racer::has_lost) {
            return Err(Error::new(ErrorKind::Interrupted, "another search was quicker"));
        }
        self.watch.poll()
    }

    /// Hands back an error that is only a size limit, and fails with any other, a deadline too.
    pub(crate) fn tolerate(&self, error: Error) -> Result<Error> {
        if error.kind() == ErrorKind::Limit { self.poll().map(|()| error) } else { Err(error) }
    }

    /// Turns a size limit into `None`, for results that are optional.
    pub(crate) fn optional<T>(&self, result: Result<T>) -> Result<Option<T>> {
        result.map(Some).or_else(|error| self.tolerate(error).map(|_| None))
    }

    /// Fails unless a working table of this many entries is allowed.
    pub(crate) fn allow_table(&self, what: &str, entries: u64) -> Result<()> {
        self.size.allow_table(what, entries)
    }

    /// The same for values whose weights and lengths together have this many bits.
    pub(crate) fn allow_values(&self, bits: usize, count: u64) -> Result<()> {
        self.for_numbers(bits).allow_table("the table of values", count)
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("max_states", &self.size.max_states)
            .field("deadline", &self.watch.deadline)
            .finish_non_exhaustive()
    }
}
