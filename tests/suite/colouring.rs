//! Graph colouring as determinisability: n mod a vertex's prime is its colour, cycles of weight 0
//! accept each n that is no proper colouring, and a loop of weight 1 accepts everything.

use crate::limits;
use crate::model::big;
use num_traits::ToPrimitive;
use unitrop::{Automaton, Builder, Limits, Property, Semiring, Witness};

pub type Edges = Vec<(usize, usize)>;

fn primes(vertices: usize, colours: u32) -> Vec<u32> {
    (colours.max(2)..).filter(|&n| (2..n).all(|divisor| n % divisor != 0)).take(vertices).collect()
}

fn automaton(edges: &Edges, primes: &[u32], colours: u32) -> Automaton {
    let mut builder = Builder::new(Semiring::MinPlus);
    let mut cycle = |name: String, length: u32, weight: i32, accepts: &dyn Fn(u32) -> bool| {
        let states: Vec<_> = (0..length).map(|residue| builder.state(&format!("{name}.{residue}"))).collect();
        builder.initial(states[0], 0);
        for (residue, &state) in (0..).zip(&states) {
            builder.arc(state, states[(residue as usize + 1) % states.len()], weight);
            if accepts(residue) {
                builder.accepting(state, 0);
            }
        }
    };
    cycle("count".into(), 1, 1, &|_| true);
    primes.iter().for_each(|&p| cycle(format!("v{p}"), p, 0, &|n| n >= colours));
    for (p, q) in edges.iter().map(|&(a, b)| (primes[a], primes[b])) {
        cycle(format!("e{p}.{q}"), p * q, 0, &|n| n % p == n % q && n % p < colours);
    }
    builder.build().unwrap()
}

pub fn assert_chromatic_number(edges: &Edges, needed: u32) {
    assert_chromatic_number_within(edges, needed, &limits());
}

pub fn assert_chromatic_number_within(edges: &Edges, needed: u32, limits: &Limits) {
    let vertices = edges.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap();
    let too_few = automaton(edges, &primes(vertices, needed - 1), needed - 1);
    assert!(too_few.check(Property::Determinizable, limits).unwrap().holds());
    assert_eq!(too_few.analyze(limits).unwrap().period(), Some(&1.into()));

    let primes = primes(vertices, needed);
    let verdict = automaton(edges, &primes, needed).check(Property::Determinizable, limits).unwrap();
    let Some(Witness::DifferentRates(rates)) = verdict.witness() else { panic!("{verdict:?}") };
    let colours: Vec<u32> = primes.iter().map(|&p| (big(rates[1].residue()) % p).to_u32().unwrap()).collect();
    assert!(colours.iter().all(|&colour| colour < needed) && edges.iter().all(|&(a, b)| colours[a] != colours[b]));
}

#[test]
fn mycielski_s_fourth_graph_needs_five_colours() {
    let (mut edges, mut vertices) = (vec![(0, 1)], 2);
    for _ in 0..3 {
        let shadows: Edges = edges.iter().flat_map(|&(a, b)| [(a, vertices + b), (b, vertices + a)]).collect();
        edges.extend(shadows.into_iter().chain((vertices..2 * vertices).map(|shadow| (shadow, 2 * vertices))));
        vertices = 2 * vertices + 1;
    }
    assert_eq!((vertices, edges.len()), (23, 71));
    assert_chromatic_number(&edges, 5);
}

#[test]
fn queens_on_five_by_five_need_five_colours() {
    let attack = |&(a, b): &(usize, usize)| {
        let (rows, columns) = ((a / 5).abs_diff(b / 5), (a % 5).abs_diff(b % 5));
        rows == 0 || columns == 0 || rows == columns
    };
    assert_chromatic_number(&(0..25).flat_map(|a| (0..a).map(move |b| (a, b))).filter(attack).collect(), 5);
}
