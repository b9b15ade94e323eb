//! What a file records of the Cactus run that wrote it.

use std::collections::BTreeMap;

use crate::h5::read_string;

pub const GLOBAL_GROUP: &str = "Parameters and Global Attributes";

/// All of it is absent with `IO::out_save_parameters = "no"`.
#[derive(Default)]
pub(super) struct Run {
    /// In lower case. Those that have their defaults may be absent.
    parameters: BTreeMap<String, String>,
    /// For each level, the width of its buffer zones.
    pub buffers: Vec<i64>,
}

impl Run {
    pub fn read(file: &hdf5::File) -> Self {
        let text = |name: &str| {
            let group = file.group(GLOBAL_GROUP).ok()?;
            // Carpet once stored them as attributes.
            let dataset = group
                .dataset(name)
                .and_then(|dataset| read_string(&dataset));
            (dataset.or_else(|_| read_string(&*group.attr(name)?))).ok()
        };
        let [parameters, structure] =
            ["All Parameters", "Grid Structure v5"].map(|name| text(name).unwrap_or_default());
        Self::parse(&parameters, &structure)
    }

    fn parse(parameters: &str, structure: &str) -> Self {
        let tidy = |text: &str| text.trim().trim_matches('"').to_lowercase();
        let settings = parameters.lines().filter_map(|line| line.split_once('='));
        // Each level has a lower and an upper width for each axis.
        let widths = structure.split("grid_buffers:").nth(1).unwrap_or_default();
        let widths = widths.split("grid_").next().unwrap_or_default();
        let widths: Vec<i64> = (widths.split(|c: char| !c.is_ascii_digit()))
            .filter_map(|word| word.parse::<u16>().ok().map(i64::from))
            .collect();
        let widest = widths.chunks(6).filter_map(|level| level.iter().max());
        Self {
            parameters: settings
                .map(|(key, value)| (tidy(key), tidy(value)))
                .collect(),
            buffers: widest.copied().collect(),
        }
    }

    pub fn has_parameters(&self) -> bool {
        !self.parameters.is_empty()
    }

    /// The value of `key`, which is in lower case.
    pub fn get(&self, key: &str) -> Option<&str> {
        self.parameters.get(key).map(String::as_str)
    }
}

/// An attribute of the global group.
pub(super) fn global_count(file: &hdf5::File, name: &str) -> Option<usize> {
    let attribute = file.group(GLOBAL_GROUP).ok()?.attr(name).ok()?;
    usize::try_from(*attribute.read_raw::<i64>().ok()?.first()?).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parameters_are_found_in_any_case_and_buffers_by_level() {
        let run = Run::parse(
            "ADMBase::metric_type = \"Static Conformal\"\nIO::out_unchunked = yes\n",
            "grid_ghosts:[[[[3,3,3],[3,3,3]]]],grid_buffers:[[[[0,0,0],[0,0,0]],\
             [[9,9,9],[9,9,9]]]],grid_prolongation_orders:[[5,5]].",
        );
        assert_eq!(run.get("admbase::metric_type"), Some("static conformal"));
        assert_eq!(run.buffers, [0, 9]);
        assert!(!Run::parse(" ", "").has_parameters());
    }
}
