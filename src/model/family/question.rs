//! The questions about a graph problem. Each does only the work that it needs, and keeps what serves for all n.

use super::labelling::Labelling;
use super::origin::Family;
use super::posed::GraphProblem;
use super::solvers::{Finite, Goal, Route, Solution, Solved, route, solve};
use crate::analysis::Rates;
use crate::automaton::{Automaton, Builder};
use crate::diagnostic::{Error, Result};
use crate::number::{Length, Number};
use crate::work::{Limits, distinct};

/// Up to this n, a labelling is found without solving the family for all n. It then has no repeated blocks.
const SHORT: usize = 40;

impl GraphProblem {
    /// An automaton whose f(n) is the optimum on G(n). It answers every other question about f.
    ///
    /// # Errors
    /// If the slices grow with n, or if a limit is reached.
    pub fn automaton(&self, limits: &Limits) -> Result<Automaton> {
        Ok(self.solution(limits)?.automaton().clone().with_origin(Family::new(self)))
    }

    /// The growth rates, for which the smallest graphs and the short rings need not be solved.
    ///
    /// # Errors
    /// If the slices grow with n, or if a limit is reached.
    pub fn rates(&self, limits: &Limits) -> Result<Rates> {
        if self.posed.solution.get().is_some() {
            return self.automaton(limits)?.rates(limits);
        }
        let solution = self.solve(Goal::Rates, limits)?;
        let automaton = solution.automaton().clone().with_origin(Family::new(self));
        match &solution.solved {
            Solved::Transfer(transfer) if transfer.layout().is_ring() => transfer.closed_in(automaton).rates(limits),
            _ => automaton.rates(limits),
        }
    }

    /// The optimum on G(n) for each of these n; `None` where no labelling is allowed.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn values(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Option<Number>>> {
        let Some(longest) = lengths.iter().max() else { return Ok(Vec::new()) };
        let one_by_one =
            |n: usize| if n == 0 { Ok(Some(Number::ZERO)) } else { self.finite(n, limits, &|mut one| one.value()) };
        if let Some(solution) = self.posed.solution.get() {
            return solution.automaton().values(lengths, limits);
        }
        if self.route(longest, limits)? == Route::OneByOne {
            return each(lengths, &one_by_one);
        }
        let goal = usize::try_from(&longest.0).map_or(Goal::Formula, Goal::UpTo);
        match self.solve(goal, limits) {
            Ok(Solution { automaton: None, solved: Solved::Stepped(stepped) }) => {
                each(lengths, &|n| stepped.value(n).map_or_else(|| one_by_one(n), Ok))
            }
            Ok(solution) => self.posed.solution.get_or_init(|| solution).automaton().values(lengths, limits),
            Err(refusal) => self.or_one_by_one(refusal, longest, limits, &|| each(lengths, &one_by_one)),
        }
    }

    /// An optimal labelling of G(n), or `None` if none is allowed. It has been checked against the rules.
    ///
    /// # Errors
    /// If a limit is reached.
    pub fn labelling(&self, length: impl Into<Length>, limits: &Limits) -> Result<Option<Labelling>> {
        let length = length.into();
        let alone = || self.labelling_alone(&length, limits);
        let Some(layout) = self.posed.layout.filter(|layout| length >= (layout.from as u64).into()) else {
            return alone();
        };
        if self.posed.solution.get().is_none() {
            let is_short = !layout.is_ring() && length <= (SHORT as u64).into();
            match self.route(&length, limits)? {
                Route::OneByOne => return alone(),
                Route::Stepping if is_short => return alone(),
                _ => {}
            }
        }
        let solution = match self.solution(limits) {
            Ok(solution) => solution,
            Err(refusal) => return self.or_one_by_one(refusal, &length, limits, &alone),
        };
        let Some(run) = solution.automaton().run(&length, limits)? else { return Ok(None) };
        let blocks = solution.blocks(&length, &run, limits)?;
        Labelling::checked(self, length, run, blocks, limits).map(Some)
    }

    fn labelling_alone(&self, length: &Length, limits: &Limits) -> Result<Option<Labelling>> {
        let n = small(length)?;
        let found =
            if n == 0 { Some((Number::ZERO, Vec::new())) } else { self.finite(n, limits, &|mut one| one.labelling())? };
        let Some((weight, blocks)) = found else { return Ok(None) };
        // A labelling comes with a run, which is here one arc.
        let mut builder = Builder::with_limits(self.semiring(), limits);
        let [start, end] = ["start", "small"].map(|name| builder.state(name));
        builder.initial(start, 0).accepting(end, 0).arc_with_steps(start, end, weight, n as u32);
        let run = builder.build()?.run(length, limits)?.expect("the arc is a run");
        Labelling::checked(self, length.clone(), run, blocks, limits).map(Some)
    }

    /// The number of optimal labellings of G(n) for each of these n. It is 0 where none is allowed.
    ///
    /// # Errors
    /// If a limit is reached. Counts have no formula here, so the work grows with n. Every state is listed for them,
    /// so they do not reach the widths that values do.
    pub fn counts(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Number>> {
        let Some(longest) = lengths.iter().max() else { return Ok(Vec::new()) };
        let one_by_one = |n: usize| if n == 0 { Ok(1.into()) } else { self.finite(n, limits, &|mut one| one.count()) };
        let has_states = |solution: &&Solution| matches!(solution.solved, Solved::Transfer(_));
        let known = self.posed.solution.get().filter(has_states).or(self.posed.states.get());
        if known.is_none() && self.route(longest, limits)? == Route::OneByOne {
            return each(lengths, &one_by_one);
        }
        let home = if self.posed.solution.get().is_none() { &self.posed.solution } else { &self.posed.states };
        let solution = match known {
            Some(solution) => solution,
            None => self.solve(Goal::States, limits).map(|solution| home.get_or_init(|| solution))?,
        };
        // Another thread may just have put a diagram there.
        let Solved::Transfer(transfer) = &solution.solved else { return self.counts(lengths, limits) };
        transfer.allow_counts(&longest.0, limits)?;
        let from = transfer.layout().from;
        let long = distinct(lengths.iter().map(small).collect::<Result<Vec<_>>>()?).into_iter().filter(|&n| n >= from);
        let optima =
            solution.automaton().values(&Vec::from_iter(long.clone().map(|n| Length::from(n as u64))), limits)?;
        let wanted = Vec::from_iter(long.zip(optima).filter_map(|(n, best)| Some((n, best?))));
        let found = transfer.counts(&wanted, limits)?;
        each(lengths, &|n| match wanted.binary_search_by_key(&n, |&(n, _)| n) {
            _ if n < from => one_by_one(n),
            place => Ok(place.map_or(Number::ZERO, |place| found[place].clone())),
        })
    }

    fn route(&self, longest: &Length, limits: &Limits) -> Result<Route> {
        self.work(limits, &|problem| route(problem, longest, limits))
    }

    fn solve(&self, goal: Goal, limits: &Limits) -> Result<Solution> {
        self.work(limits, &|problem| {
            if !self.has_a_formula() {
                let cause = "the width of this family grows with n, so it has no formula here; `eval`, `run` and `draw` solve single graphs";
                return Err(problem.graph_span.error(cause));
            }
            solve(problem, goal, limits)
        })
    }

    fn solution(&self, limits: &Limits) -> Result<&Solution> {
        if let Some(solution) = self.posed.solution.get() {
            return Ok(solution);
        }
        self.solve(Goal::Formula, limits).map(|solution| self.posed.solution.get_or_init(|| solution))
    }

    fn finite<T: Send>(&self, n: usize, limits: &Limits, ask: &(dyn Fn(Finite) -> Result<T> + Sync)) -> Result<T> {
        self.work(limits, &|problem| ask(Finite::new(problem, n, limits)?))
    }

    /// A ring that is too wide for all n may still be solved for a small one. A chain has then been tried that way.
    fn or_one_by_one<T>(
        &self,
        refusal: Error,
        longest: &Length,
        limits: &Limits,
        alone: &dyn Fn() -> Result<T>,
    ) -> Result<T> {
        let refusal = limits.tolerate(refusal)?;
        let is_worth_trying =
            self.posed.layout.is_some_and(|layout| layout.is_ring()) && *longest <= (SHORT as u64).into();
        if is_worth_trying { limits.optional(alone())?.ok_or(refusal) } else { Err(refusal) }
    }
}

fn small(length: &Length) -> Result<usize> {
    let n = length.to_u64().and_then(|n| u32::try_from(n).ok());
    n.map(|n| n as usize).ok_or_else(|| Error::limit("this graph is far too large to be solved by itself"))
}

/// The answer for each length. Each is found once, and the largest first, since that is the one to be refused.
fn each<T: Clone>(lengths: &[Length], answer: &dyn Fn(usize) -> Result<T>) -> Result<Vec<T>> {
    let lengths = lengths.iter().map(small).collect::<Result<Vec<_>>>()?;
    let rising = distinct(lengths.clone());
    let answers = rising.iter().rev().map(|&n| answer(n)).collect::<Result<Vec<_>>>()?;
    Ok(lengths.iter().map(|n| answers[rising.len() - 1 - rising.partition_point(|other| other < n)].clone()).collect())
}

impl Automaton {
    /// For a graph problem, an optimal labelling of G(n), or `None` if none is allowed. It has been checked against the rules.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let labelling = Automaton::from_family("domination of P(n)")?.labelling(3, &Limits::default())?.expect("there is one");
    /// let chosen: Vec<_> = labelling.vertices(&Limits::default())?.into_iter().filter(|vertex| vertex.1 == [1.into()]).collect();
    /// assert_eq!(chosen[0].0, "1");
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is no graph problem, or if a limit is reached.
    pub fn labelling(&self, length: impl Into<Length>, limits: &Limits) -> Result<Option<Labelling>> {
        Family::problem_of(self, limits)?.labelling(length, limits)
    }

    /// For a graph problem, the number of optimal labellings at each of these lengths. It is 0 where none is allowed.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let paths = Automaton::from_family("domination of P(n)")?;
    /// assert_eq!(paths.counts(&[3.into(), 4.into()], &Limits::default())?, [1.into(), 4.into()]);
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If this is no graph problem, or if a limit is reached. Counts have no formula here, so the work grows with n.
    pub fn counts(&self, lengths: &[Length], limits: &Limits) -> Result<Vec<Number>> {
        Family::problem_of(self, limits)?.counts(lengths, limits)
    }
}
