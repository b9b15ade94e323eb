//! The reader of CarpetX's openPMD files.
//!
//! A variable has one array for each level, which spans the domain. Only the boxes that the
//! attribute `chunkInfo` lists hold data.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use hdf5::Group;
use isobh_fields::{Field, GridBox};

use super::attributes::Attributes;
use super::folder::{Entry, Folder, open};
use super::needs::{self, first_missing};
use super::{Component, Format, GridData, Lattice, Level, ReadError, Selection, Storage, Values};
use crate::h5::slowest_first;

/// The start of the names of the meshes of γᵢⱼ.
const METRIC_MESH: &str = "admbasex_metric";
/// The start of the names of the meshes of a fluid.
const FLUID_MESH: &str = "hydrobasex_rho";

/// One iteration of one file.
struct Iteration<'a> {
    entry: &'a Entry,
    number: u64,
    group: Group,
    meshes: Vec<String>,
}

pub(super) fn read(folder: &Folder, selection: &Selection) -> Result<GridData, ReadError> {
    let mut found = Vec::new();
    for entry in folder.of(Format::CarpetX) {
        let listed = iterations(entry, &open(&entry.path)?);
        found.extend(listed.map_err(|error| ReadError::unreadable(&entry.path, error))?);
    }
    if found.is_empty() {
        return Err(folder.no_data(
            "its openPMD files have no mesh of ADMBaseX::metric; checkpoints never do, so add \
             ADMBaseX::metric and ADMBaseX::curv to CarpetX::out_openpmd_vars"
                .into(),
        ));
    }
    let number = folder.choose(found.iter().map(|each| each.number).collect(), selection)?;
    found.retain(|each| each.number == number);
    let (iteration, copies) = (&found[0], &found[1..]);
    let (path, record) = (&iteration.entry.path, iteration.entry.record.as_ref());

    let suffixes = iteration.suffixes()?;
    let declared = record.map_or(0, |record| record.levels.len());
    let available = suffixes.keys().copied().collect();
    let mut notes = needs::require_levels(path, available, 0..declared, selection)?;
    let fields = iteration.fields(&suffixes)?;
    let mut levels = Vec::new();
    for (&level, suffix) in suffixes.iter().filter(|(level, _)| selection.has(**level)) {
        levels.push(iteration.level(level, suffix, &fields)?);
    }
    let copies = copies.iter().map(|copy| &copy.entry.path);
    notes.extend(folder.not_read("they hold the same iteration again", copies));

    let mut data = GridData::new(Format::CarpetX, number, record, levels, notes);
    if !data.has_matter() && (iteration.meshes.iter()).any(|mesh| mesh.starts_with(FLUID_MESH)) {
        data.doubts.push(
            "The files hold a fluid but no T_μν, so the data were taken for a vacuum: add \
             TmunuBaseX::eTtt, eTti and eTij, with ADMBaseX::lapse and shift, to \
             CarpetX::out_openpmd_vars."
                .into(),
        );
    }
    Ok(data)
}

/// Those that hold the metric.
fn iterations<'a>(entry: &'a Entry, file: &hdf5::File) -> hdf5::Result<Vec<Iteration<'a>>> {
    let mut found = Vec::new();
    let Ok(data) = file.group("data") else {
        return Ok(found);
    };
    for name in data.member_names()? {
        if let (Ok(number), Ok(meshes)) = (name.parse(), data.group(&format!("{name}/meshes"))) {
            found.push(Iteration {
                entry,
                number,
                group: data.group(&name)?,
                meshes: meshes.member_names()?,
            });
        }
    }
    found.retain(|each| each.meshes.iter().any(|mesh| mesh.starts_with(METRIC_MESH)));
    Ok(found)
}

/// The names of the mesh and the component of `field`, on the level that has `suffix`.
fn names(field: Field, suffix: &str) -> [String; 2] {
    let [thorn, group] = field.group().carpetx;
    let mesh = format!("meshes/{thorn}_{group}{suffix}").to_lowercase();
    let component = format!("{mesh}/{thorn}_{}", field.name()).to_lowercase();
    [mesh, component]
}

impl Iteration<'_> {
    fn error(&self, object: &str, reason: impl std::fmt::Display) -> ReadError {
        let object = format!("data/{}/{object}", self.number);
        ReadError::bad_dataset(&self.entry.path, &object, reason)
    }

    /// The ending of each level's names: `_patch00_lev02`, or `_lev02` before ET_2024_05.
    fn suffixes(&self) -> Result<BTreeMap<usize, String>, ReadError> {
        let mut suffixes = BTreeMap::new();
        for mesh in &self.meshes {
            let Some(suffix) = mesh.strip_prefix(METRIC_MESH) else {
                continue;
            };
            let level = suffix.trim_start_matches("_patch00").strip_prefix("_lev");
            let Some(level) = level.and_then(|level| level.parse::<u8>().ok()) else {
                let reason =
                    "it is part of a multipatch grid; only one Cartesian patch can be read";
                return Err(self.error(&format!("meshes/{mesh}"), reason));
            };
            suffixes.insert(level.into(), suffix.to_owned());
        }
        Ok(suffixes)
    }

    /// The fields that any level holds.
    fn fields(&self, suffixes: &BTreeMap<usize, String>) -> Result<BTreeSet<Field>, ReadError> {
        let is_held = |field: &Field| {
            (suffixes.values()).any(|suffix| self.group.link_exists(&names(*field, suffix)[1]))
        };
        let fields = Field::ALL.iter().copied().filter(is_held).collect();
        let is_ours = self.entry.record.is_some();
        let gauge = [Field::Lapse, Field::ShiftX]
            .into_iter()
            .filter(|_| is_ours);
        let Some(field) = first_missing(&fields, gauge) else {
            return Ok(fields);
        };
        let [thorn, group] = field.group().carpetx;
        Err(ReadError::MissingVariable {
            path: self.entry.path.clone(),
            variable: format!("{thorn}::{}", field.name()),
            iteration: self.number,
            advice: if is_ours {
                "generate the data again".into()
            } else {
                format!("add {thorn}::{group} to CarpetX::out_openpmd_vars")
            },
        })
    }

    fn level(
        &self,
        number: usize,
        suffix: &str,
        fields: &BTreeSet<Field>,
    ) -> Result<Level, ReadError> {
        let (mut values, mut shared) = (BTreeMap::new(), None);
        for &field in fields {
            let [mesh, name] = names(field, suffix);
            let lattice = (self.lattice(&mesh)).map_err(|error| self.error(&mesh, error))?;
            let storage = (self.storage(&name)).map_err(|error| self.error(&name, error))?;
            if *shared.get_or_insert((lattice, storage.extent)) != (lattice, storage.extent) {
                let reason = "its shape, gridSpacing or gridGlobalOffset is not that of the metric";
                return Err(self.error(&name, reason));
            }
            values.insert(field, Values::Stored(storage));
        }
        let (lattice, domain) = shared.ok_or_else(|| self.error("meshes", "it is empty"))?;
        let (boxes, time) =
            (self.boxes(number, suffix, domain)).map_err(|error| self.error("", error))?;
        if let Some(record) = &self.entry.record {
            let recorded = record.levels.get(number).into_iter().flatten().copied();
            needs::require_boxes(&self.entry.path, number, recorded, &boxes)?;
        }
        let mut components = Vec::new();
        for each in boxes {
            components.push(Component::new(
                each,
                vec![each],
                values.clone(),
                &components,
            ));
        }
        Ok(Level {
            number,
            time,
            lattice,
            components,
        })
    }

    fn lattice(&self, mesh: &str) -> hdf5::Result<Lattice> {
        let mesh = self.group.group(mesh).map_err(|_| "it is missing")?;
        let attributes = Attributes::of(&mesh)?;
        Lattice::checked(
            slowest_first(attributes.required("gridGlobalOffset")?),
            slowest_first(attributes.required("gridSpacing")?),
            ["gridGlobalOffset", "gridSpacing"],
        )
    }

    /// A component is an array, or a group that gives one value for all points.
    fn storage(&self, name: &str) -> hdf5::Result<Storage> {
        let path: &Path = &self.entry.path;
        let whole_name = format!("data/{}/{name}", self.number);
        let (dataset, constant) = (self.group.dataset(name), self.group.group(name));
        let attributes = match (&dataset, &constant) {
            (Ok(dataset), _) => Attributes::of(dataset)?,
            (_, Ok(constant)) => Attributes::of(constant)?,
            _ => return Err("it is missing".into()),
        };
        let position = attributes.optional("position")?.unwrap_or([0.0; 3]);
        if position != [0.0; 3] {
            return Err(format!("position = {position:?}, but ADMBaseX lives on vertices").into());
        }
        match &dataset {
            Ok(dataset) => Storage::volume(path, &whole_name, dataset),
            Err(_) => {
                let [value] = attributes.required("value")?;
                let shape = attributes.required::<u32, 3>("shape")?;
                let extent = GridBox::new([0; 3], slowest_first(shape).map(|n| n as usize));
                Ok(Storage::constant(path, &whole_name, value, extent))
            }
        }
    }

    /// The vertices of each box, and the time.
    fn boxes(
        &self,
        level: usize,
        suffix: &str,
        domain: GridBox,
    ) -> hdf5::Result<(Vec<GridBox>, f64)> {
        let attributes = Attributes::of(&self.group)?;
        let [time] = attributes.optional("time")?.unwrap_or([0.0]);
        let name = format!("chunkInfo{suffix}");
        // Level 0 covers the domain.
        if level == 0 && !attributes.has(&name) && !domain.is_empty() {
            return Ok((vec![domain], time));
        }
        let corners = attributes.get(&name)?.read_raw::<i32>()?;
        // The lower cell and the cell after the last are the first and the last vertex.
        let (rows, rest) = corners.as_chunks::<6>();
        let as_box = |row: &[i32; 6]| {
            GridBox::from_ends(|axis| (row[2 - axis].into(), row[5 - axis].into()))
        };
        let boxes: Vec<GridBox> = rows.iter().map(as_box).collect();
        let fits = |each: &GridBox| each.meet(&domain) == Some(*each);
        if boxes.is_empty() || !rest.is_empty() || !boxes.iter().all(fits) {
            let shape = domain.shape;
            return Err(format!("{name} is not a list of boxes within {shape:?} points").into());
        }
        if level == 0 && !domain.without(&boxes).is_empty() {
            return Err(format!("{name} leaves out a part of the domain").into());
        }
        Ok((boxes, time))
    }
}
