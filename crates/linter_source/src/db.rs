//! The interface that queries are written against.

use std::path::PathBuf;

use ruff_db::files::File;
use ty_python_core::program::ProgramSettings;

use crate::project::Project;
use crate::project::files::Extent;

/// What queries about a project's code run against.
#[salsa::db]
pub trait Db: ty_python_semantic::Db {
    fn project(&self) -> &Project;

    /// Every Python file that may use the project's code, sorted by path, whichever files a run
    /// names. The folders are walked when this is first asked for.
    fn project_files(&self) -> &[File];

    /// Those of [`Self::project_files`] that are reached through a symbolic link, each after its
    /// real path, and sorted by that.
    fn linked_files(&self) -> &[(PathBuf, File)];

    fn program_settings(&self) -> &ProgramSettings;

    /// Lists the project's Python files anew. Use [`Self::project_files`].
    #[doc(hidden)]
    fn walk(&self) -> Extent;
}
