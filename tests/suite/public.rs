//! Public files with published answers. They belong to others, so they are not in the repository:
//! `UNITROP_DATA` names a folder that has them and their `EXPECTED.tsv`, beside a folder `models` of the same kind.

use crate::colouring::assert_chromatic_number;
use crate::left_out;
use crate::model::rational;
use crate::program::run_in;
use num_traits::Signed;
use std::path::PathBuf;

fn folder(tests: &str) -> Option<PathBuf> {
    let folder = std::env::var_os("UNITROP_DATA").map(PathBuf::from);
    folder.or_else(|| left_out(tests, "UNITROP_DATA is not set").then(PathBuf::new))
}

#[test]
fn every_expected_value_holds() {
    let Some(folder) = folder("the public graphs and automata") else { return };
    let table = std::fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap();
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let [file, flags, quantity, expected, source] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let found = match quantity.strip_prefix("f(") {
            Some(length) => run_in(&folder, &format!("eval {file} {} {flags}", length.trim_end_matches(')')), "")
                .out
                .split_whitespace()
                .nth(1)
                .unwrap()
                .to_owned(),
            None => {
                let json: serde_json::Value =
                    serde_json::from_str(&run_in(&folder, &format!("analyze {file} --json {flags}"), "").out).unwrap();
                json["growth_rates"][0]["rate"].as_str().unwrap_or("none").to_owned()
            }
        };
        let is_near =
            || source.contains("within 0.001") && (rational(&found) - rational(expected)).abs() < rational("0.001");
        assert!(found == expected || is_near(), "{row}: {found}");
    }
}

/// The cycle times, or an eigenvector up to a constant.
fn check_vector(spectrum: &str, quantity: &str, expected: &str) {
    let spectrum: serde_json::Value = serde_json::from_str(spectrum).unwrap();
    let (states, number) =
        (spectrum["states"].as_array().unwrap(), |value: &serde_json::Value| value.as_str().map(rational));
    let expected: Vec<_> = expected.split(' ').map(|entry| (entry != "-inf").then(|| rational(entry))).collect();
    let Some(rate) = quantity.strip_prefix("eigenvector for ") else {
        return assert_eq!(Vec::from_iter(states.iter().map(|state| number(&state["cycle_time"]))), expected);
    };
    let critical = spectrum["critical"].as_array().unwrap().iter().find(|each| each["rate"] == rate).unwrap();
    let found: Vec<_> =
        states.iter().map(|state| number(&critical["eigenvector"][state["state"].as_str().unwrap()])).collect();
    let shift = expected.last().unwrap().clone().unwrap() - found.last().unwrap().as_ref().unwrap();
    assert_eq!(Vec::from_iter(found.into_iter().map(|entry| Some(entry? + &shift))), expected, "{quantity}");
}

#[test]
fn the_public_models_have_their_rates_and_vectors() {
    let Some(folder) = folder("the public models").map(|data| data.with_file_name("models")) else { return };
    let table = std::fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap();
    assert!(table.lines().count() > 1);
    for row in table.lines().skip(1) {
        let [file, flags, quantity, expected, _] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let ended = run_in(&folder, &format!("rates {file} --json {flags}"), "");
        match quantity {
            "refused" => assert!(ended.code >= 2 && ended.errors.contains(expected), "{row}: {}", ended.errors),
            "best rate" => assert_eq!(
                serde_json::from_str::<serde_json::Value>(&ended.out).unwrap()["growth_rates"][0]["rate"],
                expected,
                "{row}"
            ),
            _ => check_vector(&run_in(&folder, &format!("spectrum {file} --json {flags}"), "").out, quantity, expected),
        }
    }
}

#[test]
fn the_published_colouring_instances_need_five_colours() {
    let Some(folder) = folder("the public colouring instances") else { return };
    for name in ["myciel4.col", "queen5_5.col"] {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        let pairs = text.lines().filter_map(|line| line.strip_prefix("e ")?.split_once(' '));
        let edges =
            pairs.map(|(a, b)| [a, b].map(|vertex| vertex.trim().parse::<usize>().unwrap() - 1)).filter(|[a, b]| a < b);
        assert_chromatic_number(&edges.map(Into::into).collect(), 5);
    }
}
