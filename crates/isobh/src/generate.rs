//! From parameters to a folder of files.

mod content;
mod warnings;
mod writer;

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use isobh_cactus::WholeRun;
use isobh_fields::{Counts, Grid, Progress};

use crate::data::Data;
use crate::error::Result;
use crate::team::Team;
use content::Content;
pub use content::Subject;
use writer::Writer;

/// What a run wrote.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Generated {
    /// The files. Of several processes, only the leader lists them.
    pub files: Vec<PathBuf>,
    /// Their size.
    pub bytes: u64,
    /// The points that needed special treatment.
    pub counts: Counts,
    /// What to know before spending cluster time on the data.
    pub warnings: Vec<String>,
}

/// A run that has been checked and set up, but not written.
pub struct Plan<'a> {
    content: Content<'a>,
    writer: Writer,
    team: &'a Team,
    directory: PathBuf,
    warnings: Vec<String>,
}

impl Data {
    /// Writes the data to `directory`, with the lines that load them. The files appear all at
    /// once, or not at all. With `force`, they replace those of an earlier run.
    pub fn generate(&self, directory: impl AsRef<Path>, force: bool) -> Result<Generated> {
        let team = Team::alone();
        let plan = self.plan(directory, &team)?;
        plan.write(force, &Progress::default())
    }

    /// The first half of [`Data::generate`], for a dry run, a progress bar or several processes.
    pub fn plan<'a>(&'a self, directory: impl AsRef<Path>, team: &'a Team) -> Result<Plan<'a>> {
        let (parameters, directory) = (&self.parameters, directory.as_ref());
        let layout = parameters.layout()?;
        let (content, mut warnings) = Content::new(parameters, &layout)?;
        let stem = parameters.path().and_then(Path::file_stem);
        let writer = Writer::new(
            layout,
            &content.job(),
            content.subject(),
            team,
            directory,
            &stem.unwrap_or_default().to_string_lossy(),
            &mut warnings,
        )?;
        Ok(Plan {
            content,
            writer,
            team,
            directory: directory.into(),
            warnings,
        })
    }
}

impl Plan<'_> {
    /// The physics that is sampled.
    pub fn subject(&self) -> Subject<'_> {
        self.content.subject()
    }

    /// The user's Cactus file as it will be written, if the grid came from one.
    pub fn whole_run(&self) -> Option<&WholeRun> {
        self.writer.whole_run()
    }

    /// The points of all processes.
    pub fn grid(&self) -> &Grid {
        self.writer.layout.grid()
    }

    /// The space that the files of all processes need, before any compression.
    pub fn bytes(&self) -> u64 {
        self.writer.bytes()
    }

    /// What to know before spending cluster time on the data.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Writes the files. Every process of the team has to call it.
    ///
    /// If `progress` is stopped, the run fails and leaves nothing.
    pub fn write(&self, force: bool, progress: &Progress) -> Result<Generated> {
        progress.expect(self.grid().share(self.team.share()).points());
        let advance = |points| match progress.advance(points) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let mut job = self.content.job();
        job.progress = &advance;
        let write = |staging: &_| -> Result<Counts> {
            let counts = self.writer.write(&job, staging)?;
            // A signal during the last slab must not be taken for a success.
            progress.advance(0)?;
            Ok(counts)
        };
        let (published, counts) =
            (self.team).publish(&self.directory, force, self.bytes(), job.provenance, write)?;
        let (files, bytes) = published
            .map(|all| (all.files, all.bytes))
            .unwrap_or_default();
        Ok(Generated {
            files,
            bytes,
            counts,
            warnings: self.warnings.clone(),
        })
    }
}
