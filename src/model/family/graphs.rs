//! Families of graphs, and the graph G(n) for one n.
//!
//! A graph is a row of *slices*, each with the same *places* for vertices. A fixed graph is one slice.

use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Product {
    Cartesian,
    Strong,
    Direct,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Factor {
    Path,
    Cycle,
    Complete,
    Cube,
}

/// The size of a factor. With one that is n, the slices grow with n, and only single graphs can be solved.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Size {
    Fixed(u32),
    N,
}

impl Size {
    fn at(self, n: usize) -> u32 {
        if let Self::Fixed(size) = self { size } else { u32::try_from(n).unwrap_or(u32::MAX) }
    }
}

/// An edge from a place to a place so many slices further on.
pub(super) type Link = (u32, u32, u32);

#[derive(Clone)]
pub(super) enum GraphFamily {
    /// One slice.
    Factor(Factor, Size),
    Bipartite(Size, Size),
    /// The board of a knight, of so many rows.
    Knight(Size),
    /// One slice, or n of them, with the names of the places. A single place needs no name.
    Listed {
        names: Vec<String>,
        links: Vec<Link>,
        repetition: Repetition,
    },
    Product(Product, Box<GraphFamily>, Box<GraphFamily>),
    Line(Box<GraphFamily>),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Repetition {
    Once,
    Chain,
    Ring,
}

/// A simple graph. The vertex at a place of a slice has the number slice · width + place.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub width: usize,
    /// `None` where a slice lacks a vertex, as the last ones do in the line graph of a chain.
    pub names: Vec<Option<String>>,
    pub neighbours: Vec<Vec<u32>>,
    /// Where to draw each place: how far into its slice, and in which row.
    pub spots: Vec<(f64, f64)>,
}

impl GraphFamily {
    pub fn repetition(&self) -> Repetition {
        match self {
            Self::Knight(_) => Repetition::Chain,
            Self::Listed { repetition, .. } => *repetition,
            Self::Product(_, a, b) => {
                if a.repetition() == Repetition::Once {
                    b.repetition()
                } else {
                    a.repetition()
                }
            }
            Self::Line(inner) => inner.repetition(),
            _ => Repetition::Once,
        }
    }

    /// The most slices that an edge spans.
    pub fn stride(&self) -> usize {
        match self {
            Self::Knight(_) => 2,
            Self::Listed { links, .. } => links.iter().map(|link| link.2 as usize).max().unwrap_or(0),
            Self::Product(_, a, b) => a.stride().max(b.stride()),
            Self::Line(inner) => inner.stride(),
            _ => 0,
        }
    }

    /// How many further slices a vertex needs, as one that stands for an edge does.
    pub fn extent(&self) -> usize {
        match self {
            Self::Product(_, a, b) => a.extent().max(b.extent()),
            Self::Line(inner) => inner.extent() + inner.stride(),
            _ => 0,
        }
    }

    /// Whether its slices are the same for every n.
    pub fn is_bounded(&self) -> bool {
        match self {
            Self::Factor(_, size) | Self::Knight(size) => *size != Size::N,
            Self::Bipartite(a, b) => *a != Size::N && *b != Size::N,
            Self::Listed { .. } => true,
            Self::Product(_, a, b) => a.is_bounded() && b.is_bounded(),
            Self::Line(inner) => inner.is_bounded(),
        }
    }

    /// Bounds on the places of a slice of G(n) and on the degree, found without building anything.
    pub fn size(&self, n: usize) -> (u64, u64) {
        let at = |size: Size| u64::from(size.at(n));
        match *self {
            Self::Factor(Factor::Cube, dimension) => {
                (1u64.checked_shl(dimension.at(n)).unwrap_or(u64::MAX), at(dimension))
            }
            Self::Factor(Factor::Complete, order) => (at(order), at(order)),
            Self::Factor(_, order) => (at(order), 2),
            Self::Bipartite(a, b) => (at(a) + at(b), at(a).max(at(b))),
            Self::Knight(rows) => (at(rows), 8),
            Self::Listed { ref names, ref links, .. } => {
                let mut degrees = vec![0; names.len()];
                links.iter().flat_map(|link| [link.0, link.1]).for_each(|end| degrees[end as usize] += 1);
                (names.len() as u64, degrees.into_iter().max().unwrap_or(0))
            }
            Self::Product(product, ref a, ref b) => {
                let (a, a_degree) = a.size(n);
                let (b, b_degree) = b.size(n);
                let diagonal = if product == Product::Cartesian { 0 } else { a_degree.saturating_mul(b_degree) };
                (a.saturating_mul(b), a_degree.saturating_add(b_degree).saturating_add(diagonal))
            }
            Self::Line(ref inner) => {
                let (places, degree) = inner.size(n);
                (places.saturating_mul(degree) / 2, degree.saturating_mul(2))
            }
        }
    }

    /// The size that makes the family wide: the greatest fixed one, and the first of those.
    pub fn width(&self) -> Option<u32> {
        self.clone().width_mut().copied()
    }

    /// The same family at another width.
    pub fn with_width(&self, width: u32) -> Self {
        let mut other = self.clone();
        other.width_mut().into_iter().for_each(|own| *own = width);
        other
    }

    fn width_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Factor(_, Size::Fixed(size))
            | Self::Bipartite(_, Size::Fixed(size))
            | Self::Knight(Size::Fixed(size)) => Some(size),
            Self::Product(_, a, b) => b.width_mut().into_iter().chain(a.width_mut()).max(),
            Self::Line(inner) => inner.width_mut(),
            _ => None,
        }
    }

    /// G(n). Without `wraps`, a ring is cut open into a chain.
    pub fn graph(&self, n: usize, wraps: bool) -> Graph {
        let numbered = |count: u32| Vec::from_iter((0..count).map(|place| place.to_string()));
        let pairs = |count: u32| (0..count).flat_map(move |a| (0..count).map(move |b| (a, b)));
        let fixed = |count: u32, is_edge: &dyn Fn(u32, u32) -> bool| {
            let links = pairs(count).filter(|&(a, b)| a < b && is_edge(a, b)).map(|(a, b)| (a, b, 0));
            Graph::of_links(&numbered(count), &Vec::from_iter(links), None, false)
        };
        match *self {
            Self::Factor(Factor::Path, order) => fixed(order.at(n), &|a, b| a + 1 == b),
            Self::Factor(Factor::Cycle, order) => fixed(order.at(n), &|a, b| a + 1 == b || b - a + 1 == order.at(n)),
            Self::Factor(Factor::Complete, order) => fixed(order.at(n), &|_, _| true),
            Self::Factor(Factor::Cube, dimension) => fixed(1 << dimension.at(n), &|a, b| (a ^ b).is_power_of_two()),
            Self::Bipartite(first, second) => {
                fixed(first.at(n) + second.at(n), &|a, b| a < first.at(n) && b >= first.at(n))
            }
            Self::Knight(rows) => {
                let rows = rows.at(n);
                let moves = pairs(rows)
                    .filter(|&(a, b)| matches!(a.abs_diff(b), 1 | 2))
                    .map(|(a, b)| (a, b, 3 - a.abs_diff(b)));
                Graph::of_links(&numbered(rows), &Vec::from_iter(moves), Some(n), false)
            }
            Self::Listed { ref names, ref links, repetition } => Graph::of_links(
                names,
                links,
                (repetition != Repetition::Once).then_some(n),
                wraps && repetition == Repetition::Ring,
            ),
            Self::Product(product, ref a, ref b) => {
                a.graph(n, wraps).times(&b.graph(n, wraps), product, a.repetition() == Repetition::Once)
            }
            Self::Line(ref inner) => {
                inner.graph(n, wraps).line(&inner.links(n), wraps && inner.repetition() == Repetition::Ring)
            }
        }
    }

    /// The family whose slices are those of G(n).
    fn at(&self, n: usize) -> Self {
        let fixed = |size: &Size| Size::Fixed(size.at(n));
        match self {
            Self::Factor(factor, size) => Self::Factor(*factor, fixed(size)),
            Self::Bipartite(a, b) => Self::Bipartite(fixed(a), fixed(b)),
            Self::Knight(rows) => Self::Knight(fixed(rows)),
            Self::Listed { .. } => self.clone(),
            Self::Product(product, a, b) => Self::Product(*product, a.at(n).into(), b.at(n).into()),
            Self::Line(inner) => Self::Line(inner.at(n).into()),
        }
    }

    /// Whether its vertices stand for the edges of another graph.
    pub fn is_of_edges(&self) -> bool {
        matches!(self, Self::Line(_))
    }

    /// The same graphs with each as one slice, if they are paths or cycles of n vertices, or products with such.
    pub fn as_a_factor(&self) -> Option<Self> {
        Some(match self {
            _ if self.repetition() == Repetition::Once => self.clone(),
            Self::Listed { names, links, repetition } if names[..] == [""] && links[..] == [(0, 0, 1)] => {
                Self::Factor(if *repetition == Repetition::Ring { Factor::Cycle } else { Factor::Path }, Size::N)
            }
            Self::Product(product, a, b) => Self::Product(*product, a.as_a_factor()?.into(), b.as_a_factor()?.into()),
            Self::Line(inner) => Self::Line(inner.as_a_factor()?.into()),
            _ => return None,
        })
    }

    /// The edges that begin in a slice of G(n) which is far from any end.
    pub fn links(&self, n: usize) -> Vec<Link> {
        let graph = self.at(n).graph(self.stride() + self.extent() + 1, false);
        let width = graph.width as u32;
        let later = |place: u32| {
            graph.neighbours[place as usize]
                .iter()
                .filter(move |&&other| other > place)
                .map(move |other| (place, other % width, other / width))
        };
        (0..width).flat_map(later).collect()
    }
}

impl Graph {
    fn without_edges(width: usize, names: Vec<Option<String>>, spots: Vec<(f64, f64)>) -> Self {
        Self { width, neighbours: vec![Vec::new(); names.len()], names, spots }
    }

    /// Loops are dropped and repeated edges merged.
    fn with_edges(mut self, edges: &mut dyn Iterator<Item = (u32, u32)>) -> Self {
        for (a, b) in edges.filter(|edge| edge.0 != edge.1) {
            self.neighbours[a as usize].push(b);
            self.neighbours[b as usize].push(a);
        }
        for neighbours in &mut self.neighbours {
            neighbours.sort_unstable();
            neighbours.dedup();
        }
        self
    }

    fn of_links(places: &[String], links: &[Link], slices: Option<usize>, wraps: bool) -> Self {
        let width = places.len();
        let count = slices.unwrap_or(1);
        let name = |vertex: usize| match (&places[vertex % width][..], slices) {
            (place, None) => place.to_owned(),
            ("", Some(_)) => (vertex / width).to_string(),
            (place, Some(_)) => format!("{place},{}", vertex / width),
        };
        let spots = (0..width).map(|place| (0.0, place as f64)).collect();
        let graph = Self::without_edges(width, (0..width * count).map(|vertex| Some(name(vertex))).collect(), spots);
        let mut edges =
            (0..count).flat_map(|slice| links.iter().filter_map(move |&link| ends(link, slice, width, count, wraps)));
        graph.with_edges(&mut edges)
    }

    pub fn slices(&self) -> usize {
        self.names.len().checked_div(self.width).unwrap_or(0)
    }

    pub fn vertices(&self) -> impl Iterator<Item = u32> + Clone + '_ {
        (0..self.names.len() as u32).filter(|&vertex| self.names[vertex as usize].is_some())
    }

    pub fn edges(&self) -> impl Iterator<Item = (u32, u32)> + Clone + '_ {
        self.vertices().flat_map(|a| self.neighbours[a as usize].iter().filter(move |&&b| a < b).map(move |&b| (a, b)))
    }

    pub fn name(&self, vertex: u32) -> &str {
        self.names[vertex as usize].as_deref().unwrap_or_default()
    }

    /// The name as a part of another.
    fn enclosed(&self, vertex: u32, marks: &[char]) -> String {
        if self.name(vertex).contains(marks) { format!("({})", self.name(vertex)) } else { self.name(vertex).into() }
    }

    /// At most one of the two has several slices.
    fn times(&self, other: &Self, product: Product, is_first_fixed: bool) -> Self {
        let width = self.width * other.width;
        let vertex = |a: u32, b: u32| {
            let a = a as usize;
            let b = b as usize;
            ((a / self.width + b / other.width) * width + a % self.width * other.width + b % other.width) as u32
        };
        let (fixed, varying) = if is_first_fixed { (self, other) } else { (other, self) };
        let height = 1.0 + varying.spots.iter().map(|spot| spot.1).fold(0.0, f64::max);
        let spot = |place: usize| {
            let a = place / other.width;
            let b = place % other.width;
            let (row, (across, down)) = if is_first_fixed { (a, varying.spots[b]) } else { (b, varying.spots[a]) };
            (across, row as f64 * height + down)
        };
        let mut names = vec![None; width * fixed.slices() * varying.slices()];
        for (a, b) in self.vertices().flat_map(|a| other.vertices().map(move |b| (a, b))) {
            names[vertex(a, b) as usize] = Some(format!("{},{}", self.enclosed(a, &['-']), other.enclosed(b, &['-'])));
        }
        let mut edges = Vec::new();
        if product != Product::Direct {
            edges.extend(self.edges().flat_map(|(a, c)| other.vertices().map(move |b| (vertex(a, b), vertex(c, b)))));
            edges.extend(other.edges().flat_map(|(b, d)| self.vertices().map(move |a| (vertex(a, b), vertex(a, d)))));
        }
        if product != Product::Cartesian {
            for ((a, c), (b, d)) in self.edges().flat_map(|first| other.edges().map(move |second| (first, second))) {
                edges.extend([(vertex(a, b), vertex(c, d)), (vertex(a, d), vertex(c, b))]);
            }
        }
        Self::without_edges(width, names, (0..width).map(spot).collect()).with_edges(&mut edges.into_iter())
    }

    /// The line graph, with a place for each link.
    fn line(&self, links: &[Link], wraps: bool) -> Self {
        let width = links.len();
        let slices = self.slices();
        let mut names = vec![None; width * slices];
        let mut meeting = vec![Vec::new(); self.names.len()];
        let mut seen = FxHashSet::default();
        for (vertex, name) in names.iter_mut().enumerate() {
            let Some((a, b)) = ends(links[vertex % width], vertex / width, self.width, slices, wraps) else { continue };
            // In a short ring, links may coincide or be loops.
            if self.neighbours[a as usize].contains(&b) && seen.insert((a.min(b), a.max(b))) {
                *name = Some(format!("{}-{}", self.enclosed(a, &[',', '-']), self.enclosed(b, &[',', '-'])));
                [a, b].into_iter().for_each(|end| meeting[end as usize].push(vertex as u32));
            }
        }
        let mut spots: Vec<(f64, f64)> = Vec::new();
        for &(a, b, further) in links {
            let a = self.spots[a as usize];
            let b = self.spots[b as usize];
            let mut spot = (((a.0 + b.0 + f64::from(further)) / 2.0).fract(), (a.1 + b.1) / 2.0);
            while spots.contains(&spot) {
                spot.1 += 0.25;
            }
            spots.push(spot);
        }
        let mut edges = meeting.iter().flat_map(|all| all.iter().flat_map(|&a| all.iter().map(move |&b| (a, b))));
        Self::without_edges(width, names, spots).with_edges(&mut edges)
    }
}

/// The ends of the edge that a link makes from this slice, unless it would leave a chain.
fn ends((from, to, further): Link, slice: usize, width: usize, slices: usize, wraps: bool) -> Option<(u32, u32)> {
    let other = if wraps { (slice + further as usize) % slices } else { slice + further as usize };
    (other < slices).then(|| ((slice * width) as u32 + from, (other * width) as u32 + to))
}
