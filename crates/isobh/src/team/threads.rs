//! How many threads a job's environment asks for.

/// The most specific first.
const VARIABLES: [&str; 3] = [
    "RAYON_NUM_THREADS",
    "OMP_NUM_THREADS",
    "SLURM_CPUS_PER_TASK",
];
/// More than any node has.
const MOST: usize = 1024;

/// The first count that `environment` gives, or else the number of cores.
pub fn default_count(environment: impl Fn(&str) -> Option<String>) -> usize {
    let asked = VARIABLES.into_iter().find_map(|variable| {
        // OpenMP takes a list, of which the first is for the outermost level.
        let count: usize = environment(variable)?
            .split(',')
            .next()?
            .trim()
            .parse()
            .ok()?;
        (count > 0).then_some(count.min(MOST))
    });
    asked.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_usable_variable_counts() {
        let count = |openmp: &str| {
            default_count(|variable| match variable {
                "OMP_NUM_THREADS" => Some(openmp.into()),
                "SLURM_CPUS_PER_TASK" => Some("7".into()),
                _ => None,
            })
        };
        assert_eq!(
            ["3", "5,2", "", "0", "many", "99999"].map(count),
            [3, 5, 7, 7, 7, MOST]
        );
    }
}
