//! From radial functions to Cartesian components.
//!
//! With d the offset from the hole, nᵢ = dᵢ/ρ and k = K^θ_θ:
//!
//! ```text
//! γᵢⱼ = Φ⁴ δᵢⱼ      βⁱ = k dⁱ      Kᵢⱼ = Φ⁴ k (δᵢⱼ − 3 nᵢnⱼ)
//! Tᵢⱼ = Φ⁴ [p_⊥ δᵢⱼ + (p_r − p_⊥) nᵢnⱼ]      T_ti = Tᵢⱼ βʲ      T_tt = α² ε + Tᵢⱼ βⁱβʲ
//! Eⁱ = Φ⁻⁶ Q dⁱ/ρ³
//! ```

use isobh_fields::{Content, Field, Tensor};

use super::batch::{Batch, CAPACITY};
use super::table::Pair;

/// Which terms the data have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Terms {
    pub curvature: bool,
    pub matter: bool,
    pub anisotropy: bool,
    pub coulomb: Coulomb,
}

/// The field of a charge in flat space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Coulomb {
    pub charge: f64,
    /// The radius of a filled interior, in which the charge is spread out.
    pub core: f64,
    /// The puncture floor, where directions are averaged and so no field is left.
    pub floor: f64,
}

impl Coulomb {
    /// Q/ρ³, given ρ². In the core it is the series in ρ² that meets five derivatives, as the fill does.
    #[inline(always)]
    fn over_distance(self, square: f64) -> f64 {
        const SERIES: [f64; 6] = [1.0, 1.5, 1.875, 2.1875, 2.4609375, 2.70703125];
        let edge = self.core * self.core;
        if square <= self.floor * self.floor {
            0.0
        } else if square < edge {
            let depth = 1.0 - square / edge;
            let sum = SERIES
                .iter()
                .rev()
                .fold(0.0, |sum, term| sum * depth + term);
            self.charge / self.core / edge * sum
        } else {
            self.charge / square.sqrt() / square
        }
    }
}

/// How one field is computed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Recipe {
    Zero,
    Metric,
    Lapse,
    ConformalFactor,
    ArealRadius,
    Shift(usize),
    Curvature(usize, usize),
    EnergyDensity,
    TimeTime,
    TimeSpace(usize),
    Pressure,
    Stress(usize, usize),
    Electric(usize, Coulomb),
}

impl Terms {
    pub(super) fn recipe(self, field: Field) -> Recipe {
        let only_if = |present: bool, recipe: Recipe| if present { recipe } else { Recipe::Zero };
        let [i, j] = [0, 1].map(|place| field.indices().get(place).copied().unwrap_or(0));
        match field.tensor() {
            Tensor::Metric => only_if(i == j, Recipe::Metric),
            Tensor::Curvature => only_if(self.curvature, Recipe::Curvature(i, j)),
            Tensor::Lapse => Recipe::Lapse,
            Tensor::Shift => only_if(self.curvature, Recipe::Shift(i)),
            Tensor::StressScalar => only_if(self.matter, Recipe::TimeTime),
            Tensor::StressVector => only_if(self.matter && self.curvature, Recipe::TimeSpace(i)),
            Tensor::StressTensor if self.anisotropy => Recipe::Stress(i, j),
            Tensor::StressTensor => only_if(self.matter && i == j, Recipe::Pressure),
            Tensor::ConformalFactor => Recipe::ConformalFactor,
            Tensor::ArealRadius => Recipe::ArealRadius,
            Tensor::EnergyDensity => only_if(self.matter, Recipe::EnergyDensity),
            Tensor::ElectricField => only_if(
                self.coulomb.charge != 0.0,
                Recipe::Electric(i, self.coulomb),
            ),
        }
    }

    pub(super) fn content(self, field: Field) -> Content {
        match self.recipe(field) {
            Recipe::Zero => Content::Zero,
            Recipe::Metric if field != Field::Gxx => Content::SameAs(Field::Gxx),
            Recipe::Pressure if field != Field::Txx => Content::SameAs(Field::Txx),
            _ => Content::Varies,
        }
    }
}

/// The radial functions at one point.
struct Radial {
    square: f64,
    inverse_square: f64,
    metric: f64,
    lapse: f64,
    energy: f64,
    tangential: f64,
    radial: f64,
    curvature: f64,
}

impl Recipe {
    /// The pairs that it reads besides the geometry.
    pub(super) fn pairs(self) -> &'static [Pair] {
        match self {
            Self::Zero | Self::Metric | Self::Lapse | Self::ConformalFactor | Self::ArealRadius => {
                &[]
            }
            // The offsets are loaded along with any further pair.
            Self::Electric(..) => &[Pair::Radial],
            Self::Shift(_) | Self::Curvature(..) | Self::TimeSpace(_) => &[Pair::Radial],
            Self::EnergyDensity | Self::Pressure => &[Pair::Matter],
            Self::TimeTime | Self::Stress(..) => &[Pair::Matter, Pair::Radial],
        }
    }

    /// Writes the field at each point of `batch`.
    #[inline(always)]
    pub(super) fn apply(self, batch: &Batch, out: &mut [f64]) {
        let delta = |i: usize, j: usize| f64::from(u8::from(i == j));
        match self {
            Self::Zero => out.fill(0.0),
            Self::Metric => fill(batch, (0, 0), out, |p, _, _| p.metric),
            Self::Lapse => fill(batch, (0, 0), out, |p, _, _| p.lapse),
            Self::ConformalFactor => fill(batch, (0, 0), out, |p, _, _| p.metric.sqrt().sqrt()),
            Self::ArealRadius => fill(batch, (0, 0), out, |p, _, _| (p.metric * p.square).sqrt()),
            Self::EnergyDensity => fill(batch, (0, 0), out, |p, _, _| p.energy),
            Self::Pressure => fill(batch, (0, 0), out, |p, _, _| p.metric * p.tangential),
            Self::Shift(i) => fill(batch, (i, i), out, |p, d, _| p.curvature * d),
            Self::TimeSpace(i) => fill(batch, (i, i), out, |p, d, _| {
                p.metric * p.radial * (p.curvature * d)
            }),
            Self::Electric(i, coulomb) => fill(batch, (i, i), out, |p, d, _| {
                coulomb.over_distance(p.square) * d / p.metric / p.metric.sqrt()
            }),
            Self::TimeTime => fill(batch, (0, 0), out, |p, _, _| {
                p.lapse * p.lapse * p.energy
                    + p.curvature * p.curvature * p.square * p.metric * p.radial
            }),
            Self::Curvature(i, j) => {
                fill(batch, (i, j), out, |p, a, b| {
                    p.metric * p.curvature * (delta(i, j) - 3.0 * (a * b * p.inverse_square))
                });
            }
            Self::Stress(i, j) => fill(batch, (i, j), out, |p, a, b| {
                p.metric
                    * (p.tangential * delta(i, j)
                        + (p.radial - p.tangential) * (a * b * p.inverse_square))
            }),
        }
    }
}

/// Applies `formula` to the radial functions and the offsets along two axes. Once inlined, it
/// loads only what the formula uses.
#[inline(always)]
fn fill(
    batch: &Batch,
    (i, j): (usize, usize),
    out: &mut [f64],
    formula: impl Fn(Radial, f64, f64) -> f64,
) {
    let (first, second) = (&batch.offset[i], &batch.offset[j]);
    let [[metric, lapse], [energy, tangential], [radial, curvature]] = &batch.pairs;
    for point in 0..out.len().min(CAPACITY) {
        let functions = Radial {
            square: batch.square[point],
            inverse_square: batch.inverse_square[point],
            metric: metric[point],
            lapse: lapse[point],
            energy: energy[point],
            tangential: tangential[point],
            radial: radial[point],
            curvature: curvature[point],
        };
        out[point] = formula(functions, first[point], second[point]);
    }
}
