//! All that decides how a project's code is analysed.

use std::path::{Path, PathBuf};

use ruff_python_ast::PythonVersion;

use super::environment::Environment;
use super::linted::Linted;
use super::version::nearest_supported;

/// The settings of a [`crate::Database`]. Files that agree on all of them share one.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Project {
    /// The folder of the project's `pyproject.toml`, or what stands in for it.
    pub root: PathBuf,
    /// The folder whose files may use the project's code: the root, or the repository around it.
    pub scope: PathBuf,
    /// The first-party folders that imports are looked up in, in order.
    pub import_roots: Vec<PathBuf>,
    /// First-party folders that nothing declares as roots. They come after the installed packages,
    /// so that a wrong guess hides none.
    pub fallback_roots: Vec<PathBuf>,
    pub environment: Environment,
    /// The version that fixes keep to: the oldest that the project declares, or Ruff's default.
    pub python_version: PythonVersion,
    pub is_version_declared: bool,
    pub runtime_evaluated: RuntimeEvaluated,
    pub linted: Linted,
}

/// Qualified names of a team's own code that evaluates annotations.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct RuntimeEvaluated {
    pub base_classes: Vec<String>,
    pub decorators: Vec<String>,
    pub functions: Vec<String>,
}

impl Project {
    /// A project in `root` with no environment and no settings.
    pub fn at(root: &Path) -> Self {
        Self {
            root: root.to_owned(),
            scope: root.to_owned(),
            import_roots: vec![root.join("src"), root.to_owned()],
            fallback_roots: Vec::new(),
            environment: Environment::default(),
            python_version: PythonVersion::default(),
            is_version_declared: false,
            runtime_evaluated: RuntimeEvaluated::default(),
            linted: Linted::default(),
        }
    }

    /// The version that ty parses for, and chooses the standard library's stubs by.
    ///
    /// It is never older than [`Self::python_version`], or the recheck would refuse sound fixes.
    pub fn stubs_version(&self) -> PythonVersion {
        let installed = (self.environment.version).filter(|_| !self.is_version_declared);
        nearest_supported(installed.map_or(self.python_version, |installed| {
            installed.max(self.python_version)
        }))
    }

    /// The folders beside `site-packages` that hold other code than the import roots.
    pub fn other_search_paths(&self) -> impl Iterator<Item = &PathBuf> {
        let Environment {
            extra_paths,
            editables,
            ..
        } = &self.environment;
        (extra_paths.iter().chain(editables)).chain(&self.fallback_roots)
    }

    /// Whether the file at `path` is the team's own code.
    #[doc(hidden)]
    pub fn owns(&self, path: &Path) -> bool {
        // An environment may lie inside the project, and a project inside an environment.
        let installed = self.environment.folders();
        let mut installed = installed.filter(|folder| !self.root.starts_with(folder));
        let mut own = self.import_roots.iter().chain([&self.scope]);
        own.any(|folder| path.starts_with(folder))
            && !installed.any(|folder| path.starts_with(folder))
    }
}
