//! The 250 stored cases, whose answers come from matrix squaring. The Python tests use them too.

use crate::limits;
use crate::model::{q, rational};
use serde_json::Value;
use unitrop::{Automaton, Json, Length, Limits, Property};

#[test]
fn every_stored_case_holds() {
    check_stored_cases(&limits());
}

pub fn check_stored_cases(limits: &Limits) {
    let cases: Vec<Value> =
        include_str!("../data/small.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cases.len(), 250);
    for case in cases {
        let (name, automaton): (_, Automaton) = (&case["name"], case["wfa"].as_str().unwrap().parse().unwrap());
        let analysis = automaton.analyze(limits).unwrap();
        let found: Value = serde_json::from_str(&analysis.to_json(limits).unwrap()).unwrap();
        for key in ["min_width", "determinizable", "value_bounded", "bounded", "period", "transient"] {
            assert_eq!(found[key], case[key], "{key} of {name}");
        }
        let rates: Value =
            found["growth_rates"].as_array().unwrap().iter().map(|growth| growth["rate"].clone()).collect();
        assert_eq!(rates, case["growth_rates"], "{name}");
        for (key, property) in [
            ("determinizable", Property::Determinizable),
            ("value_bounded", Property::ValueBounded),
            ("bounded", Property::Bounded),
        ] {
            assert_eq!(automaton.check(property, limits).unwrap().holds(), case[key], "{key} of {name}");
        }

        let stored = case["values"].as_object().unwrap();
        let lengths: Vec<Length> = stored.keys().map(|length| length.parse().unwrap()).collect();
        let expected: Vec<_> = stored.values().map(|value| value.as_str().map(rational)).collect();
        for values in [automaton.values(&lengths, limits), analysis.formula().values(&lengths, limits)] {
            assert_eq!(
                values.unwrap().iter().map(|value| value.as_ref().map(q)).collect::<Vec<_>>(),
                expected,
                "{name}"
            );
        }
    }
}
