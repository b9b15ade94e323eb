//! A hole with every parameter known, and the one unknown that a [`Hole`] may leave.

use crate::error::{Error, require};
use crate::hole::{Hole, Spin};
use crate::isolated::Isolated;
use crate::kinks::Kinks;
use crate::vector::{Vector, cross, dot, norm};

/// The indices of the components of a symmetric tensor.
pub(crate) const PAIRS: [(usize, usize); 6] = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
/// The largest coordinate, momentum or spin. Their products must fit a double.
const LARGEST: f64 = 1e100;
/// The search for a bare mass ends at this grip, where the spin is within 1e-4 of the most that
/// the puncture can have, or else at this ρ₊ over the puncture mass.
const LEAST_GRIP: f64 = 1e-5;
const LEAST_THROAT: f64 = 1e-9;
/// The grip of a spin of about 0.91 mass².
const WEAK_GRIP: f64 = 0.1;
/// A spin over mass² below this is no match for the throat at which that grip ends the search.
const SLOW: f64 = 1e-3;
/// The least first guess of the bare mass over the puncture mass.
const LEAST_GUESS: f64 = 0.15;

#[derive(Clone, Debug)]
pub(crate) struct Puncture {
    pub isolated: Isolated,
    pub center: Vector,
    pub momentum: Vector,
    pub spin: Vector,
    /// The part of u that is known in closed form.
    pub kinks: Kinks,
    /// The mass that the end behind the puncture has to have, unless any will do.
    pub target: Option<f64>,
    /// The logarithm of the mass that is adjusted to meet the target.
    pub unknown: f64,
}

impl Puncture {
    /// The first guess for `hole`.
    pub(crate) fn new(hole: &Hole) -> Result<Self, Error> {
        let spin = hole.spin.given();
        for (key, vector) in [
            ("center", hole.center),
            ("momentum", hole.momentum),
            (hole.spin.key(), spin),
        ] {
            let valid = vector.iter().all(|component| component.abs() <= LARGEST);
            require(valid, key, vector, "finite, and at most 1e100 in size")?;
        }
        let isolated = Isolated::of(&hole.body)?;
        let is_extremal = isolated.rho_plus == 0.0;
        let expected = "zero for an extremal hole, where spin would make u infinite";
        require(
            !is_extremal || spin == [0.0; 3],
            hole.spin.key(),
            spin,
            expected,
        )?;
        let mut puncture = Self {
            center: hole.center,
            momentum: hole.momentum,
            spin: hole.spin.at(isolated.mass),
            kinks: Kinks::default(),
            target: None,
            unknown: 0.0,
            isolated,
        };
        match (hole.body.sought(), hole.spin) {
            // The puncture mass of an extremal hole is its bare mass.
            (Some((_, _, [])), _) if is_extremal => Ok(puncture),
            (Some((mass, charge, fluids)), _) => {
                (puncture.spin, puncture.target) = (hole.spin.at(mass), Some(mass));
                let fraction = bare_fraction(norm(puncture.spin) / mass / mass, charge / mass);
                if !fluids.is_empty() {
                    require(mass > 0.0, "mass", mass, "positive")?;
                    puncture.unknown = mass.ln();
                    return Ok(puncture);
                }
                puncture.unknown = (fraction * 2.0 * puncture.isolated.rho_plus).ln();
                puncture.moved(hole, 0.0)
            }
            (None, Spin::Chi(chi)) if chi != [0.0; 3] => {
                let (mass, r_plus) = (puncture.isolated.mass, puncture.isolated.r_plus);
                puncture.unknown = (mass.max(0.5 * r_plus) / bare_fraction(norm(chi), 0.0)).ln();
                puncture.moved(hole, 0.0)
            }
            (None, _) => Ok(puncture),
        }
    }

    /// With its unknown larger by `step`. For a given puncture mass that is the logarithm of the
    /// bare mass, or without fluids of √(M² − Q²), which keeps the horizon. Otherwise it is that
    /// of the puncture mass in χ.
    pub(crate) fn moved(&self, hole: &Hole, step: f64) -> Result<Self, Error> {
        let mut moved = self.clone();
        moved.unknown += step;
        let value = moved.unknown.exp();
        match hole.body.sought() {
            Some((_, charge, [])) => {
                moved.isolated = Isolated::charged(value.hypot(charge), charge, value)
            }
            Some((_, charge, fluids)) => moved.isolated = Isolated::kiselev(value, charge, fluids)?,
            None => (moved.spin, moved.target) = (hole.spin.at(value), Some(value)),
        }
        Ok(moved)
    }

    /// Roughly, how much of a relative change of its unknown reaches its target. Towards the
    /// largest spin the bare mass goes to zero, and the puncture mass ceases to depend on it.
    pub(crate) fn grip(&self) -> f64 {
        let spinning = self
            .target
            .filter(|mass| norm(self.spin) > SLOW * mass * mass);
        spinning.map_or(1.0, |mass| (2.0 * self.isolated.rho_plus / mass).powi(2))
    }

    /// Whether it is so near the largest spin that a small error moves its unknown a long way.
    pub(crate) fn is_delicate(&self) -> bool {
        self.grip() < WEAK_GRIP
    }

    /// Whether its unknown has run so far that no value will meet the target.
    pub(crate) fn is_lost(&self) -> bool {
        let has_vanished = |mass: f64| self.isolated.rho_plus < LEAST_THROAT * mass;
        self.grip() < LEAST_GRIP || self.target.is_some_and(has_vanished)
    }

    /// A guess of u near this hole. Spin lengthens the throat much as charge does.
    pub(crate) fn guess(&self, rho: f64) -> f64 {
        let (bare, spin) = (0.5 * self.isolated.r_plus, norm(self.spin));
        let gain = bare * ((1.0 + 1.3 * (spin / bare / bare).powi(2)).powf(0.25) - 1.0);
        let factor = self.isolated.at(rho).factor;
        gain / rho / ((factor * factor + gain / rho).sqrt() + factor)
    }
}

/// Roughly, the factor by which a spin `chi` lowers the bare mass of a hole with this puncture
/// mass and Q/M. It joins the limits M⁴ = m⁴ + 1.6 S² of small spins and M⁴ = 1.16 S² of large ones.
fn bare_fraction(chi: f64, charge: f64) -> f64 {
    let square = chi * chi / (1.0 - charge * charge);
    let root = (0.0484 * square * square + 1.0 - 1.16 * square)
        .max(0.0)
        .sqrt();
    (root - 0.22 * square).max(LEAST_GUESS * LEAST_GUESS).sqrt()
}

/// The Bowen–York tensor Aᵢⱼ in the order of [`PAIRS`], in the direction `n` at the distance
/// 1/`inverse` from the puncture (Bowen and York 1980, Phys. Rev. D 21, 2047).
#[inline(always)]
pub(crate) fn bowen_york(momentum: Vector, spin: Vector, n: Vector, inverse: f64) -> [f64; 6] {
    // Aᵢⱼ = vᵢnⱼ + vⱼnᵢ − δᵢⱼ trace.
    let (square, swirl, along) = (inverse * inverse, cross(spin, n), dot(momentum, n));
    let v =
        |i: usize| square * (1.5 * momentum[i] + 0.75 * along * n[i] + 3.0 * inverse * swirl[i]);
    let (v, trace) = ([v(0), v(1), v(2)], 1.5 * square * along);
    let pair = |i: usize, j: usize| v[i] * n[j] + v[j] * n[i];
    [
        pair(0, 0) - trace,
        pair(0, 1),
        pair(0, 2),
        pair(1, 1) - trace,
        pair(1, 2),
        pair(2, 2) - trace,
    ]
}
