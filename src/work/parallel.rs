//! Work on several threads. A result never depends on how many the system granted.
//!
//! The code that starts threads is large, and would be compiled anew for each closure. So each generic function here
//! only wraps its work in a [`Task`], and a function that is compiled once does the rest.

use super::limits::Limits;
use super::strategy::Method;
use crate::diagnostic::Result;
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, OnceLock};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

pub(super) const NAP: Duration = Duration::from_micros(500);

thread_local! {
    static IS_SPLITTING: Cell<bool> = const { Cell::new(false) };
}

/// Work that leaves its result in a variable of its caller.
type Task<'a> = Box<dyn FnOnce() + Send + 'a>;

pub(super) fn joined<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs two jobs, on two threads if that is `worthwhile`.
pub(crate) fn both<A: Send, B>(
    worthwhile: bool,
    limits: &Limits,
    first: impl Fn() -> A + Sync,
    second: impl FnOnce() -> B,
) -> (A, B) {
    let mut a = None;
    let mut b = None;
    run_both(worthwhile, limits, &mut || a = Some(first()), Box::new(|| b = Some(second())));
    a.zip(b).expect("both jobs have run")
}

fn run_both(worthwhile: bool, limits: &Limits, first: &mut (dyn FnMut() + Send), second: Box<dyn FnOnce() + '_>) {
    let had_a_thread = thread::scope(|scope| {
        let wanted = worthwhile && !limits.strategy().is_serial;
        let thread = wanted.then(|| thread::Builder::new().spawn_scoped(scope, &mut *first).ok()).flatten();
        if thread.is_some() {
            limits.runs(Method::Threads);
        }
        second();
        thread.map(joined).is_some()
    });
    if !had_a_thread {
        first();
    }
}

/// Runs work that recurses deeply, as parsing does, whatever the caller's own stack is like.
pub(crate) fn on_a_deep_stack(work: &mut (dyn FnMut() -> Result<()> + Send)) -> Result<()> {
    /// Enough for the deepest nesting that is allowed, even without optimisation. Only what is used takes memory.
    const STACK: usize = 64 << 20;
    thread::scope(|scope| joined(thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work)?))
}

fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| thread::available_parallelism().map_or(1, usize::from))
}

/// Runs a job in which [`split`] may use up to eight cores. Starting the threads takes about 0.1 ms.
pub(crate) fn pooled<T: Send>(worthwhile: bool, limits: &Limits, job: impl FnOnce() -> T + Send) -> T {
    let mut result = None;
    run_pooled(worthwhile, limits, Box::new(|| result = Some(job())));
    result.expect("the job has run")
}

fn run_pooled(worthwhile: bool, limits: &Limits, job: Task) {
    let wanted = worthwhile && !limits.strategy().is_serial && cores() > 1;
    let pool = || rayon_core::ThreadPoolBuilder::new().num_threads(cores().min(8)).build().ok();
    match (wanted && rayon_core::current_thread_index().is_none()).then(pool).flatten() {
        Some(pool) => {
            limits.runs(Method::Threads);
            pool.install(|| with_standby(job));
        }
        None => job(),
    }
}

fn with_standby<T>(job: impl FnOnce() -> T) -> T {
    let running = Arc::new(());
    let watch = Arc::downgrade(&running);
    rayon_core::spawn_broadcast(move |_| stand_by(|| watch.strong_count() > 0));
    job()
}

/// Takes pieces of work without going to sleep between them. Waking a core can take longer than a piece does.
fn stand_by(is_wanted: impl Fn() -> bool) {
    let mut last_piece = Instant::now();
    // A thread that gets here while it waits in a split has work to go back to.
    while !IS_SPLITTING.get() && is_wanted() {
        if rayon_core::yield_now() == Some(rayon_core::Yield::Executed) {
            last_piece = Instant::now();
        } else if last_piece.elapsed() > 2 * NAP {
            thread::sleep(NAP);
        } else {
            thread::yield_now();
        }
    }
}

/// How many ways to [`split`] work now: 1 outside a pool, and less while a rival keeps a core busy.
pub(crate) fn ways(limits: &Limits) -> usize {
    let rivals = limits.racer().map_or(0, |racer| racer.track.running.load(Relaxed).saturating_sub(1) as usize);
    let is_pooled = rayon_core::current_thread_index().is_some() && !limits.strategy().is_serial;
    if is_pooled { rayon_core::current_num_threads().min(cores().saturating_sub(rivals)).max(1) } else { 1 }
}

/// Does each piece of work, side by side if there are several. Then [`ways`] must be more than 1.
pub(crate) fn split<P: Send, R: Send>(pieces: Vec<P>, work: &(impl Fn(P) -> R + Sync)) -> Vec<R> {
    let mut results = Vec::new();
    results.resize_with(pieces.len(), || None);
    let mut tasks: Vec<Task> = Vec::with_capacity(pieces.len());
    for (piece, result) in pieces.into_iter().zip(&mut results) {
        tasks.push(Box::new(move || *result = Some(work(piece))));
    }
    run_split(tasks);
    results.into_iter().map(|result| result.expect("every piece is done")).collect()
}

fn run_split(mut tasks: Vec<Task>) {
    if tasks.len() < 2 {
        return tasks.into_iter().for_each(|task| task());
    }
    let rest = tasks.split_off(tasks.len() / 2);
    let was_splitting = IS_SPLITTING.replace(true);
    rayon_core::join(|| run_split(tasks), || run_split(rest));
    IS_SPLITTING.set(was_splitting);
}

/// A job for [`share_out`].
pub(crate) type Job<'a> = Box<dyn FnOnce() -> Result<()> + Send + 'a>;

/// Does all the jobs, on whichever core is free. The first error in their order is the result.
pub(crate) fn share_out(jobs: Vec<Job>, limits: &Limits) -> Result<()> {
    if ways(limits) > 1 {
        return split(jobs, &|job: Job| job()).into_iter().collect();
    }
    jobs.into_iter().try_for_each(|job| job())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nested_splits_end_while_others_stand_by() {
        for _ in 0..300 {
            let pool = rayon_core::ThreadPoolBuilder::new().num_threads(8).build().unwrap();
            let doubled = pool.install(|| with_standby(|| split(Vec::from_iter(0..8), &|piece| 2 * piece)));
            assert_eq!(doubled, [0, 2, 4, 6, 8, 10, 12, 14]);
        }
    }
}
