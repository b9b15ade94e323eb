//! The boxes of one level of a Chombo file, if Chombo would load them as they are meant.

use hdf5::{Dataset, Group, H5Type, Result};
use isobh_fields::GridBox;

use crate::input::attributes::Attributes;

/// Far more boxes than any level has, and few enough to allocate for a damaged file.
const MOST_BOXES: usize = 1 << 24;

#[derive(Clone, Copy, H5Type)]
#[repr(C)]
struct Ends {
    lo_i: i32,
    lo_j: i32,
    lo_k: i32,
    hi_i: i32,
    hi_j: i32,
    hi_k: i32,
}

#[derive(Clone, Copy, H5Type)]
#[repr(C)]
struct Widths {
    intvecti: i32,
    intvectj: i32,
    intvectk: i32,
}

pub(super) struct Boxes {
    /// Without their ghost cells; never empty.
    pub cells: Vec<GridBox>,
    pub ghosts: [i64; 3],
    /// The values, which are exactly as many as the boxes need.
    pub array: Dataset,
}

impl From<Ends> for GridBox {
    fn from(ends: Ends) -> Self {
        let lower = [ends.lo_i, ends.lo_j, ends.lo_k];
        let upper = [ends.hi_i, ends.hi_j, ends.hi_k];
        Self::from_ends(|axis| (lower[axis].into(), upper[axis].into()))
    }
}

impl Boxes {
    pub fn read(group: &Group, level: usize, components: usize) -> Result<Self> {
        let dataset = |name: &str| {
            group
                .dataset(name)
                .map_err(|_| format!("{name} is missing"))
        };
        let (list, offsets) = (dataset("boxes")?, dataset("data:offsets=0")?);
        if !(1..MOST_BOXES).contains(&list.size()) || offsets.size() != list.size() + 1 {
            let (boxes, offsets) = (list.size(), offsets.size());
            return Err(format!("it has {boxes} boxes and {offsets} offsets").into());
        }
        let boxes = Self {
            cells: list
                .read_raw::<Ends>()?
                .into_iter()
                .map(GridBox::from)
                .collect(),
            ghosts: ghosts(group, components)?,
            array: dataset("data:datatype=0")?,
        };
        let [domain] = Attributes::of(group)?.required::<Ends, 1>("prob_domain")?;
        boxes.require_layout(domain.into(), level)?;
        boxes.require_offsets(&offsets.read_raw()?, components)?;
        Ok(boxes)
    }

    fn require_layout(&self, domain: GridBox, level: usize) -> Result<()> {
        if !self.cells.is_sorted_by_key(|each| each.first) {
            return Err(
                "its boxes are not sorted by lo_i, lo_j and lo_k, so that Chombo would \
                        load the values into other boxes"
                    .into(),
            );
        }
        for (number, each) in self.cells.iter().enumerate() {
            let later = self.cells[number + 1..].iter();
            let mut near = later.take_while(|other| other.first[0] < each.end(0));
            if each.meet(&domain) != Some(*each) || near.any(|other| other.meet(each).is_some()) {
                let reason = "is empty, overlaps another or leaves prob_domain";
                return Err(format!("the box at {:?} {reason}", each.first).into());
            }
        }
        let cells = (self.cells.iter().map(GridBox::points)).fold(0, u64::saturating_add);
        if level == 0 && cells != domain.points() {
            return Err("its boxes leave out a part of prob_domain".into());
        }
        Ok(())
    }

    fn require_offsets(&self, offsets: &[u64], components: usize) -> Result<()> {
        let mut expected = vec![0_u64];
        for each in &self.cells {
            let values = (each.grown(self.ghosts).points()).saturating_mul(components as u64);
            expected.push(values.saturating_add(expected[expected.len() - 1]));
        }
        let length = self.array.shape();
        if offsets != expected || length != [expected[self.cells.len()] as usize] {
            return Err(format!(
                "data:offsets=0 and the length {length:?} of its array do not suit its boxes, \
                 with {components} components and outputGhost = {:?}",
                self.ghosts
            )
            .into());
        }
        Ok(())
    }
}

/// Chombo skips a level without `comps`, and takes no `outputGhost` for none.
fn ghosts(group: &Group, components: usize) -> Result<[i64; 3]> {
    let group = (group.group("data_attributes")).map_err(|_| "data_attributes is missing")?;
    let attributes = Attributes::of(&group)?;
    let [comps] = attributes.required::<i64, 1>("comps")?;
    let ghosts = attributes.optional::<Widths, 1>("outputGhost")?;
    let ghosts = ghosts.map_or([0; 3], |[widths]| {
        [widths.intvecti, widths.intvectj, widths.intvectk].map(i64::from)
    });
    if comps != components as i64 || ghosts.iter().any(|&width| width < 0) {
        return Err(format!(
            "comps = {comps} must be num_components = {components}, and outputGhost = {ghosts:?} \
             not negative"
        )
        .into());
    }
    Ok(ghosts)
}
