//! Grids on slices whose data end at a finite ρ.

use std::array;

use isobh_core::{FarEnd, IsotropicRadius};
use isobh_fields::GridSpec;
use isobh_fields::display::{rounded, shortest};
use isobh_grid::Sampler;

use crate::error::Error;
use crate::{Layout, Parameters};

impl Parameters {
    /// The sampler for the points of `layout`.
    ///
    /// Fails as [`Parameters::profile`] does. If the data end before the grid does, as they can in
    /// anti-de Sitter and on a trumpet, the error names the largest domain that fits.
    pub fn sampler_for(&self, layout: &Layout) -> Result<Sampler, Error> {
        let slice = self.slice()?;
        let reach = self.reach(layout);
        let Some(IsotropicRadius(limit)) = slice.rho_limit().filter(|limit| limit.0 <= reach)
        else {
            return self.sampler_of(slice, IsotropicRadius(reach));
        };
        let cause = match slice.spacetime().far_end() {
            FarEnd::AntiDeSitter => "r is infinite in this anti-de Sitter spacetime",
            FarEnd::Unexamined => "r reaches spacetime.largest_radius",
            _ => "the trumpet's lapse falls to zero beyond the cosmological horizon",
        };
        // Rounded down, so that the number as printed fits.
        let half_width = rounded(limit / 3_f64.sqrt() * (1.0 - 5e-5), 5);
        let mut reason = format!(
            "the grid reaches ρ = {reach:?}, but the data end at ρ = {limit:?}, where {cause}. \
             The largest cube around the hole that fits has the half-width {half_width:?}, \
             ghost zones included"
        );
        if let Some(spec) = self.largest_domain(limit) {
            let (lower, upper) = (spec.lower, spec.upper);
            reason += &format!("; at this spacing, that is lower = {lower:?}, upper = {upper:?}");
        }
        Err(self.blame(self.farthest_key(), reason))
    }

    fn reach(&self, layout: &Layout) -> f64 {
        layout.grid().largest_distance(self.center())
    }

    /// The key that takes the grid farthest from the hole.
    fn farthest_key(&self) -> &'static str {
        let distance = |corner: [f64; 3]| -> f64 {
            (0..3)
                .map(|axis| (corner[axis] - self.center()[axis]).powi(2))
                .sum()
        };
        match self.grid_spec() {
            Ok(spec) if distance(spec.lower) > distance(spec.upper) => "grid.lower",
            Ok(_) => "grid.upper",
            Err(_) => "grid.cactus_parfile",
        }
    }

    /// The largest cube of whole cells around the hole that the format takes, and whose ghost
    /// zones stay inside `limit`.
    fn largest_domain(&self, limit: f64) -> Option<GridSpec> {
        // More cells than ghost zones and rounding to blocks can take away.
        const TRIES: i32 = 128;
        let asked = self.grid_spec().ok()?;
        let step = asked.spacing.into_iter().fold(0.0, f64::max);
        let widest = (limit / 3_f64.sqrt() / step).ceil() + 1.0;
        let cube = |fewer: i32| {
            let half_width = (widest - f64::from(fewer)) * step;
            let corner = |sign: f64| {
                array::from_fn(|axis| {
                    let (lower, spacing) = (asked.lower[axis], asked.spacing[axis]);
                    let middle = ((asked.center[axis] - lower) / spacing).round();
                    let corner = lower + (middle + sign * (half_width / spacing).round()) * spacing;
                    shortest(corner, 1e-12 * corner.abs())
                })
            };
            let mut spec = asked.clone();
            (spec.lower, spec.upper) = (corner(-1.0), corner(1.0));
            spec
        };
        (0..TRIES).map(cube).find(|spec| {
            let layout = self.lay_out(spec.clone());
            layout.is_ok_and(|layout| self.reach(&layout) < limit)
        })
    }
}
