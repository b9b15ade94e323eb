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
        (last("[[hole]]\nmass = 1"), "1: hole", "there are 3 holes"),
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
fn bare_masses_get_the_orbit_of_their_puncture_masses() {
    let holes = |key: &str, [first, second]: [f64; 2]| {
        let text = format!(
            "hole = [{{ {key} = {first}, spin = [0, 0, 0.1] }}, {{ {key} = {second} }}]\n\
             orbit.separation = 11\nsolver.tolerance = 1e-7"
        );
        read(&text, &[])
            .unwrap()
            .punctures()
            .unwrap()
            .unwrap()
            .solution
            .holes()
            .to_vec()
    };
    let given = holes("mass", [0.6, 0.4]);
    let found = holes("bare_mass", [0, 1].map(|index| given[index].bare_mass));
    assert!((found[0].momentum[1] / given[0].momentum[1] - 1.0).abs() < 1e-5);
    assert!((found[0].center[0] - 4.4).abs() < 1e-5 && (found[1].center[0] + 6.6).abs() < 1e-5);
}
