//! From settings to the spacetime, the slice, the profile and the sampler.

use isobh_core::{
    Error as CoreError, Fluid, Forward, Interior, InversionOptions, IsotropicRadius, Kiselev,
    Lapse, Profile, Slice, SliceKind, SliceOptions, Spacetime,
};
use isobh_grid::Sampler;

use crate::Parameters;
use crate::error::{Error, Location};
use crate::keys;
use crate::settings::Settings;

impl Parameters {
    /// The slice that `[spacetime]` and `[slice]` describe.
    ///
    /// Fails on an error in a formula, and if there is no such horizon or slice.
    pub fn slice(&self) -> Result<Slice, Error> {
        if let Some(hole) = self.settings.holes.first() {
            let reason =
                "these data are punctures, and this needs the one spherical hole of a [spacetime]";
            let location = Location {
                hole: None,
                ..hole.location("spacetime")
            };
            return Err(location.error(reason));
        }
        let settings = &self.settings;
        let mut options = SliceOptions::default();
        if settings.text("slice.kind") == Some("trumpet") {
            options.kind = SliceKind::Trumpet;
        }
        options.lapse = match settings.text("slice.lapse") {
            Some("absolute") => Lapse::Absolute,
            Some("precollapsed") => Lapse::Precollapsed,
            Some("averaged") => Lapse::Averaged,
            Some("one") => Lapse::One,
            _ => Lapse::Static,
        };
        options.interior = settings
            .text("slice.interior")
            .map(|interior| match interior {
                "fill" => Interior::Fill,
                _ => Interior::Exact,
            });
        options.horizon_rho = settings.number("slice.horizon_rho");
        options.puncture_floor = settings.number("slice.puncture_floor");
        options.fill_radius = settings.number("slice.fill_radius");
        Slice::new(self.spacetime()?, &options).map_err(|error| self.explain(error))
    }

    /// The settings of `[inversion]`.
    pub fn inversion(&self) -> InversionOptions {
        let settings = &self.settings;
        let mut options = InversionOptions::default();
        for (key, option) in [
            ("inversion.tolerance", &mut options.tolerance),
            ("inversion.overlap", &mut options.overlap),
            ("inversion.newton_zone", &mut options.newton_zone),
        ] {
            *option = settings.number(key).unwrap_or(*option);
        }
        options.order = settings.count("inversion.order");
        // The key is there exactly when the forward map is the series.
        if let Some(k_max) = settings.count("inversion.k_max") {
            options.forward = Forward::Series { k_max };
        }
        options
    }

    /// The profile of [`Parameters::slice`], with patches out to `reach`.
    ///
    /// Fails as that does, and if `[inversion]` is out of range or cannot be met.
    pub fn profile(&self, reach: IsotropicRadius) -> Result<Profile, Error> {
        Profile::new(self.slice()?, &self.inversion(), reach).map_err(|error| self.explain(error))
    }

    /// The sampler of [`Parameters::profile`], with the hole at [`Parameters::center`].
    pub fn sampler(&self, reach: IsotropicRadius) -> Result<Sampler, Error> {
        self.sampler_of(self.slice()?, reach)
    }

    pub(crate) fn sampler_of(
        &self,
        slice: Slice,
        reach: IsotropicRadius,
    ) -> Result<Sampler, Error> {
        Profile::new(slice, &self.inversion(), reach)
            .and_then(|profile| Sampler::new(profile, self.center()))
            .map_err(|error| self.explain(error))
    }

    /// Adds to `error` the file, line, key and value that are most to blame for it.
    pub fn explain(&self, error: CoreError) -> Error {
        let settings = &self.settings;
        let formula = ["spacetime.f", keys::DENSITY]
            .into_iter()
            .find(|key| settings.has(key))
            .map(String::from);
        let is_default = |path: &str| {
            let location = settings.location(path);
            location.line.is_none() && !location.is_override
        };
        let path = match (error.parameter().map(keys::path_of), &error) {
            (Some(path), CoreError::Invalid { value, .. }) if path.starts_with(keys::FLUID) => {
                let name = keys::split(path).1;
                (1..=settings.fluids)
                    .map(|number| format!("{}.{name}", keys::fluid(number)))
                    .find(|path| settings.number(path) == Some(*value))
            }
            // Patches that the user has not tuned fail over a kink or an oscillation.
            (Some(path), CoreError::PatchesDisagree { .. } | CoreError::TooManyPatches { .. })
                if formula.is_some() && is_default(path) =>
            {
                formula
            }
            (Some(path), _) if keys::find(path).is_some() => Some(path.to_owned()),
            _ if formula.is_some() => formula,
            (_, CoreError::NoHorizon { .. }) => Some(self.term_that_hides_the_horizon()),
            _ => None,
        };
        let path = path.unwrap_or_else(|| "spacetime".into());
        let is_unbounded = settings.has("spacetime.f") && !settings.has("spacetime.largest_radius");
        match error {
            CoreError::UnknownFarEnd { .. }
            | CoreError::Singular { .. }
            | CoreError::NoScale
            | CoreError::TooCostly
                if is_unbounded =>
            {
                let advice =
                    "If the metric is meant only up to some radius, set spacetime.largest_radius";
                settings.blame("spacetime.f", format_args!("{error}. {advice}"))
            }
            CoreError::Invalid {
                value, expected, ..
            } if is_shown(settings, &path, value) => {
                settings.blame(&path, format_args!("this must be {expected}"))
            }
            _ if settings.has(&path) => settings.blame(&path, error),
            // A key that is not set has no line, so its section stands in.
            _ => settings.blame(keys::split(&path).0, error),
        }
    }

    pub(crate) fn spacetime(&self) -> Result<Spacetime, Error> {
        match self.typed_spacetime()? {
            Some(spacetime) => Ok(spacetime),
            None => self.kiselev(None).map_err(|error| self.explain(error)),
        }
    }

    /// The spacetime of the built-in family, with the key `zeroed` taken as 0.
    fn kiselev(&self, zeroed: Option<&str>) -> Result<Spacetime, CoreError> {
        let number = |key: &str| {
            let number = self.settings.number(key).filter(|_| Some(key) != zeroed);
            number.unwrap_or_default()
        };
        let fluid = |path: String| Fluid {
            w: number(&format!("{path}.w")),
            k: number(&format!("{path}.k")),
        };
        let fluids: Vec<Fluid> = (1..=self.settings.fluids)
            .map(keys::fluid)
            .map(fluid)
            .collect();
        let metric = Kiselev::new(
            number("spacetime.mass"),
            number("spacetime.charge"),
            number("spacetime.cosmological_constant"),
            &fluids,
        )?;
        Spacetime::kiselev(metric, self.settings.count("spacetime.static_region"))
    }

    /// The first term without which there is a horizon; failing that, the mass.
    fn term_that_hides_the_horizon(&self) -> String {
        // Each try finds all roots anew, and a refusal has to be quick.
        const TRIES: usize = 8;
        let fluids = (1..=self.settings.fluids).map(|number| format!("{}.k", keys::fluid(number)));
        ["spacetime.charge", "spacetime.cosmological_constant"]
            .map(String::from)
            .into_iter()
            .chain(fluids)
            .take(TRIES)
            .find(|key| !matches!(self.kiselev(Some(key)), Err(CoreError::NoHorizon { .. })))
            .unwrap_or_else(|| "spacetime.mass".into())
    }
}

/// Whether the location of `path` already shows `value`.
fn is_shown(settings: &Settings, path: &str, value: f64) -> bool {
    settings.values.get(path).is_some_and(|setting| {
        let count = setting.value.count().map(|count| count as f64);
        setting.value.number().or(count) == Some(value)
    })
}
