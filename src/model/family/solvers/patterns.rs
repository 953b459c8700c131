//! Telling which diagrams are the same but for where they are.

use crate::model::family::diagram::{Diagram, Store};
use crate::number::Number;
use rustc_hash::FxHashMap;

/// Two diagrams have the same pattern if one is the other moved along by the distance between their origins.
pub(super) type Pattern = u32;

#[derive(PartialEq, Eq, Hash)]
enum Node {
    Leaf(Option<Number>),
    Choice(i64, Vec<Pattern>),
}

/// It serves any number of stores.
#[derive(Default)]
pub(super) struct Patterns(FxHashMap<Node, Pattern>);

impl Patterns {
    pub fn of(&mut self, diagram: Diagram, origin: u32, store: &Store) -> Pattern {
        self.find(diagram, origin, store, &mut FxHashMap::default())
    }

    fn find(
        &mut self,
        diagram: Diagram,
        origin: u32,
        store: &Store,
        known: &mut FxHashMap<Diagram, Pattern>,
    ) -> Pattern {
        if let Some(&pattern) = known.get(&diagram) {
            return pattern;
        }
        let node = match store.leaf(diagram) {
            Some(leaf) => Node::Leaf(leaf.cloned()),
            None => {
                let children = store.children(diagram).iter().map(|&child| self.find(child, origin, store, known));
                Node::Choice(i64::from(store.position(diagram)) - i64::from(origin), children.collect())
            }
        };
        let fresh = self.0.len() as Pattern;
        let pattern = *self.0.entry(node).or_insert(fresh);
        known.insert(diagram, pattern);
        pattern
    }
}
