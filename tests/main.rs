//! End-to-end tests: they run the built command as a user would.

mod cactus;
mod carpet;
mod check;
mod command_line;
mod evolution;
mod exploring;
mod faults;
mod folders;
mod formats;
mod formulas;
mod generate;
mod mpi;
mod progress;
mod punctures;
mod released;
mod sample;
mod shipped;
mod support;
mod two_holes;
