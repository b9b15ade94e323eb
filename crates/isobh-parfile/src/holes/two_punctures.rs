//! A Cactus file with TwoPunctures' settings, as the settings of a parameter file.

use std::path::Path;

use isobh_cactus::CactusError;
use isobh_cactus::two_punctures::{Traced, TwoPunctures};

use crate::error::{Error, Location};
use crate::settings::{Setting, Settings};
use crate::value::Value;

/// Whether `path` names a Cactus file, or the script that writes one.
pub(crate) fn is_cactus_file(path: &Path, text: &str) -> bool {
    let has_extension = |name: &str| {
        path.extension()
            .is_some_and(|found| found.eq_ignore_ascii_case(name))
    };
    // A TOML file may have any name.
    (has_extension("par") || has_extension("rpar"))
        && text.contains("::")
        && text.parse::<toml::Table>().is_err()
}

/// `error` in the Cactus file at `path`.
pub(crate) fn locate(error: CactusError, path: &Path) -> Error {
    let location = Location {
        file: Some(path.into()),
        line: error.line(),
        ..Location::default()
    };
    location.error(error)
}

/// The holes and the grid of the Cactus file at `path`. Each setting keeps its line and its name there.
pub(crate) fn read(text: &str, path: &Path) -> Result<Settings, Error> {
    let run = TwoPunctures::parse(text).map_err(|error| locate(error, path))?;
    if !run.unneeded.is_empty() {
        log::info!(
            "not needed, since the solver refines until it meets solver.tolerance: {}",
            run.unneeded.join(", ")
        );
    }
    let mut settings = Settings::default();
    settings.file.file = Some(path.into());
    for puncture in &run.holes {
        let mut hole = settings.next_hole();
        let mass = if run.is_bare {
            "hole.bare_mass"
        } else {
            "spacetime.mass"
        };
        set(
            &mut hole,
            mass,
            &puncture.mass,
            Value::Number(puncture.mass.value),
        );
        let motion = [
            ("hole.momentum", &puncture.momentum),
            ("hole.spin", &puncture.spin),
        ];
        let motion = motion.into_iter().filter(is_written);
        for (key, vector) in motion.chain([("spacetime.center", &puncture.center)]) {
            set(
                &mut hole,
                key,
                vector,
                Value::List(vector.value.map(Value::Number).into()),
            );
        }
        settings.holes.push(hole);
    }

    let lapse = match run.lapse.value {
        "twopunctures-antisymmetric" => "static",
        "twopunctures-averaged" => "averaged",
        same => same,
    };
    set(
        &mut settings,
        "slice.lapse",
        &run.lapse,
        Value::Text(lapse.into()),
    );
    let exponent = ["psi^n", "brownsville"]
        .contains(&lapse)
        .then_some(("slice.lapse_exponent", &run.lapse_exponent));
    let smoothing = [
        "slice.smoothing",
        "slice.least_distance",
        "slice.extend_radius",
    ];
    let numbers = smoothing.into_iter().zip(&run.smoothing).chain(exponent);
    for (key, number) in numbers.filter(is_written) {
        set(&mut settings, key, number, Value::Number(number.value));
    }
    // This path is relative to the file itself.
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    settings.or_default("grid.cactus_parfile", Value::Text(name.into()));
    Ok(settings)
}

/// A default that isobh shares stays unset, so that it contradicts no override.
fn is_written<T>((_, origin): &(&str, &Traced<T>)) -> bool {
    origin.line.is_some()
}

fn set<T>(settings: &mut Settings, key: &str, origin: &Traced<T>, value: Value) {
    let location = Location {
        line: origin.line,
        key: Some(origin.key.clone()),
        value: Some(origin.written.clone()),
        ..settings.file.clone()
    };
    settings
        .values
        .insert(key.into(), Setting { value, location });
}
