//! Writing DOT that Graphviz draws and that reads back as the same function.

use super::spelling;
use crate::automaton::{Automaton, Names};
use crate::diagnostic::{PALETTE, abridged, clipped, is_unprintable};
use crate::format::shared::Out;
use crate::number::Number;
use std::io::{self, Write};

/// Graphviz limits the length of a string, and a long name makes no picture anyway.
const LONGEST_NAME: usize = 200;
/// With more states than this, labels would hide everything, so the drawing is a map of dots.
const MOST_LABELLED: usize = 300;
const OTHER_RATES: &str = "#000000";
const STRING_PIECE: usize = 8000;

/// The critical arcs of one rate.
pub(crate) struct Highlight {
    pub rate: Number,
    pub arcs: Vec<u32>,
}

/// Writes the automaton, with each highlight in a colour of its own for as long as the palette lasts.
pub(crate) fn write(automaton: &Automaton, highlights: &[Highlight], out: &mut Out) -> io::Result<()> {
    let mut ids = identifiers(automaton);
    writeln!(
        out,
        "digraph {{\n  semiring=\"{}\"\n  ends=marked\n  rankdir=LR\n  fontname=Helvetica",
        automaton.semiring()
    )?;
    writeln!(out, "  node [shape=ellipse, fontname=Helvetica]\n  edge [fontname=Helvetica, fontsize=11]")?;
    let is_map = automaton.state_count() > MOST_LABELLED;
    if is_map {
        writeln!(
            out,
            "  layout=sfdp\n  overlap=prism0\n  overlap_scaling=14\n  size=14\n  fontsize=60\n  outputorder=edgesfirst\n  node [shape=point, width=0.05, color=gray40]"
        )?;
        writeln!(out, "  edge [color=gray70, arrowhead=none, fontsize=1, fontcolor=transparent]")?;
    }
    // An arrow into every state of a matrix would say nothing and hide much.
    let starts_anywhere = automaton.state_count() > 2
        && automaton.initial_states().filter(|(_, weight)| weight.is_zero()).count() == automaton.state_count();
    write_legend(highlights, starts_anywhere, out)?;
    let mut arc_colours = vec![None; automaton.arc_count()];
    let mut state_colours = vec![None; automaton.state_count()];
    for (highlight, colour) in highlights.iter().zip(PALETTE.iter().chain(std::iter::repeat(&OTHER_RATES))) {
        for &arc in &highlight.arcs {
            arc_colours[arc as usize] = Some(colour);
            state_colours[automaton.arc_table().sources[arc as usize] as usize] = Some(colour);
        }
    }
    let is_spread = state_colours.iter().flatten().count() > MOST_LABELLED;
    let [initial, finals] = automaton.end_weights();

    for state in automaton.states() {
        let mut attributes = Vec::new();
        if ids.get(state.0) != automaton.name(state) {
            attributes.push(format!("spelling={}", string(spelling::encoded(&automaton.name(state)))));
        }
        let shown = automaton.label(state).map_or_else(|| automaton.name(state), Into::into);
        if ids.get(state.0) != shown {
            attributes.push(format!(
                "label=\"{}\"",
                clipped(&shown, LONGEST_NAME).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
            ));
        }
        attributes.extend(initial(state).map(|weight| format!("initial={}", string(weight))));
        attributes.extend(finals(state).map(|weight| format!("final={}, peripheries=2", string(weight))));
        attributes.extend(state_colours[state.index()].map(|colour| format!("color=\"{colour}\", penwidth=2")));
        let is_rare_end = [&initial, &finals]
            .iter()
            .zip(automaton.terminals())
            .any(|(weight, ends)| ends.states.len() < MOST_LABELLED && weight(state).is_some());
        if is_map && (is_rare_end || state_colours[state.index()].is_some() && !is_spread) {
            attributes.push("shape=ellipse, style=filled, fillcolor=white, fontsize=30".into());
        }
        let attributes = if attributes.is_empty() { String::new() } else { format!(" [{}]", attributes.join(", ")) };
        writeln!(out, "  {}{attributes}", id(&ids, state.0))?;
    }
    let weighted_exits = automaton.final_states().filter(|(_, weight)| !weight.is_zero());
    for (is_entry, (state, weight)) in automaton
        .initial_states()
        .filter(|_| !starts_anywhere)
        .map(|pair| (true, pair))
        .chain(weighted_exits.map(|pair| (false, pair)))
    {
        let marker = ids.fresh(&format!("{}{}", if is_entry { "in" } else { "out" }, state.0));
        let (tail, head) = if is_entry { (marker, state.0) } else { (state.0, marker) };
        let label = if weight.is_zero() { String::new() } else { format!(" [label=\"{}\"]", abridged(&weight)) };
        writeln!(
            out,
            "  {} [marker=true, shape=point, width=0]\n  {} -> {}{label}",
            id(&ids, marker),
            id(&ids, tail),
            id(&ids, head)
        )?;
    }
    for (arc, index) in automaton.arcs().zip(0usize..) {
        write!(out, "  {} -> {} [", id(&ids, arc.source.0), id(&ids, arc.target.0))?;
        match arc.steps {
            1 => write!(out, "label={}", string(&arc.weight))?,
            steps => write!(out, "label={}, steps={steps}", string(format_args!("{} ({steps} steps)", arc.weight)))?,
        }
        let style = if arc.steps == 0 { ", style=dashed" } else { "" };
        let colour =
            arc_colours[index].map(|colour| format!(", color=\"{colour}\", fontcolor=\"{colour}\", penwidth=2.5"));
        writeln!(out, "{style}{}]", colour.unwrap_or_default())?;
    }
    writeln!(out, "}}")
}

fn write_legend(highlights: &[Highlight], starts_anywhere: bool, out: &mut Out) -> io::Result<()> {
    let entry = |(highlight, colour): (&Highlight, &str)| {
        format!("<font color=\"{colour}\"><b>rate {}</b></font>", abridged(highlight.rate.to_fraction()))
    };
    let mut entries: Vec<String> = highlights.iter().zip(PALETTE).map(entry).collect();
    if highlights.len() > entries.len() {
        entries.push(format!("<b>{} more</b>", highlights.len() - entries.len()));
    }
    // A cell for each, since renderers disagree on the width of bold text and would run them together.
    let cells: String = entries.iter().map(|entry| format!("<td>{entry}</td>")).collect();
    let critical = if cells.is_empty() { String::new() } else { format!("<tr><td>critical arcs:</td>{cells}</tr>") };
    let starts = if starts_anywhere {
        format!("<tr><td colspan=\"{}\">every state is initial</td></tr>", entries.len() + 1)
    } else {
        String::new()
    };
    if critical.is_empty() && !starts_anywhere {
        Ok(())
    } else {
        writeln!(out, "  label=<<table border=\"0\" cellpadding=\"3\">{critical}{starts}</table>>")
    }
}

/// Each state's own name where DOT can hold it and shows it as it is, and else a made-up one.
fn identifiers(automaton: &Automaton) -> Names {
    let is_plain = |name: &str| {
        name.len() <= LONGEST_NAME
            && !name.starts_with('%')
            && !name.contains(|c| matches!(c, '\\' | '&') || is_unprintable(c))
    };
    let mut ids = Names::default();
    for state in automaton.states() {
        let name = automaton.name(state);
        ids.fresh(&if is_plain(&name) { name } else { format!("state{}", state.0).into() });
    }
    ids
}

fn id(ids: &Names, node: u32) -> String {
    format!("\"{}\"", ids.get(node).replace('"', "\\\""))
}

/// ASCII text in quotes, in pieces if it is too long for Graphviz's lexer.
fn string(number: impl std::fmt::Display) -> String {
    let pieces: Vec<String> = number
        .to_string()
        .as_bytes()
        .chunks(STRING_PIECE)
        .map(|piece| format!("\"{}\"", String::from_utf8_lossy(piece)))
        .collect();
    pieces.join(" + ")
}
