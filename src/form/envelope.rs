//! The pointwise minimum of some terms.

use super::term::{IntegerTerm, Line, Value};
use crate::diagnostic::Result;
use crate::residue::lcm;
use crate::work::{Meter, Order};
use dashu_base::BitTest;
use dashu_int::{IBig, UBig};
use std::ops::Range;

/// Terms by rising rate, seen as one function.
#[derive(Clone, Copy)]
pub(crate) struct Envelope<'a>(pub &'a [IntegerTerm]);

impl<'a> Envelope<'a> {
    pub fn value(self, n: &UBig) -> Value {
        self.0.iter().filter_map(|term| term.value(n)).min()
    }

    /// The line that wins on n's residue class in the end.
    pub fn final_line(self, n: &UBig) -> Option<Line<'a>> {
        let first = self.0.iter().position(|term| term.line_at(n).is_some())?;
        let tied = self.0[first..].iter().take_while(|term| term.rate == self.0[first].rate);
        tied.filter_map(|term| term.line_at(n)).min()
    }

    /// The least common multiple of the moduli.
    pub fn lcm(self) -> UBig {
        self.0.iter().fold(UBig::ONE, |all, term| lcm(&all, &term.modulus.into()))
    }

    /// One term for each rate, with only the lines that win in the end. They must repeat with `modulus`.
    pub fn final_terms(self, modulus: u64, meter: &mut Meter) -> Result<Vec<IntegerTerm>> {
        meter.limits().allow_table("listing the final lines", modulus)?;
        meter.spend(modulus as usize * self.0.len())?;
        let mut lines: Vec<(u64, Line)> =
            (0..modulus).filter_map(|residue| Some((residue, self.final_line(&residue.into())?))).collect();
        lines.order_by_key(|(_, line)| line.rate);
        let term = |lines: &[(u64, Line)]| {
            let (residues, offsets) = lines.iter().map(|(residue, line)| (*residue, line.offset.clone())).unzip();
            let (_, first) = lines[0];
            IntegerTerm::new(first.rate.clone(), modulus, residues, offsets)
        };
        Ok(lines.chunk_by(|(_, a), (_, b)| a.rate == b.rate).map(term).collect())
    }

    /// The values on a range, with one addition for each value of each term.
    pub fn tabulate(self, lengths: Range<u64>, meter: &mut Meter) -> Result<Vec<Value>> {
        let count = lengths.end - lengths.start;
        let mut bits = 0;
        for term in self.0 {
            bits = term
                .offsets
                .iter()
                .take(count as usize)
                .chain([term.rate.numerator()])
                .map(BitTest::bit_len)
                .fold(bits, usize::max);
        }
        meter.limits().for_numbers(bits).allow_table("the table of values", count)?;
        let mut values: Vec<Value> = vec![None; (lengths.end - lengths.start) as usize];
        for term in self.0 {
            let gain = term.gain(term.modulus);
            if term.residues.len() > 4 * values.len() {
                meter.spend(values.len())?;
                for (slot, n) in values.iter_mut().zip(lengths.clone()) {
                    *slot = slot.take().into_iter().chain(term.value(&n.into())).min();
                }
                continue;
            }
            meter.spend(term.residues.len() * (1 + values.len() / term.modulus as usize))?;
            for (residue, line) in term.lines() {
                let first = (residue + term.modulus - lengths.start % term.modulus) % term.modulus;
                let Some(slots) = values.get_mut(first as usize..) else { continue };
                let mut value: IBig = line.at(&(lengths.start + first).into());
                for slot in slots.iter_mut().step_by(term.modulus as usize) {
                    if slot.as_ref().is_none_or(|known| value < *known) {
                        *slot = Some(value.clone());
                    }
                    value += &gain;
                }
            }
        }
        Ok(values)
    }
}
