//! Seeded random automata, rich in ties, separate components and awkward numbers.

use crate::model::{Arc, Model, Q};
use crate::oracle::Oracle;
use fastrand::Rng;
use num_bigint::BigInt;

#[derive(Clone, Copy)]
pub struct Style {
    pub most_states: usize,
    pub any_steps: bool,
    pub huge_weights: bool,
}

pub const WILD: Style = Style { most_states: 9, any_steps: true, huge_weights: true };
/// Small weights keep transients, and so the constructions, small.
pub const TAME: Style = Style { most_states: 7, any_steps: true, huge_weights: false };
/// The paper's own model.
pub const PLAIN: Style = Style { most_states: 7, any_steps: false, huge_weights: false };

/// `count`, times the variable `UNITROP_THOROUGH` if that is set.
pub fn rounds(count: usize) -> usize {
    count * std::env::var("UNITROP_THOROUGH").map_or(1, |factor| factor.parse().unwrap())
}

pub fn models(seed: u64, count: usize, style: Style) -> impl Iterator<Item = Model> {
    let mut rng = Rng::with_seed(seed);
    (0..rounds(count)).map(move |_| model(&mut rng, style))
}

/// Those that have a meaning, with their oracles.
pub fn cases(seed: u64, count: usize, style: Style) -> impl Iterator<Item = (Model, Oracle)> {
    models(seed, count, style).filter_map(|model| Oracle::try_new(&model).map(|oracle| (model, oracle)))
}

fn weight(rng: &mut Rng, kind: u8) -> Q {
    let small = BigInt::from(rng.i32(-3..=3));
    let near = |rng: &mut Rng, bits: u32| (BigInt::from(rng.i32(-1..=1)) << bits) + rng.i32(-2..=2);
    match kind {
        0 => BigInt::from(0).into(),
        1 => BigInt::from(rng.i32(0..=1)).into(),
        2 => small.into(),
        3 => BigInt::from(rng.i32(-5..=12)).into(),
        4 => Q::new(small, rng.i32(1..=3).into()),
        5 => BigInt::from(rng.i64(-1_000_000_000..1_000_000_000)).into(),
        6 => near(rng, 63).into(),
        7 => near(rng, 61).into(),
        _ => near(rng, 127).into(),
    }
}

fn model(rng: &mut Rng, style: Style) -> Model {
    let states = rng.usize(1..=style.most_states);
    let kind = rng.u8(..if style.huge_weights { 9 } else { 5 });
    let mut model = Model {
        max_plus: rng.u8(..4) == 0,
        names: (0..states).map(|state| format!("q{state}")).collect(),
        ..Model::default()
    };
    let mut pairs = Vec::new();
    // Cycles side by side give several growth rates; extra arcs then tangle them.
    let extra = if rng.u8(..4) > 0 {
        let mut first = 0;
        while first < states {
            let end = (first + rng.usize(1..=style.most_states.max(12) / 3)).min(states);
            pairs.extend((first..end).map(|state| (state, if state + 1 == end { first } else { state + 1 })));
            if first == 0 || rng.u8(..4) > 0 {
                model.initial.push((first, Q::default()));
            }
            model.finals.push((rng.usize(first..end), Q::default()));
            first = end;
        }
        rng.usize(0..=3)
    } else {
        model.initial.push((0, Q::default()));
        rng.usize(0..=3 * states)
    };
    let forward_only = rng.u8(..3) == 0;
    for _ in 0..extra {
        let (a, b) = (rng.usize(..states), rng.usize(..states));
        pairs.push(if forward_only { (a.min(b), a.max(b)) } else { (a, b) });
    }
    model.finals.extend((0..rng.usize(0..=2)).map(|_| (rng.usize(..states), Q::default())));
    model.initial.extend((0..rng.usize(0..=1)).map(|_| (rng.usize(..states), Q::default())));
    if style.any_steps && rng.bool() {
        model.initial.iter_mut().chain(&mut model.finals).for_each(|end| end.1 = weight(rng, kind));
    }
    let varied = style.any_steps && rng.bool();
    for (from, to) in pairs {
        let kind = if rng.u8(..5) == 0 { kind.min(2) } else { kind };
        model.arcs.push(Arc {
            from,
            to,
            weight: weight(rng, kind),
            steps: if varied { [0, 1, 1, 2, 3][rng.usize(..5)] } else { 1 },
        });
    }
    model
}
