//! Solving one graph of a family, in its narrower direction.

use super::encoding::{Encoded, Steps};
use super::forecast::{self, MANY_NODES, Sample};
use super::instance::{Instance, Order};
use super::layers::{Layer, Tally, Trellis};
use super::packing::Packing;
use super::residuals::unscaled;
use super::slices::{Block, Blocks};
use crate::diagnostic::Result;
use crate::model::family::graphs::{Graph, GraphFamily};
use crate::model::family::problem::{Problem, allow_graph};
use crate::number::Number;
use crate::search::diagram::{Retracer, Vector};
use crate::work::prices::budget;
use crate::work::{Limits, Method, Solver, pooled};

/// With no more labels in the frontier, the order does not matter, and listing the states is the quickest way.
const NARROW: usize = 8;

pub(crate) struct Finite<'p, 'a> {
    problem: &'p Problem<'p>,
    family: &'p GraphFamily,
    n: usize,
    graph: Graph,
    order: Order,
    instance: Instance<'a>,
    pub(super) frontier: usize,
    limits: &'a Limits,
}

/// The cost of the cheapest way through a whole graph, if there is one.
fn least_cost(trellis: &Trellis) -> Option<i128> {
    trellis.distances().pop().filter(|&cost| cost < i128::MAX)
}

impl<'p, 'a> Finite<'p, 'a> {
    pub fn new(problem: &'p Problem<'p>, n: usize, limits: &'a Limits) -> Result<Self> {
        Self::of(problem, &problem.family, n, limits)
    }

    fn of(problem: &'p Problem<'p>, family: &'p GraphFamily, n: usize, limits: &'a Limits) -> Result<Self> {
        allow_graph(family, n, problem.labels.len(), limits)?;
        let graph = family.graph(n, true);
        let mut order = Order::BySlices;
        let mut instance = Instance::new(problem, &graph, order, None, limits)?;
        if instance.frontier() > NARROW && graph.slices() > 1 {
            let across = limits.optional(Instance::new(problem, &graph, Order::ByPlaces, None, limits))?;
            if let Some(across) = across.filter(|across| across.frontier() < instance.frontier()) {
                (order, instance) = (Order::ByPlaces, across);
            }
        }
        Ok(Self { problem, family, n, graph, order, frontier: instance.frontier(), instance, limits })
    }

    fn number(&self, scaled: i128) -> Number {
        unscaled(scaled, &self.instance.scale, self.problem.semiring)
    }

    /// The optimum, if any labelling is allowed.
    pub fn value(&mut self) -> Result<Option<Number>> {
        let least = self.by_either(&|own, steps| Ok(own.step_through(&steps, true)?.0), &least_cost)?;
        Ok(least.map(|least| self.number(least)))
    }

    /// The optimum with a labelling that has it.
    pub fn labelling(&mut self) -> Result<Option<(Number, Vec<Block>)>> {
        let by_diagrams = |own: &Self, steps: Steps| {
            let limits = own.limits;
            // The value alone is quickly refused if it is hopeless.
            if own.frontier > 4 * NARROW && own.step_through(&steps, true)?.0.is_none() {
                return Ok(None);
            }
            pooled(true, limits, || {
                let mut meter = limits.budget("finding a labelling", budget::DIAGRAM);
                let mut swept = Vec::new();
                let walked = Retracer::new(steps, Vector::new(), limits.memory(), &mut meter)?.walk(
                    Vec::new(),
                    &mut swept,
                    &mut meter,
                )?;
                Ok(walked.map(|(_, cost)| (cost, swept)))
            })
        };
        let by_states = |trellis: &Trellis| least_cost(trellis).map(|cost| (cost, trellis.values_to(0)));
        let Some((cost, swept)) = self.by_either(&by_diagrams, &by_states)? else { return Ok(None) };
        let labels = self.instance.per_vertex;
        let position = |place: usize| self.order.position(&self.graph, labels, (place / labels) as u32, place % labels);
        let values = (0..swept.len()).map(|place| swept[position(place) as usize]).collect();
        Ok(Some((self.number(cost), Blocks::new(self.graph.width * labels, values).finish())))
    }

    /// How many labellings have the optimum.
    pub fn count(&mut self) -> Result<Number> {
        let best = self.trellis()?.forward().pop().filter(Tally::is_reached);
        Ok(best.map_or(Number::ZERO, |best| Number(best.ways.into())))
    }

    /// A diagram cannot hold costs that are far apart, and a list of states may then still fit.
    fn by_either<T>(
        &mut self,
        by_diagrams: &dyn Fn(&Self, Steps) -> Result<T>,
        by_states: &dyn Fn(&Trellis) -> T,
    ) -> Result<T> {
        let limits = self.limits;
        limits.runs(Method::OneGraph);
        let is_listed = match limits.strategy().solver {
            Some(Solver::Transfer) => true,
            Some(Solver::Diagram) => false,
            _ => self.frontier <= NARROW && limits.strategy().encoding.is_none(),
        };
        limits.stage(&format!(
            "solving the graph for n = {} by {}",
            self.n,
            if is_listed { "its states" } else { "a decision diagram" }
        ));
        if is_listed {
            return self.trellis().map(|trellis| by_states(&trellis));
        }
        match self.steps().and_then(|steps| by_diagrams(self, steps)) {
            Err(refusal) if refusal.excess().is_none() => {
                let refusal = limits.tolerate(refusal)?;
                limits.optional(self.trellis())?.map(|trellis| by_states(&trellis)).ok_or(refusal)
            }
            outcome => outcome,
        }
    }

    fn trellis(&mut self) -> Result<Trellis> {
        let packing = Packing::new(&mut self.instance, self.limits)?;
        Ok(Trellis::sweep(Layer::only(&[0]), &packing.steps, self.limits.table(), self.limits)?.0)
    }

    fn steps(&mut self) -> Result<Steps> {
        let encoded =
            Encoded::new(&mut self.instance, &|steps, done| Some(steps.iter().rev().nth(done)?), self.limits)?;
        Ok(encoded.steps().clone())
    }

    /// The least cost, and what finding it took. With `may_refuse`, a diagram that gets large is checked against a forecast.
    fn step_through(&self, steps: &Steps, may_refuse: bool) -> Result<(Option<i128>, Sample)> {
        let limits = self.limits;
        limits.runs(Method::Diagram);
        let mut meter = limits.budget("stepping the decision diagram", budget::DIAGRAM);
        let mut vector = Vector::new();
        let mut left = &steps[..];
        let mut most_nodes = 0;
        let n = self.n;
        for pause in [if may_refuse { MANY_NODES } else { usize::MAX }, usize::MAX] {
            pooled(self.frontier > 2 * NARROW, limits, || {
                while let Some((step, earlier)) = left.split_last().filter(|_| vector.nodes() < pause) {
                    vector.step_back(step, limits.memory(), &mut meter)?;
                    left = earlier;
                    most_nodes = most_nodes.max(vector.nodes());
                    if vector.nodes() > MANY_NODES / 4 {
                        let (count, nodes) = (left.len(), vector.nodes());
                        limits.stage(&format!("solving the graph for n = {n} ({count} labels left, {nodes} nodes)"));
                    }
                }
                Ok::<_, crate::diagnostic::Error>(())
            })?;
            if !left.is_empty() {
                self.refuse_if_hopeless()?;
            }
        }
        vector.reduce(&mut meter)?;
        Ok((vector.least(), Sample { nodes: most_nodes as u64, work: meter.spent() }))
    }

    /// Smaller graphs of the same kind show how the work grows: with n if the sweep goes across, and else with the width.
    fn refuse_if_hopeless(&self) -> Result<()> {
        let is_about_n = self.order == Order::ByPlaces || !self.family.is_bounded();
        let Some(asked) = (if is_about_n { u32::try_from(self.n).ok() } else { self.family.width() }) else {
            return Ok(());
        };
        let sample = &mut |size: u32| {
            let family = if is_about_n { self.family.clone() } else { self.family.with_width(size) };
            let n = if is_about_n { size as usize } else { self.n.min(3 * size as usize) };
            let mut smaller = Finite::of(self.problem, &family, n, self.limits)?;
            let steps = smaller.steps()?;
            Ok(Some(smaller.step_through(&steps, false)?.1))
        };
        forecast::allow_diagrams(asked, if is_about_n { "an n" } else { "a width" }, sample, self.limits)
    }
}
