//! Edges whose weight and steps are among named attributes, as in GraphML and NetworkX's lists.

use super::context::Context;
use super::unused::Unused;
use crate::automaton::State;
use crate::diagnostic::{Error, Hint, Result, message, quoted, suggestion};
use crate::number::Number;

/// Either every edge has a weight, or none has and all weigh 0.
#[derive(Default)]
pub(crate) struct AttributedEdges {
    has_weights: bool,
    has_steps: bool,
    /// The first line with an edge that has no weight, and with one that has no steps.
    without_weight: Option<usize>,
    without_steps: Option<usize>,
    unused: Unused,
}

pub(crate) fn find<'a>(attributes: &[(&str, &'a str)], name: &str) -> Option<&'a str> {
    let exact = attributes.iter().find(|(key, _)| *key == name);
    exact.or_else(|| attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))).map(|(_, value)| value.trim())
}

impl AttributedEdges {
    pub fn add(
        &mut self,
        [source, target]: [State; 2],
        both_ways: bool,
        attributes: &[(&str, &str)],
        context: &mut Context,
    ) -> Result<()> {
        let settings = context.settings;
        let used = [
            settings.weight_attribute.as_deref().unwrap_or("weight"),
            settings.steps_attribute.as_deref().unwrap_or("steps"),
        ];
        let [weight, steps] = used.map(|name| find(attributes, name));
        self.unused.see(attributes.iter().copied(), &used);
        self.has_weights |= weight.is_some();
        self.has_steps |= steps.is_some();
        self.without_steps = self.without_steps.or(steps.is_none().then_some(context.line));
        if weight.is_none() {
            self.without_weight.get_or_insert(context.line);
        }
        let steps = steps.map_or(Ok(1), |steps| context.steps(steps))?;
        if weight == Some("") {
            context.notes.warn("an edge with an empty weight was read as no arc");
        }
        if let Some(weight) = weight.map_or(Ok(Some(Number::ZERO)), |weight| context.entry(weight))? {
            context.edge([source, target], both_ways, weight, steps);
        }
        Ok(())
    }

    pub fn finish(self, context: &mut Context) -> Result<()> {
        context.heed(&[Hint::WEIGHT_ATTRIBUTE, Hint::STEPS_ATTRIBUTE]);
        let missing = |name: &str| {
            Error::input(format!("no edge has the attribute {}{}", quoted(name), suggestion(name, self.unused.names())))
        };
        if let Some((name, line)) = context.settings.steps_attribute.as_ref().zip(self.without_steps) {
            let lacking = || Error::input(format!("this edge has no {}, though others do", quoted(name))).at_line(line);
            return Err(if self.has_steps { lacking() } else { missing(name) });
        }
        let Some(line) = self.without_weight else {
            self.unused.note_of_edges(context);
            return Ok(());
        };
        match &context.settings.weight_attribute {
            _ if self.has_weights => {
                Err(Error::input("this edge has no weight, though others do; give it one").at_line(line))
            }
            Some(name) => Err(missing(name)),
            None if context.node_weights.is_some() => {
                self.unused.note_of_edges(context);
                Ok(())
            }
            None if self.unused.names().is_empty() => {
                context.notes.warn("no edge has a `weight`, so every arc has weight 0");
                Ok(())
            }
            None => {
                let names = self.unused.listed().unwrap_or_default();
                Err(Error::input(message![
                    format!("no edge has a `weight`, but there are numbers in {names}; "),
                    Hint::WEIGHT_ATTRIBUTE,
                    " names the weight"
                ]))
            }
        }
    }
}
