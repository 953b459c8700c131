//! Start vectors and plans, as spreadsheets and people write them.

use crate::{limits, wfa};
use fastrand::Rng;
use unitrop::{Number, Plan, ReadOptions, Result, Start};

const LINE: &str = "semiring max-plus; A -> B 10; B -> C 8; C -> A 1";

fn read(text: &str) -> Result<(Vec<String>, Plan)> {
    let automaton = wfa(LINE);
    let plan = ReadOptions::default().read_plan(&Start::Text(text.into()), &automaton, &limits())?;
    let started = automaton.with_initial(&plan.times)?;
    Ok((started.initial_states().map(|(_, time)| time.to_string()).collect(), plan))
}

#[test]
fn what_surrounds_a_plan_changes_no_time() {
    let mut rng = Rng::with_seed(250);
    for _ in 0..2000 {
        let separator = [",", ";", "\t"][rng.usize(..3)];
        let has_commas = rng.bool();
        let number = |text: &str| match (has_commas && text.contains('.'), separator) {
            (false, _) => text.to_owned(),
            (true, ",") => format!("\"{}\"", text.replace('.', ",")),
            (true, _) => text.replace('.', ","),
        };
        let has_header = rng.bool();
        let has_cycle_time = has_header && rng.bool();
        let mut columns = vec![
            ["state", "A", "B", "C"].map(String::from),
            ["offset".into(), number("5.5"), number("0"), number("-2.25")],
        ];
        columns.extend(has_cycle_time.then(|| ["cycle time".into(), number("12.5"), number("12.5"), number("12.5")]));
        columns.extend(rng.bool().then(|| ["remark", "", "by the sea", "new"].map(String::from)));
        columns.extend((has_header && rng.bool()).then(|| ["platform", "3", "1", "2"].map(String::from)));
        rng.shuffle(&mut columns[usize::from(!has_header)..]);
        for column in &mut columns {
            column[0] = if rng.bool() { column[0].to_uppercase() } else { column[0].replace(' ', "_") };
        }

        let [left, right] = [rng.usize(..2), rng.usize(..3)].map(|margin| separator.repeat(margin));
        let empty = format!("{left}{}{right}\n", separator.repeat(columns.len() - 1));
        let mut text = String::new();
        for title in ["Winter plan 2027", "Times in minutes"].into_iter().take(rng.usize(..3)) {
            text += &format!("{left}{title}{}{right}\n", separator.repeat(columns.len() - 1));
        }
        for row in usize::from(!has_header)..4 {
            text += if rng.u8(..4) == 0 { &empty } else { "" };
            let cells = Vec::from_iter(columns.iter().map(|column| column[row].as_str()));
            text += &format!("{left}{}{right}\n", cells.join(separator));
        }
        text += &empty.repeat(rng.usize(..3));

        let (times, plan) = read(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(times, ["5.5", "0", "-2.25"], "{text}");
        assert_eq!(plan.cycle_time, has_cycle_time.then(|| "12.5".parse::<Number>().unwrap()), "{text}");
    }
}

#[test]
fn a_vector_may_lie_on_its_side_or_have_no_names() {
    for text in [
        "Start times,,\n,,\nA,B,C\n1.5,2,3\n",
        "state,C,B,A\ntime,3,2,1.5\n",
        "Start times\nminutes\n1.5\n2\n3\n",
        "Start times;;\n;1,5;\n;2;\n;;\n;3;\n",
        "1,5\n2\n3\n",
        "A 1,5\nB 2\nC 3,0\n",
        "Times at the start of 2027\nA 1.5\nB 2\nC 3\n",
        ",state,offset\n0,A,1.5\n1,B,2\n2,C,3\n",
    ] {
        assert_eq!(read(text).unwrap_or_else(|error| panic!("{error}\n{text}")).0, ["1.5", "2", "3"], "{text}");
    }
}

#[test]
fn a_vector_in_doubt_is_refused_or_noted() {
    for (text, cause) in [
        ("A,1,7\nB,2,8\nC,3,9\n", "may both hold the times"),
        ("stop,leaves,platform\nA,08:15,1\nB,08:30,2\nC,09:00,1\n", "may both hold the times"),
        ("state,offset\nA,1,5\nB,2\nC,3\n", "decimal comma"),
        ("Plan,\nAa,1\nB,2\nC,3\n", "`Aa`"),
        ("Plan,\na,1\nb,2\nc,3\n", "did you mean `A`"),
        ("Plan,\nA,1O\nB,2\nC,3\n", "`1O`"),
        ("state,offset,\nA,1,\nB,2,\nC,3,\nTotal,6,\n", "`Total`"),
        ("state,cycle_time,offset\nA,9,1\n,9,2\n", "names no state"),
        ("A;1,500\nB;2\nC;3\n", "thousands"),
        ("1,,2,3", "4 weights"),
    ] {
        let refusal = read(text).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
    for (text, other_reading) in [("A;1.500\nB;2\nC;3\n", "thousands"), ("0,5\n1,5\n2,5\n", "decimal mark")] {
        let (_, plan) = read(text).unwrap();
        assert!(plan.notes.iter().any(|note| note.message().to_string().contains(other_reading)), "{text}");
    }
}
