//! Edge lists under the headers that people give them, and tables that may be something else.

use crate::limits;
use fastrand::Rng;
use unitrop::{Input, ReadOptions, Result, Semiring};

fn read(text: &str, options: ReadOptions) -> Result<Input> {
    options.semiring(Semiring::MaxPlus).read(text.as_bytes(), &limits())
}

fn arcs(input: &Input) -> Vec<String> {
    let automaton = input.automaton();
    let name = |state| automaton.name(state);
    automaton
        .arcs()
        .map(|arc| format!("{} {} {} {}", name(arc.source), name(arc.target), arc.weight, arc.steps))
        .collect()
}

fn named() -> ReadOptions {
    ReadOptions::default().weight_attribute("min_duration".to_owned()).steps_attribute("trains".to_owned())
}

#[test]
fn an_edge_list_is_read_once_its_weight_is_named() {
    let mut rng = Rng::with_seed(251);
    let ends =
        [["from_event", "to_event"], ["Event from", "Event to"], ["OriginStop", "DestinationStop"], ["src_n", "dst_n"]];
    for _ in 0..500 {
        let [from, to] = ends[rng.usize(..ends.len())];
        let mut columns = vec![[from, "A", "B"], [to, "B", "C"], ["min_duration", "24.5", "6"], ["trains", "0", "2"]];
        let others = [["type", "run", "turn"], ["line", "7", "7"], ["from_time", "3", "4"], ["to_time", "5", "6"]];
        columns.extend(others.into_iter().filter(|_| rng.bool()));
        rng.shuffle(&mut columns);
        let text = String::from_iter(
            (0..3).map(|row| Vec::from_iter(columns.iter().map(|cells| cells[row])).join(",") + "\n"),
        );
        let input = read(&text, named()).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(arcs(&input), ["A B 24.5 0", "B C 6 2"], "{text}");
    }
    let plain = read("u,v,type,min_duration,trains\nA,B,run,3,1\n", named()).unwrap();
    assert_eq!(arcs(&plain), ["A B 3 1"]);
}

#[test]
fn columns_in_doubt_are_named() {
    let events = "from_event,to_event,type,min_duration,trains\nA,B,run,3,0\nB,A,run,4,1\n";
    assert!(read(events, ReadOptions::default()).unwrap_err().to_string().contains("weight_attribute"));
    let without_steps = read(events, ReadOptions::default().weight_attribute("min_duration".to_owned())).unwrap();
    assert!(without_steps.notes().iter().any(|note| note.contains("`trains`") && note.contains("steps_attribute")));
    assert!(read(&events.replace(",3,", ",#DIV/0!,"), named()).unwrap_err().to_string().contains("is not a number"));
    let zones = read("stop,next,weight,from_zone,to_zone\nA,B,3,x,y\n", ReadOptions::default()).unwrap();
    assert_eq!(arcs(&zones), ["A B 3 1"]);
    assert!(zones.notes().iter().any(|note| note.contains("if its ends are `from_zone` and `to_zone`")));
    for header in ["line,here,there,x,min_duration,trains", "from_a,to_a,from_b,to_b,min_duration,trains"] {
        let refusal = read(&format!("{header}\nA,B,C,D,3,1\n"), named()).unwrap_err().to_string();
        assert!(refusal.contains("`from` and `to`"), "{refusal}");
    }
}

#[test]
fn a_table_with_another_fair_reading_gets_a_note_that_names_it() {
    for (text, words, has_it) in [
        ("-1 4 -1\n-1 -1 2\n0 -1 -1\n", "stands for no arc", true),
        (",a,b\na,,-1\nb,2.5,\n", "stands for no arc", true),
        ("3 -99\n-99 1\n", "stands for no arc", true),
        ("-1 4\n-2 3\n", "stands for no arc", false),
        ("-1 -inf -inf\n-inf 2 -inf\n1 1 -inf\n", "stands for no arc", false),
        ("5 3\n1 2 4\n2 5 1\n5 1 9\n", "3 × 3 matrix", true),
        ("5 4\n1 2 4\n2 5 1\n5 1 9\n1 1 2\n", "3 × 3 matrix", false),
    ] {
        let input = read(text, ReadOptions::default()).unwrap();
        assert_eq!(input.notes().iter().any(|note| note.contains(words)), has_it, "{text}");
    }
}
