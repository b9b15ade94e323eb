//! Figures as SVG or PNG files, drawn with an embedded font.
//!
//! A command describes a [`Figure`] as panels of data; nothing outside this module draws.

mod draw;
mod scale;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, anyhow};
use plotters::prelude::{BitMapBackend, FontStyle, IntoDrawingArea, SVGBackend};

/// Where a figure goes. Parsing checks the name, so that a mistake shows before any work.
#[derive(Clone, Debug)]
pub struct PlotFile {
    path: PathBuf,
    format: Format,
}

#[derive(Clone, Copy, Debug)]
enum Format {
    Svg,
    Png,
}

impl FromStr for PlotFile {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let path = PathBuf::from(name);
        let extension = path.extension().map(|text| text.to_ascii_lowercase());
        let format = match extension.as_ref().and_then(|text| text.to_str()) {
            Some("svg") => Format::Svg,
            Some("png") => Format::Png,
            _ => return Err("the name of a plot must end in .svg or .png".into()),
        };
        let file = Self { path, format };
        if !file.folder().is_dir() {
            return Err(format!("there is no folder {}", file.folder().display()));
        }
        Ok(file)
    }
}

impl PlotFile {
    fn folder(&self) -> &Path {
        let parent = self.path.parent().filter(|parent| *parent != Path::new(""));
        parent.unwrap_or(Path::new("."))
    }
}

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

/// One pair of axes and what is drawn on them.
#[derive(Clone, Debug)]
pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    colour: Axis,
    series: Vec<Series>,
    marks: Vec<(String, f64)>,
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
        self.marks.push((label.into(), x));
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
}

impl Figure {
    /// A figure with `columns` panels in each row.
    pub fn new(title: impl Into<String>, columns: usize, panels: Vec<Panel>) -> Self {
        Self {
            title: title.into(),
            columns: columns.max(1),
            panels,
        }
    }

    /// Writes the figure. The file appears whole or not at all.
    pub fn save(&self, file: &PlotFile) -> anyhow::Result<()> {
        self.write(file)
            .with_context(|| format!("cannot write the plot {}", file.path.display()))
    }

    fn write(&self, file: &PlotFile) -> anyhow::Result<()> {
        plotters::style::register_font(draw::FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the embedded font is damaged"))?;
        let mut builder = tempfile::Builder::new();
        // Temporary files are private by default; a plot gets what the umask allows.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        // The bitmap backend picks its encoder by the suffix.
        let mut staged = builder
            .prefix(".isobh-plot-")
            .suffix(".png")
            .tempfile_in(file.folder())?;
        let size = draw::size(self);
        match file.format {
            Format::Svg => {
                let mut text = String::new();
                draw::figure(
                    self,
                    &SVGBackend::with_string(&mut text, size).into_drawing_area(),
                )?;
                staged.write_all(text.as_bytes())?;
            }
            Format::Png => {
                draw::figure(
                    self,
                    &BitMapBackend::new(staged.path(), size).into_drawing_area(),
                )?;
            }
        }
        staged
            .persist(&file.path)
            .map_err(|failure| failure.error)?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn awkward_figure() -> Figure {
        let huge = [
            (0.0, f64::NAN),
            (1.0, -1e299),
            (2.0, 1e299),
            (f64::INFINITY, 0.0),
        ];
        let map = HeatMap {
            x: [0.0, 2.0],
            y: [0.0, 1.0],
            columns: 2,
            values: vec![0.0, f64::NAN, 1e-9, 1.0],
        };
        let panel = |y: Axis| Panel::new("a < b & ρ₊", Axis::linear("x"), y);
        Figure::new(
            "awkward data",
            2,
            vec![
                panel(Axis::log("empty")).mark("off the axis", 7.0),
                panel(Axis::linear("one point")).line("", [(1.0, 1.0)]),
                panel(Axis::linear("huge"))
                    .line("line", huge)
                    .dots("dots", huge),
                panel(Axis::log("zero")).line("zero", [(0.0, 0.0), (1e-320, 0.0)]),
                panel(Axis::linear("y"))
                    .heat_map(map)
                    .colour(Axis::log("value")),
            ],
        )
    }

    #[test]
    fn any_data_give_one_whole_file_of_the_format_named() {
        let folder = tempfile::tempdir().unwrap();
        let cases: [(&str, &[u8], &[u8]); 2] = [
            ("a.svg", b"<svg", b"</svg>\n"),
            ("b.PNG", b"\x89PNG", b"IEND\xaeB`\x82"),
        ];
        for (name, start, end) in cases {
            let path = folder.path().join(name);
            awkward_figure()
                .save(&path.to_str().unwrap().parse().unwrap())
                .unwrap();
            let bytes = std::fs::read(path).unwrap();
            assert!(bytes.starts_with(start) && bytes.ends_with(end), "{name}");
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }

    #[test]
    fn a_failed_save_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("taken.svg");
        std::fs::create_dir(&path).unwrap();
        let error = awkward_figure()
            .save(&path.to_str().unwrap().parse().unwrap())
            .unwrap_err();
        assert!(error.to_string().contains("taken.svg"));
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn bad_names_are_refused() {
        assert!(
            "plot.pdf"
                .parse::<PlotFile>()
                .unwrap_err()
                .contains(".svg or .png")
        );
        assert!(
            "no/such/plot.svg"
                .parse::<PlotFile>()
                .unwrap_err()
                .contains("no/such")
        );
    }
}
