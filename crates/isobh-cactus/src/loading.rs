//! The lines that make a run load an output.

use std::path::Path;

use isobh_fields::{Field, Grid, Group};

use crate::lines::{DIRECTORY, Lines};
use crate::rival;
use crate::settings::{AXES, Settings};

/// The name under which the lines that load an output are stored beside it.
pub const PARAMETER_FILE: &str = "isobh.par";

/// The name under which the thorn looks for the matter as a function of the areal radius.
pub const MATTER_FILE: &str = "isobh.matter";

/// An output in the Carpet format, as a run needs to know it.
#[derive(Clone, Copy, Debug)]
pub struct Loader<'a> {
    directory: &'a Path,
    matter: bool,
    table: Option<Result<(), &'a str>>,
    electric_field: bool,
}

impl<'a> Loader<'a> {
    /// The output in `directory`, which holds T_μν if `matter` is true.
    ///
    /// Cactus takes a relative path from its working directory, so prefer an absolute one.
    pub fn new(directory: &'a Path, matter: bool) -> Self {
        Self {
            directory,
            matter,
            table: None,
            electric_field: false,
        }
    }

    /// Says that the output has a [`MATTER_FILE`], or why these data can have none. The run then
    /// insists on that file, where it would otherwise fall back on the fixed source.
    pub fn with_matter_file(self, table: Result<(), &'a str>) -> Self {
        let table = Some(table);
        Self { table, ..self }
    }

    /// Says which fields the output holds besides the usual ones.
    pub fn with_extra(self, extra: &[Field]) -> Self {
        Self {
            electric_field: extra.contains(&Field::Ex),
            ..self
        }
    }
}

/// The lines for the file `text`, which has these `settings` and this `grid`.
pub(super) fn lines<'a>(
    text: &str,
    settings: &'a Settings,
    grid: &Grid,
    loader: &Loader<'_>,
) -> Lines<'a> {
    let mut lines = Lines::new(settings);
    // A list that goes for one entry takes along others, which the first pass took as set.
    for _ in 0..2 {
        lines.loading = Default::default();
        lines.paragraph("Read the initial data that isobh wrote.");
        rival::displace(&mut lines, text);
        read(&mut lines, loader);
        guard(&mut lines, grid);
        rival::warn_of_changes(&mut lines);
        baikal(&mut lines);
        proca(&mut lines);
        if loader.matter {
            matter(&mut lines, loader);
        }
    }
    lines
}

fn is_on(lines: &Lines<'_>, key: &str) -> bool {
    (lines.given(key)).is_some_and(|setting| setting.value.boolean() == Some(true))
}

/// The text of a parameter in lower case; empty if the file leaves it alone.
fn word(lines: &Lines<'_>, key: &str) -> String {
    let text = lines.given(key).and_then(|setting| setting.value.text());
    text.unwrap_or_default().to_ascii_lowercase()
}

/// Whether the thorn is to hand the electric field to an Einstein–Maxwell thorn.
fn has_maxwell(lines: &Lines<'_>) -> bool {
    !word(lines, "IsoBH::electric_field").is_empty()
}

fn read(lines: &mut Lines<'_>, loader: &Loader<'_>) {
    let matter_groups = Group::MATTER.iter().filter(|_| loader.matter);
    let groups = Group::SPACETIME.iter().chain(matter_groups);
    let mut files: Vec<_> = groups.map(|group| group.file).collect();
    let mut variables: Vec<_> = files.iter().map(|file| file.replace('-', "::")).collect();
    if has_maxwell(lines) {
        files.push(Group::EXTRA.file);
        variables.push("isobh::electric".to_owned());
        if !loader.electric_field {
            lines.warn(
                "the Cactus file sets IsoBH::electric_field, but the output will lack that field, \
                 and the run will stop: set output.extra = [\"electric_field\"]"
                    .to_owned(),
            );
        }
    }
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
    if let Some(recover) = lines.given("IO::recover")
        && recover.keyword(&["auto", "manual"]).is_ok()
    {
        lines.warn(format!(
            "the Cactus file's {}, starts the run from a checkpoint and not from these data; \
             \"autoprobe\" takes a checkpoint only if there is one",
            recover.cited()
        ));
    }
}

fn guard(lines: &mut Lines<'_>, grid: &Grid) {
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

    if !is_on(lines, "Carpet::init_each_timelevel") && !is_on(lines, "Carpet::init_3_timelevels") {
        lines.paragraph_of("The files hold one time level.", |lines| {
            lines.require("Carpet::init_fill_timelevels", "yes");
        });
    }
    if grid.levels.len() > 1 {
        let order = lines
            .settings
            .lookup("Carpet::prolongation_order_time")
            .integer(0..=2);
        let timelevels = (order.unwrap_or(2) + 1).to_string();
        lines.paragraph_of("Refined levels interpolate in time.", |lines| {
            for group in ["metric", "lapse", "shift"] {
                lines.suggest(&format!("ADMBase::{group}_timelevels"), &timelevels);
            }
        });
    }
}

fn baikal(lines: &mut Lines<'_>) {
    if !word(lines, "ADMBase::evolution_method").starts_with("baikal") {
        return;
    }
    lines.paragraph("Baikal crashes if these have no storage.");
    lines.require("ADMBase::initial_dtlapse", "\"zero\"");
    lines.require("ADMBase::initial_dtshift", "\"zero\"");
    let reflects = |axis: &char| is_on(lines, &format!("ReflectionSymmetry::reflection_{axis}"));
    if AXES.iter().any(reflects) {
        lines.warn(
            "Baikal has been seen to give wrong results under ReflectionSymmetry: use the whole \
             domain, or McLachlan"
                .to_owned(),
        );
    }
}

/// ProcaBase leaves its variables to the thorn that makes the initial data, which may have gone.
fn proca(lines: &mut Lines<'_>) {
    const VARIABLES: &str = "IsoBH::zero_variables";
    const DATA: &str = "ADMBase::initial_data";
    let is_replaced = lines.settings.given(DATA).is_some() && lines.given(DATA).is_none();
    let is_unset = lines.is_active("ProcaBase") && lines.given(VARIABLES).is_none();
    if is_unset && (is_replaced || has_maxwell(lines)) {
        lines.paragraph("ProcaBase does not set its own variables.");
        lines.warn(format!(
            "the fields of ProcaBase start from zero, but for an IsoBH::electric_field; if another \
             thorn sets them, give {VARIABLES} = \"\" in the Cactus file"
        ));
        let groups = ["Ei", "Ai", "Aphi", "Zeta"].map(|group| format!("ProcaBase::{group}"));
        lines.require(VARIABLES, &list(&groups));
    }
}

fn matter(lines: &mut Lines<'_>, loader: &Loader<'_>) {
    let method = lines.given("ADMBase::evolution_method");
    let evolves = method.is_some_and(|method| method.keyword(&["static", "none"]).is_err());
    // Each step then starts T_μν from zero, so the thorn has to add the matter again.
    let recomputed = evolves || is_on(lines, "TmunuBase::stress_energy_at_RHS");
    lines.paragraph(if recomputed {
        "The matter is added in every step."
    } else {
        "The matter stays as it was read. An evolution needs IsoBH::matter = \"files\", and\n\
         stress_energy_at_RHS switched on."
    });
    lines.require("TmunuBase::stress_energy_storage", "yes");
    if recomputed {
        lines.require("TmunuBase::stress_energy_at_RHS", "yes");
        source(lines, loader);
    } else {
        lines.require("TmunuBase::stress_energy_at_RHS", "no");
        // A second time level would be cycled in place of the data.
        lines.correct("TmunuBase::timelevels", "1");
    }
    if lines.given("TmunuBase::timelevels").is_none() {
        let prolongation = if recomputed { "\"none\"" } else { "\"copy\"" };
        lines.suggest("TmunuBase::prolongation_type", prolongation);
    }
}

/// Where the matter comes from in each step.
fn source(lines: &mut Lines<'_>, loader: &Loader<'_>) {
    if word(lines, "IsoBH::matter") == "none" {
        return;
    }
    lines.require("IsoBH::matter", "\"files\"");
    if word(lines, "ADMBase::evolution_method") == "baikalvacuum" {
        lines.warn(
            "BaikalVacuum ignores the matter of these data, so the thorn will stop the run: use \
             Baikal or McLachlan"
                .to_owned(),
        );
    }
    if let Some(table) = loader.table
        && word(lines, "IsoBH::matter_source") != "fixed"
    {
        lines.require("IsoBH::matter_source", "\"areal\"");
        if let Err(reason) = table {
            lines.warn(format!(
                "the thorn will stop this run: {reason}. If an Einstein–Maxwell thorn evolves all \
                 the matter, set IsoBH::electric_field and IsoBH::matter = \"none\" in the Cactus \
                 file. For the first slice alone, set IsoBH::matter_source = \"fixed\""
            ));
        }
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
