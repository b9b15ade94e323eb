//! A hole alone and at rest: the singular part of ψ, and its matter.

mod survey;
mod table;

use std::sync::Arc;

use isobh_core::{FarEnd, Fluid, Kiselev, Slice, SliceOptions, Spacetime};

use crate::error::{Error, require};
use crate::hole::{Body, Mass};
use table::Table;

#[derive(Clone, Debug)]
pub(crate) struct Isolated {
    /// The ADM mass.
    pub mass: f64,
    pub charge: f64,
    /// The horizon's isotropic radius, which is 0 if it is extremal.
    pub rho_plus: f64,
    /// The horizon's areal radius.
    pub r_plus: f64,
    /// The key of a parameter file that gives its matter.
    pub matter_key: &'static str,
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
    /// A puncture mass counts as bare.
    pub(crate) fn of(body: &Body) -> Result<Self, Error> {
        match body {
            Body::Fixed(spacetime) => Self::new(spacetime),
            Body::Kiselev {
                mass: Mass::Bare(mass) | Mass::Puncture(mass),
                charge,
                fluids,
            } => Self::kiselev(*mass, *charge, fluids),
        }
    }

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
            return Ok(Self::plain(mass, charge));
        }
        let spacetime = match Spacetime::kiselev(metric.clone(), None) {
            // Only the outermost region reaches infinity.
            Err(isobh_core::Error::WhichStaticRegion { regions }) => {
                Spacetime::kiselev(metric, Some(regions.len()))
            }
            spacetime => spacetime,
        };
        Self::new(&spacetime.map_err(refusal)?)
    }

    fn plain(mass: f64, charge: f64) -> Self {
        Self::charged(mass, charge, ((mass - charge) * (mass + charge)).sqrt())
    }

    /// Reissner–Nordström, given the `root` √(M² − Q²), which a nearly extremal mass has lost.
    pub(crate) fn charged(mass: f64, charge: f64, root: f64) -> Self {
        Self {
            mass,
            charge,
            rho_plus: 0.5 * root,
            r_plus: mass + root,
            matter_key: "charge",
            table: None,
        }
    }

    fn new(spacetime: &Spacetime) -> Result<Self, Error> {
        let terms = spacetime.as_kiselev().map(Kiselev::terms);
        let key = match &terms {
            Some(terms) if terms.iter().any(|term| term.s == -2.0) => "cosmological_constant",
            Some(_) => "fluid",
            None if !spacetime.edges().is_empty() => "halo",
            None => "f",
        };
        let mass = spacetime.adm_mass().map_err(|why| {
            let why = match spacetime.far_end() {
                FarEnd::Flat => why.to_string(),
                end => format!("its asymptotics: {end}"),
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
            return Ok(Self::plain(mass, charge));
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
            matter_key: key,
            table: Some(Arc::new(Table::new(slice, mass).map_err(refusal)?)),
        })
    }

    /// Whether it has any matter but the electric field.
    pub(crate) fn is_dressed(&self) -> bool {
        self.table.is_some()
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

    /// Φ and the matter of a dressed hole, given each 1/ρ.
    #[inline(always)]
    pub(crate) fn profile(&self, inverses: &[f64], out: &mut [[f64; 4]]) {
        let Some(table) = &self.table else { return };
        let mut panel = table.panel(table.unit);
        for (inverse, out) in inverses.iter().zip(out) {
            let (image, ratio) = self.outside(inverse.recip());
            // Neighbours mostly share a panel, and a search would stall the pipeline.
            if !(panel.from..panel.to).contains(&image) {
                panel = table.panel(image);
            }
            let (values, factors) = (panel.at(image), [ratio, 1.0, 1.0, 1.0]);
            *out = std::array::from_fn(|k| values[k] * factors[k]);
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
}
