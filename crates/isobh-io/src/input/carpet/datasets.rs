//! The place and storage of each dataset, from its attributes.

use isobh_fields::GridBox;

use super::names::{DatasetName, active_regions};
use super::survey::{DataFile, Survey};
use crate::input::attributes::Attributes;
use crate::input::folder::open;
use crate::input::{Lattice, ReadError, Selection, Storage};

/// Far more than any machine holds, and few enough that no count of points or bytes overflows.
const MOST_POINTS: u64 = 100_000_000_000_000;

/// A dataset. Its regions count from its own first point.
pub(super) struct Description {
    pub name: DatasetName,
    pub storage: Storage,
    pub lattice: Lattice,
    pub extent: GridBox,
    /// `iorigin + ioffset / ioffsetdenom`: where Carpet puts the first point.
    pub carpet_index: Option<[f64; 3]>,
    pub ghosts: [i64; 3],
    /// The `active` region, or else all but the ghost zones. It may reach beyond the dataset.
    pub valid: Vec<GridBox>,
    /// Whether `valid` may be that of only one of the ranks that the dataset holds.
    pub may_be_merged: bool,
    pub time: f64,
}

impl Description {
    /// Its `iorigin`, or 0 without one.
    pub fn corner(&self) -> [i64; 3] {
        (self.carpet_index.unwrap_or_default()).map(|index| i64::from(index.floor() as i32))
    }

    pub fn error(&self, reason: impl std::fmt::Display) -> ReadError {
        ReadError::bad_dataset(&self.storage.path, &self.name.text, reason)
    }
}

pub(super) fn describe(
    survey: &Survey,
    selection: &Selection,
) -> Result<Vec<Description>, ReadError> {
    let mut descriptions = Vec::new();
    for data_file in &survey.files {
        let (path, file) = (data_file.path, open(data_file.path)?);
        for name in data_file
            .names
            .iter()
            .filter(|name| selection.has(name.level))
        {
            let description = describe_one(data_file, &file, name, survey.record().is_some());
            descriptions.push(
                description.map_err(|error| ReadError::bad_dataset(path, &name.text, error))?,
            );
        }
    }
    Ok(descriptions)
}

fn describe_one(
    data_file: &DataFile,
    file: &hdf5::File,
    name: &DatasetName,
    is_ours: bool,
) -> hdf5::Result<Description> {
    let dataset = file.dataset(&name.text)?;
    let attributes = Attributes::of(&dataset)?;
    if name.map > 0 || attributes.optional("MapIsCartesian")? == Some([0]) {
        return Err("it is part of a multipatch grid; only one Cartesian map can be read".into());
    }
    attributes.require_agreement(name, is_ours)?;
    let storage = Storage::volume(data_file.path, &name.text, &dataset)?;
    let extent = storage.extent;
    if !(1..MOST_POINTS).contains(&extent.points()) {
        return Err(format!("its shape {:?} is not that of a 3D box", dataset.shape()).into());
    }
    let (origin, spacing) = (
        attributes.required("origin")?,
        attributes.required("delta")?,
    );
    let ghosts = attributes.optional::<i32, 3>("cctk_nghostzones")?;
    let ghosts = ghosts.unwrap_or([0; 3]).map(|width| width.max(0).into());
    Ok(Description {
        name: name.clone(),
        storage,
        lattice: Lattice::checked(origin, spacing, ["origin", "delta"])?,
        extent,
        time: attributes.optional("time")?.map_or(0.0, |[time]| time),
        carpet_index: attributes.carpet_index()?,
        ghosts,
        valid: attributes.valid(extent, ghosts, is_ours)?,
        may_be_merged: data_file.set_size <= 1 && attributes.has("active"),
    })
}

impl Attributes<'_> {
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
    fn valid(
        &self,
        extent: GridBox,
        ghosts: [i64; 3],
        is_ours: bool,
    ) -> hdf5::Result<Vec<GridBox>> {
        if self.has("active") {
            let text = self.string("active")?;
            let regions = active_regions(&text)
                .ok_or_else(|| format!("the attribute active = {text:?} is not a set of boxes"))?;
            let back = self
                .required::<i32, 3>("iorigin")?
                .map(|index| -i64::from(index));
            return Ok(regions.iter().map(|region| region.shifted(back)).collect());
        }
        let mut valid = extent;
        if !is_ours {
            let is_outer = self.optional::<i32, 6>("cctk_bbox")?.unwrap_or([0; 6]);
            for (axis, ghosts) in ghosts.into_iter().enumerate() {
                let width = |face: usize| ghosts * i64::from(is_outer[face] == 0);
                let inner =
                    valid.first[axis] + width(2 * axis)..valid.end(axis) - width(2 * axis + 1);
                valid = valid.with_range(axis, inner);
            }
        }
        Ok(valid.meet(&extent).into_iter().collect())
    }
}
