//! The program's name and version, for messages and reports.

pub(crate) const PROGRAM: &str = "linter";
pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");
