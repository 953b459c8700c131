//! The problems that have names. Each is only a text in the language.

use crate::diagnostic::{Error, Result, Span, quoted, suggestion};
use crate::language::normalized;

const BINARY: &str = "label     x in 0..1\nminimize  x(v)\n";
const MOST: &str = "label     x in 0..1\nmaximize  x(v)\n";
const TERNARY: &str = "label     x in 0..2\nminimize  x(v)\n";
const DOMINATED: &str = "any(x(u) = 1 for u in N[v])";
const INDEPENDENT: &str = "x(v) = 1 implies all(x(u) = 0 for u in N(v))";

/// A graph problem that can be asked for by its name, as in `roman domination of P(5) x C(n)`.
///
/// ```
/// let roman = unitrop::NamedProblem::find("Roman domination number")?;
/// assert!(roman.text().contains("label     x in 0..2"));
/// # Ok::<(), unitrop::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct NamedProblem {
    name: &'static str,
    meaning: &'static str,
    /// Its labels and its objective.
    heading: &'static str,
    rules: &'static [&'static str],
    is_on_edges: bool,
    /// The number that stood for the k in its name.
    k: Option<u64>,
}

const fn named(
    name: &'static str,
    meaning: &'static str,
    heading: &'static str,
    rules: &'static [&'static str],
) -> NamedProblem {
    NamedProblem { name, meaning, heading, rules, is_on_edges: false, k: None }
}

impl NamedProblem {
    /// All of them. A `k` in a name stands for a number.
    pub const ALL: &[Self] = &[
        named("domination", "Every vertex is chosen or beside a chosen one", BINARY, &[DOMINATED]),
        named(
            "distance-k domination",
            "Every vertex is within k of a chosen one",
            BINARY,
            &["any(x(u) = 1 for u in N[v, k])"],
        ),
        named("total domination", "Every vertex is beside a chosen one", BINARY, &["any(x(u) = 1 for u in N(v))"]),
        named(
            "independent domination",
            "A vertex is chosen exactly if no neighbour is",
            BINARY,
            &["x(v) = (0 if any(x(u) = 1 for u in N(v)) else 1)"],
        ),
        named(
            "perfect domination",
            "A 0 has exactly one 1 beside it",
            BINARY,
            &["x(v) = 0 implies sum(x(u) for u in N(v)) = 1"],
        ),
        named(
            "efficient domination",
            "Every closed neighbourhood has exactly one 1",
            BINARY,
            &["sum(x(u) for u in N[v]) = 1"],
        ),
        named(
            "restrained domination",
            "A 0 has both a 1 and a 0 beside it",
            BINARY,
            &["x(v) = 0 implies any(x(u) = 1 for u in N(v)) and any(x(u) = 0 for u in N(v))"],
        ),
        named(
            "k-domination",
            "A 0 has k or more 1s beside it",
            BINARY,
            &["x(v) = 0 implies sum(x(u) for u in N(v)) >= k"],
        ),
        named(
            "k-tuple domination",
            "Every closed neighbourhood has k or more 1s",
            BINARY,
            &["sum(x(u) for u in N[v]) >= k"],
        ),
        named(
            "k-tuple total domination",
            "Every vertex has k or more 1s beside it",
            BINARY,
            &["sum(x(u) for u in N(v)) >= k"],
        ),
        named(
            "{k}-domination",
            "Every closed neighbourhood sums to k or more",
            "label     x in 0..k\nminimize  x(v)\n",
            &["sum(x(u) for u in N[v]) >= k"],
        ),
        named(
            "signed domination",
            "With -1 and 1, every closed neighbourhood sums to 1 or more",
            "label     x in {-1, 1}\nminimize  x(v)\n",
            &["sum(x(u) for u in N[v]) >= 1"],
        ),
        named("roman domination", "A 0 has a 2 beside it", TERNARY, &["x(v) = 0 implies any(x(u) = 2 for u in N(v))"]),
        named(
            "italian domination",
            "Around a 0 the sum is 2 or more",
            TERNARY,
            &["x(v) = 0 implies sum(x(u) for u in N(v)) >= 2"],
        ),
        named(
            "double roman domination",
            "A 0 has a 3 or two 2s beside it, and a 1 has a 2 or a 3",
            "label     x in 0..3\nminimize  x(v)\n",
            &["x(v) >= 2 or sum(x(u) - 1 for u in N(v) if x(u) >= 2) >= 2 - x(v)"],
        ),
        named(
            "k-rainbow domination",
            "A vertex with none of k colours has each of them beside it",
            "label     x[1..k] in 0..1\nminimize  sum(x[c](v) for c in 1..k)\n",
            &["any(x[c](v) = 1 for c in 1..k) or all(any(x[c](u) = 1 for u in N(v)) for c in 1..k)"],
        ),
        named(
            "locating domination",
            "Each 0 has a set of 1s beside it that is not empty and is its own",
            BINARY,
            &[DOMINATED, "all(x(v) = 1 or x(u) = 1 or any(x(w) = 1 for w in N(v) ^ N(u)) for u in N(v, 2))"],
        ),
        named(
            "identifying code",
            "Each closed neighbourhood has a set of 1s that is not empty and is its own",
            BINARY,
            &[DOMINATED, "all(any(x(w) = 1 for w in N[v] ^ N[u]) for u in N(v, 2))"],
        ),
        named("vertex cover", "A 0 has only 1s beside it", BINARY, &["x(v) = 0 implies all(x(u) = 1 for u in N(v))"]),
        named("independence", "The most 1s with no two side by side", MOST, &[INDEPENDENT]),
        named(
            "packing",
            "The most 1s with at most one in each closed neighbourhood",
            MOST,
            &["sum(x(u) for u in N[v]) <= 1"],
        ),
        named(
            "max cut",
            "The most edges whose ends differ",
            "label     x in 0..1\nmaximize  count(x(u) != x(v) for u in N(v)) / 2\n",
            &[],
        ),
        Self { is_on_edges: true, ..named("matching", "The most edges with no end in common", MOST, &[INDEPENDENT]) },
        Self {
            is_on_edges: true,
            ..named("edge domination", "Every edge is chosen or meets a chosen one", BINARY, &[DOMINATED])
        },
    ];

    /// The problem of this name. Case does not matter, and "number" may follow.
    ///
    /// # Errors
    /// If there is none.
    pub fn find(name: &str) -> Result<Self> {
        let mut words = words_of(name);
        words.pop_if(|last| last == "number");
        let number = words.iter().position(|word| word.trim_matches(['{', '}']).parse::<u64>().is_ok());
        let k = number.and_then(|place| words[place].trim_matches(['{', '}']).parse().ok());
        if let Some(place) = number {
            words[place] = if words[place].starts_with('{') { "{k}" } else { "k" }.into();
        }
        let found = Self::ALL.iter().find(|problem| words_of(problem.name) == words);
        found.map(|problem| Self { k, ..*problem }).ok_or_else(|| {
            let advice = suggestion(&words.join(" "), Self::ALL.iter().map(|problem| problem.name));
            Error::input(format!("{} is no named problem{advice}; `unitrop problems` lists them", quoted(name.trim())))
        })
    }

    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it asks, in a few words.
    pub fn meaning(&self) -> &'static str {
        self.meaning
    }

    /// A whole file for it, to start from.
    pub fn text(&self) -> String {
        let graph = if self.is_on_edges { "line(P(3) x P(n))" } else { "P(3) x P(n)" };
        let has_k = words_of(self.name).iter().any(|word| word.trim_matches(['{', '}']) == "k");
        let constant = self.k.or(has_k.then_some(2)).map_or_else(String::new, |k| format!("k = {k}\n"));
        format!("# {}: {}.\ngraph     {graph}\n{constant}{}", self.name, self.meaning, self.statements())
    }

    fn statements(&self) -> String {
        self.rules.iter().fold(self.heading.to_owned(), |text, rule| text + "rule      " + rule + "\n")
    }

    /// Its statements with its number in place of the word k, which so stays free for other uses.
    pub(super) fn supplement(&self) -> String {
        let Some(k) = self.k else { return self.statements() };
        let words = self.statements();
        let put_in = |piece: &str| match piece.trim_end_matches(|c: char| !c.is_alphanumeric()) {
            "k" => piece.replacen('k', &k.to_string(), 1),
            _ => piece.to_owned(),
        };
        words.split_inclusive(|c: char| !c.is_alphanumeric()).map(put_in).collect()
    }

    /// The number that stood for the k in its name.
    pub(super) fn k(&self) -> Option<u64> {
        self.k
    }

    pub(super) fn is_on_edges(&self) -> bool {
        self.is_on_edges
    }

    /// The name with its number in it.
    pub(super) fn title(&self) -> String {
        let Some(k) = self.k else { return self.name.into() };
        self.name.replacen("k-", &format!("{k}-"), 1).replacen("-k", &format!("-{k}"), 1).replacen(
            "{k}",
            &format!("{{{k}}}"),
            1,
        )
    }
}

fn words_of(name: &str) -> Vec<String> {
    let name = normalized(name);
    let words =
        name.split([' ', '\t', '\r', '-', '_']).filter(|word| !word.is_empty() && !word.eq_ignore_ascii_case("the"));
    words.map(|word| word.replace('\\', "").to_lowercase()).collect()
}

/// Where a text names its problem.
pub(super) struct Naming {
    pub name: Span,
    /// The words around the name too, which are no part of the grammar.
    pub whole: Span,
    /// Whether it is `NAME of GRAPH`, and not `problem NAME`.
    pub is_a_sentence: bool,
}

/// The statements of a text, each with where it begins, as far as lines and semicolons show them.
fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.split('\n').map(|line| line.split('#').next().unwrap_or_default());
    let pieces = lines.flat_map(|line| line.split(';')).map(str::trim).filter(|piece| !piece.is_empty());
    pieces.map(move |piece| (piece.as_ptr().addr() - text.as_ptr().addr(), piece))
}

pub(super) fn namings(text: &str) -> impl Iterator<Item = Naming> + '_ {
    statements(text).filter_map(|(start, statement)| {
        let span = |from: usize, to: usize| Span { start: (start + from) as u32, end: (start + to) as u32 };
        let lowered = statement.to_ascii_lowercase();
        if lowered.strip_prefix("problem").is_some_and(|rest| rest.starts_with([' ', '\t', ':']) && !rest.contains('='))
        {
            return Some(Naming {
                name: span("problem ".len(), statement.len()),
                whole: span(0, statement.len()),
                is_a_sentence: false,
            });
        }
        let is_a_name = |&end: &usize| {
            end >= "of".len() && lowered[..end].chars().all(|c| c.is_alphanumeric() || " -{}\\".contains(c))
        };
        let end = lowered.find(" of ").or_else(|| lowered.find(" on ")).filter(is_a_name)?;
        Some(Naming { name: span(0, end), whole: span(0, end + " of".len()), is_a_sentence: true })
    })
}

/// Whether a text is a graph problem, as its first statements show.
pub(crate) fn is_a_family(text: &str) -> bool {
    let start = &*normalized(&text[..text.floor_char_boundary(20_000)]);
    let begins = |word: &str| {
        statements(start)
            .any(|pair| pair.1.split([' ', '\t', ':']).next().is_some_and(|first| first.eq_ignore_ascii_case(word)))
    };
    // In DOT, a name or a brace follows `graph`.
    let has_a_size = |rest: &str| rest.contains(['(', '_']) || rest.ends_with("Pn") || rest.ends_with("Cn");
    let is_a_graph = |rest: &str| {
        rest.starts_with([' ', '\t', ':'])
            && has_a_size(rest)
            && !rest.contains(['"', '='])
            && !rest.replace("_{", "").contains('{')
    };
    let has_a_graph = statements(start).any(|pair| pair.1.strip_prefix("graph").is_some_and(is_a_graph))
        && !statements(start).any(|pair| pair.1.starts_with('{'));
    let is_a_sentence = |naming: Naming| {
        let graph = start[naming.whole.end as usize..].lines().next().unwrap_or_default();
        let has_n = graph.split(|c: char| !c.is_alphanumeric()).any(|word| matches!(word, "n" | "i" | "Pn" | "Cn"));
        let is_first =
            statements(start).take_while(|pair| pair.0 < naming.whole.start as usize).all(|pair| pair.1.contains('='));
        let is_known = NamedProblem::find(naming.name.of(start)).is_ok();
        naming.is_a_sentence
            && is_first
            && (is_known && graph.contains(['(', '_'])
                || has_n && (is_known || graph.contains('(') && statements(start).nth(1).is_none()))
    };
    has_a_graph && ["label", "problem", "rule", "minimize", "maximize"].into_iter().any(begins)
        || namings(start).take(3).any(is_a_sentence)
}
