//! The arguments of every command that takes a parameter file.

use std::path::PathBuf;

use clap::ValueHint;

use crate::{Data, Error};

#[derive(Debug, clap::Args)]
pub struct ParfileArgs {
    /// The parameter file; `isobh init` prints one
    #[arg(value_hint = ValueHint::FilePath)]
    pub parfile: PathBuf,

    /// Override a key of the file, as in spacetime.mass=2 or spacetime.fluid.1.K=0.01; repeatable
    #[arg(long, value_name = "SECTION.KEY=VALUE")]
    pub set: Vec<String>,
}

impl ParfileArgs {
    pub fn load(&self) -> Result<Data, Error> {
        Data::load(&self.parfile, &self.set)
    }
}
