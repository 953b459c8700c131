//! A labelling drawn on its graph, as SVG or as TikZ. Slices run from left to right.

use super::xml::well_formed;
use crate::diagnostic::{Error, PALETTE, Result, abridged};
use crate::model::Labelling;
use crate::model::family::Sample;

/// A graph of more slices than this is drawn with fewer repetitions of its blocks.
const MOST_SLICES: u64 = 40;
const MOST_VERTICES: usize = 20_000;
/// The distance between neighbouring slices, in pixels, and the widest TikZ picture, in centimetres.
const UNIT: f64 = 36.0;
const PAGE_WIDTH: f64 = 11.5;
const PAGE_HEIGHT: f64 = 17.0;

type Point = (f64, f64);

/// What to draw, in units of one slice, with y going down.
struct Board {
    /// The ends of each edge, and the point that it bends towards.
    edges: Vec<[Point; 3]>,
    /// Each with its colour, unless all its labels are least, and its text.
    vertices: Vec<(Point, Option<usize>, String)>,
    /// The left and right edges of each repeated block, and how often it is taken.
    blocks: Vec<(f64, f64, String)>,
    radius: f64,
    size: Point,
}

impl Labelling {
    /// A picture of it on its graph, with each repeated block marked.
    ///
    /// # Errors
    /// If it has too many vertices to draw, even with each block shown once.
    pub fn svg(&self) -> Result<String> {
        let Board { edges, vertices, blocks, radius, size } = self.board()?;
        let at = |(x, y): Point| ((x + 1.0) * UNIT, (y + 1.5) * UNIT);
        let caption = format!("{}, n = {}: {}", self.title(), abridged(self.length()), abridged(self.weight()));
        let width = ((size.0 + 2.0) * UNIT).max(UNIT + 7.5 * caption.chars().count() as f64);
        let height = (size.1 + 3.0) * UNIT;
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" font-family=\"sans-serif\" font-size=\"13\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n<text x=\"{:.0}\" y=\"20\">{}</text>\n",
            UNIT / 2.0,
            quick_xml::escape::escape(&caption)
        );
        let mut add = |element: String| svg += &(element + "\n");
        for (left, right, times) in blocks {
            let (x, y) = at((left, -0.5));
            let (end, bottom) = at((right, size.1 + 0.5));
            add(format!(
                "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{:.1}\" height=\"{:.1}\" rx=\"6\" fill=\"#fdf3d7\" stroke=\"#e69f00\"/>",
                end - x,
                bottom - y
            ));
            add(format!(
                "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"middle\">× {times}</text>",
                (x + end) / 2.0,
                bottom + 17.0
            ));
        }
        for [from, bend, to] in edges.into_iter().map(|edge| edge.map(at)) {
            add(format!(
                "<path d=\"M{:.1} {:.1}Q{:.1} {:.1} {:.1} {:.1}\" fill=\"none\" stroke=\"#888\"/>",
                from.0, from.1, bend.0, bend.1, to.0, to.1
            ));
        }
        for (point, colour, text) in vertices {
            let (x, y) = at(point);
            let fill = colour.map_or("white", |colour| PALETTE[colour]);
            add(format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{:.1}\" fill=\"{fill}\" stroke=\"#333\"/>",
                radius * UNIT
            ));
            if !text.is_empty() {
                let ink = if colour.is_some() { "white" } else { "#333" };
                let points = radius * UNIT * 2.6 / (1 + text.len()) as f64;
                add(format!(
                    "<text x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"middle\" font-size=\"{points:.1}\" fill=\"{ink}\">{text}</text>",
                    y + 0.36 * points
                ));
            }
        }
        Ok(well_formed(&(svg + "</svg>\n")))
    }

    /// The same picture as a `tikzpicture` that fits a page.
    ///
    /// # Errors
    /// If it has too many vertices to draw, even with each block shown once.
    pub fn tikz(&self) -> Result<String> {
        let Board { edges, vertices, blocks, radius, size } = self.board()?;
        let unit = (PAGE_WIDTH / (size.0 + 2.0)).min(PAGE_HEIGHT / (size.1 + 2.0)).min(0.7);
        let at = |(x, y): Point| format!("({x:.2},{:.2})", -y);
        let mut tikz = format!("\\begin{{tikzpicture}}[x={unit:.3}cm, y={unit:.3}cm]\n");
        let mut add = |command: String| tikz += &format!("  {command}\n");
        for (colour, code) in
            PALETTE.iter().enumerate().filter(|pair| vertices.iter().any(|vertex| vertex.1 == Some(pair.0)))
        {
            add(format!("\\definecolor{{label{colour}}}{{HTML}}{{{}}}", code[1..].to_uppercase()));
        }
        for (left, right, times) in blocks {
            add(format!(
                "\\filldraw[fill=orange!12, draw=orange] {} rectangle {};",
                at((left, -0.5)),
                at((right, size.1 + 0.5))
            ));
            let times = if times.contains('…') { "\\mbox{many}".into() } else { times };
            add(format!(
                "\\node[below, overlay] at {} {{\\scriptsize $\\times {times}$}};",
                at(((left + right) / 2.0, size.1 + 0.5))
            ));
        }
        for [from, bend, to] in edges {
            add(format!("\\draw[gray] {} .. controls {} .. {};", at(from), at(bend), at(to)));
        }
        for (point, colour, text) in vertices {
            add(format!(
                "\\filldraw[fill={}] {} circle ({radius:.2});",
                colour.map_or("white".into(), |colour| format!("label{colour}")),
                at(point)
            ));
            if !text.is_empty() {
                let ink = if colour.is_some() { "white" } else { "black" };
                let scale = 7.0 * radius * unit / (1 + text.len()) as f64;
                add(format!("\\node[{ink}, scale={scale:.2}, inner sep=0] at {} {{${text}$}};", at(point)));
            }
        }
        Ok(tikz + "\\end{tikzpicture}\n")
    }

    fn board(&self) -> Result<Board> {
        let is_whole = *self.length() <= MOST_SLICES.into();
        // A ring must stay long enough for no edge to meet itself round the back.
        let sample = match is_whole {
            true => self.sample(usize::MAX),
            false if self.is_ring() => self.shortest_sample(),
            false => self.sample(1),
        };
        let graph = &sample.graph;
        if graph.names.len() > MOST_VERTICES {
            return Err(Error::limit(format!(
                "the picture would have {} vertices, and the limit is {MOST_VERTICES}",
                graph.names.len()
            )));
        }
        let is_crowded = graph.spots.iter().any(|spot| spot.1.fract() != 0.0);
        let point = |vertex: u32| {
            let (across, down) = graph.spots[vertex as usize % graph.width];
            ((vertex as usize / graph.width) as f64 + across, down)
        };
        let size = graph.vertices().map(point).fold((0.0, 0.0), |size: Point, (x, y)| (size.0.max(x), size.1.max(y)));
        let repeated = self.blocks().iter().zip(&sample.blocks).filter(|(block, _)| *block.repeat() > 1.into());
        // The first copy of a block is marked. It stands for all those that are not shown after it.
        let marks = repeated.filter_map(|(block, &(first, shown))| {
            let times = if is_whole { block.repeat().0.clone() } else { &block.repeat().0 - (shown - 1) };
            let right = (first + block.slices()) as f64 - if is_crowded { 0.25 } else { 0.55 };
            let left = first as f64 - if is_crowded { 0.25 } else { 0.45 };
            (times > 1u8.into()).then(|| (left, right, abridged(times)))
        });
        Ok(Board {
            edges: graph.edges().flat_map(|(a, b)| self.strokes(&sample, point(a), point(b))).collect(),
            vertices: graph.vertices().map(|vertex| self.dot(&sample, vertex, point(vertex))).collect(),
            blocks: marks.collect(),
            radius: if is_crowded { 0.17 } else { 0.27 },
            size,
        })
    }

    /// An edge, or for one round the back of a ring a stub at each of its ends.
    fn strokes(&self, sample: &Sample, a: Point, b: Point) -> Vec<[Point; 3]> {
        let between =
            |from: Point, to: Point, part: f64| (from.0 + part * (to.0 - from.0), from.1 + part * (to.1 - from.1));
        let slices = sample.graph.slices() as f64;
        if self.is_ring() && (b.0.floor() - a.0.floor()).abs() > self.stride() as f64 {
            let stub = |from: Point, to: Point| {
                let end = between(from, to, 0.6 / (to.0 - from.0).abs().max(1.0));
                [from, between(from, end, 0.5), end]
            };
            return vec![stub(a, (b.0 - slices, b.1)), stub(b, (a.0 + slices, a.1))];
        }
        // An edge that would pass through other vertices bends round them.
        let across = b.0 - a.0;
        let down = b.1 - a.1;
        let length = across.hypot(down);
        let is_in_line = across == 0.0 || down == 0.0 || across.abs() == down.abs();
        let bend = if is_in_line && across.abs().max(down.abs()) > 1.0 { 0.6 + 0.04 * length.min(8.0) } else { 0.0 };
        let middle = between(a, b, 0.5);
        vec![[a, (middle.0 + bend * down / length, middle.1 - bend * across / length), b]]
    }

    /// A vertex of one label with two values is filled or not. Others show their labels too.
    fn dot(&self, sample: &Sample, vertex: u32, point: Point) -> (Point, Option<usize>, String) {
        let rank = |(value, range): (&crate::number::Number, &[crate::number::Number])| {
            range.partition_point(|other| other < value)
        };
        let ranks = Vec::from_iter(self.labels_at(sample, vertex).zip(self.ranges()).map(rank));
        let number =
            ranks.iter().zip(self.ranges()).fold(0, |number, (rank, range)| (number * range.len() + rank) % (1 << 20));
        let is_a_set = self.ranges().map(<[_]>::len).eq([2]);
        let text = if is_a_set { String::new() } else { self.word_at(sample, vertex) };
        (point, number.checked_sub(1).map(|number| number % PALETTE.len()), text)
    }
}
