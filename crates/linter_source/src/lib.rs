//! The database of one Python project: its files and their text, its environment, and the budget
//! for the work on one file.
//!
//! It knows nothing of names or types, and it never runs the code that it reads.

mod budget;
pub mod catalog;
mod database;
mod db;
pub mod edits;
mod memo;
mod module_file;
pub mod project;
pub mod source;

pub use budget::{Budget, OverBudget, Unbilled};
pub use database::Database;
pub use db::Db;
pub use memo::Memo;
pub use module_file::ModuleFile;
pub use ruff_db::files::File;
pub use salsa::CancellationToken;
