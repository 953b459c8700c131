//! Is there an n at which one term is below all of some others?
//!
//! This decides whether a term matters and how two automata compare. Two lines cross at most once,
//! so each rival blocks a residue class on a half-line. Between crossings that is the covering
//! question again. Crossings are found by division, so their size does not matter.

use super::term::{IntegerTerm, Interval, Lead, Line};
use crate::diagnostic::{Need, Result, too_large};
use crate::residue::{Class, Cover, ResidueSet};
use crate::work::Meter;
use crate::work::prices::operations;
use dashu_int::UBig;
use num_integer::gcd;
use rustc_hash::FxHashMap;

/// Drops each term that is never strictly the best from `from` on, as far as the meter lasts.
pub(crate) fn drop_idle_terms(terms: &mut Vec<IntegerTerm>, from: &UBig, meter: &mut Meter) -> Result<()> {
    let mut kept = vec![true; terms.len()];
    for index in (0..kept.len()).rev() {
        kept[index] = false;
        let rivals: Vec<&IntegerTerm> =
            terms.iter().zip(&kept).filter(|&(_, &is_kept)| is_kept).map(|(term, _)| term).collect();
        let outcome = meter
            .spend(kept.len() / operations::ENTRIES_FILTERED)
            .and_then(|()| undercut(&terms[index], &rivals, from, meter));
        kept[index] = meter.limits().optional(outcome)? != Some(None);
        if meter.is_exhausted() {
            break;
        }
    }
    let mut kept = kept.into_iter();
    terms.retain(|_| kept.next() == Some(true));
    Ok(())
}

/// Some n ≥ `from` at which `term` has a value and every rival has a greater one or none.
pub(crate) fn undercut(
    term: &IntegerTerm,
    rivals: &[&IntegerTerm],
    from: &UBig,
    meter: &mut Meter,
) -> Result<Option<UBig>> {
    // A term that matters usually does so at once.
    for (residue, line) in term.lines().take(16) {
        let n = Class::new(residue, term.modulus).first_from(from);
        if is_below_all(line, &n, rivals, meter)? {
            return Ok(Some(n));
        }
    }
    // Each class of the term splits into this many on which every rival is one line or none.
    let most_parts = 8 + rivals.iter().map(|rival| rival.residues.len() as u64).sum::<u64>();
    let common = rivals.iter().try_fold(term.modulus, |lcm, rival| {
        (lcm / gcd(lcm, rival.modulus))
            .checked_mul(rival.modulus)
            .filter(|&lcm| lcm / term.modulus <= most_parts && lcm < 1 << 62)
    });
    let ceilings: Vec<Ceilings> = rivals.iter().filter_map(|rival| Ceilings::of(rival, term.modulus)).collect();
    meter.spend(rivals.len() + ceilings.iter().map(|each| each.rival.residues.len()).sum::<usize>())?;
    for (residue, line) in term.lines() {
        let mut worst_lines = ceilings.iter().filter_map(|each| each.on(residue));
        let mut compared = 0;
        let possible = worst_lines.try_fold(Interval::from(from.clone()), |interval, worst| {
            compared += 1;
            interval.during(&line.lead_over(worst))
        });
        meter.spend(1 + compared * operations::CROSSING)?;
        let Some(possible) = possible else { continue };
        let is_short =
            possible.end.as_ref().is_some_and(|end| (end - &possible.start) / term.modulus <= most_parts.into());
        let found = match common {
            _ if is_short => by_counting(&possible, Class::new(residue, term.modulus), line, rivals, meter)?,
            Some(common) => {
                by_parts((residue..common).step_by(term.modulus as usize), common, line, rivals, from, meter)?
            }
            None => by_covering(residue, term.modulus, line, rivals, from, meter)?,
        };
        if found.is_some() {
            return Ok(found);
        }
    }
    Ok(None)
}

/// A rival's worst line on each class modulo the gcd with another modulus, where it has the whole class.
/// A line that does not beat it beats none of them, which settles most residues without any pairs.
struct Ceilings<'a> {
    rival: &'a IntegerTerm,
    common: u64,
    /// For each class, how many lines it has, and the worst.
    classes: FxHashMap<u64, (u64, Line<'a>)>,
}

impl<'a> Ceilings<'a> {
    fn of(rival: &'a IntegerTerm, modulus: u64) -> Option<Self> {
        let common = gcd(modulus, rival.modulus);
        let mut classes = FxHashMap::default();
        if (rival.residues.len() as u64) < rival.modulus / common {
            return None;
        }
        for (residue, line) in rival.lines() {
            let (count, worst) = classes.entry(residue % common).or_insert((0, line));
            *count += 1;
            *worst = line.max(*worst);
        }
        Some(Self { rival, common, classes })
    }

    fn on(&self, residue: u64) -> Option<Line<'a>> {
        self.classes
            .get(&(residue % self.common))
            .filter(|(modulus, _)| *modulus == self.rival.modulus / self.common)
            .map(|&(_, residue)| residue)
    }
}

fn by_counting(
    interval: &Interval,
    class: Class,
    line: Line,
    rivals: &[&IntegerTerm],
    meter: &mut Meter,
) -> Result<Option<UBig>> {
    let mut n = class.first_from(&interval.start);
    while interval.holds(&n) {
        if is_below_all(line, &n, rivals, meter)? {
            return Ok(Some(n));
        }
        n += &class.modulus;
    }
    Ok(None)
}

fn is_below_all(line: Line, n: &UBig, rivals: &[&IntegerTerm], meter: &mut Meter) -> Result<bool> {
    let value = line.at(n);
    let blocker = rivals.iter().position(|rival| rival.value(n).is_some_and(|other| other <= value));
    meter.spend(1 + blocker.unwrap_or(rivals.len())).map(|()| blocker.is_none())
}

fn by_parts(
    parts: impl Iterator<Item = u64>,
    modulus: u64,
    line: Line,
    rivals: &[&IntegerTerm],
    from: &UBig,
    meter: &mut Meter,
) -> Result<Option<UBig>> {
    for residue in parts {
        let mut others = rivals.iter().filter_map(|rival| rival.line_on(residue % rival.modulus));
        let mut compared = 0;
        let leading = others.try_fold(Interval::from(from.clone()), |interval, other| {
            compared += 1;
            interval.during(&line.lead_over(other))
        });
        meter.spend(1 + compared * operations::CROSSING)?;
        if let Some(interval) = leading {
            let n = Class::new(residue, modulus).first_from(&interval.start);
            if interval.holds(&n) {
                return Ok(Some(n));
            }
        }
    }
    Ok(None)
}

/// A rival's class, and where the line is below it.
struct Obstacle {
    residue: u64,
    modulus: u64,
    lead: Lead,
}

fn by_covering(
    residue: u64,
    modulus: u64,
    line: Line,
    rivals: &[&IntegerTerm],
    from: &UBig,
    meter: &mut Meter,
) -> Result<Option<UBig>> {
    let whole = Interval::from(from.clone());
    let mut obstacles = Vec::new();
    for rival in rivals {
        let meeting = rival.lines_meeting(residue, modulus);
        meter.spend(1 + meeting.len() * operations::CROSSING)?;
        for (residue, other) in meeting {
            let lead = line.lead_over(other);
            if modulus.is_multiple_of(rival.modulus) && whole.clone().during(&lead).is_none() {
                return Ok(None);
            }
            obstacles.push(Obstacle { residue, modulus: rival.modulus, lead });
        }
    }
    let wanted = ResidueSet::single(residue, modulus);
    let mut pending = vec![whole];
    while let Some(interval) = pending.pop() {
        meter.spend(obstacles.len() * operations::CROSSING)?;
        let mut cover = Cover::default();
        let mut crossings = Vec::new();
        for Obstacle { residue, modulus, lead } in &obstacles {
            match lead {
                _ if interval.clone().during(lead).is_none() => cover.insert(*residue, *modulus),
                Lead::Before(at) | Lead::From(at) if *at > interval.start && interval.holds(at) => crossings.push(at),
                _ => {}
            }
        }
        let Some(class) = cover.escape(&wanted, meter)? else { continue };
        if crossings.is_empty() {
            let n = class.first_from(&interval.start);
            let found = if interval.holds(&n) {
                Some(n)
            } else {
                scan(&interval, Class::new(residue, modulus), &cover, meter)?
            };
            if found.is_some() {
                return Ok(found);
            }
        } else {
            let middle = crossings.len() / 2;
            let (_, middle, _) = crossings.select_nth_unstable(middle);
            let middle = (*middle).clone();
            pending.push(Interval { start: interval.start, end: Some(middle.clone()) });
            pending.push(Interval { start: middle, end: interval.end });
        }
    }
    Ok(None)
}

/// The solver says that some n escapes, but not whether a small one does. That takes counting.
fn scan(interval: &Interval, class: Class, cover: &Cover, meter: &mut Meter) -> Result<Option<UBig>> {
    let mut n = class.first_from(&interval.start);
    let allowed = meter.limits().table();
    for _ in 0..allowed {
        meter.spend(cover.modulus_count())?;
        if !interval.holds(&n) {
            return Ok(None);
        }
        if !cover.contains(&n) {
            return Ok(Some(n));
        }
        n += &class.modulus;
    }
    let needed = interval.end.as_ref().map_or(UBig::ZERO, |end| (end - &interval.start) / &class.modulus);
    Err(too_large("searching the lengths before two terms cross", Need::AtMost(needed), "trials", allowed))
}
