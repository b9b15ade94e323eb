//! Other thorns' initial data, which would overwrite ours or be mixed with them.

use crate::lines::Lines;
use crate::settings::Setting;

/// The toolkit's thorns that only make initial data. Some run whenever they are active. After a
/// slash comes the implementation, under which a thorn's parameters may also be set.
const KNOWN: &str = "CT_MultiLevel DistortedBHIVP Exact FishboneMoncriefID GaugeWave \
    GRHydro_InitData/GRHydro_init_data Hydro_RNSID IDAnalyticBH IDAxiBrillBH IDAxiOddBrillBH/AxiOdd \
    IDBrillData IDConstraintViolate IDFileADM IDLinearWaves KerrSchild Meudon_Bin_BH/ID_Bin_BH \
    Meudon_Bin_NS Meudon_Mag_NS/ID_Mag_NS Minkowski ModifiedSchwarzschildBL Proca_simpleID \
    ReadInterpolate RotatingDBHIVP ShiftedGaugeWave ShiftedKerrSchild TOVSolver TwoPunctures \
    TwoPunctures_KerrProca Vaidya2";

/// The keywords that choose initial data, and the values that choose none. The first replaces
/// any other.
const KEYWORDS: [(&str, &[&str]); 10] = [
    ("ADMBase::initial_data", &["Cartesian Minkowski"]),
    ("ADMBase::initial_lapse", &["one"]),
    ("ADMBase::initial_shift", &["zero"]),
    ("ADMBase::initial_dtlapse", &["zero", "none"]),
    ("ADMBase::initial_dtshift", &["zero", "none"]),
    ("HydroBase::initial_hydro", &["zero"]),
    ("HydroBase::initial_Bvec", &["zero", "none"]),
    ("HydroBase::initial_Avec", &["zero", "none"]),
    ("HydroBase::initial_Aphi", &["zero", "none"]),
    ("IsoBH::parameter_file", &[""]),
];

/// ADMBase's evolution methods, with which a thorn can set its data again in every step.
const METHODS: [&str; 5] = ["", "lapse_", "shift_", "dtlapse_", "dtshift_"];

/// Thorns of [`KNOWN`], each with a thorn that does not start without it.
const INHERITED: [(&str, &str); 1] = [("ShiftedKerrSchild", "GiRaFFEfood")];

/// The switches with which a thorn changes the metric whoever made it.
const CHANGES: [&str; 2] = ["CT_MultiLevel::fill_ADM", "NoExcision::num_regions"];

/// Takes other initial data out of the file `text`.
pub(super) fn displace(lines: &mut Lines<'_>, text: &str) {
    let settings = lines.settings;
    let mut chosen = Vec::new();
    for (key, neutral) in KEYWORDS {
        if let Some(given) = settings.given(key)
            && given.keyword(neutral).is_err()
        {
            lines.require(key, &format!("\"{}\"", neutral[0]));
            chosen.extend(given.value.text());
        }
    }
    for method in METHODS {
        let key = format!("ADMBase::{method}evolution_method");
        let value = settings.lookup(&key).value.text().unwrap_or_default();
        if names(&value, "ID") || known(&value).is_some() {
            lines.remove(&key);
        }
    }
    for statement in &settings.statements {
        for thorn in &statement.thorns {
            let is_chosen = chosen.iter().any(|value| names(value, thorn));
            let is_ours = thorn.eq_ignore_ascii_case("IsoBH");
            if let Some(spellings) = known(thorn).or((is_chosen && !is_ours).then_some(thorn)) {
                remove(lines, text, spellings, statement.line);
            }
        }
    }
}

/// Names the lines that change the metric after the read. They may be meant, so they stay.
pub(super) fn warn_of_changes(lines: &mut Lines<'_>) {
    let is_off = |setting: &Setting| {
        setting.value.boolean() == Some(false) || setting.value.integer() == Some(0)
    };
    if lines.given("IsoBH::protect_metric").is_some_and(is_off) {
        return;
    }
    let has_geometry = |setting: &Setting| {
        let variables = setting.value.text().unwrap_or_default();
        let variables = variables.to_ascii_lowercase();
        (["metric", "curv", "g", "k"].iter())
            .any(|start| variables.contains(&format!("admbase::{start}")))
    };
    let is_noisy = lines.given("Noise::id_vars").is_some_and(has_geometry);
    let noise = is_noisy.then_some("Noise::apply_id_noise");
    for key in CHANGES.into_iter().chain(noise) {
        if let Some(switch) = lines.given(key).filter(|switch| !is_off(switch)) {
            lines.warn(format!(
                "the Cactus file's {}, changes the metric after it is read, so the thorn will \
                 stop the run: remove that line, or set IsoBH::protect_metric = no",
                switch.cited()
            ));
        }
    }
}

/// The entry of [`KNOWN`] for a thorn.
fn known(thorn: &str) -> Option<&'static str> {
    KNOWN.split_whitespace().find(|entry| names(entry, thorn))
}

/// Whether `thorn` is the first word of `value`, as in `twopunctures-averaged`.
fn names(value: &str, thorn: &str) -> bool {
    let first = value.split(['-', ' ', '/']).next();
    first.is_some_and(|word| word.eq_ignore_ascii_case(thorn))
}

/// Takes a thorn out, unless the rest of the file uses it. With its keywords gone it then sets
/// nothing, or else the IsoBH thorn stops the run.
fn remove(lines: &mut Lines<'_>, text: &str, spellings: &str, line: usize) {
    let settings = lines.settings;
    let thorn = spellings.split('/').next().unwrap_or(spellings);
    if (INHERITED.iter()).any(|&(parent, heir)| parent == thorn && lines.is_active(heir)) {
        return;
    }
    let prefix = |name: &str| name.to_ascii_lowercase() + "::";
    let prefixes: Vec<_> = spellings.split('/').map(prefix).collect();
    let mut own = Vec::new();
    for (number, statement) in settings.statements.iter().enumerate() {
        let Some(key) = statement.keys.first() else {
            if statement.thorns.is_empty() && mentions(&text[statement.span.clone()], &prefixes) {
                return;
            }
            continue;
        };
        if prefixes.iter().any(|prefix| key.starts_with(prefix)) {
            own.push(number);
        } else if !lines.dropped.contains(&number) {
            let value = settings.lookup(key).value.text().unwrap_or_default();
            let evolves = key.ends_with("evolution_method") && names(&value, thorn);
            if evolves || mentions(&text[statement.span.clone()], &prefixes) {
                return;
            }
        }
    }
    lines.remove_thorn(thorn, line, own);
}

/// Whether a statement has a name that starts with one of `prefixes`, outside its comments.
fn mentions(statement: &str, prefixes: &[String]) -> bool {
    let in_name = |c: char| c.is_ascii_alphanumeric() || "_:".contains(c);
    let statement = statement.to_ascii_lowercase().replace(" ::", "::");
    (statement.lines())
        .filter(|line| !line.trim_start().starts_with('#'))
        .flat_map(|line| line.split(|c| !in_name(c)))
        .any(|name| prefixes.iter().any(|prefix| name.starts_with(prefix)))
}
