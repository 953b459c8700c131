//! Growth rates: the limit points of f(n)/n.
//!
//! For large n, f(n)/n tends to the best rate among the components that a run of length n can
//! touch. So a component's rate is a growth rate exactly when some residue class of its lengths
//! misses every better component. That is one covering question per rate, and no closed form.

use super::extent::{Extent, Extents};
use crate::automaton::{Automaton, Semiring, Walk};
use crate::diagnostic::Result;
use crate::graph::{Hop, Lengths};
use crate::number::{Attempt, Length, Number, Word};
use crate::residue::{Class, Cover, ResidueSet};
use crate::search::{self, ComponentRate, Engine, RatedGraph, widening};
use crate::work::prices::budget;
use crate::work::{Limits, Meter};
use dashu_int::UBig;
use dashu_ratio::RBig;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A limit point of f(n)/n, with lengths along which it is the limit and a cycle that sets it.
#[derive(Clone, Debug)]
pub struct GrowthRate {
    pub(super) rate: Number,
    residue: Length,
    modulus: Length,
    pub(crate) extent: Box<Extent>,
    pub(super) cycle: Box<Walk>,
}

impl GrowthRate {
    /// The weight per step, which is the cycle mean of [`cycle`](Self::cycle).
    #[doc(alias = "cycle mean", alias = "cycle ratio")]
    pub fn rate(&self) -> &Number {
        &self.rate
    }

    /// f(n)/n tends to the rate along all n ≡ this residue modulo [`modulus`](Self::modulus).
    pub fn residue(&self) -> &Length {
        &self.residue
    }

    /// See [`residue`](Self::residue).
    pub fn modulus(&self) -> &Length {
        &self.modulus
    }

    /// Whether f(n)/n tends to the rate along other residue classes too. `None` if that was not settled.
    pub fn has_other_classes(&self) -> Option<bool> {
        match *self.extent {
            Extent::OneClass => Some(false),
            Extent::Exactly(_) | Extent::More => Some(true),
            Extent::Unknown => None,
        }
    }

    /// A cycle of this rate that runs of those lengths can reach.
    pub fn cycle(&self) -> &Walk {
        &self.cycle
    }

    pub(crate) fn class(&self) -> Class {
        Class { residue: self.residue.0.clone(), modulus: self.modulus.0.clone() }
    }
}

/// The growth rates of an automaton, best first. See [`Automaton::rates`].
#[derive(Clone, Debug)]
pub struct Rates {
    semiring: Semiring,
    pub(super) growth_rates: Vec<GrowthRate>,
    /// The length of some accepting run, if there is one but no growth rate.
    pub(super) finite_witness: Option<u64>,
}

impl Rates {
    /// The semiring of the automaton, which says what "best" means.
    pub fn semiring(&self) -> Semiring {
        self.semiring
    }

    /// Each limit point of f(n)/n, best first. Empty if only finitely many lengths have a run.
    pub fn growth_rates(&self) -> &[GrowthRate] {
        &self.growth_rates
    }

    /// The least width of an equivalent automaton, which is also the fewest registers.
    pub fn min_width(&self) -> usize {
        self.growth_rates.len().max(usize::from(self.finite_witness.is_some()))
    }

    /// Finds the best `most` growth rates and asks no covering question beyond them.
    pub(crate) fn first(engine: &Engine, most: usize, limits: &Limits) -> Result<Self> {
        let found = widening!(engine, limits, |base| search(base, most, limits))?;
        let finite_witness =
            if found.is_empty() { widening!(engine, limits, |base| Ok(base.graph.longest_run()))? } else { None };
        let cycles = engine.walks(&found.iter().map(|each| each.cycle.as_slice()).collect::<Vec<_>>(), limits)?;
        let describe = |(Found { rate, class, extent, .. }, cycle): (Found, Walk)| GrowthRate {
            rate: engine.number(rate),
            residue: Length(class.residue),
            modulus: Length(class.modulus),
            extent: Box::new(extent),
            cycle: Box::new(cycle.rotated()),
        };
        let growth_rates = found.into_iter().zip(cycles).map(describe).collect();
        Ok(Self { semiring: engine.automaton().semiring(), growth_rates, finite_witness })
    }
}

impl Automaton {
    /// The growth rates, their cycles and the least width. Builds no closed form.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// // 0 on even lengths, n on odd ones.
    /// let a: Automaton = "initial e\ninitial c\nfinal e\nfinal c\ne -> o\no -> e\nc -> c 1".parse()?;
    /// let rates = a.rates(&Limits::default())?;
    /// let slow = &rates.growth_rates()[1];
    /// assert_eq!(format!("{} on {} mod {}", slow.rate(), slow.residue(), slow.modulus()), "1 on 1 mod 2");
    /// assert_eq!(rates.min_width(), 2);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn rates(&self, limits: &Limits) -> Result<Rates> {
        let engine = Engine::new(self);
        search::rate(&engine, limits)?;
        Rates::first(&engine, usize::MAX, limits)
    }
}

/// The rated components in groups of equal rate, best first. A heap, since few are usually needed.
fn layers<T>(rated: &[ComponentRate<T>]) -> impl Iterator<Item = Vec<&ComponentRate<T>>> {
    let mut heap: BinaryHeap<_> = rated.iter().enumerate().map(|(index, each)| Reverse((&each.rate, index))).collect();
    std::iter::from_fn(move || {
        let &Reverse((rate, _)) = heap.peek()?;
        let mut layer = Vec::new();
        while heap.peek().is_some_and(|&Reverse((next, _))| next == rate) {
            layer.extend(heap.pop().map(|Reverse((_, index))| &rated[index]));
        }
        Some(layer)
    })
}

/// A growth rate in the engine's terms.
struct Found {
    rate: RBig,
    class: Class,
    extent: Extent,
    cycle: Vec<Hop>,
}

fn search<T: Word>(base: &RatedGraph<T>, most: usize, limits: &Limits) -> Attempt<Vec<Found>> {
    limits.stage("finding the growth rates");
    let mut lengths = Lengths::new(&base.graph);
    let mut found = with_one_class_each(base, &mut lengths, most, limits)?;
    let meter = &mut limits.budget("looking for other classes of lengths", budget::OTHER_CLASSES);
    limits.optional(find_extents(base, &mut lengths, &mut found, meter))?;
    Ok(found)
}

/// Those that it does not get to stay unknown.
fn find_extents<T: Word>(
    base: &RatedGraph<T>,
    lengths: &mut Lengths,
    found: &mut [Found],
    meter: &mut Meter,
) -> Result<()> {
    let Some(overall) = lengths.overall_bound() else { return Ok(()) };
    if let [only] = found
        && only.class.modulus == overall.stride.into()
    {
        only.extent = Extent::OneClass;
        return Ok(());
    }
    let mut extents = Extents::new();
    let mut layers = layers(&base.rated);
    for growth in found {
        // The layers between two growth rates have no lengths of their own.
        let layer = layers.find(|layer| layer[0].rate == growth.rate).expect("a growth rate is that of a component");
        let mut offered = rustc_hash::FxHashSet::default();
        for rated in layer {
            offered.insert(lengths.passage(rated.component, meter)?.lengths);
        }
        growth.extent = extents.next(&growth.class, &Vec::from_iter(offered), meter)?;
    }
    Ok(())
}

fn with_one_class_each<T: Word>(
    base: &RatedGraph<T>,
    lengths: &mut Lengths,
    most: usize,
    limits: &Limits,
) -> Attempt<Vec<Found>> {
    let meter = &mut limits.meter();
    let Some(overall) = lengths.overall_bound().filter(|bound| bound.stride > 0) else { return Ok(Vec::new()) };
    let possible = ResidueSet::single(overall.start as u64, overall.stride);
    let mut cover = Cover::default();
    let mut found = Vec::new();
    // A possible length outside the cover. While there is one, some worse rate may still count.
    let mut open: Option<UBig> = None;
    let mut layers = layers(&base.rated).peekable();
    while let Some(layer) = layers.next() {
        let is_last = layers.peek().is_none();
        let mut sets = rustc_hash::FxHashSet::default();
        let mut witness = None;
        for rated in layer {
            let set = lengths.passage(rated.component, meter)?.lengths;
            if witness.is_none() && !sets.contains(&set) {
                witness = cover.escape(&set, meter)?.map(|class| Found {
                    rate: rated.rate.clone(),
                    class,
                    extent: Extent::Unknown,
                    cycle: rated.cycle.hops(&base.graph),
                });
            }
            let takes_all = set.contains_progression(overall.start, overall.stride);
            sets.insert(set);
            if takes_all || witness.is_some() && (is_last || found.len() + 1 == most) {
                found.extend(witness);
                return Ok(found);
            }
        }
        if let Some(witness) = witness {
            found.push(witness);
            sets.iter().for_each(|set| cover.insert_set(set));
        } else if !is_last && open.as_ref().is_none_or(|n| cover.contains(n)) {
            open = cover.escape(&possible, meter)?.map(|class| class.residue);
            if open.is_none() {
                break;
            }
        }
    }
    Ok(found)
}

/// For each distinct rate of a component, best first, the residues of the runs through them.
pub(super) fn residues_by_rate(engine: &Engine, limits: &Limits) -> Result<Vec<Vec<ResidueSet>>> {
    fn collect<T: Word>(base: &RatedGraph<T>, limits: &Limits) -> Attempt<Vec<Vec<ResidueSet>>> {
        let mut lengths = Lengths::new(&base.graph);
        let meter = &mut limits.meter();
        let mut residues = |rated: &ComponentRate<T>| Ok(lengths.passage(rated.component, meter)?.lengths);
        layers(&base.rated).map(|layer| layer.into_iter().map(&mut residues).collect()).collect()
    }
    widening!(engine, limits, |base| collect(base, limits))
}
