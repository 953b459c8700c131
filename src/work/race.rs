//! Two searches for one answer. The one that needs less work wins, however the threads are scheduled.

use super::limits::Limits;
use super::parallel::{NAP, joined};
use super::racer::{Racer, Track};
use super::strategy::Method;
use crate::diagnostic::{ErrorKind, Result};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// Most inputs are done within this many nominal nanoseconds, and need no thread.
const SOLO: u64 = 2_000_000;

/// A search that may decline, with `None`, after its name for the log.
pub(crate) type Entrant<'a, T> = (&'static str, &'a (dyn Fn(&Limits) -> Result<Option<T>> + Sync));

/// The result of the search that needs less work, once the favourite has had its head start.
/// A search that meets a size limit leaves the field to the other, and the error stands if that
/// has no answer either.
pub(crate) fn race<T: Send>(entrants: [Entrant<T>; 2], head_start: u64, limits: &Limits) -> Result<Option<T>> {
    // The results wait here, so that the race itself is compiled once for all their types.
    let results = [Mutex::new(None), Mutex::new(None)];
    let result_of = |index: usize| results[index].lock().expect("nothing panics while it holds the lock");
    let run = |index: usize, limits: &Limits| {
        let (_, search) = entrants[index];
        let Some(result) = search(limits)? else { return Ok(None) };
        *result_of(index) = Some(result);
        Ok(Some(index))
    };
    let favourite = |limits: &Limits| run(0, limits);
    let outsider = |limits: &Limits| run(1, limits);
    let [(favourite_name, _), (outsider_name, _)] = entrants;
    let winner = winner([(favourite_name, &favourite), (outsider_name, &outsider)], head_start, limits)?;
    Ok(winner.and_then(|index| result_of(index).take()))
}

/// The race between searches that each give their own index.
fn winner(entrants: [Entrant<usize>; 2], head_start: u64, limits: &Limits) -> Result<Option<usize>> {
    let [(favourite, _), (outsider, _)] = entrants;
    tracing::debug!(favourite, outsider, head_start, "a race begins");
    let heat = Heat { entrants, head_start, limits };
    if head_start <= SOLO
        && let Outcome::Finished(_, result) = heat.run(0, &Racer::new(&Track::new(head_start), 0))
    {
        return result.map(Some);
    }
    match heat.side_by_side().unwrap_or_else(|| heat.in_turns()) {
        [Outcome::Finished(first, result), Outcome::Finished(second, _)] if first <= second => result.map(Some),
        [_, Outcome::Finished(_, result)] | [Outcome::Finished(_, result), _] => result.map(Some),
        [Outcome::Out(first), Outcome::Out(second)] => first.and(second).map(|()| None),
        _ => unreachable!("nobody loses unless the other has finished"),
    }
}

enum Outcome {
    /// At this count. Bad input, a deadline and an interrupt end the race too.
    Finished(u64, Result<usize>),
    /// It declined, or met a size limit.
    Out(Result<()>),
    Lost,
}

struct Heat<'a> {
    entrants: [Entrant<'a, usize>; 2],
    head_start: u64,
    limits: &'a Limits,
}

impl Heat<'_> {
    fn run(&self, index: usize, racer: &Arc<Racer>) -> Outcome {
        if racer.has_lost() {
            return Outcome::Lost;
        }
        let (search, _) = self.entrants[index];
        let _span = tracing::debug_span!("race", search).entered();
        let outcome = self.run_to_the_end(index, racer);
        match &outcome {
            Outcome::Finished(count, _) => tracing::debug!(count, "finished"),
            Outcome::Out(Ok(())) => tracing::debug!("declined"),
            Outcome::Out(Err(refusal)) => tracing::debug!(%refusal, "met a limit"),
            Outcome::Lost => tracing::debug!(count = racer.spent(), "called off"),
        }
        outcome
    }

    fn run_to_the_end(&self, index: usize, racer: &Arc<Racer>) -> Outcome {
        racer.track.running.fetch_add(1, Relaxed);
        let (_, search) = self.entrants[index];
        let result = search(&self.limits.for_racer(racer));
        racer.track.running.fetch_sub(1, Relaxed);
        let result = match (result, self.limits.poll()) {
            (Err(_), Err(stop)) => Err(stop),
            _ if racer.has_lost() => return Outcome::Lost,
            (Ok(None), _) => return Outcome::Out(Ok(())),
            (Err(error), _) if error.kind() == ErrorKind::Limit => return Outcome::Out(Err(error)),
            (Ok(Some(value)), _) => Ok(value),
            (Err(error), _) => Err(error),
        };
        racer.track.finish.fetch_min(racer.spent(), Relaxed);
        Outcome::Finished(racer.spent(), result)
    }

    fn racers(&self, finish: u64) -> [Arc<Racer>; 2] {
        let track = Track::new(finish);
        [0, self.head_start].map(|handicap| Racer::new(&track, handicap))
    }

    /// The outsider sleeps through the head start, so that the favourite has the cores and the memory.
    fn side_by_side(&self) -> Option<[Outcome; 2]> {
        /// Wakes the outsider, even if the favourite panics.
        struct Signal<'a>(&'a AtomicBool, &'a thread::Thread);
        impl Drop for Signal<'_> {
            fn drop(&mut self) {
                let Self(is_over, outsider) = self;
                is_over.store(true, Relaxed);
                outsider.unpark();
            }
        }
        let [favourite, outsider] = self.racers(u64::MAX);
        let is_over = AtomicBool::new(false);
        let wait_and_run = || {
            // The clock counts too, since work is reported late. It decides only when the outsider runs, not who wins.
            let waking = Instant::now() + Duration::from_nanos(self.head_start);
            while !is_over.load(Relaxed) && favourite.spent() < self.head_start && Instant::now() < waking {
                thread::park_timeout(NAP);
            }
            self.run(1, &outsider)
        };
        thread::scope(|scope| {
            let wanted = !self.limits.strategy().is_serial;
            let thread = wanted.then(|| thread::Builder::new().spawn_scoped(scope, wait_and_run).ok())??;
            self.limits.runs(Method::Threads);
            let signal = Signal(&is_over, thread.thread());
            let first = self.run(0, &favourite);
            drop(signal);
            Some([first, joined(thread)])
        })
    }

    /// The same race on one thread: each starts afresh with a budget that doubles.
    fn in_turns(&self) -> [Outcome; 2] {
        let mut outcomes = [Outcome::Lost, Outcome::Lost];
        let mut budget = self.head_start.max(SOLO);
        loop {
            budget = budget.saturating_mul(2);
            let is_alone = outcomes.iter().any(|outcome| matches!(outcome, Outcome::Out(_)));
            for (index, racer) in self.racers(if is_alone { u64::MAX } else { budget }).iter().enumerate() {
                if matches!(outcomes[index], Outcome::Lost) {
                    outcomes[index] = self.run(index, racer);
                }
            }
            if !matches!(outcomes, [Outcome::Lost, Outcome::Lost | Outcome::Out(_)] | [Outcome::Out(_), Outcome::Lost])
            {
                return outcomes;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Error;

    #[test]
    fn the_lower_count_wins_whoever_is_quicker() {
        for strategy in ["", "serial"] {
            let limits = Limits::default().with_strategy(strategy.parse().unwrap());
            let entrant = |name: char, operations: usize, delay: u64| {
                move |limits: &Limits| {
                    thread::sleep(Duration::from_millis(delay));
                    limits.meter().at_cost(1).spend(operations).map(|()| Some(name))
                }
            };
            let slow = entrant('s', 30_000_000, 10);
            let quick = entrant('q', 31_000_000, 0);
            assert_eq!(race([("slow", &slow), ("quick", &quick)], 0, &limits).unwrap(), Some('s'));
            assert_eq!(race([("quick", &quick), ("slow", &slow)], 0, &limits).unwrap(), Some('s'));
            assert_eq!(race([("quick", &quick), ("slow", &slow)], 1_000_000, &limits).unwrap(), Some('q'));

            let refusing = |_: &Limits| Err(Error::limit("too large"));
            let declining = |_: &Limits| Ok(None);
            assert_eq!(race([("refusing", &refusing), ("quick", &quick)], 5, &limits).unwrap(), Some('q'));
            assert_eq!(
                race::<char>([("declining", &declining), ("refusing", &refusing)], 5, &limits).unwrap_err().to_string(),
                "too large"
            );
        }
    }
}
