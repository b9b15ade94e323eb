//! Carpet output, read with nothing but its own attributes.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use crate::support::Scratch;

/// Reissner–Nordström off the centre of a three-level grid with no two axes alike.
pub const NESTED: &str = r#"
[spacetime]
mass = 1.5
charge = 0.9
center = [0.37, -0.61, 0.23]

[grid]
lower = [-6.0, -5.0, -4.0]
upper = [8.0, 4.0, 4.0]
spacing = [1.0, 0.75, 0.5]
ghost_zones = 2
refinement_radii = [2.5, 1.0]

[output]
directory = "out"
extra = ["conformal_factor", "areal_radius", "energy_density"]
"#;

/// One box of one variable.
pub struct Component {
    pub variable: String,
    pub level: u32,
    /// The coordinates, the indices and the value of each point.
    pub points: Vec<([f64; 3], [i64; 3], f64)>,
}

/// Every dataset of the Carpet files in `directory`.
pub fn components(directory: &Path) -> Vec<Component> {
    let paths = fs::read_dir(directory)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|extension| extension == "h5"));
    let datasets = files.flat_map(|path| hdf5::File::open(path).unwrap().datasets().unwrap());
    let read = |dataset: hdf5::Dataset| {
        let attribute = |name| dataset.attr(name).unwrap().read_raw::<f64>().unwrap();
        let [origin, delta, first] = ["origin", "delta", "iorigin"].map(attribute);
        let values = dataset.read::<f64, ndarray::Ix3>().unwrap();
        let point = |((k, j, i), &value): ((usize, usize, usize), _)| {
            let steps = [i, j, k].map(|index| index as f64);
            let at = std::array::from_fn(|axis| origin[axis] + steps[axis] * delta[axis]);
            (
                at,
                std::array::from_fn(|axis| (first[axis] + steps[axis]) as i64),
                value,
            )
        };
        Component {
            variable: dataset.name().split([':', ' ']).nth(2).unwrap().to_owned(),
            level: attribute("level")[0] as u32,
            points: values.indexed_iter().map(point).collect(),
        }
    };
    datasets.map(read).collect()
}

/// The bits of every value, by variable, level and index. Boxes must agree where they overlap.
pub fn bits(directory: &Path) -> HashMap<(String, u32), HashMap<[i64; 3], u64>> {
    let mut all: HashMap<_, HashMap<_, _>> = HashMap::new();
    for Component {
        variable,
        level,
        points,
    } in components(directory)
    {
        let values = all.entry((variable, level)).or_default();
        for (_, index, value) in points {
            assert_eq!(
                *values.entry(index).or_insert(value.to_bits()),
                value.to_bits()
            );
        }
    }
    all
}

/// The closed form of `variable` for [`NESTED`], and the size against which its error counts.
fn reissner_nordstrom(variable: &str, [x, y, z]: [f64; 3]) -> (f64, f64) {
    let (mass, charge) = (1.5_f64, 0.9_f64);
    let offset = [x - 0.37, y + 0.61, z - 0.23];
    let rho = offset.iter().map(|each| each * each).sum::<f64>().sqrt();
    let tail = (mass * mass - charge * charge) / (4.0 * rho);
    let r = rho + mass + tail;
    let (lapse, metric) = ((rho - tail) / r, (r / rho).powi(2));
    let density = charge * charge / (8.0 * PI * r.powi(4));
    let direction = |axis: u8| offset[usize::from(axis - b'x')] / rho;
    match variable.as_bytes() {
        b"gxx" | b"gyy" | b"gzz" => (metric, metric),
        b"alp" => (lapse, 1.0),
        b"conformal_factor" => ((r / rho).sqrt(), (r / rho).sqrt()),
        b"areal_radius" => (r, r),
        b"energy_density" => (density, density),
        b"eTtt" => (lapse * lapse * density, density),
        &[b'e', b'T', i @ b'x'..=b'z', j] => {
            let shape = f64::from(i == j) - 2.0 * direction(i) * direction(j);
            (metric * density * shape, metric * density)
        }
        _ => (0.0, 0.0),
    }
}

#[test]
fn the_attributes_alone_give_the_closed_form() {
    for setting in [
        "grid.centering=\"vertex\"",
        "grid.centering=\"cell\"",
        "output.compression=3",
    ] {
        let scratch = Scratch::new();
        scratch.write("run.toml", NESTED);
        scratch
            .run(["generate", "run.toml", "--set", setting])
            .succeeds();
        let components = components(&scratch.path("out"));
        assert_eq!(components.len(), 3 * (16 + 10 + 3));
        for Component {
            variable, points, ..
        } in components
        {
            for (at, _, value) in points {
                let (exact, size) = reissner_nordstrom(&variable, at);
                let is_close = (value - exact).abs() <= 2e-14 * size;
                assert!(
                    is_close,
                    "{setting}: {variable} at {at:?} is {value}, not {exact}"
                );
            }
        }
    }
}

#[test]
fn the_files_do_not_depend_on_the_number_of_threads() {
    let [one, five] = ["1", "5"].map(|threads| {
        let scratch = Scratch::new();
        scratch.write("run.toml", NESTED);
        scratch
            .run(["generate", "run.toml", "--threads", threads])
            .succeeds();
        scratch
    });
    for entry in fs::read_dir(one.path("out")).unwrap() {
        let name = format!("out/{}", entry.unwrap().file_name().display());
        if name.ends_with(".h5") {
            let [one, five] = [&one, &five].map(|scratch| fs::read(scratch.path(&name)).unwrap());
            assert!(one == five, "{name} differs");
        }
    }
}

#[test]
fn an_octant_and_the_full_grid_agree_bit_for_bit() {
    for centering in ["vertex", "cell"] {
        let [octant, full] = ["0.0", "-0.7"].map(|lower| {
            let scratch = Scratch::new();
            let text = format!(
                "[spacetime]\nmass = 0.5\ncharge = 0.2\nfluid = [{{ w = -0.55, K = 0.01 }}]\n\
                 [grid]\nlower = [{lower}, {lower}, {lower}]\nupper = [0.7, 0.7, 0.7]\n\
                 spacing = 0.1\nghost_zones = 1\nrefinement_radii = [0.3]\n\
                 centering = \"{centering}\"\n"
            );
            scratch.write("run.toml", text);
            scratch.run(["generate", "run.toml"]).succeeds();
            bits(&scratch.path("run"))
        });
        assert_eq!(octant.len(), 2 * 26);
        for (key @ (_, level), values) in &octant {
            for (index, value) in values {
                let same_point = index.map(|index| index + (7 << level));
                assert_eq!(full[key][&same_point], *value, "{key:?} at {index:?}");
            }
        }
    }
}

#[test]
fn vacuum_has_no_matter_files_and_zeros_take_no_space() {
    let scratch = Scratch::new();
    scratch.write("run.toml", NESTED);
    let settings = ["--set", "spacetime.charge=0", "--set", "grid.spacing=0.25"];
    scratch
        .run(["generate", "run.toml"].iter().chain(&settings))
        .succeeds();
    let size = |name| fs::metadata(scratch.path(name)).map(|each| each.len());
    assert!(size("out/tmunubase-stress_energy_scalar.h5").is_err());
    assert!(size("out/admbase-lapse.h5").unwrap() > 1_000_000);
    assert!(size("out/admbase-curv.h5").unwrap() < 50_000);
}
