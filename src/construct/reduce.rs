//! The paper's polynomial reductions. None of them asks a covering question.
//!
//! ```text
//! empty intersection → universal → bounded → value-bounded ⇄ determinizable
//! ```
//!
//! Each step keeps a union of deterministic automata one, with at most one part more. That is what
//! makes the problems coW\[1\]-hard in the number of parts.

use crate::analysis::{Property, first_short_hole};
use crate::automaton::{Automaton, Builder, Semiring, State};
use crate::diagnostic::{Error, Result, quoted};
use crate::number::Number;
use crate::search::Engine;
use crate::work::Limits;

type Step = fn(&Automaton, &Limits) -> Result<Automaton>;

const CHAIN: [Property; 4] = [Property::Universal, Property::Bounded, Property::ValueBounded, Property::Determinizable];
const STEPS: [Step; 3] = [universal_to_bounded, bounded_to_value_bounded, value_bounded_to_determinizable];

impl Automaton {
    /// An automaton that has the property `to` exactly when this one has the property `from`.
    /// `to` must come later in the chain universal, bounded, value-bounded, determinizable; or the
    /// pair is determinizable and value-bounded.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Property};
    ///
    /// let even: Automaton = "initial a\nfinal a\na -> b\nb -> a".parse()?;
    /// let reduced = even.reduce(Property::Universal, Property::Determinizable, &Limits::default())?;
    /// assert!(!reduced.check(Property::Determinizable, &Limits::default())?.holds());
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no reduction between these properties, or if a limit is reached.
    pub fn reduce(&self, from: Property, to: Property, limits: &Limits) -> Result<Automaton> {
        self.require_one_letter()?;
        let place = |property| CHAIN.iter().position(|&link| link == property);
        let steps: &[Step] = match (place(from), place(to)) {
            (Some(3), Some(2)) => &[determinizable_to_value_bounded],
            (Some(first), Some(last)) if first <= last => &STEPS[first..last],
            _ => {
                return Err(Error::input(format!(
                    "no reduction from {from} to {to} is known; they run universal → bounded → value-bounded → \
                     determinizable, and determinizable → value-bounded"
                )));
            }
        };
        Engine::new(self).require_meaning(limits)?;
        let reduced = steps.iter().try_fold(self.clone(), |automaton, step| step(&automaton, limits))?;
        super::fan::allow_states("the reduced automaton", &reduced.state_count().into(), limits)?;
        Ok(reduced.with_letters(self.letters().clone()))
    }

    /// A union of deterministic automata that has the property `to` exactly when no length is
    /// accepted by all of these deterministic automata. Their weights play no part.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Property};
    ///
    /// let even: Automaton = "initial a\nfinal a\na -> b\nb -> a".parse()?;
    /// let odd: Automaton = "initial a\nfinal b\na -> b\nb -> a".parse()?;
    /// let union = Automaton::reduce_intersection(&[even, odd], Property::Bounded, &Limits::default())?;
    /// assert!(union.check(Property::Bounded, &Limits::default())?.holds());
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a part is not deterministic, if there is no such reduction, or if a limit is reached.
    pub fn reduce_intersection(parts: &[Automaton], to: Property, limits: &Limits) -> Result<Automaton> {
        let mut builder = Builder::with_limits(Semiring::MinPlus, limits);
        for (part, number) in parts.iter().zip(1..) {
            part.require_one_letter()?;
            add_complement(&mut builder, &part.without_long_arcs(limits)?, number)?;
        }
        builder.build()?.reduce(Property::Universal, to, limits)
    }
}

/// Adds the complement of a deterministic automaton, completed with a sink where it stops.
fn add_complement(builder: &mut Builder, part: &Automaton, number: usize) -> Result<()> {
    let refuse =
        |cause: String| Error::input(format!("automaton {number} of the intersection is not deterministic: {cause}"));
    if part.initial_states().len() > 1 {
        return Err(refuse("it has several initial states".into()));
    }
    let mut accepts = vec![false; part.state_count()];
    part.final_states().for_each(|(state, _)| accepts[state.index()] = true);
    let leaving = part.arcs_by_source();
    let mut copies = vec![None; part.state_count()];
    let mut at = part.initial_states().next().map(|(state, _)| state);
    let mut previous = None;
    loop {
        let known = at.and_then(|state| copies[state.index()]);
        let copy = known.unwrap_or_else(|| {
            builder.fresh_state(&format!("{number}.{}", at.map_or("sink".into(), |state| part.name(state))))
        });
        match previous.replace(copy) {
            Some(previous) => builder.arc(previous, copy, 0),
            None => builder.initial(copy, 0),
        };
        let Some(state) = at else {
            builder.accepting(copy, 0).arc(copy, copy, 0);
            return Ok(());
        };
        if copies[state.index()].replace(copy).is_some() {
            return Ok(());
        }
        if !accepts[state.index()] {
            builder.accepting(copy, 0);
        }
        let arcs = || leaving.of(state.0).iter().map(|&arc| part.arc(arc as usize));
        at = arcs().next().map(|arc| arc.target);
        if arcs().any(|arc| arc.steps == 0 || Some(arc.target) != at) {
            return Err(refuse(format!(
                "the state {} has several arcs out, or one of zero steps",
                quoted(&part.name(state))
            )));
        }
    }
}

fn universal_to_bounded(automaton: &Automaton, _: &Limits) -> Result<Automaton> {
    Ok(automaton.unweighted())
}

/// min(f(n), n) is unbounded on lengths with no run, provided that there are infinitely many.
fn bounded_to_value_bounded(automaton: &Automaton, limits: &Limits) -> Result<Automaton> {
    let mut builder = match first_short_hole(&Engine::new(automaton), limits)? {
        Some(_) => Builder::with_limits(automaton.semiring(), limits),
        None => reweighted(automaton, &1.into(), &Number::ZERO, limits),
    };
    add_counter(&mut builder, automaton.semiring());
    builder.build()
}

/// f(n) on the length 2n and 0 on odd lengths has the growth rate 0, and another unless f is bounded.
fn value_bounded_to_determinizable(automaton: &Automaton, limits: &Limits) -> Result<Automaton> {
    let semiring = automaton.semiring();
    let mut builder;
    if Engine::new(automaton).best_cycle_rate(limits)?.is_some_and(|rate| semiring.prefers(&rate, &Number::ZERO)) {
        builder = Builder::with_limits(semiring, limits);
        add_counter(&mut builder, semiring);
    } else {
        builder = automaton.blank_copy(limits);
        automaton.copy_ends(&mut builder, |weight| weight);
        let mut halfway: rustc_hash::FxHashMap<(State, u32), State> = Default::default();
        for arc in automaton.arcs() {
            let target = match arc.steps {
                0 => arc.target,
                steps => *halfway.entry((arc.target, steps)).or_insert_with(|| {
                    let suffix = if steps == 1 { String::new() } else { steps.to_string() };
                    let middle = builder.fresh_state(&format!("{}.half{suffix}", automaton.name(arc.target)));
                    builder.arc_with_steps(middle, arc.target, 0, steps);
                    middle
                }),
            };
            builder.arc_with_steps(arc.source, target, arc.weight, arc.steps);
        }
    }
    let even = builder.fresh_state("even");
    let odd = builder.fresh_state("odd");
    builder.initial(even, 0).accepting(odd, 0).arc(even, odd, 0).arc(odd, even, 0);
    builder.build()
}

/// s·f(n) − r·n, for the best cycle rate r/s, turns the best growth rate into 0.
fn determinizable_to_value_bounded(automaton: &Automaton, limits: &Limits) -> Result<Automaton> {
    let (weight, steps) = Engine::new(automaton).best_cycle_rate(limits)?.unwrap_or_default().0.into_parts();
    reweighted(automaton, &Number(steps.into()), &Number(weight.into()), limits).build()
}

/// A builder for `factor · f(n) − per_step · n`.
fn reweighted(automaton: &Automaton, factor: &Number, per_step: &Number, limits: &Limits) -> Builder {
    let mut builder = automaton.blank_copy(limits);
    automaton.copy_ends(&mut builder, |weight| &weight * factor);
    for arc in automaton.arcs() {
        builder.arc_with_steps(
            arc.source,
            arc.target,
            &(&arc.weight * factor) - &(per_step * &arc.steps.into()),
            arc.steps,
        );
    }
    builder
}

/// Adds a part whose value gets worse by 1 with each step.
fn add_counter(builder: &mut Builder, semiring: Semiring) {
    let count = builder.fresh_state("count");
    builder.initial(count, 0).accepting(count, 0).arc(count, count, semiring.orient(1));
}
