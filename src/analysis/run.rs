//! A best run of a given length, in the paper's linear form: path, cycle × count, path.

use crate::automaton::{Automaton, Walk};
use crate::diagnostic::Result;
use crate::graph::Hop;
use crate::number::{Length, Number};
use crate::search::{self, Engine, Route};
use crate::work::Limits;
use dashu_int::UBig;
use rustc_hash::FxHashMap;

/// An accepting run, compressed. See [`Automaton::run`].
#[derive(Clone, Debug)]
pub struct Run {
    weight: Number,
    segments: Vec<Segment>,
}

/// A walk and how often it is taken in a row. One that repeats ends where it begins.
#[derive(Clone, Debug)]
pub struct Segment {
    walk: Walk,
    repeat: Length,
}

impl Run {
    /// The weight of the run, with its initial and final weights.
    pub fn weight(&self) -> &Number {
        &self.weight
    }

    /// The pieces of the run, at least one. Each begins where the last one ended.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }
}

impl Segment {
    /// The walk.
    pub fn walk(&self) -> &Walk {
        &self.walk
    }

    /// How often it is taken, at least once.
    pub fn repeat(&self) -> &Length {
        &self.repeat
    }
}

impl Automaton {
    /// A best accepting run of this length, or `None` if there is none.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial a\nfinal c\na -> b 5\nb -> b 1\nb -> c 2".parse()?;
    /// let run = a.run(1_000_002, &Limits::default())?.expect("there is a run");
    /// let repeats: Vec<_> = run.segments().iter().map(|segment| segment.repeat().to_string()).collect();
    /// assert_eq!(repeats, ["1", "1000000", "1"]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a limit is reached, or if a cycle of no steps makes runs better without end.
    pub fn run(&self, length: impl Into<Length>, limits: &Limits) -> Result<Option<Run>> {
        let engine = &Engine::new(self);
        let length = length.into();
        let route = search::route(engine, &length.0, limits)?;
        let Some(Route { value, start, before, cycle, repeat, after }) = route else { return Ok(None) };
        let mut pieces = Pieces::default();
        pieces.add_path(&before);
        pieces.add(&cycle, repeat);
        pieces.add_path(&after);
        let walks = engine.walks(&pieces.0.iter().map(|(hops, _)| hops.as_slice()).collect::<Vec<_>>(), limits)?;
        let mut segments: Vec<Segment> = walks
            .into_iter()
            .zip(pieces.0)
            .map(|(walk, (_, repeat))| Segment { walk, repeat: Length(repeat) })
            .collect();
        if segments.is_empty() {
            segments.push(Segment { walk: Walk::new(self, start, Vec::new()), repeat: 1.into() });
        }
        Ok(Some(Run { weight: engine.number(value), segments }))
    }
}

/// Lists of hops with their counts.
#[derive(Default)]
struct Pieces(Vec<(Vec<Hop>, UBig)>);

impl Pieces {
    fn add(&mut self, hops: &[Hop], repeat: UBig) {
        match self.0.last_mut() {
            _ if hops.is_empty() || repeat.is_zero() => {}
            Some((last, count)) if last == hops => *count += repeat,
            Some((last, count)) if count.is_one() && repeat.is_one() => last.extend_from_slice(hops),
            _ => self.0.push((hops.to_vec(), repeat)),
        }
    }

    /// Adds a path, folding each cycle that it takes twice or more in a row.
    fn add_path(&mut self, hops: &[Hop]) {
        let mut last_seen: FxHashMap<&Hop, usize> = FxHashMap::default();
        let mut written = 0;
        let mut position = 0;
        while position < hops.len() {
            let earlier = last_seen.insert(&hops[position], position).filter(|&earlier| earlier >= written);
            let cycle = &hops[earlier.unwrap_or(position)..position];
            let again = if cycle.is_empty() {
                0
            } else {
                hops[position..].chunks_exact(cycle.len()).take_while(|chunk| *chunk == cycle).count()
            };
            if again == 0 {
                position += 1;
                continue;
            }
            self.add(&hops[written..position - cycle.len()], UBig::ONE);
            self.add(cycle, (again + 1).into());
            position += again * cycle.len();
            written = position;
        }
        self.add(&hops[written..], UBig::ONE);
    }
}
