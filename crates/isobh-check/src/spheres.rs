//! The horizon and the mass, from integrals over coordinate spheres.

use std::array::from_fn;
use std::f64::consts::PI;

use isobh_io::Provenance;
use isobh_io::input::{GridData, ReadError};
use rayon::prelude::*;
use serde::Serialize;

use crate::geometry::distance;
use crate::hole::Hole;
use crate::probe::{Element, element, support};
use crate::tail::{SPHERES, at_infinity};

/// The circles of latitude of the quadrature. Each has twice as many points.
const CIRCLES: usize = 6;
/// The widths of the interpolation: one for the result, and one to estimate its error.
const WIDTHS: [usize; 2] = [8, 6];
/// The least part of a sphere that stands for the whole. An octant grid holds about a tenth.
const LEAST_COVERAGE: f64 = 0.04;
/// A coverage above this is the whole sphere, but for rounding.
const WHOLE: f64 = 0.999;
/// The horizon is withheld if its relative error or distortion exceeds this.
const LARGEST_ERROR: f64 = 0.02;
/// The same for the ADM mass.
const LARGEST_MASS_ERROR: f64 = 0.1;
/// The factor on how much the mass varies over the part of a sphere that the grid holds. A quadrant
/// may hold only 45° to 75° from the axis, where cos² θ stays within 0.25 of its mean.
const DIRECTION_SAFETY: f64 = 4.0;
/// The rounding error of a mass, over the radius of its sphere.
const MASS_ROUNDING: f64 = 1e-12;

/// The coordinate sphere on which the mean expansion Θ = Dᵢsⁱ − K + Kᵢⱼsⁱsʲ vanishes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Horizon {
    /// Its coordinate radius.
    pub rho: f64,
    /// Its areal radius, √(A / 4π).
    pub r: f64,
    /// Its area A.
    pub area: f64,
    /// How much `rho` changes with the order of the interpolation.
    pub rho_error: f64,
    /// The root mean square of Θ r / 2, which is 0 if the horizon is this sphere.
    pub distortion: f64,
    /// The part of the sphere that the grid holds. The rest is taken to be alike.
    pub coverage: f64,
    /// The coordinate radius that the files record.
    pub exact_rho: Option<f64>,
    /// The areal radius that the files record.
    pub exact_r: Option<f64>,
    /// The area that follows from it.
    pub exact_area: Option<f64>,
}

/// The mass, from the largest spheres that fit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Mass {
    /// The Hawking mass extrapolated to infinity. Nothing if it does not
    /// settle, or if the files record another ADM mass or none.
    pub adm: Option<f64>,
    /// How much `adm` changes with the model of the tail, the order of the interpolation and,
    /// where the grid holds only part of a sphere, the direction.
    pub adm_error: Option<f64>,
    /// The ADM mass that the files record.
    pub exact_adm: Option<f64>,
    /// The coordinate radius of the largest sphere.
    pub rho: f64,
    /// (r/2) (1 + ∮ Θ₊Θ₋ dA / 16π) on that sphere.
    pub hawking: f64,
    /// ∮ (∂ⱼγᵢⱼ − ∂ᵢγⱼⱼ) dSⁱ / 16π on that sphere, which tends to the ADM mass only like 1/ρ.
    pub adm_integral: f64,
    /// The part of the sphere that the grid holds. The rest is taken to be alike.
    pub coverage: f64,
}

pub(super) fn measure(
    data: &GridData,
    hole: &Hole,
) -> Result<(Option<Horizon>, Option<Mass>), ReadError> {
    let spheres = Spheres::new(data, hole.center);
    let horizon = spheres.horizon()?;
    let found = horizon.as_ref().map_or(0.0, |horizon| horizon.rho);
    let rho_plus = (spheres.recorded_hole()).map_or(found, |recorded| recorded.rho_plus);
    // A sphere has to hold every hole.
    let reaches = hole.singularities.iter().map(|each| {
        let middle = from_fn(|axis| 0.5 * (each.lower[axis] + each.upper[axis]));
        2.0 * distance(hole.center, middle)
    });
    Ok((horizon, spheres.mass(reaches.fold(rho_plus, f64::max))?))
}

/// The integrals over one sphere.
struct Sphere {
    rho: f64,
    r: f64,
    /// The mean of Θ r / 2, which is 1 in flat space.
    expansion: f64,
    distortion: f64,
    hawking: f64,
    /// How far it moves if any one point stands for the whole sphere.
    hawking_range: f64,
    adm_integral: f64,
    coverage: f64,
}

struct Spheres<'a> {
    data: &'a GridData,
    center: [f64; 3],
    /// Directions, with weights that sum to 1.
    rule: Vec<([f64; 3], f64)>,
    /// The distance of the farthest corner of the grid.
    farthest: f64,
    finest_step: f64,
}

impl<'a> Spheres<'a> {
    fn new(data: &'a GridData, center: [f64; 3]) -> Self {
        let steps = data.levels.iter().map(|level| level.lattice.widest_step());
        Self {
            data,
            center,
            rule: fejer_rule(),
            farthest: data.largest_distance(center),
            finest_step: steps.fold(f64::INFINITY, f64::min),
        }
    }

    fn coverage(&self, rho: f64) -> f64 {
        let held = self.rule.iter().filter(|(normal, _)| {
            let point = from_fn(|axis| self.center[axis] + rho * normal[axis]);
            support(self.data, point, WIDTHS[0]).is_some()
        });
        held.map(|(_, weight)| weight).sum()
    }

    fn sphere(&self, rho: f64, width: usize) -> Result<Option<Sphere>, ReadError> {
        let probe = |&(normal, weight): &([f64; 3], f64)| {
            let found = element(self.data, self.center, rho, normal, width)?;
            Ok(found.map(|element| (element, weight)))
        };
        let elements: Result<Vec<_>, ReadError> = self.rule.par_iter().map(probe).collect();
        let elements: Vec<(Element, f64)> = elements?.into_iter().flatten().collect();
        let coverage: f64 = elements.iter().map(|(_, weight)| weight).sum();
        if coverage < LEAST_COVERAGE {
            return Ok(None);
        }
        let mean = |integrand: &dyn Fn(&Element) -> f64| {
            let terms = elements
                .iter()
                .map(|(element, weight)| weight * integrand(element));
            terms.sum::<f64>() / coverage
        };
        let stretch = mean(&|at| at.area).sqrt();
        let expansion = |at: &Element| 0.5 * (at.mean_curvature - at.tangential_curvature);
        let product = |at: &Element| at.mean_curvature.powi(2) - at.tangential_curvature.powi(2);
        let local_mass = |at: &Element| 0.5 * rho * stretch * (1.0 - 0.25 * at.area * product(at));
        let hawking = mean(&local_mass);
        let deviations = (elements.iter()).map(|(at, _)| (local_mass(at) - hawking).abs());
        Ok(Some(Sphere {
            rho,
            r: rho * stretch,
            expansion: mean(&|at| at.area * expansion(at)) / stretch,
            distortion: mean(&|at| at.area * expansion(at).powi(2)).sqrt(),
            hawking,
            hawking_range: deviations.fold(0.0, f64::max),
            adm_integral: 0.25 * rho * mean(&|at| at.flux),
            coverage: coverage.min(1.0),
        }))
    }

    /// The record of the files, if it gives the radii of a horizon.
    fn recorded_hole(&self) -> Option<&Provenance> {
        self.data
            .provenance()
            .filter(|record| record.is_spherical())
    }

    fn horizon(&self) -> Result<Option<Horizon>, ReadError> {
        let provenance = self.recorded_hole();
        // Past a cosmological horizon the geometry repeats, with copies of the hole's horizon.
        let start = provenance.map_or(self.farthest, |recorded| 1.5 * recorded.rho_plus);
        let mut outer = None;
        for rho in ladder(start, 0.85, 1.5 * self.finest_step) {
            let Some(sphere) = self.sphere(rho, WIDTHS[0])? else {
                continue;
            };
            let current = (rho, sphere.expansion);
            if sphere.expansion > 0.0 {
                outer = Some(current);
            } else if let Some(outer) = outer {
                return self.horizon_between([outer, current]);
            }
        }
        Ok(None)
    }

    /// From two radii with their expansions.
    fn horizon_between(&self, ends: [(f64, f64); 2]) -> Result<Option<Horizon>, ReadError> {
        let (Some(found), Some(rougher)) = (
            self.marginal(ends, WIDTHS[0])?,
            self.marginal(ends, WIDTHS[1])?,
        ) else {
            return Ok(None);
        };
        let area = |r: f64| 4.0 * PI * r * r;
        let provenance = self.recorded_hole();
        let horizon = Horizon {
            rho: found.rho,
            r: found.r,
            area: area(found.r),
            rho_error: (found.rho - rougher.rho).abs(),
            distortion: found.distortion,
            coverage: found.coverage,
            exact_rho: provenance.map(|recorded| recorded.rho_plus),
            exact_r: provenance.map(|recorded| recorded.r_plus),
            exact_area: provenance.map(|recorded| area(recorded.r_plus)),
        };
        let error = horizon.distortion.max(horizon.rho_error / horizon.rho);
        Ok((error < LARGEST_ERROR).then_some(horizon))
    }

    /// The sphere of zero mean expansion, by the secant method.
    fn marginal(&self, ends: [(f64, f64); 2], width: usize) -> Result<Option<Sphere>, ReadError> {
        let [mut older, mut newer] = ends;
        let mut best: Option<Sphere> = None;
        for _ in 0..8 {
            let rho = newer.0 - newer.1 / (newer.1 - older.1) * (newer.0 - older.0);
            let Some(sphere) = self.sphere(rho, width)? else {
                break;
            };
            (older, newer) = (newer, (rho, sphere.expansion));
            if best
                .as_ref()
                .is_none_or(|best| sphere.expansion.abs() < best.expansion.abs())
            {
                best = Some(sphere);
            }
            if (newer.0 - older.0).abs() < 1e-7 * rho {
                break;
            }
        }
        Ok(best)
    }

    /// From spheres that are larger than `least`.
    fn mass(&self, least: f64) -> Result<Option<Mass>, ReadError> {
        let provenance = self.data.provenance();
        let nearest = least.max(4.0 * self.finest_step) / SPHERES[SPHERES.len() - 1];
        let radii = || ladder(self.farthest, 0.95, nearest);
        let largest = |coverage: f64| {
            radii().find(|rho| {
                SPHERES
                    .iter()
                    .all(|part| self.coverage(rho * part) > coverage)
            })
        };
        let Some(rho) = largest(WHOLE).or_else(|| largest(LEAST_COVERAGE)) else {
            return Ok(None);
        };
        let mut spheres = Vec::new();
        for width in WIDTHS {
            for part in SPHERES {
                spheres.extend(self.sphere(rho * part, width)?);
            }
        }
        let masses: Vec<_> = spheres.iter().map(|each| (each.r, each.hawking)).collect();
        let ([masses, rougher], []) = masses.as_chunks() else {
            return Ok(None);
        };
        let (adm, error) = at_infinity(masses, rougher);
        let outermost = &spheres[0];
        let mut error = error + MASS_ROUNDING * rho;
        // No extrapolation shows how the missing directions differ from the rest. The sphere of
        // which the grid holds most gives a hint.
        if outermost.coverage < WHOLE {
            let coverages = radii().map(|rho| (rho, self.coverage(rho)));
            let (fullest, _) = coverages.fold((rho, 0.0), |best, next| match next.1 > best.1 {
                true => next,
                false => best,
            });
            let sphere = self.sphere(fullest, WIDTHS[0])?;
            error += DIRECTION_SAFETY * sphere.as_ref().unwrap_or(outermost).hawking_range;
        }
        // Matter beyond the grid shows only in the record.
        let exists = match provenance.and_then(|recorded| recorded.adm_mass) {
            Some(exact) => (adm - exact).abs() <= error,
            None => self.recorded_hole().is_none(),
        };
        // In flat space, the mass and its error are both rounding.
        let largest_error = (LARGEST_MASS_ERROR * adm.abs()).max(100.0 * MASS_ROUNDING * rho);
        let is_found = exists && error < largest_error;
        Ok(Some(Mass {
            adm: is_found.then_some(adm),
            adm_error: is_found.then_some(error),
            exact_adm: provenance.and_then(|recorded| recorded.adm_mass),
            rho,
            hawking: outermost.hawking,
            adm_integral: outermost.adm_integral,
            coverage: outermost.coverage,
        }))
    }
}

/// Radii from `start` down to `end`, each `ratio` times the last.
fn ladder(start: f64, ratio: f64, end: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(start), move |rho| Some(rho * ratio))
        .take_while(move |&rho| rho.is_finite() && rho > end)
}

/// Fejér's first rule in cos θ, times the midpoint rule in φ.
fn fejer_rule() -> Vec<([f64; 3], f64)> {
    let angle = |number: usize| (number as f64 + 0.5) * PI / CIRCLES as f64;
    let circle = |theta: f64| {
        let harmonics = (1..=CIRCLES / 2).map(|number| 2.0 * number as f64);
        let sum: f64 = harmonics.map(|m| (m * theta).cos() / (m * m - 1.0)).sum();
        let weight = (1.0 - 2.0 * sum) / (2 * CIRCLES * CIRCLES) as f64;
        (0..2 * CIRCLES).map(angle).map(move |phi| {
            let normal = [
                theta.sin() * phi.cos(),
                theta.sin() * phi.sin(),
                theta.cos(),
            ];
            (normal, weight)
        })
    };
    (0..CIRCLES).map(angle).flat_map(circle).collect()
}
