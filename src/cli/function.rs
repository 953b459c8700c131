//! The function that a question is about: that of the runs, or with `--closed` that of the closed walks.

use crate::flags::Source;
use crate::session::{Ends, Session};
use unitrop::{
    Analysis, Automaton, ClosedWalks, Cnf, Formula, Length, Limits, Number, Property, Rates, Result, Run, Verdict,
};

pub struct Function {
    pub automaton: Automaton,
    /// For a verdict, which could be taken to be about the words of a pattern.
    pub letters_note: Option<&'static str>,
    closed: Option<ClosedWalks>,
}

macro_rules! of_either {
    ($($name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
        pub fn $name(&self, $($argument: $type,)* limits: &Limits) -> Result<$result> {
            match &self.closed {
                Some(closed) => closed.$name($($argument,)* limits),
                None => self.automaton.$name($($argument,)* limits),
            }
        }
    )*};
}

impl Function {
    pub fn read(source: &Source, session: &Session) -> Result<Self> {
        let reading = &source.reading;
        let is_closed = source.reading.closed;
        let (input, automaton) = session.read_as(
            &source.file,
            reading,
            &reading.options(),
            if is_closed { Ends::Neither } else { Ends::Both },
        )?;
        Ok(Self { closed: is_closed.then(|| automaton.closed()), automaton, letters_note: input.letters_note() })
    }

    pub fn is_closed(&self) -> bool {
        self.closed.is_some()
    }

    pub fn analyze(&self, limits: &Limits) -> Result<Analysis<Option<Verdict>>> {
        self.closed
            .as_ref()
            .map_or_else(|| self.automaton.analyze_partly(limits), |closed| closed.analyze(limits).map(Into::into))
    }

    of_either! {
        formula() -> Formula;
        rates() -> Rates;
        values(lengths: &[Length]) -> Vec<Option<Number>>;
        run(length: &Length) -> Option<Run>;
        check(property: Property) -> Verdict;
        cnf(property: Property) -> Cnf;
    }
}
