//! SDF3's XML for synchronous and cyclo-static dataflow.

use crate::automaton::Semiring;
use crate::diagnostic::{Error, Result, quoted, suggestion};
use crate::format::shared::xml::{self, Edge, Element};
use crate::format::shared::{Content, Context, Descriptor, Reader};
use crate::model::dataflow::{self, Actor, Channel, Graph};
use crate::number::Number;
use rustc_hash::FxHashMap;

pub(crate) const FORMAT: Descriptor = Descriptor {
    names: &["sdf3"],
    reader: Reader::Signed { signature: |text| xml::has_root(text, "sdf3").into(), read },
    writer: None,
};

/// With this bound, and one on firings, every count of tokens fits in 128 bits.
const MOST_TOKENS: u64 = 1 << 62;

struct Port {
    is_output: bool,
    rates: Vec<u64>,
}

#[derive(Default)]
struct Draft {
    name: String,
    line: usize,
    ports: FxHashMap<String, Port>,
    /// The times, and whether their processor is a default one.
    times: Option<(Vec<Number>, bool)>,
}

struct Link {
    name: String,
    line: usize,
    /// The actor and the port at each end.
    ends: [[String; 2]; 2],
    tokens: u64,
}

#[derive(Default)]
struct Parser {
    actors: Vec<Draft>,
    indices: FxHashMap<String, usize>,
    links: Vec<Link>,
    graphs: usize,
    /// The items of all lists, which `1000000*1` can make many.
    phases: u64,
}

fn read(text: &str, context: &mut Context) -> Result<()> {
    context.content = Content::Dataflow;
    context.declare(Semiring::MaxPlus, "a dataflow graph")?;
    let graph = graph(text, context)?;
    context.builder = dataflow::expand(&graph, &mut context.notes, context.limits)?;
    Ok(())
}

fn graph(text: &str, context: &mut Context) -> Result<Graph> {
    let mut parser = Parser::default();
    xml::walk(
        text,
        context,
        |edge, path, context| if edge == Edge::Open { parser.open(path, context) } else { Ok(()) },
    )?;
    if parser.graphs == 0 {
        return Err(Error::input(
            "there is no `sdf` or `csdf` graph in an `applicationGraph`; other kinds of SDF3 file are not read",
        ));
    }
    let actors = parser
        .actors
        .iter()
        .map(|draft| draft.actor().map_err(|error| error.at_line(draft.line)))
        .collect::<Result<Vec<_>>>()?;
    let ports = |(draft, actor): (&Draft, &Actor)| (draft.ports.len() as u64 + 1) * actor.times.len() as u64;
    context.limits.allow_table("the phases of the actors", parser.actors.iter().zip(&actors).map(ports).sum())?;
    let mut channels = Vec::new();
    for link in std::mem::take(&mut parser.links) {
        let in_channel =
            |error: Error| error.with_hint(format!("see the channel {}", quoted(&link.name))).at_line(link.line);
        let (source, production) = parser.connect(&link.ends[0], true, &actors).map_err(in_channel)?;
        let (target, consumption) = parser.connect(&link.ends[1], false, &actors).map_err(in_channel)?;
        channels.push(Channel {
            name: link.name,
            line: link.line,
            source,
            target,
            production,
            consumption,
            tokens: link.tokens,
        });
    }
    Ok(Graph { actors, channels })
}

impl Parser {
    fn open(&mut self, path: &[Element], context: &mut Context) -> Result<()> {
        let names: Vec<&str> = path.iter().map(|element| element.name.as_str()).collect();
        let element = &path[path.len() - 1];
        let ["sdf3", "applicationGraph", inner @ ..] = &names[..] else { return Ok(()) };
        match inner {
            ["sdf" | "csdf"] if self.graphs > 0 => {
                return Err(Error::input("a second graph begins here, and a file may hold only one"));
            }
            ["sdf" | "csdf"] => self.graphs += 1,
            ["sdf" | "csdf", "actor"] => {
                let name = element.require("name")?;
                if self.indices.insert(name.into(), self.actors.len()).is_some() {
                    return Err(Error::input(format!("there are two actors called {}", quoted(name))));
                }
                self.actors.push(Draft { name: name.into(), line: element.line, ..Draft::default() });
                self.count(8, context)?;
            }
            ["sdf" | "csdf", "actor", "port"] => {
                let rates =
                    self.list(element.require("rate")?, context, |rate, context| tokens(rate, "a rate", context))?;
                let is_output = match element.require("type")? {
                    kind @ ("in" | "out") => kind == "out",
                    other => return Err(Error::input(format!("a port is `in` or `out`, not {}", quoted(other)))),
                };
                let name = element.require("name")?;
                let actor = self.actors.last_mut().expect("a port is inside an actor");
                if actor.ports.insert(name.into(), Port { is_output, rates }).is_some() {
                    return Err(Error::input(format!("the actor has two ports called {}", quoted(name))));
                }
            }
            ["sdf" | "csdf", "channel"] => {
                let end = |keys: [&str; 2]| {
                    Ok::<_, Error>([element.require(keys[0])?, element.require(keys[1])?].map(String::from))
                };
                let ends = [end(["srcActor", "srcPort"])?, end(["dstActor", "dstPort"])?];
                let tokens = element
                    .get("initialTokens")
                    .map_or(Ok(0), |count| tokens(count, "the number of initial tokens", context))?;
                let name = element.get("name").map_or_else(|| format!("{} → {}", ends[0][0], ends[1][0]), String::from);
                self.links.push(Link { name, line: element.line, ends, tokens });
                self.count(8, context)?;
            }
            ["sdfProperties" | "csdfProperties", "actorProperties", "processor", "executionTime"] => {
                let actor = self.index(path[3].require("actor")?)?;
                let is_default = path[4].get("default").is_some_and(|default| !["false", "0"].contains(&default));
                let times = self.list(element.require("time")?, context, time)?;
                if is_default || self.actors[actor].times.as_ref().is_none_or(|&(_, is_known_default)| !is_known_default) {
                    self.actors[actor].times = Some((times, is_default));
                }
            }
            [.., "channelProperties", "bufferSize"] => context.notes.warn(
                "not used: `bufferSize`, so every channel is unbounded; a channel back, with a token for each free place, bounds one",
            ),
            _ => {}
        }
        Ok(())
    }

    fn count(&mut self, items: u64, context: &Context) -> Result<()> {
        self.phases = self.phases.saturating_add(items);
        context.limits.allow_table("the actors, channels and phases", self.phases)
    }

    /// A comma list in which `3*5` is 5,5,5.
    fn list<T: Clone>(
        &mut self,
        text: &str,
        context: &mut Context,
        item: fn(&str, &mut Context) -> Result<T>,
    ) -> Result<Vec<T>> {
        if text.contains(';') {
            return Err(Error::input(format!(
                "{} has start-up phases, as in Kiter, and those are not read",
                quoted(text)
            )));
        }
        let mut items = Vec::new();
        for piece in text.split(',') {
            let (repeat, value) = piece.split_once('*').unwrap_or(("1", piece));
            let repeat = context.count(repeat.trim(), "a count of phases")?;
            self.count(repeat.saturating_mul(1 + value.len() as u64 / 20), context)?;
            items.resize(items.len() + repeat as usize, item(value.trim(), context)?);
        }
        if items.is_empty() { Err(Error::input(format!("{} has no phase", quoted(text)))) } else { Ok(items) }
    }

    fn index(&self, actor: &str) -> Result<usize> {
        let missing = || {
            Error::input(format!(
                "there is no actor {}{}",
                quoted(actor),
                suggestion(actor, self.actors.iter().map(|draft| &draft.name))
            ))
        };
        self.indices.get(actor).copied().ok_or_else(missing)
    }

    /// Takes the port, so that no second channel can have it. Gives its actor and its rates.
    fn connect(&mut self, [actor, port]: &[String; 2], is_output: bool, actors: &[Actor]) -> Result<(usize, Vec<u64>)> {
        let index = self.index(actor)?;
        let kind = if is_output { "output" } else { "input" };
        let found = self.actors[index].ports.remove(port).filter(|found| found.is_output == is_output);
        let found = found.ok_or_else(|| {
            Error::input(format!("the actor {} has no free {kind} port {}", quoted(actor), quoted(port)))
        })?;
        Ok((index, found.rates.iter().copied().cycle().take(actors[index].times.len()).collect()))
    }
}

impl Draft {
    /// A list of one item holds for every phase.
    fn actor(&self) -> Result<Actor> {
        let (times, _) = self
            .times
            .as_ref()
            .ok_or_else(|| Error::input(format!("the actor {} has no execution time", quoted(&self.name))))?;
        let lengths = || self.ports.values().map(|port| port.rates.len()).chain([times.len()]);
        let phases = lengths().max().unwrap_or(1);
        if let Some(other) = lengths().filter(|&length| length != 1 && length != phases).min() {
            return Err(Error::input(format!(
                "the actor {} has {phases} phases in one list and {other} in another",
                quoted(&self.name)
            )));
        }
        Ok(Actor { name: self.name.clone(), times: times.iter().cloned().cycle().take(phases).collect() })
    }
}

fn tokens(text: &str, what: &str, context: &mut Context) -> Result<u64> {
    let too_many = || Error::limit(format!("{what} is {}, and the limit is {MOST_TOKENS}", quoted(text)));
    Some(context.count(text.trim(), what)?).filter(|&count| count <= MOST_TOKENS).ok_or_else(too_many)
}

fn time(text: &str, _: &mut Context) -> Result<Number> {
    Some(text.parse::<Number>()?)
        .filter(|time| !time.is_negative())
        .ok_or_else(|| Error::input(format!("the time {} is negative", quoted(text))))
}
