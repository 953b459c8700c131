//! Graph problems: stored and published cases, random rules against exhaustive search, and what is refused.

use crate::limits;
use crate::model::{Q, q, rational};
use num_bigint::BigInt;
use serde_json::Value;
use unitrop::{Automaton, ErrorKind, Format, Length, Limits, NamedProblem, Query, ReadOptions, Relation};

fn family(text: &str) -> Automaton {
    let input =
        ReadOptions::default().read(text.as_bytes(), &limits()).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    assert_eq!(input.format(), Format::Family);
    input.automaton().clone()
}

fn values(automaton: &Automaton, lengths: &[Length]) -> Vec<Option<Q>> {
    automaton.values(lengths, &limits()).unwrap().iter().map(|value| value.as_ref().map(q)).collect()
}

fn counts(automaton: &Automaton, lengths: &[Length]) -> Vec<Option<Q>> {
    automaton.counts(lengths, &limits()).unwrap().iter().map(|count| Some(q(count))).collect()
}

fn numbers<'a>(texts: impl Iterator<Item = &'a Value>) -> Vec<Option<Q>> {
    texts.map(|text| text.as_str().map(rational)).collect()
}

#[test]
fn every_stored_family_holds() {
    for line in include_str!("../data/families.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (text, first) = (case["text"].as_str().unwrap(), case["first"].as_u64().unwrap());
        let (automaton, lengths) = (family(text), Vec::from_iter((first..=14).map(Length::from)));
        let expected = numbers(case["values"].as_array().unwrap().iter());
        assert_eq!(values(&automaton, &lengths), expected, "{text}");
        assert_eq!(counts(&automaton, &lengths), numbers(case["counts"].as_array().unwrap().iter()), "{text}");
        // A labelling is checked against the rules before it is handed out.
        for length in [Length::from(first), 14.into(), "10^20+3".parse().unwrap()] {
            let weight = automaton.labelling(&length, &limits()).unwrap().map(|labelling| q(labelling.weight()));
            assert_eq!([weight], *values(&automaton, &[length]), "{text}");
        }
    }
}

#[test]
fn every_published_result_holds() {
    for line in include_str!("../data/published.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let text = case["text"].as_str().unwrap();
        let automaton = family(text);
        for (key, find) in [("values", values as fn(&Automaton, &[Length]) -> _), ("counts", counts)] {
            let Some(table) = case[key].as_object() else { continue };
            let lengths = Vec::from_iter(table.keys().map(|length| length.parse().unwrap()));
            assert_eq!(find(&automaton, &lengths), numbers(table.values()), "{key} of {text}");
        }
        if let Some(rate) = case["rate"].as_str() {
            assert_eq!(automaton.rates(&limits()).unwrap().growth_rates()[0].rate().to_fraction(), rate);
        }
    }
}

#[test]
fn spellings_of_one_problem_agree() {
    let usual = family("2-domination of C(3) x P(n)");
    for text in [
        "The 2-Domination Number of C3 □ Pn",
        r"2-domination of C_3 \Box P_{n}",
        "2-domination of P(n)×K(3)",
        "2 domination of C(3)xP(n)",
        "k-domination of C(m) x P(n); k = 2; m = k + 1",
        "problem 2-domination\ngraph chain(a[i] -- b[i] -- c[i] -- a[i], a[i] -- a[i+1], b[i-1] -- b[i], c_i -- c_{i+1})",
        "G = [(1, 2), (2, 3), (3, 1)]\n2-domination of G x P(n)",
        "graph C(3) x P(n); label s in {0, 1}; minimise s(v); rule s(v) or around(v) ≥ 2; around(w) = sum(s(u) for u in N(w))",
    ] {
        assert_eq!(family(text).compare(&usual, &limits()).unwrap().relation(), Relation::Equal, "{text}");
    }
    for problem in NamedProblem::ALL {
        let by_name = family(&format!(
            "{} of P(3) x P(n)",
            problem.name().replacen("k-", "2-", 1).replace("-k", "-2").replace("{k}", "{2}")
        ));
        assert_eq!(
            family(&problem.text()).compare(&by_name, &limits()).unwrap().relation(),
            Relation::Equal,
            "{}",
            problem.name()
        );
    }
    assert_eq!(
        values(&family("matching of C(n)"), &[1.into(), 2.into(), 7.into()]),
        [0, 1, 3].map(|size| Some(BigInt::from(size).into()))
    );
}

#[test]
fn what_is_no_family_is_refused_with_the_reason() {
    for (text, kind, words) in [
        ("domination of P(n) x P(n)", ErrorKind::Input, "grows with n"),
        ("domination of K(n)", ErrorKind::Input, "grows with n"),
        ("domination of mobius(n)", ErrorKind::Input, "twisted"),
        ("domination of ring(a[i] -- a[i+1], a[i] -- a[n-i])", ErrorKind::Input, "twisted"),
        ("domination of P(3) x P(4)", ErrorKind::Input, "no family"),
        ("domination of P(2n)", ErrorKind::Input, "n itself"),
        ("domnation of P(n)", ErrorKind::Input, "did you mean `domination`"),
        ("domination of peterson(n, 2)", ErrorKind::Input, "did you mean `petersen`"),
        ("k-domination of P(n)", ErrorKind::Input, "`k` has no value"),
        ("graph P(n)\nlabel x in 0..1\nrule y(v) = 1", ErrorKind::Input, "`y`"),
        ("distance-1000000 domination of P(n)", ErrorKind::Limit, "limit for a rule"),
        ("{100000}-domination of P(n)", ErrorKind::Limit, "values"),
        ("1000000-rainbow domination of P(n)", ErrorKind::Limit, "labels"),
        ("domination of Q(40) x P(n)", ErrorKind::Limit, "slice"),
    ] {
        let error = ReadOptions::default().read(text.as_bytes(), &limits()).map(drop).expect_err(text);
        assert!(error.kind() == kind && error.to_string().contains(words), "{text}: {error}");
    }
    let grids = family("domination of P(2) x P(n)");
    assert!(grids.spectrum(&Query::default(), &limits()).is_err() && grids.closed().rates(&limits()).is_err());
    assert!(grids.monotone().checked().is_err() && grids.counts(&["10^12".parse().unwrap()], &limits()).is_err());
}

#[test]
fn a_snapshot_keeps_the_problem() {
    let prisms = family("total domination of prism(n)");
    let restored = Automaton::from_snapshot(&prisms.to_snapshot(), &Limits::default()).unwrap();
    let shown = |automaton: &Automaton| automaton.labelling(50, &limits()).unwrap().unwrap().to_string();
    assert_eq!(shown(&restored), shown(&prisms));
}

#[cfg(feature = "cli")]
#[test]
fn the_program_counts_compares_and_draws() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments: &str, input: &str| crate::program::run_in(folder.path(), arguments, input);
    let grid = "domination of P(7) x P(n)";
    std::fs::write(folder.path().join("guess.rec"), "f(n) = floor((5n+3)/3)").unwrap();
    assert_eq!(run("compare - guess.rec --range 7..", grid).code, 0);
    let refuted = run("compare - guess.rec --range 0..100", grid);
    assert!(refuted.code == 1 && refuted.out.contains("at n = 0: A(n) = 0 < B(n) = 1"), "{}", refuted.out);
    assert_eq!(run("eval - 4 --count", "domination of P(n)").out, "4\t2\t4\n");
    let found: Value = serde_json::from_str(&run("run - 2 --json", "domination of P(2) x P(n)").out).unwrap();
    assert!(
        found["labelling"]["vertices"][0]["name"] == "0,0"
            && found["labelling"]["edges"].as_array().unwrap().len() == 4
    );
    assert_eq!(run("draw - --length 5", "efficient domination of C(n)").code, 1);

    assert_eq!(run("draw - --length 1000 -o a.svg", "roman domination of P(3) x C(n)").code, 0);
    assert!(roxmltree::Document::parse(&std::fs::read_to_string(folder.path().join("a.svg")).unwrap()).is_ok());
    assert_eq!(run("draw - --length 30 -o a.tex", "2-rainbow domination of petersen(n, 2)").code, 0);
    if crate::peers::installed("pdflatex", "compiling the TikZ") {
        let page = r"\documentclass{article}\usepackage{tikz}\begin{document}\noindent\input{a.tex}\end{document}";
        std::fs::write(folder.path().join("page.tex"), page).unwrap();
        let compiled = std::process::Command::new("pdflatex")
            .args(["-halt-on-error", "page.tex"])
            .current_dir(&folder)
            .output()
            .unwrap();
        let log = String::from_utf8_lossy(&compiled.stdout);
        assert!(compiled.status.success() && !log.contains("Overfull"), "{log}");
    }
}

#[test]
fn a_range_finds_the_first_differences_however_far() {
    let (capped, plain) = (
        Automaton::from_equations("f(n) = min(n, 10^18 + n mod 2)").unwrap(),
        Automaton::from_equations("f(n) = n").unwrap(),
    );
    let far: Length = "10^18+1".parse().unwrap();
    assert_eq!(capped.compare_within(&plain, 5, Some(far.clone()), &limits()).unwrap().relation(), Relation::Equal);
    let beyond = capped.compare_within(&plain, 5, Some(&far + 3), &limits()).unwrap();
    assert!(beyond.differences().map(|pair| pair.0.clone()).eq([1, 2, 3].map(|more| &far + more)));
}
