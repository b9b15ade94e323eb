//! The names of marks and a figure's legend. Both get room of their own, so no curve crosses them.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scale::Scale;
use super::style::{Area, Chart, Drawn, FONT, GREY, PIXEL, colour};
use super::{Mark, Panel};

/// The height of a line of labels.
pub const LINE: u32 = 19 * PIXEL;
/// The length of a curve's sample in the legend, and the gaps around labels.
const SAMPLE: u32 = 24 * PIXEL;
const GAP: u32 = 5 * PIXEL;

/// At least the width of `text`, in nearly any font.
fn width(text: &str) -> u32 {
    text.chars().count() as u32 * 9 * PIXEL
}

/// A mark with its place on the axis, the line of its name, and whether that goes to its left.
pub struct Placed<'a> {
    mark: &'a Mark,
    at: f64,
    line: u32,
    on_left: bool,
}

/// The marks within `x`, which is `across` wide. Each name takes the first line that has room.
pub fn place<'a>(panel: &'a Panel, x: Scale, across: u32) -> Vec<Placed<'a>> {
    let position = |mark: &Mark| {
        panel
            .x
            .position(mark.x)
            .filter(|at| (x.lower..=x.upper).contains(at))
    };
    let mut shown: Vec<_> = panel
        .marks
        .iter()
        .filter_map(|mark| Some((mark, position(mark)?)))
        .collect();
    shown.sort_by(|a, b| a.1.total_cmp(&b.1));
    // Where the last name of each line ends.
    let mut ends: Vec<u32> = Vec::new();
    let place = |(mark, at): (&'a Mark, f64)| {
        let (start, room) = (
            (x.fraction(at) * f64::from(across)) as u32,
            width(&mark.label) + GAP,
        );
        let on_left = start + room > across;
        let start = if on_left {
            start.saturating_sub(room)
        } else {
            start
        };
        let line = ends
            .iter()
            .position(|&end| end < start)
            .unwrap_or(ends.len());
        ends.resize(ends.len().max(line + 1), 0);
        ends[line] = start + room;
        Placed {
            mark,
            at,
            line: line as u32,
            on_left,
        }
    };
    shown.into_iter().map(place).collect()
}

/// `y`, which is `height` high, with room above it for the names of `marks`.
pub fn with_headroom(mut y: Scale, height: u32, marks: &[Placed]) -> Scale {
    /// The most of a panel that names may take.
    const MOST: f64 = 0.5;
    let lines = marks.iter().map(|mark| mark.line + 1).max().unwrap_or(0);
    let share = (f64::from(lines * LINE) / f64::from(height)).min(MOST);
    y.upper += y.width() * share / (1.0 - share);
    y
}

pub fn marks<B: DrawingBackend>(marks: &[Placed], chart: &Chart<B>, y: Scale) -> Drawn<B> {
    const DASHES: u32 = 63;
    let area = chart.plotting_area();
    let height = |step: u32| y.lower + y.width() * f64::from(step) / f64::from(DASHES);
    for &Placed {
        mark,
        at,
        line,
        on_left,
    } in marks
    {
        let colour = mark.series.map_or(GREY, colour);
        for dash in (0..DASHES).step_by(2) {
            let ends = [(at, height(dash)), (at, height(dash + 1))];
            area.draw(&PathElement::new(ends, colour.stroke_width(PIXEL)))?;
        }
        let (side, offset) = if on_left {
            (HPos::Right, -1)
        } else {
            (HPos::Left, 1)
        };
        let style = TextStyle::from((FONT, 15 * PIXEL))
            .color(&colour)
            .pos(Pos::new(side, VPos::Top));
        let place = (offset * GAP as i32, (GAP + LINE * line) as i32);
        area.draw(
            &(EmptyElement::at((at, y.upper)) + Text::new(mark.label.clone(), place, style)),
        )?;
    }
    Ok(())
}

/// Where each entry of a legend begins, in lines of at most `across`.
pub fn entries(labels: &[String], across: u32) -> Vec<(u32, u32)> {
    let (start, mut line) = (2 * SAMPLE, 0);
    let mut end = start;
    let place = |label: &String| {
        let room = 2 * SAMPLE + width(label);
        if end > start && end + room > across {
            (end, line) = (start, line + 1);
        }
        end += room;
        (end - room, line * LINE + LINE / 2)
    };
    labels.iter().map(place).collect()
}

pub fn legend<B: DrawingBackend>(labels: &[String], area: &Area<B>) -> Drawn<B> {
    let style = TextStyle::from((FONT, 15 * PIXEL)).pos(Pos::new(HPos::Left, VPos::Center));
    for (index, (label, (x, y))) in labels
        .iter()
        .zip(entries(labels, area.dim_in_pixel().0))
        .enumerate()
    {
        let at = |offset: u32| ((x + offset) as i32, y as i32);
        area.draw(&PathElement::new(
            [at(0), at(SAMPLE)],
            colour(index).stroke_width(2 * PIXEL),
        ))?;
        area.draw_text(label, &style, at(SAMPLE + GAP))?;
    }
    Ok(())
}
