//! Where a project's code and its dependencies are.

mod environment;
pub(crate) mod files;
mod layout;

use std::path::{Path, PathBuf};

use ruff_python_ast::PythonVersion;

pub use environment::Environment;
pub use files::files_digest;
pub use layout::Layout;

/// The settings of a [`crate::Database`]. Files that agree on all of them share one.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Project {
    /// The folder of the project's `pyproject.toml`, or what stands in for it.
    pub root: PathBuf,
    /// The folder whose files may use the project's code: the root, or the repository around it.
    pub scope: PathBuf,
    /// The first-party folders that imports are looked up in, in order.
    pub import_roots: Vec<PathBuf>,
    pub environment: Environment,
    pub python_version: PythonVersion,
    pub runtime_evaluated: RuntimeEvaluated,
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
            environment: Environment::default(),
            python_version: PythonVersion::default(),
            runtime_evaluated: RuntimeEvaluated::default(),
        }
    }

    pub(crate) fn owns(&self, path: &Path) -> bool {
        // An environment may lie inside the project, and a project inside an environment.
        let installed = self.environment.folders();
        let mut installed = installed.filter(|folder| !self.root.starts_with(folder));
        let mut own = self.import_roots.iter().chain([&self.scope]);
        own.any(|folder| path.starts_with(folder)) && !installed.any(|it| path.starts_with(it))
    }
}
