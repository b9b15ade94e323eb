//! The XDMF file through which ParaView and VisIt open the Carpet files.

use hdf5::Result;
use isobh_fields::{Grid, Group, Share};

use super::{Component, Selection, components, file_name, shares};
use crate::h5;
use crate::{Staging, WriteError};

const FILE: &str = "isobh.xmf";
/// XDMF readers split paths at colons, so each dataset has a second name in this group.
pub(super) const ALIASES: &str = "xdmf";
/// The group whose file also holds the coordinates. They are spelled out because readers
/// disagree about the order of the axes in an origin and a spacing.
pub(super) const COORDINATES_IN: Group = Group::SPACETIME[0];
const AXES: [&str; 3] = ["x", "y", "z"];

/// The name of `variable` on `component` in the group [`ALIASES`].
pub(super) fn alias(variable: &str, component: &Component) -> String {
    format!(
        "{variable}_rl{}_c{}",
        component.level,
        component.number.unwrap_or(0)
    )
}

pub(super) fn write_coordinates(
    aliases: &hdf5::Group,
    grid: &Grid,
    component: &Component,
) -> Result<()> {
    /// Bounds the memory that a very long box takes.
    const AT_A_TIME: usize = 1 << 16;
    for (axis, name) in AXES.into_iter().enumerate() {
        let (first, points) = (component.extent.first[axis], component.extent.shape[axis]);
        let (dataset, _) = h5::contiguous(aliases, &alias(name, component), &[points])?;
        let coordinate = grid.axis(component.level, axis);
        for start in (0..points).step_by(AT_A_TIME) {
            let range = start..points.min(start + AT_A_TIME);
            let values = range.clone().map(|index| coordinate(first + index as i64));
            dataset.write_slice(&values.collect::<Vec<_>>(), range)?;
        }
    }
    Ok(())
}

/// Stages the description of all `parts`: a collection with a block for each component.
pub(super) fn write(
    grid: &Grid,
    selections: &[Selection],
    parts: usize,
    staging: &Staging,
) -> Result<(), WriteError> {
    let pieces = |share| {
        components(grid, share)
            .into_iter()
            .map(move |each| (each, share))
    };
    let mut pieces: Vec<_> = shares(parts).flat_map(pieces).collect();
    pieces.sort_by_key(|(component, _)| (component.level, component.number));
    let mut text = String::from(
        r#"<?xml version="1.0"?>
<Xdmf Version="2.0">
<Domain>
<Grid Name="isobh" GridType="Collection" CollectionType="Spatial">
"#,
    );
    for (component, share) in pieces {
        text += &block(selections, &component, share);
    }
    text += "</Grid>\n</Domain>\n</Xdmf>\n";
    staging.write_text(FILE, &text)
}

fn block(selections: &[Selection], component: &Component, share: Share) -> String {
    let item = |group: Group, variable: &str, dimensions: &str| {
        format!(
            "      <DataItem Format=\"HDF\" NumberType=\"Float\" Precision=\"8\" \
             Dimensions=\"{dimensions}\">{}:/{ALIASES}/{}</DataItem>\n",
            file_name(group, share),
            alias(variable, component),
        )
    };
    let [x, y, z] = component.extent.shape;
    let dimensions = format!("{z} {y} {x}");
    let mut text = format!(
        r#"  <Grid Name="level_{}_box_{}" GridType="Uniform">
    <Topology TopologyType="3DRectMesh" Dimensions="{dimensions}"/>
    <Geometry GeometryType="VXVYVZ">
"#,
        component.level,
        component.number.unwrap_or(0),
    );
    for (name, points) in AXES.into_iter().zip([x, y, z]) {
        text += &item(COORDINATES_IN, name, &points.to_string());
    }
    text += "    </Geometry>\n";
    for selection in selections {
        for variable in selection.fields.iter().map(|field| field.name()) {
            text += &format!(
                "    <Attribute Name=\"{variable}\" AttributeType=\"Scalar\" Center=\"Node\">\n\
                 {}    </Attribute>\n",
                item(selection.group, variable, &dimensions),
            );
        }
    }
    text + "  </Grid>\n"
}
