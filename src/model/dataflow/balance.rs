//! The balance equations: how often each actor fires in one iteration.

use super::graph::{Graph, total};
use crate::diagnostic::{Error, Need, Result, quoted, too_large};
use crate::graph::Csr;
use crate::residue::lcm;
use crate::work::Limits;
use dashu_base::BitTest;
use dashu_int::UBig;
use dashu_ratio::RBig;

/// Two actors whose counts differ by more bits than this are far past any limit.
const MOST_BITS: usize = 1000;

/// The least firings that leave every channel as it was, if the limits allow that many.
pub(super) fn firings(graph: &Graph, limits: &Limits) -> Result<Vec<u64>> {
    let ends = graph
        .channels
        .iter()
        .enumerate()
        .flat_map(|(index, channel)| [channel.source, channel.target].map(|actor| (actor as u32, index)));
    let touching = Csr::grouped(graph.actors.len(), ends);
    let beyond = || too_large("one iteration", Need::More, "firings", limits.table());
    let mut rounds: Vec<Option<RBig>> = vec![None; graph.actors.len()];
    let mut firings = vec![UBig::ZERO; graph.actors.len()];
    for root in 0..graph.actors.len() {
        if rounds[root].is_some() {
            continue;
        }
        rounds[root] = Some(RBig::ONE);
        let mut connected = vec![root];
        let mut next = 0;
        let mut scale = UBig::ONE;
        while let Some(&actor) = connected.get(next) {
            next += 1;
            let own = rounds[actor].clone().expect("it was set on discovery");
            scale = lcm(&scale, own.denominator());
            if scale.bit_len().max(own.numerator().bit_len()) > MOST_BITS {
                return Err(beyond());
            }
            for channel in touching.of(actor as u32).iter().map(|&index| &graph.channels[index]) {
                let made = total(&channel.production);
                let taken = total(&channel.consumption);
                let (other, here, there) =
                    if channel.source == actor { (channel.target, made, taken) } else { (channel.source, taken, made) };
                let needed = (here > 0 && there > 0).then(|| &own * RBig::from_parts(here.into(), there.into()));
                match (&rounds[other], needed) {
                    _ if made == 0 && taken == 0 => {}
                    (Some(known), Some(needed)) if *known == needed => {}
                    (None, Some(needed)) => {
                        rounds[other] = Some(needed);
                        connected.push(other);
                    }
                    _ => {
                        let [source, target] =
                            [channel.source, channel.target].map(|actor| quoted(&graph.actors[actor].name));
                        let cause = format!(
                            "the graph is inconsistent: no numbers of firings balance the channel {} together with the others; {source} produces {made} on it, and {target} consumes {taken}",
                            quoted(&channel.name)
                        );
                        return Err(Error::input(cause).at_line(channel.line));
                    }
                }
            }
        }
        for actor in connected {
            let (above, below) = rounds[actor].clone().expect("it was set on discovery").into_parts();
            let (_, above) = above.into_parts();
            firings[actor] = above * (&scale / below) * graph.actors[actor].times.len();
        }
    }
    let all: UBig = firings.iter().sum();
    if all > limits.table().into() {
        return Err(too_large("one iteration", Need::Exactly(all), "firings", limits.table()));
    }
    Ok(firings.iter().map(|count| count.try_into().expect("it is within the limit")).collect())
}
