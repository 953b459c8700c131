//! GraphML. A `key` declares an attribute, maybe with a default, and `data` refers to it by `id`.

use crate::diagnostic::{Error, Result, quoted};
use crate::format::shared::attributes::{AttributedEdges, find};
use crate::format::shared::nodes::AttributedNodes;
use crate::format::shared::xml::{self, Edge, Element};
use crate::format::shared::{Content, Context, Descriptor, ENDS, Reader};
use rustc_hash::FxHashMap;

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["graphml"],
    reader: Reader::Signed { signature: |text| xml::has_root(text, "graphml").into(), read },
    writer: None,
};

const MOST_KEYS: usize = 1000;
/// The attribute that stands for the text which yEd draws on a node or an edge.
const DRAWN_LABEL: &str = "drawn label";
/// The attributes that may hold another name of a node, the preferred one first.
const LABELS: [&str; 3] = ["name", "label", DRAWN_LABEL];

#[derive(Default)]
struct Document {
    keys: FxHashMap<String, Key>,
    /// The kind of element, the attribute and its value.
    defaults: Vec<[String; 3]>,
    /// The attributes of each open graph, node and edge, the innermost last.
    open: Vec<Vec<(String, String)>>,
    edges: AttributedEdges,
    nodes: AttributedNodes,
    graphs: usize,
}

/// The declaration of an attribute.
struct Key {
    name: String,
    is_boolean: bool,
}

impl Key {
    fn new(element: &Element) -> Result<Self> {
        let name = element.get("attr.name").map_or_else(|| element.require("id"), Ok)?;
        Ok(Self { name: name.into(), is_boolean: element.get("attr.type") == Some("boolean") })
    }

    /// XML Schema spells a Boolean `1` or `0` too, which must not pass for a weight.
    fn value(&self, text: &str) -> String {
        match text.trim() {
            "1" if self.is_boolean => "true".into(),
            "0" if self.is_boolean => "false".into(),
            _ => text.into(),
        }
    }
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    context.content = Content::Graph;
    let mut document = Document::default();
    xml::walk(text, context, |edge, path, context| document.visit(edge, path, context))?;
    if document.graphs == 0 {
        return Err(Error::input("there is no `graph` in a `graphml` element"));
    }
    document.nodes.finish(context)?;
    document.edges.finish(context)
}

impl Document {
    fn visit(&mut self, edge: Edge, path: &[Element], context: &mut Context) -> Result<()> {
        let [.., parent, element] = path else { return Ok(()) };
        if path[..path.len() - 1].iter().any(|outer| outer.name == "data") {
            if edge == Edge::Close {
                self.see_drawn(element, context);
            }
            return Ok(());
        }
        match (edge, element.name.as_str()) {
            (Edge::Open, "key") if self.keys.len() == MOST_KEYS => {
                return Err(Error::limit(format!("there are more than {MOST_KEYS} keys, which is the limit")));
            }
            (Edge::Open, "key") => drop(self.keys.insert(element.require("id")?.into(), Key::new(element)?)),
            (Edge::Close, "default") if parent.name == "key" && self.defaults.len() < MOST_KEYS => {
                let key = Key::new(parent)?;
                self.defaults.push([
                    parent.get("for").unwrap_or("all").into(),
                    key.name.clone(),
                    key.value(&element.text),
                ]);
            }
            (Edge::Open, "hyperedge") => return Err(Error::input("a hyperedge is no arc")),
            (Edge::Open, "locator") => {
                return Err(Error::input("a `locator` points to another file, which is not read"));
            }
            (Edge::Open, "graph" | "node" | "edge") => {
                self.graphs += usize::from(element.name == "graph" && path.len() == 2);
                if self.graphs > 1 {
                    return Err(Error::input("a second graph begins here, and a file may hold only one"));
                }
                if element.name == "node" {
                    context.builder.state(element.require("id")?);
                }
                self.open.push(Vec::new());
            }
            (Edge::Close, "data") => {
                let key = element.require("key")?;
                let key = self
                    .keys
                    .get(key)
                    .ok_or_else(|| Error::input(format!("the key {} is not declared", quoted(key))))?;
                if let Some(attributes) = self.open.last_mut() {
                    attributes.retain(|(earlier, _)| *earlier != key.name);
                    attributes.push((key.name.clone(), key.value(&element.text)));
                }
            }
            (Edge::Close, "graph" | "node" | "edge") => self.close(path, context)?,
            _ => {}
        }
        Ok(())
    }

    /// yEd keeps names and weights only as the labels of its drawing. The rest of what editors put in `data` is theirs.
    fn see_drawn(&mut self, element: &Element, context: &mut Context) {
        let (Some(attributes), text) = (self.open.last_mut(), element.text.trim()) else { return };
        match element.name.as_str() {
            "NodeLabel" | "EdgeLabel" if !text.is_empty() => attributes.push((DRAWN_LABEL.into(), text.into())),
            "Arrows"
                if element.get("target") == Some("none")
                    || element.get("source").is_some_and(|head| head != "none") =>
            {
                context
                    .notes
                    .warn("arrowheads change only the drawing, so each arc runs from its source to its target");
            }
            _ => {}
        }
    }

    fn close(&mut self, path: &[Element], context: &mut Context) -> Result<()> {
        let element = &path[path.len() - 1];
        let own = self.open.pop().unwrap_or_default();
        let defaults = self
            .defaults
            .iter()
            .filter(|[kind, ..]| *kind == element.name || kind == "all")
            .map(|[_, name, value]| (name, value));
        let attributes: Vec<(&str, &str)> = own
            .iter()
            .map(|(name, value)| (name, value))
            .chain(defaults)
            .map(|(name, value)| (name.as_str(), value.as_str()))
            .collect();
        let get = |name: &str| find(&attributes, name);
        match element.name.as_str() {
            "graph" => get("semiring").map_or(Ok(()), |semiring| context.declare(semiring.parse()?, semiring)),
            "node" => {
                let state = context.builder.state(element.require("id")?);
                if let Some(label) = LABELS.into_iter().find_map(get).filter(|label| !label.is_empty()) {
                    context.builder.label(state, label);
                }
                self.nodes.add(state, &attributes, &[&LABELS[..], &["initial", "final"]].concat(), context)?;
                for (name, add) in ENDS {
                    let Some(weight) = get(name) else { continue };
                    context.content = Content::Automaton;
                    if let Some(weight) = context.end_weight(weight)? {
                        add(&mut context.builder, state, weight);
                    }
                }
                Ok(())
            }
            _ => {
                let default = || path.iter().rev().find_map(|outer| outer.get("edgedefault"));
                let both_ways = match element.get("directed").or_else(default) {
                    Some("true" | "1" | "directed") => false,
                    Some("false" | "0" | "undirected") => true,
                    _ => {
                        return Err(Error::input(
                            "neither `edgedefault` nor `directed` says whether this edge is directed",
                        ));
                    }
                };
                let ends =
                    [element.require("source")?, element.require("target")?].map(|name| context.builder.state(name));
                let is_weighed_by_label = context.settings.weight_attribute.is_none() && get("weight").is_none();
                let drawn = get(DRAWN_LABEL)
                    .filter(|label| is_weighed_by_label && label.contains(|c: char| c.is_ascii_digit()));
                let Some(weight) = drawn else { return self.edges.add(ends, both_ways, &attributes, context) };
                context.notes.routine("the label of each edge was read as its weight");
                let others = attributes.iter().copied().filter(|pair| *pair != (DRAWN_LABEL, weight));
                self.edges.add(ends, both_ways, &Vec::from_iter(others.chain([("weight", weight)])), context)
            }
        }
    }
}
