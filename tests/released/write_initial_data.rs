//! The main job on the libraries alone: a charged hole in a Kiselev fluid, as Carpet files.
//!
//! `cargo run --release --example write_initial_data -- DIR`

use std::error::Error;
use std::path::PathBuf;

use isobh_core::{
    Fluid, InversionOptions, IsotropicRadius, Kiselev, Lapse, Profile, Slice, SliceOptions,
    Spacetime,
};
use isobh_grid::{GridSpec, Job, Provenance, Sampler, Share, Staging, carpet_bytes, write_carpet};

fn main() -> Result<(), Box<dyn Error>> {
    let directory = PathBuf::from(std::env::args_os().nth(1).unwrap_or("example".into()));
    let center = [0.0; 3];

    let quintessence = Fluid {
        w: -2.0 / 3.0,
        k: 0.01,
    };
    let spacetime = Spacetime::kiselev(Kiselev::new(1.0, 0.5, 0.0, &[quintessence])?, None)?;
    let mut options = SliceOptions::default();
    options.lapse = Lapse::Precollapsed;
    let slice = Slice::new(spacetime, &options)?;

    let mut spec = GridSpec::new([-4.0; 3], [4.0; 3], [0.25; 3]);
    spec.refinement_radii = vec![2.0, 1.0];
    let grid = spec.grid()?;

    let provenance = Provenance::new(&slice, center, String::new());
    let reach = IsotropicRadius(grid.largest_distance(center));
    let profile = Profile::new(slice, &InversionOptions::default(), reach)?;
    let sampler = Sampler::new(profile, center)?;

    // The files appear all at once, or not at all.
    let job = Job::new(&sampler, &provenance);
    let staging = Staging::begin(&directory, false, carpet_bytes(&job, &grid, 1))?;
    write_carpet(&job, &grid, Share::WHOLE, &staging)?;
    for file in staging.commit()?.files {
        println!("{}", file.display());
    }
    Ok(())
}
