//! Rounds on the whole of what is left.

use super::found::{Consumer, MakeGraph, Peeled, Stretch};
use super::local;
use super::tilted::Round;
use crate::form::Envelope;
use crate::number::{Attempt, Word};
use crate::search::best_first::{Next, Part, best_first};
use crate::search::rated::RatedGraph;
use crate::search::stem::Reweighted;
use crate::work::{Limits, Meter, Method};
use dashu_ratio::RBig;
use std::ops::ControlFlow;

/// Finds the terms, or as many as the consumer needs.
pub(in crate::search) fn peel<T: Word>(
    whole: &RatedGraph<T>,
    consumer: &mut dyn Consumer<T>,
    limits: &Limits,
) -> Attempt<Peeled> {
    let mut peeling = Peeling { whole, consumer, peeled: Peeled::default(), meter: limits.meter() };
    let first = peeling.go_on_with(None)?;
    best_first(first, &mut |remainder| peeling.round(remainder))?;
    Ok(peeling.peeled)
}

/// All that is left of the graph.
struct Remainder<T> {
    rate: RBig,
    /// `None` before anything has been deleted.
    graph: Option<RatedGraph<T>>,
}

impl<T> Part for Remainder<T> {
    fn rate(&self) -> &RBig {
        &self.rate
    }
}

/// How far peeling had got when a round began.
struct Mark {
    from: u64,
    terms: usize,
}

struct Peeling<'a, T> {
    whole: &'a RatedGraph<T>,
    consumer: &'a mut dyn Consumer<T>,
    peeled: Peeled,
    meter: Meter<'a>,
}

impl<T: Word> Peeling<'_, T> {
    /// One round on the whole remainder, and then local ones for as long as they are cheap.
    fn round(&mut self, remainder: Remainder<T>) -> Attempt<Next<Remainder<T>>> {
        let limits = self.meter.limits();
        let base = remainder.graph.as_ref().unwrap_or(self.whole);
        limits.runs(Method::Peel);
        limits.stage(&format!("building the formula ({} states left)", base.graph.state_count()));

        let mark = self.mark();
        let best = base.rated.iter().filter(|rated| rated.rate == remainder.rate);
        let best = Vec::from_iter(best.map(|rated| rated.component));
        let round = Round::of(base, &remainder.rate, &mut self.meter)?;
        let survivors = round.play(&best, base.graph.components(), &mut self.peeled, self.consumer, &mut self.meter)?;
        if self.hand_over(mark, Box::new(|| round.into_reweighted(limits)))?.is_break() {
            return Ok(Next::Stop);
        }
        let rest = survivors.rate(&base.graph.network(), &mut self.meter)?;
        drop((survivors, remainder));

        let mark = self.mark();
        let Some(survivors) = local::rounds(&rest, &mut self.peeled, self.consumer, &mut self.meter)? else {
            return self.go_on_with(Some(rest));
        };
        if self.hand_over(mark, Box::new(|| Reweighted::new(&rest, limits)))?.is_break() {
            return Ok(Next::Stop);
        }
        let rest = survivors.rate(&rest.graph.network(), &mut self.meter)?;
        self.go_on_with(Some(rest))
    }

    /// Another round if a cycle is left. Otherwise the runs that are left are the last of the stem.
    fn go_on_with(&mut self, graph: Option<RatedGraph<T>>) -> Attempt<Next<Remainder<T>>> {
        let base = graph.as_ref().unwrap_or(self.whole);
        if let Some(rate) = base.least_rate().cloned() {
            return Ok(Next::Parts(vec![Remainder { rate, graph }]));
        }
        let limits = self.meter.limits();
        let mark = self.mark();
        let past_the_longest = base.graph.longest_run().map_or(0, |longest| longest + 1);
        self.peeled.from = self.peeled.from.max(past_the_longest);
        self.hand_over(mark, Box::new(|| Reweighted::new(base, limits))).map(|_| Next::Stop)
    }

    fn mark(&self) -> Mark {
        Mark { from: self.peeled.from, terms: self.peeled.terms.len() }
    }

    /// Shows the consumer the lengths that have been passed over since the mark.
    fn hand_over(&mut self, mark: Mark, graph: MakeGraph<'_, '_, T>) -> Attempt<ControlFlow<()>> {
        assert!(mark.from <= self.peeled.from, "a round never makes the terms hold earlier");
        debug_assert!(self.peeled.terms[mark.terms.saturating_sub(1)..].is_sorted_by_key(|term| &term.rate));
        let earlier = Envelope(&self.peeled.terms[..mark.terms]);
        self.consumer.stretch(Stretch { lengths: mark.from..self.peeled.from, earlier }, graph)
    }
}
