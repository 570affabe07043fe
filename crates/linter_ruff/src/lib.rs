//! Ruff's rules as a source of findings, and the guards that hold them against the whole project.
//!
//! It knows nothing of other sources of findings, of config files, or of how fixes are applied.

pub mod guards;
pub mod ledger;
mod run;

pub use run::{Input, Run};
