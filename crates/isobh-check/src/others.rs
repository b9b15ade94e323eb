//! The variables of a GRChombo file that do not enter the constraints.

use std::collections::BTreeMap;

use isobh_fields::CCZ4_NAMES;
use isobh_io::input::{Component, GridData, ReadError};
use rayon::prelude::*;

use crate::verdict::Findings;
use crate::window::TILE;

/// How the names of GRChombo's diagnostics begin. They are results, and no part of the data.
const DIAGNOSTICS: [&str; 5] = ["Ham", "Mom", "Weyl4", "Madm", "Jadm"];

/// The least and the largest value of each variable. A NaN counts as infinite.
type Ranges<'a> = BTreeMap<&'a str, [f64; 2]>;

/// isobh writes zeros in all of them. In another program's file, an unknown one may be matter.
pub(super) fn examine(data: &GridData, findings: &mut Findings) -> Result<(), ReadError> {
    let components = data.levels.par_iter().flat_map(|level| &level.components);
    let ranges = components
        .map(|component| ranges(data, component))
        .try_reduce(Ranges::new, |first, second| Ok(merge(first, second)))?;
    let is_metric = |name: &str| name.starts_with('h') && CCZ4_NAMES.contains(&name);
    let is_flat = (ranges.iter()).all(|(name, [least, most])| !is_metric(name) || least == most);
    let (mut unknown, mut untested) = (Vec::new(), Vec::new());
    for (&name, &[least, most]) in &ranges {
        let size = most.max(-least);
        if size <= 0.0 || is_metric(name) {
            continue;
        }
        let mut fault = |text: String| {
            findings
                .faults
                .push(format!("The component {name} {text}."))
        };
        if data.provenance().is_some() {
            fault(format!("reaches {size:.1e}, where isobh wrote zeros"));
        } else if DIAGNOSTICS.iter().any(|start| name.starts_with(start)) {
            continue;
        } else if size.is_infinite() {
            fault("is NaN or infinite".into());
        } else if name.starts_with("Gamma") && is_flat && size > rounding(data) {
            fault(format!(
                "reaches {size:.1e}, though the conformal metric is flat"
            ));
        } else if CCZ4_NAMES.contains(&name) {
            untested.push(name);
        } else {
            unknown.push(name);
        }
    }
    if !untested.is_empty() {
        let names = untested.join(", ");
        (findings.notes).push(format!("Only tested for being finite: {names}."));
    }
    if !unknown.is_empty() {
        findings.doubts.push(format!(
            "The file holds {}, which may be matter, but the data were taken for a vacuum: use \
             the constraints that the executable itself computes.",
            unknown.join(", ")
        ));
    }
    Ok(())
}

/// What a difference of a constant hᵢⱼ may come to, in a code that computes Γⁱ from it.
fn rounding(data: &GridData) -> f64 {
    const ROUNDINGS: f64 = 64.0;
    let steps = data.levels.iter().map(|level| level.lattice.widest_step());
    ROUNDINGS * data.epsilon() / steps.fold(f64::INFINITY, f64::min)
}

fn ranges<'a>(data: &GridData, component: &'a Component) -> Result<Ranges<'a>, ReadError> {
    let mut ranges = Ranges::new();
    for (name, storage) in &component.others {
        let [mut least, mut most] = [f64::INFINITY, f64::NEG_INFINITY];
        for tile in component.owned.iter().flat_map(|part| part.tiles(TILE)) {
            data.read_other(storage, tile, &mut |_, row| {
                for &value in row {
                    least = least.min(value);
                    most = most.max(if value.is_nan() { f64::INFINITY } else { value });
                }
            })?;
        }
        ranges.insert(name, [least, most]);
    }
    Ok(ranges)
}

fn merge<'a>(mut first: Ranges<'a>, second: Ranges<'a>) -> Ranges<'a> {
    for (name, [least, most]) in second {
        let range = first.entry(name).or_insert([least, most]);
        *range = [range[0].min(least), range[1].max(most)];
    }
    first
}
