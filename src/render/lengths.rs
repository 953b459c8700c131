//! A set of lengths as a report, and as SMT-LIB.

use super::phrases::{SEE_JSON, fitting, notation_of, size};
use crate::analysis::{Bound, LengthSet};
use crate::diagnostic::{Result, abridged, counted};
use crate::number::Length;
use crate::residue::Progression;
use crate::work::{Order, distinct};
use std::fmt::{self, Display, Formatter};
use std::io::Write;

/// No line has room for more numbers.
const MOST_LISTED: usize = 32;
/// Gaps are listed from among the lengths below this.
const GAP_WINDOW: u64 = 1 << 16;
const MOST_PROGRESSIONS: usize = 8;

impl LengthSet {
    /// Writes the set as one SMT-LIB function, `(define-fun lengths ((n Int)) Bool …)`, in linear integer arithmetic.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let mut text = Vec::new();
    /// Automaton::from_regex("a(bc)*")?.lengths(None, &Limits::default())?.write_smt2(&mut text)?;
    /// assert!(String::from_utf8_lossy(&text).contains("(and (>= n 1) (= (mod n 2) 1))"));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_smt2(&self, mut out: impl Write) -> Result<()> {
        let out: &mut dyn Write = &mut out;
        write!(out, "(define-fun lengths ((n Int)) Bool")?;
        // The standard's `or` needs two operands.
        match self.progressions() {
            [] => write!(out, " false")?,
            [only] => write!(out, "\n  {}", condition(only))?,
            several => {
                write!(out, " (or")?;
                several.iter().try_for_each(|each| write!(out, "\n  {}", condition(each)))?;
                write!(out, ")")?;
            }
        }
        Ok(writeln!(out, ")")?)
    }

    /// The members below this are all known from the earliest progressions.
    fn first_members(&self, earliest: &[&Progression]) -> (Vec<Length>, bool) {
        let cut_off = earliest.get(MOST_LISTED).map(|last| &last.first);
        let members = |each: &Progression| {
            let next = |length: &Length| Some(length + each.step).filter(|next| each.contains(next));
            Vec::from_iter(std::iter::successors(Some(each.first.clone()), next).take(MOST_LISTED + 1))
        };
        let all = distinct(earliest.iter().flat_map(|each| members(each)).collect());
        let is_whole = cut_off.is_none() && all.len() <= MOST_LISTED;
        let known = all.into_iter().take_while(|member| cut_off.is_none_or(|end| member <= end));
        (known.take(MOST_LISTED).collect(), is_whole)
    }

    fn first_gaps(&self) -> Vec<u64> {
        let mut is_member = vec![false; GAP_WINDOW as usize];
        let mut early = Vec::from_iter(self.progressions().iter().filter(|each| each.first < GAP_WINDOW.into()));
        // Thousands of progressions of one class would otherwise each go through the window.
        early.order_by_key(|each| (each.step, each.first.clone()));
        early.dedup();
        for each in early {
            let [first, last] = [Some(&each.first), each.last.as_ref()].map(|end| end?.to_u64());
            let lengths = first.unwrap_or(0)..=last.unwrap_or(u64::MAX).min(GAP_WINDOW - 1);
            lengths.step_by(each.step as usize).for_each(|length| is_member[length as usize] = true);
        }
        (0..GAP_WINDOW).filter(|&length| !is_member[length as usize]).take(MOST_LISTED).collect()
    }

    fn heading(&self) -> String {
        let n = self.automaton.origin().index();
        let name = self.automaton.function_name();
        let (sign, value) = match self.bound() {
            None if self.automaton.origin().is_a_problem() => return format!("Where {name}({n}) has a value"),
            None => return "The lengths that have a run".into(),
            Some(Bound::AtLeast(value)) => ('≥', value),
            Some(Bound::AtMost(value)) => ('≤', value),
            Some(Bound::Equal(value)) => ('=', value),
        };
        let bound = format!("Where {name}({n}) {sign} {}", notation_of(&self.automaton).number(value));
        // As for a regular expression, where the bound is easily taken for one on the length.
        let mut ends = self.automaton.initial_states().chain(self.automaton.final_states());
        let is_unweighted =
            self.automaton.arcs().all(|arc| arc.weight.is_zero()) && ends.all(|(_, weight)| weight.is_zero());
        if is_unweighted { format!("{bound}, which is a bound on weights, and they are all 0") } else { bound }
    }
}

/// So many of the progressions that begin first, in order.
fn earliest_of<'a>(progressions: impl Iterator<Item = &'a Progression>, count: usize) -> Vec<&'a Progression> {
    let mut earliest: Vec<&Progression> = Vec::new();
    for each in progressions {
        if earliest.get(count - 1).is_none_or(|last| each.first < last.first) {
            earliest.insert(earliest.partition_point(|other| other.first <= each.first), each);
            earliest.truncate(count);
        }
    }
    earliest
}

fn condition(Progression { first, step, last }: &Progression) -> String {
    if last.as_ref() == Some(first) {
        return format!("(= n {first})");
    }
    let mut parts = vec![format!("(>= n {first})")];
    parts.extend(last.as_ref().map(|last| format!("(<= n {last})")));
    parts.extend((*step > 1).then(|| format!("(= (mod n {step}) {})", &first.0 % *step)));
    if parts.len() == 1 { parts.remove(0) } else { format!("(and {})", parts.join(" ")) }
}

impl Display for LengthSet {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let automaton = &self.automaton;
        if automaton.origin().is_a_problem() {
            writeln!(f, "{}\n", size(automaton))?;
        }
        // These hold the least members.
        let earliest = earliest_of(self.progressions().iter(), MOST_LISTED + 1);
        let Some(least) = self.least() else { return write!(f, "{}\n  there is no such length", self.heading()) };
        let (members, is_whole) = self.first_members(&earliest);
        let total = if is_whole { members.len() as u64 } else { u64::MAX };
        let (listed, are_all_listed) = fitting(members.iter().map(abridged), total, ", ");
        write!(f, "{}\n  {listed}", self.heading())?;
        match self.greatest() {
            Some(greatest) => {
                write!(f, "\n  the least is {}, and the greatest is {}", abridged(least), abridged(greatest))?
            }
            None => write!(f, "\n  the least is {}, and there is no greatest", abridged(least))?,
        }

        // A set with a last member has gaps without end, which is no news.
        if self.greatest().is_none() {
            write!(f, "\n\nGaps")?;
            let first_gaps = self.first_gaps();
            let total = self.gaps().and_then(Length::to_u64).unwrap_or(u64::MAX);
            if !first_gaps.is_empty() {
                let (listed, _) = fitting(first_gaps.iter().map(u64::to_string), total, ", ");
                write!(f, "\n  {listed}")?;
            }
            match (self.gaps(), self.last_gap()) {
                (None, _) => write!(f, "\n  they never end")?,
                (Some(_), None) => write!(f, "\n  none")?,
                (Some(count), Some(last)) => {
                    write!(f, "\n  {} in all, and the last is {}", abridged(count), abridged(last))?
                }
            }
        }

        if are_all_listed {
            return Ok(());
        }

        write!(f, "\n\nAs progressions")?;
        let is_single = |each: &&Progression| each.last.as_ref() == Some(&each.first);
        let longer = self.progressions().iter().filter(|each| !is_single(each));
        let candidates = earliest_of(longer.clone(), MOST_LISTED);
        let mut listed = without_repeats(&candidates);
        let repeats = candidates.len() - listed.len();
        listed.truncate(MOST_PROGRESSIONS);
        for each in &listed {
            write!(f, "\n  {each}")?;
        }
        let singles = self.progressions().iter().filter(is_single).map(|each| &each.first);
        let singles = distinct(singles.filter(|single| !listed.iter().any(|each| each.contains(single))).collect());
        if !singles.is_empty() {
            let (text, _) = fitting(singles.iter().map(abridged), singles.len() as u64, ", ");
            write!(f, "\n  on their own: {text}")?;
        }
        match longer.count() - repeats - listed.len() {
            0 => Ok(()),
            more => write!(f, "\n  … and {}; {SEE_JSON}", counted(more, "more progression")),
        }
    }
}

/// Those that lie in no other. Each term of a formula gives progressions of its own, so they may overlap.
fn without_repeats<'a>(progressions: &[&'a Progression]) -> Vec<&'a Progression> {
    let holds = |outer: &Progression, inner: &Progression| {
        let ends_within = inner.last.as_ref().map_or(outer.last.is_none(), |last| outer.contains(last));
        outer.contains(&inner.first) && inner.step.is_multiple_of(outer.step) && ends_within
    };
    let mut kept: Vec<&Progression> = Vec::new();
    for &each in progressions {
        if !kept.iter().any(|other| holds(other, each)) {
            kept.retain(|other| !holds(each, other));
            kept.push(each);
        }
    }
    kept
}

/// As in `3, 8, 13, …` or `3, 8, …, 48`.
impl Display for Progression {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let member = |index: u64| Length(&self.first.0 + u128::from(index) * u128::from(self.step));
        let listed = |count: u64| Vec::from_iter((0..count).map(|index| abridged(member(index)))).join(", ");
        let Some(last) = &self.last else { return write!(f, "{}, …", listed(3)) };
        match (1..=4).find(|&count| member(count - 1) == *last) {
            Some(count) => f.write_str(&listed(count)),
            None => write!(f, "{}, …, {}", listed(2), abridged(last)),
        }
    }
}
