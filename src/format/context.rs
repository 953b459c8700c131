//! What every reader shares: the automaton under construction, weights, the semiring and notes.

use super::Format;
use super::note::Notes;
use super::numerals::Numerals;
use super::read::{Input, ReadOptions};
use crate::automaton::{
    Automaton, Builder, Letters, MAX_STEPS, Names, RegisterAutomaton, Selection, Semiring, State, too_many_steps,
};
use crate::error::{Error, Result};
use crate::limits::{Limits, Meter};
use crate::message::{Hint, Message, message};
use crate::number::Number;
use crate::text::quoted;

pub(super) struct Context<'a> {
    pub options: &'a ReadOptions,
    pub limits: &'a Limits,
    pub builder: Builder,
    pub numerals: Numerals,
    pub notes: Notes,
    pub letters: Letters,
    /// Whether the file says which states are initial, and which final.
    pub has_ends: bool,
    pub is_matrix: bool,
    /// The line being read, for errors and numerals.
    pub line: usize,
    /// The semiring so far, and what implied it.
    semiring: Option<(Semiring, Message)>,
    meter: Meter<'a>,
}

/// The semiring whose "no arc" this text is, if it spells an infinity.
pub(super) fn infinity(text: &str) -> Option<Semiring> {
    let (semiring, rest) = match text.strip_prefix(['-', '−', '–']) {
        Some(rest) => (Semiring::MaxPlus, rest),
        None => (Semiring::MinPlus, text.strip_prefix('+').unwrap_or(text)),
    };
    ["inf", "infinity", "∞"].iter().any(|word| word.eq_ignore_ascii_case(rest)).then_some(semiring)
}

impl<'a> Context<'a> {
    pub fn new(options: &'a ReadOptions, limits: &'a Limits) -> Self {
        Self {
            options,
            limits,
            builder: Builder::with_limits(Semiring::MinPlus, limits),
            numerals: Numerals::new(options.decimal_mark),
            notes: Notes::default(),
            letters: Letters::Unnamed,
            has_ends: true,
            is_matrix: false,
            line: 0,
            semiring: options.semiring.map(|semiring| (semiring, Hint::SEMIRING.set(semiring.name()).into())),
            meter: limits.meter(),
        }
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

    /// Records that the file implies a semiring, which must agree with all that came before.
    pub fn declare(&mut self, semiring: Semiring, text: &str) -> Result<()> {
        match &self.semiring {
            None => self.semiring = Some((semiring, format!("{} on line {}", quoted(text), self.line).into())),
            Some((known, cause)) if *known != semiring => {
                return Err(Error::input(message![
                    format!("{} means {semiring}, but ", quoted(text)),
                    cause.clone(),
                    format!(" means {known}")
                ]));
            }
            Some(_) => {}
        }
        Ok(())
    }

    pub fn semiring(&self) -> Semiring {
        self.semiring.as_ref().map_or(Semiring::MinPlus, |pair| pair.0)
    }

    pub fn number(&mut self, text: &str) -> Result<Number> {
        self.numerals.recognise(text, self.line).unwrap_or_else(|| {
            Err(Error::input(format!("{} is not a number; write it as in 3, -0.25 or 22/7", quoted(text))))
        })
    }

    /// A weight, or `None` for the infinity that means "absent".
    pub fn weight(&mut self, text: &str) -> Result<Option<Number>> {
        match infinity(text) {
            Some(semiring) => self.declare(semiring, text).map(|()| None),
            None => self.number(text).map(Some),
        }
    }

    /// A whole number from 0 on, such as a count or an index. It may be written as `2.0`.
    pub fn natural(&mut self, text: &str, what: &str) -> Result<Number> {
        let number = self
            .numerals
            .recognise(text, self.line)
            .transpose()?
            .filter(|number| number.is_integer() && !number.is_negative());
        number.ok_or_else(|| Error::input(format!("{what} must be a whole number from 0 on, not {}", quoted(text))))
    }

    /// The same, where anything too large for the result is too large for some limit as well.
    pub fn count(&mut self, text: &str, what: &str) -> Result<u64> {
        Ok(self.natural(text, what)?.to_i64().unwrap_or(i64::MAX) as u64)
    }

    pub fn steps(&mut self, text: &str) -> Result<u32> {
        let steps = self.natural(text, "the number of steps")?;
        steps
            .to_i64()
            .and_then(|steps| u32::try_from(steps).ok())
            .filter(|&steps| steps <= MAX_STEPS)
            .ok_or_else(|| too_many_steps(steps))
    }

    /// A state given by its position, counted from 1.
    pub fn numbered_state(&mut self, text: &str) -> Result<State> {
        let (position, states) = (self.count(text, "a state")?, self.builder.names().len() as u64);
        if position == 0 || position > states {
            return Err(Error::input(format!(
                "there is no state {}: the header says that they are 1 to {states}",
                quoted(text)
            )));
        }
        Ok(State(position as u32 - 1))
    }

    /// Applies the options to what was read.
    pub fn finish(mut self, format: Format, mut registers: Option<RegisterAutomaton>) -> Result<Input> {
        self.numerals.finish()?;
        let options = self.options;
        let is_graph = matches!(format, Format::Dimacs | Format::Mtx | Format::Csv | Format::Edges | Format::Dot)
            && !self.has_ends;
        if options.transpose && !is_graph {
            return Err(Error::input(message![
                Hint::TRANSPOSE,
                " is for matrices and graphs, and this is an automaton with initial and final states"
            ]));
        }
        let orientation = self.is_matrix.then_some(match options.transpose {
            true => "entry (i, j) is read as the arc j → i, as in x(k+1) = A ⊗ x(k)".into(),
            false => message!["entry (i, j) is read as the arc i → j (", Hint::TRANSPOSE, ": j → i)"],
        });
        if let Some(orientation) = &orientation {
            self.notes.routine(orientation.clone());
        }
        self.builder.set_semiring(self.semiring());
        if options.transpose {
            self.builder.transpose();
        }
        if options.unit_steps {
            self.builder.make_steps_one();
        }
        let mut automaton = match &registers {
            Some(registers) => registers.to_automaton(self.limits)?,
            None => self.builder.build()?.with_letters(self.letters),
        };
        let everywhere = (!self.has_ends).then_some(&Selection::All);
        if let Some(states) = options.initial.as_ref().or(everywhere) {
            (automaton, registers) = (
                automaton.with_initial(states).map_err(|error| error.with_hint(message!["see ", Hint::INITIAL]))?,
                None,
            );
        }
        if let Some(states) = options.accepting.as_ref().or(everywhere) {
            (automaton, registers) =
                (automaton.with_final(states).map_err(|error| error.with_hint(message!["see ", Hint::FINAL]))?, None);
        }
        note_ends(&automaton, options, self.has_ends, &mut self.notes);
        if automaton.letter_count() > 1 {
            let letters = automaton.letter_count();
            self.notes.warn(format!("the arcs carry {letters} different letters, so f(n) is the best weight of any word of length n; this says nothing on determinising the original"));
        }
        let (notes, orientation) = (self.notes.0, orientation.map(|sentence| sentence.to_string()));
        let sentences = notes.iter().map(|note| note.message().to_string()).collect();
        Ok(Input { automaton, registers, format, notes, sentences, orientation })
    }
}

fn note_ends(automaton: &Automaton, options: &ReadOptions, has_ends: bool, notes: &mut Notes) {
    if has_ends {
        let ends = [(Hint::INITIAL, automaton.initial_states().len()), (Hint::FINAL, automaton.final_states().len())];
        if let Some((end, _)) = ends.into_iter().find(|pair| pair.1 == 0 && automaton.arc_count() > 0) {
            notes.warn(message!["no state is ", end.setting(), ", so no length has a run; ", end, " chooses some"]);
        }
        return;
    }
    notes.routine(match (options.initial.is_some(), options.accepting.is_some()) {
        (false, false) => {
            message!["every state is initial and final; ", Hint::INITIAL, " and ", Hint::FINAL, " choose others"]
        }
        (false, true) => message!["every state is initial; ", Hint::INITIAL, " chooses others"],
        (true, false) => message!["every state is final; ", Hint::FINAL, " chooses others"],
        (true, true) => return,
    });
}
