//! Seeded models of hundreds to tens of thousands of states, and the plain loop to check them with.

use fastrand::Rng;
use std::fmt;
use unitrop::Automaton;

/// Min-plus. Arcs are (from, to, weight, steps), and those of no steps lead to a higher number.
#[derive(Clone, Default)]
pub struct Large {
    pub name: String,
    pub size: usize,
    pub initial: Vec<(usize, i64)>,
    pub finals: Vec<(usize, i64)>,
    pub arcs: Vec<(usize, usize, i64, usize)>,
}

pub type Layer = Vec<Option<i64>>;

impl Large {
    /// The states are numbered in order, whether or not an arc mentions them.
    pub fn automaton(&self) -> Automaton {
        let mut builder = unitrop::Builder::new(unitrop::Semiring::MinPlus);
        let states: Vec<_> = (0..self.size).map(|state| builder.state(&state.to_string())).collect();
        for &(state, weight) in &self.initial {
            builder.initial(states[state], weight);
        }
        for &(state, weight) in &self.finals {
            builder.accepting(states[state], weight);
        }
        for &(from, to, weight, steps) in &self.arcs {
            builder.arc_with_steps(states[from], states[to], weight, steps as u32);
        }
        builder.build().unwrap()
    }

    /// x(0), x(1), … by the definition.
    pub fn layers(&self, count: usize) -> Vec<Layer> {
        let (mut arcs, mut layers) = (self.arcs.clone(), Vec::<Layer>::new());
        arcs.sort_by_key(|arc| arc.1);
        for n in 0..count {
            layers.push(vec![None; self.size]);
            let starts = self.initial.iter().filter(|_| n == 0);
            starts.for_each(|&(state, weight)| offer(&mut layers[0][state], weight));
            for &(from, to, weight, steps) in arcs.iter().filter(|arc| arc.3 <= n) {
                if let Some(value) = layers[n - steps][from] {
                    offer(&mut layers[n][to], value + weight);
                }
            }
        }
        layers
    }

    pub fn exit(&self, layer: &Layer) -> Option<i64> {
        self.finals.iter().filter_map(|&(state, weight)| Some(layer[state]? + weight)).min()
    }
}

fn offer(slot: &mut Option<i64>, value: i64) {
    *slot = Some(slot.map_or(value, |known| known.min(value)));
}

impl fmt::Display for Large {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} of {} states", self.name, self.size)
    }
}

pub const KINDS: [&str; 10] = ["sparse", "banded", "dense", "levels", "line", "long", "chain", "stages", "hub", "far"];

/// Each kind reaches another part of the kernel or of the sweeps.
pub fn large(kind: &str, size: usize, rng: &mut Rng) -> Large {
    let size = if kind == "dense" { size.min(90) } else { size };
    let top = [2, 9, 700, 40_000, 3_000_000_000][rng.usize(..5)];
    let (low, mut weights) = (if rng.bool() { -top / 2 } else { 0 }, rng.fork());
    let mut model = Large { name: format!("{kind} up to {top}"), size, ..Large::default() };
    let mut arc =
        |from: usize, to: usize, steps: usize| model.arcs.push((from, to % size, weights.i64(low..=top), steps));
    for q in 0..size {
        match kind {
            "sparse" => [q + 1, rng.usize(..size), rng.usize(..size)].into_iter().for_each(|to| arc(q, to, 1)),
            "banded" => [0, 1, 3, size - 1].into_iter().for_each(|hop| arc(q, q + hop, 1 + hop % 2)),
            "dense" => (0..size).filter(|_| rng.u8(..9) > 0).for_each(|to| arc(q, to, 1)),
            "levels" => (0..2).for_each(|_| {
                let (width, level) = (size / 4, (q / (size / 4)).min(3));
                arc(q, (level + 1) % 4 * width + rng.usize(..width), usize::from(level == 3));
            }),
            "line" if q + 1 < size => {
                [(q, q, 1), (q, q + 1, 0), (q + 1, q, rng.usize(1..4))].into_iter().for_each(|(a, b, s)| arc(a, b, s))
            }
            "long" => [q + 1, rng.usize(..size)].into_iter().for_each(|to| arc(q, to, rng.usize(1..12))),
            "chain" => {
                let first = q / 6 * 6;
                [first + (q + 1) % 6, first + rng.usize(..6)].into_iter().for_each(|to| arc(q, to.min(size - 1), 1));
                (q % 3 == 0).then(|| {
                    arc(
                        q,
                        (first + rng.usize(6..60)).min(size - 1),
                        rng.usize(0..3).max(usize::from(first + 6 >= size)),
                    )
                });
            }
            "stages" => [q, (q + rng.usize(1..40)).min(size - 1)].into_iter().for_each(|to| arc(q, to, 1 + q % 2)),
            "hub" => [q + 1, 0].into_iter().for_each(|to| arc(q, to, 1)),
            "far" => {
                [q + 1, rng.usize(..size)].into_iter().for_each(|to| arc(q, to, if q % 997 == 5 { 20_000 } else { 1 }))
            }
            _ => {}
        }
    }
    let mut ends = |one: usize| match rng.u8(..3) {
        0 => vec![(one, 0)],
        1 => (0..size).map(|state| (state, 0)).collect(),
        _ => (0..size).filter(|state| state % 41 == 0).map(|state| (state, rng.i64(0..=top))).collect(),
    };
    (model.initial, model.finals) = (ends(0), ends(size - 1));
    model
}
