//! The SVG picture of f.

use super::axis::Axis;
use super::chart::{Area, Drawn, GREY, INK, Panel, canvas, colour, legend};
use super::phrases::rate;
use super::scene::{Kind, View, facts, views};
use crate::analysis::Analysis;
use crate::diagnostic::{PALETTE, Result};
use crate::number::{Length, Number};
use crate::work::{Limits, distinct};
use plotters::prelude::*;
use std::ops::RangeInclusive;

const HEIGHT: u32 = 620;

impl<B> Analysis<B> {
    /// An SVG picture of f, above one of f(n) − λn, which shows the periodic part. Without a
    /// range it covers the transient and a few periods.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits};
    ///
    /// let a: Automaton = "initial a\nfinal a\na -> a 1 steps 3\na -> a 1 steps 5".parse()?;
    /// let svg = a.analyze(&Limits::default())?.plot("stamps", None, &Limits::default())?;
    /// assert!(svg.starts_with("<svg") && svg.contains("no run"));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range is empty, or if a limit is reached.
    pub fn plot(&self, title: &str, range: Option<RangeInclusive<Length>>, limits: &Limits) -> Result<String> {
        let views = views(self, range, limits)?;
        let words = if self.automaton().letter_count() > 1 { "best word of each length, " } else { "" };
        let facts = format!("{words}{}", facts(self.rates().semiring(), self.period(), self.transient()));
        canvas(HEIGHT, title, &facts, |area| draw(self, &views, area))
    }
}

fn draw<B>(analysis: &Analysis<B>, views: &[View], area: &Area) -> Drawn {
    let merged = |kind| if let Kind::Settled(index) = kind { Kind::Settled(index.min(PALETTE.len())) } else { kind };
    let kinds = distinct(views.iter().flat_map(|view| &view.points).map(|point| merged(point.kind)).collect());
    let label = |kind| match kind {
        Kind::Settled(index) if index == PALETTE.len() => "worse rates".into(),
        Kind::Settled(index) => format!("rate λ = {}", rate(&analysis.rates().growth_rates()[index])),
        Kind::Unsettled => "not yet on its final line".into(),
        Kind::NoRun => "no run".into(),
    };
    let top = legend(area, kinds.into_iter().map(|kind| (kind, label(kind))), |kind, at| mark(area, kind, at, 4))?;
    let transient = analysis.transient().filter(|transient| **transient > 0.into()).map(Number::from);
    let rest = if analysis.rates().growth_rates().len() > 1 {
        "f(n) − λn, with each point's own λ"
    } else {
        "f(n) − λn"
    };
    let (_, below_the_legend) = area.split_vertically(top);
    for (view, column) in views.iter().zip(below_the_legend.split_evenly((1, views.len()))) {
        for (row, cell) in column.split_evenly((2, 1)).iter().enumerate() {
            panel(view, row, ["f(n)", rest][row], transient.as_ref(), cell)?;
        }
    }
    Ok(())
}

fn mark(area: &Area, kind: Kind, at: (i32, i32), size: i32) -> Drawn {
    match kind {
        Kind::Settled(index) => area.draw(&Circle::new(at, size, colour(index).filled())),
        Kind::Unsettled => area.draw(&Circle::new(at, size, GREY)),
        Kind::NoRun => area.draw(&Cross::new(at, size, INK)),
    }
}

fn panel(view: &View, row: usize, quantity: &str, transient: Option<&Number>, area: &Area) -> Drawn {
    let across = &Axis::new(view.points.iter().map(|point| &point.length), [0.02, 0.02]);
    let up = &Axis::new(view.points.iter().filter_map(|point| Some(&point.heights.as_ref()?[row])), [0.14, 0.12]);
    let size = if view.points.len() > 120 { 2 } else { 3 };
    let floor = up.range.start + 0.04 * (up.range.end - up.range.start);
    let caption = (row == 1).then_some(view.caption);
    let transient = transient.map(|transient| across.place(transient));
    Panel { across, up, quantity, caption, transient }.draw(area, |pixel| {
        view.points.iter().try_for_each(|point| {
            let y = point.heights.as_ref().map_or(floor, |heights| up.place(&heights[row]));
            mark(area, point.kind, pixel(across.place(&point.length), y), size)
        })
    })
}
