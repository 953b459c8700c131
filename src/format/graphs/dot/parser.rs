//! The grammar of DOT: statements, defaults, chains of edges and groups of nodes.

use super::tokens::{Token, Tokens};
use crate::automaton::{Builder, Names};
use crate::diagnostic::{Error, Result};
use crate::format::shared::{Context, is_for_drawing};
use crate::number::Number;
use crate::work::Meter;
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::rc::Rc;

const DEEPEST_NESTING: usize = 100;
const MOST_ATTRIBUTES: usize = 100;

type Setting<'a> = (Cow<'a, str>, Cow<'a, str>, usize);

/// Keys with their values and lines. Copies share their storage, as defaults mostly can.
#[derive(Clone, Default)]
pub(super) struct Attributes<'a>(Option<Rc<[Setting<'a>]>>);

impl<'a> Attributes<'a> {
    /// The line and the value of a key, if that is not empty.
    pub fn get(&self, key: &str) -> Option<(usize, &str)> {
        // Graphviz tells `Weight` from `weight`, but alone it can only mean that.
        let exact = self.settings().iter().find(|(name, _, _)| *name == key);
        let (_, value, line) =
            exact.or_else(|| self.settings().iter().find(|(name, _, _)| name.eq_ignore_ascii_case(key)))?;
        (!value.is_empty()).then_some((*line, value))
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.settings().iter().map(|(name, value, _)| (&**name, &**value))
    }

    fn settings(&self) -> &[Setting<'a>] {
        self.0.as_deref().unwrap_or(&[])
    }

    /// These attributes, overridden by later ones.
    fn with(&self, later: &[Setting<'a>]) -> Result<Self> {
        if later.is_empty() {
            return Ok(self.clone());
        }
        let mut merged = self.settings().to_vec();
        for setting @ (name, _, _) in later {
            merged.retain(|(earlier, _, _)| *earlier != *name);
            merged.push(setting.clone());
            if merged.len() > MOST_ATTRIBUTES {
                return Err(too_many_attributes());
            }
        }
        Ok(Self(Some(merged.into())))
    }
}

fn too_many_attributes() -> Error {
    Error::limit(format!("something has more than {MOST_ATTRIBUTES} attributes, which is the limit"))
}

pub(super) struct Edge {
    pub tail: u32,
    pub head: u32,
    pub bundle: u32,
}

#[derive(Default)]
pub(super) struct Document<'a> {
    pub name: Option<Cow<'a, str>>,
    pub is_directed: bool,
    pub graph: Attributes<'a>,
    pub names: Names,
    pub nodes: Vec<Attributes<'a>>,
    pub edges: Vec<Edge>,
    /// The line and the attributes that the edges of one statement share.
    pub bundles: Vec<(usize, Attributes<'a>)>,
}

#[derive(Clone, Default)]
struct Defaults<'a> {
    node: Attributes<'a>,
    edge: Attributes<'a>,
    /// What the group itself has set, for nodes and for edges. The rest follows the graph around it.
    own: [Attributes<'a>; 2],
    /// The number of the group, and 0 for the whole graph.
    group: usize,
}

struct Group<'a> {
    number: usize,
    own: [Attributes<'a>; 2],
    members: Vec<u32>,
}

struct Parser<'a, 'c> {
    tokens: Tokens<'a>,
    token: Token<'a>,
    line: usize,
    document: Document<'a>,
    /// In a strict graph, the one edge between each pair of nodes.
    strict: Option<FxHashMap<(u32, u32), usize>>,
    /// An edge with a `key` is the same edge as an earlier one with those ends and that key.
    keyed: FxHashMap<(u32, u32, Cow<'a, str>), usize>,
    /// Named groups, which may be opened again within the group that they are in.
    groups: FxHashMap<(usize, Cow<'a, str>), Group<'a>>,
    group_count: usize,
    stored_settings: u64,
    /// The attributes that the caller has named.
    named: [Option<&'c str>; 2],
    named_on_nodes: Option<&'c str>,
    meter: Meter<'c>,
}

impl<'a> Document<'a> {
    pub fn parse(text: &'a str, context: &Context) -> Result<Self> {
        let mut parser = Parser {
            tokens: Tokens::new(text),
            token: Token::End,
            line: 1,
            document: Self::default(),
            strict: None,
            groups: FxHashMap::default(),
            group_count: 0,
            stored_settings: 0,
            keyed: FxHashMap::default(),
            named: [context.settings.weight_attribute.as_deref(), context.settings.steps_attribute.as_deref()],
            named_on_nodes: context.settings.node_weight.as_deref(),
            meter: context.limits.budget("reading the graph", 30),
        };
        parser.graph().map_err(|error| error.at_line(parser.line))?;
        Ok(parser.document)
    }
}

impl<'a> Parser<'a, '_> {
    fn graph(&mut self) -> Result<()> {
        self.advance()?;
        self.strict = self.take_keyword("strict")?.then(FxHashMap::default);
        self.document.is_directed = self.take_keyword("digraph")?;
        if !self.document.is_directed && !self.take_keyword("graph")? {
            return Err(self.expected("`digraph` or `graph`"));
        }
        self.document.name = (self.token != Token::Mark('{')).then(|| self.name()).transpose()?;
        self.block(&mut Defaults::default(), 0)?;
        if self.token == Token::End {
            Ok(())
        } else {
            Err(self.expected("the end of the file, which may hold only one graph"))
        }
    }

    /// Statements in braces. Returns the nodes that they mention, unless this is the outermost block.
    fn block(&mut self, defaults: &mut Defaults<'a>, depth: usize) -> Result<Vec<u32>> {
        if depth > DEEPEST_NESTING {
            return Err(Error::limit(format!(
                "braces are nested more than {DEEPEST_NESTING} deep, which is the limit"
            )));
        }
        self.expect('{')?;
        let mut members = Vec::new();
        while !self.take('}')? {
            if self.take(';')? {
                continue;
            }
            if let Some(keyword) = ["graph", "node", "edge"].into_iter().find(|keyword| self.token.is_keyword(keyword))
            {
                self.advance()?;
                let settings = self.settings()?;
                match keyword {
                    "node" => {
                        defaults.node = self.merge(&defaults.node, &settings, false)?;
                        defaults.own[0] = self.merge(&defaults.own[0], &settings, false)?;
                    }
                    "edge" => {
                        defaults.edge = self.merge(&defaults.edge, &settings, true)?;
                        defaults.own[1] = self.merge(&defaults.own[1], &settings, true)?;
                    }
                    _ => self.set_graph(settings, depth)?,
                }
            } else {
                let mentioned = self.statement(defaults, depth)?;
                members.extend(mentioned.into_iter().filter(|_| depth > 0));
                self.allow(members.len())?;
            }
        }
        self.meter.spend(members.len())?;
        members.sort_unstable();
        members.dedup();
        Ok(members)
    }

    /// A setting, a node, a group, or a chain of edges between nodes and groups.
    fn statement(&mut self, defaults: &Defaults<'a>, depth: usize) -> Result<Vec<u32>> {
        let line = self.line;
        let is_group = self.at_group();
        let first = if is_group {
            self.group(defaults, depth)?
        } else {
            let name = self.name()?;
            if self.take('=')? {
                let value = self.name()?;
                return self.set_graph(vec![(name, value, line)], depth).map(|()| Vec::new());
            }
            self.nodes(&name, defaults)?
        };
        let mut count = 0;
        let mut chain = vec![first];
        while let Token::Arrow { is_directed } = self.token {
            if is_directed != self.document.is_directed {
                return Err(Error::input("a `digraph` has edges `->`, and a `graph` has edges `--`"));
            }
            self.advance()?;
            let next = if self.at_group() {
                self.group(defaults, depth)?
            } else {
                self.name().and_then(|name| self.nodes(&name, defaults))?
            };
            count += (chain[chain.len() - 1].len() * next.len()).max(1);
            self.allow(self.document.edges.len() + count)?;
            chain.push(next);
        }
        let settings = self.settings()?;
        if chain.len() > 1 {
            self.add_edges(&chain, line, defaults, &settings)?;
        } else if !is_group {
            for &node in &chain[0] {
                self.document.nodes[node as usize] =
                    self.merge(&self.document.nodes[node as usize].clone(), &settings, false)?;
            }
        }
        Ok(chain.concat())
    }

    fn add_edges(
        &mut self,
        chain: &[Vec<u32>],
        line: usize,
        defaults: &Defaults<'a>,
        settings: &[Setting<'a>],
    ) -> Result<()> {
        let bundle = self.document.bundles.len() as u32;
        let attributes = self.merge(&defaults.edge, settings, true)?;
        self.document.bundles.push((line, attributes));
        for (tail, head) in chain
            .windows(2)
            .flat_map(|pair| pair[0].iter().flat_map(|&tail| pair[1].iter().map(move |&head| (tail, head))))
        {
            self.meter.spend(1)?;
            let ends @ (from, to) =
                if self.document.is_directed { (tail, head) } else { (tail.min(head), tail.max(head)) };
            let count = self.document.edges.len();
            let index = match (&mut self.strict, settings.iter().rfind(|(name, _, _)| *name == "key")) {
                (Some(known), _) => *known.entry(ends).or_insert(count),
                (None, Some((_, key, _))) => *self.keyed.entry((from, to, key.clone())).or_insert(count),
                (None, None) => count,
            };
            match index {
                index if index == count => self.document.edges.push(Edge { tail, head, bundle }),
                index => {
                    let (_, earlier) = self.document.bundles[self.document.edges[index].bundle as usize].clone();
                    let attributes = self.merge(&earlier, settings, true)?;
                    self.document.edges[index].bundle = self.document.bundles.len() as u32;
                    self.document.bundles.push((line, attributes));
                }
            }
        }
        self.allow(self.document.bundles.len())
    }

    fn at_group(&self) -> bool {
        self.token == Token::Mark('{') || self.token.is_keyword("subgraph")
    }

    fn group(&mut self, outer: &Defaults<'a>, depth: usize) -> Result<Vec<u32>> {
        self.group_count += 1;
        let fresh = Group { number: self.group_count, own: Default::default(), members: Vec::new() };
        if !self.take_keyword("subgraph")? || self.token == Token::Mark('{') {
            return self.block(&mut Defaults { group: fresh.number, ..outer.clone() }, depth + 1);
        }
        let name = (outer.group, self.name()?);
        let Group { number, own, mut members } = self.groups.remove(&name).unwrap_or(fresh);
        let mut defaults = Defaults {
            node: outer.node.with(own[0].settings())?,
            edge: outer.edge.with(own[1].settings())?,
            own,
            group: number,
        };
        members.extend(self.block(&mut defaults, depth + 1)?);
        self.meter.spend(members.len())?;
        members.sort_unstable();
        members.dedup();
        self.stored_settings += 1 + members.len() as u64 / 16;
        self.groups.insert(name, Group { number, own: defaults.own, members: members.clone() });
        self.allow(0).map(|()| members)
    }

    /// The node with this name and any that follow after commas. Ports are skipped.
    fn nodes(&mut self, name: &str, defaults: &Defaults<'a>) -> Result<Vec<u32>> {
        let mut nodes = vec![self.document.names.intern(name)];
        loop {
            self.document.nodes.resize(self.document.names.len(), defaults.node.clone());
            self.allow(nodes.len())?;
            while self.take(':')? {
                self.name()?;
            }
            if !self.take(',')? {
                return Ok(nodes);
            }
            let name = self.name()?;
            nodes.push(self.document.names.intern(&name));
        }
    }

    fn settings(&mut self) -> Result<Vec<Setting<'a>>> {
        let mut settings = Vec::new();
        while self.take('[')? {
            while !self.take(']')? {
                let line = self.line;
                let key = self.name()?;
                self.expect('=')?;
                settings.push((key, self.name()?, line));
                if settings.len() > MOST_ATTRIBUTES {
                    return Err(too_many_attributes());
                }
                while self.take(',')? || self.take(';')? {}
            }
        }
        Ok(settings)
    }

    /// Keeps only the settings that a reader may want: what drawing programs add is far larger.
    fn merge(&mut self, earlier: &Attributes<'a>, later: &[Setting<'a>], of_edge: bool) -> Result<Attributes<'a>> {
        let is_wanted = |(key, value, _): &&Setting| {
            let is = |name: &str| key.eq_ignore_ascii_case(name);
            let is_number = value.len() < 40 && Number::recognise(value).is_some();
            match of_edge {
                true => {
                    ["weight", "label", "steps", "dir"].into_iter().chain(self.named.into_iter().flatten()).any(is)
                        || is_number
                }
                false => {
                    ["initial", "final", "marker", "ends", "semiring", "vcsn_context", "spelling"].into_iter().any(is)
                        || self.named_on_nodes.is_some_and(is)
                        || is_number && !is_for_drawing(key)
                        || is("shape") && value == "doublecircle"
                        || is("style") && value.split(',').any(|word| ["initial", "accepting"].contains(&word.trim()))
                }
            }
        };
        let wanted: Vec<Setting> = later.iter().filter(is_wanted).cloned().collect();
        let merged = earlier.with(&wanted)?;
        if !wanted.is_empty() {
            let owned = |text: &Cow<str>| if let Cow::Owned(text) = text { text.len() as u64 / 64 } else { 0 };
            self.stored_settings +=
                merged.settings().iter().map(|(name, value, _)| 1 + owned(name) + owned(value)).sum::<u64>();
        }
        self.allow(0).map(|()| merged)
    }

    fn set_graph(&mut self, settings: Vec<Setting<'a>>, depth: usize) -> Result<()> {
        if depth == 0 {
            self.document.graph = self.merge(&self.document.graph.clone(), &settings, false)?;
        }
        Ok(())
    }

    fn allow(&self, edges: usize) -> Result<()> {
        let limits = self.meter.limits();
        Builder::allow(self.document.names.len() as u64, 0, limits)?;
        limits.allow_table("the edges and attributes of the graph", (edges as u64).max(self.stored_settings))
    }

    fn advance(&mut self) -> Result<Token<'a>> {
        self.meter.spend(1)?;
        let (token, line) = self.tokens.next()?;
        self.line = line;
        Ok(std::mem::replace(&mut self.token, token))
    }

    fn take(&mut self, mark: char) -> Result<bool> {
        if self.token == Token::Mark(mark) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn take_keyword(&mut self, keyword: &str) -> Result<bool> {
        if self.token.is_keyword(keyword) { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, mark: char) -> Result<()> {
        if self.take(mark)? { Ok(()) } else { Err(self.expected(&format!("`{mark}`"))) }
    }

    fn name(&mut self) -> Result<Cow<'a, str>> {
        let name = match &self.token {
            Token::Bare(word) => Cow::Borrowed(*word),
            Token::Text(text) => text.clone(),
            _ => return Err(self.expected("a name")),
        };
        self.advance().map(|_| name)
    }

    fn expected(&self, what: &str) -> Error {
        Error::input(format!("expected {what}, found {}", self.token.describe()))
    }
}
