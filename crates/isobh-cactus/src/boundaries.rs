//! The symmetries that a run's boundaries assume of its data.

use isobh_fields::Symmetry;

use crate::domain::Domain;
use crate::error::CactusError;
use crate::settings::{AXES, Setting, Settings};

/// How far a hole may be from where a symmetry needs it, in spacings: no more than rounding.
const SLACK: f64 = 1e-9;

/// A symmetry boundary.
#[derive(Clone, Debug)]
pub(super) struct Boundary {
    /// The parameter or the thorn that switches it on.
    cause: Setting,
    pub symmetry: Symmetry,
    /// [`SLACK`] as a length.
    pub slack: f64,
}

const EFFECT: &str = "the run would join the data to an image that does not fit them";

impl Boundary {
    /// The error for data that lack the symmetry.
    pub fn refusal(&self) -> CactusError {
        let problem =
            format!("the data do not have this symmetry, so {EFFECT}; use the whole domain");
        self.cause.refuse(problem)
    }

    /// What to say if data with holes at `centers` lack the symmetry.
    pub fn warnings(&self, centers: &[[f64; 3]]) -> Vec<String> {
        let cause = match self.cause.key.as_str() {
            "ActiveThorns" => self.cause.written.trim_matches('"'),
            key => key,
        };
        match centers {
            &[center] if !self.symmetry.fixes(center, self.slack) => (self.symmetry.fixed_planes())
                .filter(|&(axis, at)| (center[axis] - at).abs() > self.slack)
                .map(|(axis, at)| {
                    let (name, actual) = (AXES[axis], center[axis]);
                    format!(
                        "{cause} needs the hole at {name} = {at:?}, but spacetime.center has \
                         {name} = {actual:?}: {EFFECT}"
                    )
                })
                .collect(),
            _ => vec![format!(
                "{cause} assumes a symmetry that the data do not have: {EFFECT}"
            )],
        }
    }
}

/// The symmetry boundaries of a run.
pub(super) fn read(settings: &Settings, domain: &Domain) -> Result<Vec<Boundary>, CactusError> {
    let (lower, upper) = (domain.corner(0), domain.corner(1));
    let middle = |axis: usize| (lower[axis] + upper[axis]) / 2.0;
    let mut boundaries = Vec::new();
    let mut add = |cause: Setting, symmetry: Symmetry| {
        let spacings = symmetry
            .fixed_planes()
            .map(|(axis, _)| domain.axes[axis].spacing);
        boundaries.push(Boundary {
            cause,
            slack: SLACK * spacings.fold(f64::INFINITY, f64::min),
            symmetry,
        });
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
                add(
                    settings.lookup(&key).into_owned(),
                    Symmetry::mirror(axis, face[axis]),
                );
            }
        }
    }
    for (thorn, symmetry) in [
        (
            "RotatingSymmetry90",
            Symmetry::quarter_turn([lower[0], lower[1]]),
        ),
        (
            "RotatingSymmetry180",
            Symmetry::half_turn([lower[0], middle(1)]),
        ),
        (
            "ParitySymmetry",
            Symmetry::inversion([middle(0), middle(1), lower[2]]),
        ),
    ] {
        if let Some(activation) = settings.activation(thorn) {
            add(activation, symmetry);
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
        add(
            settings.lookup("CartGrid3D::domain").into_owned(),
            Symmetry::mirror(axis, lower[axis]),
        );
    }
    Ok(boundaries)
}
