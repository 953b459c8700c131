//! The pointwise minimum of some branches.

use super::branch::{Branch, Line, Value};
use crate::error::Result;
use crate::limits::Meter;
use crate::residue::lcm;
use dashu_int::{IBig, UBig};
use std::ops::Range;

/// Branches by rising rate, seen as one function.
#[derive(Clone, Copy)]
pub(crate) struct Envelope<'a>(pub &'a [Branch]);

impl<'a> Envelope<'a> {
    pub fn value(self, n: &UBig) -> Value {
        self.0.iter().filter_map(|branch| branch.value(n)).min()
    }

    /// The line that wins on n's residue class in the end.
    pub fn final_line(self, n: &UBig) -> Option<Line<'a>> {
        let first = self.0.iter().position(|branch| branch.line_at(n).is_some())?;
        let tied = self.0[first..].iter().take_while(|branch| branch.rate == self.0[first].rate);
        tied.filter_map(|branch| branch.line_at(n)).min()
    }

    /// The least common multiple of the moduli.
    pub fn lcm(self) -> UBig {
        self.0.iter().fold(UBig::ONE, |all, branch| lcm(&all, &branch.modulus.into()))
    }

    /// The values on a range, with one addition for each value of each branch.
    pub fn tabulate(self, lengths: Range<u64>, meter: &mut Meter) -> Result<Vec<Value>> {
        let mut values: Vec<Value> = vec![None; (lengths.end - lengths.start) as usize];
        for branch in self.0 {
            let gain = branch.gain(branch.modulus);
            meter.spend(branch.residues.len() * (1 + values.len() / branch.modulus as usize))?;
            for (residue, line) in branch.lines() {
                let first = (residue + branch.modulus - lengths.start % branch.modulus) % branch.modulus;
                let Some(slots) = values.get_mut(first as usize..) else { continue };
                let mut value: IBig = line.at(&(lengths.start + first).into());
                for slot in slots.iter_mut().step_by(branch.modulus as usize) {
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
