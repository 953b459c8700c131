//! A growing union of residue classes that can be asked for a number outside it.

use super::class::{Class, PrimePower, factorize};
use super::rule::Rule;
use super::set::ResidueSet;
use super::{backtrack, sat, sieve};
use crate::diagnostic::Result;
use crate::work::{Covering, Meter, Method};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// Below this lcm the sieve is as quick as anything, and it finds the least witness.
const TINY_LCM: u64 = 1 << 12;
/// Above this lcm a group of moduli goes to the SAT solver.
const SIEVE_LCM: u64 = 1 << 20;

#[derive(Default)]
pub(crate) struct Cover {
    rules: BTreeMap<u64, Rule>,
}

impl Cover {
    pub fn insert(&mut self, residue: u64, modulus: u64) {
        self.rules.entry(modulus).or_insert_with(|| Rule::new(modulus)).covered.insert(residue);
    }

    pub fn insert_set(&mut self, set: &ResidueSet) {
        for &residue in set.residues() {
            self.insert(residue, set.modulus());
        }
    }

    pub fn modulus_count(&self) -> usize {
        self.rules.len()
    }

    /// Whether some class of the cover holds this number.
    pub fn contains(&self, n: &dashu_int::UBig) -> bool {
        self.rules.values().any(|rule| rule.covered.contains(&(n % rule.modulus)))
    }

    /// A class that lies inside `wanted` and misses the cover, or `None` if the cover holds all
    /// of `wanted`. The answer is the same on every run.
    pub fn escape(&self, wanted: &ResidueSet, meter: &mut Meter) -> Result<Option<Class>> {
        let found = self.by_the_cheapest_method(wanted, meter)?;
        let is_a_witness =
            |class: &Class| wanted.contains(&class.residue % wanted.modulus()) && !self.contains(&class.residue);
        debug_assert!(found.as_ref().is_none_or(is_a_witness));
        Ok(found)
    }

    fn by_the_cheapest_method(&self, wanted: &ResidueSet, meter: &mut Meter) -> Result<Option<Class>> {
        meter.spend(self.rules.len() + wanted.residues().len())?;
        let rules: Vec<&Rule> = self.rules.values().collect();
        let dividing: Vec<&Rule> =
            rules.iter().copied().filter(|rule| wanted.modulus().is_multiple_of(rule.modulus)).collect();
        let open = |residue: &u64| !dividing.iter().any(|rule| rule.covered.contains(&(residue % rule.modulus)));
        let wanted = ResidueSet::new(wanted.modulus(), wanted.residues().iter().copied().filter(open).collect());
        let Some(&first) = wanted.residues().first() else { return Ok(None) };
        if dividing.len() == rules.len() {
            return Ok(Some(Class::new(first, wanted.modulus())));
        }
        let sieve_up_to = match meter.limits().strategy().covering {
            Some(Covering::Sat) => {
                return Ok(sat::escape(&rules, &wanted, meter)?.map(|parts| joined(Class::everything(), parts)));
            }
            Some(Covering::Sieve) => meter.limits().table(),
            None => TINY_LCM,
        };
        if let Some(lcm) = lcm_up_to(&rules, &wanted, sieve_up_to) {
            meter.limits().runs(Method::Sieve);
            return Ok(sieve::least(&rules, &wanted, lcm, meter)?.map(|residue| Class::new(residue, lcm)));
        }
        match backtrack::escape(&rules, &wanted, meter)? {
            backtrack::Outcome::Found(class) => Ok(Some(class)),
            backtrack::Outcome::Covered => Ok(None),
            backtrack::Outcome::GaveUp => escape_by_groups(&rules, &wanted, meter),
        }
    }
}

fn joined(class: Class, coprime_parts: Vec<(u64, u64)>) -> Class {
    coprime_parts.into_iter().fold(class, |class, (residue, modulus)| class.meet_coprime(residue, modulus))
}

fn lcm_up_to(rules: &[&Rule], wanted: &ResidueSet, most: u64) -> Option<u64> {
    rules.iter().map(|rule| rule.modulus).chain([wanted.modulus()]).try_fold(1, |lcm: u64, modulus| {
        (lcm / num_integer::gcd(lcm, modulus)).checked_mul(modulus).filter(|&lcm| lcm <= most)
    })
}

/// Moduli that share no prime do not constrain each other, so each group is solved alone.
fn escape_by_groups(rules: &[&Rule], wanted: &ResidueSet, meter: &mut Meter) -> Result<Option<Class>> {
    let mut leaders = PrimeGroups::default();
    let wanted_group = leaders.join(factorize(wanted.modulus()));
    let primes: Vec<u64> =
        rules.iter().map(|rule| leaders.join(rule.factors.iter().map(|&(factor, _)| factor))).collect();
    let wanted_group = leaders.find(wanted_group);
    let mut groups: BTreeMap<u64, Vec<&Rule>> = BTreeMap::new();
    groups.insert(wanted_group, Vec::new());
    for (rule, prime) in rules.iter().zip(primes) {
        groups.entry(leaders.find(prime)).or_default().push(rule);
    }
    let anything = ResidueSet::everything();
    let mut class = Class::everything();
    for (leader, rules) in groups {
        let wanted = if leader == wanted_group { wanted } else { &anything };
        let parts = match lcm_up_to(&rules, wanted, SIEVE_LCM) {
            Some(lcm) => sieve::least(&rules, wanted, lcm, meter)?.map(|residue| vec![(residue, lcm)]),
            None => sat::escape(&rules, wanted, meter)?,
        };
        let Some(parts) = parts else { return Ok(None) };
        class = joined(class, parts);
    }
    Ok(Some(class))
}

/// Union-find over primes.
#[derive(Default)]
struct PrimeGroups(FxHashMap<u64, u64>);

impl PrimeGroups {
    fn find(&mut self, prime: u64) -> u64 {
        let mut leader = prime;
        while let Some(&next) = self.0.get(&leader) {
            leader = next;
        }
        if leader != prime {
            self.0.insert(prime, leader);
        }
        leader
    }

    /// Merges the groups of these primes and returns the leader, or 1 if there are none.
    fn join(&mut self, factors: impl IntoIterator<Item = PrimePower>) -> u64 {
        let leaders: Vec<u64> = factors.into_iter().map(|factor| self.find(factor.prime)).collect();
        let least = leaders.iter().copied().min().unwrap_or(1);
        self.0.extend(leaders.into_iter().filter(|&leader| leader != least).map(|leader| (leader, least)));
        least
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    /// Every method gets the same questions, and is checked against trying each number in turn.
    #[test]
    fn each_method_agrees_with_counting() {
        const MODULI: [u64; 14] = [2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 15, 18, 36];
        const LCM: u64 = 2520;
        let mut rng = fastrand::Rng::with_seed(1);
        let limits = Limits::default();
        let mut outcomes = [0, 0];
        for _ in 0..3000 {
            let mut random_set = || {
                let modulus = MODULI[rng.usize(..MODULI.len())];
                ResidueSet::new(modulus, (0..rng.u64(1..=modulus)).map(|_| rng.u64(..modulus)).collect())
            };
            let wanted = random_set();
            let sets = [(); 5].map(|()| random_set());
            let escapes = |n: u64| wanted.contains(n) && !sets.iter().any(|set| set.contains(n));
            let exists = (0..LCM).any(escapes);
            outcomes[usize::from(exists)] += 1;

            let mut cover = Cover::default();
            sets.iter().for_each(|set| cover.insert_set(set));
            let rules: Vec<&Rule> = cover.rules.values().collect();
            let meter = &mut limits.meter();
            let combine = |parts: Vec<(u64, u64)>| {
                parts
                    .iter()
                    .fold(Class::everything(), |class, &(residue, modulus)| class.meet_coprime(residue, modulus))
            };
            let mut answers = vec![
                cover.escape(&wanted, meter).unwrap(),
                escape_by_groups(&rules, &wanted, meter).unwrap(),
                sat::escape(&rules, &wanted, meter).unwrap().map(combine),
            ];
            match backtrack::escape(&rules, &wanted, meter).unwrap() {
                backtrack::Outcome::Found(class) => answers.push(Some(class)),
                backtrack::Outcome::Covered => answers.push(None),
                backtrack::Outcome::GaveUp => {}
            }
            for answer in answers {
                assert_eq!(answer.is_some(), exists, "{wanted:?} {sets:?}");
                if let Some(Class { residue, modulus }) = answer {
                    let members = (u64::try_from(residue).unwrap()..LCM).step_by(modulus.try_into().unwrap());
                    assert!(members.clone().count() > 0 && members.into_iter().all(escapes), "{wanted:?} {sets:?}");
                }
            }
        }
        assert!(outcomes.iter().all(|&count| count > 300), "{outcomes:?}");
    }

    /// Colourings of small graphs, some with a class that spoils the symmetry between colours.
    #[test]
    fn breaking_symmetry_loses_no_solution() {
        const PRIMES: [u64; 5] = [5, 7, 11, 13, 17];
        let mut rng = fastrand::Rng::with_seed(4);
        let limits = Limits::default();
        let mut outcomes = [0, 0];
        for _ in 0..600 {
            let mut cover = Cover::default();
            let colours = rng.u64(2..=4);
            for (index, &p) in PRIMES.iter().enumerate() {
                (colours..p)
                    .chain((rng.u8(..8) == 0).then(|| rng.u64(..colours)))
                    .for_each(|residue| cover.insert(residue, p));
                for &q in PRIMES[..index].iter().filter(|_| rng.u8(..4) > 0) {
                    (0..colours).for_each(|colour| cover.insert(colour, p * q));
                }
            }
            let combine = |parts: Vec<(u64, u64)>| {
                parts
                    .iter()
                    .fold(Class::everything(), |class, &(residue, modulus)| class.meet_coprime(residue, modulus))
            };
            let colouring = |code: u64| {
                combine(PRIMES.iter().zip(0..).map(|(&p, place)| (code / colours.pow(place) % colours, p)).collect())
            };
            let exists = (0..colours.pow(5)).any(|code| !cover.contains(&colouring(code).residue));
            let found =
                sat::escape(&Vec::from_iter(cover.rules.values()), &ResidueSet::everything(), &mut limits.meter());
            assert_eq!(found.unwrap().map(|parts| cover.contains(&combine(parts).residue)), exists.then_some(false));
            outcomes[usize::from(exists)] += 1;
        }
        assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
    }
}
