//! The function that a question is about: that of the runs, with `--closed` that of the closed walks, or the optimum
//! of a graph problem, which is solved only as far as the question needs.

use crate::flags::Source;
use crate::session::{Ends, Session};
use unitrop::{
    Analysis, Automaton, ClosedWalks, Cnf, Formula, GraphProblem, Length, Limits, Number, Property, Rates, Result, Run,
    Semiring, Subject, Verdict,
};

pub struct Function {
    of: Of,
    pub letters_note: Option<&'static str>,
}

enum Of {
    Runs(Automaton),
    Closed(ClosedWalks),
    Problem(GraphProblem),
}

macro_rules! of_any {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        pub fn $name(&self, $($argument: $type,)* limits: &Limits) -> Result<$result> {
            match &self.of {
                Of::Closed(closed) => closed.$name($($argument,)* limits),
                _ => self.automaton(limits)?.$name($($argument,)* limits),
            }
        }
    )*};
}

impl Function {
    pub fn read(source: &Source, session: &Session) -> Result<Self> {
        let Source { file, reading } = source;
        let ends = if reading.closed { Ends::Neither } else { Ends::Both };
        let (input, automaton) = match session.read_subject(file, reading, &reading.options(), ends)? {
            Subject::Problem(problem) => return Ok(Self { of: Of::Problem(problem), letters_note: None }),
            subject => session.solved(subject, file, reading)?,
        };
        let of = if reading.closed { Of::Closed(automaton.closed()) } else { Of::Runs(automaton) };
        Ok(Self { of, letters_note: input.letters_note() })
    }

    pub fn problem(&self) -> Option<&GraphProblem> {
        if let Of::Problem(problem) = &self.of { Some(problem) } else { None }
    }

    /// For closed walks, it is their graph.
    pub fn automaton(&self, limits: &Limits) -> Result<Automaton> {
        match &self.of {
            Of::Runs(automaton) => Ok(automaton.clone()),
            Of::Closed(closed) => Ok(closed.automaton().clone()),
            Of::Problem(problem) => problem.automaton(limits),
        }
    }

    /// Its semiring, and about how many bits its weights have.
    pub fn weights(&self) -> (Semiring, usize) {
        match &self.of {
            Of::Runs(automaton) => (automaton.semiring(), automaton.weight_bits()),
            Of::Closed(closed) => (closed.automaton().semiring(), closed.automaton().weight_bits()),
            Of::Problem(problem) => (problem.semiring(), u64::BITS as usize),
        }
    }

    pub fn analyze(&self, limits: &Limits) -> Result<Analysis<Option<Verdict>>> {
        match &self.of {
            Of::Closed(closed) => closed.analyze(limits).map(Into::into),
            _ => self.automaton(limits)?.analyze_partly(limits),
        }
    }

    pub fn rates(&self, limits: &Limits) -> Result<Rates> {
        match &self.of {
            Of::Runs(automaton) => automaton.rates(limits),
            Of::Closed(closed) => closed.rates(limits),
            Of::Problem(problem) => problem.rates(limits),
        }
    }

    pub fn values(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Option<Number>>> {
        match &self.of {
            Of::Runs(automaton) => automaton.values(lengths, limits),
            Of::Closed(closed) => closed.values(lengths, limits),
            Of::Problem(problem) => problem.values(lengths, limits),
        }
    }

    pub fn counts(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Number>> {
        match &self.of {
            Of::Problem(problem) => problem.counts(lengths, limits),
            _ => self.automaton(limits)?.counts(lengths, limits),
        }
    }

    of_any! {
        formula() -> Formula;
        run(length: &Length) -> Option<Run>;
        check(property: Property) -> Verdict;
        cnf(property: Property) -> Cnf;
    }
}
