//! Draws a figure on any backend.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scale::Scale;
use super::{Figure, HeatMap, Panel, Series};

/// The family under which the embedded font is registered. A viewer of an SVG file supplies its own.
pub const FONT: &str = "sans-serif";

const PANEL: (u32, u32) = (560, 420);
const TITLE_HEIGHT: u32 = 40;
const COLOUR_BAR_WIDTH: u32 = 100;
/// The room for the labels of the horizontal and the vertical axis.
const LABELS: (u32, u32) = (46, 78);
/// Few enough that neighbouring cells of an SVG file merge, and more than the eye tells apart.
const SHADES: f64 = 63.0;
const GREY: RGBColor = RGBColor(110, 110, 110);
const LIGHT_GREY: RGBColor = RGBColor(228, 228, 228);
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

type Area<B> = DrawingArea<B, Shift>;
type Chart<'a, B> = ChartContext<'a, B, Cartesian2d<Scale, Scale>>;
type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

fn rows(figure: &Figure) -> usize {
    figure.panels.len().div_ceil(figure.columns).max(1)
}

/// The width and height in pixels.
pub fn size(figure: &Figure) -> (u32, u32) {
    (
        PANEL.0 * figure.columns as u32,
        PANEL.1 * rows(figure) as u32 + TITLE_HEIGHT,
    )
}

/// Draws the figure and flushes the backend.
pub fn figure<B: DrawingBackend>(figure: &Figure, root: &Area<B>) -> Drawn<B> {
    root.fill(&WHITE)?;
    let (head, body) = root.split_vertically(TITLE_HEIGHT);
    let centred = TextStyle::from((FONT, 21)).pos(Pos::new(HPos::Center, VPos::Center));
    head.draw_text(
        &figure.title,
        &centred,
        (size(figure).0 as i32 / 2, TITLE_HEIGHT as i32 * 3 / 5),
    )?;
    for (content, area) in figure
        .panels
        .iter()
        .zip(body.split_evenly((rows(figure), figure.columns)))
    {
        let area = area.margin(8, 6, 6, 22);
        let area = if content.title.is_empty() {
            area
        } else {
            area.titled(&content.title, (FONT, 18))?
        };
        panel(content, &area.margin(4, 0, 0, 0))?;
    }
    root.present()
}

/// The positions of a series' points, and `None` for those that the axes cannot show.
fn positions(panel: &Panel, series: &Series) -> Vec<Option<(f64, f64)>> {
    series
        .points
        .iter()
        .map(|&(x, y)| panel.x.position(x).zip(panel.y.position(y)))
        .collect()
}

fn panel<B: DrawingBackend>(panel: &Panel, area: &Area<B>) -> Drawn<B> {
    let corners = panel
        .heat_maps
        .iter()
        .flat_map(|map| [(map.x[0], map.y[0]), (map.x[1], map.y[1])]);
    let points: Vec<_> = panel
        .series
        .iter()
        .flat_map(|series| positions(panel, series))
        .flatten()
        .chain(corners)
        .collect();
    let mut x = Scale::around(points.iter().map(|point| point.0), panel.x.logarithmic);
    let mut y = Scale::around(points.iter().map(|point| point.1), panel.y.logarithmic);
    let values = panel.heat_maps.iter().flat_map(|map| &map.values);
    let colours = Scale::around(
        values.filter_map(|&value| panel.colour.position(value)),
        panel.colour.logarithmic,
    );
    let area = if panel.heat_maps.is_empty() {
        (x, y) = (x.padded(0.02), y.padded(0.07));
        area.clone()
    } else {
        let (area, bar) = area.split_horizontally(area.dim_in_pixel().0 - COLOUR_BAR_WIDTH);
        colour_bar(&panel.colour.label, colours, &bar)?;
        to_scale(&area, x.width() / y.width())
    };

    let mut chart = ChartBuilder::on(&area)
        .x_label_area_size(LABELS.0)
        .y_label_area_size(LABELS.1)
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .light_line_style(LIGHT_GREY)
        .bold_line_style(LIGHT_GREY)
        .label_style((FONT, 14))
        .axis_desc_style((FONT, 17))
        .x_desc(&panel.x.label)
        .y_desc(&panel.y.label)
        .draw()?;
    for map in &panel.heat_maps {
        heat_map(map, &mut chart, |value| {
            match panel.colour.position(value) {
                _ if value.is_nan() => LIGHT_GREY,
                Some(position) => shade(colours.fraction(position)),
                None => shade(if value > 0.0 { 1.0 } else { 0.0 }),
            }
        })?;
    }
    marks(panel, &chart, x, y)?;
    for (content, colour) in panel.series.iter().zip(PALETTE.into_iter().cycle()) {
        series(content, &positions(panel, content), colour, &mut chart)?;
    }
    if panel.series.iter().any(|series| !series.label.is_empty()) {
        chart
            .configure_series_labels()
            .position(emptiest_corner(&points, x, y))
            .label_font((FONT, 14))
            .margin(6)
            .background_style(WHITE.mix(0.85))
            .border_style(LIGHT_GREY)
            .draw()?;
    }
    Ok(())
}

/// The largest part of an area whose plot has this ratio of width to height, within reason.
fn to_scale<B: DrawingBackend>(area: &Area<B>, aspect: f64) -> Area<B> {
    let aspect = aspect.clamp(0.2, 5.0);
    let (width, height) = area.dim_in_pixel();
    let (width, height) = (f64::from(width - LABELS.1), f64::from(height - LABELS.0));
    let spare_width = (width - height * aspect).max(0.0) as u32 / 2;
    let spare_height = (height - width / aspect).max(0.0) as u32 / 2;
    area.margin(spare_height, spare_height, spare_width, spare_width)
}

fn series<B: DrawingBackend>(
    series: &Series,
    positions: &[Option<(f64, f64)>],
    colour: RGBColor,
    chart: &mut Chart<B>,
) -> Drawn<B> {
    let stroke = colour.stroke_width(2);
    let joined = series.joined;
    for run in positions.split(Option::is_none) {
        let mut run: Vec<_> = run.iter().flatten().copied().collect();
        // Thick lines grow spikes at points that share a pixel or nearly do.
        run.dedup_by(|next, last| {
            let (next, last) = (chart.backend_coord(next), chart.backend_coord(last));
            (next.0 - last.0).abs().max((next.1 - last.1).abs()) < 3
        });
        if joined && run.len() > 1 {
            chart.draw_series([PathElement::new(run, stroke)])?;
        } else {
            chart.draw_series(
                run.into_iter()
                    .map(|point| Circle::new(point, 3, colour.filled())),
            )?;
        }
    }
    if !series.label.is_empty() {
        let entry = chart
            .draw_series(None::<Circle<(f64, f64), i32>>)?
            .label(&series.label);
        if joined {
            entry.legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], stroke));
        } else {
            entry.legend(move |(x, y)| Circle::new((x + 10, y), 3, colour.filled()));
        }
    }
    Ok(())
}

fn marks<B: DrawingBackend>(panel: &Panel, chart: &Chart<B>, x: Scale, y: Scale) -> Drawn<B> {
    let area = chart.plotting_area();
    let shown = panel.marks.iter().filter_map(|(label, value)| {
        Some((
            label,
            panel
                .x
                .position(*value)
                .filter(|at| (x.lower..=x.upper).contains(at))?,
        ))
    });
    for (index, (label, at)) in shown.enumerate() {
        let height = |step: u32| y.lower + y.width() * f64::from(step) / 63.0;
        for dash in (0..63).step_by(2) {
            area.draw(&PathElement::new(
                [(at, height(dash)), (at, height(dash + 1))],
                GREY,
            ))?;
        }
        let (side, offset) = if x.fraction(at) < 0.75 {
            (HPos::Left, 5)
        } else {
            (HPos::Right, -5)
        };
        let style = TextStyle::from((FONT, 15))
            .color(&GREY)
            .pos(Pos::new(side, VPos::Top));
        // Each label has a line of its own, since marks may lie close together.
        let label = Text::new(label.clone(), (offset, 5 + 17 * (index as i32 % 8)), style);
        area.draw(&(EmptyElement::at((at, y.upper)) + label))?;
    }
    Ok(())
}

/// Where a legend hides the fewest points.
fn emptiest_corner(points: &[(f64, f64)], x: Scale, y: Scale) -> SeriesLabelPosition {
    use SeriesLabelPosition::{
        LowerLeft, LowerRight, MiddleLeft, MiddleRight, UpperLeft, UpperRight,
    };
    let hidden = |across: f64, up: f64| {
        let near = |point: &&(f64, f64)| {
            (x.fraction(point.0) - across).abs() < 0.22 && (y.fraction(point.1) - up).abs() < 0.15
        };
        points.iter().filter(near).count()
    };
    let corners = [
        (UpperRight, 0.8, 0.87),
        (LowerRight, 0.8, 0.13),
        (LowerLeft, 0.2, 0.13),
        (UpperLeft, 0.2, 0.87),
        (MiddleRight, 0.8, 0.5),
        (MiddleLeft, 0.2, 0.5),
    ];
    corners
        .into_iter()
        .min_by_key(|&(_, across, up)| hidden(across, up))
        .map_or(UpperRight, |corner| corner.0)
}

fn shade(fraction: f64) -> RGBColor {
    ViridisRGB::get_color((fraction * SHADES).round() / SHADES)
}

fn heat_map<B: DrawingBackend>(
    map: &HeatMap,
    chart: &mut Chart<B>,
    colour: impl Fn(f64) -> RGBColor,
) -> Drawn<B> {
    let columns = map.columns.max(1);
    let rows = map.values.len() / columns;
    let edge = |[first, last]: [f64; 2], index: usize, count: usize| {
        first + (last - first) * index as f64 / count as f64
    };
    for (row, values) in map.values.chunks_exact(columns).enumerate() {
        let colours: Vec<_> = values.iter().map(|&value| colour(value)).collect();
        let mut column = 0;
        chart.draw_series(colours.chunk_by(|left, right| left == right).map(|run| {
            let corner = (edge(map.x, column, columns), edge(map.y, row + 1, rows));
            column += run.len();
            Rectangle::new(
                [
                    corner,
                    (edge(map.x, column, columns), edge(map.y, row, rows)),
                ],
                run[0].filled(),
            )
        }))?;
    }
    Ok(())
}

fn colour_bar<B: DrawingBackend>(label: &str, scale: Scale, area: &Area<B>) -> Drawn<B> {
    let across = Scale::around([0.0, 1.0].into_iter(), false);
    let mut chart = ChartBuilder::on(area)
        .margin_left(12)
        .margin_bottom(LABELS.0)
        .right_y_label_area_size(72)
        .build_cartesian_2d(across, scale)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .label_style((FONT, 14))
        .axis_desc_style((FONT, 17))
        .y_desc(label)
        .draw()?;
    let values = (0..=SHADES as u32)
        .map(|step| f64::from(step) / SHADES)
        .collect();
    heat_map(
        &HeatMap {
            x: [0.0, 1.0],
            y: [scale.lower, scale.upper],
            columns: 1,
            values,
        },
        &mut chart,
        shade,
    )
}
