//! The 20-digit tables, which come from quadrature and root finding in mpmath.

use std::fs;
use std::path::Path;

use isobh_core::*;
use toml::{Table, Value};

use crate::support::*;

fn number(value: &Value) -> f64 {
    let fraction = value.as_str().and_then(|text| text.split_once('/'));
    fraction.map_or_else(
        || value.as_float().unwrap(),
        |(p, q)| p.parse::<f64>().unwrap() / q.parse::<f64>().unwrap(),
    )
}

fn load(parfile: &Table) -> Slice {
    let table = &parfile["spacetime"];
    let spacetime = if let Some(f) = table.get("f") {
        let parameters = table["parameters"].as_table().unwrap();
        let parameters: Vec<_> = parameters
            .iter()
            .map(|(name, value)| (name.as_str(), number(value)))
            .collect();
        let h = table.get("h").and_then(Value::as_str);
        Spacetime::general(metric(f.as_str().unwrap(), h, &parameters), None, None)
    } else {
        let get = |key: &str| table.get(key).map_or(0.0, number);
        let fluids = table
            .get("fluid")
            .and_then(Value::as_array)
            .into_iter()
            .flatten();
        let fluids: Vec<_> = fluids
            .map(|fluid| (number(&fluid["w"]), number(&fluid["K"])))
            .collect();
        kiselev(
            get("mass"),
            get("charge"),
            get("cosmological_constant"),
            &fluids,
        )
    };
    let trumpet = parfile
        .get("slice")
        .is_some_and(|slice| slice["kind"].as_str() == Some("trumpet"));
    slice(
        spacetime.unwrap(),
        if trumpet {
            SliceKind::Trumpet
        } else {
            SliceKind::Wormhole
        },
    )
}

fn meets_table(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../tests/data/reference")
        .join(name);
    let read = |extension: &str| fs::read_to_string(path.with_extension(extension)).unwrap();
    let slice = load(&read("toml").parse().unwrap());
    let mut unrefined = InversionOptions::default();
    unrefined.newton_zone = 0.0;
    let series_only = Profile::new(slice.clone(), &unrefined, IsotropicRadius(1e6)).unwrap();
    let profile = patched(slice);

    let table = read("csv");
    let rows: Vec<Vec<f64>> = table
        .lines()
        .skip(2)
        .map(|row| row.split(',').map(|x| x.parse().unwrap()).collect())
        .collect();
    assert!(rows.len() > 10);
    for row in rows {
        let [rho, r, conformal_factor, lapse, energy_density, tolerance] = row[..] else {
            panic!("{row:?}")
        };
        for sample in both_ways(&profile, rho)
            .into_iter()
            .chain([series_only.at(IsotropicRadius(rho)).unwrap()])
        {
            let what = |field: &str| format!("{field} at ρ = {rho:e}, refined: {}", sample.refined);
            assert_relative(&what("r"), sample.r.0, r, tolerance);
            assert_relative(
                &what("Φ"),
                sample.conformal_factor,
                conformal_factor,
                tolerance,
            );
            assert_close(
                &what("α"),
                sample.lapse,
                lapse,
                tolerance * lapse.abs().max(1.0),
            );
            assert_relative(
                &what("ε"),
                sample.energy_density,
                energy_density,
                100.0 * tolerance,
            );
        }
    }
}

macro_rules! tables {
    ($($name:ident)*) => {
        $(#[test]
        fn $name() {
            meets_table(stringify!($name));
        })*
    };
}

tables!(
    anti_de_sitter charged_quintessence kottler near_extremal near_nariai slow_falloff string_cloud three_fluids
    trumpet_schwarzschild trumpet_charged_fluid formula_hayward formula_halo
);
