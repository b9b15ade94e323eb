//! Symmetries of a run: the boxes that they add to a level, and where they need the hole to be.

use std::array::from_fn;

use super::domain::Domain;
use super::error::CactusError;
use super::region::Span;
use super::settings::{AXES, Settings};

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
        span: Span,
        touches: [bool; 3],
    ) -> Vec<Span> {
        let (lower, upper) = (domain.corner(0), domain.corner(1));
        // The point that stays fixed lies on the lower face of `faces`, and midway along the rest.
        let fixed = |faces: &[usize]| {
            let point = from_fn(|axis| match faces.contains(&axis) {
                true => lower[axis],
                false => (lower[axis] + upper[axis]) / 2.0,
            });
            domain.span(level, point, point)
        };
        let kept = |axis: usize| (span.lower[axis], span.upper[axis]);
        let flipped = |about: Span, axis: usize| {
            let sum = about.lower[axis] + about.upper[axis];
            (sum - span.upper[axis], sum - span.lower[axis])
        };
        let shifted = |(lower, upper): (i64, i64), by: i64| (lower + by, upper + by);
        let image = |ends: [(i64, i64); 3]| Span::from_ends(|axis| ends[axis]);
        match self {
            Self::Rotating90 => {
                let about = fixed(&[0, 1]);
                let skew = about.lower[1] - about.lower[0];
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
                vec![Span::from_ends(|axis| flipped(about, axis))]
            }
            Self::Rotating180 | Self::Parity => Vec::new(),
            Self::Periodic(along) => {
                let [start, end] = [lower, upper].map(|at| domain.span(level, at, at).lower[along]);
                let moved =
                    |by| Span::from_ends(|i| shifted(kept(i), if i == along { by } else { 0 }));
                vec![moved(end - start), moved(start - end)]
            }
        }
    }
}

/// A coordinate that the hole must have, for the data to share a symmetry of the run.
#[derive(Clone, Debug)]
pub(super) struct Mirror {
    cause: String,
    axis: usize,
    coordinate: f64,
    spacing: f64,
}

impl Mirror {
    pub fn warning(&self, center: [f64; 3]) -> Option<String> {
        let (name, actual) = (AXES[self.axis], center[self.axis]);
        ((actual - self.coordinate).abs() > 1e-9 * self.spacing).then(|| {
            format!(
                "{} needs the hole at {name} = {:?}, but spacetime.center has {name} = \
                 {actual:?}: the run would join the data to an image that does not fit them",
                self.cause, self.coordinate
            )
        })
    }
}

/// What the symmetry boundaries of a run ask of the hole's position.
pub(super) fn mirrors(settings: &Settings, domain: &Domain) -> Result<Vec<Mirror>, CactusError> {
    let (lower, upper) = (domain.corner(0), domain.corner(1));
    let middle = |axis: usize| (lower[axis] + upper[axis]) / 2.0;
    let mut mirrors = Vec::new();
    let mut add = |cause: &str, planes: &[(usize, f64)]| {
        mirrors.extend(planes.iter().map(|&(axis, coordinate)| Mirror {
            cause: cause.to_owned(),
            axis,
            coordinate,
            spacing: domain.axes[axis].spacing,
        }));
    };

    for (axis, name) in AXES.into_iter().enumerate() {
        for (key, face) in [
            (format!("ReflectionSymmetry::reflection_{name}"), lower),
            (
                format!("ReflectionSymmetry::reflection_upper_{name}"),
                upper,
            ),
            (format!("CartGrid3D::symmetry_{name}min"), lower),
            (format!("CartGrid3D::symmetry_{name}max"), upper),
        ] {
            if settings.lookup(&key).value.boolean() == Some(true) {
                add(&key, &[(axis, face[axis])]);
            }
        }
    }
    for (thorn, planes) in [
        ("RotatingSymmetry90", vec![(0, lower[0]), (1, lower[1])]),
        ("RotatingSymmetry180", vec![(0, lower[0]), (1, middle(1))]),
        (
            "ParitySymmetry",
            vec![(0, middle(0)), (1, middle(1)), (2, lower[2])],
        ),
    ] {
        if settings.activation(thorn).is_some() {
            add(thorn, &planes);
        }
    }

    let word = |name: &str| settings.lookup(&format!("CartGrid3D::{name}")).text();
    let kind = word("domain")?.to_ascii_lowercase();
    // The axes along which the domain is whole.
    let whole = match kind.split('_').next() {
        Some("bitant") => word("bitant_plane")?.to_ascii_lowercase(),
        Some("quadrant") => word("quadrant_direction")?.to_ascii_lowercase(),
        Some("octant") => String::new(),
        _ => "xyz".to_owned(),
    };
    for axis in (0..3).filter(|&axis| !whole.contains(AXES[axis])) {
        add("CartGrid3D::domain", &[(axis, lower[axis])]);
    }
    Ok(mirrors)
}
