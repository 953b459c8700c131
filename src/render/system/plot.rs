//! The SVG picture of x(n), a line for each state.

use crate::analysis::{Orbit, Query, ask_for_fewer};
use crate::automaton::Automaton;
use crate::diagnostic::{Error, PALETTE, Result, clipped};
use crate::form::Envelope;
use crate::number::{Length, Number};
use crate::render::axis::Axis;
use crate::render::chart::{Area, Drawn, GREY, Panel, canvas, colour, legend};
use crate::render::scene::{facts, sampled};
use crate::work::Limits;
use plotters::prelude::*;
use std::ops::RangeInclusive;

const HEIGHT: u32 = 800;
const MOST_STATES: usize = 500;
/// This many states can be told apart: each colour with dots, and then with rings.
const MOST_NAMED: usize = 2 * PALETTE.len();
const QUANTITIES: [&str; 3] =
    ["x(n)", "x(n) − λn, with each state's own rate λ", "x(n) − the pattern that it settles into"];

/// For each length, the three quantities where they exist.
type Series = Vec<[Option<Number>; 3]>;

impl Automaton {
    /// An SVG picture of x(n) for each state of the query, above x(n) − λn and above how far x(n) is from
    /// the pattern that it settles into. Without a range it covers the transient and a few periods.
    ///
    /// ```
    /// use unitrop::{Automaton, Limits, Query};
    ///
    /// let a: Automaton = "initial mill\nmill -> mill 3\nmill -> oven 2".parse()?;
    /// assert!(a.plot_states("bakery", None, &Query::default(), &Limits::default())?.contains("oven"));
    /// # Ok::<(), unitrop::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the query names an unknown state, if a limit is reached, or if the question has no meaning for this input.
    pub fn plot_states(
        &self,
        title: &str,
        range: Option<RangeInclusive<Length>>,
        query: &Query,
        limits: &Limits,
    ) -> Result<String> {
        let query = &query.clone().brief(false);
        let count = query.shown(self, None)?.ids.len();
        if count > MOST_STATES {
            return Err(ask_for_fewer(Error::limit(format!(
                "a plot has room for {MOST_STATES} states, and these are {count}; draw f alone"
            ))));
        }
        let orbit = self.orbit(query, limits)?;
        let (lengths, caption) = sampled(range.unwrap_or_else(|| usual_range(&orbit)), "every length")?;
        let vectors = self.vectors(&lengths, query, limits)?;
        let mut series = vec![Series::new(); count];
        for (index, length) in lengths.iter().enumerate() {
            for ((value, terms), series) in vectors.vector(index).zip(&orbit.terms).zip(&mut series) {
                let line = Envelope(terms).final_line(&length.0).map(|line| orbit.scale.line(line));
                let rate = line
                    .as_ref()
                    .map(|(rate, _)| rate.clone())
                    .or_else(|| Some(orbit.scale.number(terms.first()?.rate.clone())));
                let tilted = value.as_ref().zip(rate).map(|(value, rate)| value - &(&rate * &length.into()));
                let off = tilted.as_ref().zip(line).map(|(tilted, (_, offset))| tilted - &offset);
                series.push([value, tilted, off]);
            }
        }
        let lengths: Vec<Number> = lengths.iter().map(Number::from).collect();
        canvas(HEIGHT, title, &facts(self.semiring(), orbit.period(), orbit.transient()), |area| {
            draw(&orbit, &lengths, &series, caption, area)
        })
    }
}

fn usual_range(orbit: &Orbit) -> RangeInclusive<Length> {
    let transient = orbit.transient().map_or(100u8.into(), |transient| transient.0.clone());
    let after = orbit.period().and_then(Length::to_u64).map_or(100, |period| (3 * period.min(100)).clamp(8, 100));
    0.into()..=Length(&transient + (&transient / 3u8).max(after.into()))
}

fn draw(orbit: &Orbit, lengths: &[Number], series: &[Series], caption: &str, area: &Area) -> Drawn {
    let ink = |index: usize| if index < MOST_NAMED { colour(index % PALETTE.len()).to_rgba() } else { GREY.mix(0.35) };
    let dot = |index: usize| if index < PALETTE.len() { ink(index).filled() } else { ink(index).stroke_width(1) };
    let names = orbit.shown.states().take(MOST_NAMED).map(|state| clipped(&orbit.automaton().shown_name(state), 24));
    let others = (series.len() > MOST_NAMED).then(|| format!("{} more", series.len() - MOST_NAMED));
    let top = legend(area, names.chain(others).enumerate(), |index, at| area.draw(&Circle::new(at, 4, dot(index))))?;
    let across = &Axis::new(lengths.iter(), [0.02, 0.02]);
    let transient =
        orbit.transient().filter(|transient| **transient > 0.into()).map(|transient| across.place(&transient.into()));
    let (_, below_the_legend) = area.split_vertically(top);
    for (row, area) in below_the_legend.split_evenly((3, 1)).iter().enumerate() {
        let up = &Axis::new(series.iter().flatten().filter_map(|point| point[row].as_ref()), [0.08, 0.14]);
        Panel { across, up, quantity: QUANTITIES[row], caption: (row == 2).then_some(caption), transient }.draw(
            area,
            |pixel| {
                for (index, series) in series.iter().enumerate().rev() {
                    let place = |(length, point): (&Number, &[Option<Number>; 3])| {
                        Some(pixel(across.place(length), up.place(point[row].as_ref()?)))
                    };
                    let points: Vec<Option<(i32, i32)>> = lengths.iter().zip(series).map(place).collect();
                    // A line breaks where the state is not reached.
                    for run in points.split(Option::is_none).filter(|run| !run.is_empty()) {
                        area.draw(&PathElement::new(run.iter().flatten().copied().collect::<Vec<_>>(), ink(index)))?;
                        if run.len() == 1 || index < MOST_NAMED && lengths.len() <= 80 {
                            run.iter().flatten().try_for_each(|&at| area.draw(&Circle::new(at, 3, dot(index))))?;
                        }
                    }
                }
                Ok(())
            },
        )?;
    }
    Ok(())
}
