//! Finds the project that a file belongs to.

use std::path::{Path, PathBuf};

const PROJECT_FILES: [&str; 3] = ["pyproject.toml", "setup.py", "setup.cfg"];
const CONFIG_FILES: [&str; 3] = ["linter.toml", "ruff.toml", ".ruff.toml"];

/// The folders of a project. See the fields of [`super::Project`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Layout {
    pub root: PathBuf,
    pub scope: PathBuf,
    pub import_roots: Vec<PathBuf>,
}

impl Layout {
    /// The project of the files in `folder`, whose settings come from `config_root` and name `src`.
    pub fn find(folder: &Path, config_root: &Path, src: &[PathBuf]) -> Self {
        let repository = folder
            .ancestors()
            .take_while(|it| !holds_everything(it))
            .find(|it| it.join(".git").exists());
        let enclosing = || {
            let within = |it: &&Path| repository.is_none_or(|top| it.starts_with(top));
            let candidates = folder.ancestors().take_while(within);
            // A package's `setup.py` is one of its modules, and its config holds for a part of a project.
            candidates.filter(|it| !holds_everything(it) && !is_package(it))
        };
        let configured = folder.starts_with(config_root) && !holds_everything(config_root);
        let root = enclosing()
            .find(|it| has_any(it, &PROJECT_FILES))
            .or_else(|| enclosing().filter(|it| has_any(it, &CONFIG_FILES)).last())
            .unwrap_or_else(|| above_packages(if configured { config_root } else { folder }));
        let scope = repository
            .or_else(|| enclosing().filter(|it| has_any(it, &PROJECT_FILES)).last())
            .filter(|scope| root.starts_with(scope))
            .unwrap_or(root);

        // Ruff's default `src` follows each nested config; such a folder is no root for Python.
        let is_default = src == [config_root.to_owned(), config_root.join("src")];
        let mut import_roots = if is_default { Vec::new() } else { src.to_vec() };
        for usual in [root.join("src"), root.to_owned()] {
            if !import_roots.contains(&usual) && (usual == root || !is_package(&usual)) {
                import_roots.push(usual);
            }
        }
        Self {
            root: root.to_owned(),
            scope: scope.to_owned(),
            import_roots,
        }
    }
}

/// Whether `folder` is too large to be one project, whatever files lie in it.
pub(super) fn holds_everything(folder: &Path) -> bool {
    folder.parent().is_none() || std::env::home_dir().is_some_and(|home| home == folder)
}

fn has_any(folder: &Path, names: &[&str]) -> bool {
    names.iter().any(|name| folder.join(name).is_file())
}

/// A stray `__init__.py` beside `pyproject.toml` does not make the project's root a package.
fn is_package(folder: &Path) -> bool {
    has_any(folder, &["__init__.py", "__init__.pyi"]) && !has_any(folder, &["pyproject.toml"])
}

fn above_packages(folder: &Path) -> &Path {
    let mut ancestors = folder.ancestors();
    ancestors.find(|it| !is_package(it)).unwrap_or(folder)
}
