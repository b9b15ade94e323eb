//! A hole alone and at rest: the singular part of ψ, and its matter.

mod table;

use std::sync::Arc;

use isobh_core::{FarEnd, Fluid, Kiselev, Slice, SliceOptions, Spacetime};

use crate::error::{Error, require};
use crate::hole::{Body, Mass};
use table::Table;

/// A panel narrower than this fraction of its radius is part of a sharp feature of the matter.
const SHARP: f64 = 0.01;

#[derive(Clone, Debug)]
pub(crate) struct Isolated {
    /// The ADM mass.
    pub mass: f64,
    pub charge: f64,
    /// The horizon's isotropic radius, which is 0 if it is extremal.
    pub rho_plus: f64,
    /// The horizon's areal radius.
    pub r_plus: f64,
    /// The terms of the metric, if it is of the Kiselev family.
    terms: Option<Vec<isobh_core::Term>>,
    /// Without any matter but the charge's field, there is a closed form.
    table: Option<Arc<Table>>,
}

/// An isolated hole at one radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Radial {
    /// Φ.
    pub factor: f64,
    /// ε, p_r and p_⊥ of all matter but the electric field.
    pub matter: [f64; 3],
}

impl Isolated {
    pub(crate) fn kiselev(mass: f64, charge: f64, fluids: &[Fluid]) -> Result<Self, Error> {
        if let Some(fluid) = fluids.iter().find(|fluid| fluid.w < 0.0 && fluid.k != 0.0) {
            let reason = format!(
                "a fluid with w = {:?} leaves no finite mass, which a puncture needs; w must be 0 or more",
                fluid.w
            );
            return Err(Error::new("fluid", reason));
        }
        let refusal = |error: isobh_core::Error| match error.parameter() {
            Some(key @ ("mass" | "charge")) => Error::new(key, error),
            _ if fluids.is_empty() => Error::new("mass", error),
            _ => Error::new("fluid", error),
        };
        let metric = Kiselev::new(mass, charge, 0.0, fluids).map_err(refusal)?;
        if fluids.iter().all(|fluid| fluid.k == 0.0) {
            require(mass > 0.0, "mass", mass, "positive")?;
            let expected =
                format_args!("at most the mass, {mass:?}, in size, or there is no horizon");
            require(charge.abs() <= mass, "charge", charge, expected)?;
            return Ok(Self::charged(mass, charge));
        }
        Self::new(&Spacetime::kiselev(metric, None).map_err(refusal)?)
    }

    /// Reissner–Nordström.
    fn charged(mass: f64, charge: f64) -> Self {
        let root = ((mass - charge) * (mass + charge)).sqrt();
        Self {
            mass,
            charge,
            rho_plus: 0.5 * root,
            r_plus: mass + root,
            terms: None,
            table: None,
        }
    }

    pub(crate) fn new(spacetime: &Spacetime) -> Result<Self, Error> {
        let terms = spacetime.as_kiselev().map(Kiselev::terms);
        let key = match &terms {
            Some(terms) if terms.iter().any(|term| term.s == -2.0) => "cosmological_constant",
            Some(_) => "fluid",
            None => "f",
        };
        let mass = spacetime.adm_mass().map_err(|why| {
            let why = match spacetime.far_end() {
                FarEnd::Flat => why.to_string(),
                end => format!("its far end is: {end}"),
            };
            let need = "a puncture needs an asymptotically flat metric with a finite ADM mass, so no Λ and no fluid with w < 0";
            Error::new(key, format!("the hole has no ADM mass ({why}); {need}"))
        })?;
        let charge = spacetime.charge();
        let is_plain = |term: &isobh_core::Term| {
            term.s == 1.0 || (term.s == 2.0 && term.k == -charge * charge)
        };
        if terms
            .as_ref()
            .is_some_and(|terms| terms.iter().all(is_plain))
        {
            return Ok(Self::charged(mass, charge));
        }
        let refusal = |error| Error::new(key, error);
        let mut options = SliceOptions::default();
        let mut slice = Slice::new(spacetime.clone(), &options).map_err(refusal)?;
        let rho_plus = slice.rho_plus().0;
        if rho_plus > 0.0 {
            // The inside is the mirror image of the outside, and needs no patches.
            options.puncture_floor = Some(0.99 * rho_plus);
            slice = Slice::new(spacetime.clone(), &options).map_err(refusal)?;
        }
        Ok(Self {
            mass,
            charge,
            rho_plus,
            r_plus: spacetime.r_plus().0,
            terms,
            table: Some(Arc::new(Table::new(slice, mass).map_err(refusal)?)),
        })
    }

    /// Whether it has any matter but the electric field.
    pub(crate) fn is_dressed(&self) -> bool {
        self.table.is_some()
    }

    /// The key of a parameter file that gives that matter.
    pub(crate) fn matter_key(&self) -> &'static str {
        if self.terms.is_some() { "fluid" } else { "f" }
    }

    /// Φ in closed form, given 1/ρ, if it is not dressed.
    #[inline(always)]
    pub(crate) fn plain_factor(&self, inverse: f64) -> f64 {
        if self.charge == 0.0 {
            1.0 + self.rho_plus * inverse
        } else {
            (1.0 + inverse * (self.mass + self.rho_plus * self.rho_plus * inverse)).sqrt()
        }
    }

    /// The radius outside the horizon that has the same areal radius as `rho`, and Φ over Φ there.
    #[inline(always)]
    fn outside(&self, rho: f64) -> (f64, f64) {
        if rho < self.rho_plus {
            let ratio = self.rho_plus / rho;
            (self.rho_plus * ratio, ratio)
        } else {
            (rho, 1.0)
        }
    }

    #[inline(always)]
    pub(crate) fn at(&self, rho: f64) -> Radial {
        let Some(table) = &self.table else {
            return Radial {
                factor: self.plain_factor(rho.recip()),
                matter: [0.0; 3],
            };
        };
        let (image, ratio) = self.outside(rho);
        let [factor, matter @ ..] = table.panel(image).at(image);
        Radial {
            factor: factor * ratio,
            matter,
        }
    }

    /// dΦ/dρ.
    pub(crate) fn slope(&self, rho: f64) -> f64 {
        let factor = self.at(rho).factor;
        let Some(table) = &self.table else {
            return -(0.5 * self.mass + self.rho_plus * self.rho_plus / rho) / rho / rho / factor;
        };
        let (image, ratio) = self.outside(rho);
        let slope = table.panel(image).slope(image);
        if rho < self.rho_plus {
            -factor / rho - ratio.powi(3) * slope
        } else {
            slope
        }
    }

    /// The Misner–Sharp mass within `rho`, or within the horizon if that is larger.
    pub(crate) fn mass_within(&self, rho: f64) -> f64 {
        let rho = rho.max(self.rho_plus);
        let slope = rho * self.slope(rho);
        -2.0 * rho * slope * (self.at(rho).factor + slope)
    }

    /// The radii on both sides of the throat at which the matter begins or ends, in rising order.
    pub(crate) fn edges(&self) -> Vec<f64> {
        let outside = self.table.as_ref().map_or(&[][..], |table| &table.edges);
        let inside = outside.iter().rev().map(|rho| self.rho_plus.powi(2) / rho);
        inside.chain(outside.iter().copied()).collect()
    }

    /// The edges and thin shells of the matter, up to `reach` and as deep inside the throat: the
    /// radii between which each lies.
    pub(crate) fn features(&self, reach: f64) -> Vec<[f64; 2]> {
        let Some(table) = &self.table else {
            return Vec::new();
        };
        let radii = std::iter::successors(Some(1.5 * table.unit), |rho| Some(2.0 * rho));
        let octaves = radii.take_while(|&rho| rho < 2.0 * reach);
        let panels: Vec<_> = octaves.flat_map(|rho| table.octave(rho)).collect();
        let runs = panels.split(|panel| panel.to - panel.from > SHARP * panel.to);
        let shells = runs.filter_map(|run| Some([run.first()?.from, run.last()?.to]));
        // Panels also shrink towards an edge, which is not a shell.
        let shells =
            shells.filter(|[from, to]| !table.edges.iter().any(|edge| (from..=to).contains(&edge)));
        let edges = table.edges.iter().filter(|&&rho| rho < reach);
        let outside = shells.chain(edges.map(|&rho| [rho; 2]));
        let both = |[from, to]: [f64; 2]| {
            [
                [from, to],
                [to, from].map(|rho| self.rho_plus.powi(2) / rho),
            ]
        };
        outside
            .flat_map(both)
            .filter(|ends| ends[0] > 0.0)
            .collect()
    }

    /// Whether `other` is the same hole but for the relative error `slack`. A formula is judged by its values.
    pub(crate) fn is_like(&self, other: &Self, slack: f64) -> bool {
        /// From the horizon out to 1e12 times as far.
        const RADII: i32 = 160;
        let agree = |a: f64, b: f64, size: f64| (a - b).abs() <= slack * size;
        let agree_at = |step: i32| {
            let rho = 0.25 * self.r_plus * (0.25 * f64::from(step)).exp2();
            let (own, other) = (self.at(rho), other.at(rho));
            let size = self.r_plus / rho.powi(3) + own.matter[0].abs();
            agree(own.factor, other.factor, own.factor)
                && (0..3).all(|i| agree(own.matter[i], other.matter[i], size))
        };
        agree(self.mass, other.mass, self.mass.abs())
            && agree(self.charge, other.charge, self.r_plus)
            && self.is_dressed() == other.is_dressed()
            && (0..RADII).all(agree_at)
    }
}

impl Body {
    /// Roughly the mass that attracts a body at the coordinate `distance`: that of the hole and of
    /// its matter within that distance, without the energy of the electric field.
    ///
    /// A puncture mass counts as bare. Fails on a body that [`solve`](crate::solve) refuses.
    pub fn enclosed_mass(&self, distance: f64) -> Result<f64, Error> {
        let valid = (1e-100..=1e100).contains(&distance);
        require(valid, "separation", distance, "a positive length")?;
        let isolated = match self {
            Self::Fixed(spacetime) => Isolated::new(spacetime)?,
            Self::Kiselev {
                mass: Mass::Bare(mass) | Mass::Puncture(mass),
                charge,
                fluids,
            } => Isolated::kiselev(*mass, *charge, fluids)?,
        };
        if !isolated.is_dressed() {
            return Ok(isolated.mass);
        }
        let rho = distance.max(isolated.rho_plus);
        let r = rho * isolated.at(rho).factor.powi(2);
        Ok(isolated.mass_within(rho) + 0.5 * isolated.charge.powi(2) / r)
    }
}
