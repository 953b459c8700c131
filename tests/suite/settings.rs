//! Settings and code around a matrix that must not change its meaning in silence.

use crate::{limits, wfa};
use unitrop::{Automaton, DecimalMark, ErrorKind, Input, Number, Query, ReadOptions, Selection, Semiring, Start};

fn read(options: ReadOptions, text: &str) -> unitrop::Result<Input> {
    options.read(text.as_bytes(), &limits())
}

fn starting(vector: &str) -> ReadOptions {
    ReadOptions::default().start(Start::Text(vector.into()))
}

fn vector(automaton: &Automaton, length: u64) -> String {
    let vectors = automaton.vectors(&[length.into()], &Query::default(), &limits()).unwrap();
    Vec::from_iter(vectors.vector(0).map(|value| value.map_or("-".into(), |value| value.to_string()))).join(" ")
}

#[test]
fn code_that_changes_a_matrix_is_refused() {
    for text in [
        "-np.array([[1, 2], [3, 4]])",
        "A = 60*np.array([[1, 2], [3, 4]])",
        "np.array([[10, 20], [30, 40]]) // 10",
        "np.array([[10, 20], [30, 40]]) % 7",
        "np.array([[1.5, 2], [3, 4]], dtype=int)",
        "{{1, 2}, {3, 4}} // Transpose",
        "matrix(c(1,2,3,4)/60, nrow=2)",
    ] {
        assert_eq!(read(ReadOptions::default(), text).expect_err(text).kind(), ErrorKind::Input);
    }
    for (text, semiring) in [("A = [1 2; 3 4] % 7 trains", Semiring::MinPlus), ("MP([1 2; 3 4])", Semiring::MaxPlus)] {
        assert_eq!(read(ReadOptions::default(), text).unwrap().automaton().semiring(), semiring);
    }
}

#[test]
fn absent_and_the_start_have_numbers_of_their_own() {
    assert_eq!(vector(read(starting("0,5").absent("0".to_owned()), "0,3\n4,0\n").unwrap().automaton(), 0), "0 5");
    let commas = |absent: &str| ReadOptions::default().decimal_mark(DecimalMark::Comma).absent(absent.to_owned());
    for (absent, arcs) in [("1.000", 2), ("2,5", 3)] {
        assert_eq!(read(commas(absent), "1;1.000\n1.000;2,50\n").unwrap().automaton().arc_count(), arcs);
    }
    let doubt = read(starting("a;1,500\nb;2"), "from,to,weight\na,b,1\n").unwrap_err();
    assert!(doubt.to_string().contains("number of thousands"), "{doubt}");
}

#[test]
fn a_start_for_equations_is_their_given_values() {
    let equations = "x(n) = x(n-1) + 1; y(n) = min(x(n) + 5, y(n-1) + 1, 2n + 50)";
    let started = read(starting("0,100"), equations).unwrap().automaton().clone();
    assert_eq!([0, 1].map(|length| vector(&started, length)), ["0 100", "1 6"]);
    assert_eq!(started.with_initial(&Selection::All).unwrap_err().kind(), ErrorKind::Input);
}

#[test]
fn odd_cells_of_an_edge_list_are_noted_or_refused() {
    let blank = read(ReadOptions::default(), "from,to,weight,tokens\na,b,1,\nb,a,1,2\n").unwrap();
    assert!(blank.notes().iter().any(|note| note.contains("read as one step")));
    let typo = read(ReadOptions::default(), "Source,Target,Type,Weight\na,b,Directed,1\nb,c,Undirectd,1\n");
    assert!(typo.unwrap_err().to_string().contains("undirectd"));
}

#[test]
fn a_fine_initial_weight_counts_against_the_bytes() {
    let loops = wfa(&(0..7000).map(|weight| format!("a -> a {weight};")).collect::<String>());
    let fine = Selection::Weighted(vec![("a".into(), "1e-99999".parse().unwrap())]);
    assert_eq!(loops.with_initial(&fine).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_number_prints_whole_unless_a_precision_rounds_it() {
    let number = |text: &str| text.parse::<Number>().unwrap();
    assert_eq!(number("3e-5000").to_string(), format!("0.{}3", "0".repeat(4999)));
    assert_eq!(format!("{:.2} {:.1}", number("22/7"), number("-123.46")), "3.14 -123.5");
}
