//! Seeing that the vector is an earlier one plus a constant. From there on, everything repeats.

use super::vector::Vector;
use std::collections::VecDeque;

/// So many of the last vectors are kept. A longer period is confirmed by going round it once more.
const MOST_KEPT: usize = 24;

/// The vector of each round from `from` on comes again `period` rounds later, dearer by `gain`.
#[derive(Clone)]
pub(crate) struct Repeat {
    pub from: usize,
    pub period: usize,
    pub gain: i128,
    /// That of the round `from`.
    pub vector: Vector,
}

#[derive(Default)]
pub(crate) struct RepeatFinder {
    /// For each round.
    fingerprints: Vec<Vec<u64>>,
    /// Some vectors with their rounds: the last few, and one whose fingerprints had been seen before.
    recent: VecDeque<(usize, Vector)>,
    suspect: Option<(usize, Vector)>,
    /// The most levels at the bottom of the last vector that seem to be those of an earlier one.
    repeated_levels: usize,
}

impl RepeatFinder {
    /// Takes the reduced vector of the next round, counted from 0. Copies of vectors may take so many bytes.
    pub fn observe(&mut self, vector: &Vector, bytes: usize) -> Option<Repeat> {
        let round = self.fingerprints.len();
        let own = vector.fingerprints();
        let shared = |other: &Vec<u64>| other.iter().zip(&own).take_while(|(a, b)| a == b).count();
        self.repeated_levels = self.fingerprints.iter().map(shared).max().unwrap_or(0);

        // Equal fingerprints prove nothing. They only say which diagrams are worth comparing.
        let mut kept = self.recent.iter().chain(&self.suspect);
        let twin = kept.find(|(earlier, other)| self.fingerprints[*earlier] == own && other.is_parallel_to(vector));
        if let Some((from, earlier)) = twin {
            let gain = vector.least().zip(earlier.least()).map_or(0, |(now, then)| now - then);
            return Some(Repeat { from: *from, period: round - from, gain, vector: earlier.clone() });
        }
        let is_overdue = |(since, _): &(usize, Vector)| round > 2 * since;
        if self.repeated_levels == own.len() && self.suspect.as_ref().is_none_or(is_overdue) {
            self.suspect = Some((round, vector.clone()));
        }
        self.fingerprints.push(own);
        let room = MOST_KEPT.min(bytes / vector.bytes());
        self.recent.drain(..(self.recent.len() + 1).saturating_sub(room).min(self.recent.len()));
        self.recent.extend((room > 0).then(|| (round, vector.clone())));
        None
    }

    /// How many levels seem to repeat already, and how many there are. It is over when all do.
    pub fn progress(&self) -> (usize, usize) {
        (self.repeated_levels, self.fingerprints.last().map_or(0, Vec::len))
    }
}
