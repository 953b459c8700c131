//! The closed form: a table of first values, then the best of a few periodic lines.

mod branch;
mod envelope;
mod period;
mod transient;
mod undercut;

pub(crate) use branch::{Branch, Value};
pub(crate) use envelope::Envelope;
pub(crate) use undercut::undercut;

use super::engine::{Engine, widening};
use super::peel::peel;
use super::stem::Stepper;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::number::{Length, Number};
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::fmt;
use std::sync::Arc;

/// Operations per table entry for work that an answer can do without.
const TIDYING_EFFORT: u64 = 2;
const OPTIONAL_EFFORT: u64 = 20;

/// The exact formula for f. Below [`start`](Self::start), f(n) is an entry of the
/// [`stem`](Self::stem). From there on it is the best of the [`terms`](Self::terms).
/// See [`Automaton::formula`].
#[derive(Clone)]
pub struct Formula {
    engine: Arc<Engine>,
    /// By rising rate.
    branches: Vec<Branch>,
    from: u64,
    /// The values below `from`, or why they are not known.
    stem: Result<Vec<Value>>,
}

/// One term of a [`Formula`]: `rate · n + offset[n mod modulus]`, where that residue has an offset.
#[derive(Clone, Copy)]
pub struct Term<'a> {
    engine: &'a Engine,
    branch: &'a Branch,
}

impl<'a> Term<'a> {
    /// The weight per step.
    pub fn rate(&self) -> Number {
        self.engine.number(self.branch.rate.clone())
    }

    /// The period of the offsets.
    pub fn modulus(&self) -> u64 {
        self.branch.modulus
    }

    /// The residues on which the term has a value, in order, each with its offset.
    pub fn offsets(&self) -> impl ExactSizeIterator<Item = (u64, Number)> + use<'a> {
        let Self { engine, branch } = *self;
        let offset = move |offset: &dashu_int::IBig| {
            engine.number(RBig::from_parts(offset.clone(), branch.rate.denominator().clone()))
        };
        branch.residues.iter().copied().zip(branch.offsets.iter().map(offset))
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
    pub fn formula(&self, limits: &Limits) -> Result<Formula> {
        Formula::tidy(Arc::new(Engine::new(self)), limits)
    }
}

impl Formula {
    /// The first length that the terms are good for.
    pub fn start(&self) -> u64 {
        self.from
    }

    /// The values below [`start`](Self::start), unless finding them would have passed a limit.
    pub fn stem(&self) -> Option<impl ExactSizeIterator<Item = Option<Number>> + '_> {
        Some(self.stem.as_ref().ok()?.iter().map(|value| self.number(value.clone())))
    }

    /// The terms, best rate first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = Term<'_>> {
        self.branches.iter().map(|branch| Term { engine: &self.engine, branch })
    }

    /// f(n), or `None` if no run has this length. The limits matter only where there is no stem.
    pub fn value(&self, length: impl Into<Length>, limits: &Limits) -> Result<Option<Number>> {
        Ok(self.values(&[length.into()], limits)?.remove(0))
    }

    /// f at each of these lengths.
    pub fn values(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Option<Number>>> {
        let short = |length: &Length| length.to_u64().filter(|&length| length < self.from);
        let unknown: Vec<u64> = lengths.iter().filter_map(short).filter(|_| self.stem.is_err()).collect();
        let mut found = short_values(&self.engine, &unknown, limits)?.into_iter();
        let mut meter = limits.meter();
        let value = |length: &Length| {
            meter.spend(1 + self.branches.len())?;
            Ok(self.number(match (short(length), &self.stem) {
                (None, _) => self.envelope().value(&length.0),
                (Some(length), Ok(stem)) => stem[length as usize].clone(),
                (Some(_), Err(_)) => found.next().flatten(),
            }))
        };
        lengths.iter().map(value).collect()
    }

    /// The terms as peeling leaves them, and no stem. Polynomial, and enough for long lengths.
    pub(crate) fn peeled(engine: Arc<Engine>, limits: &Limits) -> Result<Self> {
        let peeled = widening!(&engine, limits, |base| peel(base, None, limits))?;
        let stem =
            if peeled.from == 0 { Ok(Vec::new()) } else { Err(Error::limit("the stem has not been worked out")) };
        Ok(Self { engine, branches: peeled.branches, from: peeled.from, stem })
    }

    /// The formula as people want it: few terms, and as short a stem as they allow.
    pub(crate) fn tidy(engine: Arc<Engine>, limits: &Limits) -> Result<Self> {
        Self::peeled(engine, limits)?.without_idle_terms(TIDYING_EFFORT, limits)?.with_stem(limits)
    }

    /// Drops each term that is never strictly the best, as far as `effort` can prove that.
    pub(crate) fn without_idle_terms(mut self, effort: u64, limits: &Limits) -> Result<Self> {
        limits.stage("dropping terms that never matter");
        let (meter, from) = (&mut limits.budget("dropping idle terms", effort), self.from.into());
        let mut kept = vec![true; self.branches.len()];
        for index in (0..kept.len()).rev() {
            kept[index] = false;
            let rivals: Vec<&Branch> =
                self.branches.iter().zip(&kept).filter(|pair| *pair.1).map(|pair| pair.0).collect();
            let outcome =
                meter.spend(kept.len() / 8).and_then(|()| undercut(&self.branches[index], &rivals, &from, meter));
            let outcome = limits.optional(outcome)?;
            kept[index] = outcome != Some(None);
            if meter.is_exhausted() {
                break;
            }
        }
        let mut kept = kept.into_iter();
        self.branches.retain(|_| kept.next() == Some(true));
        Ok(self)
    }

    /// Works out the stem if the limits allow, and hands to the terms whatever they get right.
    pub(crate) fn with_stem(mut self, limits: &Limits) -> Result<Self> {
        let allowed = limits.allow_table("the table of first values", self.from);
        self.stem = allowed.and_then(|()| short_values(&self.engine, &(0..self.from).collect::<Vec<_>>(), limits));
        match &mut self.stem {
            Ok(stem) => {
                let (envelope, mut meter) = (Envelope(&self.branches), limits.meter());
                while stem.last().is_some_and(|last| *last == envelope.value(&(stem.len() - 1).into())) {
                    meter.spend(self.branches.len())?;
                    stem.pop();
                }
                self.from = stem.len() as u64;
            }
            Err(error) => drop(limits.optional::<()>(Err(error.clone()))?),
        }
        Ok(self)
    }

    /// The least P such that in the end f is a straight line, or has no value, on each class mod P.
    pub(crate) fn period(&self, required: bool, limits: &Limits) -> Result<UBig> {
        limits.stage("finding the period");
        self.envelope()
            .period(&mut limits.budget("finding the period", if required { u64::MAX } else { OPTIONAL_EFFORT }))
    }

    /// The least T from which on f follows those lines.
    pub(crate) fn transient(&self, limits: &Limits) -> Result<UBig> {
        limits.stage("finding the transient");
        let (envelope, meter) = (self.envelope(), &mut limits.budget("finding the transient", OPTIONAL_EFFORT));
        let settled = envelope.settles_at(self.from, meter)?;
        if settled > self.from.into() {
            return Ok(settled);
        }
        for (length, value) in self.scaled_stem()?.iter().enumerate().rev() {
            meter.spend(self.branches.len())?;
            let n = UBig::from(length);
            if *value != envelope.final_line(&n).map(|line| line.at(&n)) {
                return Ok(n + 1u8);
            }
        }
        Ok(UBig::ZERO)
    }

    /// The rate and the offset of the line that f follows in the end on the class of n.
    pub(crate) fn final_line(&self, n: &UBig) -> Option<(Number, Number)> {
        let line = self.envelope().final_line(n)?;
        Some((
            self.engine.number(line.rate.clone()),
            self.engine.number(RBig::from_parts(line.offset.clone(), line.rate.denominator().clone())),
        ))
    }

    /// The scaled values of f below `end`.
    pub(crate) fn table(&self, end: u64, limits: &Limits) -> Result<Vec<Value>> {
        let (stem, mut values) = (self.scaled_stem()?, self.envelope().tabulate(0..end, &mut limits.meter())?);
        values.iter_mut().zip(stem).for_each(|(value, known)| value.clone_from(known));
        Ok(values)
    }

    pub(crate) fn scaled_stem(&self) -> Result<&[Value]> {
        self.stem.as_deref().map_err(Error::clone)
    }

    pub(crate) fn envelope(&self) -> Envelope<'_> {
        Envelope(&self.branches)
    }

    pub(crate) fn engine(&self) -> &Engine {
        &self.engine
    }

    fn number(&self, value: Value) -> Option<Number> {
        value.map(|value| self.engine.number(value))
    }
}

/// The scaled values at these lengths, in any order, by dynamic programming.
pub(super) fn short_values(engine: &Engine, lengths: &[u64], limits: &Limits) -> Result<Vec<Value>> {
    if lengths.is_empty() {
        return Ok(Vec::new());
    }
    if lengths.is_sorted_by(|a, b| a < b) {
        return widening!(engine, limits, |base| Stepper::new(base, limits)?.values(lengths, limits));
    }
    let mut distinct = lengths.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let values = short_values(engine, &distinct, limits)?;
    Ok(lengths.iter().map(|length| values[distinct.partition_point(|other| other < length)].clone()).collect())
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Term").field("rate", &self.rate()).field("modulus", &self.modulus()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Formula")
            .field("start", &self.from)
            .field("terms", &self.terms().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small automata never have an lcm large enough to reach the solver, so it is called directly.
    #[test]
    fn both_ways_to_find_the_period_agree() {
        let (mut rng, limits) = (fastrand::Rng::with_seed(2), Limits::default());
        for _ in 0..20_000 {
            let random_branch = |_| {
                let modulus = [1, 2, 3, 4, 6, 8, 9, 10, 12][rng.usize(..9)];
                let residues: Vec<u64> = (0..modulus).filter(|&residue| residue + 1 == modulus || rng.bool()).collect();
                let offsets = residues.iter().map(|_| rng.i64(0..2).into()).collect();
                Branch::new(rng.i64(0..2).into(), modulus, residues, offsets)
            };
            let mut branches: Vec<Branch> = (0..4).map(random_branch).collect();
            branches.sort_by(|a, b| a.rate.cmp(&b.rate));
            let (envelope, lcm) = (Envelope(&branches), Envelope(&branches).lcm());
            let by_covering = envelope.period_by_covering(&lcm, &mut limits.meter()).unwrap();
            assert_eq!(by_covering, envelope.period_by_table(lcm.try_into().unwrap()).into(), "{branches:?}");
        }
    }
}
