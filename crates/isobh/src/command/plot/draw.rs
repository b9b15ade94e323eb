//! Draws a figure on any backend.

use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::scale::Scale;
use super::style::{Area, Chart, Drawn, FONT, PIXEL, colour};
use super::{Figure, HeatMap, Panel, Series, labels};

const PANEL: (u32, u32) = (560 * PIXEL, 420 * PIXEL);
const TITLE_HEIGHT: u32 = 40 * PIXEL;
const COLOUR_BAR_WIDTH: u32 = 100 * PIXEL;
const X_LABEL_HEIGHT: u32 = 46 * PIXEL;
/// Few enough that neighbouring cells of an SVG file merge, and more than the eye tells apart.
const SHADES: f64 = 63.0;
const LIGHT_GREY: RGBColor = RGBColor(228, 228, 228);

fn rows(figure: &Figure) -> usize {
    figure.panels.len().div_ceil(figure.columns).max(1)
}

fn legend_height(figure: &Figure) -> u32 {
    let entries = labels::entries(&figure.legend, PANEL.0 * figure.columns as u32);
    entries.last().map_or(0, |last| last.1 + labels::LINE / 2)
}

/// The width and height in drawing units.
pub fn size(figure: &Figure) -> (u32, u32) {
    (
        PANEL.0 * figure.columns as u32,
        (PANEL.1 * rows(figure) as u32 + TITLE_HEIGHT + legend_height(figure))
            .next_multiple_of(PIXEL),
    )
}

/// Draws the figure and flushes the backend.
pub fn figure<B: DrawingBackend>(figure: &Figure, root: &Area<B>) -> Drawn<B> {
    root.fill(&WHITE)?;
    let (head, body) = root.split_vertically(TITLE_HEIGHT);
    let (legend, body) = body.split_vertically(legend_height(figure));
    labels::legend(&figure.legend, &legend)?;
    let centred = TextStyle::from((FONT, 21 * PIXEL)).pos(Pos::new(HPos::Center, VPos::Center));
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
        let area = area.margin(8 * PIXEL, 6 * PIXEL, 6 * PIXEL, 22 * PIXEL);
        let area = if content.title.is_empty() {
            area
        } else {
            area.titled(&content.title, (FONT, 18 * PIXEL))?
        };
        panel(content, &area.margin(4 * PIXEL, 0, 0, 0))?;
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
    let shown = panel
        .shown
        .iter()
        .filter_map(|&value| panel.y.position(value));
    let mut y = Scale::around(
        points.iter().map(|point| point.1).chain(shown),
        panel.y.logarithmic,
    );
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
        to_scale(&area, x, y)
    };

    let (width, height) = area.dim_in_pixel();
    let marks = labels::place(panel, x, width - y_label_width(y));
    let y = labels::with_headroom(y, height - X_LABEL_HEIGHT, &marks);
    let mut chart = ChartBuilder::on(&area)
        .x_label_area_size(X_LABEL_HEIGHT)
        .y_label_area_size(y_label_width(y))
        .build_cartesian_2d(x, y)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(LIGHT_GREY.stroke_width(PIXEL))
        .axis_style(BLACK.stroke_width(PIXEL))
        .set_all_tick_mark_size(4 * PIXEL)
        .label_style((FONT, 14 * PIXEL))
        .axis_desc_style((FONT, 17 * PIXEL))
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
    labels::marks(&marks, &chart, y)?;
    for (index, content) in panel.series.iter().enumerate() {
        series(
            content,
            &positions(panel, content),
            colour(index),
            &mut chart,
        )?;
    }
    if panel.series.iter().any(|series| !series.label.is_empty()) {
        chart
            .configure_series_labels()
            .position(emptiest_corner(&points, x, y))
            .label_font((FONT, 14 * PIXEL))
            .margin(6 * PIXEL)
            .legend_area_size(28 * PIXEL)
            .background_style(WHITE.mix(0.85))
            .border_style(LIGHT_GREY.stroke_width(PIXEL))
            .draw()?;
    }
    Ok(())
}

/// The room for the numbers and the name of a vertical axis.
fn y_label_width(y: Scale) -> u32 {
    (32 + 8 * y.longest_label().max(5) as u32) * PIXEL
}

/// The largest part of an area in which both axes have one scale, within reason.
fn to_scale<B: DrawingBackend>(area: &Area<B>, x: Scale, y: Scale) -> Area<B> {
    let aspect = (x.width() / y.width()).clamp(0.2, 5.0);
    let (width, height) = area.dim_in_pixel();
    let (width, height) = (
        f64::from(width - y_label_width(y)),
        f64::from(height - X_LABEL_HEIGHT),
    );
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
    const DOT: u32 = 5 * PIXEL / 2;
    const SAMPLE: i32 = 20 * PIXEL as i32;
    let stroke = colour.stroke_width(2 * PIXEL);
    for run in positions.split(Option::is_none) {
        let mut run: Vec<_> = run.iter().flatten().copied().collect();
        // Thick lines grow spikes at points that all but coincide.
        run.dedup_by(|next, last| {
            let (next, last) = (chart.backend_coord(next), chart.backend_coord(last));
            next.0.abs_diff(last.0).max(next.1.abs_diff(last.1)) < 2 * PIXEL
        });
        if series.joined && run.len() > 1 {
            chart.draw_series([PathElement::new(run, stroke)])?;
        } else {
            chart.draw_series(
                run.into_iter()
                    .map(|point| Circle::new(point, DOT, colour.filled())),
            )?;
        }
    }
    if !series.label.is_empty() {
        let entry = chart
            .draw_series(None::<Circle<(f64, f64), i32>>)?
            .label(&series.label);
        if series.joined {
            entry.legend(move |(x, y)| PathElement::new([(x, y), (x + SAMPLE, y)], stroke));
        } else {
            entry.legend(move |(x, y)| Circle::new((x + SAMPLE / 2, y), DOT, colour.filled()));
        }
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
        .margin_left(12 * PIXEL)
        .margin_bottom(X_LABEL_HEIGHT)
        .right_y_label_area_size(72 * PIXEL)
        .build_cartesian_2d(across, scale)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .set_all_tick_mark_size(4 * PIXEL)
        .label_style((FONT, 14 * PIXEL))
        .axis_desc_style((FONT, 17 * PIXEL))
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
