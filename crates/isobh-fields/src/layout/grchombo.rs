//! The boxes and components of a GRChombo restart file.

use std::array;

use super::boxes::Boxes;
use super::domain::{Domain, Rules};
use super::error::{LayoutError, MAX_NAME_LENGTH, MAX_TRAILING_COMPONENTS};
use crate::{Centering, Grid, GridBox, GridSpec};

const RULES: Rules = Rules {
    code: "GRChombo",
    centering: Centering::Cell,
    cubic_cells: true,
};

/// The components with which every GRChombo executable begins.
pub const CCZ4_NAMES: [&str; 25] = [
    "chi", "h11", "h12", "h13", "h22", "h23", "h33", "K", "A11", "A12", "A13", "A22", "A23", "A33",
    "Theta", "Gamma1", "Gamma2", "Gamma3", "lapse", "shift1", "shift2", "shift3", "B1", "B2", "B3",
];

/// What fourth-order upwind stencils need.
const MIN_GHOST_ZONES: usize = 3;
/// GRChombo's default `grid_buffer_size`: the cells by which a level extends past the next finer one.
const NESTING: usize = 8;
/// The cells that Chombo's interpolation reads past those that hold the finer ghost cells.
const STENCIL: usize = 2;

/// The boxes of each level of a GRChombo restart file, and its components.
///
/// A level is the fewest blocks that hold its radius and nest the next level, cut into disjoint
/// boxes of at most 32³ cells.
///
/// ```
/// use isobh_fields::{Centering, GrChomboLayout, GridSpec};
///
/// let mut spec = GridSpec::new([-8.0; 3], [8.0; 3], [0.5; 3]);
/// spec.centering = Centering::Cell;
/// let layout = GrChomboLayout::new(&spec, 8, &["phi".to_owned(), "Pi".to_owned()])?;
/// let grid = layout.grid();
/// assert_eq!(grid.levels[0][0].shape, [32 + 6; 3]);
/// assert_eq!(grid.coordinate(0, 0, 0), -7.75);
/// # Ok::<(), isobh_fields::LayoutError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct GrChomboLayout {
    domain: Domain,
    levels: Vec<Boxes>,
    trailing_components: Vec<String>,
    grid: Grid,
}

impl GrChomboLayout {
    /// Lays out `spec` for a run whose `min_box_size` is `blocking_factor`, and whose executable
    /// has `trailing_components` after those of CCZ4. They are written as zeros.
    ///
    /// It fails unless the grid is cell-centred with cubic cells, its domain is a whole number of
    /// blocks, and it has between 3 and `blocking_factor` ghost zones.
    pub fn new(
        spec: &GridSpec,
        blocking_factor: usize,
        trailing_components: &[String],
    ) -> Result<Self, LayoutError> {
        let domain = Domain::new(spec, blocking_factor, RULES)?;
        let ghosts = spec.ghost_zones;
        let nearest = ghosts.clamp(MIN_GHOST_ZONES, blocking_factor);
        if ghosts != nearest {
            return Err(LayoutError::GhostZones {
                blocking_factor,
                nearest,
            });
        }
        validate_names(trailing_components)?;

        let margin = NESTING.max(ghosts.div_ceil(2) + STENCIL);
        let nested = domain.nest(&spec.refinement_radii, margin as i64, 0);
        let (mut levels, mut extents) = (Vec::new(), Vec::new());
        for (level, regions) in nested.into_iter().enumerate() {
            let extent = |region: &GridBox| region.with_halo(ghosts).shifted([index(level, 0); 3]);
            extents.push(regions.iter().map(extent).collect());
            let boxes = Boxes::new(&regions, blocking_factor, ghosts);
            if i32::try_from(boxes.count()).is_err() {
                let boxes = boxes.count();
                return Err(LayoutError::TooManyBoxes { level, boxes });
            }
            levels.push(boxes);
        }
        let grid = Grid {
            origin: array::from_fn(|axis| spec.lower[axis] + spec.spacing[axis] / 2.0),
            spacing: spec.spacing,
            centering: RULES.centering,
            ghost_zones: [ghosts; 3],
            levels: extents,
        };
        Ok(Self {
            domain,
            levels,
            trailing_components: trailing_components.to_vec(),
            grid,
        })
    }

    /// The points that are written: a box around each region of a level and its ghost cells.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The domain.
    pub fn domain(&self) -> &Domain {
        &self.domain
    }

    /// The boxes of each level, coarsest first.
    pub fn levels(&self) -> &[Boxes] {
        &self.levels
    }

    /// The names of the components that follow those of CCZ4.
    pub fn trailing_components(&self) -> &[String] {
        &self.trailing_components
    }

    /// The coordinate along `axis` of the centre of a cell of `level`, as a function of Chombo's
    /// index.
    pub fn axis(&self, level: usize, axis: usize) -> impl Fn(i64) -> f64 + use<> {
        let coordinate = self.grid.axis(level, axis);
        move |cell| coordinate(index(level, cell))
    }
}

/// Chombo counts cells from the domain's corner, and a [`Grid`] from the first centre of level 0.
fn index(level: usize, cell: i64) -> i64 {
    cell - (1 << level) / 2
}

fn validate_names(names: &[String]) -> Result<(), LayoutError> {
    if names.len() > MAX_TRAILING_COMPONENTS {
        return Err(LayoutError::TooManyComponents(names.len()));
    }
    for (position, name) in names.iter().enumerate() {
        let is_printable = name.bytes().all(|byte| byte.is_ascii_graphic());
        if !is_printable || !(1..=MAX_NAME_LENGTH).contains(&name.len()) {
            return Err(LayoutError::ComponentName(name.clone()));
        }
        if CCZ4_NAMES.contains(&name.as_str()) || names[..position].contains(name) {
            return Err(LayoutError::RepeatedComponent(name.clone()));
        }
    }
    Ok(())
}
