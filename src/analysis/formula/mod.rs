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
use super::peel::{Goal, peel};
use super::values::scaled_values;
use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::number::{Length, Number};
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::fmt;
use std::sync::Arc;

/// How hard to try to prove that a term never matters, in operations per table entry.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    Quick = 1,
    Thorough = 50,
}

/// Operations per table entry for a period or a transient, which an analysis can do without.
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
        Formula::new(Arc::new(Engine::new(self)), Effort::Quick, limits)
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
        let unknown = lengths
            .iter()
            .filter(|length| self.stem.is_err() && short(length).is_some())
            .map(|length| length.0.clone())
            .collect();
        let mut found = scaled_values(&self.engine, unknown, limits)?.into_iter();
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
    pub(crate) fn terms_only(engine: Arc<Engine>, limits: &Limits) -> Result<Self> {
        let (peeled, _) = widening!(&engine, limits, |base| peel(base, Goal::Terms, limits))?;
        let stem =
            if peeled.from == 0 { Ok(Vec::new()) } else { Err(Error::limit("the stem has not been worked out")) };
        Ok(Self { engine, branches: peeled.branches, from: peeled.from, stem })
    }

    /// The formula with its stem, if the limits allow one. Terms that never matter are dropped as
    /// far as the effort goes, and the stem is as short as the rest allow.
    pub(crate) fn new(engine: Arc<Engine>, effort: Effort, limits: &Limits) -> Result<Self> {
        let (peeled, stem) = widening!(&engine, limits, |base| peel(base, Goal::Stem, limits))?;
        Self { engine, branches: peeled.branches, from: peeled.from, stem }
            .without_idle_terms(effort, limits)?
            .shortened(limits)
    }

    /// Drops each term that is never strictly the best, as far as `effort` can prove that.
    fn without_idle_terms(mut self, effort: Effort, limits: &Limits) -> Result<Self> {
        limits.stage("dropping terms that never matter");
        let (meter, from) = (&mut limits.budget("dropping idle terms", effort as u64), self.from.into());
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

    /// Hands to the terms whatever they get right at the end of the stem.
    fn shortened(mut self, limits: &Limits) -> Result<Self> {
        if let Ok(stem) = &mut self.stem {
            let (envelope, mut meter) = (Envelope(&self.branches), limits.meter());
            while stem.last().is_some_and(|last| *last == envelope.value(&(stem.len() - 1).into())) {
                meter.spend(self.branches.len())?;
                stem.pop();
            }
            self.from = stem.len() as u64;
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

    /// The length of the shortest accepting run, if there is one and the stem is known.
    pub(super) fn shortest_run(&self) -> Option<u64> {
        let in_stem = self.stem.as_ref().ok()?.iter().position(Option::is_some).map(|length| length as u64);
        let wait = |branch: &Branch| {
            branch
                .residues
                .iter()
                .map(|residue| (residue + branch.modulus - self.from % branch.modulus) % branch.modulus)
                .min()
        };
        in_stem.or_else(|| Some(self.from + self.branches.iter().filter_map(wait).min()?))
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
