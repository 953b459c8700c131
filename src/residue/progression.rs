//! Arithmetic progressions, and the numbers that a union of them leaves out.

use super::cover::Cover;
use super::set::ResidueSet;
use crate::diagnostic::{Need, Result, too_large};
use crate::number::Length;
use crate::work::{Limits, Order};
use dashu_int::UBig;
use num_integer::gcd;

const WHAT: &str = "counting the gaps";
/// A progression of up to so many members may be taken member by member.
const FEW_MEMBERS: u64 = 1 << 20;
/// The sieve has so many bits for each entry that a table may have, and takes so many operations.
const BITS_PER_ENTRY: u64 = 64;
const EFFORT: u64 = 500;

/// The lengths `first`, `first + step`, and so on up to `last`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progression {
    /// The least member.
    pub first: Length,
    /// At least 1.
    pub step: u64,
    /// The greatest member, or `None` if there is no end.
    pub last: Option<Length>,
}

impl Progression {
    /// Whether this length is a member.
    pub fn contains(&self, length: &Length) -> bool {
        let is_within = *length >= self.first && self.last.as_ref().is_none_or(|last| length <= last);
        is_within && (&length.0 - &self.first.0) % self.step == 0
    }

    pub(crate) fn endless(first: impl Into<UBig>, step: u64) -> Self {
        Self { first: Length(first.into()), step, last: None }
    }

    /// Sorted and distinct numbers, with each run of equal steps as one progression.
    pub(crate) fn runs(mut members: &[u64]) -> Vec<Self> {
        let mut runs = Vec::new();
        while let [first, rest @ ..] = members {
            let step = rest.first().map_or(1, |second| second - first);
            let count = 1 + members.windows(2).take_while(|pair| pair[1] - pair[0] == step).count();
            // Two numbers are no pattern, and the second may begin one.
            let (count, step) = if count == 2 && step > 1 { (1, 1) } else { (count, step) };
            runs.push(Self { first: (*first).into(), step, last: Some(members[count - 1].into()) });
            members = &members[count..];
        }
        runs
    }

    /// How many members it has, capped at `u64::MAX`.
    fn count(&self) -> u64 {
        let count = |last: &Length| u64::try_from((&last.0 - &self.first.0) / self.step + 1u8).ok();
        self.last.as_ref().and_then(count).unwrap_or(u64::MAX)
    }

    /// Into how many parts it falls that each lie in one class, as consecutive members of that class.
    fn parts_modulo(&self, modulus: u64) -> u64 {
        if modulus.is_multiple_of(self.step) { self.count().min(modulus / self.step) } else { self.count() }
    }
}

/// The numbers outside a set, where they are finitely many.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Gaps {
    pub count: UBig,
    pub last: Option<UBig>,
}

impl Gaps {
    /// The gaps of a union, or `None` if they never end.
    pub fn of(progressions: &[Progression], limits: &Limits) -> Result<Option<Self>> {
        limits.stage(WHAT);
        if progressions.iter().all(|each| each.last.is_some()) {
            return Ok(None);
        }
        if let Some(gaps) = by_first_members(progressions) {
            return Ok(gaps);
        }
        let mut long = progressions.iter().filter(|each| each.count() > FEW_MEMBERS);
        let widen = |lcm: u64, each: &Progression| match each.step == lcm {
            true => Some(lcm),
            false => (lcm / gcd(lcm, each.step)).checked_mul(each.step),
        };
        if let Some(modulus) = long.try_fold(1, widen) {
            let parts = progressions.iter().map(|each| each.parts_modulo(modulus)).fold(0, u64::saturating_add);
            if parts < modulus {
                return Ok(None);
            }
            if parts <= 2 * limits.table() {
                return Ok(by_classes(progressions, modulus));
            }
        }
        by_sieving(progressions, limits)
    }
}

/// The gaps of endless progressions of one step that begin within 64 bits, as those of coins do. `None` for any others.
fn by_first_members(progressions: &[Progression]) -> Option<Option<Gaps>> {
    let step = progressions.first()?.step;
    let mut firsts = vec![u64::MAX; usize::try_from(step).ok().filter(|&step| step <= progressions.len())?];
    for each in progressions {
        let first =
            each.first.to_u64().filter(|&first| first < u64::MAX && each.step == step && each.last.is_none())?;
        let least = &mut firsts[(first % step) as usize];
        *least = first.min(*least);
    }
    let latest = firsts.iter().copied().max()?;
    let count: u128 = firsts.iter().map(|first| u128::from(first / step)).sum();
    Some((latest < u64::MAX).then(|| Gaps { count: count.into(), last: latest.checked_sub(step).map(UBig::from) }))
}

/// Class by class, which costs nothing for the size of the numbers. The step of each long progression divides the modulus.
fn by_classes(progressions: &[Progression], modulus: u64) -> Option<Gaps> {
    const END: u32 = u32::MAX;
    /// The members of a progression from the one at `offset` on, in its class. Those of one class form a list.
    struct Part {
        progression: u32,
        offset: u32,
        next: u32,
    }
    let mut heads = vec![END; modulus as usize];
    let mut parts = Vec::with_capacity(progressions.len());
    for (each, progression) in progressions.iter().zip(0..) {
        let mut class = &each.first.0 % modulus;
        for offset in 0..each.parts_modulo(modulus) as u32 {
            let next = std::mem::replace(&mut heads[class as usize], parts.len() as u32);
            parts.push(Part { progression, offset, next });
            class = (class + each.step % modulus) % modulus;
        }
    }
    let mut gaps = Gaps::default();
    // The first and the last lap of each part, where the class has the number lap · modulus + class.
    let mut laps: Vec<(UBig, Option<UBig>)> = Vec::new();
    for (&head, class) in heads.iter().zip(0u64..) {
        laps.clear();
        for part in std::iter::successors(parts.get(head as usize), |part| parts.get(part.next as usize)) {
            let each = &progressions[part.progression as usize];
            let first = (&each.first.0 + u128::from(part.offset) * u128::from(each.step)) / modulus;
            let is_single = !modulus.is_multiple_of(each.step);
            let last =
                each.last.as_ref().map(|last| if is_single { first.clone() } else { (&last.0 - class) / modulus });
            laps.push((first, last));
        }
        if laps.len() > 1 {
            laps.order_by(|(a, _), (b, _)| a.cmp(b));
        }
        let mut uncovered = Some(UBig::ZERO);
        for (first, last) in &laps {
            let Some(lap) = uncovered else { break };
            if *first > lap {
                gaps.count += first - &lap;
                gaps.last = gaps.last.max(Some((first - 1u8) * modulus + class));
            }
            uncovered = last.as_ref().map(|last| lap.max(last + 1u8));
        }
        if uncovered.is_some() {
            return None;
        }
    }
    Some(gaps)
}

/// For steps with a large lcm. Whether the gaps end is the covering question, and then none lies past the last start.
fn by_sieving(progressions: &[Progression], limits: &Limits) -> Result<Option<Gaps>> {
    let endless = || progressions.iter().filter(|each| each.last.is_none());
    let mut cover = Cover::default();
    endless().for_each(|each| cover.insert(&each.first.0 % each.step, each.step));
    if cover.escape(&ResidueSet::everything(), &mut limits.meter())?.is_some() {
        return Ok(None);
    }
    let start = progressions.iter().map(|each| &each.first.0).min().expect("some progression is endless");
    let total = endless().filter(|each| each.step == 1).map(|each| &each.first.0).min();
    let end = total.or(endless().map(|each| &each.first.0).max()).expect("some progression is endless");
    let allowed = BITS_PER_ENTRY * limits.table();
    let Some(span) = u64::try_from(end - start).ok().filter(|&span| span <= allowed) else {
        return Err(too_large(WHAT, Need::Exactly(end - start), "lengths", allowed));
    };
    let place = |length: &Length| u64::try_from(&length.0 - start).unwrap_or(u64::MAX);
    let mut members = vec![0u64; span.div_ceil(64) as usize];
    let mut meter = limits.budget(WHAT, EFFORT);
    for each in progressions {
        let places =
            place(&each.first)..each.last.as_ref().map_or(span, |last| place(last).saturating_add(1).min(span));
        meter.spend(1 + (places.end.saturating_sub(places.start) / each.step) as usize)?;
        places.step_by(each.step as usize).for_each(|place| members[place as usize / 64] |= 1 << (place % 64));
    }
    let member_count: u64 = members.iter().map(|word| u64::from(word.count_ones())).sum();
    let last_within = (0..span).rfind(|place| members[*place as usize / 64] >> (place % 64) & 1 == 0);
    let before_the_start = || (!start.is_zero()).then(|| start - 1u8);
    Ok(Some(Gaps { count: end - member_count, last: last_within.map(|place| start + place).or_else(before_the_start) }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small sets never have an lcm large enough to reach the sieve, so it is called directly.
    #[test]
    fn both_ways_count_what_a_look_at_each_number_does() {
        let mut rng = fastrand::Rng::with_seed(5);
        let mut ending = 0;
        for _ in 0..3000 {
            let mut random = |is_endless: bool| {
                let first = rng.u64(..60);
                let step = [1, 2, 2, 3, 3, 4, 6, 7][rng.usize(..if is_endless { 7 } else { 8 })];
                let last = (!is_endless).then(|| (first + step * rng.u64(..6)).into());
                Progression { first: first.into(), step, last }
            };
            let all = [true, true, true, true, false, false].map(&mut random);
            let holes = Vec::from_iter((0..200u64).filter(|&n| !all.iter().any(|each| each.contains(&n.into()))));
            let gaps = Gaps { count: holes.len().into(), last: holes.last().map(|&last| last.into()) };
            let expected = holes.last().is_none_or(|&last| last < 150).then_some(gaps);
            ending += usize::from(expected.is_some());
            assert_eq!(Gaps::of(&all, &Limits::default()).unwrap(), expected, "{all:?}");
            assert_eq!(by_sieving(&all, &Limits::default()).unwrap(), expected, "{all:?}");
        }
        assert!((500..2500).contains(&ending));
    }
}
