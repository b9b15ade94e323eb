//! A refinement level: boxes of points on one lattice.

use std::collections::BTreeMap;

use isobh_fields::{Field, GridBox};

use super::{Storage, Values};

/// Evenly spaced points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    /// The coordinates of index 0.
    pub origin: [f64; 3],
    pub spacing: [f64; 3],
}

/// The boxes of one refinement level.
#[derive(Debug)]
pub struct Level {
    pub number: usize,
    /// Between the steps of a coarse level, each level has a time of its own.
    pub time: f64,
    pub lattice: Lattice,
    /// Never empty.
    pub components: Vec<Component>,
}

/// One box, with the values of each variable.
#[derive(Debug)]
pub struct Component {
    /// All the points of the datasets.
    pub extent: GridBox,
    /// The points that hold data: the `active` region, or all but the ghost zones.
    pub valid: Vec<GridBox>,
    /// The valid points that no earlier component of the level holds.
    pub owned: Vec<GridBox>,
    pub fields: BTreeMap<Field, Values>,
    /// The variables of a GRChombo file that are no field, and hᵢⱼ.
    pub others: BTreeMap<String, Storage>,
}

impl Component {
    /// The box that follows the `earlier` ones of its level.
    pub(super) fn new(
        extent: GridBox,
        valid: Vec<GridBox>,
        fields: BTreeMap<Field, Values>,
        earlier: &[Self],
    ) -> Self {
        let near = earlier
            .iter()
            .filter(|other| other.extent.meet(&extent).is_some());
        let mut taken: Vec<GridBox> = near.flat_map(|other| &other.valid).copied().collect();
        let mut owned = Vec::new();
        for &part in &valid {
            owned.extend(part.without(&taken));
            taken.push(part);
        }
        Self {
            extent,
            valid,
            owned,
            fields,
            others: BTreeMap::new(),
        }
    }
}

impl Lattice {
    /// From the attributes that have the two `names`.
    pub(super) fn checked(
        origin: [f64; 3],
        spacing: [f64; 3],
        names: [&str; 2],
    ) -> hdf5::Result<Self> {
        let is_step = |step: &f64| step.is_normal() && *step > 0.0;
        if origin.iter().all(|x| x.is_finite()) && spacing.iter().all(is_step) {
            return Ok(Self { origin, spacing });
        }
        let [first, second] = names;
        Err(
            format!("{first} = {origin:?} must be finite and {second} = {spacing:?} positive")
                .into(),
        )
    }

    pub fn coordinate(&self, axis: usize, index: i64) -> f64 {
        self.origin[axis] + index as f64 * self.spacing[axis]
    }

    pub fn point(&self, index: [i64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| self.coordinate(axis, index[axis]))
    }

    /// The first and the last point of `region`.
    pub fn corners(&self, region: GridBox) -> [[f64; 3]; 2] {
        region.corners().map(|index| self.point(index))
    }

    /// The indices of `point`, with their fractions.
    pub fn place(&self, point: [f64; 3]) -> [f64; 3] {
        std::array::from_fn(|axis| (point[axis] - self.origin[axis]) / self.spacing[axis])
    }

    pub fn widest_step(&self) -> f64 {
        self.spacing.into_iter().fold(0.0, f64::max)
    }
}

impl Level {
    /// The smallest region that holds every box.
    pub fn hull(&self) -> GridBox {
        let extents = self.components.iter().map(|component| component.extent);
        extents.fold(self.components[0].extent, GridBox::hull)
    }

    /// Disjoint boxes that hold every valid point.
    pub fn owned(&self) -> impl Iterator<Item = &GridBox> {
        self.components
            .iter()
            .flat_map(|component| &component.owned)
    }

    /// The valid points of `region` in disjoint parts, each with the component that owns it.
    pub fn parts(&self, region: GridBox) -> impl Iterator<Item = (&Component, GridBox)> {
        self.components.iter().flat_map(move |component| {
            let parts = component.owned.iter();
            parts.filter_map(move |owned| Some((component, owned.meet(&region)?)))
        })
    }

    /// Whether every point of `region` is valid.
    pub fn holds(&self, region: GridBox) -> bool {
        let held: usize = self.parts(region).map(|(_, part)| part.len()).sum();
        held == region.len()
    }
}
