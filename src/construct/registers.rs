//! Between weighted automata and register automata, with width equal to registers.

use super::fan::allow_states;
use super::subsets::{Orbit, Subsets};
use crate::automaton::{Automaton, Builder, Expression, Names, RegisterAutomaton, RegisterState, State};
use crate::diagnostic::Result;
use crate::number::Number;
use crate::work::{Limits, Order};
use rustc_hash::FxHashMap;

impl Automaton {
    /// An equivalent register automaton with as many registers as this automaton's
    /// [`width`](Self::width). Its states are the sets of states reached at once.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial a\ninitial b\nfinal a\nfinal b\na -> a 1\nb -> b 2".parse()?;
    /// let machine = a.to_registers(&Limits::default())?;
    /// assert_eq!((machine.state_count(), machine.register_count()), (1, 2));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the arcs carry several letters, if a limit is reached, or if a cycle of no steps makes runs better
    /// without end.
    pub fn to_registers(&self, limits: &Limits) -> Result<RegisterAutomaton> {
        self.require_one_letter()?;
        let automaton = self.with_one_step_arcs(limits)?;
        let subsets = Subsets::new(&automaton);
        let Orbit { stem, period, width } = subsets.orbit(limits)?;
        let count = allow_states("the register automaton", &(&period + stem), limits)? as u32;
        // A state with its lists, or a register with its name, takes the room of two terms.
        let mut terms = 2 * (count as usize + width);
        RegisterAutomaton::allow_terms(terms as u64, limits)?;
        let limits = &limits.for_numbers(automaton.weight_bits());

        let [initial, finals] = automaton.end_weights();
        let mut machine = RegisterAutomaton {
            semiring: self.semiring(),
            state_names: Names::numbered(0, count),
            ..Default::default()
        };
        machine.start = (count > 0).then_some(0);
        for register in 0..width {
            machine.register_names.intern(&format!("x{}", register + 1));
            machine.first_values.push(subsets.first.get(register).and_then(|&state| initial(State(state))));
        }
        // Register i holds the weight of the i-th state of the current set. The rest are not read.
        let leaving = automaton.arcs_by_source();
        let meter = &mut limits.meter();
        let mut set = subsets.first.clone();
        for state in 0..count {
            let next_set = subsets.step(&set, meter)?;
            let mut updates: Vec<(u32, Expression)> =
                (0..next_set.len() as u32).map(|register| (register, Vec::new())).collect();
            let mut output = Vec::new();
            for (&source, register) in set.iter().zip(0..) {
                for arc in leaving.of(source).iter().map(|&arc| automaton.arc(arc as usize)) {
                    let (_, terms) = &mut updates[next_set.partition_point(|&other| other < arc.target.0)];
                    terms.push((register, arc.weight));
                }
                output.extend(finals(State(source)).map(|weight| (register, weight)));
            }
            updates.retain(|(register, expression)| *expression != [(*register, Number::ZERO)]);
            updates.iter_mut().for_each(|(_, terms)| terms.shrink_to_fit());
            updates.shrink_to_fit();
            output.shrink_to_fit();
            terms += output.len() + updates.iter().map(|(_, terms)| terms.len()).sum::<usize>();
            RegisterAutomaton::allow_terms(terms as u64, limits)?;
            let next = if state + 1 < count { Some(state + 1) } else { (!period.is_zero()).then_some(stem as u32) };
            machine.states.push(RegisterState { next, updates, output });
            set = next_set;
        }
        Ok(machine)
    }
}

impl RegisterAutomaton {
    /// An equivalent weighted automaton whose width is at most the number of registers.
    /// Its state `s.x` stands for the register `x` in the state `s`.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn to_automaton(&self, limits: &Limits) -> Result<Automaton> {
        let mut pairs = Pairs {
            machine: self,
            builder: Builder::with_limits(self.semiring, limits),
            known: FxHashMap::default(),
            pending: Vec::new(),
        };
        for (register, value) in (0..).zip(&self.first_values) {
            if let (Some(start), Some(value)) = (self.start, value) {
                let state = pairs.state(start, register);
                pairs.builder.initial(state, value.clone());
            }
        }
        let mut readers: FxHashMap<u32, Vec<Reading>> = FxHashMap::default();
        let mut meter = limits.meter();
        while let Some((state, register, source)) = pairs.pending.pop() {
            meter.spend(10)?;
            let here = &self.states[state as usize];
            let readings = readers.entry(state).or_insert_with(|| readings(here));
            let own = readings[readings.partition_point(|reading| reading.register < register)..]
                .iter()
                .take_while(|reading| reading.register == register);
            for Reading { into, constant, .. } in own {
                if let Some((next, into)) = here.next.zip(*into) {
                    let target = pairs.state(next, into);
                    pairs.builder.arc(source, target, (*constant).clone());
                } else if into.is_none() {
                    pairs.builder.accepting(source, (*constant).clone());
                }
            }
            if let Some(next) =
                here.next.filter(|_| here.updates.binary_search_by_key(&register, |&(updated, _)| updated).is_err())
            {
                let target = pairs.state(next, register);
                pairs.builder.arc(source, target, 0);
            }
            pairs.builder.check_size()?;
        }
        pairs.builder.build()?.trimmed(limits)
    }
}

/// A use of a register in an update of the register `into`, or else in the output.
struct Reading<'a> {
    register: u32,
    into: Option<u32>,
    constant: &'a Number,
}

fn readings(state: &RegisterState) -> Vec<Reading<'_>> {
    let expressions =
        state.updates.iter().map(|(into, expression)| (Some(*into), expression)).chain([(None, &state.output)]);
    let uses = expressions.flat_map(|(into, expression)| {
        expression.iter().map(move |(register, constant)| Reading { register: *register, into, constant })
    });
    let mut readings: Vec<Reading> = uses.collect();
    readings.order_by_key(|reading| reading.register);
    readings
}

/// The pairs (state, register) that can hold a value, made as they are reached.
struct Pairs<'a> {
    machine: &'a RegisterAutomaton,
    builder: Builder,
    known: FxHashMap<(u32, u32), State>,
    pending: Vec<(u32, u32, State)>,
}

impl Pairs<'_> {
    fn state(&mut self, state: u32, register: u32) -> State {
        *self.known.entry((state, register)).or_insert_with(|| {
            let pair = self.builder.fresh_state(&format!(
                "{}.{}",
                self.machine.state_names.get(state),
                self.machine.register_names.get(register)
            ));
            self.pending.push((state, register, pair));
            pair
        })
    }
}
