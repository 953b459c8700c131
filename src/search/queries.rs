//! The closed form, values and runs, each by the cheapest exact way.

use super::contest::{Task, contest};
use super::engine::{Engine, widening};
use super::goals::{BestRun, Stem, TermsOnly, Values};
use super::peel::peel;
use super::reach::by_terms_or_sweep;
use super::route::Route;
use super::stem::{self, Reweighted};
use super::step::{stepped_form, stepped_values};
use crate::diagnostic::{Error, Result};
use crate::form::{ClosedForm, Envelope, Value};
use crate::work::{Limits, Order};
use dashu_base::BitTest;
use dashu_int::UBig;
use std::sync::Arc;

/// The terms as peeling leaves them, and no stem.
pub(crate) fn terms(engine: &Engine, limits: &Limits) -> Result<ClosedForm> {
    let limits = &engine.weighed(limits);
    let peeled = widening!(engine, limits, |base| peel(base, &mut TermsOnly, limits))?;
    let stem = if peeled.from == 0 { Ok(Vec::new()) } else { Err(Error::limit("the stem has not been worked out")) };
    Ok(ClosedForm { scale: engine.scale.clone(), terms: peeled.terms, from: peeled.from, stem })
}

/// The terms, with the stem if the limits allow one.
pub(crate) fn closed_form(engine: &Engine, limits: &Limits) -> Result<ClosedForm> {
    let stepping = |graph: &_, limits: &_| stepped_form(graph, &engine.scale, limits);
    let graph = engine.unrated(limits);
    let peeling = |limits: &_| Ok((peeled_form(engine, limits)?, None));
    let (form, rate) = contest(Task::Values, graph.map(Arc::as_ref), peeling, stepping, limits)?;
    engine.adopt(graph.zip(rate));
    Ok(form)
}

/// Has the engine rate its components, by stepping if that is quicker. It would do so anyway when asked.
pub(crate) fn rate(engine: &Engine, limits: &Limits) -> Result<()> {
    let graph = engine.unrated(limits).filter(|graph| graph.cyclic_components().take(2).count() == 1);
    let searching = |limits: &Limits| widening!(engine, limits, |_rated| Ok(None));
    let stepping =
        |graph: &_, limits: &_| Ok(stepped_form(graph, &engine.scale, limits)?.and_then(|(_, rate)| rate).map(Some));
    engine.adopt(graph.zip(contest(Task::Rate, graph.map(Arc::as_ref), searching, stepping, limits)?));
    Ok(())
}

/// The same by peeling, so that the terms come from disjoint cycles.
pub(crate) fn peeled_form(engine: &Engine, limits: &Limits) -> Result<ClosedForm> {
    let limits = &engine.weighed(limits);
    widening!(engine, limits, |base| {
        let mut stem = Stem::new(limits);
        let peeled = peel(base, &mut stem, limits)?;
        Ok(ClosedForm { scale: engine.scale.clone(), terms: peeled.terms, from: peeled.from, stem: stem.values })
    })
}

/// The values at these lengths, in any order.
pub(crate) fn values(engine: &Engine, lengths: Vec<UBig>, limits: &Limits) -> Result<Vec<Value>> {
    let Some(longest) = lengths.iter().max() else { return Ok(Vec::new()) };
    if !lengths.is_sorted_by(|a, b| a < b) {
        let mut distinct = lengths.clone();
        distinct.order_by(Ord::cmp);
        distinct.dedup();
        let found = values(engine, distinct.clone(), limits)?;
        return Ok(lengths
            .iter()
            .map(|length| found[distinct.partition_point(|other| other < length)].clone())
            .collect());
    }
    let size = engine.automaton().weight_bits() + longest.bit_len();
    limits.allow_values(size, lengths.len() as u64)?;
    let stepping = |graph: &_, limits: &_| stepped_values(graph, &lengths, limits);
    let peeling = |limits: &Limits| peeled_values(engine, &lengths, &engine.weighed(limits));
    contest(Task::Values, engine.unrated(limits).map(Arc::as_ref), peeling, stepping, limits)
}

/// The lengths are sorted and distinct.
fn peeled_values(engine: &Engine, lengths: &[UBig], limits: &Limits) -> Result<Vec<Value>> {
    let by_peeling = || {
        let (peeled, mut values) = widening!(engine, limits, |base| {
            let mut early = Values::new(lengths, limits);
            Ok((peel(base, &mut early, limits)?, early.values))
        })?;
        let mut meter = limits.meter();
        for length in &lengths[values.len()..] {
            meter.spend(1 + peeled.terms.len())?;
            values.push(Envelope(&peeled.terms).value(length));
        }
        Ok(values)
    };
    let by_sweeping = |limits: &Limits| {
        swept(engine, &Vec::from_iter(lengths.iter().filter_map(|length| length.try_into().ok())), limits)
    };
    by_terms_or_sweep(engine, &lengths[lengths.len() - 1], &by_peeling, &by_sweeping, limits)
}

/// The values at sorted and distinct lengths, without any terms.
pub(crate) fn swept(engine: &Engine, lengths: &[u64], limits: &Limits) -> Result<Vec<Value>> {
    widening!(engine, limits, |base| {
        let mut values = vec![None; lengths.len()];
        Reweighted::new(base, limits)?.improve(lengths, &mut values, &mut stem::budget(limits)).map(|()| values)
    })
}

/// The same where a few walks, each pumped round a cycle, stand for all runs. `None` where they do not.
pub(crate) fn pumped(engine: &Engine, lengths: &[u64], limits: &Limits) -> Result<Option<Vec<Value>>> {
    widening!(engine, limits, |base| Reweighted::new(base, limits)?.pumped(lengths, &mut stem::budget(limits)))
}

/// A best run of this length, if there is one.
pub(crate) fn route(engine: &Engine, length: &UBig, limits: &Limits) -> Result<Option<Route>> {
    let find_optimum =
        || Ok(limits.optional(values(engine, vec![length.clone()], limits))?.and_then(|mut one| one.pop()));
    let limits = &engine.weighed(limits);
    let by_peeling = || {
        widening!(engine, limits, |base| {
            let mut best = BestRun::new(length, &find_optimum, limits);
            peel(base, &mut best, limits).map(|_| best.route)
        })
    };
    let by_sweeping = |limits: &Limits| {
        let length = length.try_into().expect("only a small length is swept to");
        widening!(engine, limits, |base| Reweighted::new(base, limits)?.run(length, None, &mut stem::budget(limits)))
    };
    by_terms_or_sweep(engine, length, &by_peeling, &by_sweeping, limits)
}
