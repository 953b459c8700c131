//! What every reader shares: the automaton under construction, and what is known about the file.

use super::claim::{Claim, Standing};
use super::clues::{Clues, semiring_named};
use super::letters::LetterSet;
use super::numerals::Numerals;
use super::settings::Settings;
use crate::automaton::{Builder, Names, RegisterAutomaton, Semiring, State};
use crate::diagnostic::{Error, Hint, Notes, Result, route};
use crate::model::GraphProblem;
use crate::number::Number;
use crate::work::{Limits, Meter};

/// What a file holds, which decides its ends and the meaning of transposing it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    /// It says which states are initial, and which final.
    Automaton,
    Graph,
    Matrix,
    /// A matrix of which only the arcs are listed.
    SparseMatrix,
    /// The A of x(k+1) = A ⊗ x(k), whose entry (i, j) is the arc j → i.
    SystemMatrix,
    /// A graph in which nobody would expect initial and final states.
    Dataflow,
    /// A statement of f itself, whose reader also takes in the caller's initial weights.
    Problem,
}

impl Content {
    /// Whether the file says where runs begin and end.
    pub fn has_ends(self) -> bool {
        matches!(self, Self::Automaton | Self::Problem)
    }

    /// Whether the file has to write something where there is no arc.
    pub fn is_matrix(self) -> bool {
        self == Self::Matrix
    }
}

pub(crate) struct Context<'a> {
    pub settings: &'a Settings,
    pub limits: &'a Limits,
    pub builder: Builder,
    pub numerals: Numerals,
    pub notes: Notes,
    pub letters: LetterSet,
    pub content: Content,
    pub registers: Option<RegisterAutomaton>,
    /// A graph problem, which is not solved yet and so has no use for the builder.
    pub problem: Option<GraphProblem>,
    /// The nodes that have the attribute which is to be added to their arcs. `None` unless a reader looked for one.
    pub node_weights: Option<Vec<(State, Number)>>,
    pub claim: Claim,
    /// The settings that the reader had a use for.
    pub heeded: Vec<Hint>,
    /// The line being read, for errors and numerals; 0 outside the file.
    pub line: usize,
    pub clues: Clues,
    meter: Meter<'a>,
}

/// Makes a state initial, or final.
pub(crate) type AddEnd = fn(&mut Builder, State, Number) -> &mut Builder;
pub(crate) const ENDS: [(&str, AddEnd); 2] = [("initial", Builder::initial), ("final", Builder::accepting)];

impl<'a> Context<'a> {
    pub fn new(settings: &'a Settings, limits: &'a Limits) -> Self {
        Self {
            settings,
            limits,
            builder: Builder::with_limits(Semiring::MinPlus, limits),
            numerals: Numerals::new(settings.decimal_mark),
            notes: Notes::default(),
            letters: LetterSet::default(),
            content: Content::Automaton,
            registers: None,
            problem: None,
            node_weights: None,
            claim: Claim::default(),
            heeded: Vec::new(),
            line: 0,
            clues: Clues::new(settings.semiring),
            meter: limits.meter(),
        }
    }

    /// A context for one attempt at the text, which knows what this one does but has read no arc.
    pub fn fresh(&self) -> Self {
        Self {
            notes: self.notes.clone(),
            claim: Claim { chosen: self.claim.chosen, ..Claim::default() },
            heeded: self.heeded.clone(),
            clues: self.clues.clone(),
            ..Self::new(self.settings, self.limits)
        }
    }

    pub fn claim(&mut self, standing: Standing, reading: impl Into<String>) {
        self.claim = Claim { chosen: self.claim.chosen, standing, reading: reading.into(), is_tempting: false };
    }

    pub fn heed(&mut self, settings: &[Hint]) {
        self.heeded.extend_from_slice(settings);
    }

    /// Starts afresh with states that are the numbers from `first` on, and room for some arcs.
    pub fn number_states(&mut self, first: u32, states: u64, arcs: u64) -> Result<()> {
        Builder::allow(states, arcs, self.limits)?;
        self.builder = Builder::with_names(Semiring::MinPlus, Names::numbered(first, states as u32), self.limits);
        Ok(())
    }

    /// Reads one line or statement, gives its errors a place, and enforces the limits.
    #[inline]
    pub fn at_line<T>(&mut self, line: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.line = line;
        self.meter.spend(8)?;
        read(self).and_then(|value| self.builder.check_size().map(|()| value)).map_err(|error| error.at_line(line))
    }

    /// Records that this text on the current line implies a semiring.
    pub fn declare(&mut self, semiring: Semiring, text: &str) -> Result<()> {
        self.clues.declare(semiring, text, self.line)
    }

    /// Takes note of what a comment above the data says about the semiring.
    pub fn comment(&mut self, line: usize, text: &str) {
        if let Some(semiring) = semiring_named(text).filter(|_| self.builder.arc_count() == 0) {
            self.clues.suggest(semiring, format!("the comment on line {line} says {semiring}"));
        }
    }

    pub fn semiring(&self) -> Semiring {
        self.clues.found().unwrap_or_default()
    }

    /// Adds an arc, and with `both_ways` the one back.
    pub fn edge(&mut self, [source, target]: [State; 2], both_ways: bool, weight: Number, steps: u32) {
        if both_ways && source != target {
            self.builder.arc_with_steps(target, source, weight.clone(), steps);
        }
        self.builder.arc_with_steps(source, target, weight, steps);
    }

    /// In an event graph, the transitions on a cycle without tokens wait for each other for ever.
    pub fn refuse_deadlock(&self) -> Result<()> {
        let Some(cycle) = self.builder.cycle_without_steps() else { return Ok(()) };
        let transitions = cycle.iter().chain(&cycle[..1]).map(|(_, state)| self.builder.names().get(state.0));
        Err(Error::input(format!("the net deadlocks: the cycle {} has no token", route(transitions))))
    }

    /// Gives a letter to the arc that was added last.
    pub fn letter(&mut self, letter: &str) {
        self.letters.add(self.builder.arc_count() - 1, letter);
    }
}
