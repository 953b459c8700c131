//! One step, as an automaton that reads the variables before it from the top down, and writes those after it.

use super::edge::{WEIGHT_LIMIT, too_heavy};
use crate::diagnostic::Result;

/// The variables of a state are those that have several values, in the order of their levels.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Transducer {
    /// How many of the first variables stay as they are. So do those after the rewrites.
    pub top: usize,
    pub rewrites: Vec<Rewrite>,
    /// Which of the rewrites reads the choice, in place of a variable.
    pub choice: usize,
    /// What the step costs beyond its moves.
    pub cost: i128,
}

/// Reading one value and perhaps writing one. The automaton is in its state 0 before the first, and after the last.
#[derive(Clone, PartialEq)]
pub(crate) struct Rewrite {
    /// How many values can be read. With just one, there is no variable to read.
    pub arity: usize,
    pub writes: bool,
    /// For each state of the automaton and each value, unless that is forbidden there. State 0 has its moves.
    pub moves: Vec<Option<Move>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Move {
    pub next: u32,
    pub written: u32,
    pub cost: u32,
}

impl Move {
    /// The cost must not be negative. A large one is refused.
    pub fn new(next: usize, written: usize, cost: i128) -> Result<Self> {
        let cost = u32::try_from(cost).ok().filter(|&cost| cost < WEIGHT_LIMIT).ok_or_else(too_heavy)?;
        Ok(Self { next: next as u32, written: written as u32, cost })
    }
}

impl Rewrite {
    /// That of a variable which stays as it is, in each of so many states.
    pub fn unchanged(arity: usize, states: usize) -> Self {
        let moves_of = |next: u32| (0..arity as u32).map(move |written| Some(Move { next, written, cost: 0 }));
        Self { arity, writes: true, moves: (0..states as u32).flat_map(moves_of).collect() }
    }
}

impl Transducer {
    pub fn choices(&self) -> usize {
        self.rewrites[self.choice].arity
    }

    /// The state after a choice, and the cost, unless the choice is forbidden.
    pub fn apply(&self, state: &[u32], choice: usize) -> Option<(Vec<u32>, i128)> {
        let mut after = state[..self.top].to_vec();
        let mut rest = state[self.top..].iter().map(|&value| value as usize);
        let mut own = 0;
        let mut paid = self.cost;
        for (number, rewrite) in self.rewrites.iter().enumerate() {
            let value = match rewrite.arity {
                _ if number == self.choice => choice,
                1 => 0,
                _ => rest.next().expect("the state has this variable"),
            };
            let Move { next, written, cost } = rewrite.moves[own * rewrite.arity + value]?;
            after.extend(rewrite.writes.then_some(written));
            own = next as usize;
            paid += i128::from(cost);
        }
        after.extend(rest.map(|value| value as u32));
        Some((after, paid))
    }
}
