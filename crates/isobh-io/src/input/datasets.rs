//! The place and storage of each dataset, from its attributes.

use std::path::Path;

use hdf5::H5Type;
use isobh_fields::GridBox;

use super::files::{Survey, open};
use super::names::{DatasetName, active_regions};
use super::{Lattice, ReadError, Selection, Storage};
use crate::h5::read_string;

/// Far more than any machine holds, and few enough that no count of points or bytes overflows.
const MOST_POINTS: f64 = 1e14;

/// A dataset. Its regions count from its own first point.
pub(super) struct Description {
    pub name: DatasetName,
    pub storage: Storage,
    pub lattice: Lattice,
    pub extent: GridBox,
    /// `iorigin + ioffset / ioffsetdenom`: where Carpet puts the first point.
    pub carpet_index: Option<[f64; 3]>,
    pub valid: Vec<GridBox>,
    pub time: f64,
}

impl Description {
    pub fn error(&self, reason: impl std::fmt::Display) -> ReadError {
        ReadError::bad_dataset(&self.storage.path, &self.name.text, reason)
    }
}

pub(super) fn describe(
    survey: &Survey,
    selection: &Selection,
) -> Result<Vec<Description>, ReadError> {
    let is_selected = |level| selection.levels.is_empty() || selection.levels.contains(&level);
    let mut descriptions = Vec::new();
    for data_file in &survey.files {
        let (path, file) = (&data_file.path, open(&data_file.path)?);
        for name in data_file
            .names
            .iter()
            .filter(|name| is_selected(name.level))
        {
            let description = describe_one(path, &file, name, survey.record.is_some());
            descriptions.push(
                description.map_err(|error| ReadError::bad_dataset(path, &name.text, error))?,
            );
        }
    }
    Ok(descriptions)
}

fn describe_one(
    path: &Path,
    file: &hdf5::File,
    name: &DatasetName,
    is_ours: bool,
) -> hdf5::Result<Description> {
    let dataset = file.dataset(&name.text)?;
    let attributes = Attributes {
        names: dataset.attr_names()?,
        dataset: &dataset,
    };
    if name.map > 0 || attributes.optional("MapIsCartesian")? == Some([0]) {
        return Err("it is part of a multipatch grid; only one Cartesian map can be read".into());
    }
    attributes.require_agreement(name, is_ours)?;
    let stored = dataset.shape();
    let points: f64 = stored.iter().map(|&length| length as f64).product();
    let (&[planes, rows, columns], 1.0..MOST_POINTS) = (stored.as_slice(), points) else {
        return Err(format!("its shape {stored:?} is not that of a 3D box").into());
    };
    let extent = GridBox::new([0; 3], [columns, rows, planes]);
    let lattice = Lattice {
        origin: attributes.required("origin")?,
        spacing: attributes.required("delta")?,
    };
    let is_usable = lattice.origin.iter().all(|x| x.is_finite())
        && lattice
            .spacing
            .iter()
            .all(|&step| step.is_normal() && step > 0.0);
    if !is_usable {
        let Lattice { origin, spacing } = lattice;
        let reason = format!("origin = {origin:?} must be finite and delta = {spacing:?} positive");
        return Err(reason.into());
    }
    Ok(Description {
        name: name.clone(),
        storage: Storage::locate(path, &name.text, &dataset)?,
        lattice,
        extent,
        time: attributes.optional("time")?.map_or(0.0, |[time]| time),
        carpet_index: attributes.carpet_index()?,
        valid: attributes.valid(extent, is_ours)?,
    })
}

struct Attributes<'a> {
    dataset: &'a hdf5::Dataset,
    names: Vec<String>,
}

impl Attributes<'_> {
    fn has(&self, name: &str) -> bool {
        self.names.iter().any(|held| held == name)
    }

    fn optional<T: H5Type, const N: usize>(&self, name: &str) -> hdf5::Result<Option<[T; N]>> {
        self.has(name).then(|| self.required(name)).transpose()
    }

    fn required<T: H5Type, const N: usize>(&self, name: &str) -> hdf5::Result<[T; N]> {
        if !self.has(name) {
            return Err(format!("the attribute {name} is missing").into());
        }
        let values = self.dataset.attr(name)?.read_raw().ok();
        values
            .and_then(|values| values.try_into().ok())
            .ok_or_else(|| format!("the attribute {name} must hold {N} numbers").into())
    }

    /// Carpet selects datasets by these attributes, where other readers go by the name.
    fn require_agreement(&self, name: &DatasetName, is_ours: bool) -> hdf5::Result<()> {
        for (attribute, expected) in [
            ("level", name.level as i64),
            ("timestep", name.iteration as i64),
            ("group_timelevel", 0),
            ("carpet_mglevel", 0),
        ] {
            if is_ours || self.has(attribute) {
                let [found] = self.required::<i64, 1>(attribute)?;
                if found != expected {
                    return Err(format!(
                        "the attribute {attribute} is {found}, but the name says {expected}; \
                         Carpet would skip the data or load them in the wrong place"
                    )
                    .into());
                }
            }
        }
        Ok(())
    }

    fn carpet_index(&self) -> hdf5::Result<Option<[f64; 3]>> {
        let Some(whole) = self.optional::<f64, 3>("iorigin")? else {
            return Ok(None);
        };
        let numerator = self.optional("ioffset")?.unwrap_or([0.0; 3]);
        let denominator = self.optional("ioffsetdenom")?.unwrap_or([1.0; 3]);
        Ok(Some(std::array::from_fn(|axis| {
            whole[axis] + numerator[axis] / denominator[axis]
        })))
    }

    /// The toolkit fills ghost and buffer zones by copying or interpolation; isobh samples them.
    fn valid(&self, extent: GridBox, is_ours: bool) -> hdf5::Result<Vec<GridBox>> {
        if self.has("active") {
            let text = read_string(&*self.dataset.attr("active")?)?;
            let regions = active_regions(&text)
                .ok_or_else(|| format!("the attribute active = {text:?} is not a set of boxes"))?;
            let back = self
                .required::<i32, 3>("iorigin")?
                .map(|index| -i64::from(index));
            let inside = regions
                .iter()
                .filter_map(|region| region.shifted(back).meet(&extent));
            return Ok(inside.collect());
        }
        let mut valid = extent;
        if !is_ours {
            let ghosts = self
                .optional::<i32, 3>("cctk_nghostzones")?
                .unwrap_or([0; 3]);
            let is_outer = self.optional::<i32, 6>("cctk_bbox")?.unwrap_or([0; 6]);
            for (axis, ghosts) in ghosts.into_iter().enumerate() {
                let width = |face: usize| i64::from(ghosts.max(0)) * i64::from(is_outer[face] == 0);
                let inner =
                    valid.first[axis] + width(2 * axis)..valid.end(axis) - width(2 * axis + 1);
                valid = valid.with_range(axis, inner);
            }
        }
        Ok(valid.meet(&extent).into_iter().collect())
    }
}
