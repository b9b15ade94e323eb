//! The syntax, and what is refused.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::super::{CactusRun, syntax};
use super::{file, run};

fn value_of(text: &str) -> String {
    let settings = syntax::parse(text).unwrap_or_else(|error| panic!("{error}"));
    format!("{:?}", settings.lookup("a::b").value)
}

#[track_caller]
fn assert_refused(settings: &str, line: Option<usize>, phrases: &[&str]) {
    let error = CactusRun::parse(&file(settings)).expect_err(settings);
    assert_eq!(error.line(), line, "{error}");
    for phrase in phrases {
        assert!(
            error.to_string().contains(phrase),
            "no {phrase:?} in: {error}"
        );
    }
}

#[test]
fn expressions_follow_the_arithmetic_of_cactus() {
    for (expression, value) in [
        ("7/2", "Integer(3)"),
        ("-7/2", "Integer(-3)"),
        ("7./2", "Real(3.5)"),
        ("1e2/8", "Integer(12)"),
        ("2.5D-1", "Real(0.25)"),
        ("+.5", "Real(0.5)"),
        ("2 + 3*4 % 5", "Integer(4)"),
        ("1 - 2 - 3", "Integer(-4)"),
        ("3/2**2", "Real(0.75)"),
        ("-2**2", "Real(4.0)"),
        ("2**-1 * (1 + # comment\n 3)", "Real(2.0)"),
        ("int(2.5) + max(1, 3, 2)", "Integer(5)"),
        ("SQRT(min(16, 25.0)) * cos($pi)", "Real(-4.0)"),
        ("1 < 2 && !(3 == 4.0) || no", "Boolean(true)"),
        ("runs/first-try", "Text(\"runs/first-try\")"),
        ("./out", "Text(\"./out\")"),
        ("2nd", "Text(\"2nd\")"),
        ("CoordBase::xmax + Driver::ghost_size_x", "Real(2.0)"),
    ] {
        assert_eq!(
            value_of(&format!("A::B = {expression}")),
            value,
            "{expression}"
        );
    }
}

#[test]
fn strings_expand_variables_and_drop_comments_after_their_first_line() {
    let text = "$n = 2\n$n = $n * 2\na::b = \"#${n}x $ $n\n  one # two $none\n  three\"";
    assert_eq!(value_of(text), r##"Text("#4x $ 4\n  one \n  three")"##);
    assert_eq!(value_of("c::d = [1, 2.5]\na::b = c::d[2 - 1]"), "Real(2.5)");
}

#[test]
fn spelling_and_layout_do_not_change_the_grid() {
    let plain = run("CoordBase::dx = 0.25\nCarpet::ghost_size = 2");
    let fancy = run(
        "!DESC \"a run\"\r\nACTIVETHORNS = \"Carpet\r\n # PUGH\r\n\"\r\n\
         \tcoordbase :: DX\t=\"0.25\" DRIVER::Ghost_Size=2.0#two\r\nCoordBase::dx = 1.0/4",
    );
    assert_eq!(plain.grid(), fancy.grid());
}

#[test]
fn unknown_values_matter_only_where_the_grid_needs_them() {
    run(
        "IO::out_dir = $parfile\nA::b = \"$ENV{HOME}\"\nA::c = @WALLTIME@\nA::e = @(3600*@HOURS@)@\nA::d = B::e / 0",
    );
    for (value, phrase) in [
        ("real($ENV{H})", "$ENV{H} is known only when Cactus runs"),
        ("@DX@", "placeholder"),
        ("@(2*@DX@)@", "placeholder"),
        ("2 * $h", "$h is not defined"),
        ("Other::step", "Other::step is not set"),
        ("1/0", "not a 32-bit integer"),
        ("root(2)", "no function `root`"),
    ] {
        assert_refused(
            &format!("\nCoordBase::dx = {value}"),
            Some(2),
            &["CoordBase::dx", phrase],
        );
    }
}

#[test]
fn mistakes_name_the_line_and_the_remedy() {
    for (settings, phrases) in [
        (
            "CoordBase::dx =\nCoordBase::dy = 1",
            &["value is missing", "CoordBase::dx"][..],
        ),
        ("CoordBase::dx = 0,5", &["decimal point"]),
        ("CoordBase::xmin = −1", &["plain -"]),
        ("CoordBase::spacing = “numcells”", &["plain \""]),
        ("CoordBase::dx = 2^-1", &["**"]),
        ("CoordBase::dx = 1.2.3", &["`1.2.3` is not a number"]),
        ("CoordBase::dx = 1/2", &["CoordBase::dx = 1/2", "1.0/2"]),
        (
            "CoordBase::dx = 0.3",
            &["whole number of times", "0.25 would"],
        ),
        ("CoordBase::dx = nan", &["finite"]),
        ("CoordBase::dx = 1e-30", &["2^31"]),
        ("CoordBase::xmax = -1", &["from 0.0 to -1.0"]),
        ("CoordBase::domainsize = yes", &["\"minmax\""]),
        ("CoordBase::xmim = 0", &["CoordBase::xmim", "unknown"]),
        ("Driver::ghost_size = 99999999999", &["whole number"]),
        (
            "CoordBase::dx = 1 CoordBase::dx = 0.5",
            &["line 2 sets it to 1"],
        ),
        (
            "CarpetRegrid2::num_centres = 1 CarpetRegrid2::num_levels_1 = 2",
            &["raise it to 2"],
        ),
        ("dx = 1", &["Thorn::parameter = value"]),
    ] {
        assert_refused(&format!("# first\n{settings}"), Some(2), phrases);
    }
    let refined = "Carpet::max_refinement_levels = 2\n";
    assert_refused(
        &format!("{refined}CarpetRegrid2::num_centres = 1\nCarpetRegrid2::num_levels_1 = 2"),
        None,
        &["CarpetRegrid2::radius_1[1]", "the default"],
    );
    assert_refused(
        &format!("{refined}CoordBase::boundary_staggered_y_upper = yes"),
        Some(2),
        &["refinement_centering"],
    );
    let unclosed = CactusRun::parse("\n\na::b = \"one\ntwo").unwrap_err();
    assert_eq!(unclosed.line(), Some(3));
}

#[test]
fn what_is_not_modelled_is_refused_by_name() {
    for setting in [
        "Carpet::domain_from_multipatch = yes",
        "Carpet::num_maps = 7",
        "Carpet::refinement_factor = 3",
        "Carpet::space_refinement_factors = \"[[1,1,1],[2,2,1]]\"",
        "Carpet::num_convergence_levels = 2",
        "Carpet::base_extents = \"[([0,0,0]:[4,4,4]:[1,1,1])]\"",
        "Carpet::buffer_width = 6",
        "Driver::periodic = yes",
        "CarpetRegrid2::adaptive_refinement = yes",
        "CarpetRegrid2::radius_11[1] = 2",
        "CarpetRegrid::refinement_levels = 3",
        "Cartoon2D::allow_grid_resize = yes",
        "ActiveThorns = \"Coordinates\"",
        "ActiveThorns = \"PUGH\"",
    ] {
        assert_refused(setting, Some(1), &[setting]);
    }
    run("Carpet::space_refinement_factors = \"[[1,1,1], [2,2,2]]\"\nCarpet::num_maps = 1");
    let by_range = CactusRun::parse("Grid::type = \"byrange\"").unwrap_err();
    assert!(
        by_range
            .to_string()
            .contains("Carpet::domain_from_coordbase = no")
    );
}

#[test]
fn a_variable_that_cactus_would_change_gets_a_warning() {
    let warnings = |lines: &str| {
        run(&format!("$a = 4.0\n{}", lines.replace('~', "CoordBase::"))).warnings([0.0; 3])
    };
    for (lines, phrase) in [
        (
            "~xmin = -$a\n~xmax = $a",
            "the data use 4, but Cactus 4.11 gets -4,",
        ),
        (
            "~xmax = $a\n~dx = $a / 8",
            "the data use 0.5, but Cactus 4.11 gets 0,",
        ),
        (
            "~xmax = sqrt(${a})\n~ymax = $a",
            "the data use 4, but Cactus 4.11 gets 2,",
        ),
        (
            "$b = ($a) ~xmax = $b\n~dx = $a / 8",
            "the data use 0.5, but Cactus 4.11 gets 0,",
        ),
        (
            "$b = -$a ~xmin = $b\n~xmax = $a",
            "the data use 4, but Cactus 4.11 gets -4,",
        ),
    ] {
        let warning = &warnings(lines)[0];
        assert!(
            warning.starts_with("line 3") && warning.contains(phrase),
            "{warning}"
        );
    }
    assert!(warnings("~xmin = -1.0 * $a\n~xmax = 1.0 * $a\n~dx = $a / 8").is_empty());
    assert!(warnings("$b = $a $b = 2.0 ~xmax = $b\n~dx = $a / 8").is_empty());
}

#[test]
fn a_parameter_has_its_declared_type() {
    for (lines, value) in [
        (
            "CarpetRegrid2::radius_1[1] = 3 a::b = CarpetRegrid2::radius_1[1] / 2",
            "Real(1.5)",
        ),
        (
            "Driver::ghost_size = 3.0 a::b = Driver::ghost_size / 2",
            "Integer(1)",
        ),
        (
            "TwoPunctures::par_b = 3 a::b = TwoPunctures::par_b / 2",
            "Real(1.5)",
        ),
        ("c::d = 4 a::b = c::d / 2", "Integer(2)"),
        ("c::d = 3 a::b = real(c::d) / 2", "Real(1.5)"),
    ] {
        assert_eq!(value_of(lines), value, "{lines}");
    }
    assert_refused(
        "c::d = 3\nCoordBase::xmax = c::d / 2",
        Some(2),
        &["real(…)"],
    );
}

#[test]
fn a_script_and_another_driver_are_called_by_their_names() {
    for script in ["#!/usr/bin/perl\nmy $a = 1;", "import sys"] {
        let error = CactusRun::parse(script).unwrap_err().to_string();
        assert!(error.contains("give the file that it writes"), "{error}");
    }
    assert_refused(
        "ActiveThorns = \"CarpetX\"\nDriver::periodic = yes",
        Some(1),
        &["CarpetX is a driver", "output.format = \"carpetx\""],
    );
}

#[test]
fn nesting_and_expansion_are_bounded() {
    let nested = |depth: usize| format!("a::b = {}0{}", "(".repeat(depth), ")".repeat(depth));
    run(&nested(64));
    for depth in [65, 100_000] {
        assert_refused(&nested(depth), Some(1), &["64 deep"]);
    }
    let doubling = format!("$a = \"ab\" {}", "$a = \"$a$a\" ".repeat(60));
    assert_refused(&doubling, Some(1), &["16 MiB"]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), ..ProptestConfig::default() })]

    #[test]
    fn no_text_causes_a_panic(
        pieces in prop::collection::vec(
            r#"CoordBase::d[xyz] = |a::b|\$[a{]|ENV|[-+*/%!<=&|,@}#"\\ \n()\[\]é]|[0-9.e]{1,12}|max\("#,
            0..24,
        )
    ) {
        if let Ok(run) = CactusRun::parse(&file(&pieces.concat())) {
            prop_assert!(run.grid().points() > 0);
        }
    }
}
