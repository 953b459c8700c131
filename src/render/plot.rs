//! The SVG picture of f. Floats appear only here, as coordinates.

use super::axis::{Axis, short};
use super::phrases::with_decimal;
use super::scene::{Kind, View, views};
use crate::analysis::Analysis;
use crate::error::{Error, Result};
use crate::limits::Limits;
use crate::number::{Length, Number};
use crate::text::{PALETTE, clipped};
use plotters::coord::Shift;
use plotters::prelude::*;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

const SIZE: (u32, u32) = (960, 620);
const INK: RGBColor = RGBColor(40, 40, 40);
const GREY: RGBColor = RGBColor(130, 130, 130);
const GRID: RGBColor = RGBColor(232, 232, 232);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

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
    pub fn plot(&self, title: &str, range: Option<RangeInclusive<Length>>, limits: &Limits) -> Result<String> {
        let (views, mut svg) = (views(self, range, limits)?, String::new());
        let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
        draw(self, title, &views, area).map_err(|error| Error::from(std::io::Error::other(error.to_string())))?;
        Ok(svg)
    }
}

fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

fn draw<B>(analysis: &Analysis<B>, title: &str, views: &[View], area: Area) -> Drawn {
    area.fill(&WHITE)?;
    let known = |length: Option<&Length>| length.map_or("unknown".into(), |length| short(&length.into()));
    let words = if analysis.automaton().letter_count() > 1 { "best word of each length, " } else { "" };
    let facts = format!(
        "{words}{}, period {}, transient {}",
        analysis.rates().semiring(),
        known(analysis.period()),
        known(analysis.transient())
    );
    area.draw_text(&clipped(title, 70), &font(22), (20, 12))?;
    area.draw_text(&facts, &font(16), (20, 38))?;
    let (_, body) = area.split_vertically(legend(analysis, views, &area)?);
    let transient = analysis.transient().filter(|transient| **transient > 0.into()).map(Number::from);
    let rest = if analysis.rates().growth_rates().len() > 1 {
        "f(n) − λn, with each point's own λ"
    } else {
        "f(n) − λn"
    };
    for (view, column) in views.iter().zip(body.split_evenly((1, views.len()))) {
        for (row, cell) in column.split_evenly((2, 1)).iter().enumerate() {
            panel(view, row, ["f(n)", rest][row], transient.as_ref(), cell)?;
        }
    }
    area.present()
}

/// Draws the legend, and returns where it ends.
fn legend<B>(analysis: &Analysis<B>, views: &[View], area: &Area) -> Result<u32, DrawingAreaErrorKind<std::io::Error>> {
    let merged = |kind| if let Kind::Settled(index) = kind { Kind::Settled(index.min(PALETTE.len())) } else { kind };
    let kinds: BTreeSet<Kind> = views.iter().flat_map(|view| &view.points).map(|point| merged(point.kind)).collect();
    let (mut x, mut y) = (26, 72);
    for kind in kinds {
        let label = match kind {
            Kind::Settled(index) if index == PALETTE.len() => "worse rates".into(),
            Kind::Settled(index) => format!("rate λ = {}", with_decimal(analysis.rates().growth_rates()[index].rate())),
            Kind::Unsettled => "not yet on its final line".into(),
            Kind::NoRun => "no run".into(),
        };
        let width = 36 + 7 * label.chars().count() as i32;
        if x + width > SIZE.0 as i32 && x > 26 {
            (x, y) = (26, y + 20);
        }
        mark(area, kind, (x, y), 4)?;
        area.draw_text(&label, &font(15), (x + 10, y - 5))?;
        x += width;
    }
    Ok(y as u32 + 12)
}

fn mark(area: &Area, kind: Kind, at: (i32, i32), size: i32) -> Drawn {
    match kind {
        Kind::Settled(index) => {
            let channel = |colour: &str, at: usize| u8::from_str_radix(&colour[at..at + 2], 16).unwrap_or(0);
            let colour = PALETTE
                .get(index)
                .map_or(INK, |colour| RGBColor(channel(colour, 1), channel(colour, 3), channel(colour, 5)));
            area.draw(&Circle::new(at, size, colour.filled()))
        }
        Kind::Unsettled => area.draw(&Circle::new(at, size, GREY)),
        Kind::NoRun => area.draw(&Cross::new(at, size, INK)),
    }
}

fn tick(value: &f64) -> String {
    let text = format!("{value:.6}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0".into() } else { text.into() }
}

fn panel(view: &View, row: usize, quantity: &str, transient: Option<&Number>, area: &Area) -> Drawn {
    let across = Axis::new(view.points.iter().map(|point| &point.length), [0.02, 0.02]);
    let up = Axis::new(view.points.iter().filter_map(|point| Some(&point.heights.as_ref()?[row])), [0.14, 0.12]);
    area.draw_text(&up.title(quantity), &font(15), (76, 8))?;
    let mut builder = ChartBuilder::on(area);
    builder
        .margin(12)
        .margin_top(26)
        .margin_bottom(2)
        .x_label_area_size(if row == 0 { 22 } else { 42 })
        .y_label_area_size(62);
    let mut chart = builder.build_cartesian_2d(across.range.clone(), up.range.clone())?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(0).bold_line_style(GRID).axis_style(GREY).label_style(font(14)).axis_desc_style(font(15));
    if row == 1 {
        mesh.x_desc(format!("{} ({})", across.title("n"), view.caption));
    }
    mesh.x_labels(8).y_labels(6).x_label_formatter(&tick).y_label_formatter(&tick).draw()?;

    let origin = area.get_base_pixel();
    let pixel = |x: f64, y: f64| {
        let (x, y) = chart.backend_coord(&(x, y));
        (x - origin.0, y - origin.1)
    };
    if let Some(x) = transient.map(|transient| across.place(transient)).filter(|x| across.range.contains(x)) {
        let (bottom, top) = (pixel(x, up.range.start), pixel(x, up.range.end));
        area.draw(&PathElement::new([bottom, top], INK))?;
        area.draw_text("transient ends", &font(14), (top.0 + 5, top.1 + 2))?;
    }
    let size = if view.points.len() > 120 { 2 } else { 3 };
    for point in &view.points {
        let floor = up.range.start + 0.04 * (up.range.end - up.range.start);
        let y = point.heights.as_ref().map_or(floor, |heights| up.place(&heights[row]));
        mark(area, point.kind, pixel(across.place(&point.length), y), size)?;
    }
    Ok(())
}
