//! The best growth rate of a dataflow graph, in the terms of dataflow.

use super::rates::Rates;
use crate::number::Number;
use dashu_ratio::RBig;

/// How fast a dataflow graph runs when every actor fires as soon as it can. See [`Rates::throughput`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Throughput {
    /// The time that one iteration takes in the long run.
    pub time_per_iteration: Number,
    /// Its inverse; `None` if no cycle holds the graph back.
    pub iterations_per_time: Option<Number>,
    /// The actors on a critical cycle, in its order and each once.
    pub critical_actors: Vec<String>,
}

impl Rates {
    /// For an automaton that was read from a dataflow graph, what the best rate means there.
    pub fn throughput(&self) -> Option<Throughput> {
        let best = self.growth_rates().first()?;
        let (cycle, time) = (best.cycle(), best.rate().clone());
        let actors = cycle.automaton().actors()?;
        let mut is_listed = vec![time.is_zero(); actors.names.len()];
        let on_cycle = cycle
            .arcs()
            .map(|arc| actors.of(arc.source.0))
            .filter(|&actor| !std::mem::replace(&mut is_listed[actor], true));
        Some(Throughput {
            critical_actors: on_cycle.map(|actor| actors.names[actor].clone()).collect(),
            iterations_per_time: (!time.is_zero()).then(|| Number(RBig::ONE / &time.0)),
            time_per_iteration: time,
        })
    }
}
