//! A trim graph with the least rate of each component.

use crate::graph::{Cycle, CycleSearch, Finding, Hop, Trimmed, least_rate};
use crate::limits::Meter;
use crate::number::{Attempt, Word};
use dashu_ratio::RBig;
use std::sync::Arc;

pub(crate) struct RatedGraph<T> {
    pub graph: Arc<Trimmed<T>>,
    /// The components that have a cycle with steps.
    pub rated: Vec<ComponentRate<T>>,
}

pub(crate) struct ComponentRate<T> {
    pub component: u32,
    pub rate: RBig,
    pub cycle: Cycle<T>,
    /// Potentials under the rate for the members, if they came for free. Otherwise empty.
    pub potentials: Box<[T]>,
}

impl<T: Word> RatedGraph<T> {
    /// Rates the chosen components, or returns a negative cycle of no steps.
    pub fn rate(
        graph: Arc<Trimmed<T>>,
        chosen: impl Fn(&Trimmed<T>, u32) -> bool,
        meter: &mut Meter,
    ) -> Attempt<Result<Self, Vec<Hop>>> {
        let (mut search, mut rated) = (CycleSearch::default(), Vec::new());
        for component in graph.components().filter(|&component| chosen(&graph, component)) {
            match least_rate(&graph, component, &mut search, meter)? {
                Finding::Bounded => {}
                Finding::Least(cycle) => {
                    rated.push(ComponentRate { component, rate: cycle.rate(), cycle, potentials: Box::default() })
                }
                Finding::NegativeEpsilonCycle(cycle) => return Ok(Err(cycle.hops(&graph))),
            }
        }
        Ok(Ok(Self { graph, rated }))
    }

    /// The same for a part of a graph that has been rated before.
    pub fn rate_part(graph: Trimmed<T>, chosen: impl Fn(&Trimmed<T>, u32) -> bool, meter: &mut Meter) -> Attempt<Self> {
        meter.spend(4 * graph.size())?;
        Ok(Self::rate(Arc::new(graph), chosen, meter)?.expect("the whole graph has no negative cycle of zero steps"))
    }

    pub fn least_rate(&self) -> Option<&RBig> {
        self.rated.iter().map(|rated| &rated.rate).min()
    }
}
