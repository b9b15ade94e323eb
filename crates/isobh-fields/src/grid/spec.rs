//! A domain with nested refinement around one centre or several, and the boxes that follow from it.

use std::array;
use std::ops::Range;

use super::{Centering, Grid, level_scale};
use crate::GridBox;
use crate::display::shortest;
use crate::nesting::{Cluster, nest};

const AXES: [char; 3] = ['x', 'y', 'z'];
/// Carpet's indices are 32-bit. Half of their range leaves room for the ghost zones.
const MAX_CELLS: f64 = (1_u64 << 30) as f64;
/// Beyond this many spacings from zero, coordinates keep too few digits to tell points apart.
const MAX_STEPS_FROM_ZERO: f64 = 1e12;

/// A grid as a user describes it.
///
/// ```
/// use isobh_fields::GridSpec;
///
/// let mut spec = GridSpec::new([-8.0; 3], [8.0; 3], [0.5; 3]);
/// spec.refinement_radii = vec![2.0];
/// let grid = spec.grid()?;
/// assert_eq!(grid.levels[0][0].shape, [33 + 6; 3]);
/// assert_eq!(grid.coordinate(1, 0, grid.levels[1][0].first[0]), -2.75);
/// # Ok::<(), isobh_fields::GridError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridSpec {
    /// The lower corner of the physical domain.
    pub lower: [f64; 3],
    /// The upper corner of the physical domain.
    pub upper: [f64; 3],
    /// The spacing of level 0.
    pub spacing: [f64; 3],
    /// The number of extra points beyond each face of every box.
    pub ghost_zones: usize,
    /// Whether points lie on the corners or at the centres of cells.
    pub centering: Centering,
    /// The half-width of each refined level, in decreasing order.
    pub refinement_radii: Vec<f64>,
    /// The centre of the refined levels, or else the middle of the `holes`.
    pub center: [f64; 3],
    /// If there are any, the levels are refined around each of these in place of `center`.
    pub holes: Vec<[f64; 3]>,
}

/// Why a [`GridSpec`] describes no grid.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum GridError {
    #[error("{value} is not a finite number")]
    NotFinite { key: &'static str, value: f64 },
    #[error("{value:?} is not positive; it must be a length above 0")]
    NotPositive { key: &'static str, value: f64 },
    #[error("along {axis}, upper = {upper:?} must be greater than lower = {lower:?}")]
    EmptyDomain { axis: char, lower: f64, upper: f64 },
    #[error(
        "along {axis}, the spacing {spacing:?} does not divide the domain's width {width:?}; \
         the nearest that does is {nearest_spacing:?}, or keep it and set upper to {nearest_upper:?}"
    )]
    SpacingDoesNotDivide {
        axis: char,
        spacing: f64,
        width: f64,
        nearest_spacing: f64,
        nearest_upper: f64,
    },
    #[error(
        "along {axis}, level {level} has the spacing {spacing:e}, and this domain's 32-bit indices \
         and 64-bit coordinates resolve {finest:e} at best; use a coarser grid or a smaller domain"
    )]
    TooFine {
        axis: char,
        level: usize,
        spacing: f64,
        finest: f64,
    },
    #[error("{0} ghost zones are more than the limit of {max}", max = GridSpec::MAX_GHOST_ZONES)]
    TooManyGhostZones(usize),
    #[error(
        "along {axis}, level {level} is {points} points thick, which is thinner than its \
         {ghost_zones} ghost zones; widen it, use a finer spacing, or set ghost_zones to {points} or less"
    )]
    ThinnerThanGhostZones {
        axis: char,
        level: usize,
        points: usize,
        ghost_zones: usize,
    },
    #[error("{0} levels are more than the limit of {max}", max = GridSpec::MAX_LEVELS)]
    TooManyLevels(usize),
    #[error(
        "the radius {inner:?} follows {outer:?}; list the radii from the coarsest level to the \
         finest, each smaller than the one before"
    )]
    RadiiOutOfOrder { outer: f64, inner: f64 },
    #[error(
        "along {axis}, the box of radius {radius:?} around {center:?} lies outside the domain; \
         move the hole or the domain, or remove this level"
    )]
    OutsideDomain {
        axis: char,
        radius: f64,
        center: f64,
    },
}

impl GridError {
    /// The field of [`GridSpec`] to change.
    pub fn key(&self) -> &'static str {
        match self {
            Self::NotFinite { key, .. } | Self::NotPositive { key, .. } => key,
            Self::EmptyDomain { .. } => "upper",
            Self::SpacingDoesNotDivide { .. } | Self::TooFine { level: 0, .. } => "spacing",
            Self::TooManyGhostZones(_) | Self::ThinnerThanGhostZones { level: 0, .. } => {
                "ghost_zones"
            }
            Self::TooFine { .. }
            | Self::ThinnerThanGhostZones { .. }
            | Self::TooManyLevels(_)
            | Self::RadiiOutOfOrder { .. }
            | Self::OutsideDomain { .. } => "refinement_radii",
        }
    }
}

impl GridSpec {
    /// The most levels that a grid may have, level 0 included.
    pub const MAX_LEVELS: usize = 24;
    /// The most ghost zones that a grid may have.
    pub const MAX_GHOST_ZONES: usize = 16;

    /// One vertex-centred level with three ghost zones, and the centre at zero.
    pub fn new(lower: [f64; 3], upper: [f64; 3], spacing: [f64; 3]) -> Self {
        Self {
            lower,
            upper,
            spacing,
            ghost_zones: 3,
            centering: Centering::Vertex,
            refinement_radii: Vec::new(),
            center: [0.0; 3],
            holes: Vec::new(),
        }
    }

    /// The number of level-0 cells between `lower` and `upper`.
    ///
    /// It fails if any field is out of range, or the spacing does not divide the domain.
    pub fn cells(&self) -> Result<[usize; 3], GridError> {
        self.validate_values()?;
        let [x, y, z] = array::from_fn(|axis| self.cells_along(axis));
        Ok([x?, y?, z?])
    }

    /// The centres of refinement, less those whose finest box misses the domain, as the image of
    /// a hole behind a mirror does.
    pub fn centers(&self) -> Vec<[f64; 3]> {
        let mut centers = self.holes.clone();
        centers.retain(|center| (0..3).all(|axis| !self.misses(axis, center[axis])));
        if centers.is_empty() {
            centers.push(self.holes.first().copied().unwrap_or(self.center));
        }
        centers
    }

    /// Whether the finest box about `center` lies outside the domain along `axis`.
    fn misses(&self, axis: usize, center: f64) -> bool {
        (self.refinement_radii.last()).is_some_and(|radius| {
            center + radius <= self.lower[axis] || center - radius >= self.upper[axis]
        })
    }

    /// The boxes, with `ghost_zones` points beyond each face: one about each centre on each
    /// level, or one about all that would touch.
    ///
    /// A refined box holds `center ± radius`, as far as the domain goes, in whole cells of the
    /// coarser level. It grows until it also holds the next finer box, that box's ghost zones
    /// and the stencil that interpolates them.
    ///
    /// It fails as [`GridSpec::cells`] does, and if a box is thinner than its ghost zones.
    pub fn grid(&self) -> Result<Grid, GridError> {
        let cells = self.cells()?;
        let ghosts = self.ghost_zones;
        let around = |level: usize, cluster: &Cluster| {
            GridBox::from_ranges(|axis| self.cell_span(level, axis, cells[axis] as i64, cluster))
        };
        let refined = nest(
            &self.centers(),
            self.refinement_radii.len(),
            2 * ghosts,
            around,
        );
        let on_vertices = self.centering == Centering::Vertex;
        let mut levels = [vec![vec![GridBox::new([0; 3], cells)]], refined].concat();
        for (level, boxes) in levels.iter_mut().enumerate() {
            // The index of the domain's first vertex or cell.
            let corner = ((ghosts as i64) << level) - i64::from(!on_vertices) * ((1 << level) / 2);
            for each in boxes {
                each.shape = each.shape.map(|cells| cells + usize::from(on_vertices));
                if let Some(axis) = (0..3).find(|&axis| each.shape[axis] < ghosts) {
                    return Err(GridError::ThinnerThanGhostZones {
                        axis: AXES[axis],
                        level,
                        points: each.shape[axis],
                        ghost_zones: ghosts,
                    });
                }
                *each = each.shifted([corner; 3]).with_halo(ghosts);
            }
        }
        let steps_below = ghosts as f64 - if on_vertices { 0.0 } else { 0.5 };
        Ok(Grid {
            origin: array::from_fn(|axis| self.lower[axis] - steps_below * self.spacing[axis]),
            spacing: self.spacing,
            centering: self.centering,
            ghost_zones: [ghosts; 3],
            levels,
        })
    }

    fn validate_values(&self) -> Result<(), GridError> {
        let radii = &self.refinement_radii[..];
        for (key, values, is_length) in [
            ("lower", &self.lower[..], false),
            ("upper", &self.upper[..], false),
            ("center", &self.center[..], false),
            ("center", self.holes.as_flattened(), false),
            ("spacing", &self.spacing[..], true),
            ("refinement_radii", radii, true),
        ] {
            for &value in values {
                if !value.is_finite() {
                    return Err(GridError::NotFinite { key, value });
                }
                if is_length && value <= 0.0 {
                    return Err(GridError::NotPositive { key, value });
                }
            }
        }
        if self.ghost_zones > Self::MAX_GHOST_ZONES {
            return Err(GridError::TooManyGhostZones(self.ghost_zones));
        }
        if radii.len() >= Self::MAX_LEVELS {
            return Err(GridError::TooManyLevels(radii.len() + 1));
        }
        match radii.array_windows().find(|[outer, inner]| inner >= outer) {
            Some(&[outer, inner]) => Err(GridError::RadiiOutOfOrder { outer, inner }),
            None => Ok(()),
        }
    }

    fn cells_along(&self, index: usize) -> Result<usize, GridError> {
        let (lower, upper, spacing) = (self.lower[index], self.upper[index], self.spacing[index]);
        let axis = AXES[index];
        if upper <= lower {
            return Err(GridError::EmptyDomain { axis, lower, upper });
        }
        let width = upper - lower;
        let reach = lower.abs().max(upper.abs());
        let finest = (width / MAX_CELLS)
            .max(reach / MAX_STEPS_FROM_ZERO)
            .max(f64::MIN_POSITIVE);
        for level in 0..=self.refinement_radii.len() {
            let spacing = spacing * level_scale(level);
            if spacing < finest {
                return Err(GridError::TooFine {
                    axis,
                    level,
                    spacing,
                    finest,
                });
            }
        }
        let cells = (width / spacing).round().max(1.0);
        if (cells * spacing - width).abs() > 16.0 * f64::EPSILON * reach {
            let nearest = lower + cells * spacing;
            let rounding = 2.0 * f64::EPSILON * lower.abs().max(nearest.abs());
            return Err(GridError::SpacingDoesNotDivide {
                axis,
                spacing,
                width,
                nearest_spacing: width / cells,
                nearest_upper: shortest(nearest, rounding),
            });
        }
        let center = self.centers()[0][index];
        match self.refinement_radii.last() {
            Some(&radius) if self.misses(index, center) => Err(GridError::OutsideDomain {
                axis,
                radius,
                center,
            }),
            _ => Ok(cells as usize),
        }
    }

    /// The cells of `level` about `cluster` along `axis`, in its spacing and counted from `lower`.
    fn cell_span(&self, level: usize, axis: usize, cells: i64, cluster: &Cluster) -> Range<i64> {
        // A radius that ends on a cell's face but for rounding takes no further cell.
        const SLACK: f64 = 1e-6;
        // A box's ghost zones and their interpolation stencil, in cells of the coarser level.
        let margin = (self.ghost_zones.div_ceil(2) + self.ghost_zones) as i64;
        let [least, most] = [cluster.lower, cluster.upper].map(|at| at[axis] - self.lower[axis]);
        let (coarser, radius) = (level - 1, self.refinement_radii[level - 1]);
        // Here `start`, `end` and `limit` count cells of the coarser level.
        let limit = cells << coarser;
        let steps = |length: f64| length / (self.spacing[axis] * level_scale(coarser));
        let mut start = ((steps(least - radius) + SLACK).floor() as i64).clamp(0, limit - 1);
        let mut end = ((steps(most + radius) - SLACK).ceil() as i64).clamp(start + 1, limit);
        if let Some(finer) = cluster.finer {
            start = start.min((finer.first[axis] / 2 - margin).div_euclid(2));
            end = end.max((finer.end(axis) / 2 + margin + 1) / 2);
        }
        // Carpet makes a box at a face of the domain thicker than its ghost zones.
        let thinnest = (self.ghost_zones as i64 / 2 + 1).min(limit);
        if start < margin {
            end = end.max(thinnest);
        }
        if end > limit - margin {
            start = start.min(limit - thinnest);
        }
        // A gap too narrow for the stencil is closed, as Carpet closes it.
        let start = if start < margin { 0 } else { start };
        let end = if end > limit - margin { limit } else { end };
        2 * start..2 * end
    }
}
