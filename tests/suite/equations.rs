//! The language of equations: stored cases, further notations, what is refused and how, and what a person sees.

use crate::formats::written;
use crate::limits;
use crate::model::rational;
use crate::recurrences::{rec, try_read, values};
use serde_json::Value;
use unitrop::{Automaton, ErrorKind, Format, Length, Operation, Query, ReadOptions, Relation, Selection, Semiring};

/// For each stored case that is refused although it runs forwards, the nearest wording that is read.
const REWORDED: [(&str, &str); 15] = [
    ("coin-in-place", "sizes = [3, 5, 11]\nneed[0] = 0\nneed[i] = min(1 + need[i-s] for s in sizes if s <= i)"),
    (
        "coin-mathematica",
        "parts = {2, 5, 9};\nfewest[0] = 0;\nfewest[total_] := 1 + Min[fewest[total - p] for p in parts]",
    ),
    ("coin-drawn-brace", "Fewest(cash) = min_i (Fewest(cash - piece_i) + 1)\npiece = (6, 4, 1)\nFewest(0) = 0"),
    (
        "rod-zero-based",
        "tariff = [ 2, 3, 8, 9, 14 ]\nsaw(len) = 0 if (len <= 0)\nsaw(len) = max(tariff[i] + saw(len - i - 1) for i from 0 if i < len)",
    ),
    (
        "passes-clamp",
        "fares = [3, 8, 19]\npay[0] = 0\npay[i] = pay[i-1] if i % 7 >= 5\n\
         pay[i] = min(pay[i-1] + fares[0], pay[max(0, i-4)] + fares[1], pay[max(0, i-12)] + fares[2]) otherwise",
    ),
    (
        "paint-house",
        "price[i] = [[4, 2, 7], [3, 9, 1]][i % 2]\nt[0][j] = price[0][j]\nfor i from 1:\n  \
         t[i][j] = min(t[i-1][k] for k in 0..2 if k != j) + price[i][j]",
    ),
    ("paint-push", "b = {6, 1, 4};\nd[0][j] = 0\nd[i+1][j] = min(d[i][k] + b[j] for k from 0 to 2 if j != k)"),
    (
        "stock-three-states",
        "own[i] = max(own[i-1], idle[i-1] - quote[i]). out[i] = own[i-1] + quote[i]. idle[i] = max(idle[i-1], out[i-1]).\n\
         own[0] = -quote[0], out[0] = 0, idle[0] = 0.\nquote[i] = [3, 8, 2, 6, 9][i mod 5]",
    ),
    (
        "bellman-ford-plain",
        "BEST(i, v) = min{ BEST(i-1, v), min_{w in V}{BEST(i-1, w) + dist(v, w) }}\nV = {1, 2, 3}; BEST(0, 3) = 0\n\
         dist = [[inf, 4, 9], [-5, inf, 2], [inf, 1, inf]]",
    ),
    (
        "lindley-matlab",
        "r = 3; % rate\np(t) = [6 0 5 2][(t - 1) mod 4];\nb(1) = 0;\nb(t+1) = max(b(t) + p(t) - r, 0)  for t from 1",
    ),
    (
        "timetable-scilab",
        "z(k+1) = M⊗z(k)⊕t(k+1), z(0)=z0,\nM = [3. 8. -%inf; -%inf 2. 6.; 4. -%inf 5.]; t0 = [0;1;2]; z0 = [9;9;9]; P = 8;\nt(k) = t0 + k*P",
    ),
    ("formula-python", "b(n) = n//6 + n%6 # two coins"),
    (
        "formula-cases-ceil",
        r"$$\beta(n) = \begin{cases} \lceil n/4 \rceil & \text{if } n \not\equiv 3 \pmod{4} \\ \lceil n/4 \rceil + 1 & \text{if } n \equiv 3 \pmod{4} \end{cases}$$",
    ),
    ("formula-maple", "B(n):=2 + floor(n/3) + floor(2*n/5)"),
    (
        "table-base-in-doubt",
        "price[1..4] = [2, 5, 9, 10]\nbest[0] = 0\nbest[n] = max(price[i] + best[n-i] for i in 1..4)",
    ),
];

/// The stored cases whose values are those of another sequence than f. A note must then say what f is.
const NOT_THE_FIRST: [(&str, &str); 9] = [
    ("paint-house", "t[1]"),
    ("stock-three-states", "idle"),
    ("bellman-ford-subscript", "h[b]"),
    ("queue-departures", "L"),
    ("production-aligned", "w"),
    ("state-space-implicit", "w"),
    ("timetable-scilab", "z[2]"),
    ("oplus-scalars", "x_b"),
    ("two-matrices", "x[2]"),
];

fn assert_converts(automaton: &Automaton, text: &str) {
    let flat = String::from_utf8(written(automaton, Format::Rec).unwrap()).unwrap();
    let back = rec(&flat);
    assert_eq!(back.semiring(), automaton.semiring(), "{text}\n{flat}");
    assert_eq!(back.compare(automaton, &limits()).unwrap().relation(), Relation::Equal, "{text}\n{flat}");
}

#[test]
fn every_stored_case_holds() {
    for line in include_str!("../data/equations.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let (name, mut text) = (case["name"].as_str().unwrap(), case["text"].as_str().unwrap());
        let reworded = REWORDED.iter().find(|pair| pair.0 == name);
        // Equipment replacement runs backwards from its last year.
        if case["rule"] == "refuse" || reworded.is_some() || name == "equipment" {
            assert_ne!(case["rule"], "read");
            let error = try_read(text).map(drop).expect_err(name);
            assert!(
                error.kind() == ErrorKind::Input && error.snippet().is_some_and(|lines| lines.contains('^')),
                "{name}: {error}"
            );
            let Some((_, wording)) = reworded else { continue };
            assert!(wording.lines().count() <= text.lines().count(), "{name}");
            text = wording;
        }
        let automaton = rec(text);
        let expected: Vec<_> =
            case["values"].as_array().unwrap().iter().map(|value| value.as_str().map(rational)).collect();
        let f = automaton.name(automaton.final_states().next().unwrap().0);
        let meant = NOT_THE_FIRST.iter().find(|(case, _)| *case == name).map_or(&*f, |(_, sequence)| sequence);
        assert_eq!(values(&automaton, meant, 25), expected, "{name}");
        assert!(meant == f || try_read(text).unwrap().notes().iter().any(|note| note.contains("f is ")), "{name}");
        assert_converts(&automaton, text);
    }
}

/// f(0), f(1), … as text, with `.` for absent.
pub fn first_values(automaton: &Automaton, count: u64) -> String {
    let found = automaton.values(&Vec::from_iter((0..count).map(Length::from)), &limits()).unwrap();
    Vec::from_iter(found.iter().map(|value| value.as_ref().map_or(".".into(), ToString::to_string))).join(" ")
}

#[test]
fn further_notations_are_read() {
    const COINS: &str = "0 . 1 1 2 2 2 3";
    const ROD: &str = "0 1 5 6 10 11";
    let mut faults = Vec::new();
    for (text, expected) in [
        ("w₀ = 0\nwₙ = 1 + min(wₙ₋₂, wₙ₋₃)", COINS),
        ("f_0 = 0; f_n = 1 + min(f_(n-2), f_(n-3))", COINS),
        ("min_coins[0] = 0; min_coins[i] = 1 + Math.min(min_coins[i-2], min_coins[i-3]); // two coins", COINS),
        ("C = {2, 3}\nf(0) = 0\nf(n) = 1 + min{f(n - c) : c ∈ C, c ≤ n}", COINS),
        ("coins = 2, 3\nf(0) = 0\nf(n) = min(f(n - c) + 1) for c in coins", COINS),
        ("f(0) = 0 and f(n) = 1 + min([f(n - c) for c in (2, 3) if c <= n], default=float('inf'))", COINS),
        ("- f(0) = 0\n- f(n) = 1 + min(f(n - c) for c in range(2, 4))", COINS),
        ("f(n) = 0 if n = 0\n     = 1 + min(f(n-2), f(n-3)) otherwise", COINS),
        ("f(n) = { 0 if n = 0; ∞ if n < 0; 1 + min(f(n-2), f(n-3)) otherwise }", COINS),
        ("f(n) = n == 0 ? 0 : 1 + min(f(n-2), f(n-3))", COINS),
        ("f(0) = 0; f(n) = 1 + \\min_{n-3 \\le j < n-1} f(j) \\quad (n \\ge 1)", COINS),
        ("f(0) = 0; f(n) = \\underset{i=1,\\dots,r}{\\min} f(n - d_i) + 1, r = 2, d_1 = 2, d_2 = 3", COINS),
        (
            r"f(n) = \left\{ \begin{array}{ll} 0, & n = 0 \\ 1 + \min \begin{cases} f(n-2) \\ f(n-3) \end{cases} & n > 0 \end{array} \right.",
            COINS,
        ),
        ("For n ≥ 1, f(n) = 1 + min(f(n-2), f(n-3)), with f(0) = 0.", COINS),
        ("⊕ = min\nf(0) = e\nf(n) = 1 ⊗ f(n-2) ⊕ 1f(n-3)", COINS),
        ("INF = float('inf')\nf(0..1) = [0, INF]\nf(n) = 1 + min(f(n-2), f(n-3))", COINS),
        ("r_0 = 0, r_n = \\max_{0 \\le j < n} (r_j + p_{n-j}), p = (1, 5)", ROD),
        ("p = [1, 5]\nr[0] = 0\nr[n] = max(p[i-1] + r[n-i] for i in range(1, n+1))", ROD),
        ("W = [1, 2]; V = [1, 5]; r(0) = 0; r(n) = max(r(n - w) + v for w, v in zip(W, V))", ROD),
        ("items = {(1, 1), (2, 5)}; r(0) = 0; r(n) = \\max_{(w, v) \\in items} r(n - w) + v", ROD),
        ("w = (1, 2), v = (1, 5), r(0) = 0, r(n) = max(r(n - w_i) + v_i)", ROD),
        ("W_0 = 0; W_{n+1} = (W_n + X_n)^+; X_n = 2(-1)^n - 1", "0 1 0 1 0"),
        ("d_0 = 5; d(n) = d(n-1) + |n mod 4 - 2|", "5 6 6 7 9"),
        ("f(n) = min(f(n-3), f(n-4)) + 1 if n > 0 else 0", "0 1 1 1 1 2 2 2 2 3"),
        ("f(0) = 1; f(1) = f(0) + 2; f(n) = max(f(n-2) + 1, f(0))", "1 3 2 4 3"),
        ("a(n) = n/2 if n is even else ⌈n/3⌉", "0 1 1 1 2 2"),
        ("a(n) = 1 if n ≡ 1, 2 (mod 4)\na(n) = 0 otherwise", "0 1 1 0 0 1"),
        ("a(n) = \\sum_{j=1}^{n} (j \\bmod 3) + count(n % p == 0 for p in [2, 3])", "2 1 4 4 5 6"),
        ("a(n) = \\left\\lfloor \\frac{6n + 8}{5} \\right\\rfloor, n ≥ 2", ". . 4 5 6"),
        ("x^{(k+1)} = A \\otimes x^{(k)}; A = [[1, 4], [2, ε]]; x^{(0)} = (0, 1)^T", "0 5 6 11"),
        ("x_i(k+1) = \\bigoplus_{j=1}^2 a_{ij} \\otimes x_j(k); a = [1 4; 2 ε]; x(0) = [0; 1]", "0 5 6 11"),
        ("x(k+1) = A ⊗ x(k); A = [1 4\n 2 -inf]; x_1(0) = 0; x_2(0) = 1", "0 5 6 11"),
        ("x_1(k+1) = max(x_1(k) + 1, x_2(k) + 4)\nx_2(k+1) = x_1(k) + 2\nx(0) = (0, 1)", "0 5 6 11"),
        ("y(k) = C x(k); x(k+1) = A x(k) ⊕ ε; C = [e 9]; A = [1 4; 2 ε]", "0 11 15 17"),
        (
            "dp[i][hold] = max(dp[i-1][hold], dp[i-1][free] - 1)\ndp[i][free] = dp[i-1][hold] + 3\ndp[0][hold] = 0",
            "0 0 2 2 4",
        ),
        ("C[i][j] = max(C[i-1][j], C[i][j-1]) + p[j]; p = [2, 5]; C[0][j] = 0; y[i] = C[i][1]", "0 2 4 6"),
        ("d[i][j] = d[i-1][j] + j for i ≥ 1, j in 0..2; d[i][0] = 7", "7 7 7"),
        ("in(0) = 0; in(k) = out(k-1) + 1; out(k) = in(k) + sum(c for c in [1, 2])", "0 4 8"),
        ("f(n) = 4 for 3 ≤ n ≤ 200; f(n) = f(n-200) + 1 for n > 200", ". . . 4 4"),
    ] {
        match try_read(text).map(|input| input.automaton().clone()) {
            Ok(automaton) if first_values(&automaton, expected.split(' ').count() as u64) == expected => {
                assert_converts(&automaton, text)
            }
            other => faults.push(format!(
                "{text}\n  {:?}",
                other.map(|found| first_values(&found, 8)).map_err(|error| error.to_string())
            )),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn errors_point_at_the_place_and_say_what_to_write() {
    let deep = format!("f(n) = {}1{}", "(".repeat(200), ")".repeat(200));
    let mut faults = Vec::new();
    for (text, place, words) in [
        ("f(0) = 1\nf(n) = f(n-1) + f(n-2)", "f(n-2)", "line 2: column 17: a sum of two sequences"),
        ("f(n) = 2f(n-1)", "2f(n-1)", "a multiple of a sequence"),
        ("f(n) = 3 - f(n-1)", "- f(n-1)", "subtracting a sequence"),
        ("f(n) = f(n-1) + n", "f(n-1)", "a sequence plus a multiple of the index"),
        ("f(n) = n * n", "n * n", "things that grow"),
        ("f(n) = min(f(n-1), max(f(n-2), 0))", "max(f(n-2), 0)", "both min and max"),
        ("f(n) = f(n+1)", "f(n+1)", "comes after the left side"),
        ("f(n) = f(n/2) + 1", "f(n/2)", "bounded distance"),
        ("f(n) = min(f(i) + f(n-i) for i in 1..n)", "f(i) + f(n-i) for i in 1..n", "no table ends it"),
        ("f(n) = f(k-1)", "k", "use the index `n`"),
        ("cost(n) = cots(n-1)", "cots(n-1)", "did you mean `cost`?"),
        ("f(n) = 1/2n", "n", "`1/(2n)` and `(1/2)n`"),
        ("f(n) = n + 1 mod 3", "1 mod 3", "`(n + 1) mod 3` or `n + (1 mod 3)`"),
        ("f(0) = 0; f(n) = f(n-1) + 1 (2)", "(2)", "number of the equation"),
        ("f_0 = 0; f_n = f_n-1 + 2", "f_n", "`f_{n-1}`"),
        ("f(n) = f(n-1) + 1 // 2", "2", "a divisor or a comment"),
        ("x(k) = x(k-1) ⊕ 2T; T = 3", "2T", "a sum or a product"),
        ("f(n) = 1; f(k) = 2", "f(k)", "`f` has an equation already"),
        ("f(0) = 1; f(0) = 2", "f(0)", "another value"),
        ("f(n) = 0 for n ≤ 3; f(n) = f(n-1) + 1 for n ≥ 3", "f(n)", "exclude each other"),
        ("f(n) = 1 if f(n-1) > 3 else 0", "f(n-1) > 3", "never on a sequence"),
        ("f(n) = min(f(n-1) + 1,000, 5)", ",", "a comma separates terms"),
        ("f(n) = min(f(n-1), 1", "(", "not closed"),
        ("f(0) = -inf; f(n) = min(f(n-1), 1)", "min(f(n-1), 1)", "means"),
        ("f(n) = f(n-1) + p[n]; p = [1, 2]", "n", "`p[n mod 2]` repeats it"),
        ("p = [0, 1, 5]; f(0) = 0; f(n) = max(p[i] + f(n-i) for i in 1..n)", "p", "no index reaches entry 0"),
        ("p = [1, 5]; f(n) = p[n mod 2] + p_1", "p_1", "index it in one way"),
        ("p = [1, 2, ..., 9]; f(n) = p[n mod 9]", "...", "dots"),
        ("d[i][j] = min(d[i-1][j], d[i][j-1]) + 1", "d[i][j]", "only one index"),
        ("f(0) = 0; f(n) = min(f(n), f(n-c) + 1) for c in [2, 3]", "f(n)", "in place"),
        ("best = f(n-1) + 1; f(n) = best", "n", "as an index"),
        ("x(k+1) = A ⊗ x(k); A = [1 2; 3 4]; x(0) = [0; 0; 0]", "A ⊗ x(k)", "2 columns"),
        ("x(k+1) = A x(k); A = [1 2; 3 4]; x(0) = [0; 0]", "x(k)", "`⊗`"),
        ("f(n) = (f(n-1) + 1) ∨ 0", "(f(n-1) + 1)", "`max(a, b)`"),
        ("c = [1, inf]; f(0) = 0; f(n) = f(n-1) - c[n mod 2]", "- c[n mod 2]", "may be infinite"),
        (&deep, "(", "nested more than 100"),
    ] {
        match try_read(text).map(drop) {
            Err(error)
                if error.kind() == ErrorKind::Input
                    && error.span().map(|span| &text[span]) == Some(place)
                    && error.to_string().contains(words) => {}
            other => faults.push(format!(
                "{text}\n  {:?}",
                other.map_err(|error| (error.span().map(|span| &text[span]), error.to_string()))
            )),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(try_read("f(0) = 0; f(n) = min(f(n) - 1, 3)").unwrap_err().to_string().contains("without end"));
}

#[test]
fn what_is_too_large_is_a_limit() {
    for text in [
        "f(n) = f(n - 10^12)",
        "f(n) = min(f(n - c) for c in 1..10^12)",
        "S = 1..10^12; f(n) = min(f(n - c) for c in S)",
        "f(n) = min(min(f(n - a - b) for a in 1..10^5) for b in 1..10^5)",
        "f(n) = n mod 10^9",
        "f(n) = f(n-1) + n mod 1009 + n mod 1013 + n mod 1019",
        "f(n) = 10^(10^10)",
        "U(k+1, s) = U(k, next(s)) + 1; next(s) = s + 1; U(0, 0) = 0",
    ] {
        assert_eq!(try_read(text).map(drop).expect_err(text).kind(), ErrorKind::Limit, "{text}");
    }
}

#[test]
fn a_long_lag_or_stretch_takes_few_states() {
    assert!(rec("f(0) = 0; f(n) = f(max(0, n - 1000000)) + 4").state_count() < 30);
    let clamped = rec("f(0) = 0; f(n) = f(max(0, n - 1000)) + 4");
    assert_eq!(clamped.values(&[999.into(), 1001.into()], &limits()).unwrap(), [Some(4.into()), Some(8.into())]);
}

#[test]
fn notes_say_what_was_assumed_or_unused() {
    for (text, words) in [
        ("p = [1, 2]; f(n) = p[n mod 2]", "`p` counts from 0"),
        ("p = (1, 2); f(n) = max_i p_i", "`p` counts from 1"),
        ("x(0) = 0; x(k) = 2x(k-1) ⊕ 1", "⊕ usually stands for max"),
        ("tax = 2; f(n) = n", "nothing uses `tax`"),
        ("c(1) = 2; c(2) = 3; f(n) = n + c(1) + floor(0)", "nothing uses `c(2)`"),
        ("u(k) = 6k; x(0) = 0; x(k) = max(x(k-1) + 2, u(k))", "`u` is data, so f is `x`"),
    ] {
        let input = try_read(text).unwrap();
        assert!(input.notes().iter().any(|note| note.contains(words)), "{text}: {:?}", input.notes());
    }
}

#[test]
fn a_setting_defines_or_replaces_a_name() {
    let read =
        |text: &str, name: &str, value: &str| ReadOptions::default().set(name, value).read(text.as_bytes(), &limits());
    let rod = "p[1..2] = [1, 5]; r[0] = 0; r[n] = max(p[i] + r[n-i] for i in 1..n)";
    assert_eq!(first_values(read(rod, "p", "[2, 3, 9]").unwrap().automaton(), 5), "0 2 4 9 11");
    assert_eq!(first_values(read("f(n) = k * n", "k", "1/2").unwrap().automaton(), 3), "0 0.5 1");
    let error = read(rod, "p", "[2, 3").unwrap_err();
    assert!(
        error.line().is_none()
            && error.snippet().unwrap().contains("p = [2, 3")
            && error.to_string().contains("ReadOptions::set")
    );
    assert!(
        read("coins = [1]; f(n) = min(f(n-c) for c in coins)", "coin", "[2]")
            .unwrap_err()
            .to_string()
            .contains("did you mean `coins`")
    );
}

#[test]
fn a_closed_formula_takes_the_other_semiring() {
    let (rod, formula) =
        (rec("r(0) = 0; r(n) = max(r(n-1) + 1, r(n-2) + 5)"), rec("f(n) = min(5 floor(n/2) + n mod 2, 10^30 + 3n)"));
    assert_eq!((rod.semiring(), formula.semiring()), (Semiring::MaxPlus, Semiring::MinPlus));
    assert_eq!(formula.compare(&rod, &limits()).unwrap().relation(), Relation::Equal);
    let sum = Automaton::combine(Operation::Sum, &[rec("f(n) = min(n, 2)"), rod], &limits()).unwrap();
    assert_eq!((sum.semiring(), first_values(&sum, 4)), (Semiring::MaxPlus, "0 2 7 8".into()));
}

#[test]
fn the_report_and_the_run_speak_of_the_equations() {
    let coins = rec("coins = [10, 25]; pay[0] = 0; pay[t] = 1 + min(pay[t - c] for c in coins)");
    let analysis = coins.analyze(&limits()).unwrap();
    let report = analysis.to_string();
    assert!(
        report.contains("pay(t) = min(pay(t-10) + 1, pay(t-25) + 1)")
            && !report.contains("etermin")
            && !report.contains("regist"),
        "{report}"
    );
    assert!(format!("{analysis:#}").contains("determinizable"));
    let run = coins.run(60, &limits()).unwrap().unwrap().to_string();
    assert_eq!(run, "weight 3\n  2 × pay(t − 25), 1 × pay(t − 10)\n  starting from pay(0) = 0");
    let restored = Automaton::from_snapshot(&coins.to_snapshot(), &limits()).unwrap();
    assert_eq!(restored.analyze(&limits()).unwrap().to_string(), report);
    // What has been edited is no longer what the equations say.
    assert_converts(&coins.monotone(), "monotone");
    assert_converts(&coins.with_initial(&Selection::Weighted(vec![("pay".into(), 5.into())])).unwrap(), "restarted");
}

#[test]
fn questions_about_one_matrix_are_refused_where_coefficients_vary() {
    let (varying, query) = (rec("f(0) = 0; f(n) = max(f(n-1), f(n-2) + n mod 3)"), Query::default());
    let refusals = [
        varying.power(2, &query, &limits()).err(),
        varying.star(&query, &limits()).err(),
        varying.powers(&query, &limits()).err(),
        varying.spectrum(&query, &limits()).err(),
        varying.slack(&query, &limits()).err(),
        varying.closed().rates(&limits()).err(),
    ];
    assert!(refusals.iter().all(|refusal| refusal.as_ref().unwrap().to_string().contains("coefficients vary")));
    assert_eq!(varying.orbit(&query, &limits()).unwrap().states().len(), 1);
}

#[test]
fn a_matrix_with_the_wrong_closing_mark_is_refused() {
    for matrix in [r"\begin{pmatrix} 1 & 2 \\ 3 & 4 ]", r"[1 2; 3 4 \end{pmatrix}", r"\begin{pmatrix} ]"] {
        let refusal = unitrop::Automaton::from_equations(&format!("A = {matrix}; x(k+1) = A ⊗ x(k)")).unwrap_err();
        assert_eq!(refusal.kind(), unitrop::ErrorKind::Input, "{matrix}");
    }
}
