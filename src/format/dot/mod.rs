//! Graphviz DOT: plain graphs, Vcsn's automata, and our own, which mark initial and final states.

mod parser;
mod tokens;
mod vcsn;
mod write;

pub(super) use write::write;

use super::context::Context;
use crate::automaton::State;
use crate::error::{Error, Result};
use crate::message::{Hint, message};
use crate::number::Number;
use crate::text::{quoted, suggestion};
use parser::{Attributes, Document};
use tokens::{Token, Tokens};

/// Whether the text begins like a DOT graph.
pub(super) fn begins(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let mut next = || tokens.next().ok().map(|pair| pair.0);
    let mut first = next();
    if first.as_ref().is_some_and(|token| token.is_keyword("strict")) {
        first = next();
    }
    first.is_some_and(|token| token.is_keyword("digraph") || token.is_keyword("graph"))
        && [next(), next()].contains(&Some(Token::Mark('{')))
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<()> {
    let document = Document::parse(text, context)?;
    if let Some((line, description)) = document.graph.get("vcsn_context") {
        context.line = line;
        return vcsn::read(&document, description, context).map_err(|error| error.at_line(line));
    }
    if let Some((line, semiring)) = document.graph.get("semiring") {
        context.at_line(line, |context| context.declare(semiring.parse()?, semiring))?;
    }
    context.has_ends = document.graph.get("ends").is_some();
    let mut states: Vec<Option<State>> = Vec::with_capacity(document.nodes.len());
    for (node, attributes) in (0..).zip(&document.nodes) {
        let is_state = attributes.get("marker").is_none();
        let state = is_state.then(|| context.builder.state(&document.names.get(node)));
        for (key, add) in [
            ("initial", crate::Builder::initial as fn(&mut _, _, Number) -> &mut _),
            ("final", crate::Builder::accepting),
        ] {
            if let Some((state, (line, weight))) = state.zip(attributes.get(key)) {
                context.has_ends = true;
                let weight = if weight.eq_ignore_ascii_case("true") { "0" } else { weight };
                if let Some(weight) = context.at_line(line, |context| context.weight(weight))? {
                    add(&mut context.builder, state, weight);
                }
            }
        }
        states.push(state);
    }
    let arcs = || {
        document.edges.iter().filter_map(|edge| {
            Some((states[edge.tail as usize]?, states[edge.head as usize]?, &document.bundles[edge.bundle as usize]))
        })
    };
    let keys = weight_keys(arcs().map(|arc| &arc.2.1), context)?;
    let is_numeral =
        |attributes: &Attributes, key| attributes.get(key).and_then(|pair| Number::recognise(pair.1)?.ok());
    let labels_differ = |attributes: &Attributes| {
        is_numeral(attributes, "weight").zip(is_numeral(attributes, "label")).is_some_and(|pair| pair.0 != pair.1)
    };
    let oversights = [
        (
            !context.has_ends && document.nodes.iter().any(|node| node.get("shape").is_some()),
            message!["a double circle does not make a state final; ", Hint::FINAL, " does"],
        ),
        (
            arcs().any(|arc| arc.2.1.get("dir").is_some_and(|pair| pair.1 != "forward")),
            "`dir` changes only the drawing, so each arc runs as it is written".into(),
        ),
        (
            keys.len() > 1 && arcs().any(|arc| labels_differ(&arc.2.1)),
            message!["`weight` was used where `label` is another number; ", Hint::WEIGHT_ATTRIBUTE, " chooses"],
        ),
    ];
    context.notes.extend(oversights.into_iter().filter(|pair| pair.0).map(|pair| pair.1));
    for (source, target, (line, attributes)) in arcs() {
        context.at_line(*line, |context| {
            let (weight, steps) = weight_and_steps(attributes, &keys, context)?;
            let both_ways = !document.is_directed && source != target;
            for (source, target) in [(source, target), (target, source)].into_iter().take(1 + usize::from(both_ways)) {
                if let Some(weight) = &weight {
                    context.builder.arc_with_steps(source, target, weight.clone(), steps);
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// The attributes that may hold a weight, the preferred one first. None if the graph has no weights.
fn weight_keys<'a>(
    arcs: impl Iterator<Item = &'a Attributes<'a>> + Clone,
    context: &mut Context,
) -> Result<Vec<String>> {
    let wanted = context
        .options
        .weight_attribute
        .clone()
        .map_or_else(|| vec!["weight".into(), "label".into()], |name| vec![name]);
    if arcs.clone().next().is_none()
        || arcs.clone().any(|attributes| wanted.iter().any(|key| attributes.get(key).is_some()))
    {
        return Ok(wanted);
    }
    const DRAWING: [&str; 8] = ["steps", "penwidth", "arrowsize", "fontsize", "minlen", "labelfontsize", "key", "id"];
    let numeric = arcs
        .flat_map(Attributes::iter)
        .filter(|(key, value)| !DRAWING.contains(key) && Number::recognise(value).is_some());
    let mut present: Vec<&str> = numeric.take(1000).map(|pair| pair.0).collect();
    present.sort_unstable();
    present.dedup();
    match (&context.options.weight_attribute, present.is_empty()) {
        (Some(name), _) => {
            Err(Error::input(format!("no edge has the attribute {}{}", quoted(name), suggestion(name, &present))))
        }
        (None, false) => Err(Error::input(message![
            format!("no edge has a `weight` or a `label`, but there are numbers in {}; ", quoted(&present.join(", "))),
            Hint::WEIGHT_ATTRIBUTE,
            " names the weight"
        ])),
        (None, true) => {
            context.notes.warn("no edge has a `weight` or a `label`, so every arc has weight 0");
            Ok(Vec::new())
        }
    }
}

fn weight_and_steps(attributes: &Attributes, keys: &[String], context: &mut Context) -> Result<(Option<Number>, u32)> {
    let steps = attributes.get("steps").map(|pair| context.steps(pair.1.trim())).transpose()?;
    let Some(first) = keys.first() else { return Ok((Some(Number::ZERO), steps.unwrap_or(1))) };
    let Some((_, text)) = keys.iter().find_map(|key| attributes.get(key)) else {
        return Err(Error::input(format!(
            "this edge has no weight, though others do; give it one, or set a default with `edge [{first}=0]`"
        )));
    };
    // Our own labels are `7 (2 steps)`.
    let (text, shown) = text
        .strip_suffix(" steps)")
        .and_then(|text| text.split_once(" ("))
        .map_or((text, None), |pair| (pair.0, Some(pair.1)));
    let shown = shown.map(|steps| context.steps(steps)).transpose()?;
    if steps.zip(shown).is_some_and(|(steps, shown)| steps != shown) {
        return Err(Error::input("the label and the attribute `steps` disagree"));
    }
    let weight = context.weight(text.trim()).map_err(|error| {
        error.with_hint(message![Hint::WEIGHT_ATTRIBUTE, " names another attribute for the weight"])
    })?;
    Ok((weight, steps.or(shown).unwrap_or(1)))
}
