//! Where a project's code and its dependencies are, and which Python it is written for.

mod discovery;
mod editables;
mod entry_points;
mod environment;
pub(crate) mod files;
mod finder;
mod git_index;
mod layout;
mod linted;
mod manifests;
mod packages;
mod requirements;
mod roots;
mod settings;
mod sourced;
mod user;
mod version;
mod walks;

pub use entry_points::{EntryPoint, entry_points};
pub use environment::Environment;
pub use files::files_digest;
pub use finder::{Finder, Request, SETUP_FILES, Setup, is_setup_file};
pub use linted::Linted;
pub use manifests::Manifests;
pub use requirements::Requirements;
pub use settings::{Project, RuntimeEvaluated};
pub use sourced::Sourced;
pub use version::{Versions, nearest_supported, script_version};
pub use walks::{Walk, Walks, entries_digest};
