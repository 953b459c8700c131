//! `combine` and `disambiguate`, each against its definition.

use crate::model::{Model, Q};
use crate::oracle::{Oracle, assert_same_function};
use crate::random::{TAME, cases};
use crate::{limits, wfa};
use num_traits::Zero;
use unitrop::{Automaton, ErrorKind, Operation};

const COUNT: usize = 30;

type Values = Vec<Option<Q>>;

fn convolved(model: &Model, f: &Values, g: &Values) -> Values {
    (0..COUNT).map(|n| model.best((0..=n).filter_map(|k| Some(f[k].clone()? + g[n - k].as_ref()?)))).collect()
}

#[test]
fn each_operation_is_what_it_is_defined_as() {
    let (all, mut refused) = (Vec::from_iter(cases(55, 600, TAME).map(|case| case.0)), 0);
    for three in all.chunks_exact(3) {
        let first = &three[0];
        let parts: Vec<Model> = three.iter().map(|part| Model { max_plus: first.max_plus, ..part.clone() }).collect();
        let Some(each) =
            parts.iter().map(|part| Some(Oracle::try_new(part)?.values(&0.into(), COUNT))).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let combined = |operation, count: usize| {
            let automaton =
                Automaton::combine(operation, &Vec::from_iter(parts[..count].iter().map(Model::automaton)), &limits());
            automaton.map(|automaton| Oracle::new(&Model::of(&automaton)).values(&0.into(), COUNT))
        };
        let pointwise = |n: usize| each.iter().map(move |values| values[n].clone());
        assert_eq!(
            combined(Operation::Best, 3).unwrap(),
            Vec::from_iter((0..COUNT).map(|n| first.best(pointwise(n).flatten()))),
            "{parts:?}"
        );
        assert_eq!(
            combined(Operation::Sum, 3).unwrap(),
            Vec::from_iter((0..COUNT).map(|n| pointwise(n).sum::<Option<Q>>())),
            "{parts:?}"
        );
        assert_eq!(
            combined(Operation::Convolve, 3).unwrap(),
            convolved(first, &convolved(first, &each[0], &each[1]), &each[2]),
            "{parts:?}"
        );
        if first.best(each[0][0].clone().into_iter().chain([Q::zero()])) != Some(Q::zero()) {
            assert_eq!(combined(Operation::Star, 1).unwrap_err().kind(), ErrorKind::Input);
            refused += 1;
            continue;
        }
        let mut star = vec![Some(Q::zero())];
        for n in 1..COUNT {
            star.push(first.best((0..n).filter_map(|k| Some(star[k].clone()? + each[0][n - k].as_ref()?))));
        }
        assert_eq!(combined(Operation::Star, 1).unwrap(), star, "{first}");
    }
    assert!(refused > 3);
}

#[test]
fn a_disambiguated_automaton_has_one_run_of_each_length() {
    for (model, mut oracle) in cases(56, 500, TAME) {
        let result = Model::of(&model.automaton().disambiguate(&limits()).unwrap());
        assert_same_function(&mut oracle, &result, &model.to_string());
        let mut runs: Vec<usize> = result.initial.iter().map(|end| end.0).collect();
        for _ in 0..3 * result.names.len().min(300) {
            assert!(
                result.has_unit_steps()
                    && runs.iter().filter(|&&state| result.finals.iter().any(|end| end.0 == state)).count() <= 1,
                "{model}"
            );
            runs = runs.iter().flat_map(|&state| result.successors(state)).collect();
        }
    }
}

#[test]
fn sizes_are_refused_before_anything_is_built() {
    let (ring, small) =
        (|steps: u32| wfa(&format!("initial a; final a; a -> a 1 steps {steps}")), limits().with_max_states(1000));
    let capped = wfa("initial a; initial b 1e18; final a; final b; a -> a 1; b -> b 0");
    for refusal in [Automaton::combine(Operation::Sum, &[ring(101), ring(103)], &small), capped.disambiguate(&limits())]
    {
        assert_eq!(refusal.unwrap_err().kind(), ErrorKind::Limit);
    }
    assert_eq!(
        Automaton::combine(Operation::Best, &[ring(1), wfa("semiring max-plus")], &limits()).unwrap_err().kind(),
        ErrorKind::Input
    );
}
