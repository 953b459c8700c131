//! Texts with two readings: each is read as its author must have meant, refused, or read with a note.

use crate::equations::first_values;
use crate::formats::written;
use crate::limits;
use crate::random::rounds;
use crate::recurrences::rec;
use fastrand::Rng;
use unitrop::{Automaton, Builder, ErrorKind, Format, Input, ReadOptions, Semiring};

fn read(text: &str, settings: &[(&str, &str)]) -> unitrop::Result<Input> {
    let options = settings.iter().fold(ReadOptions::default(), |options, (name, value)| options.set(*name, *value));
    options.read(text.as_bytes(), &limits())
}

fn warnings(input: &Input) -> String {
    input.remarks().iter().filter(|note| !note.is_routine()).map(|note| note.message().to_string()).collect()
}

/// Each text must have these values, and a warning with these words. With no words, it must have no warning.
fn assert_readings(cases: &[(&str, &str, &str)]) {
    let mut faults = Vec::new();
    for &(text, expected, words) in cases {
        let count = expected.split(' ').count() as u64;
        match read(text, &[]).map(|input| (first_values(input.automaton(), count), warnings(&input))) {
            Ok((values, notes))
                if values == expected && notes.contains(words) && notes.is_empty() == words.is_empty() => {}
            other => faults.push(format!("{text}\n  {:?}", other.map_err(|error| error.to_string()))),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

const ON_A_PATH: &str = "graph P(n); label x in 0..1; minimize x(v); rule";

#[test]
fn a_reading_that_nobody_could_have_meant_is_corrected() {
    assert_readings(&[
        ("g(n) = 2n; h(n) = g(n) + 1", "1 3 5", ""),
        ("f(n) = 0 for n = 0\n  +4 for n = 1\n  -2 for n = 2\n  |n - 9| for n ≥ 3", "0 4 -2 6", ""),
        ("f(n) = n // -2 + n % -3", "0 -3 -2 -2", ""),
        ("r = 1; f(n) = 7 if n = 2r mod 3 else 0", "0 0 7 0 0 7", ""),
        ("f(n) = 7 if n in {1, 2} mod 4 else 0", "0 7 7 0 0 7", ""),
        ("S = [1, 2]; f(n) = 7 if n ∈ S (mod 4) else 0", "0 7 7 0 0 7", ""),
        ("f(n) = \\min_{1 \\le i \\le 3} (i - 2)(i - 4)", "-1", ""),
        ("f(n) = min(c + n for c in [2, 3], 1)", "1 1", ""),
        ("b = [3, 50]; x(0) = [0, 0]; x(k) = max(b, x(k-1) + [1, 2])", "0 3 4", ""),
        ("p = [0] + [4, 5]; f(n) = p[n mod 3]", "0 4 5 0", ""),
        ("f(0) = 0; f(n) = max([0] + [f(n-1) - 1])", "0 0 0", ""),
        ("f(n) = sum({n mod 2, 1, n mod 3})", "1 1 3 1", ""),
        ("f(n) = len({i mod 2 for i in 1..5}) + |{i ∈ 1..5 : i ≤ n}|", "2 3 4", ""),
        ("b = {1, 1, 2}; f(n) = b[n mod len(b)] + sum(b)", "5 5 6 5", ""),
        ("f(n) = sum(c for c in [1, 2, 3] - {2})", "4", ""),
        ("f(n) = count((i, j) for i in 0..2 for j in 0..2 if i < j)", "3", ""),
        ("f(n) = 1 if n/2 in range(3) else 0", "1 0 1 0 1 0 0", ""),
        ("c = 9; f(0) = 0; f(n) = min{f(n - c) + 1 : c ∈ {1, 2}} + 0c", "0 1 1 2", ""),
        ("for i in range(1, 4):\n  g[i] = g[i-1] + 2\n  h[i] = g[i]\ng[0] = 0", "0 2 4 6 .", "f is `g`"),
        ("f（0）＝1 # a\u{85}f(n) = f(n‒1) + 2\u{2062}\u{ad}k\u{2029}k\u{202f}= 2", "1 5 9", ""),
        ("⌊(3n + 4)/4⌋", "1 1 2 3 4", ""),
        (&format!("{ON_A_PATH} sum({{x(u) for u in N[v]}}) = 1 and |{{u in N[v] : x(u) = 1}}| <= 1"), "0 1 1 1 2", ""),
        (&format!("{ON_A_PATH} {{x(u) for u in N[v]}} = {{0, 1}}"), "0 . 1 1 2", ""),
        (&format!("{ON_A_PATH} x(v) = 0 implies (x(u) = 1 for every u in N(v))"), "0 0 1 1 2", ""),
        (&format!("{ON_A_PATH} all(N(u) & N(v) = {{}} for u in N(v, 2)) or x(v) = 1"), "0 0 0 2 4", ""),
        ("graph P(n); label x in 0..1; maximize (x(v) + deg(v))^2 + deg(v)**x(v)", "0 1 10 21", ""),
        ("G = {a -- b, b -- c}; domination of G x P(n)", "0 1 2 3 4", ""),
        ("problem 2-domination; graph P(n); rule sum(x(u) for u in N[v]) <= k", "0 1 2 2 3", ""),
    ]);
}

#[test]
fn a_reading_that_somebody_could_have_meant_stays_and_gets_a_note() {
    assert_readings(&[
        ("f(n) = sum(c for c ∈ [2, 5])", "7", "`2..5`"),
        ("f(n) = \\sum_{i \\in [3]} i", "3", "`1..3`"),
        ("r = 3; f(n) = sum(i for i in r)", "3", "one number"),
        ("f(n) = n + 4 \\mod 3", "1 2 0", "all of `n + 4`"),
        ("k = 4; f(n) = 2n + k mod 3", "1 3", "`(2n + k) mod 3`"),
        ("f(n) = n % size", "0 1 2", "a comment"),
        ("f(n) = max(c for c in [1, 2, 3] if c != 3, 2)", "1", "further term"),
        ("f(n) = sum(j for j in 0..4 if j = n mod 3)", "0 1 2 0", "`≡`"),
        ("f(n) = count([0, 4, 5])", "2", "not 0"),
        ("f(n) = len({1, 1, 2})", "2", "counts once"),
        ("f(n) = max([1, 2] + [3, 4])", "6", "Python"),
        ("f(n) = sum([1, 2] * 3) + max([2] * 3)", "15", "Python"),
        ("f(n) = max([1, 9], [3, 4])", "9", "entry by entry"),
        ("f(n) = min(9, 3\n n)", "0 3", "comma"),
        ("x(0) = 0; x(k) = 2^3 ⊗ x(k-1)", "0 8", "ordinary power"),
        ("w = 1; f(n) = sum(v for (w, v) in [(1, 5), (2, 7)])", "5", "`w` is defined"),
        ("g(0) = 0; g(n) = g(n-1) + 2; f(n) = g(n) + 1", "0 2", "such as `f`"),
        ("f(0) = 0; f(n) = min(f(n), f(n-2) + 1)", "0 . 1", "adds nothing"),
        ("f(-1) = 0; f(n) = f(n-1) + 1 for n ≥ 3", ". .", "absent at every index"),
        ("domination of P(2) × P(n)", "0 1 2", "`direct(G, H)`"),
        ("graph P(n); label x in [0, 2]; maximize x(v)", "0 2", "`0..2`"),
        (&format!("{ON_A_PATH} 1 - x(v) => max(x(u) for u in N[v])"), "0 1 1 1 2", "`>=`"),
    ]);
}

#[test]
fn what_has_no_fair_reading_is_refused_with_its_cause() {
    let mut faults = Vec::new();
    for (text, words) in [
        ("k = 3; f(n) = 1 if n => k else 0", "`>=`"),
        ("m = 3; f(n) = (n & m)", "`and`"),
        ("f(n) = 1 if [n > 2 for i in 1..3] else 0", "`all(…)`"),
        ("f(n) = 1 if n in {2, k} else 0", "`k` has no value"),
        ("f(n) = sum(c for c in 1..3 if c == k)", "`k` has no value"),
        ("f(n) = 1 if n = (1, 2) else 0", "a number with a list"),
        ("f(0) = 0; f(n) = min(f(n-1) + 2 f(n-3) + 4)", "comma may be missing"),
        ("coins = [1, 3 4]; f(n) = min(coins)", "comma"),
        ("coins = [1, 3]; f(0) = 0; f(n) = min(f(n-c) for c in coin)", "did you mean `coins`"),
        ("f(0) = 0; f(n) = mim(f(n-1), 3)", "did you mean `min`"),
        ("f(n) = 0 if n = 0; f(n) = f(n-1) + 1 otherwize", "did you mean `otherwise`"),
        ("f(0) = 0; f(n) == f(n-1) + 1", "`==` compares"),
        ("f(0) = 0; g(0) = 0\nfor n ≥ 2:\nf(n) = g(n-1)\ng(n) = f(n-1)", "indent"),
        (&format!("{ON_A_PATH} sum(x(u) for u in N[v]) => 1"), "`>=`"),
        (&format!("{ON_A_PATH} x(v) = 0 or 1"), "no condition"),
        (&format!("{ON_A_PATH} x(v) in {{red, blue}}"), "`red` has no value"),
        (&format!("{ON_A_PATH} v in {{0, 1}}"), "a vertex with a number"),
        (&format!("{ON_A_PATH} N(v) != 2"), "with a number"),
        (&format!("{ON_A_PATH} x(v) = 1 implies (x(u) = 0 for u in N(v))"), "`all(…)`"),
        (&format!("{ON_A_PATH} all(N(u) & N(v) for u in N(v))"), "no condition"),
        (&format!("{ON_A_PATH} all(x(u) ^ x(v) for u in N(v))"), "exclusive or"),
        (&format!("{ON_A_PATH} x(v) = 1 | deg(v) = 1"), "`or`"),
        (&format!("{ON_A_PATH} sum(x(v)) >= 2"), "whole graph"),
        (&format!("{ON_A_PATH} all(|N(v) ∪ N(u)| > 0 for u in N(v) | N[v] ^ N(v))"), "add brackets"),
        ("3-tuple domination of P(k) x P(n)", "`k` has no value"),
    ] {
        match read(text, &[]).map(drop) {
            Err(error) if error.kind() == ErrorKind::Input && error.to_string().contains(words) => {}
            other => faults.push(format!("{text}\n  {:?}", other.map_err(|error| error.to_string()))),
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    let text = "f(0)\u{a0}=\u{a0}−1; f(n) = f(n−1) + cost\u{200e}";
    assert_eq!(read(text, &[]).unwrap_err().span().map(|span| &text[span]), Some("cost"));
}

#[test]
fn a_setting_replaces_only_what_it_names() {
    for (text, name, value, expected) in [
        ("f(0) = 0; f(1) = 7; f(n) = f(n-2) + 1", "f(1)", "3", "0 3 1 4"),
        ("f(0) = 4; f(n) = f(n-1) + 1", "f(k)", "f(k-1) + 2", "4 6 8"),
        ("f(0..1) = [1, 2]; f(n) = f(n-2)", "f(0)", "5", "5 2 5"),
        ("f(0) = 0; f(n) = f(n-2)", "f(0..1)", "[3, 4]", "3 4 3"),
        ("c(0) = 1; c(1) = 2; f(n) = c(n mod 2)", "c(1)", "9", "1 9"),
        ("c(0) = 1; c(1) = 2; f(n) = c(n mod 2)", "c(i)", "5i", "0 5"),
        ("c(a, b) = 1; c(b, a) = 2; f(n) = c(a, b) + c(b, a)", "c(a, b)", "5", "7"),
        ("b(2k) = 1; b(2k + 1) = 2", "b(2k+1)", "k", "1 0 1 1"),
        ("2-domination of P(k) x P(n)", "k", "1", "0 1 2 2 3"),
    ] {
        let input = read(text, &[(name, value)]).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(first_values(input.automaton(), expected.split(' ').count() as u64), expected, "{text}");
    }
    assert!(read("p = [1, 2]; f(n) = p[n mod 2]", &[("p[1]", "5")]).is_err());
}

/// Statements about the sequences a, b and c, with `N` for the index and `#` before each numeral that may get a name.
fn statements(rng: &mut Rng) -> Vec<String> {
    let best = ["min", "max"][rng.usize(..2)];
    let has_recursion = rng.u8(..4) > 0;
    let mut statements = Vec::new();
    for (own, name) in ["a", "b", "c"].into_iter().enumerate() {
        let mut terms = Vec::from_iter(["b", "c"].get(own).map(|next| format!("{next}(N-#{}) + #2", rng.u8(..3))));
        if own == 0 && has_recursion {
            terms.push(format!("a(N-#{}) + #{}", rng.u8(1..4), rng.u8(..9)));
        }
        terms.push(match rng.u8(..3) {
            0 => format!("#{}*N + #{}", rng.u8(..4), rng.u8(..9)),
            1 => format!("(#3 if N = #{} mod #3 else N)", rng.u8(..3)),
            _ => format!("#{}", rng.u8(..30)),
        });
        statements.push(format!("{name}(N) = {best}({})", terms.join(", ")));
        statements.extend(rng.bool().then(|| format!("{name}(0) = #{}", rng.u8(..9))));
    }
    statements
}

#[test]
fn renaming_an_index_naming_a_constant_and_reordering_change_no_value() {
    let mut rng = Rng::with_seed(25);
    for _ in 0..rounds(300) {
        let mut statements = statements(&mut rng);
        let plain = statements.join("\n").replace('N', "n").replace('#', "");
        let mut constants = Vec::new();
        for statement in &mut statements {
            *statement = statement.replace('N', rng.choice(["k", "time", "amount", "a_index", "e"]).unwrap());
            while let Some((before, after)) = statement.split_once('#') {
                let (numeral, rest) = after.split_at(after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len()));
                let name = format!("{}{}", rng.choice(["r", "cost_", "T"]).unwrap(), 100 * constants.len() + 100);
                let is_named = rng.bool();
                constants.extend(is_named.then(|| format!("{name} = {numeral}")));
                *statement = format!("{before}{}{rest}", if is_named { &name } else { numeral });
            }
        }
        statements.extend(constants);
        rng.shuffle(&mut statements);
        let text = statements.join(rng.choice(["\n", "; "]).unwrap());
        assert_eq!(first_values(&rec(&text), 20), first_values(&rec(&plain), 20), "{text}\n\n{plain}");
    }
}

#[test]
fn written_equations_read_back_whatever_the_states_are_called() {
    const NAMES: &str = "x x_ x_1 x₁ x_0 x_n xₙ x_x x_nn n n_ e f f_n k x_k sum mod in max_n ε inf x' 1 x_1_n start";
    let mut rng = Rng::with_seed(26);
    for _ in 0..rounds(600) {
        let mut names = Vec::from_iter(NAMES.split(' '));
        rng.shuffle(&mut names);
        let mut builder = Builder::new([Semiring::MinPlus, Semiring::MaxPlus][rng.usize(..2)]);
        let states = Vec::from_iter(names[..rng.usize(2..7)].iter().map(|name| builder.state(name)));
        let mut state = || states[rng.usize(..states.len())];
        builder.initial(state(), 1).accepting(state(), 0);
        for weight in 0..2 * states.len() as u32 - 2 {
            builder.arc_with_steps(state(), state(), weight % 3 * (weight + 1), weight % 3);
        }
        let automaton = builder.build().unwrap();
        let text = String::from_utf8(written(&automaton, Format::Rec).unwrap()).unwrap();
        let back: Automaton = rec(&text);
        assert_eq!(first_values(&back, 12), first_values(&automaton, 12), "{text}");
    }
}

#[test]
fn the_table_of_precedence_in_the_manual_is_true() {
    let manual = include_str!("../../docs/language.md");
    let table = manual.split_once("| Operators | As in | Which is |\n|---|---|---|\n").unwrap().1;
    let rows = Vec::from_iter(table.lines().take_while(|line| line.starts_with('|')));
    assert_eq!(rows.len(), 16);
    for row in rows {
        let cells = Vec::from_iter(row.trim_end_matches(" |").split(" | "));
        let value = rec(&format!("f(n) = {}", cells[1].trim_matches('`'))).values(&[0.into()], &limits()).unwrap();
        assert_eq!(value, [Some(cells[2].parse().unwrap())], "{row}");
    }
}
