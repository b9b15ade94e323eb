//! Nested boxes around several centres.

use std::array::from_fn;

use crate::GridBox;

/// Centres that share their boxes on a level and on all coarser ones.
#[derive(Clone, Copy)]
pub(crate) struct Cluster {
    /// The lower corner of the centres.
    pub lower: [f64; 3],
    /// Their upper corner.
    pub upper: [f64; 3],
    /// The cells of the next finer level about them, if there is one.
    pub finer: Option<GridBox>,
}

/// The disjoint boxes of cells on each of `levels` refined levels, from level 1.
///
/// `around` gives the box of a cluster on a level. Boxes no more than `gap` cells apart become one.
pub(crate) fn nest(
    centers: &[[f64; 3]],
    levels: usize,
    gap: usize,
    around: impl Fn(usize, &Cluster) -> GridBox,
) -> Vec<Vec<GridBox>> {
    let alone = |&at: &[f64; 3]| Cluster {
        lower: at,
        upper: at,
        finer: None,
    };
    let mut clusters: Vec<Cluster> = centers.iter().map(alone).collect();
    let mut boxes = Vec::new();
    for level in (1..=levels).rev() {
        let mut apart: Vec<(Cluster, GridBox)> = Vec::new();
        for mut cluster in clusters {
            let mut cells = around(level, &cluster);
            while let Some(near) =
                (apart.iter()).position(|(_, other)| cells.with_halo(gap + 1).meet(other).is_some())
            {
                let (other, its_cells) = apart.remove(near);
                cluster.lower = from_fn(|axis| cluster.lower[axis].min(other.lower[axis]));
                cluster.upper = from_fn(|axis| cluster.upper[axis].max(other.upper[axis]));
                cells = cells.hull(its_cells);
            }
            apart.push((cluster, cells));
        }
        boxes.push(apart.iter().map(|&(_, cells)| cells).collect());
        let with_finer = |(cluster, cells)| Cluster {
            finer: Some(cells),
            ..cluster
        };
        clusters = apart.into_iter().map(with_finer).collect();
    }
    boxes.reverse();
    boxes
}
