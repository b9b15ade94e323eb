//! Programs written against the last release. The files in `released/` must never be edited.

#[allow(dead_code, clippy::all, reason = "it only has to compile")]
mod names;

use crate::support::{Scratch, repository};

#[test]
fn the_released_example_writes_the_datasets_of_the_command() {
    let scratch = Scratch::new();
    scratch.example("released_write_initial_data", ["example"]);
    let parfile = repository("parfiles/charged_kiselev.toml");
    let parfile = parfile.to_str().unwrap();
    let released = [
        "--set",
        "slice.kind=wormhole",
        "--set",
        "slice.lapse=precollapsed",
    ];
    (scratch.run(["generate", parfile].into_iter().chain(released))).succeeds();
    for name in ["admbase-lapse.h5", "tmunubase-stress_energy_tensor.h5"] {
        let values = |folder: &str| -> Vec<Vec<f64>> {
            let file = hdf5::File::open(scratch.path(folder).join(name)).unwrap();
            let datasets = file.datasets().unwrap();
            datasets
                .iter()
                .map(|each| each.read_raw().unwrap())
                .collect()
        };
        assert!(values("example").len() >= 3);
        assert!(values("example") == values("charged_kiselev"));
    }
}
