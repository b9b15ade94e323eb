//! What the variables of the toolkit's files mean, which the parameters of their run can change.

use std::collections::BTreeSet;

use isobh_fields::{Field, Group, Tensor};

use super::names::DatasetName;
use super::run::Run;
use super::survey::Survey;
use crate::input::folder::open;
use crate::input::needs::is_matter;
use crate::input::{ReadError, Selection};

#[derive(Default)]
pub(super) struct Meaning {
    pub run: Run,
    /// Whether γᵢⱼ is ψ⁴ times the stored metric. ψ then stands as the conformal factor.
    pub is_conformal: bool,
    pub notes: Vec<String>,
    pub doubts: Vec<String>,
}

/// Also drops the variables that have no bearing on the constraints.
pub(super) fn interpret(survey: &mut Survey, selection: &Selection) -> Result<Meaning, ReadError> {
    let mut meaning = Meaning::default();
    let is_metric = |name: &DatasetName| name.field == Field::Gxx;
    let metric = (survey.files.iter()).find(|file| file.names.iter().any(is_metric));
    let (Some(metric), None) = (metric, survey.record()) else {
        return Ok(meaning);
    };
    let file = open(metric.path)?;
    meaning.run = Run::read(&file);
    meaning.settle_metric(survey, conformal_state(&file, survey.iteration))?;
    meaning.settle_electric_field(survey);
    meaning.drop_partial_output(survey, selection);

    let method = meaning.run.get("twopunctures::grid_setup_method");
    if meaning.run.get("admbase::initial_data") == Some("twopunctures")
        && method != Some("evaluation")
    {
        meaning.notes.push(
            "TwoPunctures filled the grid by Taylor expansion, whose error breaks the \
             constraints; TwoPunctures::grid_setup_method = \"evaluation\" has no such error."
                .into(),
        );
    }
    let start = meaning.run.get("hydrobase::initial_hydro");
    let has_fluid = survey.has_fluid || start.is_some_and(|start| start != "zero");
    if has_fluid && !survey.names().any(|name| is_matter(name.field)) {
        meaning.doubts.push(
            "The run has a fluid, but the files hold no T_μν, so the data were taken for a vacuum: \
             add TmunuBase::stress_energy_scalar, stress_energy_vector and stress_energy_tensor, \
             with ADMBase::lapse and shift, to IOHDF5::out_vars."
                .into(),
        );
    }
    Ok(meaning)
}

/// Whether ψ is in use, which a checkpoint says itself.
fn conformal_state(file: &hdf5::File, iteration: u64) -> Option<bool> {
    let name = format!("STATICCONFORMAL::conformal_state it={iteration} tl=0");
    let state = file.dataset(&name).ok().filter(|state| state.size() == 1)?;
    Some(*state.read_raw::<i64>().ok()?.first()? > 0)
}

impl Meaning {
    fn settle_metric(&mut self, survey: &mut Survey, state: Option<bool>) -> Result<(), ReadError> {
        let is_factor = |name: &DatasetName| name.is_from("StaticConformal");
        let has_factor = survey.names().any(is_factor);
        self.is_conformal = match (self.run.get("admbase::metric_type"), state) {
            (Some("static conformal"), state) => state.unwrap_or(true),
            (Some("physical"), _) => false,
            (Some(other), _) => {
                self.doubts.push(format!(
                    "The run has ADMBase::metric_type = \"{other}\", whose meaning is unknown, so \
                     the metric was taken as it is stored: write the physical one."
                ));
                false
            }
            (None, None) if has_factor && !self.run.has_parameters() => {
                self.doubts.push(
                    "The files hold StaticConformal::psi, but no parameters to say whether it \
                     multiplies the metric, which was taken as it is stored: set \
                     IO::out_save_parameters = \"only set\"."
                        .into(),
                );
                false
            }
            (None, state) => has_factor && state == Some(true),
        };
        if self.is_conformal && !has_factor {
            return Err(ReadError::MissingVariable {
                path: survey.folder.path.clone(),
                variable: "STATICCONFORMAL::psi".into(),
                iteration: survey.iteration,
                advice: "with ADMBase::metric_type = \"static conformal\" the metric is psi^4 \
                         times the stored one; add StaticConformal::confac to IOHDF5::out_vars"
                    .into(),
            });
        }
        if self.is_conformal {
            (self.notes).push("The metric is static conformal: ψ⁴ times the stored one.".into());
        }
        survey.retain(|name| {
            name.field != Field::ConformalFactor || self.is_conformal && is_factor(name)
        });
        Ok(())
    }

    /// A massive field has Dᵢ Eⁱ = −μ² φ.
    fn settle_electric_field(&mut self, survey: &mut Survey) {
        let mass = self.run.get("procabase::mu").unwrap_or("0");
        if mass.parse() != Ok(0.0) && survey.names().any(|name| name.is_from("ProcaBase")) {
            survey.retain(|name| !name.is_from("ProcaBase"));
            (self.notes).push(format!(
                "Gauss's law is not checked, since ProcaBase::mu = {mass}."
            ));
        }
    }

    /// Runs often write the lapse or the shift on fewer levels, or one component only.
    fn drop_partial_output(&mut self, survey: &mut Survey, selection: &Selection) {
        let places = |field: Field| -> BTreeSet<(usize, usize)> {
            let names = survey.names().filter(|name| name.field == field);
            let selected = names.filter(|name| selection.has(name.level));
            selected.map(|name| (name.level, name.component)).collect()
        };
        let (present, whole) = (survey.fields(), places(Field::Gxx));
        let is_vacuum = !present.iter().any(|&field| is_matter(field));
        let is_optional = |field: Field| {
            let is_gauge = [Tensor::Lapse, Tensor::Shift].contains(&field.tensor());
            is_vacuum && is_gauge
                || field.group() == Group::EXTRA && field != Field::ConformalFactor
        };
        let is_partial = |field: Field| {
            let mut tensor = Field::ALL
                .iter()
                .filter(|other| other.tensor() == field.tensor());
            tensor.any(|&other| places(other) != whole)
        };
        let mut partial = present.clone();
        partial.retain(|&field| is_optional(field) && is_partial(field));
        if !partial.is_empty() {
            let names: Vec<&str> = partial.iter().map(|field| field.name()).collect();
            self.notes.push(format!(
                "Not read, since a level, box or component is missing: {}.",
                names.join(", ")
            ));
            survey.retain(|name| !partial.contains(&name.field));
        }
    }
}
