//! The first mesh for some holes, and the next one for an iterate.

mod first;
mod spectra;

pub(crate) use first::{first_mesh, throat};
pub(crate) use spectra::Spectra;
