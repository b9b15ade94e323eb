//! The points that CarpetX will ask for.

use super::domain::{Domain, Rules};
use super::error::LayoutError;
use crate::{Centering, Grid, GridBox, GridSpec};

const RULES: Rules = Rules {
    code: "CarpetX",
    centering: Centering::Vertex,
    cubic_cells: false,
};

/// AMReX's `n_proper`: the cells by which a level extends past the next finer one.
const NESTING: i64 = 1;

/// The vertices of each level that a CarpetX file fills.
///
/// CarpetX forms its boxes at run time. BoxInBox tags cells within each radius, and AMReX grows
/// the tags to whole blocks, adds the blocks that nest the next level, and covers them with boxes
/// that stay inside their bounding box. Each level here is that bounding box and one block more.
///
/// ```
/// use isobh_fields::{CarpetXLayout, GridSpec};
///
/// let mut spec = GridSpec::new([-8.0; 3], [8.0; 3], [0.5; 3]);
/// spec.refinement_radii = vec![2.0];
/// let layout = CarpetXLayout::new(&spec, 8)?;
/// let grid = layout.grid();
/// assert_eq!(grid.levels[0][0].shape, [33; 3]);
/// assert_eq!(grid.coordinate(1, 0, grid.levels[1][0].first[0]), -4.0);
/// # Ok::<(), isobh_fields::LayoutError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct CarpetXLayout {
    domain: Domain,
    radii: Vec<f64>,
    grid: Grid,
}

impl CarpetXLayout {
    /// The fewest points between two boxes of a level, so that no chunk of a file holds part of both.
    pub const LEAST_GAP: usize = 25;

    /// Lays out `spec` for a run with this `CarpetX::blocking_factor_*`, whose default is 8.
    ///
    /// It fails unless the grid is vertex-centred and its domain is a whole number of blocks,
    /// and if the domain has 2⁶³ points at the finest spacing.
    pub fn new(spec: &GridSpec, blocking_factor: usize) -> Result<Self, LayoutError> {
        let domain = Domain::new(spec, blocking_factor, RULES)?;
        let radii = spec.refinement_radii.iter().enumerate();
        let radii: Vec<f64> = radii
            .map(|(coarser, &radius)| tagging_radius(&domain, coarser, radius))
            .collect();
        let mut levels = Vec::new();
        let gap = 2 * blocking_factor + Self::LEAST_GAP;
        for (level, regions) in domain.nest(&radii, NESTING, gap).iter().enumerate() {
            let whole = domain.whole(level);
            let points = whole.shape.iter().map(|&cells| cells as u128 + 1);
            if points.product::<u128>() >= 1 << 63 {
                return Err(LayoutError::ArrayTooLarge { level });
            }
            let vertices = |region: &GridBox| {
                let padded = region.with_halo(blocking_factor);
                GridBox::from_ends(|axis| {
                    (
                        padded.first[axis].max(0),
                        padded.end(axis).min(whole.end(axis)),
                    )
                })
            };
            levels.push(regions.iter().map(vertices).collect());
        }
        let grid = Grid {
            origin: spec.lower,
            spacing: spec.spacing,
            centering: RULES.centering,
            ghost_zones: [0; 3],
            levels,
        };
        Ok(Self {
            domain,
            radii,
            grid,
        })
    }

    /// The points that are written: disjoint boxes, with CarpetX's own indices and no ghost zones.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The domain.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The radius that BoxInBox is given for each refined level.
    pub fn radii(&self) -> &[f64] {
        &self.radii
    }
}

/// `radius`, raised if BoxInBox would tag no cell of `level` and so leave out the next level.
///
/// It tags the cells whose centres lie within the radius less one spacing.
fn tagging_radius(domain: &Domain, level: usize, radius: f64) -> f64 {
    let centers = domain.spec.centers();
    let coordinates = centers.iter().flat_map(|center| center.iter().enumerate());
    coordinates.fold(radius, |radius, (axis, &coordinate)| {
        let hole = domain.place(level, axis, coordinate);
        let last = domain.whole(level).last(axis) as f64;
        let nearest_center = hole.floor().clamp(0.0, last) + 0.5;
        // The quarter keeps rounding from deciding.
        let cells = (hole - nearest_center).abs() + 1.25;
        radius.max(cells / domain.in_cells(level, axis, 1.0))
    })
}
