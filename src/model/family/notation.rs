//! From the expression after `graph` to a family.

use super::graphs::{Factor, GraphFamily, Link, Product, Repetition, Size};
use crate::automaton::Names;
use crate::diagnostic::{Error, Notes, Result, Span, quoted, suggestion};
use crate::language::{Expr, Kind, Name, Op};
use crate::model::data::{Evaluator, Key, Value};

/// No edge may span more slices than this, and no rule may look further.
pub(super) const FURTHEST: usize = 64;

const GRAPHS: [&str; 22] = [
    "P",
    "C",
    "K",
    "Q",
    "path",
    "cycle",
    "grid",
    "cylinder",
    "torus",
    "king",
    "knight",
    "ladder",
    "prism",
    "antiprism",
    "petersen",
    "circulant",
    "line",
    "strong",
    "direct",
    "cartesian",
    "chain",
    "ring",
];

/// A graph as it is written. Its numbers are places in a list of expressions, which are evaluated later.
pub(super) struct Written {
    head: String,
    span: Span,
    parts: Vec<Part>,
}

enum Part {
    N,
    Number(usize),
    Graph(Written),
    /// Vertices that are joined in a row, each with its name and its distance from the slice i.
    Path(Vec<(String, usize)>),
}

pub(super) struct Reader<'a> {
    pub names: &'a mut Names,
    pub numbers: &'a mut Vec<Expr>,
    /// The names that the text defines, which may be lists of edges.
    pub constants: &'a [Name],
}

impl Reader<'_> {
    fn is_n(&self, expr: &Expr) -> bool {
        expr.ungrouped().bare_name().is_some_and(|name| self.names.get(name.0) == "n")
    }

    fn number(&mut self, expr: Expr) -> usize {
        self.numbers.push(expr);
        self.numbers.len() - 1
    }

    pub fn graph(&mut self, expr: &Expr) -> Result<Written> {
        let (expr, span) = (expr.ungrouped(), expr.span);
        let Some(reference) = expr.reference() else {
            let head = match expr.op() {
                Some(Op::Product | Op::Adjacent) => "cartesian",
                Some(Op::Otimes) => "direct",
                _ => return Err(span.error("expected a graph, such as `P(5) x C(n)`")),
            };
            let mut factors = expr.children().to_vec();
            // `P(5)xC(n)` has its sign in the next name.
            for factor in factors.iter_mut().skip(1).filter(|_| expr.op() == Some(Op::Adjacent)) {
                let Kind::Reference(next) = &mut factor.kind else {
                    return Err(factor.span.error("expected `x` before this"));
                };
                let name = self.names.get(next.name.0).strip_prefix('x').map(str::to_owned);
                next.name =
                    Name(self.names.intern(&name.ok_or_else(|| factor.span.error("expected `x` before this"))?));
            }
            let parts = factors.iter().map(|factor| self.graph(factor).map(Part::Graph)).collect::<Result<_>>()?;
            return Ok(Written { head: head.into(), span, parts });
        };
        let word = self.names.get(reference.name.0).into_owned();
        if reference.indices.is_empty() && self.constants.contains(&reference.name) {
            return Ok(Written { head: "listed".into(), span, parts: vec![Part::Number(self.number(expr.clone()))] });
        }
        let (head, indices) = match word
            .strip_prefix(['P', 'C', 'K', 'Q'])
            .filter(|size| reference.indices.is_empty() && !size.is_empty())
        {
            Some(size) => {
                let size: String = size
                    .trim_start_matches('_')
                    .chars()
                    .map(|c| crate::language::plain_subscript(c).unwrap_or(c))
                    .collect();
                let index = size.parse().map_or_else(
                    |_| Expr::word(Name(self.names.intern(&size)), span),
                    |size| Expr::integer(size, span),
                );
                (word[..1].to_owned(), vec![index])
            }
            None => (if word.len() > 1 { word.to_lowercase() } else { word.clone() }, reference.indices.to_vec()),
        };
        if ["mobius", "möbius", "moebius"].iter().any(|name| head.starts_with(name)) {
            return Err(span.error(
                "this ring is twisted: its last slice meets the first upside down, so its slices are not all alike",
            ));
        }
        if !GRAPHS.contains(&head.as_str()) {
            return Err(span.error(format!(
                "{} is no graph{}; there are {}",
                quoted(&word),
                suggestion(&word, GRAPHS),
                GRAPHS.join(", ")
            )));
        }
        let part = |index: Expr| match head.as_str() {
            "line" | "strong" | "direct" | "cartesian" => self.graph(&index).map(Part::Graph),
            "chain" | "ring" if !index.bare_name().is_some_and(|name| self.constants.contains(&name)) => {
                self.path(&index).map(Part::Path)
            }
            _ if self.is_n(&index) => Ok(Part::N),
            _ if index.any(&mut |part| self.is_n(part)) => Err(index.span.error("a size is n itself, or a number")),
            _ => Ok(Part::Number(self.number(index))),
        };
        let parts = indices.into_iter().map(part).collect::<Result<_>>()?;
        Ok(Written { head, span, parts })
    }

    /// `u[i] -- v[i+1]`, and so on in a row.
    fn path(&mut self, expr: &Expr) -> Result<Vec<(String, usize)>> {
        if let (Some(Op::Edge), [first, second]) = (expr.op(), expr.children()) {
            return Ok([self.path(first)?, self.path(second)?].concat());
        }
        let is_i = |part: &Expr| part.bare_name().is_some_and(|name| self.names.get(name.0) == "i");
        let twisted = || {
            expr.span.error("a vertex is a name with the index i plus or minus a number, as in `u[i+1]`; a ring that is twisted is not read")
        };
        let reference = expr.reference().ok_or_else(twisted)?;
        let word = self.names.get(reference.name.0).into_owned();
        let (name, mut offset) = match &reference.indices[..] {
            [] => (word.strip_suffix("_i").ok_or_else(twisted)?.to_owned(), Vec::new()),
            [index] if is_i(index) => (word, Vec::new()),
            [index]
                if index.op() == Some(Op::Sum) && index.children().iter().filter(|part| is_i(part)).count() == 1 =>
            {
                (word, index.children().iter().filter(|part| !is_i(part)).cloned().collect())
            }
            _ => return Err(twisted()),
        };
        if offset.iter().any(|part| part.any(&mut |part| self.is_n(part) || is_i(part))) {
            return Err(twisted());
        }
        offset.push(Expr::integer(0, expr.span));
        Ok(vec![(name, self.number(Expr::apply(Op::Sum, offset, expr.span)))])
    }
}

/// Papers disagree on what some signs between graphs mean.
pub(super) fn check_signs(graph: &Expr, text: &str, notes: &mut Notes) -> Result<()> {
    let factors = graph.children().iter().filter(|_| matches!(graph.op(), Some(Op::Product | Op::Otimes)));
    for (first, second) in factors.clone().zip(factors.skip(1)) {
        let span = Span { start: first.span.end, end: second.span.start };
        match span.of(text).trim() {
            "⊙" | "\\odot" => return Err(span.error("this sign mostly means the corona, which is not read")),
            sign @ ("×" | "\\times" | "*" | "·" | "⋅" | "∗" | "\\cdot" | "\\ast") => notes.warn(format!(
                "`{sign}` was read as the Cartesian product; many papers mean the direct one, which is `direct(G, H)`"
            )),
            _ => {}
        }
    }
    graph.children().iter().try_for_each(|part| check_signs(part, text, notes))
}

fn listed(names: &[&str], links: Vec<Link>, repetition: Repetition) -> GraphFamily {
    GraphFamily::Listed { names: names.iter().map(|&name| name.into()).collect(), links, repetition }
}

/// The places of a slice in the order of their first mention, and the links between them.
#[derive(Default)]
struct Slice {
    names: Names,
    links: Vec<Link>,
}

impl Slice {
    fn link(&mut self, (a, from): (&str, i64), (b, to): (&str, i64), span: Span) -> Result<()> {
        let a = self.names.intern(a);
        let b = self.names.intern(b);
        let further = stride(from.abs_diff(to), span)?;
        self.links.push(if from <= to { (a, b, further) } else { (b, a, further) });
        Ok(())
    }

    fn into_family(self, repetition: Repetition) -> GraphFamily {
        let names = (0..self.names.len() as u32).map(|place| self.names.get(place).into_owned()).collect();
        GraphFamily::Listed { names, links: self.links, repetition }
    }
}

fn stride(slices: u64, span: Span) -> Result<u32> {
    let too_far = || Error::limit(format!("an edge spans {slices} slices, and the limit is {FURTHEST}")).at(span);
    u32::try_from(slices).ok().filter(|&slices| slices as usize <= FURTHEST).ok_or_else(too_far)
}

impl Written {
    /// The family, and how to say what it is.
    pub fn family(&self, numbers: &[Expr], evaluator: &mut Evaluator) -> Result<(GraphFamily, String)> {
        let mut sizes = Vec::new();
        let mut graphs = Vec::new();
        for part in self.parts.iter().filter(|_| !matches!(self.head.as_str(), "listed" | "chain" | "ring")) {
            match part {
                Part::N => sizes.push(None),
                Part::Number(place) => {
                    let size = evaluator.integer(&numbers[*place])?;
                    let span = numbers[*place].span;
                    let least = i64::from(self.head != "Q");
                    sizes.push(Some(if size < least {
                        return Err(span.error("a size must be 1 or more"));
                    } else {
                        u32::try_from(size).unwrap_or(u32::MAX)
                    }));
                }
                Part::Graph(graph) => graphs.push(graph.family(numbers, evaluator)?),
                Part::Path(_) => {}
            }
        }
        if !graphs.is_empty() {
            return self.combined(graphs);
        }
        let family = match self.head.as_str() {
            "listed" => self.slice(numbers, evaluator, Repetition::Once)?,
            "chain" => self.slice(numbers, evaluator, Repetition::Chain)?,
            "ring" => self.slice(numbers, evaluator, Repetition::Ring)?,
            _ => self.sized(&sizes)?,
        };
        let spelled = Vec::from_iter(sizes.iter().map(|size| size.map_or("n".into(), |size| size.to_string())));
        let written = self.span.of(evaluator.program.text).split_whitespace().collect::<Vec<_>>().join(" ");
        Ok((family, if sizes.is_empty() { written } else { format!("{}({})", self.head, spelled.join(", ")) }))
    }

    fn combined(&self, mut graphs: Vec<(GraphFamily, String)>) -> Result<(GraphFamily, String)> {
        let titles = Vec::from_iter(graphs.iter().map(|(_, title)| title.as_str()));
        let title = if self.head == "cartesian" {
            titles.join(" □ ")
        } else {
            format!("{}({})", self.head, titles.join(", "))
        };
        let (mut family, _) = graphs.remove(0);
        let count = graphs.len() + 1;
        let product = match (self.head.as_str(), count) {
            ("line", 1) => return Ok((GraphFamily::Line(family.into()), title)),
            ("line", _) => return Err(self.span.error("`line` takes one graph")),
            (_, 1) => return Err(self.span.error("a product takes two graphs or more")),
            (_, FURTHEST..) => {
                return Err(
                    Error::limit(format!("a product has {count} factors, and the limit is {FURTHEST}")).at(self.span)
                );
            }
            ("strong", _) => Product::Strong,
            ("direct", _) => Product::Direct,
            _ => Product::Cartesian,
        };
        for (factor, _) in graphs {
            family = self.product(product, family, factor)?;
        }
        Ok((family, title))
    }

    fn product(&self, product: Product, a: GraphFamily, b: GraphFamily) -> Result<GraphFamily> {
        if a.repetition() == Repetition::Once || b.repetition() == Repetition::Once {
            return Ok(GraphFamily::Product(product, a.into(), b.into()));
        }
        // Only one factor can run along the slices.
        let (a, b) = match (a.as_a_factor(), b.as_a_factor()) {
            (Some(a), _) => (a, b),
            (None, Some(b)) => (a, b),
            (None, None) => return Err(self.too_wide()),
        };
        Ok(GraphFamily::Product(product, a.into(), b.into()))
    }

    fn too_wide(&self) -> Error {
        self.span.error(
            "the width of this family grows with n in a way that is not read; give it a number in place of one n",
        )
    }

    /// A graph that is given by its sizes, of which `None` is n.
    fn sized(&self, sizes: &[Option<u32>]) -> Result<GraphFamily> {
        let of = |size: Option<u32>| size.map_or(Size::N, Size::Fixed);
        let along = |repetition: Repetition| listed(&[""], vec![(0, 0, 1)], repetition);
        let path = |size: Option<u32>| {
            size.map_or_else(|| along(Repetition::Chain), |size| GraphFamily::Factor(Factor::Path, Size::Fixed(size)))
        };
        let cycle = |size: Option<u32>| {
            size.map_or_else(|| along(Repetition::Ring), |size| GraphFamily::Factor(Factor::Cycle, Size::Fixed(size)))
        };
        Ok(match (self.head.as_str(), sizes) {
            ("P" | "path", &[size]) => path(size),
            ("C" | "cycle", &[size]) => cycle(size),
            ("K", &[order]) => GraphFamily::Factor(Factor::Complete, of(order)),
            ("K", &[a, b]) => GraphFamily::Bipartite(of(a), of(b)),
            ("Q", &[dimension]) => GraphFamily::Factor(Factor::Cube, of(dimension)),
            ("grid", &[rows, columns]) => self.product(Product::Cartesian, path(rows), path(columns))?,
            ("cylinder", _) => {
                return Err(self.span.error("a cylinder may be `C(m) x P(n)` or `P(m) x C(n)`; write one of them"));
            }
            ("torus", &[rows, columns]) => self.product(Product::Cartesian, cycle(rows), cycle(columns))?,
            ("king", &[rows, columns]) => self.product(Product::Strong, path(rows), path(columns))?,
            ("knight", &[rows, None] | &[None, rows]) => GraphFamily::Knight(of(rows)),
            ("petersen", [_, None]) => return Err(self.too_wide()),
            ("ladder", &[size]) => self.product(Product::Cartesian, path(Some(2)), path(size))?,
            ("prism", &[size]) => self.product(Product::Cartesian, path(Some(2)), cycle(size))?,
            ("antiprism", [None]) => {
                listed(&["u", "v"], vec![(0, 0, 1), (1, 1, 1), (0, 1, 0), (1, 0, 1)], Repetition::Ring)
            }
            ("petersen", &[None, Some(k)]) => {
                listed(&["u", "v"], vec![(0, 0, 1), (0, 1, 0), (1, 1, stride(k.into(), self.span)?)], Repetition::Ring)
            }
            ("circulant", [None, jumps @ ..]) if !jumps.is_empty() => {
                let link =
                    |jump: &Option<u32>| Ok((0, 0, stride(jump.ok_or_else(|| self.too_wide())?.into(), self.span)?));
                listed(&[""], jumps.iter().map(link).collect::<Result<_>>()?, Repetition::Ring)
            }
            (head, _) => {
                let example = match head {
                    "grid" | "torus" | "king" | "knight" => "3, n",
                    "petersen" | "circulant" => "n, 2",
                    "K" | "Q" => "3",
                    "line" | "strong" | "direct" | "cartesian" => "…",
                    _ => "n",
                };
                return Err(self.span.error(format!("write this as in `{head}({example})`")));
            }
        })
    }

    /// A slice that is written edge by edge, or is a list of vertices, of pairs, and of pairs with their distance.
    fn slice(&self, numbers: &[Expr], evaluator: &mut Evaluator, repetition: Repetition) -> Result<GraphFamily> {
        let mut slice = Slice::default();
        for part in &self.parts {
            match part {
                Part::Path(path) => {
                    let ends = path
                        .iter()
                        .map(|(name, offset)| Ok((name.as_str(), evaluator.integer(&numbers[*offset])?)))
                        .collect::<Result<Vec<_>>>()?;
                    slice.names.intern(ends[0].0);
                    ends.windows(2).try_for_each(|pair| slice.link(pair[0], pair[1], self.span))?;
                }
                Part::Number(place) => {
                    for item in evaluator.members(&numbers[*place])? {
                        let keys: Option<Vec<Key>> = item
                            .as_list()
                            .map_or(std::slice::from_ref(&item), |tuple| &tuple.items)
                            .iter()
                            .map(Value::key)
                            .collect();
                        let name = |key: &Key| evaluator.program.spelled(key);
                        match keys.as_deref() {
                            Some([only]) => {
                                slice.names.intern(&name(only));
                            }
                            Some([a, b]) => slice.link((&name(a), 0), (&name(b), 0), self.span)?,
                            Some([a, b, Key::Number(further)])
                                if repetition != Repetition::Once && further.is_integer() =>
                            {
                                slice.link(
                                    (&name(a), 0),
                                    (&name(b), further.to_i64().unwrap_or(i64::MAX)),
                                    self.span,
                                )?;
                            }
                            _ => {
                                return Err(numbers[*place]
                                    .span
                                    .error("a graph is a list of its edges, as in `G = [(1, 2), (2, 3)]`"));
                            }
                        }
                    }
                }
                _ => {}
            }
        }
        if slice.names.len() == 0 {
            Err(self.span.error("this graph has no vertex"))
        } else {
            Ok(slice.into_family(repetition))
        }
    }
}
