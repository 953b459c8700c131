//! What the plots share: the canvas, and a panel with axes. Floats are only coordinates.

use super::axis::Axis;
use super::xml::well_formed;
use crate::diagnostic::{Error, PALETTE, Result, clipped};
use plotters::coord::Shift;
use plotters::prelude::*;

pub(super) const WIDTH: u32 = 960;
pub(super) const INK: RGBColor = RGBColor(40, 40, 40);
pub(super) const GREY: RGBColor = RGBColor(130, 130, 130);
const GRID: RGBColor = RGBColor(232, 232, 232);

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(super) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// An SVG picture with a title and a line of facts, and whatever `draw` adds.
pub(super) fn canvas(height: u32, title: &str, facts: &str, draw: impl FnOnce(&Area) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let whole = |area: Area| {
        area.fill(&WHITE)?;
        area.draw_text(&clipped(title, 70), &font(22), (20, 12))?;
        area.draw_text(facts, &font(16), (20, 38))?;
        draw(&area).and_then(|()| area.present())
    };
    let drawn = whole(SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area());
    drawn.map(|()| well_formed(&svg)).map_err(|error| Error::from(std::io::Error::other(error.to_string())))
}

pub(super) fn font(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(&INK)
}

/// A colour of the palette, or ink past its end.
pub(super) fn colour(index: usize) -> RGBColor {
    let channel = |colour: &str, at: usize| u8::from_str_radix(&colour[at..at + 2], 16).unwrap_or(0);
    PALETTE.get(index).map_or(INK, |colour| RGBColor(channel(colour, 1), channel(colour, 3), channel(colour, 5)))
}

/// Draws each label after its mark, and returns where the legend ends.
pub(super) fn legend<K>(
    area: &Area,
    entries: impl Iterator<Item = (K, String)>,
    mark: impl Fn(K, (i32, i32)) -> Drawn,
) -> Drawn<u32> {
    let mut x = 26;
    let mut y = 72;
    for (kind, label) in entries {
        let width = 36 + 7 * label.chars().count() as i32;
        if x + width > WIDTH as i32 && x > 26 {
            x = 26;
            y += 20;
        }
        mark(kind, (x, y))?;
        area.draw_text(&label, &font(15), (x + 10, y - 5))?;
        x += width;
    }
    Ok(y as u32 + 12)
}

pub(super) struct Panel<'a> {
    pub across: &'a Axis,
    pub up: &'a Axis,
    pub quantity: &'a str,
    /// What goes under the lowest panel.
    pub caption: Option<&'a str>,
    /// Where the transient ends, across.
    pub transient: Option<f64>,
}

impl Panel<'_> {
    /// Draws the axes, and gives `fill` the way from coordinates to pixels.
    pub fn draw(&self, area: &Area, fill: impl FnOnce(&dyn Fn(f64, f64) -> (i32, i32)) -> Drawn) -> Drawn {
        let Self { across, up, .. } = self;
        area.draw_text(&up.title(self.quantity), &font(15), (76, 8))?;
        let mut builder = ChartBuilder::on(area);
        builder
            .margin(12)
            .margin_top(26)
            .margin_bottom(2)
            .x_label_area_size(if self.caption.is_some() { 42 } else { 22 })
            .y_label_area_size(62);
        let mut chart = builder.build_cartesian_2d(across.range.clone(), up.range.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0).bold_line_style(GRID).axis_style(GREY).label_style(font(14)).axis_desc_style(font(15));
        if let Some(caption) = self.caption {
            mesh.x_desc(format!("{} ({caption})", across.title("n")));
        }
        mesh.x_labels(8).y_labels(6).x_label_formatter(&tick).y_label_formatter(&tick).draw()?;
        let (left, top) = area.get_base_pixel();
        let pixel = |x: f64, y: f64| {
            let (x, y) = chart.backend_coord(&(x, y));
            (x - left, y - top)
        };
        if let Some(x) = self.transient.filter(|x| across.range.contains(x)) {
            let bottom = pixel(x, up.range.start);
            let top @ (top_x, top_y) = pixel(x, up.range.end);
            area.draw(&PathElement::new([bottom, top], INK))?;
            area.draw_text("transient ends", &font(14), (top_x + 5, top_y + 2))?;
        }
        fill(&pixel)
    }
}

fn tick(value: &f64) -> String {
    let text = format!("{value:.6}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0".into() } else { text.into() }
}
