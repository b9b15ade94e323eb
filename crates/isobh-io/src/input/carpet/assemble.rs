//! From datasets to levels of boxes on common lattices.

use std::collections::{BTreeMap, BTreeSet};

use isobh_fields::{Field, GridBox};

use super::datasets::Description;
use crate::input::{Component, Lattice, Level, ReadError, Values};

/// How far, in spacings, a box may lie off its lattice. It allows for single precision.
const SLACK: f64 = 0.02;
/// Carpet's indices are 32-bit integers.
const LARGEST_INDEX: f64 = i32::MAX as f64;

type Variables<'a> = BTreeMap<Field, &'a Description>;

/// If the metric `is_conformal`, the conformal factor is folded into it.
pub(super) fn levels(
    datasets: &[Description],
    is_ours: bool,
    is_conformal: bool,
) -> Result<Vec<Level>, ReadError> {
    let mut boxes: BTreeMap<usize, BTreeMap<usize, (&Description, Variables)>> = BTreeMap::new();
    for dataset in datasets {
        let name = &dataset.name;
        let level = boxes.entry(name.level).or_default();
        let (_, variables) = level
            .entry(name.component)
            .or_insert((dataset, Variables::new()));
        if let Some(other) = variables.insert(name.field, dataset) {
            let other = other.storage.path.display();
            return Err(dataset.error(format!("{other} holds it too; move one of the two away")));
        }
    }
    if is_ours {
        require_carpet_indices(datasets)?;
    }
    let mut fields: BTreeSet<Field> = datasets.iter().map(|dataset| dataset.name.field).collect();
    // The levels that were asked for may lack what the others hold.
    fields.extend(Field::METRIC.into_iter().chain(Field::CURVATURE));
    fields.extend(is_conformal.then_some(Field::ConformalFactor));
    let mut levels = Vec::new();
    for (number, boxes) in boxes {
        let mut shared = None;
        let mut components: Vec<Component> = Vec::new();
        for (first, variables) in boxes.into_values() {
            require_every_field(first, &variables, &fields)?;
            let metric = variables[&Field::Gxx];
            let (lattice, _) = shared.get_or_insert((metric.lattice, metric.time));
            components.push(component(&variables, lattice, is_conformal, &components)?);
        }
        levels.extend(shared.map(|(lattice, time)| Level {
            number,
            time,
            lattice,
            components,
        }));
    }
    Ok(levels)
}

fn require_every_field(
    first: &Description,
    variables: &Variables,
    fields: &BTreeSet<Field>,
) -> Result<(), ReadError> {
    match fields.iter().find(|field| !variables.contains_key(field)) {
        None => Ok(()),
        Some(&field) => Err(ReadError::MissingDataset {
            path: first.storage.path.to_path_buf(),
            present: first.name.text.clone(),
            variable: field.full_name(),
            level: first.name.level,
            component: first.name.component,
        }),
    }
}

fn component(
    variables: &Variables,
    lattice: &Lattice,
    is_conformal: bool,
    earlier: &[Component],
) -> Result<Component, ReadError> {
    let first = variables[&Field::Gxx];
    let extent = extent_on(lattice, first)?;
    for dataset in variables.values() {
        if extent_on(lattice, dataset)? != extent {
            let other = &first.name.text;
            return Err(dataset.error(format!("its shape or origin is not that of \"{other}\"")));
        }
    }
    let valid: Vec<GridBox> = first
        .valid
        .iter()
        .filter_map(|part| part.shifted(extent.first).meet(&extent))
        .collect();
    let placed = |field: Field| variables[&field].storage.run(0, extent);
    let mut fields: BTreeMap<Field, Values> = (variables.keys())
        .map(|&field| (field, Values::Stored(placed(field))))
        .collect();
    if is_conformal {
        let rescaled = |field| Values::Rescaled([Field::ConformalFactor, field].map(placed));
        fields.extend(Field::METRIC.map(|field| (field, rescaled(field))));
        fields.remove(&Field::ConformalFactor);
    }
    Ok(Component::new(extent, valid, fields, earlier))
}

/// The dataset's points among those of its level.
fn extent_on(lattice: &Lattice, dataset: &Description) -> Result<GridBox, ReadError> {
    let place = lattice.place(dataset.lattice.origin);
    let fits = (0..3).all(|axis| {
        let stretch = dataset.lattice.spacing[axis] / lattice.spacing[axis] - 1.0;
        (place[axis] - place[axis].round()).abs() < SLACK
            && place[axis].abs() < LARGEST_INDEX
            && stretch.abs() < 1e-6
    });
    if !fits {
        let Lattice { origin, spacing } = dataset.lattice;
        return Err(dataset.error(format!(
            "origin = {origin:?} and delta = {spacing:?} do not fit the rest of its level, which \
             has a point at {:?} and the spacing {:?}",
            lattice.origin, lattice.spacing
        )));
    }
    Ok(dataset
        .extent
        .shifted(place.map(|index| index.round() as i64)))
}

/// Carpet places data by `iorigin` alone, so a wrong one would load without a word.
fn require_carpet_indices(datasets: &[Description]) -> Result<(), ReadError> {
    let mut reference = None;
    for dataset in datasets {
        let Lattice { origin, spacing } = dataset.lattice;
        let Some(index) = dataset.carpet_index else {
            return Err(dataset.error("the attribute iorigin is missing"));
        };
        let zero: [f64; 3] = std::array::from_fn(|axis| origin[axis] - index[axis] * spacing[axis]);
        let (expected, other) = *reference.get_or_insert((zero, &dataset.name.text));
        if !(0..3).all(|axis| (zero[axis] - expected[axis]).abs() < SLACK * spacing[axis]) {
            return Err(dataset.error(format!(
                "its iorigin and origin put index 0 at {zero:?}, but those of \"{other}\" put it \
                 at {expected:?}; Carpet would load the data at the wrong place"
            )));
        }
    }
    Ok(())
}
