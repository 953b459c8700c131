//! The formula for f, in the automaton's own numbers.

use crate::automaton::Automaton;
use crate::diagnostic::Result;
use crate::form::{ClosedForm, Effort, IntegerTerm, Scale, Value};
use crate::number::{Length, Number};
use crate::search::{self, Engine};
use crate::work::Limits;
use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::fmt;
use std::ops::Range;

/// The exact formula for f. Below [`start`](Self::start), f(n) is an entry of the
/// [`stem`](Self::stem). From there on it is the best of the [`terms`](Self::terms).
/// See [`Automaton::formula`].
#[derive(Clone)]
pub struct Formula {
    form: ClosedForm,
    /// Where the values of a stem that is not known come from.
    automaton: Automaton,
    /// Whether it is about the automaton's closed walks, and not its runs.
    pub(crate) is_closed: bool,
}

/// One term of a [`Formula`]: `rate · n + offset[n mod modulus]`, where that residue has an offset.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    pub(super) scale: &'a Scale,
    pub(super) term: &'a IntegerTerm,
}

impl<'a> Term<'a> {
    /// The weight per step.
    pub fn rate(&self) -> Number {
        self.scale.number(self.term.rate.clone())
    }

    /// The period of the offsets.
    pub fn modulus(&self) -> u64 {
        self.term.modulus
    }

    /// The residues on which the term has a value, in order, each with its offset.
    pub fn offsets(&self) -> impl ExactSizeIterator<Item = (u64, Number)> + use<'a> {
        let Self { scale, term } = *self;
        let offset = move |offset: &dashu_int::IBig| {
            scale.number(RBig::from_parts(offset.clone(), term.rate.denominator().clone()))
        };
        term.residues.iter().copied().zip(term.offsets.iter().map(offset))
    }
}

impl Automaton {
    /// The closed form of f, without the verdicts that [`analyze`](Self::analyze) adds.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// // min(n, 10^18) is two terms, however far away they cross.
    /// let a: Automaton = "initial a\ninitial b 1e18\nfinal a\nfinal b\na -> a 1\nb -> b 0".parse()?;
    /// let f = a.formula(&Limits::default())?;
    /// assert_eq!(f.terms().map(|term| term.rate().to_string()).collect::<Vec<_>>(), ["0", "1"]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn formula(&self, limits: &Limits) -> Result<Formula> {
        Formula::new(&Engine::new(self), limits)
    }
}

impl Formula {
    /// The first length that the terms are good for.
    pub fn start(&self) -> u64 {
        self.form.from
    }

    /// The values below [`start`](Self::start), unless finding them would have passed a limit.
    pub fn stem(&self) -> Option<impl ExactSizeIterator<Item = Option<Number>> + '_> {
        Some(self.form.stem.as_ref().ok()?.iter().map(|value| self.number(value.clone())))
    }

    /// The terms, best rate first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<'_>> {
        self.form.terms.iter().map(|term| Term { scale: &self.form.scale, term })
    }

    /// f(n), or `None` if no run has this length. Where there is no stem, this may take a search.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn value(&self, length: impl Into<Length>, limits: &Limits) -> Result<Option<Number>> {
        Ok(self.values(&[length.into()], limits)?.remove(0))
    }

    /// f at each of these lengths.
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn values(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Option<Number>>> {
        let bits = lengths.iter().map(|length| length.0.bit_len()).max().unwrap_or(0) + self.automaton.weight_bits();
        limits.allow_values(bits, lengths.len() as u64)?;
        let values = self.scaled_values(lengths.iter().map(|length| &length.0), limits)?;
        Ok(values.into_iter().map(|value| self.number(value)).collect())
    }

    pub(crate) fn scaled_values<'a>(
        &self,
        lengths: impl Iterator<Item = &'a UBig> + Clone,
        limits: &Limits,
    ) -> Result<Vec<Value>> {
        let is_unknown = |length: &&UBig| self.form.stem.is_err() && **length < self.form.from.into();
        let unknown: Vec<UBig> = lengths.clone().filter(is_unknown).cloned().collect();
        let found = if unknown.is_empty() {
            Vec::new()
        } else if self.is_closed {
            return self.form.scaled_stem().map(<[_]>::to_vec);
        } else {
            search::values(&Engine::new(&self.automaton), unknown, limits)?
        };
        let mut found = found.into_iter();
        let mut meter = limits.meter();
        let value = |length| {
            meter.spend(1 + self.form.terms.len())?;
            Ok(self.form.value(length).unwrap_or_else(|| found.next().flatten()))
        };
        lengths.map(value).collect()
    }

    /// The terms as peeling leaves them, and no stem. Polynomial, and enough for long lengths.
    pub(crate) fn terms_only(engine: &Engine, limits: &Limits) -> Result<Self> {
        Ok(Self { automaton: engine.automaton().clone(), form: search::terms(engine, limits)?, is_closed: false })
    }

    /// The formula with its stem, if the limits allow one.
    pub(crate) fn new(engine: &Engine, limits: &Limits) -> Result<Self> {
        Self::tidied(engine.automaton(), search::closed_form(engine, limits)?, Effort::Quick, limits)
    }

    /// The same with terms that come from disjoint cycles, as the bounds on constructions need.
    pub(crate) fn lean(engine: &Engine, limits: &Limits) -> Result<Self> {
        Self::tidied(engine.automaton(), search::peeled_form(engine, limits)?, Effort::Thorough, limits)
    }

    /// Drops terms that never matter, as far as the effort goes, and shortens the stem.
    pub(crate) fn tidied(automaton: &Automaton, form: ClosedForm, effort: Effort, limits: &Limits) -> Result<Self> {
        Ok(Self {
            automaton: automaton.clone(),
            form: form.without_idle_terms(effort, limits)?.shortened(limits)?,
            is_closed: false,
        })
    }

    /// The least length from which on f follows its final lines. `engine` must be the formula's own.
    pub(crate) fn transient(&self, engine: &Engine, limits: &Limits) -> Result<UBig> {
        // A stem is missing because it is long, and then a sweep ends at once or not at all.
        let limits_of_the_fronts = engine.weighed(limits);
        let brief = limits_of_the_fronts.with_budgets_divided_by(3000);
        let values = |lengths: Range<u64>| {
            if self.is_closed {
                return self.form.scaled_stem().map(<[_]>::to_vec);
            }
            brief.allow_table("the table of first values", lengths.end - lengths.start)?;
            let lengths = Vec::from_iter(lengths);
            let mut found = brief.optional(search::swept(engine, &lengths, &brief))?;
            // The work of the fronts follows the steps of a cycle and not the length, so they are worth their time.
            if found.is_none() && search::has_long_arcs(engine) {
                found = limits.optional(search::pumped(engine, &lengths, &limits_of_the_fronts))?.flatten();
            }
            found.map_or_else(|| self.form.scaled_stem().map(<[_]>::to_vec), Ok)
        };
        self.form.transient(values, limits)
    }

    pub(super) fn of_closed_walks(self) -> Self {
        Self { is_closed: true, ..self }
    }

    pub(crate) fn form(&self) -> &ClosedForm {
        &self.form
    }

    pub(crate) fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    fn number(&self, value: Value) -> Option<Number> {
        value.map(|value| self.form.scale.number(value))
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Term").field("rate", &self.rate()).field("modulus", &self.modulus()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula")
            .field("start", &self.form.from)
            .field("terms", &self.terms().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
