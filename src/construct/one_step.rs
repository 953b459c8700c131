//! The paper's model has only one-step arcs. These translations into it keep f.

use crate::automaton::{Automaton, Builder, State};
use crate::diagnostic::Result;
use crate::graph::Csr;
use crate::number::Number;
use crate::search::Engine;
use crate::work::{Limits, Meter};
use std::collections::{BTreeMap, VecDeque};

impl Automaton {
    /// A builder with the same states and semiring, and nothing else yet.
    pub(crate) fn blank_copy(&self, limits: &Limits) -> Builder {
        Builder::with_names(self.semiring(), self.names().clone(), limits)
    }

    /// Copies the initial and final states into such a builder, with each weight changed.
    pub(crate) fn copy_ends(&self, builder: &mut Builder, change: impl Fn(Number) -> Number) {
        for (state, weight) in self.initial_states() {
            builder.initial(state, change(weight));
        }
        for (state, weight) in self.final_states() {
            builder.accepting(state, change(weight));
        }
    }

    /// Each long arc becomes a path that pays at once. Paths to one state share their tails.
    pub(crate) fn without_long_arcs(&self, limits: &Limits) -> Result<Automaton> {
        let mut longest = vec![1u32; self.state_count()];
        let table = self.arc_table();
        for (arc, &target) in table.targets.iter().enumerate() {
            longest[target as usize] = longest[target as usize].max(table.steps(arc));
        }
        let added: u64 = longest.iter().map(|&steps| u64::from(steps - 1)).sum();
        if added == 0 {
            return Ok(self.clone());
        }
        super::fan::allow_states("splitting the long arcs", &(added + self.state_count() as u64).into(), limits)?;
        let mut builder = self.blank_copy(limits);
        self.copy_ends(&mut builder, |weight| weight);
        // The state that is k steps before `target` has the index `first_waiting[target] + k - 1`.
        let mut first_waiting = Vec::with_capacity(self.state_count());
        for target in self.states() {
            first_waiting.push(builder.names().len() as u32);
            let mut next = target;
            for steps in 1..longest[target.index()] {
                let waiting = builder.fresh_state(&format!("{}.in{steps}", self.name(target)));
                builder.arc(waiting, next, 0);
                next = waiting;
            }
        }
        for arc in self.arcs() {
            let target =
                if arc.steps > 1 { State(first_waiting[arc.target.index()] + arc.steps - 2) } else { arc.target };
            builder.arc_with_steps(arc.source, target, arc.weight, arc.steps.min(1));
        }
        Ok(builder.build()?.with_letters(self.letters().clone()))
    }

    /// The same function with only one-step arcs, none parallel, and none off the accepting runs.
    pub(super) fn with_one_step_arcs(&self, limits: &Limits) -> Result<Automaton> {
        let useful = self.trimmed(limits)?;
        // The closures below would not end otherwise.
        Engine::new(&useful).require_meaning(limits)?;
        let short = useful.without_long_arcs(limits)?;
        let leaving = short.arcs_by_source();
        let meter = &mut limits.budget("removing the arcs of zero steps", 100);
        let mut builder = short.blank_copy(limits);
        // Only those that lead on need a search, and a sparse matrix may have millions that do not.
        let leads_on = |state: State| leaving.of(state.0).iter().any(|&arc| short.arc_table().steps(arc as usize) == 0);
        let searched = short.initial_states().filter(|&(state, _)| leads_on(state));
        let plain = short.initial_states().filter(|&(state, _)| !leads_on(state));
        for (state, weight) in plain.chain(short.closure(&leaving, searched, meter)?) {
            builder.initial(state, weight);
        }
        for (state, weight) in short.final_states() {
            builder.accepting(state, weight);
        }
        for source in short.states() {
            let arcs = leaving.of(source.0).iter().map(|&arc| short.arc(arc as usize)).filter(|arc| arc.steps == 1);
            for (target, weight) in short.closure(&leaving, arcs.map(|arc| (arc.target, arc.weight)), meter)? {
                builder.arc(source, target, weight);
            }
            builder.check_size()?;
        }
        builder.build()?.trimmed(limits)
    }

    /// The best weight of each state that the seeds reach in zero steps.
    fn closure(
        &self,
        leaving: &Csr<u32>,
        seeds: impl Iterator<Item = (State, Number)>,
        meter: &mut Meter,
    ) -> Result<impl Iterator<Item = (State, Number)>> {
        let mut best: BTreeMap<State, Option<Number>> = BTreeMap::new();
        let mut offers: VecDeque<(State, Number)> = seeds.collect();
        while let Some((state, weight)) = offers.pop_front() {
            meter.spend(10)?;
            meter.limits().allow_table("removing the arcs of zero steps", 2 * (best.len() + offers.len()) as u64)?;
            if self.semiring().improve(best.entry(state).or_default(), weight.clone())
                && !self.arc_table().all_take_one_step()
            {
                meter.spend(leaving.of(state.0).len())?;
                let free = leaving.of(state.0).iter().filter(|&&arc| self.arc_table().steps(arc as usize) == 0);
                offers.extend(free.map(|&arc| self.arc(arc as usize)).map(|arc| (arc.target, &weight + &arc.weight)));
            }
        }
        Ok(best.into_iter().filter_map(|(state, weight)| Some((state, weight?))))
    }

    /// For each state, whether it lies on an accepting run.
    pub(crate) fn useful_states(&self) -> Vec<bool> {
        let table = self.arc_table();
        let [initial, finals] = self.terminals();
        let reach = |seeds: &[u32], tails: &[u32], heads: &[u32]| {
            let next = Csr::grouped(self.state_count(), tails.iter().copied().zip(heads.iter().copied()));
            let mut seen = vec![false; self.state_count()];
            let mut pending = seeds.to_vec();
            while let Some(state) = pending.pop() {
                if !std::mem::replace(&mut seen[state as usize], true) {
                    pending.extend(next.of(state));
                }
            }
            seen
        };
        let reached = reach(&initial.states, &table.sources, &table.targets);
        let leading = reach(&finals.states, &table.targets, &table.sources);
        reached.into_iter().zip(leading).map(|(is_reached, leads_on)| is_reached && leads_on).collect()
    }

    /// Only the states that lie on an accepting run.
    pub(crate) fn trimmed(&self, limits: &Limits) -> Result<Automaton> {
        let useful = self.useful_states();
        let is_useful = |state: State| useful[state.index()];
        if self.states().all(is_useful) {
            return Ok(self.clone());
        }
        let mut builder = Builder::with_limits(self.semiring(), limits);
        let kept: Vec<Option<State>> =
            self.states().map(|state| is_useful(state).then(|| builder.state(&self.name(state)))).collect();
        for (state, weight) in self.initial_states().filter_map(|(state, weight)| Some((kept[state.index()]?, weight)))
        {
            builder.initial(state, weight);
        }
        for (state, weight) in self.final_states().filter_map(|(state, weight)| Some((kept[state.index()]?, weight))) {
            builder.accepting(state, weight);
        }
        for arc in self.arcs() {
            if let (Some(source), Some(target)) = (kept[arc.source.index()], kept[arc.target.index()]) {
                builder.arc_with_steps(source, target, arc.weight, arc.steps);
            }
        }
        Ok(builder.build()?.with_letters(self.letters().clone()))
    }
}
