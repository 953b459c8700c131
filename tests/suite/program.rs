//! The program as scripts see it: exit codes, streams and files.

use serde_json::{Value, json};
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_unitrop");
const TWO_RATES: &str = include_str!("../../examples/two-rates.wfa");
const CAPPED: &str = include_str!("../../examples/capped.wfa");

pub struct Ended {
    pub code: i32,
    pub out: String,
    pub errors: String,
}

pub fn run_in(folder: &Path, arguments: &str, input: &str) -> Ended {
    let mut command = Command::new(PROGRAM);
    let mut child = command
        .args(arguments.split_whitespace())
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A usage error ends the program before it reads.
    drop(child.stdin.take().unwrap().write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    Ended {
        code: output.status.code().unwrap(),
        out: String::from_utf8_lossy(&output.stdout).into(),
        errors: String::from_utf8(output.stderr).unwrap(),
    }
}

fn run(arguments: &str, input: &str) -> Ended {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, input)
}

fn json_of(arguments: &str, input: &str) -> Value {
    serde_json::from_str(&run(&format!("{arguments} --json"), input).out).unwrap()
}

#[test]
fn json_has_the_documented_keys() {
    let mut analysis = json_of("analyse -", TWO_RATES);
    assert!(["witnesses", "letters"].iter().all(|key| analysis.as_object_mut().unwrap().remove(*key).is_some()));
    let rates = json!([{"rate": "0", "residue": "0", "modulus": "2", "cycle": ["even", "odd"]}, {"rate": "1", "residue": "1", "modulus": "2", "cycle": ["count"]}]);
    let terms = json!([{"rate": "0", "offsets": ["0", null]}, {"rate": "1", "offsets": ["0"]}]);
    let expected = json!({"semiring": "min-plus", "growth_rates": rates, "min_width": 2, "determinizable": false, "bounded": false,
        "value_bounded": false, "period": "2", "transient": "0", "closed_form": {"from": "0", "stem": [], "terms": terms}});
    assert_eq!(analysis, expected);
    assert_eq!(json_of("rates -", TWO_RATES), json!({"semiring": "min-plus", "growth_rates": rates, "min_width": 2}));
    assert_eq!(
        json_of("run - 27", TWO_RATES),
        json!({"weight": "27", "segments": [{"states": ["count", "count"], "repeat": "27", "weights": ["1"], "steps": ["1"]}]})
    );
    assert_eq!(
        json_of("compare - examples/capped.wfa", TWO_RATES),
        json!({"relation": "incomparable", "below_at": "2", "above_at": "1000000001"})
    );
    assert_eq!(
        json_of("eval examples/change.wfa 2..3", "")["values"],
        json!([{"length": "2", "value": null}, {"length": "3", "value": "1"}])
    );
    assert_eq!(
        json_of("check universal examples/change.wfa", ""),
        json!({"holds": false, "witness": {"kind": "no-run", "length": "1"}})
    );
    assert_eq!(json_of("check determinizable - --gap 10", TWO_RATES)["gap"]["x"], "11");
}

#[test]
fn exit_codes_tell_yes_no_bad_input_and_limits_apart() {
    for (arguments, input, code, message) in [
        ("check registers - --at-most 2", TWO_RATES, 0, ""),
        ("check width - --at-most 1", TWO_RATES, 1, ""),
        ("determinise -", TWO_RATES, 1, "n ≡ 1 (mod 2)"),
        ("run examples/change.wfa 11", "", 1, ""),
        ("compare - examples/capped.wfa", CAPPED, 0, ""),
        ("analyze -", "initial a\na -> b x\n", 2, "standard input:2: `x` is not a number"),
        ("analyze -", "initial a\nfinal a\na -> b -1 steps 0\nb -> a steps 0\n", 2, "a -> b -> a"),
        ("analyze missing.wfa", "", 2, "missing.wfa"),
        ("analyze - --initial evne", TWO_RATES, 2, "did you mean `even`"),
        ("analyze examples/timetable.csv --min-plus", "", 2, "timetable.csv:4"),
        ("eval - -3", TWO_RATES, 2, "not a length"),
        ("check width -", TWO_RATES, 2, "--at-most"),
        ("determinize -", CAPPED, 3, "1000000001 states"),
        ("analyze - --oeis", CAPPED, 3, "cannot raise it"),
        ("lengths - --equal 10^9", CAPPED, 0, ""),
        ("lengths --regex (ab)+ --closed", "", 2, "no closed walks"),
        ("determinize examples/change.wfa --max-states 42", "", 3, "43 states"),
        ("analyze - --timeout 0", TWO_RATES, 3, "--timeout"),
        ("eval - 0..10^30", TWO_RATES, 3, "lengths"),
    ] {
        let ended = run(arguments, input);
        assert!(
            ended.code == code && ended.errors.contains(message) && (code < 2 || ended.out.is_empty()),
            "{arguments}: {} {}",
            ended.code,
            ended.errors
        );
    }
}

#[test]
fn a_refusal_leaves_files_as_they_were() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("old.fst"), "precious").unwrap();
    let third = "initial a\nfinal a\na -> a 1/3\n";
    assert_eq!(run_in(folder.path(), "convert - -o old.fst", third).code, 2);
    assert_eq!(run_in(folder.path(), "determinize - -o new.wfa", CAPPED).code, 3);
    assert_eq!(run_in(folder.path(), "union - -o parts --to fst", third).code, 2);
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(std::fs::read(folder.path().join("old.fst")).unwrap(), b"precious");
    assert_eq!(run_in(folder.path(), "union - -o parts", TWO_RATES).out.lines().count(), 2);
    assert_eq!(run_in(folder.path(), "eval parts/part-2.wfa 4", "").out, "4\t4\n");
    assert_eq!(run_in(folder.path(), "union - -o parts", third).code, 2);
}

#[test]
fn a_closed_pipe_makes_no_noise() {
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/change.wfa");
    let mut child = Command::new(PROGRAM)
        .args(["eval", file, "0..10^8"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 8]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_report_fits_on_one_screen_however_large_the_input() {
    let cycles = crate::analysis::prime_cycles(60, |p| {
        format!("initial c{p} {}\nfinal c{p}\nc{p} -> c{p} {} steps {p}\n", "7".repeat(200), p * p)
    });
    let report = run("analyze -", &cycles).out;
    assert!(
        report.lines().count() <= 32
            && report.lines().all(|line| line.chars().count() <= 120)
            && report.contains("see the JSON"),
        "{report}"
    );
}

#[test]
fn the_heading_of_a_power_says_which_way_the_file_s_arcs_run() {
    let as_wfa = run("power - 1 --transpose", "a -> b 3\n").out;
    assert!(as_wfa.contains("from each column to each row") && as_wfa.contains("b    3  inf"), "{as_wfa}");
    let as_list = run("power - 1 --transpose", "from,to,weight\na,b,3\n").out;
    assert!(as_list.contains("from each row to each column") && as_list.contains("a  inf    3"), "{as_list}");
}

#[test]
fn a_question_that_could_be_about_the_words_of_a_pattern_says_that_it_is_not() {
    for question in ["compare ab cd", "check universal a*", "minimize ab|c", "combine best a b", "analyze a|bc"] {
        assert!(run(&format!("{question} --regex"), "").errors.contains("not about its language"), "{question}");
    }
    assert_eq!(run("lengths --regex ab|c", "").errors, "");
}
