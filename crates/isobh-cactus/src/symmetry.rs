//! The boxes that CarpetRegrid2's symmetries add to a level.

use std::array::from_fn;

use isobh_fields::GridBox;

use crate::domain::Domain;
use crate::error::CactusError;
use crate::settings::Settings;

/// A symmetry that CarpetRegrid2 gives to each level. Reflections need none.
#[derive(Clone, Copy)]
pub(super) enum Symmetry {
    /// A quarter turn about the z axis, through the lower x and y faces.
    Rotating90,
    /// A half turn about the z axis, in the middle of the lower x face.
    Rotating180,
    /// Inversion in the middle of the lower z face.
    Parity,
    /// A shift by the length of the domain along an axis.
    Periodic(usize),
}

impl Symmetry {
    /// The symmetries that are switched on, in the order in which Carpet applies them.
    pub fn read(settings: &Settings) -> Result<Vec<Self>, CactusError> {
        let mut symmetries = Vec::new();
        for (name, symmetry) in [
            ("rotating90", Self::Rotating90),
            ("rotating180", Self::Rotating180),
            ("parity", Self::Parity),
            ("periodic_x", Self::Periodic(0)),
            ("periodic_y", Self::Periodic(1)),
            ("periodic_z", Self::Periodic(2)),
        ] {
            if (settings.lookup(&format!("CarpetRegrid2::symmetry_{name}"))).boolean()? {
                symmetries.push(symmetry);
            }
        }
        Ok(symmetries)
    }

    /// The images of a box of `level`. `touches` says which lower faces its ghost points reach.
    pub fn images(
        self,
        domain: &Domain,
        level: usize,
        span: GridBox,
        touches: [bool; 3],
    ) -> Vec<GridBox> {
        let (lower, upper) = (domain.corner(0), domain.corner(1));
        // The point that stays fixed lies on the lower face of `faces`, and midway along the rest.
        let fixed = |faces: &[usize]| {
            let point = from_fn(|axis| match faces.contains(&axis) {
                true => lower[axis],
                false => (lower[axis] + upper[axis]) / 2.0,
            });
            domain.span(level, point, point)
        };
        let kept = |axis: usize| (span.first[axis], span.last(axis));
        let flipped = |about: GridBox, axis: usize| {
            let sum = about.first[axis] + about.last(axis);
            (sum - span.last(axis), sum - span.first[axis])
        };
        let shifted = |(lower, upper): (i64, i64), by: i64| (lower + by, upper + by);
        let image = |ends: [(i64, i64); 3]| GridBox::from_ends(|axis| ends[axis]);
        match self {
            Self::Rotating90 => {
                let about = fixed(&[0, 1]);
                let skew = about.first[1] - about.first[0];
                let turns = [(kept(1), flipped(about, 0)), (flipped(about, 1), kept(0))];
                (turns.into_iter().zip(touches))
                    .filter(|&(_, touches)| touches)
                    .map(|((x, y), _)| image([shifted(x, skew), shifted(y, -skew), kept(2)]))
                    .collect()
            }
            Self::Rotating180 if touches[0] => {
                let about = fixed(&[0]);
                vec![image([flipped(about, 0), flipped(about, 1), kept(2)])]
            }
            Self::Parity if touches[2] => {
                let about = fixed(&[2]);
                vec![GridBox::from_ends(|axis| flipped(about, axis))]
            }
            Self::Rotating180 | Self::Parity => Vec::new(),
            Self::Periodic(along) => {
                let [start, end] = [lower, upper].map(|at| domain.span(level, at, at).first[along]);
                let moved =
                    |by| GridBox::from_ends(|i| shifted(kept(i), if i == along { by } else { 0 }));
                vec![moved(end - start), moved(start - end)]
            }
        }
    }
}
