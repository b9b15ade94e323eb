//! The group `/isobh`, in which every file records its run.

use hdf5::{File, Group, H5Type};
use isobh_fields::GridBox;

use crate::Provenance;
use crate::h5;

/// Raised when a reader of the last version would misread the files. A file has the lowest version
/// that describes it: 1 for a spherical hole, and 2 with `punctures` and `accuracy`.
const FORMAT_VERSION: i32 = 2;
/// Far more values than any table of a run has, and few enough to allocate for a damaged file.
const MOST_VALUES: usize = 1 << 25;
/// The name of the group.
pub(crate) const GROUP: &str = "isobh";
/// A row of the dataset `boxes` is the level, the first index and the shape.
const BOX_COLUMNS: usize = 7;

/// What a file knows of its run: enough to notice a missing file, level or box.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Record {
    pub provenance: Provenance,
    /// `carpet`, `carpetx` or `grchombo`.
    pub format: String,
    /// A digest of the other fields. Runs that share it wrote the same data.
    pub run_id: String,
    /// The stems of the names of the run's Carpet files.
    pub groups: Vec<String>,
    /// The number of files for each stem.
    pub parts: usize,
    /// The boxes of each level with their ghost zones, before they were cut into parts.
    pub levels: Vec<Vec<GridBox>>,
}

/// Why a file's record cannot be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum RecordError {
    #[error(
        "it has format version {version}, and this isobh reads up to {FORMAT_VERSION}; \
         install a newer isobh"
    )]
    Newer { version: i32 },
    #[error("its group /{GROUP} is damaged: {0}")]
    Damaged(#[from] hdf5::Error),
}

impl Record {
    pub fn new(
        provenance: &Provenance,
        format: &str,
        groups: Vec<String>,
        parts: usize,
        levels: Vec<Vec<GridBox>>,
    ) -> Self {
        let description = format!("{provenance:?}{format}{groups:?}{parts}{levels:?}");
        Self {
            provenance: provenance.clone(),
            format: format.to_owned(),
            run_id: digest(description.as_bytes()),
            groups,
            parts,
            levels,
        }
    }

    pub fn write(&self, file: &File) -> hdf5::Result<()> {
        let group = h5::group(file, GROUP)?;
        let provenance = &self.provenance;
        let is_general = !provenance.is_spherical() || provenance.accuracy != 0.0;
        h5::scalar(&group, "format_version", if is_general { 2 } else { 1 })?;
        h5::string(&group, "program_version", &provenance.program_version)?;
        h5::string(&group, "format", &self.format)?;
        h5::string(&group, "run_id", &self.run_id)?;
        h5::string(&group, "groups", &self.groups.join(" "))?;
        h5::scalar(&group, "parts", self.parts as u32)?;
        h5::array(&group, "center", &provenance.center)?;
        for (name, value) in [
            ("r_plus", Some(provenance.r_plus)),
            ("rho_plus", Some(provenance.rho_plus)),
            ("adm_mass", provenance.adm_mass),
            ("puncture_floor", Some(provenance.puncture_floor)),
            ("fill_radius", provenance.fill_radius),
        ] {
            if let Some(value) = value {
                h5::scalar(&group, name, value)?;
            }
        }
        h5::text(&group, "parameters", &provenance.parameters)?;
        if is_general {
            h5::scalar(&group, "accuracy", provenance.accuracy)?;
            write_table(&group, "punctures", &provenance.punctures)?;
        }

        let mut rows: Vec<[i64; BOX_COLUMNS]> = Vec::new();
        for (level, boxes) in (0..).zip(&self.levels) {
            for each in boxes {
                let ([i, j, k], [x, y, z]) = (each.first, each.shape.map(|points| points as i64));
                rows.push([level, i, j, k, x, y, z]);
            }
        }
        write_table(&group, "boxes", &rows)
    }

    /// The record of `file`, or none if isobh did not write it.
    pub fn read(file: &File) -> Result<Option<Self>, RecordError> {
        if !file.link_exists(GROUP) {
            return Ok(None);
        }
        let group = file.group(GROUP)?;
        let version = group.attr("format_version")?.read_scalar()?;
        if version > FORMAT_VERSION {
            return Err(RecordError::Newer { version });
        }
        let string = |name| h5::read_string(&*group.attr(name)?);
        let number = |name| group.attr(name)?.read_scalar::<f64>();
        let optional = |name| group.attr(name).ok().map(|_| number(name)).transpose();
        let center = group.attr("center")?.read_raw::<f64>()?.try_into();
        Ok(Some(Self {
            provenance: Provenance {
                program_version: string("program_version")?,
                parameters: h5::read_string(&*group.dataset("parameters")?)?,
                center: center.map_err(|_| hdf5::Error::from("`center` is not three numbers"))?,
                r_plus: number("r_plus")?,
                rho_plus: number("rho_plus")?,
                adm_mass: optional("adm_mass")?,
                puncture_floor: number("puncture_floor")?,
                fill_radius: optional("fill_radius")?,
                punctures: match version {
                    ..=1 => Vec::new(),
                    _ => read_table(&group, "punctures")?,
                },
                accuracy: optional("accuracy")?.unwrap_or(0.0),
            },
            format: string("format")?,
            run_id: string("run_id")?,
            groups: string("groups")?
                .split_whitespace()
                .map(str::to_owned)
                .collect(),
            parts: group.attr("parts")?.read_scalar::<u32>()? as usize,
            levels: read_levels(&group)?,
        }))
    }
}

fn write_table<T: H5Type, const N: usize>(
    group: &Group,
    name: &str,
    rows: &[[T; N]],
) -> hdf5::Result<()> {
    let builder = group.new_dataset::<T>().obj_track_times(false);
    builder
        .shape([rows.len(), N])
        .create(name)?
        .write_raw(rows.as_flattened())
}

fn read_table<T: H5Type + Copy, const N: usize>(
    group: &Group,
    name: &str,
) -> hdf5::Result<Vec<[T; N]>> {
    let dataset = group.dataset(name)?;
    if dataset.size() > MOST_VALUES || dataset.size() % N != 0 {
        return Err(format!("`{name}` is not a table of {name}").into());
    }
    Ok(dataset.read_raw::<T>()?.as_chunks::<N>().0.to_vec())
}

fn read_levels(group: &Group) -> hdf5::Result<Vec<Vec<GridBox>>> {
    let mut levels: Vec<Vec<GridBox>> = Vec::new();
    for row in &read_table::<i64, BOX_COLUMNS>(group, "boxes")? {
        let &[level, i, j, k, ref shape @ ..] = row;
        let is_sound = (0..=levels.len() as i64).contains(&level)
            && row.iter().all(|&value| i32::try_from(value).is_ok())
            && shape.iter().all(|&points| points > 0);
        if !is_sound {
            return Err(format!("`boxes` holds the row {row:?}").into());
        }
        levels.resize(levels.len().max(level as usize + 1), Vec::new());
        levels[level as usize].push(GridBox {
            first: [i, j, k],
            shape: shape.map(|points| points as usize),
        });
    }
    Ok(levels)
}

/// The 64-bit FNV-1a hash in hexadecimal. Unlike the standard hasher, it never changes.
pub(crate) fn digest(bytes: &[u8]) -> String {
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325_u64, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    });
    format!("{hash:016x}")
}
