//! The lines that make a run load an output.

use std::path::Path;

use isobh_fields::{Grid, Group};

use crate::settings::Settings;
use crate::syntax;
use crate::value::Value;

/// The name under which the lines that load an output are stored beside it.
pub const PARAMETER_FILE: &str = "isobh.par";

const DIRECTORY: &str = "IO::filereader_ID_dir";

/// An output in the Carpet format, as a run needs to know it.
#[derive(Clone, Copy, Debug)]
pub struct Loader<'a> {
    directory: &'a Path,
    matter: bool,
}

impl<'a> Loader<'a> {
    /// The output in `directory`, which holds T_μν if `matter` is true.
    ///
    /// Cactus takes a relative path from its working directory, so prefer an absolute one.
    pub fn new(directory: &'a Path, matter: bool) -> Self {
        Self { directory, matter }
    }
}

/// Lines of a Cactus parameter file, and what the user must know to run them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loading {
    /// The lines.
    pub text: String,
    /// What has to be done by hand. The text repeats each as a comment.
    pub warnings: Vec<String>,
}

impl Loading {
    /// These lines and warnings.
    pub fn new(text: String, warnings: Vec<String>) -> Self {
        Self { text, warnings }
    }
}

pub(super) fn lines(settings: &Settings, grid: &Grid, loader: &Loader<'_>) -> Loading {
    let mut lines = Lines {
        settings,
        loading: Loading::default(),
    };
    let matter_groups = Group::MATTER.iter().filter(|_| loader.matter);
    let groups = Group::SPACETIME.iter().chain(matter_groups);
    let files: Vec<_> = groups.map(|group| group.file).collect();
    let variables: Vec<_> = files.iter().map(|file| file.replace('-', "::")).collect();

    lines.paragraph("Read the initial data that isobh wrote.");
    lines.activate("ADMBase CarpetIOHDF5 IOUtil");
    let directory = quoted(loader.directory).unwrap_or_else(|| {
        lines.warn(
            "Cactus cannot quote the path of the output folder: start Cactus in that folder, or \
             set IO::filereader_ID_dir to a link to it"
                .to_owned(),
        );
        "\".\"".to_owned()
    });
    lines.require(DIRECTORY, &directory);
    lines.require("IO::filereader_ID_files", &list(&files));
    lines.require("IO::filereader_ID_vars", &list(&variables));
    lines.correct("ADMBase::metric_type", "\"physical\"");
    if settings
        .lookup("ADMBase::initial_shift")
        .keyword(&["none"])
        .is_ok()
    {
        lines.require("ADMBase::initial_shift", "\"zero\"");
    }

    lines.paragraph(
        "The IsoBH thorn puts the read before the evolution thorn's set-up, and stops the run\n\
         if its grid is not that of the files. For this it needs no library.",
    );
    lines.activate("IsoBH Boundary SymBase StaticConformal TmunuBase");
    for (name, values) in [("origin", grid.origin), ("spacing", grid.spacing)] {
        for (axis, value) in values.into_iter().enumerate() {
            lines.require(
                &format!("IsoBH::file_{name}[{axis}]"),
                &format!("{value:?}"),
            );
        }
    }

    let is_on = |key: &str| settings.lookup(key).value.boolean() == Some(true);
    if !is_on("Carpet::init_each_timelevel") && !is_on("Carpet::init_3_timelevels") {
        lines.paragraph("The files hold one time level.");
        lines.require("Carpet::init_fill_timelevels", "yes");
    }
    if grid.levels.len() > 1 {
        lines.paragraph("Refined levels interpolate in time.");
        let order = settings
            .lookup("Carpet::prolongation_order_time")
            .integer(0..=2);
        let timelevels = (order.unwrap_or(2) + 1).to_string();
        for group in ["metric", "lapse", "shift"] {
            lines.suggest(&format!("ADMBase::{group}_timelevels"), &timelevels);
        }
    }

    if loader.matter {
        let method = settings.given("ADMBase::evolution_method");
        let evolves = method.is_some_and(|method| method.keyword(&["static", "none"]).is_err());
        matter(
            &mut lines,
            evolves || is_on("TmunuBase::stress_energy_at_RHS"),
        );
    }
    lines.loading
}

/// If T_μν is `recomputed` in each step, which starts from zero, the thorn has to add it again.
fn matter(lines: &mut Lines<'_>, recomputed: bool) {
    lines.paragraph(if recomputed {
        "The matter is a fixed source: IsoBH keeps what was read, and adds it in every step."
    } else {
        "The matter stays as it was read. An evolution needs IsoBH::matter = \"files\", and\n\
         stress_energy_at_RHS switched on."
    });
    lines.require("TmunuBase::stress_energy_storage", "yes");
    if recomputed {
        lines.require("TmunuBase::stress_energy_at_RHS", "yes");
        lines.require("IsoBH::matter", "\"files\"");
    } else {
        lines.require("TmunuBase::stress_energy_at_RHS", "no");
        // A second time level would be cycled in place of the data.
        lines.correct("TmunuBase::timelevels", "1");
    }
    if lines.settings.given("TmunuBase::timelevels").is_none() {
        let prolongation = if recomputed { "\"none\"" } else { "\"copy\"" };
        lines.suggest("TmunuBase::prolongation_type", prolongation);
    }
}

/// Lines to follow a parameter file. Cactus refuses a second value for a parameter.
struct Lines<'a> {
    settings: &'a Settings,
    loading: Loading,
}

impl Lines<'_> {
    fn paragraph(&mut self, comment: &str) {
        self.loading.text.push('\n');
        for line in comment.lines() {
            self.loading.text += &format!("# {line}\n");
        }
    }

    fn warn(&mut self, warning: String) {
        self.loading.text += &format!("# WARNING: {warning}\n");
        self.loading.warnings.push(warning);
    }

    fn activate(&mut self, thorns: &str) {
        let missing: Vec<_> = (thorns.split(' '))
            .filter(|thorn| self.settings.activation(thorn).is_none())
            .collect();
        if !missing.is_empty() {
            self.loading.text += &format!("ActiveThorns = \"{}\"\n", missing.join(" "));
        }
    }

    /// Sets a parameter, unless the file has its own value for it.
    fn suggest(&mut self, key: &str, value: &str) {
        if self.settings.given(key).is_none() {
            self.require(key, value);
        }
    }

    /// Restores a default, if the file changes it.
    fn correct(&mut self, key: &str, value: &str) {
        if self.settings.given(key).is_some() {
            self.require(key, value);
        }
    }

    /// Sets a parameter that must have this value.
    fn require(&mut self, key: &str, value: &str) {
        let line = format!("{key} = {value}\n");
        if let Some(given) = self.settings.given(key) {
            // Letter case matters in a path, and in nothing else here.
            let agrees = |ours: &Value| match key {
                DIRECTORY => ours.text() == given.value.text(),
                _ => ours.same_setting(&given.value),
            };
            if syntax::parse(&line).is_ok_and(|ours| agrees(&ours.lookup(key).value)) {
                return;
            }
            self.warn(format!(
                "remove line {} of the Cactus file, {key} = {}: loading the data needs another \
                 value, which {} sets",
                given.line.unwrap_or_default(),
                given.written,
                PARAMETER_FILE
            ));
        }
        self.loading.text += &line;
    }
}

/// A string with one word on each line.
fn list(words: &[impl std::borrow::Borrow<str>]) -> String {
    format!("\"\n  {}\n\"", words.join("\n  "))
}

/// An expression whose value is `path`, if Cactus has one.
///
/// Its strings have no escapes: a backslash stays in the text. It expands `$name` in them, but
/// not across the `+` that joins two strings.
pub fn quoted(path: &Path) -> Option<String> {
    let path = path.to_str()?;
    let quotable = !path.contains(|c: char| c.is_control() || c == '"' || c == '\\');
    quotable.then(|| format!("\"{}\"", path.replace('$', "$\" + \"")))
}
