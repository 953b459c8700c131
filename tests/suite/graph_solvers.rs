//! The solvers of graph problems against exhaustive search and against each other.

use crate::model::{Q, q};
use crate::random::rounds;
use crate::strategies::Forced;
use crate::{limits, with};
use fastrand::Rng;
use num_bigint::BigInt;
use std::collections::{BTreeMap, BTreeSet};
use unitrop::{ErrorKind, GraphProblem, Length, Limits, Method, Relation};

/// Each strategy, with a method that it must be seen to run. The first leaves the choice to the library.
const SOLVERS: [(&str, Method); 6] = [
    ("", Method::TransferGraph),
    ("transfer", Method::TransferGraph),
    ("diagram,residuals", Method::Residuals),
    ("diagram,window", Method::Window),
    ("single,residuals", Method::OneGraph),
    ("single,window", Method::OneGraph),
];

/// A problem keeps its solution, so each strategy gets one of its own.
fn posed(text: &str) -> GraphProblem {
    text.parse().unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

fn value(problem: &GraphProblem, n: impl Into<Length>, limits: &Limits) -> Option<Q> {
    let values = problem.values(&[n.into()], limits).unwrap_or_else(|error| panic!("{error} for {problem:?}"));
    values[0].as_ref().map(q)
}

fn whole(number: i64) -> Option<Q> {
    Some(BigInt::from(number).into())
}

/// A finite graph with two labels on each vertex.
struct Labelled<'a> {
    neighbours: &'a [BTreeSet<usize>],
    x: &'a [i64],
    y: &'a [i64],
}

impl Labelled<'_> {
    fn near(&self, v: usize) -> impl Iterator<Item = usize> + '_ {
        self.neighbours[v].iter().copied()
    }

    fn within_two(&self, v: usize) -> BTreeSet<usize> {
        self.near(v).flat_map(|u| self.near(u).chain([u])).filter(|&u| u != v).collect()
    }

    fn around(&self, v: usize) -> i64 {
        self.near(v).map(|u| self.x[u]).sum()
    }
}

type Stated<T> = (&'static str, fn(&Labelled, usize) -> T);

const RULES: [Stated<bool>; 10] = [
    ("x(v) = 0 implies any(x(u) > 0 for u in N(v))", |g, v| g.x[v] != 0 || g.near(v).any(|u| g.x[u] > 0)),
    ("sum(x(u) for u in N[v, 2]) >= 2", |g, v| g.x[v] + g.within_two(v).iter().map(|&u| g.x[u]).sum::<i64>() >= 2),
    ("x(v) = 1 implies all(x(u) != 1 for u in N(v, 2) - N(v))", |g, v| {
        g.x[v] != 1 || g.within_two(v).difference(&g.neighbours[v]).all(|&u| g.x[u] != 1)
    }),
    ("(y(v) + sum(x(u) for u in N(v))) mod 2 = 1", |g, v| (g.y[v] + g.around(v)) % 2 == 1),
    ("2 * count(x(u) = x(v) for u in N(v)) <= deg(v) or y(v) = 1", |g, v| {
        2 * g.near(v).filter(|&u| g.x[u] == g.x[v]).count() <= g.neighbours[v].len() || g.y[v] == 1
    }),
    ("all(x(u) != x(v) for u in N(v))", |g, v| g.near(v).all(|u| g.x[u] != g.x[v])),
    ("all(any(x(w) = 1 for w in N[u] & N[v]) for u in N(v))", |g, v| {
        g.near(v).all(|u| g.neighbours[u].intersection(&g.neighbours[v]).chain([&u, &v]).any(|&w| g.x[w] == 1))
    }),
    // Only the ends of a chain may look further.
    ("deg(v) > 1 or any(x(u) = 1 for u in N[v, 2])", |g, v| {
        g.neighbours[v].len() > 1 || g.x[v] == 1 || g.within_two(v).iter().any(|&u| g.x[u] == 1)
    }),
    ("not (x(v) > 0 and y(v) > 0) and x(v) + y(v) <= 2", |g, v| !(g.x[v] > 0 && g.y[v] > 0) && g.x[v] + g.y[v] <= 2),
    ("x(v) > 1 + deg(v)", |g, v| g.x[v] > 1 + g.neighbours[v].len() as i64),
];

/// Each function gives six times the cost.
const COSTS: [Stated<i64>; 4] = [
    ("x(v) + y(v)", |g, v| 6 * (g.x[v] + g.y[v])),
    ("(1/3 if deg(v) > 2 else 2) if x(v) + y(v) = 0 else (0 if deg(v) > 2 else -1)", |g, v| {
        [12, -6, 2, 0][(g.x[v] + g.y[v]).min(1) as usize + if g.neighbours[v].len() > 2 { 2 } else { 0 }]
    }),
    ("sum(abs(x(u) - x(v)) for u in N(v)) / 2 - y(v)", |g, v| {
        3 * g.near(v).map(|u| (g.x[u] - g.x[v]).abs()).sum::<i64>() - 6 * g.y[v]
    }),
    ("x(v) * max(y(u) + x(u) for u in N[v])", |g, v| {
        6 * g.x[v] * g.near(v).chain([v]).map(|u| g.y[u] + g.x[u]).max().unwrap()
    }),
];

/// The simple graph of n slices, or its line graph.
fn graph(
    width: usize,
    links: &[(usize, usize, usize)],
    n: usize,
    is_ring: bool,
    is_line: bool,
) -> Vec<BTreeSet<usize>> {
    let mut edges = BTreeSet::new();
    for (i, &(a, b, further)) in (0..n).flat_map(|i| links.iter().map(move |link| (i, link))) {
        let (u, v) = (i * width + a, (i + further) % n * width + b);
        if u != v && (is_ring || i + further < n) {
            edges.insert([u.min(v), u.max(v)]);
        }
    }
    let edges = Vec::from_iter(edges);
    if is_line {
        let meets = |e: usize| {
            (0..edges.len()).filter(|&f| f != e && edges[f].iter().any(|end| edges[e].contains(end))).collect()
        };
        return (0..edges.len()).map(meets).collect();
    }
    (0..n * width)
        .map(|v| edges.iter().filter(|edge| edge.contains(&v)).map(|edge| edge[0] + edge[1] - v).collect())
        .collect()
}

/// Random rules on a random family.
struct Case {
    text: String,
    width: usize,
    links: Vec<(usize, usize, usize)>,
    is_ring: bool,
    is_line: bool,
    is_max: bool,
    /// How many values each of the two labels has.
    sizes: (i64, i64),
    cost: Stated<i64>,
    rules: Vec<Stated<bool>>,
}

impl Case {
    fn draw(rng: &mut Rng) -> Self {
        let width = [1, 1, 2, 2, 3][rng.usize(..5)];
        let mut links =
            Vec::from_iter((0..rng.usize(..3)).map(|_| (rng.usize(..width), rng.usize(..width), rng.usize(..2))));
        links.push((rng.usize(..width), rng.usize(..width), if width == 1 && rng.u8(..3) == 0 { 2 } else { 1 }));
        let is_ring = rng.u8(..3) == 0;
        let is_line = links.len() < 3 && rng.u8(..5) == 0;
        let is_max = rng.bool();
        let sizes: (i64, i64) = [(2, 1), (2, 1), (3, 1), (2, 2)][rng.usize(..4)];
        let cost = COSTS[rng.usize(..COSTS.len())];
        let rules = Vec::from_iter((0..rng.usize(..3)).map(|_| RULES[rng.usize(..RULES.len())]));
        let parts = (0..width)
            .map(|a| format!("p{a}[i]"))
            .chain(links.iter().map(|(a, b, further)| format!("p{a}[i] -- p{b}[i+{further}]")));
        let slices = format!("{}({})", if is_ring { "ring" } else { "chain" }, Vec::from_iter(parts).join(", "));
        let text = format!(
            "graph {}\nlabel x in 0..{}\nlabel y in 0..{}\n{} {}\n{}",
            if is_line { format!("line({slices})") } else { slices },
            sizes.0 - 1,
            sizes.1 - 1,
            if is_max { "maximize" } else { "minimize" },
            cost.0,
            String::from_iter(rules.iter().map(|rule| format!("rule {}\n", rule.0))),
        );
        Self { text, width, links, is_ring, is_line, is_max, sizes, cost, rules }
    }

    /// The optimum and how many labellings attain it, by trying all. `None` if those are too many.
    fn search(&self, neighbours: &[BTreeSet<usize>]) -> Option<(Option<Q>, i64)> {
        let (xs, ys) = self.sizes;
        let all = (xs * ys).checked_pow(neighbours.len() as u32).filter(|&all| all <= 5000)?;
        let mut totals = BTreeMap::new();
        for code in 0..all {
            let digits = (0..neighbours.len() as u32).map(|v| code / (xs * ys).pow(v) % (xs * ys));
            let (x, y): (Vec<i64>, Vec<i64>) = digits.map(|digit| (digit % xs, digit / xs)).unzip();
            let labelled = Labelled { neighbours, x: &x, y: &y };
            if (0..x.len()).all(|v| self.rules.iter().all(|rule| rule.1(&labelled, v))) {
                *totals.entry((0..x.len()).map(|v| self.cost.1(&labelled, v)).sum::<i64>()).or_insert(0i64) += 1;
            }
        }
        let best = if self.is_max { totals.pop_last() } else { totals.pop_first() };
        Some(best.map_or((None, 0), |(sixths, count)| (Some(Q::new(sixths.into(), 6.into())), count)))
    }
}

#[test]
fn random_rules_on_random_slices_match_exhaustive_search() {
    let mut rng = Rng::with_seed(19);
    let solvers = SOLVERS.map(|(strategy, _)| (strategy, Forced::new(strategy)));
    let mut without_labelling = 0;
    for _ in 0..rounds(70) {
        let case = Case::draw(&mut rng);
        let problems = SOLVERS.map(|_| posed(&case.text));
        for n in 1..=12u64 {
            let neighbours = graph(case.width, &case.links, n as usize, case.is_ring, case.is_line);
            let Some((optimum, count)) = case.search(&neighbours) else { continue };
            let edges = neighbours.iter().map(BTreeSet::len).sum::<usize>() / 2;
            without_labelling += usize::from(optimum.is_none());
            for (problem, (strategy, Forced { limits, .. })) in problems.iter().zip(&solvers) {
                let place = format!("n = {n} by `{strategy}` in\n{}", case.text);
                assert_eq!(value(problem, n, limits), optimum, "{place}");
                let labelling = problem.labelling(n, limits).expect(&place);
                assert_eq!(labelling.as_ref().map(|found| q(found.weight())), optimum, "{place}");
                assert!(labelling.is_none_or(|found| found.edges(limits).unwrap().len() == edges), "{place}");
                // Counting lists the states, after which a diagram would not be asked again.
                if !strategy.starts_with("diagram") {
                    assert_eq!(
                        Some(q(&problem.counts(&[n.into()], limits).expect(&place)[0])),
                        whole(count),
                        "{place}"
                    );
                }
            }
        }
    }
    assert!(without_labelling > 0);
    for ((strategy, forced), (_, method)) in solvers.iter().zip(SOLVERS) {
        assert!(forced.has_run(method), "`{strategy}` never ran {method:?}");
    }
}

/// Each diagram gives the transfer graph's f for all n, and an optimal labelling of a very long graph.
fn check_diagrams(text: &str) {
    let listed = posed(text).automaton(&with("transfer")).unwrap();
    let far: Length = "10^20+7".parse().unwrap();
    for strategy in ["diagram,residuals", "diagram,window"] {
        let (problem, limits) = (posed(text), with(strategy));
        let place = format!("`{strategy}` in\n{text}");
        let stepped = problem.automaton(&limits).expect(&place);
        assert_eq!(stepped.compare(&listed, &limits).unwrap().relation(), Relation::Equal, "{place}");
        for length in [far.clone(), 57.into()] {
            let weight = problem.labelling(&length, &limits).expect(&place).map(|found| found.weight().clone());
            assert_eq!([weight], *listed.values(&[length], &limits).unwrap(), "{place}");
        }
    }
}

#[test]
fn diagrams_agree_with_the_transfer_graph_for_all_n() {
    let mut rng = Rng::with_seed(26);
    for _ in 0..rounds(120) {
        let case = Case::draw(&mut rng);
        if !case.is_ring {
            check_diagrams(&case.text);
        }
    }
    for text in [
        "domination of P(7) x P(n)",
        "efficient domination of P(4) x P(n)",
        "signed domination of C(4) x P(n)",
        "max cut of C(5) x P(n)",
        "matching of P(3) x P(n)",
        "identifying code of P(2) x P(n)",
        // All labels are equal, and 1 costs more than 0 in every slice. So the states grow at different rates.
        "graph P(2) x P(n); label x in 0..1; minimize x(v) if deg(v) > 2 else -20x(v); rule all(x(u) = x(v) for u in N(v))",
        "graph P(3) x P(n); label x in 0..2; maximize x(v) * 1000/7; rule all(abs(x(u) - x(v)) != 1 for u in N(v))",
    ] {
        check_diagrams(text);
    }
}

/// Gonçalves, Pinlou, Rao and Thomassé give ⌊(m + 2)(n + 2)/5⌋ − 4 from 16 rows on.
#[test]
fn a_wide_grid_is_stepped_as_a_diagram() {
    let watched = Forced::new("");
    let grids = posed("domination of P(16) x P(n)");
    let published = unitrop::Automaton::from_equations("f(n) = floor(18(n + 2)/5) - 4").unwrap();
    let found = grids.automaton(&watched.limits).unwrap();
    assert_eq!(found.compare_within(&published, 16, None, &limits()).unwrap().relation(), Relation::Equal);
    assert!(watched.has_run(Method::Diagram));
    assert_eq!(grids.labelling(1003, &limits()).unwrap().map(|found| q(found.weight())), whole(3614));
}

#[test]
fn symmetries_of_the_slice_change_no_value() {
    for text in ["domination of C(5) x C(n)", "roman domination of P(4) x C(n)", "independence of K(2, 3) x C(n)"] {
        let watched = Forced::new("transfer");
        let (ring, alone) = (posed(text), posed(text));
        for n in 3..=8 {
            assert_eq!(value(&ring, n, &watched.limits), value(&alone, n, &with("single")), "n = {n} in {text}");
        }
        assert!(watched.has_run(Method::Symmetry), "{text}");
    }
}

#[test]
fn single_graphs_need_no_formula() {
    // OEIS A104519.
    let squares = posed("domination of P(n) x P(n)");
    assert!((1..=10).map(|n| value(&squares, n, &limits())).eq([1, 2, 3, 4, 7, 10, 12, 16, 20, 24].map(whole)));
    assert_eq!(squares.labelling(9, &limits()).unwrap().map(|found| q(found.weight())), whole(20));
    assert_eq!(squares.automaton(&limits()).unwrap_err().kind(), ErrorKind::Input);
    // A grid of 3 rows needs ⌊(3n + 4)/4⌋.
    assert_eq!(value(&posed("domination of P(40) x P(n)"), 3, &limits()), whole(31));
    assert_eq!(value(&posed("independence of Q(n)"), 4, &limits()), whole(8));
}

#[test]
fn a_hopeless_width_is_refused_with_one_that_fits() {
    let refusal = posed("domination of P(60) x P(n)").automaton(&limits()).unwrap_err();
    assert!(refusal.kind() == ErrorKind::Limit && refusal.to_string().contains("would fit"), "{refusal}");
}
