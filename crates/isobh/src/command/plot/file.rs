//! The files that figures are written to.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, anyhow};
use plotters::prelude::{BitMapBackend, FontStyle, IntoDrawingArea, SVGBackend};

use super::Figure;
use super::draw;
use super::style::{FONT, PIXEL};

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

impl Figure {
    /// Writes the figure. The file appears whole or not at all.
    pub fn save(&self, file: &PlotFile) -> Result<()> {
        self.write(file)
            .with_context(|| format!("cannot write the plot {}", file.path.display()))
    }

    fn write(&self, file: &PlotFile) -> Result<()> {
        plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
            .map_err(|_| anyhow!("the embedded font is damaged"))?;
        let bytes = match file.format {
            Format::Svg => self.svg()?,
            Format::Png => self.png()?,
        };
        let mut builder = tempfile::Builder::new();
        // Temporary files are private by default; a plot gets what the umask allows.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut staged = builder.prefix(".isobh-plot-").tempfile_in(file.folder())?;
        staged.write_all(&bytes)?;
        staged
            .persist(&file.path)
            .map_err(|failure| failure.error)?;
        Ok(())
    }

    fn svg(&self) -> Result<Vec<u8>> {
        let (width, height) = draw::size(self);
        let mut text = String::new();
        draw::figure(
            self,
            &SVGBackend::with_string(&mut text, (width, height)).into_drawing_area(),
        )?;
        // The view box stays in drawing units.
        let size = |unit: u32| format!(r#"width="{}" height="{}""#, width / unit, height / unit);
        Ok(text.replacen(&size(1), &size(PIXEL), 1).into_bytes())
    }

    fn png(&self) -> Result<Vec<u8>> {
        const CHANNELS: usize = 3;
        let (width, height) = draw::size(self);
        let (row, pixel) = (width as usize * CHANNELS, PIXEL as usize);
        let mut fine = vec![0; row * height as usize];
        draw::figure(
            self,
            &BitMapBackend::with_buffer(&mut fine, (width, height)).into_drawing_area(),
        )?;

        // Each pixel is the mean of its square of drawing units.
        let mean = |corner: usize| {
            let square = (0..pixel * pixel)
                .map(|index| corner + index / pixel * row + index % pixel * CHANNELS);
            (square.map(|index| usize::from(fine[index])).sum::<usize>() / (pixel * pixel)) as u8
        };
        let corners = (0..fine.len())
            .step_by(pixel * row)
            .flat_map(|start| (start..start + row).step_by(pixel * CHANNELS));
        let pixels: Vec<u8> = corners
            .flat_map(|corner| corner..corner + CHANNELS)
            .map(mean)
            .collect();

        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, width / PIXEL, height / PIXEL);
        encoder.set_color(png::ColorType::Rgb);
        encoder.set_compression(png::Compression::Default);
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&pixels)?;
        writer.finish()?;
        Ok(bytes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::command::plot::{Axis, HeatMap, Panel};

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
