//! Radial profiles against tables, closed forms, symmetries and the Einstein equations.

mod closed_forms;
mod equations;
mod formulas;
mod functions;
mod hard_formulas;
mod limits;
mod options;
mod random;
mod reference;
mod support;
