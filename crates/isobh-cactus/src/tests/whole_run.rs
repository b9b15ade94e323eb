//! The user's file, changed to start from an output.

use std::collections::BTreeSet;

use isobh_fields::Field;

use super::super::settings::Settings;
use super::super::{CactusRun, Loader, WholeRun, syntax};
use super::run;

fn loader() -> Loader<'static> {
    Loader::new("/data".as_ref(), true).with_matter_file(Ok(()))
}

/// The whole run and its settings. It has the same grid, and nothing more to change.
#[track_caller]
fn rewritten(settings: &str) -> (WholeRun, Settings) {
    let original = run(settings);
    let whole = original.whole_run(&loader());
    let again = CactusRun::parse(&whole.text).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(again.grid(), original.grid());
    assert_eq!(again.whole_run(&loader()).changed, [0; 0], "{}", whole.text);
    let settings = syntax::parse(&whole.text).unwrap();
    assert!(settings.iter().all(|(_, each)| each.value.text().is_some()));
    let added = settings
        .statements
        .iter()
        .filter(|each| each.span.start >= whole.text.find("# Read the").unwrap());
    let keys: Vec<_> = added.flat_map(|each| &each.keys).collect();
    assert_eq!(
        keys.len(),
        BTreeSet::from_iter(&keys).len(),
        "{}",
        whole.text
    );
    (whole, settings)
}

fn text(settings: &Settings, key: &str) -> String {
    settings.lookup(key).text().unwrap()
}

#[test]
fn another_thorns_data_become_comments() {
    let (whole, settings) = rewritten(
        "ActiveThorns = \"HydroBase\n  TOVSolver # the star\n  Time\"
         ADMBase::initial_data = \"tov\" Time::dtfac = 0.25 HydroBase::initial_hydro = tov
         Cactus::cctk_itlast = 4
         tovsolver::TOV_Rho_Central[0] = 1.28e-3 # dense
         ADMBase::initial_dtlapse = \"tov\" ADMBase::initial_shift = tov",
    );
    assert_eq!(whole.changed, [1, 2, 3, 4, 6, 7]);
    assert!(whole.summary().contains("lines 1–4, 6–7 as comments"));
    assert!(
        whole
            .text
            .contains("# (isobh) tovsolver::TOV_Rho_Central[0] = 1.28e-3 # dense\n")
    );
    assert!(settings.activation("TOVSolver").is_none() && settings.activation("Time").is_some());
    assert!(settings.iter().all(|(key, _)| !key.starts_with("tov")));
    for (key, value) in [
        ("ADMBase::initial_data", "Cartesian Minkowski"),
        ("ADMBase::initial_dtlapse", "zero"),
        ("HydroBase::initial_hydro", "zero"),
        ("Time::dtfac", "0.25"),
    ] {
        assert_eq!(text(&settings, key), value);
    }
}

#[test]
fn a_thorn_is_known_by_its_keyword_and_stays_if_the_run_uses_it() {
    let stays = |thorn: &str, lines: &str| {
        let file = format!(
            "ActiveThorns = \"{thorn}\"\n{thorn}::par_b = 3\n\
             ADMBase::initial_lapse = \"{thorn}-averaged\"\n{lines}"
        );
        let (_, settings) = rewritten(&file);
        assert_eq!(text(&settings, "ADMBase::initial_lapse"), "one");
        let active = settings.activation(thorn).is_some();
        assert_eq!(settings.given(&format!("{thorn}::par_b")).is_some(), active);
        active
    };
    assert!(!stays("MyData", "") && !stays("Exact", "ADMBase::evolution_method = exact"));
    assert!(!stays("TwoPunctures", "a::b = \"\n # TwoPunctures::mp\n\""));
    assert!(stays("MyData", "ADMBase::evolution_method = MyData"));
    assert!(stays(
        "TwoPunctures",
        "CoordBase::xmax = 2 * TwoPunctures::par_b"
    ));
    assert!(stays("TwoPunctures", "$b = TwoPunctures::par_b"));
    assert!(stays("ShiftedKerrSchild", "ActiveThorns = \"GiRaFFEfood\""));
    assert!(stays(
        "TwoPunctures",
        "IOASCII::out0D_vars = \"twopunctures::energy\""
    ));
}

#[test]
fn every_conflicting_value_gives_way() {
    let (whole, settings) = rewritten(
        "IsoBH::file_spacing = [1, 1, 7]
         IO::filereader_ID_dir = \"old\"
         IO::filereader_ID_dir = \"old\"
         ADMBase::metric_type = \"static conformal\"
         ADMBase::evolution_method = \"ID-apply-always\"
         ADMBase::initial_shift = none
         IsoBH::parameter_file = \"other.toml\"",
    );
    assert_eq!(whole.changed, [1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(text(&settings, "IsoBH::file_spacing[0]"), "1");
    assert_eq!(text(&settings, "IO::filereader_ID_dir"), "/data");
    assert_eq!(text(&settings, "ADMBase::initial_shift"), "zero");
    assert_eq!(text(&settings, "TmunuBase::stress_energy_at_RHS"), "no");
}

#[test]
fn an_evolution_gets_the_areal_source_or_the_reason_why_not() {
    let (whole, settings) = rewritten("ADMBase::evolution_method = Baikal");
    assert!(whole.changed.is_empty());
    assert_eq!(text(&settings, "IsoBH::matter_source"), "areal");
    assert_eq!(text(&settings, "ADMBase::initial_dtshift"), "zero");

    let binary = loader().with_matter_file(Err("two holes"));
    let warnings = |lines: &str, loader: Loader<'_>| {
        let file = format!("ADMBase::evolution_method = ML_BSSN\n{lines}");
        run(&file).loading(&loader).warnings.join("\n")
    };
    assert!(warnings("", binary).contains("stop this run: two holes"));
    assert_eq!(warnings("IsoBH::matter_source = fixed", binary), "");
    let maxwell = "IsoBH::matter = none IsoBH::electric_field = \"ProcaBase::Ei\"";
    assert!(warnings(maxwell, binary).contains("output.extra"));
    assert_eq!(
        warnings(maxwell, binary.with_extra(&Field::ELECTRIC_FIELD)),
        ""
    );
    assert!(warnings("IO::recover = auto", loader()).contains("checkpoint"));
}

#[test]
fn the_fields_of_procabase_start_from_zero_if_their_thorn_has_gone() {
    let zeroed = |lines: &str| {
        let (_, settings) = rewritten(&format!("ActiveThorns = \"ProcaBase\"\n{lines}"));
        let variables = settings.given("IsoBH::zero_variables");
        variables.map_or(0, |each| each.text().unwrap().split_whitespace().count())
    };
    assert_eq!(zeroed("ADMBase::initial_data = Proca_simpleID"), 4);
    assert_eq!(zeroed("IsoBH::electric_field = \"ProcaBase::Ei\""), 4);
    assert_eq!(zeroed("ActiveThorns = \"MyWavePacket\""), 0);
}

#[test]
fn a_line_that_changes_the_metric_after_the_read_is_named() {
    let noise = |group: &str| format!("Noise::apply_id_noise = yes Noise::id_vars = \"{group}\"");
    for (lines, is_named) in [
        ("NoExcision::num_regions = 1", true),
        ("NoExcision::num_regions = 0", false),
        ("CT_MultiLevel::fill_ADM = \"no\"", false),
        (
            "NoExcision::num_regions = 1 IsoBH::protect_metric = no",
            false,
        ),
        (&noise("ADMBase::curv"), true),
        (&noise("ADMBase::lapse"), false),
    ] {
        let warnings = rewritten(&format!("\n{lines}")).0.warnings;
        assert_eq!(warnings.len(), usize::from(is_named), "{lines}");
        assert!(warnings.iter().all(|each| each.contains("line 2, No")));
    }
}
