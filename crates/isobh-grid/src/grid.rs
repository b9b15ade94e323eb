//! Boxes and levels.

/// Where the points of a refined level lie among those of the coarser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Centering {
    /// Every coarse point is a fine point too.
    Vertex,
    /// Points are the centres of cells, and each cell splits in eight.
    Cell,
}

/// A box of points on one level, ghost zones included. Arrays are in x, y, z order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GridBox {
    /// The index of the first point, in this level's spacing. See [`Grid::coordinate`].
    pub first: [i64; 3],
    /// The number of points along each axis.
    pub shape: [usize; 3],
}

/// Levels of boxes, each level with half the spacing of the one before.
#[derive(Clone, Debug, PartialEq)]
pub struct Grid {
    /// The coordinates of the point of index 0 on level 0.
    pub origin: [f64; 3],
    /// The spacing of level 0.
    pub spacing: [f64; 3],
    /// How the levels interleave.
    pub centering: Centering,
    /// How many points at each face of a box are ghost or boundary points.
    pub ghost_zones: [usize; 3],
    /// The boxes of each level, coarsest first.
    pub levels: Vec<Vec<GridBox>>,
}

impl Grid {
    /// The coordinate along `axis` of the point `index` of `level`.
    ///
    /// Indices are Carpet's `iorigin`: on a refined cell-centred level, index 0 lies half a
    /// spacing above the origin.
    pub fn coordinate(&self, level: usize, axis: usize, index: i64) -> f64 {
        let offset = if self.centering == Centering::Cell && level > 0 {
            0.5
        } else {
            0.0
        };
        let spacing = self.spacing[axis] * 0.5_f64.powi(level as i32);
        self.origin[axis] + (index as f64 + offset) * spacing
    }
}
