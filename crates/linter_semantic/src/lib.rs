//! What is known about Python code: its text, its environment, its names, its types and the facts
//! that only the whole project shows.
//!
//! This is the only crate that imports ty. It knows nothing of rules, settings files or output, and
//! it never runs the code that it reads.

pub mod facts;
mod module;
pub mod names;
mod trail;
pub mod type_checks;
pub mod types;

pub use linter_source::{Budget, Database, Db, Memo, OverBudget, edits, project, source};
pub use module::Module;
pub use ruff_db::files::File;
pub use salsa::CancellationToken;
pub use trail::Trail;
