//! The last length at which a term of a worse rate still beats the line that wins in the end.
//!
//! For each pair of lines the crossing comes from one division. The search then steps down from
//! there, along the lengths that both lines have, to one where no better line interferes.

use super::envelope::Envelope;
use super::term::{IntegerTerm, Lead, Line};
use crate::diagnostic::Result;
use crate::residue::{Class, Cover, ResidueSet};
use crate::work::prices::operations;
use crate::work::{Meter, Order};
use dashu_int::UBig;
use num_integer::gcd;
use std::cmp::Reverse;
use std::ops::Range;

/// After this many steps down, the solver is asked whether the search can succeed at all.
const TRIALS_BEFORE_SOLVING: u64 = 64;
/// This many lengths take about as long to try as one pair of lines.
const LENGTHS_PER_PAIR: usize = 4;

impl Envelope<'_> {
    /// The least T ≥ `from` from which on the envelope equals its final lines.
    pub fn settles_at(self, from: u64, meter: &mut Meter) -> Result<UBig> {
        let mut settled = UBig::from(from);
        let extremes: Vec<[Line; 2]> = self.0.iter().map(IntegerTerm::extremes).collect();
        // No later term ever wins once one has every residue, unless it has the same rate.
        let total = self.0.iter().find(|term| term.is_total());
        let contenders = self.0.iter().take_while(|term| total.is_none_or(|total| term.rate <= total.rate));
        let mut pairs = Vec::new();
        let worse_than = |term: &IntegerTerm| self.0.partition_point(|other| other.rate <= term.rate)..self.0.len();
        meter.spend(contenders.clone().map(|term| worse_than(term).len() * operations::CROSSING).sum())?;
        for (better, term) in contenders.enumerate() {
            meter.limits().poll()?;
            for worse in worse_than(term) {
                if let Lead::Before(bound) = extremes[worse][0].lead_over(extremes[better][1])
                    && bound > settled
                {
                    pairs.push((bound, worse, better));
                }
            }
            meter.limits().allow_table("listing where terms cross", pairs.len() as u64)?;
        }
        pairs.order_by(|a, b| b.cmp(a));
        for (bound, worse, better) in pairs {
            if bound > settled {
                settled = self.past_last_lead([&self.0[worse], &self.0[better]], settled..bound, meter)?;
            }
        }
        Ok(settled)
    }

    /// One more than the last n in the range at which `worse` beats a final line of `better`, or else its start.
    ///
    /// Two searches take turns. Trying lengths from the top is quick where many pairs of lines cross
    /// late, and trying pairs by falling crossing is quick where few do.
    fn past_last_lead(
        self,
        [worse, better]: [&IntegerTerm; 2],
        mut open: Range<UBig>,
        meter: &mut Meter,
    ) -> Result<UBig> {
        let common = gcd(worse.modulus, better.modulus);
        let mut mine: Vec<_> = worse.lines().collect();
        let mut theirs: Vec<_> = better.lines().collect();
        meter.spend(operations::SORTED_LINE * (mine.len() + theirs.len()))?;
        mine.order_by_key(|&(residue, line)| (line.offset, residue));
        theirs.order_by_key(|&(residue, line)| (residue % common, Reverse(line.offset), residue));
        for (residue, line) in mine {
            let meeting = &theirs[theirs.partition_point(|&(theirs, _)| theirs % common < residue % common)..];
            for &(other_residue, other) in
                meeting.iter().take_while(|&&(theirs, _)| theirs % common == residue % common)
            {
                meter.spend(operations::CROSSING)?;
                let Lead::Before(crossing) = line.lead_over(other) else { break };
                if crossing <= open.start {
                    break;
                }
                let class = Class::new(residue, worse.modulus)
                    .meet(other_residue, better.modulus)
                    .expect("they agree modulo the gcd");
                if let Some(n) = self.last_win(other, &class, &open.start..(&crossing).min(&open.end), meter)? {
                    open.start = n + 1u8;
                }
                for _ in 0..LENGTHS_PER_PAIR {
                    meter.spend(operations::CROSSING / LENGTHS_PER_PAIR + self.0.len())?;
                    if open.is_empty() {
                        return Ok(open.start);
                    }
                    let n = &open.end - 1u8;
                    if worse.value(&n).is_some_and(|value| self.final_line(&n).is_some_and(|last| value < last.at(&n)))
                    {
                        return Ok(open.end);
                    }
                    open.end = n;
                }
            }
        }
        Ok(open.start)
    }

    /// The greatest n in the class and the range whose final line is `line`.
    fn last_win(self, line: Line, class: &Class, range: Range<&UBig>, meter: &mut Meter) -> Result<Option<UBig>> {
        let mut candidate = class.last_below(range.end);
        for trial in 1.. {
            let Some(n) = candidate.filter(|n| n >= range.start) else { break };
            meter.spend(operations::CROSSING + self.0.len())?;
            if self.final_line(&n) == Some(line) {
                return Ok(Some(n));
            }
            if trial == TRIALS_BEFORE_SOLVING && self.never_wins(line, class, meter)? {
                break;
            }
            candidate = class.last_below(&n);
        }
        Ok(None)
    }

    fn never_wins(self, line: Line, class: &Class, meter: &mut Meter) -> Result<bool> {
        let narrow = |number: &UBig| u64::try_from(number).ok().filter(|&number| number < 1 << 48);
        let (Some(residue), Some(modulus)) = (narrow(&class.residue), narrow(&class.modulus)) else { return Ok(false) };
        let mut cover = Cover::default();
        for term in self.0.iter().take_while(|term| term.rate <= *line.rate) {
            let meeting = term.lines_meeting(residue, modulus);
            meter.spend(1 + meeting.len() * operations::CROSSING)?;
            meeting
                .into_iter()
                .filter(|(_, other)| *other < line)
                .for_each(|(residue, _)| cover.insert(residue, term.modulus));
        }
        Ok(cover.escape(&ResidueSet::single(residue, modulus), meter)?.is_none())
    }
}
