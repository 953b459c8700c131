//! What the engine's work is taken to cost, how much of it is allowed, and who starts ahead in a race.
//!
//! A [`Meter`](super::Meter) counts work and not time, so that a refusal and the winner of a race are the same on
//! every machine. A price that is off by half costs some time, and never changes a value.
//!
//! The budgets here are those of the main searches. Readers, models, constructions and the tidying of a formula state
//! their own where they call `Limits::budget`.
//!
//! To measure a price again, pick a model of `bench/zoo.py` on which its stage takes most of the time, and run
//! `unitrop -v analyze` on it with `--strategy peel,serial` or `step,serial`. The log has the time of each stage,
//! and the count of nominal nanoseconds with which the search ends. Scale the price until the two agree.
//! After changing a price or a head start, `bench/run.py loop large` must be no worse.

/// Prices in *operations*. Following one arc, or looking at one state, is one, and such loops name no price.
pub(crate) mod operations {
    /// A turn through the queue of the parametric search.
    pub const OFFER: usize = 2;
    /// Moving a state in the tree of the search for a negative cycle.
    pub const RELINK: usize = 4;
    /// For each state and arc: cutting out a part and finding its components.
    pub const CUT_OUT: usize = 4;
    /// For each state and arc: a new round of peeling, with its potentials, two searches and trimming.
    pub const ROUND: usize = 4;
    /// The same on a region, which has to be put together first.
    pub const REGION: usize = 7;
    /// A path of a half-search, through the heap.
    pub const PATH: usize = 30;
    /// So many pairs of ended paths are tried for each path that the search without pairing may need.
    pub const PAIRINGS_PER_PATH: u64 = 4;
    /// A state or an arc at one residue, in the search for the terms of every state.
    pub const PAIR: usize = 12;
    /// Turning a term into a ceiling, in fractions.
    pub const CEILING: usize = 40;
    /// The value of a term at a length, or comparing a value with a line.
    pub const VALUE: usize = 4;
    /// The same with the value put into a table.
    pub const TABLE_ENTRY: usize = 10;
    /// Where two lines cross.
    pub const CROSSING: usize = 30;
    /// Sorting one line of a term.
    pub const SORTED_LINE: usize = 4;
    /// Going on to the next length in the sparse sweep.
    pub const LAYER: usize = 4;
    /// What an arc of several steps costs there beyond one of a single step.
    pub const LONG_ARC: usize = 2;
    /// The same for one of tens of thousands of steps.
    pub const FAR_ARC: usize = 15;
    /// A turn through the queue there, along arcs of no steps.
    pub const INSTANT_STATE: usize = 8;
    /// A state or an arc in the searches from a pivot of `slack`.
    pub const PIVOT_SEARCH: usize = 2;
    /// So many entries of a plain array are filled or compared in one operation.
    pub const ENTRIES_SCANNED: usize = 4;
    /// The same for a list of flags or pointers that is filtered, and for one that is only allocated.
    pub const ENTRIES_FILTERED: usize = 8;
    pub const ENTRIES_ALLOCATED: usize = 100;
}

/// Prices in nominal nanoseconds.
pub(crate) mod nanoseconds {
    /// One operation, on a graph that fits in the cache.
    pub const OPERATION: u64 = 10;
    /// One operation of the sparse sweep.
    pub const SPARSE_OPERATION: u64 = 3;
    /// Working out a value of the sparse sweep in big integers, and using it.
    pub const EXIT: u64 = 100;
    /// For each state and arc: preparing a band sweep, and opening the rows of its component.
    pub const BAND_SETUP: u64 = 40;
    pub const BAND_ROW: u64 = 20;
    /// For each state and arc: preparing a dense sweep. And what each of its layers takes in any case.
    pub const DENSE_SETUP: u64 = 60;
    pub const DENSE_LAYER: u64 = 60;
    /// An arc out of a walk of the fronts, through the heap and the table.
    pub const FRONT_ARC: u64 = 100;
    /// Pumping the best walk of one class up to a length.
    pub const PUMPING: u64 = 25;
    /// What the fronts may take for each pair that a sweep would visit: about a third of what the sweep takes.
    pub const FRONTS_FOR_F: u64 = 1;
    pub const FRONTS_FOR_EACH_STATE: u64 = 10;
    /// For each state and arc: finding how deep the graph is, laying it out, and planning a layer.
    pub const DEPTH: u64 = 10;
    pub const LAYOUT: u64 = 20;
    pub const PLAN: u64 = 12;
    /// Testing an arc or an entry for whether a period holds.
    pub const PERIOD_TEST: u64 = 2;
    /// Reading one line off the repeating vector: for f, as a value, and as part of a state's term.
    pub const EXIT_LINE: u64 = 10;
    pub const VECTOR_ENTRY: u64 = 20;
    pub const TERM_ENTRY: u64 = 50;
    /// So many bytes go through vector instructions in one nanosecond.
    pub const VECTOR_BYTES: usize = 48;
}

/// Budgets, for each entry that a table may have. By default that is ten million.
pub(crate) mod budget {
    /// In nanoseconds: half a minute.
    pub const STEPPING: u64 = 3000;
    /// In operations of the sparse sweep: some twenty seconds.
    pub const SWEEPS: u64 = 600;
    /// In operations: a tenth of a second.
    pub const OTHER_CLASSES: u64 = 1;
    /// In operations: some twenty seconds.
    pub const STATE_TERMS: u64 = 200;
    /// The same.
    pub const SHORTEST_RUNS: u64 = 200;
    /// In pairs of paths for one term: a few seconds.
    pub const PAIRINGS: u64 = 50;
    /// In operations of one term's search, where that is seen to be quadratic: an hour or so.
    pub const QUADRATIC_TERM: u64 = 3000;
    /// A minute or two.
    pub const SLACK: u64 = 2000;
    /// About an hour, which only a large graph is given.
    pub const CLOSED_WALKS: u64 = 40_000;
    /// In edges of a decision diagram: about an hour too.
    pub const DIAGRAM: u64 = 50_000;
}

/// How long the favourite of a race runs alone, in nanoseconds for each state and arc. That only keeps the likely
/// loser from taking a core and memory.
pub(crate) mod head_start {
    pub const PEELING: u64 = 5;
    /// On the largest graphs a second search would take too much memory to be started lightly.
    pub const PEELING_IF_HUGE: u64 = 300;
    pub const STEPPING: u64 = 200;
    /// For the search for the least rate alone.
    pub const RATING: u64 = 20;
    /// What stepping gets when it is asked for. It must end, since the transient may be 10^18.
    pub const FORCED: u64 = 200_000;
    /// In all, however small the graph is.
    pub const LEAST: u64 = 1_000_000;
}
