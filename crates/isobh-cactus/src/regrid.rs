//! The boxes that Carpet builds from the requested ones.
//!
//! From the finest level down, a level grows to hold the next and gains its buffer and overlap
//! zones. Then a list of rules is applied in turn until none changes it. Ghost points come last.

use std::array::from_fn;

use isobh_fields::{Grid, GridBox};

use crate::domain::Domain;
use crate::error::CactusError;
use crate::refinement::{Level, Refinement};
use crate::region::{Region, points};
use crate::symmetry::Symmetry;

/// The most boxes on a level. Two centres give about ten.
const MAX_BOXES: usize = 256;
/// The most points on a level, so that counts of bytes cannot overflow.
const MAX_POINTS: f64 = 1e15;
/// After this many rounds of the rules, Carpet gives up.
const MAX_ROUNDS: usize = 11;

pub(super) fn build(domain: &Domain, refinement: &Refinement) -> Result<Grid, CactusError> {
    let mut levels = Vec::new();
    let mut region = Region::default();
    for (number, level) in refinement.levels.iter().enumerate().rev() {
        let builder = Builder {
            domain,
            refinement,
            level,
            number,
            physical: domain.physical(number),
            exterior: domain.exterior(number),
        };
        region = builder.region(&region)?;
        levels.push(builder.boxes(&region)?);
    }
    levels.reverse();
    let narrowest = |axis: usize| refinement.levels.iter().map(|l| l.ghosts[axis]).min();
    Ok(Grid {
        origin: from_fn(|axis| domain.axes[axis].origin()),
        spacing: from_fn(|axis| domain.axes[axis].spacing),
        centering: domain.centering,
        ghost_zones: from_fn(|axis| narrowest(axis).unwrap_or_default() as usize),
        levels,
    })
}

/// The index space of a level and that of the next finer one, on a common scale: a quarter of the
/// coarse spacing.
#[derive(Clone, Copy)]
struct Lattices {
    coarse_offset: i64,
    fine_offset: i64,
}

impl Lattices {
    fn new(domain: &Domain, coarse_level: usize) -> Self {
        Self {
            coarse_offset: 2 * i64::from(domain.is_offset(coarse_level)),
            fine_offset: i64::from(domain.is_offset(coarse_level + 1)),
        }
    }

    /// The coarse indices at or below, and at or above, a fine one.
    fn coarse(self, fine: i64) -> (i64, i64) {
        bracket(2 * fine + self.fine_offset - self.coarse_offset, 4)
    }

    /// The fine indices at or below, and at or above, a coarse one.
    fn fine(self, coarse: i64) -> (i64, i64) {
        bracket(4 * coarse + self.coarse_offset - self.fine_offset, 2)
    }
}

/// A quotient rounded down, and rounded up.
fn bracket(dividend: i64, divisor: i64) -> (i64, i64) {
    (
        dividend.div_euclid(divisor),
        -(-dividend).div_euclid(divisor),
    )
}

struct Builder<'a> {
    domain: &'a Domain,
    refinement: &'a Refinement,
    level: &'a Level,
    number: usize,
    physical: GridBox,
    exterior: GridBox,
}

impl Builder<'_> {
    /// The points of this level without its ghosts, given those of the next finer one.
    fn region(&self, finer: &Region) -> Result<Region, CactusError> {
        if self.number == 0 {
            return Ok(Region::from_iter([self.exterior]));
        }
        let mut spans = self.level.requested.clone();
        if self.refinement.nests {
            spans.extend(finer.spans().iter().map(|span| self.around(span)));
        }
        let zones = from_fn(|axis| self.level.buffer[axis] + self.level.overlap[axis]);
        spans.retain(|span| !span.is_empty());
        let mut region = self.bounded(spans.iter().map(|span| span.grown(zones)).collect())?;

        for _ in 0..MAX_ROUNDS {
            let before = region.clone();
            region = self.combined(region);
            region = self.extended(region, |span| vec![self.granulated(span)])?;
            if self.refinement.snaps {
                region = self.extended(region, |span| vec![self.snapped(span)])?;
            }
            for &symmetry in &self.refinement.symmetries {
                region = self.extended(region, |span| self.images(symmetry, span))?;
            }
            let clipped = region.spans().iter().filter_map(|span| self.clipped(span));
            region = self.bounded(clipped.collect())?;
            if region == before {
                return Ok(region);
            }
        }
        Err(self.fault(
            "does not settle under CarpetRegrid2's rules; check its symmetries and min_fraction",
        ))
    }

    /// The box of this level that holds a box of the next, with room for prolongation.
    fn around(&self, fine: &GridBox) -> GridBox {
        let lattices = Lattices::new(self.domain, self.number);
        let ghosts = self.refinement.levels[self.number + 1].ghosts;
        GridBox::from_ends(|axis| {
            let (lower, upper) = (fine.first[axis], fine.last(axis));
            // No room is needed at the outer boundary.
            let below = i64::from(lattices.coarse(lower).1 > self.physical.first[axis]);
            let above = i64::from(lattices.coarse(upper).0 < self.physical.last(axis));
            (
                lattices.coarse(lower - below * ghosts[axis]).0 - below * self.level.clearance,
                lattices.coarse(upper + above * ghosts[axis]).1 + above * self.level.clearance,
            )
        })
    }

    /// One box in place of several that nearly fill it.
    fn combined(&self, region: Region) -> Region {
        match region.hull() {
            Some(hull) if self.refinement.min_fraction * points(&hull) <= region.points() => {
                Region::from_iter([hull])
            }
            _ => region,
        }
    }

    /// Adds the boxes that `rule` makes of each, unless all that is new lies outside the domain.
    fn extended(
        &self,
        region: Region,
        rule: impl Fn(&GridBox) -> Vec<GridBox>,
    ) -> Result<Region, CactusError> {
        let mut added: Vec<_> = region.spans().iter().flat_map(rule).collect();
        added.retain(|span| !region.spans().contains(span));
        if region.covers(added.iter().filter_map(|span| span.meet(&self.exterior))) {
            return Ok(region);
        }
        self.bounded(region.with(added))
    }

    /// Grown to whole blocks, which are counted from the first boundary point.
    fn granulated(&self, span: &GridBox) -> GridBox {
        let block = self.refinement.granularity;
        GridBox::from_ends(|axis| {
            let start = self.exterior.first[axis];
            (
                start + block * bracket(span.first[axis] - start, block).0,
                start + block * bracket(span.last(axis) + 1 - start, block).1 - 1,
            )
        })
    }

    /// Grown so that, without its buffer zones, it ends on points or cells of the coarser level.
    fn snapped(&self, span: &GridBox) -> GridBox {
        let lattices = Lattices::new(self.domain, self.number - 1);
        GridBox::from_ends(|axis| {
            let odd = self.level.buffer[axis] % 2;
            let lower = lattices.coarse(span.first[axis] + odd - 1).1;
            let upper = lattices.coarse(span.last(axis) - odd + 1).0;
            (lattices.fine(lower).0 - odd, lattices.fine(upper).1 + odd)
        })
    }

    fn images(&self, symmetry: Symmetry, span: &GridBox) -> Vec<GridBox> {
        let reach = span.grown(self.level.ghosts);
        let touches = from_fn(|axis| reach.first[axis] <= self.physical.first[axis]);
        symmetry.images(self.domain, self.number, *span, touches)
    }

    /// A box whose ghosts reach a face of the domain ends with that face's boundary points, and
    /// is at least a ghost width thick. One outside the domain is dropped.
    fn clipped(&self, span: &GridBox) -> Option<GridBox> {
        span.meet(&self.physical)?;
        Some(GridBox::from_ends(|axis| {
            let first = self.physical.first[axis] + self.level.ghosts[axis];
            let last = self.physical.last(axis) - self.level.ghosts[axis];
            let lower = match span.first[axis] {
                index if index <= first => self.exterior.first[axis],
                index => index.min(last),
            };
            let upper = match span.last(axis) {
                index if index >= last => self.exterior.last(axis),
                index => index.max(first),
            };
            (lower, upper)
        }))
    }

    fn bounded(&self, region: Region) -> Result<Region, CactusError> {
        match region.spans().len() {
            0 => {
                Err(self
                    .fault("has no point in the domain; check CarpetRegrid2's positions and radii"))
            }
            1..=MAX_BOXES => Ok(region),
            count => Err(self.fault(format!(
                "falls into {count} boxes, and the limit is {MAX_BOXES}; use fewer centres, or \
                 a lower CarpetRegrid2::min_fraction"
            ))),
        }
    }

    /// The boxes with their ghost points.
    fn boxes(&self, region: &Region) -> Result<Vec<GridBox>, CactusError> {
        let with_ghosts = |span: &GridBox| span.grown(self.level.ghosts).meet(&self.exterior);
        let spans: Option<Vec<_>> = region.spans().iter().map(with_ghosts).collect();
        let Some(spans) = spans else {
            return Err(self.fault("is thinner than its boundary; check CoordBase's shiftouts"));
        };
        let points: f64 = spans.iter().map(points).sum();
        if points > MAX_POINTS {
            return Err(self.fault(format!(
                "has {points:.1e} points, and the limit is {MAX_POINTS:e}; use a wider spacing"
            )));
        }
        if (0..3).any(|axis| self.exterior.last(axis) > i64::from(i32::MAX)) {
            return Err(self.fault("is past Carpet's 32-bit indices; use fewer levels"));
        }
        Ok(spans)
    }

    fn fault(&self, problem: impl Into<String>) -> CactusError {
        CactusError::Level {
            level: self.number,
            problem: problem.into(),
        }
    }
}
