//! Which writer serves which layout, and the lines that load its output.

use std::path::{self, Path};

use anyhow::{Context, Result, bail};
use isobh_grid::cactus::{self, Loader, Loading};
use isobh_grid::{Content, Counts, Field, Job, Share, Staging};
use isobh_parfile::Layout;

use crate::mpi::Team;

/// A run's output, planned but not yet written.
pub struct Writer<'a> {
    layout: &'a Layout,
    share: Share,
    /// The stem of the file, in the formats that are a single one.
    name: String,
    data_bytes: u64,
    /// The lines for the target code's parameter file.
    loading: Option<Loading>,
}

impl<'a> Writer<'a> {
    /// Plans the files that `directory` will hold, and logs what their reader will get wrong.
    pub fn new(
        layout: &'a Layout,
        job: &Job<'_>,
        team: &Team,
        directory: &Path,
        name: &str,
    ) -> Result<Self> {
        let share = team.share();
        let directory =
            &path::absolute(directory).with_context(|| format!("cannot write to {directory:?}"))?;
        let loader = Loader::new(directory, job.source.content(Field::Ttt) != Content::Zero);
        let carpet_bytes = || isobh_grid::carpet_bytes(job, layout.grid(), share.parts);
        let (data_bytes, loading) = match layout {
            Layout::Carpet(spec, _) => {
                let loading = cactus::parameter_file(spec, &loader).inspect_err(|error| {
                    log::warn!("{} is left out: {error}", cactus::PARAMETER_FILE);
                });
                (carpet_bytes(), loading.ok())
            }
            Layout::Cactus(run) => {
                let mut loading = run.loading(&loader);
                loading.warnings.extend(run.warnings(job.provenance.center));
                (carpet_bytes(), Some(loading))
            }
            Layout::CarpetX(boxes) => {
                team.require_alone("carpetx")?;
                let loading = isobh_grid::carpetx_loading(job, boxes, directory, name);
                (isobh_grid::carpetx_bytes(job, boxes), Some(loading))
            }
            Layout::GrChombo(boxes) => {
                team.require_alone("grchombo")?;
                let loading = isobh_grid::grchombo_loading(job, boxes, directory, name);
                (isobh_grid::grchombo_bytes(job, boxes), Some(loading))
            }
            _ => bail!("this version of isobh has no writer for that output.format"),
        };
        for warning in loading.iter().flat_map(|loading| &loading.warnings) {
            log::warn!("{warning}");
        }
        Ok(Self {
            layout,
            share,
            name: name.into(),
            data_bytes,
            loading,
        })
    }

    /// The space that the files of all processes need, before any compression.
    pub fn bytes(&self) -> u64 {
        let text = self
            .loading
            .as_ref()
            .map_or(0, |loading| loading.text.len());
        self.data_bytes.saturating_add(text as u64)
    }

    /// Stages this process's files.
    pub fn write(&self, job: &Job<'_>, staging: &Staging) -> Result<Counts> {
        if let Some(loading) = &self.loading {
            let file = match self.layout {
                Layout::GrChombo(_) => isobh_grid::GRCHOMBO_PARAMETER_FILE,
                _ => cactus::PARAMETER_FILE,
            };
            staging.write_text(file, &loading.text)?;
        }
        Ok(match self.layout {
            Layout::CarpetX(boxes) => isobh_grid::write_carpetx(job, boxes, &self.name, staging),
            Layout::GrChombo(boxes) => isobh_grid::write_grchombo(job, boxes, &self.name, staging),
            carpet => isobh_grid::write_carpet(job, carpet.grid(), self.share, staging),
        }?)
    }
}
