//! The Cactus names of the fields, by the file that holds them.

use crate::Field;

/// A Cactus variable group.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(
    not(feature = "hdf5"),
    allow(dead_code, reason = "only the file code reads the variables")
)]
pub(crate) struct Group {
    /// The stem of the file's name, `<thorn>-<group>`.
    pub file: &'static str,
    /// The prefix of the variables' full names.
    pub thorn: &'static str,
    pub variables: &'static [(&'static str, Field)],
}

/// The groups of every run. The metric comes first.
pub(crate) const SPACETIME: [Group; 4] = [
    Group {
        file: "admbase-metric",
        thorn: "ADMBASE",
        variables: &[
            ("gxx", Field::Gxx),
            ("gxy", Field::Gxy),
            ("gxz", Field::Gxz),
            ("gyy", Field::Gyy),
            ("gyz", Field::Gyz),
            ("gzz", Field::Gzz),
        ],
    },
    Group {
        file: "admbase-curv",
        thorn: "ADMBASE",
        variables: &[
            ("kxx", Field::Kxx),
            ("kxy", Field::Kxy),
            ("kxz", Field::Kxz),
            ("kyy", Field::Kyy),
            ("kyz", Field::Kyz),
            ("kzz", Field::Kzz),
        ],
    },
    Group {
        file: "admbase-lapse",
        thorn: "ADMBASE",
        variables: &[("alp", Field::Lapse)],
    },
    Group {
        file: "admbase-shift",
        thorn: "ADMBASE",
        variables: &[
            ("betax", Field::ShiftX),
            ("betay", Field::ShiftY),
            ("betaz", Field::ShiftZ),
        ],
    },
];

/// The groups of a run with matter.
pub(crate) const MATTER: [Group; 3] = [
    Group {
        file: "tmunubase-stress_energy_scalar",
        thorn: "TMUNUBASE",
        variables: &[("eTtt", Field::Ttt)],
    },
    Group {
        file: "tmunubase-stress_energy_vector",
        thorn: "TMUNUBASE",
        variables: &[
            ("eTtx", Field::Ttx),
            ("eTty", Field::Tty),
            ("eTtz", Field::Ttz),
        ],
    },
    Group {
        file: "tmunubase-stress_energy_tensor",
        thorn: "TMUNUBASE",
        variables: &[
            ("eTxx", Field::Txx),
            ("eTxy", Field::Txy),
            ("eTxz", Field::Txz),
            ("eTyy", Field::Tyy),
            ("eTyz", Field::Tyz),
            ("eTzz", Field::Tzz),
        ],
    },
];

/// The fields that are written on request. No thorn of the toolkit reads them.
#[cfg(feature = "hdf5")]
pub(crate) const EXTRA: Group = Group {
    file: "isobh-extra",
    thorn: "ISOBH",
    variables: &[
        ("conformal_factor", Field::ConformalFactor),
        ("areal_radius", Field::ArealRadius),
        ("energy_density", Field::EnergyDensity),
    ],
};
