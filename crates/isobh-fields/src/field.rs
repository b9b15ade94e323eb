//! The table of the quantities that can be sampled at a point.

const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

/// Declares [`Field`] and its columns, so that no field can lack one.
macro_rules! fields {
    ($($(#[$doc:meta])* $field:ident = $code:literal, $name:literal, $tensor:ident $indices:tt;)*) => {
        /// One Cartesian component of the initial data, in units with G = c = 1.
        ///
        /// Tensors have lower indices and vectors an upper one, as in ADMBase and TmunuBase.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "a component's name is its description")]
        pub enum Field {
            $($(#[$doc])* $field = $code,)*
        }

        impl Field {
            /// Every field, in the order of their codes.
            pub const ALL: &[Self] = &[$(Self::$field,)*];

            /// Its name in files and in the columns of `isobh sample`.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$field => $name,)*
                }
            }

            /// The tensor of which it is a component.
            pub const fn tensor(self) -> Tensor {
                match self {
                    $(Self::$field => Tensor::$tensor,)*
                }
            }

            /// The axis of each of its spatial indices, with 0 for x.
            pub const fn indices(self) -> &'static [usize] {
                match self {
                    $(Self::$field => &$indices,)*
                }
            }
        }
    };
}

// The variant, its code in C, its name, and its tensor and indices, which give its group and parity.
fields! {
    Gxx = 0, "gxx", Metric[X, X];
    Gxy = 1, "gxy", Metric[X, Y];
    Gxz = 2, "gxz", Metric[X, Z];
    Gyy = 3, "gyy", Metric[Y, Y];
    Gyz = 4, "gyz", Metric[Y, Z];
    Gzz = 5, "gzz", Metric[Z, Z];
    Kxx = 6, "kxx", Curvature[X, X];
    Kxy = 7, "kxy", Curvature[X, Y];
    Kxz = 8, "kxz", Curvature[X, Z];
    Kyy = 9, "kyy", Curvature[Y, Y];
    Kyz = 10, "kyz", Curvature[Y, Z];
    Kzz = 11, "kzz", Curvature[Z, Z];
    Lapse = 12, "alp", Lapse[];
    ShiftX = 13, "betax", Shift[X];
    ShiftY = 14, "betay", Shift[Y];
    ShiftZ = 15, "betaz", Shift[Z];
    Ttt = 16, "eTtt", StressScalar[];
    Ttx = 17, "eTtx", StressVector[X];
    Tty = 18, "eTty", StressVector[Y];
    Ttz = 19, "eTtz", StressVector[Z];
    Txx = 20, "eTxx", StressTensor[X, X];
    Txy = 21, "eTxy", StressTensor[X, Y];
    Txz = 22, "eTxz", StressTensor[X, Z];
    Tyy = 23, "eTyy", StressTensor[Y, Y];
    Tyz = 24, "eTyz", StressTensor[Y, Z];
    Tzz = 25, "eTzz", StressTensor[Z, Z];
    /// Φ, with γᵢⱼ = Φ⁴ δᵢⱼ.
    ConformalFactor = 26, "conformal_factor", ConformalFactor[];
    /// r = Φ² ρ.
    ArealRadius = 27, "areal_radius", ArealRadius[];
    /// ε, as the observer normal to the slice sees it.
    EnergyDensity = 28, "energy_density", EnergyDensity[];
    /// The electric field Eⁱ of the holes' charges, in Gaussian units: 8π ε = γᵢⱼEⁱEʲ.
    Ex = 29, "Ex", ElectricField[X];
    Ey = 30, "Ey", ElectricField[Y];
    Ez = 31, "Ez", ElectricField[Z];
}

/// What a [`Field`] is a component of.
///
/// The crates of isobh match on this without a wildcard, so that none can overlook a new field.
/// It therefore grows with [`Field`], and is not for other programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Tensor {
    Metric,
    Curvature,
    Lapse,
    Shift,
    StressScalar,
    StressVector,
    StressTensor,
    ConformalFactor,
    ArealRadius,
    EnergyDensity,
    ElectricField,
}

/// A Cactus variable group, which is one file of Carpet's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// The prefix of the variables' full names.
    pub thorn: &'static str,
    /// The stem of the file's name, `<thorn>-<group>`.
    pub file: &'static str,
    /// The thorn and the group that CarpetX has for it.
    pub carpetx: [&'static str; 2],
}

impl Group {
    /// The groups of every run. The metric comes first.
    pub const SPACETIME: [Self; 4] = [
        Self::new("ADMBASE", "admbase-metric", ["ADMBaseX", "metric"]),
        Self::new("ADMBASE", "admbase-curv", ["ADMBaseX", "curv"]),
        Self::new("ADMBASE", "admbase-lapse", ["ADMBaseX", "lapse"]),
        Self::new("ADMBASE", "admbase-shift", ["ADMBaseX", "shift"]),
    ];
    /// The groups of a run with matter.
    #[rustfmt::skip]
    pub const MATTER: [Self; 3] = [
        Self::new("TMUNUBASE", "tmunubase-stress_energy_scalar", ["TmunuBaseX", "eTtt"]),
        Self::new("TMUNUBASE", "tmunubase-stress_energy_vector", ["TmunuBaseX", "eTti"]),
        Self::new("TMUNUBASE", "tmunubase-stress_energy_tensor", ["TmunuBaseX", "eTij"]),
    ];
    /// The fields that are written on request. No thorn of the toolkit reads them.
    pub const EXTRA: Self = Self::new("ISOBH", "isobh-extra", ["ISOBH", "extra"]);

    const fn new(thorn: &'static str, file: &'static str, carpetx: [&'static str; 2]) -> Self {
        Self {
            thorn,
            file,
            carpetx,
        }
    }

    /// Every group.
    pub fn all() -> impl Iterator<Item = Self> {
        (Self::SPACETIME.into_iter().chain(Self::MATTER)).chain([Self::EXTRA])
    }

    /// Its fields, in the order of their codes.
    pub fn fields(self) -> impl Iterator<Item = Field> {
        (Field::ALL.iter().copied()).filter(move |field| field.group() == self)
    }
}

impl Field {
    /// γᵢⱼ in the order xx, xy, xz, yy, yz, zz.
    pub const METRIC: [Self; 6] = Self::components(Tensor::Metric);
    /// Kᵢⱼ in the same order.
    pub const CURVATURE: [Self; 6] = Self::components(Tensor::Curvature);
    /// βⁱ.
    pub const SHIFT: [Self; 3] = Self::components(Tensor::Shift);
    /// T_ti.
    pub const STRESS_VECTOR: [Self; 3] = Self::components(Tensor::StressVector);
    /// Tᵢⱼ in the order xx, xy, xz, yy, yz, zz.
    pub const STRESS_TENSOR: [Self; 6] = Self::components(Tensor::StressTensor);
    /// Eⁱ.
    pub const ELECTRIC_FIELD: [Self; 3] = Self::components(Tensor::ElectricField);

    /// Its constant in `enum isobh_field` of the C interface.
    pub const fn code(self) -> i32 {
        self as i32
    }

    /// The field that has this [`code`](Self::code).
    pub fn from_code(code: i32) -> Option<Self> {
        Self::ALL.iter().copied().find(|field| field.code() == code)
    }

    /// The field that has this [`name`](Self::name), in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        (Self::ALL.iter().copied()).find(|field| field.name().eq_ignore_ascii_case(name))
    }

    /// The group that holds it.
    pub const fn group(self) -> Group {
        match self.tensor() {
            Tensor::Metric => Group::SPACETIME[0],
            Tensor::Curvature => Group::SPACETIME[1],
            Tensor::Lapse => Group::SPACETIME[2],
            Tensor::Shift => Group::SPACETIME[3],
            Tensor::StressScalar => Group::MATTER[0],
            Tensor::StressVector => Group::MATTER[1],
            Tensor::StressTensor => Group::MATTER[2],
            Tensor::ConformalFactor
            | Tensor::ArealRadius
            | Tensor::EnergyDensity
            | Tensor::ElectricField => Group::EXTRA,
        }
    }

    /// Its name in Cactus, such as `ADMBASE::gxx`.
    pub fn full_name(self) -> String {
        format!("{}::{}", self.group().thorn, self.name())
    }

    /// Its parity: for each axis, whether a reflection of that axis changes its sign.
    pub fn is_odd(self) -> [bool; 3] {
        [X, Y, Z].map(|axis| self.indices().iter().filter(|&&each| each == axis).count() == 1)
    }

    /// The rows of the table that belong to `tensor`. A wrong `N` does not compile.
    const fn components<const N: usize>(tensor: Tensor) -> [Self; N] {
        let (mut components, mut found, mut row) = ([Self::Gxx; N], 0, 0);
        while row < Self::ALL.len() {
            if Self::ALL[row].tensor() as u8 == tensor as u8 {
                components[found] = Self::ALL[row];
                found += 1;
            }
            row += 1;
        }
        assert!(found == N);
        components
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_codes_lead_back_to_their_fields() {
        for (row, &field) in Field::ALL.iter().enumerate() {
            assert_eq!(Field::from_code(row as i32), Some(field));
            assert_eq!(Field::from_name(&field.name().to_uppercase()), Some(field));
        }
        assert_eq!(
            Group::all().flat_map(Group::fields).count(),
            Field::ALL.len()
        );
    }

    #[test]
    fn a_name_ends_in_its_indices() {
        for field in Field::ALL {
            let suffix: String = field
                .indices()
                .iter()
                .map(|&i| ['x', 'y', 'z'][i])
                .collect();
            assert!(field.name().ends_with(&suffix), "{field:?}");
        }
        assert_eq!(Field::Kxz.is_odd(), [true, false, true]);
        assert_eq!(Field::Tty.is_odd(), [false, true, false]);
        assert_eq!(Field::Gyy.is_odd(), [false; 3]);
    }
}
