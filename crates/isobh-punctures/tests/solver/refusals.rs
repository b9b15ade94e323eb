//! What has no solution is refused, with the hole and the key to blame.

use isobh_core::{Fluid, Kiselev, Spacetime};
use isobh_punctures::{Body, Hole, Mass, Options, Spin, solve};

use crate::holes::*;

#[track_caller]
fn refused(holes: &[Hole], options: &Options, blame: (Option<usize>, &str), words: &str) {
    let error = solve(holes, options).unwrap_err();
    assert_eq!(error.blame(), blame, "{error}");
    assert!(error.to_string().contains(words), "{error}");
}

#[test]
fn holes_without_data() {
    let of = |body| hole(body, [5.0, 0.0, 0.0], ZERO, ZERO);
    let spinning = |mass, charge, spin| Hole {
        spin,
        ..of(kiselev(mass, charge, &[]))
    };
    let de_sitter = Spacetime::kiselev(Kiselev::new(1.0, 0.0, 1e-4, &[]).unwrap(), None).unwrap();
    let (chi, absolute) = (
        |z| Spin::Chi([0.0, 0.0, z]),
        |z| Spin::Absolute([0.0, 0.0, z]),
    );
    for (second, key, words) in [
        (
            of(kiselev(
                Mass::Puncture(1.0),
                0.0,
                &[Fluid { w: 0.0, k: 3.0 }],
            )),
            "mass",
            "no bare mass",
        ),
        (of(bare(0.0)), "mass", "positive"),
        (of(bare(f64::NAN)), "mass", "positive"),
        (
            of(kiselev(Mass::Bare(1.0), 1.01, &[])),
            "charge",
            "no horizon",
        ),
        (
            of(kiselev(Mass::Bare(1.0), 0.0, &[Fluid { w: -0.1, k: 0.1 }])),
            "fluid",
            "no finite mass",
        ),
        (
            of(Body::Fixed(de_sitter)),
            "cosmological_constant",
            "asymptotically flat",
        ),
        (
            of(Body::Fixed(formula("0.9 - 2/r", None, &[]))),
            "f",
            "asymptotically flat",
        ),
        (
            of(Body::Fixed(formula("1 - 2/r^0.8", None, &[]))),
            "f",
            "diverges",
        ),
        (
            hole(bare(1.0), ZERO, ZERO, ZERO),
            "center",
            "away from the other",
        ),
        (
            hole(bare(1.0), [1.0; 3], [f64::INFINITY; 3], ZERO),
            "momentum",
            "finite",
        ),
        (
            spinning(Mass::Bare(1.0), 1.0, absolute(0.1)),
            "spin",
            "extremal",
        ),
        (
            spinning(Mass::Puncture(1.0), 0.0, absolute(0.94)),
            "spin",
            "at most 0.928",
        ),
        (
            spinning(Mass::Puncture(1.0), 0.0, chi(3.0)),
            "chi",
            "at most 0.928",
        ),
        (
            spinning(Mass::Puncture(1.0), 0.9, chi(0.5)),
            "chi",
            "less with charge",
        ),
        (
            spinning(Mass::Bare(1.0), 0.0, chi(0.95)),
            "chi",
            "at most 0.928",
        ),
    ] {
        refused(
            &[hole(bare(1.0), ZERO, ZERO, ZERO), second],
            &Options::default(),
            (Some(1), key),
            words,
        );
    }
}

#[test]
fn options_out_of_range() {
    let holes = binary([1.0; 2].map(bare), [1.0, -1.0], ZERO, [ZERO; 2]);
    let changes: [(fn(&mut Options), _); 5] = [
        (|options| options.tolerance = 1e-17, "tolerance"),
        (|options| options.tolerance = f64::NAN, "tolerance"),
        (
            |options| options.puncture_floor = Some(0.6),
            "puncture_floor",
        ),
        (|options| options.smoothing.epsilon = -1.0, "smoothing"),
        (
            |options| options.smoothing.extend_radius = 1.5,
            "extend_radius",
        ),
    ];
    for (change, key) in changes {
        let mut options = Options::default();
        change(&mut options);
        refused(&holes, &options, (None, key), "must be");
    }
    refused(&[], &Options::default(), (None, "hole"), "one or two");
}

#[test]
fn a_tolerance_that_cannot_be_met_gives_no_data() {
    // At nearly the largest spin, the bare mass magnifies rounding a thousandfold.
    let hole = hole(
        kiselev(Mass::Puncture(1.0), 0.0, &[]),
        ZERO,
        ZERO,
        [0.0, 0.0, 0.928],
    );
    let mut options = Options::default();
    options.tolerance = 1e-13;
    refused(&[hole], &options, (None, "tolerance"), "should work");
}
