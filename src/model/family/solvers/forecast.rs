//! Refusing a family that is hopelessly wide, in seconds and with a width that fits. Narrower ones are solved, and
//! their growth is carried on. A forecast only ever refuses, so no answer rests on it.

use crate::diagnostic::{Error, Need, Result, too_large};
use crate::work::Limits;
use crate::work::prices::budget;

/// A diagram of so many nodes is worth a forecast.
pub(super) const MANY_NODES: usize = 400_000;
/// Narrower families are solved until one takes so many operations, or has so many states.
const SAMPLE_WORK: u64 = 8_000_000;
const SAMPLE_STATES: u64 = 200_000;
/// A diagram takes about so many bytes for each node while it is stepped.
const BYTES_PER_NODE: u64 = 250;
/// A forecast may be too high by this factor.
const DOUBT: u64 = 3;
/// The width that is offered takes about this share of the budget of operations, which is a minute or so.
const OFFERED_SHARE: u64 = 100;

/// What a diagram took: its most nodes, and the operations.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub nodes: u64,
    pub work: u64,
}

/// The sizes at the widths 1, 2, … `asked`, from the first few. They often alternate with the width's parity, or
/// follow it modulo 4, so each is foreseen from the one so many before. `None` if too few are known.
fn carried_on(mut sizes: Vec<u64>, asked: u32) -> Option<Vec<u64>> {
    let span = [(9, 4), (5, 2), (2, 1)].into_iter().find(|&(needed, _)| sizes.len() >= needed)?.1;
    let last = u128::from(sizes[sizes.len() - 1]);
    let earlier = u128::from(sizes[sizes.len() - 1 - span].max(1));
    while sizes.len() < asked as usize && sizes[sizes.len() - 1] < u64::MAX {
        sizes.push(u64::try_from(u128::from(sizes[sizes.len() - span]) * last / earlier).unwrap_or(u64::MAX));
    }
    Some(sizes)
}

fn with_an_offer(refusal: Error, asked: u32, what: &str, fitting: usize) -> Error {
    match fitting.min(asked as usize - 1) {
        0 => refusal,
        fitting => refusal.with_hint(format!("in place of {asked}, {what} of about {fitting} would fit")),
    }
}

/// `sample` solves a narrower family, unless its diagram does not repeat soon.
pub(super) fn allow_diagrams(
    asked: u32,
    what: &str,
    sample: &mut dyn FnMut(u32) -> Result<Option<Sample>>,
    limits: &Limits,
) -> Result<()> {
    limits.stage("solving smaller graphs, to foresee the work");
    let mut samples: Vec<Sample> = Vec::new();
    for width in 1..asked {
        match sample(width) {
            Ok(Some(found)) => samples.push(found),
            // The rules may well make no sense on the smallest graphs.
            Ok(None) | Err(_) if samples.last().is_none_or(|last| last.work < SAMPLE_WORK / 100) => {
                limits.poll()?;
                samples.push(samples.last().copied().unwrap_or(Sample { nodes: 1, work: 1 }));
            }
            _ => break,
        }
        if samples[samples.len() - 1].work > SAMPLE_WORK {
            break;
        }
    }
    let Some(nodes) = carried_on(samples.iter().map(|sample| sample.nodes).collect(), asked) else { return Ok(()) };
    // A wider family has more steps in a slice, and more slices before it repeats.
    let last = samples[samples.len() - 1];
    let work = |width: usize| {
        let known = u128::from(last.nodes.max(1)) * (samples.len() as u128).pow(2);
        let growth = u128::from(nodes[width - 1]) * (width as u128).pow(2);
        u64::try_from(growth.saturating_mul(last.work.into()) / known).unwrap_or(u64::MAX)
    };
    let allowed_work = limits.table().saturating_mul(budget::DIAGRAM);
    let allowed_nodes = limits.memory() as u64 / BYTES_PER_NODE;
    let widest = nodes.len();
    let refusal = if nodes[widest - 1] / DOUBT > allowed_nodes {
        Error::beyond_memory(
            "the decision diagram",
            nodes[widest - 1].saturating_mul(BYTES_PER_NODE),
            limits.memory() as u64,
        )
    } else if work(widest) / DOUBT > allowed_work {
        too_large("stepping the decision diagram", Need::About(work(widest).into()), "operations", allowed_work)
    } else {
        return Ok(());
    };
    let fits = |&width: &usize| nodes[width - 1] <= allowed_nodes / 2 && work(width) <= allowed_work / OFFERED_SHARE;
    Err(with_an_offer(refusal, asked, what, (1..=widest).take_while(fits).count()))
}

/// For each width up to the one `asked`, about how many states the transfer graph has. `states` counts them, if they
/// are at most so many.
pub(super) struct StateForecast {
    asked: u32,
    sizes: Vec<u64>,
}

impl StateForecast {
    pub fn new(asked: u32, states: &mut dyn FnMut(u32, u64) -> Result<u64>, limits: &Limits) -> Result<Self> {
        limits.stage("exploring narrower families, to foresee the size");
        let mut sizes: Vec<u64> = Vec::new();
        for width in 1..asked {
            match states(width, 5 * SAMPLE_STATES) {
                Ok(size) => sizes.push(size),
                Err(error) if error.excess().is_some() => break,
                Err(_) => sizes.push(1),
            }
            limits.poll()?;
            if sizes[sizes.len() - 1] > SAMPLE_STATES {
                break;
            }
        }
        Ok(Self { asked, sizes: carried_on(sizes.clone(), asked).unwrap_or(sizes) })
    }

    pub fn is_hopeless(&self, allowed: u64) -> bool {
        self.sizes.last().is_some_and(|size| size / DOUBT > allowed)
    }

    pub fn with_an_offer(&self, refusal: Error, allowed: u64) -> Error {
        with_an_offer(refusal, self.asked, "a width", self.sizes.iter().take_while(|&&size| size <= allowed).count())
    }
}
