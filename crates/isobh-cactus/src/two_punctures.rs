//! The holes that a run's TwoPunctures settings describe.
//!
//! The conventions are those of the thorn of Ansorg, Brügmann and Tichy (2004, Phys. Rev. D 70,
//! 064011). Each of its parameters is honoured, noted as having no effect here, or refused.

use std::array::from_fn;

use crate::error::CactusError;
use crate::settings::{Setting, Settings, for_axes};
use crate::syntax;
use crate::value::Value;

/// The single values that [`TwoPunctures::parse`] reads, or that only schedule and report.
const SCALARS: &str = "give_bare_mass par_b par_m_plus par_m_minus target_m_plus target_m_minus \
    swap_xz initial_lapse_psi_exponent tp_epsilon tp_tiny tp_extend_radius verbose keep_u_around \
    rescale_sources use_external_initial_guess do_residuum_debug_output do_initial_debug_output \
    schedule_in_admbase_initialdata";
/// The vectors that it reads.
const VECTORS: &str = "par_p_plus par_p_minus par_s_plus par_s_minus center_offset";
/// What sets the thorn's own accuracy.
const RESOLUTION: &str =
    "npoints_a npoints_b npoints_phi newton_tol newton_maxit adm_tol grid_setup_method";
/// What has to stay switched off, and why.
const SWITCHES: [(&str, &str); 3] = [
    (
        "use_sources",
        "the matter of another thorn cannot enter the solve",
    ),
    (
        "multiply_old_lapse",
        "the lapse of another thorn is not known here",
    ),
    (
        "solve_momentum_constraint",
        "the curvature is that of Bowen and York alone",
    ),
];

/// A value, with the parameter that is most to blame for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Traced<T> {
    /// The value.
    pub value: T,
    /// The parameter.
    pub key: String,
    /// Its line, unless it has its default.
    pub line: Option<usize>,
    /// Its value as the file writes it.
    pub written: String,
}

impl<T> Traced<T> {
    fn new(value: T, setting: &Setting) -> Self {
        Self {
            value,
            key: setting.key.clone(),
            line: setting.line,
            written: setting.written.clone(),
        }
    }
}

/// One hole, in the coordinates of the grid.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Puncture {
    /// Its bare mass, or its target mass.
    pub mass: Traced<f64>,
    /// Where it is.
    pub center: Traced<[f64; 3]>,
    /// Its momentum.
    pub momentum: Traced<[f64; 3]>,
    /// Its spin.
    pub spin: Traced<[f64; 3]>,
}

/// The initial data of a run that uses TwoPunctures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TwoPunctures {
    /// The holes, the one at +b first. One without mass is left out.
    pub holes: Vec<Puncture>,
    /// Whether their masses are bare.
    pub is_bare: bool,
    /// `ADMBase::initial_lapse`, in lower case.
    pub lapse: Traced<&'static str>,
    /// `initial_lapse_psi_exponent`.
    pub lapse_exponent: Traced<f64>,
    /// `TP_epsilon`, `TP_Tiny` and `TP_Extend_Radius`.
    pub smoothing: [Traced<f64>; 3],
    /// The settings of its resolution, which isobh does not need.
    pub unneeded: Vec<String>,
}

impl TwoPunctures {
    /// Reads the text of a parameter file. Its grid need not be one that is modelled.
    ///
    /// Fails if the run takes its data from elsewhere, and on a setting that would change the
    /// data in a way that isobh does not reproduce.
    pub fn parse(text: &str) -> Result<Self, CactusError> {
        let settings = syntax::parse(text)?;
        let lapse = check_admbase(&settings)?;
        let unneeded = check_parameters(&settings)?;
        let thorn = Thorn(&settings);
        let is_bare = thorn
            .get("give_bare_mass", Value::Boolean(true))
            .boolean()?;
        let mut holes = Vec::new();
        for (side, sign) in [("plus", 1.0), ("minus", -1.0)] {
            holes.extend(thorn.hole(side, sign, is_bare)?);
        }
        if holes.is_empty() {
            return Err(thorn
                .mass("plus", is_bare)
                .refuse("neither hole has a mass"));
        }
        let [epsilon, tiny, radius] =
            ["TP_epsilon", "TP_Tiny", "TP_Extend_Radius"].map(|name| thorn.real(name, 0.0));
        Ok(Self {
            holes,
            is_bare,
            lapse,
            lapse_exponent: thorn.real("initial_lapse_psi_exponent", -2.0)?,
            smoothing: [epsilon?, tiny?, radius?],
            unneeded,
        })
    }
}

/// The file's setting of `key`, or else `default`.
fn or_default(settings: &Settings, key: &str, default: Value) -> Setting {
    settings.given(key).cloned().unwrap_or_else(|| Setting {
        key: key.into(),
        line: None,
        written: default.text().unwrap_or_default(),
        value: default,
    })
}

/// Refuses initial data that are not the thorn's alone, and returns the lapse.
fn check_admbase(settings: &Settings) -> Result<Traced<&'static str>, CactusError> {
    let choose = |key: &str, default: &str, choices: &[&'static str], advice: &str| {
        let setting = or_default(settings, key, Value::Text(default.into()));
        let choice = setting
            .keyword(choices)
            .map_err(|_| setting.refuse(advice))?;
        Ok(Traced::new(choice, &setting))
    };
    let advice = "a Cactus file gives the holes only if this is \"twopunctures\"; describe them in a TOML \
                  file, and name this one as its grid.cactus_parfile";
    choose(
        "ADMBase::initial_data",
        "Cartesian Minkowski",
        &["twopunctures"],
        advice,
    )?;
    let advice = "punctures have no shift; set this to \"zero\"";
    choose("ADMBase::initial_shift", "zero", &["zero", "none"], advice)?;
    let advice = "the matter of another thorn cannot be part of these data";
    choose(
        "HydroBase::initial_hydro",
        "zero",
        &["zero", "none"],
        advice,
    )?;
    let lapses = [
        "one",
        "twopunctures-antisymmetric",
        "twopunctures-averaged",
        "psi^n",
        "brownsville",
    ];
    let advice = format!("this lapse is another thorn's; those of TwoPunctures are {lapses:?}");
    choose("ADMBase::initial_lapse", "one", &lapses, &advice)
}

/// Refuses what is not reproduced, and returns the settings of the resolution.
fn check_parameters(settings: &Settings) -> Result<Vec<String>, CactusError> {
    let own = settings
        .iter()
        .filter_map(|(key, setting)| Some((key.strip_prefix("twopunctures::")?, setting)));
    let mut own: Vec<_> = own.collect();
    own.sort_by_key(|&(name, setting)| (setting.line, name));
    let mut unneeded = Vec::new();
    for (name, setting) in own {
        let (stem, index) = name.split_once('[').unwrap_or((name, "0]"));
        let is_in = |list: &str| list.split_whitespace().any(|known| known == stem);
        match SWITCHES.iter().find(|&&(switch, _)| switch == stem) {
            Some((_, reason)) if setting.boolean()? => {
                return Err(setting.refuse(format!("{reason}; switch this off")));
            }
            Some(_) => {}
            None if is_in(RESOLUTION) => unneeded.push(setting.key.clone()),
            None if is_in(SCALARS) && stem == name => {}
            None if is_in(VECTORS) && ["0]", "1]", "2]"].contains(&index) => {}
            None => {
                return Err(
                    setting.refuse("isobh does not know what this does to the data; remove it")
                );
            }
        }
    }
    Ok(unneeded)
}

/// The thorn's parameters.
struct Thorn<'a>(&'a Settings);

impl Thorn<'_> {
    fn get(&self, name: &str, default: Value) -> Setting {
        or_default(self.0, &format!("TwoPunctures::{name}"), default)
    }

    fn real(&self, name: &str, default: f64) -> Result<Traced<f64>, CactusError> {
        let setting = self.get(name, Value::Real(default));
        Ok(Traced::new(setting.real()?, &setting))
    }

    /// It is traced to its largest component.
    fn vector(&self, name: &str) -> Result<Traced<[f64; 3]>, CactusError> {
        if let Some(whole) = self.0.given(&format!("TwoPunctures::{name}")) {
            return Err(whole.refuse(format!(
                "this has three components; set {name}[0] and so on"
            )));
        }
        let settings: [_; 3] =
            from_fn(|axis| self.get(&format!("{name}[{axis}]"), Value::Real(0.0)));
        let value = for_axes(|axis| settings[axis].real())?;
        let largest = (0..3).max_by(|&a, &b| value[a].abs().total_cmp(&value[b].abs()));
        Ok(Traced::new(value, &settings[largest.unwrap_or(0)]))
    }

    fn mass(&self, side: &str, is_bare: bool) -> Setting {
        match is_bare {
            true => self.get(&format!("par_m_{side}"), Value::Real(1.0)),
            false => self.get(&format!("target_M_{side}"), Value::Real(0.5)),
        }
    }

    fn hole(&self, side: &str, sign: f64, is_bare: bool) -> Result<Option<Puncture>, CactusError> {
        let mass = self.mass(side, is_bare);
        let mut momentum = self.vector(&format!("par_P_{side}"))?;
        let mut spin = self.vector(&format!("par_S_{side}"))?;
        if mass.real()? == 0.0 {
            return match [momentum.value, spin.value] == [[0.0; 3]; 2] {
                true => Ok(None),
                false => Err(mass.refuse("a puncture that moves or spins needs a mass")),
            };
        }
        let half_distance = self.get("par_b", Value::Real(1.0));
        if half_distance.real()? <= 0.0 {
            return Err(half_distance.refuse("this must be positive"));
        }
        let mut center = self.vector("center_offset")?.value;
        if self.get("swap_xz", Value::Boolean(false)).boolean()? {
            center[2] += sign * half_distance.real()?;
            momentum.value.reverse();
            // The swap is a reflection, which reverses a spin.
            spin.value = from_fn(|axis| 0.0 - spin.value[2 - axis]);
        } else {
            center[0] += sign * half_distance.real()?;
        }
        Ok(Some(Puncture {
            mass: Traced::new(mass.real()?, &mass),
            center: Traced::new(center, &half_distance),
            momentum,
            spin,
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(settings: &str) -> Result<TwoPunctures, String> {
        let text = format!(
            "ADMBase::initial_data = \"TwoPunctures\"\n{}",
            settings.replace('~', "TwoPunctures::")
        );
        TwoPunctures::parse(&text).map_err(|error| format!("{:?} {error}", error.line()))
    }

    #[test]
    fn the_defaults_are_two_bare_holes_at_rest() {
        let run = parse("~npoints_A = 40\n~verbose = yes\n~use_sources = no").unwrap();
        let holes: Vec<_> = run
            .holes
            .iter()
            .map(|hole| (hole.mass.value, hole.center.value))
            .collect();
        assert_eq!(holes, [(1.0, [1.0, 0.0, 0.0]), (1.0, [-1.0, 0.0, 0.0])]);
        assert_eq!((run.is_bare, run.lapse.value), (true, "one"));
        assert_eq!(run.unneeded, ["TwoPunctures::npoints_A"]);
    }

    #[test]
    fn the_swap_reflects_the_holes_but_not_their_offset() {
        let run = parse(
            "~swap_xz = yes\n~par_b = 3\n~center_offset = [1, 0, 2]\n~par_m_minus = 0\n\
             ~par_P_plus = [0.1, 0.2, 0.3]\n~par_S_plus[0] = 0.4\n~par_S_plus[1] = 0.5",
        );
        let [hole] = &run.unwrap().holes[..] else {
            panic!("the second hole has no mass")
        };
        assert_eq!(hole.center.value, [1.0, 0.0, 5.0]);
        assert_eq!(hole.momentum.value, [0.3, 0.2, 0.1]);
        assert_eq!(
            (hole.spin.value, hole.spin.line),
            ([0.0, -0.5, -0.4], Some(8))
        );
    }

    #[test]
    fn what_would_change_the_data_is_refused_by_name() {
        for line in [
            "~use_sources = yes",
            "~multiply_old_lapse = yes",
            "~par_q_plus = 0.1",
            "~par_S_plus[3] = 0.1",
            "~par_P_plus = 0.1",
            "~par_b = 0",
            "~par_b[0] = 3",
            "~par_m_plus = 0\n~par_P_plus[0] = 1",
            "ADMBase::initial_shift = \"kerr\"",
            "ADMBase::initial_lapse = \"tov\"",
            "HydroBase::initial_hydro = \"tov\"",
        ] {
            let (error, name) = (
                parse(line).unwrap_err(),
                line.split([' ', '~']).find(|word| !word.is_empty()),
            );
            assert!(
                error.starts_with("Some(2)") && error.contains(name.unwrap()),
                "{error}"
            );
        }
    }
}
