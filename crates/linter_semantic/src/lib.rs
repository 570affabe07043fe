//! What is known about Python code: its text, its environment, its names, its types and the facts
//! that only the whole project shows.
//!
//! This is the only crate that imports ty. It knows nothing of rules, settings files or output, and
//! it never runs the code that it reads.

mod budget;
mod database;
pub mod edits;
pub mod facts;
mod memo;
mod module;
pub mod names;
pub mod project;
pub mod source;
mod trail;
pub mod type_checks;
pub mod types;

pub use budget::{Budget, OverBudget};
pub use database::{Database, Db};
pub use memo::Memo;
pub use module::Module;
pub use ruff_db::files::File;
pub use salsa::CancellationToken;
pub use trail::Trail;
