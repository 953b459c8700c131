//! Along which lengths a growth rate holds, beyond the one class that proves it.
//!
//! The whole answer is a covering question for each rate. It only makes a report more exact, so lengths are tried
//! one by one instead, and the answer stays open if that settles nothing.

use crate::diagnostic::Result;
use crate::residue::{Class, Cover, ResidueSet};
use crate::work::Meter;
use dashu_int::UBig;
use num_integer::gcd;

/// So many lengths are tried for each rate.
const MOST_TRIALS: u64 = 4096;

#[derive(Clone, Debug)]
pub(crate) enum Extent {
    /// The one class has all its lengths.
    OneClass,
    /// These are its lengths, and they are more than the one class.
    Exactly(ResidueSet),
    /// It has more lengths than the one class.
    More,
    Unknown,
}

/// Goes through the growth rates, best first.
pub(super) struct Extents {
    /// The lengths that better rates have taken.
    taken: Cover,
    /// The lcm of all moduli so far, while it fits.
    period: Option<u64>,
}

impl Extents {
    pub fn new() -> Self {
        Self { taken: Cover::default(), period: Some(1) }
    }

    /// The extent of the next rate, given its class and the lengths of the runs through each of its components.
    pub fn next(&mut self, class: &Class, offered: &[ResidueSet], meter: &mut Meter) -> Result<Extent> {
        for set in offered {
            self.period =
                self.period.and_then(|period| (period / gcd(period, set.modulus())).checked_mul(set.modulus()));
        }
        let extent = self.extent(class, offered, meter)?;
        offered.iter().for_each(|set| self.taken.insert_set(set));
        Ok(extent)
    }

    fn extent(&self, class: &Class, offered: &[ResidueSet], meter: &mut Meter) -> Result<Extent> {
        let is_in_the_class = |length: &UBig| length % &class.modulus == class.residue;
        let lies_in_the_class = |set: &ResidueSet| {
            (UBig::from(set.modulus()) % &class.modulus).is_zero()
                && set.residues().iter().all(|&residue| is_in_the_class(&residue.into()))
        };
        if offered.iter().all(lies_in_the_class) {
            return Ok(Extent::OneClass);
        }
        let mut is_free =
            |length: &UBig| meter.spend(1 + self.taken.modulus_count()).map(|()| !self.taken.contains(length));
        let trials = |period: u64| offered.iter().map(|set| set.count_modulo(period)).fold(0, u64::saturating_add);
        if let Some(period) = self.period.filter(|&period| trials(period) <= MOST_TRIALS) {
            let mut own = Vec::new();
            for length in offered.iter().flat_map(|set| set.modulo(period)) {
                own.extend(is_free(&length.into())?.then_some(length));
            }
            let has_others = own.iter().any(|&length| !is_in_the_class(&length.into()));
            return Ok(if has_others {
                Extent::Exactly(ResidueSet::new(period, own).reduced())
            } else {
                Extent::OneClass
            });
        }
        let share = (MOST_TRIALS as usize).div_ceil(offered.len());
        for set in offered {
            let members = (0u64..)
                .flat_map(|lap| set.residues().iter().map(move |&residue| UBig::from(lap) * set.modulus() + residue));
            for length in members.take(share) {
                if !is_in_the_class(&length) && is_free(&length)? {
                    return Ok(Extent::More);
                }
            }
        }
        Ok(Extent::Unknown)
    }
}
