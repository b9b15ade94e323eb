//! The reader of GRChombo's checkpoints and plot files.
//!
//! A level is one flat array: box after box, within a box component after component, and within a
//! component every cell of the box and its ghost layers.

mod boxes;

use std::collections::BTreeMap;

use isobh_fields::{CCZ4_NAMES, Field, GridBox, Group};

use super::attributes::Attributes;
use super::folder::{Entry, Folder, open};
use super::{
    Component, Format, GridData, Lattice, Level, ReadError, Selection, Storage, Values, needs,
};
use crate::record::Record;
use boxes::Boxes;

/// χ, hᵢⱼ, K and Aᵢⱼ come first among the CCZ4 variables.
const GEOMETRY: usize = 14;
const GAUGE: [(&str, Field); 4] = [
    ("lapse", Field::Lapse),
    ("shift1", Field::ShiftX),
    ("shift2", Field::ShiftY),
    ("shift3", Field::ShiftZ),
];
/// Far more components than any executable has.
const MOST_COMPONENTS: u16 = 4096;

/// The attributes of a file's root.
struct Header<'a> {
    entry: &'a Entry,
    iteration: u64,
    levels: usize,
    names: Vec<String>,
}

pub(super) fn read(folder: &Folder, selection: &Selection) -> Result<GridData, ReadError> {
    let (mut headers, mut empty) = (Vec::new(), Vec::new());
    for entry in folder.of(Format::GrChombo) {
        match Header::read(entry, &open(&entry.path)?) {
            Ok(header) => headers.push(header),
            Err(error) => empty.push((&entry.path, error)),
        }
    }
    if let ([], [(path, error), ..]) = (headers.as_slice(), empty.as_slice()) {
        return Err(ReadError::unreadable(path, error));
    }
    // Plot files hold any choice of the variables.
    if headers.iter().any(|header| header.lacks().is_none()) {
        headers.retain(|header| header.lacks().is_none());
    }
    let iteration = folder.choose(headers.iter().map(|h| h.iteration).collect(), selection)?;
    headers.retain(|header| header.iteration == iteration);
    headers.sort_by_key(|header| std::cmp::Reverse(header.names.len()));
    let (header, path) = (&headers[0], &headers[0].entry.path);
    if let Some(name) = header.lacks() {
        return Err(ReadError::MissingVariable {
            path: path.clone(),
            variable: format!("the component {name}"),
            iteration,
            advice: "give a checkpoint, or a plot file with chi, h11 to h33, K and A11 to A33"
                .into(),
        });
    }

    let file = open(path)?;
    let recorded = header.entry.record.as_ref();
    let declared = header.levels.max(recorded.map_or(0, |r| r.levels.len()));
    let available = (0..header.levels).filter(|level| file.link_exists(&format!("level_{level}")));
    let mut notes = needs::require_levels(path, available.collect(), 0..declared, selection)?;
    let copies = headers[1..].iter().map(|copy| &copy.entry.path);
    notes.extend(folder.not_read("they hold the same iteration again", copies));
    let empty = empty.iter().map(|&(path, _)| path);
    notes.extend(folder.not_read("they lack a header", empty));
    let ours = recorded.and_then(Recorded::of);
    if ours.is_none() {
        notes.push(
            "Coordinates count from the lower corner of the domain, as GRChombo's do.".into(),
        );
    }
    // The places in a record mean nothing without the corner.
    let record = recorded.filter(|_| ours.is_some());

    let mut levels = Vec::new();
    for number in (0..header.levels).filter(|&number| selection.has(number)) {
        let level = header.level(&file, number, ours.as_ref());
        let name = format!("level_{number}");
        let level = level.map_err(|error| ReadError::bad_dataset(path, &name, error))?;
        if let Some(boxes) = record.and_then(|record| record.levels.get(number)) {
            // A record counts from the centre of level 0's first cell.
            let cells = (boxes.iter()).map(|each| each.shifted([(1 << number) / 2; 3]));
            let written: Vec<GridBox> = level.components.iter().map(|each| each.extent).collect();
            needs::require_boxes(path, number, cells, &written)?;
        }
        levels.push(level);
    }
    Ok(GridData::new(
        Format::GrChombo,
        iteration,
        record,
        levels,
        notes,
    ))
}

/// What Chombo's layout has no place for, but the parameters in our record say.
struct Recorded {
    /// The lower corner of the domain.
    corner: [f64; 3],
    /// A trailing component may bear the name of an extra field, and yet be zero.
    extra: Vec<Field>,
}

impl Recorded {
    fn of(record: &Record) -> Option<Self> {
        let parameters: toml::Table = record.provenance.parameters.parse().ok()?;
        let get = |table: &str, key: &str| Some(parameters.get(table)?.get(key)?.clone());
        let words = get("output", "extra").and_then(|words| words.try_into().ok());
        let words: Vec<String> = words.unwrap_or_default();
        let is_named = |field: &Field| {
            let is_electric = Field::ELECTRIC_FIELD.contains(field);
            words
                .iter()
                .any(|word| word == field.name() || is_electric && word == "electric_field")
        };
        Some(Self {
            corner: get("grid", "lower")?.try_into().ok()?,
            extra: Group::EXTRA.fields().filter(is_named).collect(),
        })
    }
}

impl<'a> Header<'a> {
    fn read(entry: &'a Entry, file: &hdf5::File) -> hdf5::Result<Self> {
        let root = file.group("/")?;
        let attributes = Attributes::of(&root)?;
        let [components] = attributes.required::<u16, 1>("num_components")?;
        let [levels] = attributes.required::<u8, 1>("num_levels")?;
        if components > MOST_COMPONENTS || !(1..=32).contains(&levels) {
            return Err(format!("num_components = {components} and num_levels = {levels}").into());
        }
        let names = (0..components).map(|index| attributes.string(&format!("component_{index}")));
        let [iteration] = attributes.optional("iteration")?.unwrap_or([0]);
        Ok(Self {
            entry,
            iteration,
            levels: levels.into(),
            names: names.collect::<hdf5::Result<_>>()?,
        })
    }

    /// The first variable that is needed and absent. GRChombo loads ours by position.
    fn lacks(&self) -> Option<&'static str> {
        let mut wanted = CCZ4_NAMES.into_iter().enumerate();
        let lacking = wanted.find(|&(place, name)| match self.entry.record {
            Some(_) => self.names.get(place).is_none_or(|held| held != name),
            None => place < GEOMETRY && !self.names.iter().any(|held| held == name),
        });
        lacking.map(|(_, name)| name)
    }

    /// Only our files have true values in their ghost cells.
    fn level(
        &self,
        file: &hdf5::File,
        number: usize,
        ours: Option<&Recorded>,
    ) -> hdf5::Result<Level> {
        let group = file.group(&format!("level_{number}"))?;
        let attributes = Attributes::of(&group)?;
        let [spacing]: [f64; 1] = attributes.required("dx")?;
        let (corner, extra) = ours.map_or(([0.0; 3], &[][..]), |ours| (ours.corner, &ours.extra));
        let origin = corner.map(|x| x + 0.5 * spacing);
        let lattice = Lattice::checked(origin, [spacing; 3], ["the corner", "dx"])?;
        let boxes = Boxes::read(&group, number, self.names.len())?;
        let name = format!("level_{number}/data:datatype=0");
        let array = Storage::flat(&self.entry.path, &name, &boxes.array)?;

        let mut components: Vec<Component> = Vec::new();
        let mut start = 0;
        for &cells in &boxes.cells {
            let extent = cells.grown(boxes.ghosts);
            let mut variables = BTreeMap::new();
            for name in &self.names {
                variables.insert(name.clone(), array.run(start, extent));
                start += extent.len();
            }
            let mut valid = vec![cells];
            if ours.is_some() {
                // A cell counts in the box whose interior it is, since that copy is evolved.
                valid.extend(extent.without(&boxes.cells));
            }
            let fields = fields(&mut variables, extra);
            let mut component = Component::new(extent, valid, fields, &components);
            component.others = variables;
            components.push(component);
        }
        let [time] = attributes.optional("time")?.unwrap_or([0.0]);
        Ok(Level {
            number,
            time,
            lattice,
            components,
        })
    }
}

/// Takes the fields from the `variables` of a box. hᵢⱼ stays, since Γⁱ has to suit it.
fn fields(variables: &mut BTreeMap<String, Storage>, extra: &[Field]) -> BTreeMap<Field, Values> {
    let mut fields = BTreeMap::new();
    for (metric, curvature) in Field::METRIC.into_iter().zip(Field::CURVATURE) {
        let [i, j] = [0, 1].map(|index| metric.indices()[index] + 1);
        let names = [
            "chi".into(),
            format!("h{i}{j}"),
            format!("A{i}{j}"),
            "K".into(),
        ];
        let inputs = names.map(|name: String| variables[&name].clone());
        let [chi, h, ..] = inputs.clone();
        fields.insert(metric, Values::Ccz4Metric([chi, h]));
        fields.insert(curvature, Values::Ccz4Curvature(inputs.into()));
    }
    variables.retain(|name, _| name.starts_with('h') || !CCZ4_NAMES[..GEOMETRY].contains(&&**name));
    let extra = extra.iter().copied();
    for (name, field) in GAUGE
        .into_iter()
        .chain(extra.map(|field| (field.name(), field)))
    {
        fields.extend((variables.remove(name)).map(|storage| (field, Values::Stored(storage))));
    }
    fields
}
