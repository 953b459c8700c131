//! Commands that were once answered wrongly in silence. The cases are model-labelled, and each stands for a kind.
//!
//! A case that may be refused, or keep its value with a note, must do one of those or give the expected values.

use crate::program::PROGRAM;
use crate::recurrences::rec;
use serde_json::Value;
use std::process::Command;
use unitrop::Relation;

fn is_found(pattern: &Value, text: &str) -> Option<bool> {
    pattern.as_str().map(|pattern| regex_lite::Regex::new(pattern).unwrap().is_match(text))
}

fn fault(case: &Value) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in case["files"].as_object().unwrap() {
        std::fs::write(folder.path().join(name), text.as_str().unwrap()).unwrap();
    }
    let arguments = case["args"].as_array().unwrap().iter().map(|argument| argument.as_str().unwrap());
    let output = Command::new(PROGRAM).args(arguments).current_dir(&folder).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let shown = serde_json::from_str::<Value>(&out).map_or(out.clone(), |_| out.split_whitespace().collect()) + &errors;
    let code = output.status.code();

    let values = out.lines().filter_map(|line| line.split('\t').nth(1));
    let values: Value = values.map(|value| if value.ends_with("inf") { Value::Null } else { value.into() }).collect();
    let has_values = case["values"].is_null() || case["values"] == values;
    let has_words = is_found(&case["shows"], &shown) != Some(false) && is_found(&case["lacks"], &shown) != Some(true);
    let reads_back = || {
        let original = rec(case["files"]["in.rec"].as_str().unwrap());
        rec(&out).compare(&original, &crate::limits()).unwrap().relation() == Relation::Equal
    };
    let is_xml = |name: &str| {
        std::fs::read_to_string(folder.path().join(name)).is_ok_and(|text| roxmltree::Document::parse(&text).is_ok())
    };
    let is_read = code == Some(case["exit"].as_i64().unwrap_or(0) as i32)
        && has_values
        && has_words
        && (case["reads_back"].is_null() || reads_back())
        && case["writes_xml"].as_str().is_none_or(is_xml);
    let is_refused = matches!(code, Some(2 | 3));
    let expects_something = !case["values"].is_null() || !case["shows"].is_null();
    let holds = match case["rule"].as_str().unwrap() {
        "read" => is_read,
        "warn" => is_read && expects_something || is_refused || errors.contains("note: "),
        _ => is_refused && has_words,
    };
    (!holds).then(|| format!("{case}\n{shown}"))
}

#[test]
fn every_stored_pitfall_is_avoided() {
    let cases = include_str!("../data/pitfalls.jsonl").lines().map(|line| serde_json::from_str(line).unwrap());
    let faults = Vec::from_iter(cases.filter_map(|case: Value| fault(&case)));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
