//! Which writer serves which layout, and the lines that load its output.

use std::path::{self, Path};

use isobh_cactus::{self as cactus, Loader, Loading, WholeRun};
use isobh_fields::{Counts, Share};
use isobh_grid::{ArealSource, NoArealSource};
use isobh_io::{Job, Staging, WriteError};
use isobh_parfile::Layout;

use super::content::Subject;
use crate::error::{Error, Result};
use crate::team::Team;

/// A run's output, planned but not yet written.
pub struct Writer {
    pub layout: Layout,
    share: Share,
    /// The stem of the file, in the formats that are a single one.
    name: String,
    data_bytes: u64,
    /// The lines for the target code's parameter file.
    loading: Option<Loading>,
    whole_run: Option<WholeRun>,
    /// The table from which the thorn takes the matter.
    matter: Option<String>,
}

impl Writer {
    /// Plans the files that `directory` will hold, and adds to `warnings` what their reader will
    /// get wrong.
    pub fn new(
        layout: Layout,
        job: &Job<'_>,
        subject: Subject<'_>,
        team: &Team,
        directory: &Path,
        name: &str,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let share = team.share();
        let directory = &path::absolute(directory).map_err(|error| WriteError::File {
            path: directory.into(),
            reason: error.to_string(),
        })?;
        let mut loader = Loader::new(directory, job.source.has_matter()).with_extra(job.extra);
        let is_carpet = matches!(layout, Layout::Carpet(..) | Layout::Cactus(_));
        let matter = (is_carpet && job.source.has_matter())
            .then(|| matter_table(subject, job.provenance.center));
        if let Some(table) = &matter {
            loader = loader.with_matter_file(table.as_ref().map(drop).map_err(String::as_str));
        }
        let mut whole_run = None;
        let carpet_bytes = || isobh_io::carpet_bytes(job, layout.grid(), share.parts);
        let (data_bytes, loading) = match &layout {
            Layout::Carpet(spec, _) => {
                let loading = cactus::parameter_file(spec, &loader).inspect_err(|error| {
                    warnings.push(format!("{} is left out: {error}", cactus::PARAMETER_FILE));
                });
                (carpet_bytes(), loading.ok())
            }
            Layout::Cactus(run) => {
                let whole = whole_run.insert(run.whole_run(&loader));
                let mut loading = run.loading(&loader);
                // What to remove before appending the lines concerns only their own reader.
                loading.warnings = [whole.warnings.clone(), run.warnings_for(job.source)].concat();
                (carpet_bytes(), Some(loading))
            }
            Layout::CarpetX(boxes) => {
                team.require_alone("carpetx")?;
                let loading = isobh_io::carpetx_loading(job, boxes, directory, name);
                (isobh_io::carpetx_bytes(job, boxes), Some(loading))
            }
            Layout::GrChombo(boxes) => {
                team.require_alone("grchombo")?;
                let loading = isobh_io::grchombo_loading(job, boxes, directory, name);
                (isobh_io::grchombo_bytes(job, boxes), Some(loading))
            }
            _ => return Err(Error::UnknownFormat),
        };
        warnings.extend(loading.iter().flat_map(|loading| loading.warnings.clone()));
        Ok(Self {
            layout,
            share,
            name: name.into(),
            data_bytes,
            loading,
            whole_run,
            matter: matter.and_then(Result::ok),
        })
    }

    /// The user's Cactus file as it will be written, if the grid came from one.
    pub fn whole_run(&self) -> Option<&WholeRun> {
        self.whole_run.as_ref()
    }

    /// The name and the text of each file beside the data.
    fn texts(&self) -> impl Iterator<Item = (&str, &str)> {
        let lines = match self.layout {
            Layout::GrChombo(_) => isobh_io::GRCHOMBO_PARAMETER_FILE,
            _ => cactus::PARAMETER_FILE,
        };
        let texts = [
            (lines, self.loading.as_ref().map(|loading| &loading.text)),
            (cactus::RUN_FILE, self.whole_run().map(|run| &run.text)),
            (cactus::MATTER_FILE, self.matter.as_ref()),
        ];
        (texts.into_iter()).filter_map(|(name, text)| Some((name, text?.as_str())))
    }

    /// The space that the files of all processes need, before any compression.
    pub fn bytes(&self) -> u64 {
        let texts: usize = self.texts().map(|(_, text)| text.len()).sum();
        self.data_bytes.saturating_add(texts as u64)
    }

    /// Stages this process's files.
    pub fn write(&self, job: &Job<'_>, staging: &Staging) -> Result<Counts> {
        for (name, text) in self.texts() {
            staging.write_text(name, text)?;
        }
        Ok(match &self.layout {
            Layout::CarpetX(boxes) => isobh_io::write_carpetx(job, boxes, &self.name, staging),
            Layout::GrChombo(boxes) => isobh_io::write_grchombo(job, boxes, &self.name, staging),
            carpet => isobh_io::write_carpet(job, carpet.grid(), self.share, staging),
        }?)
    }
}

/// The text of the areal source of a hole at `center`, or why there is none.
fn matter_table(subject: Subject<'_>, center: [f64; 3]) -> Result<String, String> {
    let source = match subject {
        Subject::Spherical(profile) => ArealSource::new(profile.slice()),
        Subject::Punctures(_) => Err(NoArealSource::NotSpherical),
    };
    source
        .map(|source| source.to_text(center))
        .map_err(|error| error.to_string())
}
