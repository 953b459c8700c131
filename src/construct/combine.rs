//! The rational operations: best, sum, convolution and star.

use super::fan::allow_states;
use crate::automaton::{Automaton, Builder, Semiring, State};
use crate::diagnostic::{Error, Hint, Need, Result, abridged, message, too_large};
use crate::number::Number;
use crate::search::Engine;
use crate::work::Limits;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

/// A way to make one function of several. See [`Automaton::combine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation {
    /// The best of f(n) and g(n).
    Best,
    /// f(n) + g(n).
    Sum,
    /// The best of f(k) + g(n − k).
    Convolve,
    /// The best split of n into any number of parts, for one automaton.
    Star,
}

impl Automaton {
    /// An automaton for the operation on the functions of these, which must have one semiring.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Operation};
    ///
    /// let threes: Automaton = "initial a\nfinal a\na -> a 1 steps 3".parse()?;
    /// let fives: Automaton = "initial a\nfinal a\na -> a 1 steps 5".parse()?;
    /// let both = Automaton::combine(Operation::Convolve, &[threes, fives], &Limits::default())?;
    /// assert_eq!(both.values(&[7.into(), 11.into()], &Limits::default())?, [None, Some(3.into())]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the semirings differ, if the operation takes another number of parts, or if a limit is reached.
    pub fn combine(operation: Operation, parts: &[Automaton], limits: &Limits) -> Result<Automaton> {
        let parts = &Self::in_one_semiring(&Vec::from_iter(parts), limits)?[..];
        let semiring = parts.first().ok_or_else(|| Error::input("there is nothing to combine"))?.semiring();
        for (part, number) in parts.iter().zip(1..) {
            part.require_one_letter()?;
            if part.semiring() != semiring {
                let other = part.semiring();
                return Err(Error::input(message![
                    format!(
                        "automaton 1 is {semiring} and automaton {number} is {other}, and only like can be combined with like; "
                    ),
                    Hint::SEMIRING.set("max-plus"),
                    " reads a file that names no semiring as max-plus"
                ]));
            }
            // One that has no meaning could hide in the result, or seem to be its fault.
            Engine::new(part).require_meaning(limits)?;
        }
        let combined = match (operation, parts) {
            (Operation::Sum, [first, rest @ ..]) => {
                rest.iter().try_fold(first.clone(), |sum, next| product([&sum, next], limits))?
            }
            (Operation::Star, [_, _, ..]) => return Err(Error::input("the star is of one automaton")),
            _ => joined(operation, parts, semiring, limits)?,
        };
        let has_one_letter = parts.iter().all(|part| part.letters() == parts[0].letters());
        Ok(if has_one_letter { combined.with_letters(parts[0].letters().clone()) } else { combined })
    }
}

/// Copies side by side. A run goes from one to the next through a hub, by arcs of no steps.
fn joined(operation: Operation, parts: &[Automaton], semiring: Semiring, limits: &Limits) -> Result<Automaton> {
    if operation == Operation::Star
        && let Some(empty) =
            parts[0].values(&[0.into()], limits)?.remove(0).filter(|empty| semiring.prefers(empty, &Number::ZERO))
    {
        return Err(Error::input(format!(
            "f(0) = {}, so more and more empty parts make the star better without end",
            abridged(empty)
        )));
    }
    let hub_count = match operation {
        Operation::Star => 1,
        Operation::Convolve => parts.len() - 1,
        _ => 0,
    };
    let states = allow_states(
        "the combination",
        &(parts.iter().map(Automaton::state_count).sum::<usize>() + hub_count).into(),
        limits,
    )?;
    Builder::allow(states, parts.iter().map(|part| part.arc_count() as u64).sum(), limits)?;
    let mut builder = Builder::with_limits(semiring, limits);
    let mut copy = |(part, number): (&Automaton, usize)| {
        let name = |state: State| {
            if parts.len() == 1 { part.name(state).into_owned() } else { format!("{}.{number}", part.name(state)) }
        };
        Vec::from_iter(part.states().map(|state| builder.fresh_state(&name(state))))
    };
    let copies: Vec<Vec<State>> = parts.iter().zip(1..).map(&mut copy).collect();
    let hubs: Vec<State> = (1..=hub_count).map(|number| builder.fresh_state(&format!("hub{number}"))).collect();
    for (index, (part, own)) in parts.iter().zip(&copies).enumerate() {
        let before = if operation == Operation::Star {
            hubs.first()
        } else {
            index.checked_sub(1).and_then(|before| hubs.get(before))
        };
        for (state, weight) in part.initial_states() {
            match before {
                Some(&hub) => builder.arc_with_steps(hub, own[state.index()], weight, 0),
                None => builder.initial(own[state.index()], weight),
            };
        }
        for arc in part.arcs() {
            builder.arc_with_steps(own[arc.source.index()], own[arc.target.index()], arc.weight, arc.steps);
        }
        for (state, weight) in part.final_states() {
            match hubs.get(index) {
                Some(&hub) => builder.arc_with_steps(own[state.index()], hub, weight, 0),
                None => builder.accepting(own[state.index()], weight),
            };
        }
        limits.poll()?;
    }
    if operation == Operation::Star {
        builder.initial(hubs[0], 0).accepting(hubs[0], 0);
    }
    builder.build()
}

/// The pairs of states that the two reach in step. They are counted before anything is built.
fn product(factors: [&Automaton; 2], limits: &Limits) -> Result<Automaton> {
    let a = factors[0].with_one_step_arcs(limits)?;
    let b = factors[1].with_one_step_arcs(limits)?;
    let leaving = [&a, &b].map(Automaton::arcs_by_source);
    let meter = &mut limits.meter();
    let moves = |(p, q): (u32, u32)| {
        let first = leaving[0].of(p);
        let second = leaving[1].of(q);
        first.iter().flat_map(move |&first| second.iter().map(move |&second| (first as usize, second as usize)))
    };
    let heads = |(first, second): (usize, usize)| (a.arc_table().targets[first], b.arc_table().targets[second]);
    let [starts_a, starts_b] = [&a, &b].map(|each| &each.terminals()[0].states);
    allow_states("the sum", &(UBig::from(starts_a.len()) * starts_b.len()), limits)?;
    let mut pairs: Vec<(u32, u32)> = starts_a.iter().flat_map(|&p| starts_b.iter().map(move |&q| (p, q))).collect();
    let mut states: FxHashMap<_, _> = pairs.iter().copied().zip(0..).collect();
    let mut arcs = 0;
    for index in 0.. {
        let Some(&pair @ (p, q)) = pairs.get(index) else { break };
        arcs += leaving[0].of(p).len() as u64 * leaving[1].of(q).len() as u64;
        Builder::allow(0, arcs, limits)?;
        for next in moves(pair).map(heads) {
            meter.spend(1)?;
            if *states.entry(next).or_insert(pairs.len() as u32) as usize == pairs.len() {
                pairs.push(next);
            }
        }
        if pairs.len() as u64 > limits.max_states() {
            return Err(too_large("the sum", Need::AtLeast(pairs.len().into()), "states", limits.max_states()));
        }
    }
    let mut builder = Builder::with_limits(a.semiring(), limits);
    for &(p, q) in &pairs {
        builder.fresh_state(&format!("{}+{}", a.name(State(p)), b.name(State(q))));
    }
    let [initial_a, final_a] = a.end_weights();
    let [initial_b, final_b] = b.end_weights();
    for (&(p, q), state) in pairs.iter().zip((0..).map(State)) {
        if let Some((first, second)) = initial_a(State(p)).zip(initial_b(State(q))) {
            builder.initial(state, &first + &second);
        }
        if let Some((first, second)) = final_a(State(p)).zip(final_b(State(q))) {
            builder.accepting(state, &first + &second);
        }
        for arcs @ (first, second) in moves((p, q)) {
            meter.spend(4)?;
            builder
                .arc(state, State(states[&heads(arcs)]), &a.arc(first).weight + &b.arc(second).weight)
                .check_size()?;
        }
    }
    builder.build()?.trimmed(limits)
}
