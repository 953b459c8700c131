//! Graphviz DOT: plain graphs, Vcsn's automata, and our own, which mark initial and final states.

mod parser;
mod spelling;
mod tokens;
mod vcsn;
mod write;

pub(crate) use write::{Highlight, write};

use crate::automaton::State;
use crate::diagnostic::{Error, Hint, Result, message, quoted, suggestion};
use crate::format::shared::nodes::AttributedNodes;
use crate::format::shared::{Content, Context, Descriptor, ENDS, Reader, Unused};
use crate::number::Number;
use parser::{Attributes, Document};
use tokens::{Token, Tokens};

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["dot", "gv"],
    reader: Reader::Signed { signature: |text| begins(text).into(), read },
    writer: Some(|automaton, _, out, _| Ok(write(automaton, &[], out)?)),
};

/// Whether the text begins like a DOT graph.
fn begins(text: &str) -> bool {
    let mut tokens = Tokens::new(text);
    let mut next = || tokens.next().ok().map(|(token, _)| token);
    let mut first = next();
    if first.as_ref().is_some_and(|token| token.is_keyword("strict")) {
        first = next();
    }
    first.is_some_and(|token| token.is_keyword("digraph") || token.is_keyword("graph"))
        && [next(), next()].contains(&Some(Token::Mark('{')))
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    let document = Document::parse(text, context)?;
    if let Some((line, description)) = document.graph.get("vcsn_context") {
        context.line = line;
        return vcsn::read(&document, description, context).map_err(|error| error.at_line(line));
    }
    if let Some((line, semiring)) = document.graph.get("semiring") {
        context.at_line(line, |context| context.declare(semiring.parse()?, semiring))?;
    }
    context.heed(&[Hint::WEIGHT_ATTRIBUTE, Hint::STEPS_ATTRIBUTE]);
    let is_ours = document.graph.get("ends").is_some();
    context.content = if is_ours { Content::Automaton } else { Content::Graph };
    let mut states: Vec<Option<State>> = Vec::with_capacity(document.nodes.len());
    let mut nodes = AttributedNodes::default();
    for (node, attributes) in (0..).zip(&document.nodes) {
        let is_state = !is_ours || attributes.get("marker").is_none();
        let state = is_state.then(|| add_state(&document.names.get(node), attributes, is_ours, context)).transpose()?;
        if let Some(state) = state {
            let weight = context.settings.node_weight.as_ref().and_then(|name| attributes.get(name));
            let used = ["initial", "final", "label", "xlabel", "spelling"];
            let add = |context: &mut Context| nodes.add(state, &Vec::from_iter(attributes.iter()), &used, context);
            context.at_line(weight.map_or(0, |(line, _)| line), add)?;
        }
        for (key, add) in ENDS {
            if let Some((state, (line, weight))) = state.zip(attributes.get(key)) {
                context.content = Content::Automaton;
                if let Some(weight) = context.at_line(line, |context| context.end_weight(weight))? {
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
    let mut unused = Unused::default();
    let weight_key = context.settings.weight_attribute.as_deref().unwrap_or("weight");
    let used = [weight_key, "label", context.settings.steps_attribute.as_deref().unwrap_or("steps")];
    arcs().for_each(|(_, _, (_, attributes))| unused.see(attributes.iter(), &used));
    nodes.finish(context)?;
    let keys = weight_keys(arcs().map(|(_, _, (_, attributes))| attributes), &unused, context)?;
    unused.note_of_edges(context);
    let labels = || {
        arcs()
            .map(|(_, _, (_, attributes))| attributes)
            .filter(|attributes| keys.len() > 1 && attributes.get("weight").is_none())
            .filter_map(|attributes| attributes.get("label"))
    };
    refuse_drawings(&document, text, labels())?;
    if let Some(name) = &context.settings.steps_attribute
        && let Some((_, _, (line, _))) = arcs().find(|(_, _, (_, attributes))| attributes.get(name).is_none())
    {
        return Err(Error::input(format!("this edge has no attribute {}", quoted(name))).at_line(*line));
    }
    let is_numeral =
        |attributes: &Attributes, key| attributes.get(key).and_then(|(_, text)| Number::recognise(text)?.ok());
    let labels_differ = |attributes: &Attributes| {
        is_numeral(attributes, "weight")
            .zip(is_numeral(attributes, "label"))
            .is_some_and(|(weight, label)| weight != label)
    };
    let oversights = [
        (
            context.content == Content::Graph && document.nodes.iter().any(|node| node.get("shape").is_some()),
            message!["a double circle does not make a state final; ", Hint::FINAL, " does"],
        ),
        (
            arcs().any(|(_, _, (_, attributes))| attributes.get("dir").is_some_and(|(_, way)| way != "forward")),
            "`dir` changes only the drawing, so each arc runs as it is written".into(),
        ),
        (
            keys.len() > 1 && arcs().any(|(_, _, (_, attributes))| labels_differ(attributes)),
            message!["`weight` was used where `label` is another number; ", Hint::WEIGHT_ATTRIBUTE, " chooses"],
        ),
        (
            context.settings.decimal_mark.is_none() && labels().any(|(_, label)| label.contains(',')),
            message![
                "a label with a comma was read as one number, not as a list of letters; ",
                Hint::DECIMAL.set("comma"),
                " confirms that"
            ],
        ),
    ];
    context.notes.extend(oversights.into_iter().filter(|&(applies, _)| applies).map(|(_, note)| note));
    for (source, target, (line, attributes)) in arcs() {
        context.at_line(*line, |context| {
            let (weight, steps) = weight_and_steps(attributes, &keys, context)?;
            if let Some(weight) = weight {
                context.edge([source, target], !document.is_directed, weight, steps);
            }
            Ok(())
        })?;
    }
    Ok(())
}

/// In our own files, a name that DOT cannot hold is in the attribute `spelling`.
fn add_state(id: &str, attributes: &Attributes, is_ours: bool, context: &mut Context) -> Result<State> {
    let spelled = attributes.get("spelling").filter(|_| is_ours).and_then(|(_, text)| spelling::decoded(text));
    let name = spelled.as_deref().unwrap_or(id);
    let count = context.builder.names().len();
    let state = context.builder.state(name);
    if state.index() < count {
        Err(Error::input(format!("two nodes stand for the state {}", quoted(name))))
    } else {
        Ok(state)
    }
}

/// OpenFst and HFST draw an arc with the label `letter/weight`, which would pass for a fraction.
fn refuse_drawings<'a>(
    document: &Document,
    text: &str,
    mut labels: impl Iterator<Item = (usize, &'a str)>,
) -> Result<()> {
    let is_by_hfst = text.split('\n').next().is_some_and(|line| line.starts_with("//") && line.contains("hfst"));
    let is_by_fstdraw = document.name.as_deref() == Some("FST");
    let has_decimal_below =
        |label: &str| label.split_once('/').is_some_and(|(above, below)| !above.contains('.') && below.contains('.'));
    let Some((line, label)) = labels.find(|(_, label)| is_by_hfst || is_by_fstdraw || has_decimal_below(label)) else {
        return Ok(());
    };
    Err(match (is_by_fstdraw, is_by_hfst) {
        (true, _) => Error::input(
            "this is a drawing by `fstdraw`, with rounded weights; give the `.fst` file or the output of `fstprint`",
        )
        .at_line(1),
        (_, true) => {
            Error::input("this is a drawing by HFST, with rounded weights; give the AT&T text of `hfst-fst2txt`")
                .at_line(1)
        }
        _ => Error::input(message![
            format!("the label {} looks like a letter with a weight; if it is a fraction, say ", quoted(label)),
            Hint::WEIGHT_ATTRIBUTE.set("label")
        ])
        .at_line(line),
    })
}

/// The attributes that may hold a weight, the preferred one first. None if the graph has no weights.
fn weight_keys<'a>(
    arcs: impl Iterator<Item = &'a Attributes<'a>> + Clone,
    unused: &Unused,
    context: &mut Context,
) -> Result<Vec<String>> {
    let wanted = context
        .settings
        .weight_attribute
        .clone()
        .map_or_else(|| vec!["weight".into(), "label".into()], |name| vec![name]);
    // Where the nodes have the weights, a label that is no number only says what its edge is for.
    let is_a_weight = |attributes: &Attributes| {
        let is_a_number =
            |(_, label): (usize, &str)| label.starts_with(|c: char| c.is_ascii_digit() || "+-−.".contains(c));
        attributes.get("weight").is_some() || attributes.get("label").is_some_and(is_a_number)
    };
    if context.node_weights.is_some() && context.settings.weight_attribute.is_none() && !arcs.clone().any(is_a_weight) {
        return Ok(Vec::new());
    }
    if arcs.clone().next().is_none()
        || arcs.clone().any(|attributes| wanted.iter().any(|key| attributes.get(key).is_some()))
    {
        return Ok(wanted);
    }
    match (&context.settings.weight_attribute, unused.listed()) {
        (Some(name), _) => {
            Err(Error::input(format!("no edge has the attribute {}{}", quoted(name), suggestion(name, unused.names()))))
        }
        (None, Some(names)) => Err(Error::input(message![
            format!("no edge has a `weight` or a `label`, but there are numbers in {names}; "),
            Hint::WEIGHT_ATTRIBUTE,
            " names the weight"
        ])),
        (None, None) => {
            context.notes.warn("no edge has a `weight` or a `label`, so every arc has weight 0");
            Ok(Vec::new())
        }
    }
}

fn weight_and_steps(attributes: &Attributes, keys: &[String], context: &mut Context) -> Result<(Option<Number>, u32)> {
    let steps = attributes
        .get(context.settings.steps_attribute.as_deref().unwrap_or("steps"))
        .map(|(_, steps)| context.steps(steps.trim()))
        .transpose()?;
    let Some(first) = keys.first() else { return Ok((Some(Number::ZERO), steps.unwrap_or(1))) };
    let Some((_, text)) = keys.iter().find_map(|key| attributes.get(key)) else {
        return Err(Error::input(format!(
            "this edge has no weight, though others do; give it one, or set a default with `edge [{first}=0]`"
        )));
    };
    // A label may end in an escape that only aligns it.
    let text = ["\\l", "\\n", "\\r"].iter().find_map(|escape| text.strip_suffix(escape)).unwrap_or(text);
    // Our own labels are `7 (2 steps)`.
    let (text, shown) = text
        .strip_suffix(" steps)")
        .and_then(|text| text.split_once(" ("))
        .map_or((text, None), |(weight, steps)| (weight, Some(steps)));
    let shown = shown.map(|steps| context.steps(steps)).transpose()?;
    if steps.zip(shown).is_some_and(|(steps, shown)| steps != shown) {
        return Err(Error::input("the label and the attribute `steps` disagree"));
    }
    // NetworkX writes a missing weight as `nan`.
    let is_missing = text.trim().eq_ignore_ascii_case("nan");
    let weight = if is_missing { context.entry(text.trim()) } else { context.weight(text.trim()) };
    let weight = weight.map_err(|error| {
        error.with_hint(message![Hint::WEIGHT_ATTRIBUTE, " names another attribute for the weight"])
    })?;
    Ok((weight, steps.or(shown).unwrap_or(1)))
}
