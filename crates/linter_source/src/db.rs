//! The interface that queries are written against.

use std::path::PathBuf;
use std::sync::Arc;

use ruff_db::files::File;
use ruff_db::system::SystemPathBuf;
use ty_python_core::program::ProgramSettings;

use crate::catalog::{Catalog, Clusters};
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

    /// Whether its files never change, so that it lives for one wave of one run.
    #[doc(hidden)]
    fn is_frozen(&self) -> bool;

    /// What is known of the project's files without parsing them.
    #[doc(hidden)]
    fn catalog(&self) -> &Catalog;

    /// The project's files, in the clusters that a search keeps to.
    #[doc(hidden)]
    fn clusters(&self) -> &Clusters;

    /// The paths of [`Self::project_files`], for which no file is looked at.
    #[doc(hidden)]
    fn project_paths(&self) -> &[SystemPathBuf];

    /// Lists the project's Python files, outside any query. Use [`Self::project_files`].
    #[doc(hidden)]
    fn walk(&self) -> Arc<Extent>;

    /// Reads the words of the files of `extent`, outside any query. Use [`Self::clusters`].
    #[doc(hidden)]
    fn scan(&self, extent: &Arc<Extent>) -> Clusters;
}
