//! The boxes that Carpet builds from the requested ones.
//!
//! From the finest level down, a level grows to hold the next and gains its buffer and overlap
//! zones. Then a list of rules is applied in turn until none changes it. Ghost points come last.

use std::array::from_fn;

use super::domain::Domain;
use super::error::CactusError;
use super::refinement::{Level, Refinement};
use super::region::{Region, Span};
use super::symmetry::Symmetry;
use crate::{Grid, GridBox};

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
    physical: Span,
    exterior: Span,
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
    fn around(&self, fine: &Span) -> Span {
        let lattices = Lattices::new(self.domain, self.number);
        let ghosts = self.refinement.levels[self.number + 1].ghosts;
        Span::from_ends(|axis| {
            let (lower, upper) = (fine.lower[axis], fine.upper[axis]);
            // No room is needed at the outer boundary.
            let below = i64::from(lattices.coarse(lower).1 > self.physical.lower[axis]);
            let above = i64::from(lattices.coarse(upper).0 < self.physical.upper[axis]);
            (
                lattices.coarse(lower - below * ghosts[axis]).0 - below * self.level.clearance,
                lattices.coarse(upper + above * ghosts[axis]).1 + above * self.level.clearance,
            )
        })
    }

    /// One box in place of several that nearly fill it.
    fn combined(&self, region: Region) -> Region {
        match region.hull() {
            Some(hull) if self.refinement.min_fraction * hull.points() <= region.points() => {
                Region::from_iter([hull])
            }
            _ => region,
        }
    }

    /// Adds the boxes that `rule` makes of each, unless all that is new lies outside the domain.
    fn extended(
        &self,
        region: Region,
        rule: impl Fn(&Span) -> Vec<Span>,
    ) -> Result<Region, CactusError> {
        let mut added: Vec<_> = region.spans().iter().flat_map(rule).collect();
        added.retain(|span| !region.spans().contains(span));
        if region.covers(added.iter().map(|span| span.intersection(&self.exterior))) {
            return Ok(region);
        }
        self.bounded(region.with(added))
    }

    /// Grown to whole blocks, which are counted from the first boundary point.
    fn granulated(&self, span: &Span) -> Span {
        let block = self.refinement.granularity;
        Span::from_ends(|axis| {
            let start = self.exterior.lower[axis];
            (
                start + block * bracket(span.lower[axis] - start, block).0,
                start + block * bracket(span.upper[axis] + 1 - start, block).1 - 1,
            )
        })
    }

    /// Grown so that, without its buffer zones, it ends on points or cells of the coarser level.
    fn snapped(&self, span: &Span) -> Span {
        let lattices = Lattices::new(self.domain, self.number - 1);
        Span::from_ends(|axis| {
            let odd = self.level.buffer[axis] % 2;
            let lower = lattices.coarse(span.lower[axis] + odd - 1).1;
            let upper = lattices.coarse(span.upper[axis] - odd + 1).0;
            (lattices.fine(lower).0 - odd, lattices.fine(upper).1 + odd)
        })
    }

    fn images(&self, symmetry: Symmetry, span: &Span) -> Vec<Span> {
        let reach = span.grown(self.level.ghosts);
        let touches = from_fn(|axis| reach.lower[axis] <= self.physical.lower[axis]);
        symmetry.images(self.domain, self.number, *span, touches)
    }

    /// A box whose ghosts reach a face of the domain ends with that face's boundary points, and
    /// is at least a ghost width thick. One outside the domain is dropped.
    fn clipped(&self, span: &Span) -> Option<Span> {
        if span.intersection(&self.physical).is_empty() {
            return None;
        }
        let inner = self.physical.grown(self.level.ghosts.map(|width| -width));
        Some(Span::from_ends(|axis| {
            let (first, last) = (inner.lower[axis], inner.upper[axis]);
            let lower = match span.lower[axis] {
                index if index <= first => self.exterior.lower[axis],
                index => index.min(last),
            };
            let upper = match span.upper[axis] {
                index if index >= last => self.exterior.upper[axis],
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
        let with_ghosts = |span: &Span| span.grown(self.level.ghosts).intersection(&self.exterior);
        let spans: Vec<_> = region.spans().iter().map(with_ghosts).collect();
        if spans.iter().any(Span::is_empty) {
            return Err(self.fault("is thinner than its boundary; check CoordBase's shiftouts"));
        }
        let points: f64 = spans.iter().map(Span::points).sum();
        if points > MAX_POINTS {
            return Err(self.fault(format!(
                "has {points:.1e} points, and the limit is {MAX_POINTS:e}; use a wider spacing"
            )));
        }
        if self.exterior.upper.iter().any(|&i| i > i64::from(i32::MAX)) {
            return Err(self.fault("is past Carpet's 32-bit indices; use fewer levels"));
        }
        let grid_box = |span: &Span| GridBox {
            first: span.lower,
            shape: span.shape(),
        };
        Ok(spans.iter().map(grid_box).collect())
    }

    fn fault(&self, problem: impl Into<String>) -> CactusError {
        CactusError::Level {
            level: self.number,
            problem: problem.into(),
        }
    }
}
