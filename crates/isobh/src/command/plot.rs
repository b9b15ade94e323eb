//! Figures as SVG or PNG files, drawn with an embedded font.
//!
//! A command describes a [`Figure`] as panels of data; nothing outside this module draws.

mod draw;
mod file;
mod labels;
mod scale;
mod style;

pub use file::PlotFile;

/// The name and kind of an axis. Its range comes from the data.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    logarithmic: bool,
}

impl Axis {
    /// An axis with evenly spaced values.
    pub fn linear(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            logarithmic: false,
        }
    }

    /// An axis with evenly spaced decades. It leaves out values that are not positive.
    pub fn log(label: impl Into<String>) -> Self {
        Self {
            label: label.into(),
            logarithmic: true,
        }
    }

    /// Where a value lies along the axis, if it can be shown.
    fn position(&self, value: f64) -> Option<f64> {
        let position = if self.logarithmic {
            value.log10()
        } else {
            value
        };
        // Differences of positions must stay finite too.
        (position.abs() < 1e300).then_some(position)
    }
}

/// Values on a rectangle of equal cells.
#[derive(Clone, Debug)]
pub struct HeatMap {
    /// The outer edges of the first and last column.
    pub x: [f64; 2],
    /// The outer edges of the first and last row.
    pub y: [f64; 2],
    /// The number of cells in a row.
    pub columns: usize,
    /// Row after row, from `y[0]` on. A NaN is drawn grey.
    pub values: Vec<f64>,
}

#[derive(Clone, Debug)]
struct Series {
    label: String,
    points: Vec<(f64, f64)>,
    joined: bool,
}

/// A named vertical line.
#[derive(Clone, Debug)]
struct Mark {
    label: String,
    x: f64,
    /// The series whose colour it has.
    series: Option<usize>,
}

/// One pair of axes and what is drawn on them.
#[derive(Clone, Debug)]
pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    colour: Axis,
    series: Vec<Series>,
    marks: Vec<Mark>,
    shown: Vec<f64>,
    heat_maps: Vec<HeatMap>,
}

impl Panel {
    /// An empty panel.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            colour: Axis::linear(""),
            series: Vec::new(),
            marks: Vec::new(),
            shown: Vec::new(),
            heat_maps: Vec::new(),
        }
    }

    /// Adds a curve, broken at points that the axes cannot show. An empty label stays out of the legend.
    pub fn line(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with_series(label.into(), points.into_iter().collect(), true)
    }

    /// Adds points that are not joined.
    pub fn dots(
        self,
        label: impl Into<String>,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with_series(label.into(), points.into_iter().collect(), false)
    }

    fn with_series(mut self, label: String, points: Vec<(f64, f64)>, joined: bool) -> Self {
        self.series.push(Series {
            label,
            points,
            joined,
        });
        self
    }

    /// Adds a named vertical line, if `x` lies within the range of the data.
    pub fn mark(mut self, label: impl Into<String>, x: f64) -> Self {
        self.marks.push(Mark {
            label: label.into(),
            x,
            series: None,
        });
        self
    }

    /// Adds a mark in the colour of the last series.
    pub fn mark_of_last(mut self, label: impl Into<String>, x: f64) -> Self {
        self.marks.push(Mark {
            label: label.into(),
            x,
            series: self.series.len().checked_sub(1),
        });
        self
    }

    /// Widens the vertical axis to hold these values.
    pub fn showing(mut self, values: [f64; 2]) -> Self {
        self.shown.extend(values);
        self
    }

    /// Adds a heat map on top of earlier ones. All share one colour bar, and the panel is drawn to scale.
    pub fn heat_map(mut self, map: HeatMap) -> Self {
        self.heat_maps.push(map);
        self
    }

    /// Sets the axis of the colour bar.
    pub fn colour(mut self, axis: Axis) -> Self {
        self.colour = axis;
        self
    }
}

/// Panels in rows, under a title.
#[derive(Clone, Debug)]
pub struct Figure {
    title: String,
    columns: usize,
    panels: Vec<Panel>,
    legend: Vec<String>,
}

impl Figure {
    /// A figure with `columns` panels in each row.
    pub fn new(title: impl Into<String>, columns: usize, panels: Vec<Panel>) -> Self {
        Self {
            title: title.into(),
            columns: columns.max(1),
            panels,
            legend: Vec::new(),
        }
    }

    /// Names the series of all panels at once, in their order, under the title.
    pub fn legend(self, labels: impl IntoIterator<Item = String>) -> Self {
        Self {
            legend: labels.into_iter().collect(),
            ..self
        }
    }
}
