//! f by definition and by matrix squaring. It knows nothing of cycles, rates or residues.

use crate::model::{Model, Q};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// Min-plus, in integers. A missing entry is infinite.
type Vector = BTreeMap<usize, BigInt>;

fn offer(vector: &mut Vector, state: usize, value: BigInt) -> bool {
    let better = vector.get(&state).is_none_or(|known| value < *known);
    if better {
        vector.insert(state, value);
    }
    better
}

fn times(vector: &Vector, matrix: &[Vector]) -> Vector {
    let mut product = Vector::new();
    for (&state, value) in vector {
        for (&next, weight) in &matrix[state] {
            offer(&mut product, next, value + weight);
        }
    }
    product
}

pub struct Oracle {
    /// What one unit of the integers is worth; negative in max-plus.
    unit: Q,
    start: Vector,
    end: Vector,
    /// The one-step matrix, then its squares.
    powers: Vec<Vec<Vector>>,
}

impl Oracle {
    /// `None` if a cycle of zero steps on an accepting run improves it for ever.
    pub fn try_new(model: &Model) -> Option<Self> {
        let weights =
            model.arcs.iter().map(|arc| &arc.weight).chain(model.initial.iter().chain(&model.finals).map(|end| &end.1));
        let unit = Q::new(
            if model.max_plus { -1 } else { 1 }.into(),
            weights.fold(BigInt::one(), |all, weight| all.lcm(weight.denom())),
        );
        let integer = |weight: &Q| (weight / &unit).to_integer();
        let useful = useful_states(model);
        let (mut one_step, mut free) = (vec![Vector::new(); useful.len()], Vec::new());
        for arc in model.arcs.iter().filter(|arc| useful[arc.from] && useful[arc.to]) {
            if arc.steps == 0 {
                free.push((arc.from, arc.to, integer(&arc.weight)));
                continue;
            }
            let mut head = arc.to;
            for _ in 1..arc.steps {
                one_step.push(Vector::from([(head, BigInt::zero())]));
                head = one_step.len() - 1;
            }
            offer(&mut one_step[arc.from], head, integer(&arc.weight));
        }
        let close = |mut vector: Vector| {
            for _ in 0..=free.len() {
                let mut changed = false;
                for (from, to, weight) in &free {
                    changed |= vector
                        .get(from)
                        .map(|value| value + weight)
                        .is_some_and(|value| offer(&mut vector, *to, value));
                }
                if !changed {
                    return Some(vector);
                }
            }
            None
        };
        let vector = |ends: &[(usize, Q)]| {
            let mut vector = Vector::new();
            for (state, weight) in ends {
                offer(&mut vector, *state, integer(weight));
            }
            vector
        };
        let matrix = one_step.into_iter().map(close).collect::<Option<_>>()?;
        Some(Self { start: close(vector(&model.initial))?, end: vector(&model.finals), powers: vec![matrix], unit })
    }

    pub fn new(model: &Model) -> Self {
        Self::try_new(model).unwrap()
    }

    /// The values at `count` lengths in a row: by squaring up to the first, then step by step.
    pub fn values(&mut self, first: &BigInt, count: usize) -> Vec<Option<Q>> {
        let mut vector = self.vector(first);
        let next = |_| {
            let value = vector.iter().filter_map(|(state, value)| Some(value + self.end.get(state)?)).min();
            vector = times(&vector, &self.powers[0]);
            value.map(|value| &self.unit * value)
        };
        (0..count).map(next).collect()
    }

    pub fn value(&mut self, length: &BigInt) -> Option<Q> {
        self.values(length, 1).remove(0)
    }

    /// The best weight of this many steps into the state, or into any state.
    pub fn reach(&mut self, length: &BigInt, state: Option<usize>) -> Option<Q> {
        let vector = self.vector(length);
        state.map_or(vector.values().min(), |state| vector.get(&state)).map(|value| &self.unit * value)
    }

    /// The most states that hold a value at once, within this many steps.
    pub fn width(&self, steps: usize) -> usize {
        let vectors = std::iter::successors(Some(self.start.clone()), |vector| Some(times(vector, &self.powers[0])));
        vectors.take(steps).map(|vector| vector.len()).max().unwrap()
    }

    fn vector(&mut self, length: &BigInt) -> Vector {
        while (self.powers.len() as u64) < length.bits() {
            let last = self.powers.last().unwrap();
            self.powers.push(last.iter().map(|row| times(row, last)).collect());
        }
        (0..length.bits())
            .filter(|&bit| length.bit(bit))
            .fold(self.start.clone(), |vector, bit| times(&vector, &self.powers[bit as usize]))
    }
}

fn useful_states(model: &Model) -> Vec<bool> {
    let spread = |ends: &[(usize, Q)], forward: bool| {
        let mut seen = vec![false; model.names.len()];
        ends.iter().for_each(|end| seen[end.0] = true);
        let arcs = model.arcs.iter().map(|arc| if forward { (arc.from, arc.to) } else { (arc.to, arc.from) });
        while arcs
            .clone()
            .chain(arcs.clone().rev())
            .filter(|&(from, to)| seen[from] && !std::mem::replace(&mut seen[to], true))
            .count()
            > 0
        {}
        seen
    };
    spread(&model.initial, true).into_iter().zip(spread(&model.finals, false)).map(|(a, b)| a && b).collect()
}

/// A length beyond every crossing in the random automata, whose weights stay below 2^130.
pub fn far() -> BigInt {
    BigInt::one() << 150
}

/// Checks that two automata agree at small and at huge lengths.
pub fn assert_same_function(expected: &mut Oracle, actual: &Model, context: &str) {
    let mut actual = Oracle::new(actual);
    for (first, count) in [(BigInt::zero(), 80), (BigInt::from(1_000_003), 12), (far(), 12)] {
        assert_eq!(actual.values(&first, count), expected.values(&first, count), "from {first} in {context}");
    }
}
