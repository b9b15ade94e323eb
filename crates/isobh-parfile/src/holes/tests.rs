use crate::Parameters;

const BINARY: &str = "\
[[hole]]
bare_mass = 0.5
center = [2, 0, 0]

[[hole]]
f = '1 - 2*M/r'
parameters = { M = 0.25 }
center = [-2, 0, 0]
";

/// A hole with these `keys`, in orbit with a plain one.
fn orbiting(keys: &str) -> String {
    format!(
        "[[hole]]\n{keys}\n[[hole]]\nmass = 0.4\n[orbit]\nseparation = 11\n[solver]\ntolerance = 1e-7"
    )
}

fn read(text: &str, overrides: &[&str]) -> Result<Parameters, String> {
    let overrides: Vec<String> = overrides.iter().map(ToString::to_string).collect();
    let parameters = Parameters::read(text, Default::default(), &overrides)
        .map_err(|error| error.to_string())?;
    parameters.punctures().map_err(|error| error.to_string())?;
    Ok(parameters)
}

#[test]
fn the_resolved_text_has_the_overrides_and_reads_back() {
    let overrides = [
        "hole.1.fluid.w=0",
        "HOLE[1].fluid.K=0.2",
        "hole.2.parameters.M=0.3",
        "hole.2.center=-4,0,0",
    ];
    let resolved = read(BINARY, &overrides).unwrap().resolved();
    let again = read(&resolved, &[]).unwrap();
    assert_eq!(again.resolved(), resolved);
    // Brill–Lindquist holes, the first with dust that adds 0.1 to its mass.
    let holes = again.punctures().unwrap().unwrap().solution.holes();
    for (hole, bare) in holes.iter().zip([0.6, 0.3]) {
        assert!(
            (hole.puncture_mass - bare - 0.6 * 0.3 / 12.0).abs() < 1e-10,
            "{hole:?}"
        );
    }
}

#[test]
fn a_mistake_names_its_hole_and_its_line() {
    let first = |line: &str| BINARY.replacen("\n\n", &format!("\n{line}\n"), 1);
    let last = |lines: &str| format!("{BINARY}{lines}");
    for (text, place, reason) in [
        (
            first("mass = 1"),
            "2: hole[1].bare_mass",
            "hole[1].mass (line 4)",
        ),
        (first("spinn = [0, 0, 1]"), "4: hole[1].spinn", "spin"),
        (
            first("momentum = 0.1"),
            "4: hole[1].momentum",
            "three numbers",
        ),
        (
            first("bare-mass = 1"),
            "4: hole[1].bare-mass",
            "mean bare_mass?",
        ),
        (
            first("target_mass = 1"),
            "4: hole[1].target_mass",
            "mean mass?",
        ),
        (
            first("velocity = 1"),
            "4: hole[1].velocity",
            "momentum, spin, chi",
        ),
        (
            "[hole.1]\nmass = 1".into(),
            "1: hole",
            "[[hole]] above each",
        ),
        (last("[[fluid]]\nw = 1"), "9: fluid", "mean [[hole.fluid]]?"),
        (
            last("[solver]\ntol = 1e-8"),
            "10: solver.tol",
            "mean tolerance?",
        ),
        (
            last("[slice]\nsmoothing = -1"),
            "10: slice.smoothing",
            "smoothing is -1",
        ),
        (
            first("[[hole.fluid]]\nw = 1\nK = -0.01\n[[hole.fluid]]\nw = -0.1\nK = 0.01"),
            "8: hole[1].fluid[2].w",
            "0 or more",
        ),
        (
            orbiting("mass = 1\nchi = [0, 0, 1.2]"),
            "3: hole[1].chi",
            "at most 1",
        ),
        (
            orbiting("mass = 1\nspin = [0, 2, 0]"),
            "3: hole[1].spin",
            "at most 1",
        ),
        (orbiting("f = '0.9 - 2/r'"), "2: hole[1].f", "conical"),
        (first("chi = [0, 0, 0.99]"), "4: hole[1].chi", ""),
        (first("charge = 0.6"), "4: hole[1].charge", ""),
        (
            first("cosmological_constant = 1e-3"),
            "4: hole[1].cosm",
            "flat far away",
        ),
        (
            first("fluid = { w = -0.5, K = 0.01 }"),
            "4: hole[1].fluid",
            "",
        ),
        (
            last("mass = 1"),
            "9: hole[2].mass",
            "hole.f gives the whole metric",
        ),
        (last("[[hole]]\nmass = 1"), "9: hole", "there are 3 holes"),
        (
            last("[spacetime]\nmass = 1"),
            "10: spacetime.mass",
            "takes the place",
        ),
        (
            last("[slice]\nkind = 'trumpet'"),
            "10: slice.kind",
            "wormhole",
        ),
        (
            last("[inversion]\norder = 8"),
            "10: inversion.order",
            "solver.tolerance",
        ),
        (
            last("[solver]\ntolerance = 0"),
            "10: solver.tolerance",
            "between",
        ),
        (
            last("[orbit]\nseparation = 9"),
            "10: orbit.separation",
            "hole[2].center (line 8)",
        ),
        (
            BINARY.replace("-2,", "2,"),
            "8: hole[2].center",
            "away from the other",
        ),
        (BINARY.replace("2*M/r", "2*M/r + 0.1"), "6: hole[2].f", ""),
        (
            "[[hole]]\nspin = [0, 0, 1]".into(),
            "1: hole[1].mass",
            "under [[hole]]",
        ),
        (
            "[spacetime]\nmass = 1\nspin = [0, 0, 1]".into(),
            "3: spacetime.spin",
            "[[hole]]",
        ),
        (
            "[spacetime]\nmass = 1\n[orbit]\nseparation = 9".into(),
            "4: orbit.sep",
            "[[hole]]",
        ),
    ] {
        let error = read(&text, &[]).unwrap_err();
        assert!(
            error.contains(&format!("line {place}")) && error.contains(reason),
            "{place}: {error}"
        );
    }
    assert!(
        read(BINARY, &["hole.mass=1"])
            .unwrap_err()
            .contains("hole.1.mass")
    );
}

#[test]
fn one_hole_has_one_orbit_however_it_is_written() {
    let solved = |keys: &str| {
        let parameters = read(&orbiting(&format!("{keys}\nspin = [0, 0.1, 0.27]")), &[]).unwrap();
        parameters.punctures().unwrap().unwrap().solution.holes()[0]
    };
    // Its spin is twice the square of its bare mass.
    let given = solved("mass = 0.6");
    let bare = given.bare_mass;
    for keys in [
        format!("bare_mass = {bare}"),
        format!("f = '1 - 2*{bare}/r'"),
        format!("bare_mass = {}\nfluid = {{ w = 0, K = 0.2 }}", bare - 0.1),
        "mass = 0.6\nfluid = { w = 0, K = 0.2 }".into(),
    ] {
        let found = solved(&keys);
        let errors = [found.momentum[1] / given.momentum[1], found.center[0] / 4.4]
            .map(|ratio| (ratio - 1.0).abs());
        assert!(
            errors.iter().all(|&error| error < 1e-5),
            "{keys}: {errors:?}"
        );
    }
}

#[test]
fn chi_gets_a_warning_if_it_multiplies_the_mass_of_a_halo() {
    for (density, key, is_doubtful) in [
        (1e-4, "chi", true),
        (1e-4, "spin", false),
        (1e-7, "chi", false),
    ] {
        let text = format!(
            "solver.tolerance = 1e-4\n[[hole]]\nmass = 1\n{key} = [0, 0, 0.1]\n\
             halo.density = '{density} * exp(-r/10) * (1 - 2/r)'"
        );
        let parameters = read(&text, &[]).unwrap();
        let warnings = parameters.punctures().unwrap().unwrap().warnings.concat();
        assert_eq!(
            warnings.contains("hole[1].chi (line 4)"),
            is_doubtful,
            "{text}"
        );
    }
}
