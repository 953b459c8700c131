//! Vcsn's automata in DOT, where nodes `I…` and `F…` mark the ends.

use super::parser::Document;
use crate::automaton::State;
use crate::diagnostic::{Error, Result};
use crate::format::shared::vcsn::Vcsn;
use crate::format::shared::{AddEnd, Context};

pub(super) fn read(document: &Document, description: &str, context: &mut Context) -> Result<()> {
    // DOT doubles each backslash.
    let vcsn = Vcsn::new(&description.replace("\\\\", "\\"), context)?;
    let is_marker = |node: u32, mark: char| document.names.get(node).starts_with(mark);
    for (node, attributes) in
        (0..).zip(&document.nodes).filter(|&(node, _)| !is_marker(node, 'I') && !is_marker(node, 'F'))
    {
        if let Some((line, _)) = attributes.get("style") {
            let cause = "this is Vcsn's drawing for TikZ, whose labels are TeX; save the automaton as `dot` or `daut`";
            return Err(Error::input(cause).at_line(line));
        }
        context.builder.state(&document.names.get(node));
    }
    for edge in &document.edges {
        let (line, attributes) = &document.bundles[edge.bundle as usize];
        let label = attributes.get("label").map_or("", |(_, label)| label.trim()).replace("\\\\", "\\");
        context.at_line(*line, |context| {
            let (add, state): (AddEnd, _) = match [edge.tail, edge.head]
                .map(|node| context.builder.names().find(&document.names.get(node)).map(State))
            {
                [Some(source), Some(target)] => return vcsn.arcs(source, target, &label, context),
                [None, Some(state)] if is_marker(edge.tail, 'I') => (crate::automaton::Builder::initial, state),
                [Some(state), None] if is_marker(edge.head, 'F') => (crate::automaton::Builder::accepting, state),
                _ => return Err(Error::input("an edge may only leave an `I` node or enter an `F` node")),
            };
            if let Some(weight) = vcsn.end(&label, context)? {
                add(&mut context.builder, state, weight);
            }
            Ok(())
        })?;
    }
    Ok(())
}
