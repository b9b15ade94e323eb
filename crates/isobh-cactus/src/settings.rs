//! The parameters that a file sets, and the defaults of those that shape the grid.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::{Range, RangeInclusive};

use crate::error::{CactusError, excerpt};
use crate::value::Value::{self, Boolean, Integer, Real, Text, Unknown};

/// The axes, as parameter names spell them.
pub(super) const AXES: [char; 3] = ['x', 'y', 'z'];

/// Builds one value for each axis, or stops at the first failure.
pub(super) fn for_axes<T>(
    read: impl Fn(usize) -> Result<T, CactusError>,
) -> Result<[T; 3], CactusError> {
    Ok([read(0)?, read(1)?, read(2)?])
}

/// One parameter and its value.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub key: String,
    /// There is none for a default.
    pub line: Option<usize>,
    pub written: String,
    pub value: Value,
}

impl Setting {
    pub fn refuse(&self, problem: impl Into<String>) -> CactusError {
        CactusError::Setting {
            line: self.line,
            key: excerpt(&self.key),
            value: self.written.clone(),
            problem: problem.into(),
        }
    }

    /// The statement with its line, for a message.
    pub fn cited(&self) -> String {
        let line = self.line.unwrap_or_default();
        format!("line {line}, {} = {}", self.key, self.written)
    }

    fn expected<T>(&self, value: Option<T>, what: &str) -> Result<T, CactusError> {
        value.ok_or_else(|| match &self.value {
            Unknown(reason) => self.refuse(reason),
            _ => self.refuse(format!("expected {what}")),
        })
    }

    pub fn real(&self) -> Result<f64, CactusError> {
        let number = self.value.number().filter(|number| number.is_finite());
        self.expected(number, "a finite number")
    }

    pub fn integer(&self, range: RangeInclusive<i32>) -> Result<i64, CactusError> {
        let integer = self.value.integer().filter(|value| range.contains(value));
        let what = format!("a whole number from {} to {}", range.start(), range.end());
        self.expected(integer.map(i64::from), &what)
    }

    pub fn boolean(&self) -> Result<bool, CactusError> {
        self.expected(self.value.boolean(), "yes or no")
    }

    pub fn text(&self) -> Result<String, CactusError> {
        self.expected(self.value.text(), "a string")
    }

    /// Which of `choices` the value is, in any letter case.
    pub fn keyword(&self, choices: &[&'static str]) -> Result<&'static str, CactusError> {
        let text = self.text()?;
        let choice = choices.iter().find(|word| word.eq_ignore_ascii_case(&text));
        self.expected(choice.copied(), &format!("one of {choices:?}"))
    }

    /// The numbers of a string such as `"[3, 3, 2]"` or `"[[1,1,1], [2,2,2]]"`, in order.
    pub fn integers(&self) -> Result<Vec<i64>, CactusError> {
        let integers = (self.text()?)
            .split(|c: char| c.is_whitespace() || "[],".contains(c))
            .filter(|word| !word.is_empty())
            .map(|word| word.parse::<u32>().ok().map(i64::from))
            .collect();
        self.expected(integers, "a list of whole numbers, such as \"[3, 3, 2]\"")
    }
}

/// One statement of a file.
#[derive(Clone, Debug)]
pub(super) struct Statement {
    /// Its bytes in the file.
    pub span: Range<usize>,
    pub line: usize,
    /// The [`canonical`] keys that it sets.
    pub keys: Vec<String>,
    /// The thorns that it activates, as it spells them.
    pub thorns: Vec<String>,
}

/// Everything that a parameter file sets.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub statements: Vec<Statement>,
    by_key: HashMap<String, Setting>,
    /// The active thorns in lower case, each with its line.
    thorns: HashMap<String, Option<usize>>,
}

impl Settings {
    pub fn insert(&mut self, mut setting: Setting) {
        let key = canonical(&setting.key);
        if let Some(earlier) = self.by_key.get(&key)
            && !earlier.value.same_setting(&setting.value)
        {
            let (line, value) = (earlier.line.unwrap_or_default(), &earlier.written);
            setting.value = Unknown(format!("line {line} sets it to {value}: keep one of them"));
        }
        if let Some(statement) = self.statements.last_mut() {
            statement.keys.push(key.clone());
        }
        self.by_key.insert(key, setting);
    }

    /// Makes unknown, for `reason`, every value that `other` does not share.
    pub fn keep_shared(&mut self, other: &Self, reason: &str) {
        for (key, setting) in &mut self.by_key {
            if setting.value.text() != other.lookup(key).value.text() {
                setting.value = Unknown(reason.to_owned());
            }
        }
    }

    pub fn activate(&mut self, setting: &Setting) -> Result<(), CactusError> {
        for thorn in setting.text()?.split_whitespace() {
            self.thorns.insert(thorn.to_ascii_lowercase(), setting.line);
            if let Some(statement) = self.statements.last_mut() {
                statement.thorns.push(thorn.to_owned());
            }
        }
        Ok(())
    }

    /// The statement that activates `thorn`, if there is one.
    pub fn activation(&self, thorn: &str) -> Option<Setting> {
        let &line = self.thorns.get(&thorn.to_ascii_lowercase())?;
        Some(Setting {
            key: "ActiveThorns".to_owned(),
            line,
            written: format!("\"{thorn}\""),
            value: Text(thorn.to_owned()),
        })
    }

    /// The file's own setting of `key`.
    pub fn given(&self, key: &str) -> Option<&Setting> {
        self.by_key.get(&canonical(key))
    }

    /// The file's setting of `key`, or else its default.
    pub fn lookup(&self, key: &str) -> Cow<'_, Setting> {
        if let Some(setting) = self.given(key) {
            return Cow::Borrowed(setting);
        }
        let value = default(&canonical(key))
            .unwrap_or_else(|| Unknown(format!("{} is not set above its use", excerpt(key))));
        Cow::Owned(Setting {
            key: key.to_owned(),
            line: None,
            written: match &value {
                Text(text) => format!("\"{text}\""),
                _ => value.text().unwrap_or_default(),
            },
            value,
        })
    }

    /// Every setting, under its [`canonical`] key.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Setting)> {
        self.by_key.iter().map(|(key, value)| (key.as_str(), value))
    }
}

/// A key in lower case, under the thorn's name and not that of the interface it implements.
pub(super) fn canonical(key: &str) -> String {
    let key = key.to_ascii_lowercase();
    match key.split_once("::") {
        Some(("driver", name)) => format!("carpet::{name}"),
        Some(("grid", name)) => format!("cartgrid3d::{name}"),
        Some(("io", name)) => format!("ioutil::{name}"),
        Some(("methodoflines", name)) => format!("mol::{name}"),
        _ => key,
    }
}

/// Whether `key` is declared as a real number, if that is known.
pub(super) fn is_real(key: &str) -> Option<bool> {
    /// The beginnings of the names of other real parameters that a grid is often built from.
    const REAL: &str = "twopunctures::par_ twopunctures::center_offset twopunctures::target_m_ \
                        puncturetracker::initial_ time::dtfac cactus::cctk_final_time";
    let key = canonical(key);
    let listed = REAL.split_whitespace().any(|start| key.starts_with(start));
    (default(&key).map(|value| matches!(value, Real(_)))).or(listed.then_some(true))
}

/// The default of a parameter that the grid depends on. `key` is [`canonical`].
pub(super) fn default(key: &str) -> Option<Value> {
    let (thorn, name) = key.split_once("::")?;
    match thorn {
        "coordbase" => coordbase_default(name),
        "carpet" => carpet_default(name),
        "carpetregrid2" => regrid_default(name).or_else(|| centre_default(name)),
        "cartgrid3d" => Some(match name {
            "type" => Text("box".to_owned()),
            "domain" => Text("full".to_owned()),
            "bitant_plane" => Text("xy".to_owned()),
            "quadrant_direction" | "rotation_axis" => Text("z".to_owned()),
            _ => return None,
        }),
        "mol" => (name == "mol_intermediate_steps").then_some(Integer(3)),
        _ => None,
    }
}

fn coordbase_default(name: &str) -> Option<Value> {
    let face = name.strip_suffix("_lower").or(name.strip_suffix("_upper"));
    if let Some(stem) = face {
        return match stem.strip_suffix(AXES)? {
            "boundary_size_" => Some(Integer(1)),
            "boundary_shiftout_" => Some(Integer(0)),
            "boundary_internal_" | "boundary_staggered_" => Some(Boolean(false)),
            _ => None,
        };
    }
    match (name, name.strip_prefix(AXES), name.strip_suffix(AXES)) {
        ("domainsize", ..) => Some(Text("minmax".to_owned())),
        ("spacing", ..) => Some(Text("gridspacing".to_owned())),
        (_, Some("min"), _) => Some(Real(0.0)),
        (_, Some("max" | "extent"), _) | (.., Some("d")) => Some(Real(1.0)),
        (.., Some("ncells_")) => Some(Integer(1)),
        (.., Some("zero_origin_")) => Some(Boolean(false)),
        _ => None,
    }
}

fn carpet_default(name: &str) -> Option<Value> {
    Some(match name {
        "domain_from_coordbase"
        | "domain_from_multipatch"
        | "periodic"
        | "use_buffer_zones"
        | "use_overlap_zones"
        | "use_tapered_grids" => Boolean(false),
        "ghost_size" | "num_integrator_substeps" => Integer(-1),
        "additional_buffer_zones" | "additional_overlap_zones" | "convergence_level" => Integer(0),
        "ghost_size_x"
        | "ghost_size_y"
        | "ghost_size_z"
        | "max_refinement_levels"
        | "num_convergence_levels"
        | "num_maps"
        | "prolongation_order_space"
        | "prolongation_order_time" => Integer(1),
        "convergence_factor" | "refinement_factor" => Integer(2),
        "refinement_centering" => Text("vertex".to_owned()),
        "base_extents"
        | "ghost_sizes"
        | "prolongation_orders_space"
        | "space_refinement_factors" => Text(String::new()),
        _ => return None,
    })
}

fn regrid_default(name: &str) -> Option<Value> {
    Some(match name {
        "adaptive_refinement"
        | "snap_to_coarse"
        | "symmetry_parity"
        | "symmetry_periodic_x"
        | "symmetry_periodic_y"
        | "symmetry_periodic_z"
        | "symmetry_rotating90"
        | "symmetry_rotating180" => Boolean(false),
        "ensure_proper_nesting" => Boolean(true),
        "boundary_shiftout" | "num_centres" => Integer(0),
        "granularity" => Integer(1),
        "min_distance" => Integer(4),
        "min_fraction" => Real(0.9),
        _ => return None,
    })
}

/// The parameters of CarpetRegrid2's ten centres, such as `radius_x_2[3]`.
fn centre_default(name: &str) -> Option<Value> {
    let (stem, centre) = name.split('[').next()?.rsplit_once('_')?;
    if centre.starts_with('0') || !matches!(centre.parse(), Ok(1..=10)) {
        return None;
    }
    match (stem, name.ends_with(']')) {
        ("num_levels", false) => Some(Integer(1)),
        ("active", false) => Some(Boolean(true)),
        ("position_x" | "position_y" | "position_z", false) => Some(Real(0.0)),
        ("radius" | "radius_x" | "radius_y" | "radius_z", true) => Some(Real(-1.0)),
        _ => None,
    }
}
