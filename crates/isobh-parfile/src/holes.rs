//! From `[[hole]]`, `[orbit]` and `[solver]` to solved punctures.

pub(crate) mod rules;

use isobh_core::IsotropicRadius;
use isobh_fields::Source;

use crate::Parameters;
use crate::error::Error;

impl Parameters {
    /// Whether the data are the punctures of `[[hole]]`, and not the spherical hole of `[spacetime]`.
    pub fn has_punctures(&self) -> bool {
        !self.settings.holes.is_empty()
    }

    /// The data at any point, whatever the grid.
    ///
    /// Fails as [`Parameters::profile`] does.
    pub fn source(&self) -> Result<Box<dyn Source + Send>, Error> {
        /// How far the fast tables reach, in horizon radii. Newton's method serves points beyond.
        const REACH: f64 = 1e5;
        let slice = self.slice()?;
        let horizon = slice.spacetime().r_plus().0.max(slice.rho_plus().0);
        Ok(Box::new(
            self.sampler_of(slice, IsotropicRadius(REACH * horizon))?,
        ))
    }
}
