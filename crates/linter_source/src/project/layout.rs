//! Finds the project that a file belongs to.

use std::path::{Path, PathBuf};

use super::sourced::Sourced;

const PROJECT_FILES: [&str; 3] = ["pyproject.toml", "setup.py", "setup.cfg"];
const CONFIG_FILES: [&str; 3] = ["linter.toml", "ruff.toml", ".ruff.toml"];

/// The root and the scope of the project of the files in `folder`, whose settings come from
/// `config_root`.
pub(super) fn locate(folder: &Path, config_root: &Path) -> (Sourced<PathBuf>, PathBuf) {
    let repository = folder
        .ancestors()
        .take_while(|above| !holds_everything(above))
        .find(|above| above.join(".git").exists());
    let enclosing = || {
        let within = |above: &&Path| repository.is_none_or(|top| above.starts_with(top));
        let candidates = folder.ancestors().take_while(within);
        // A package's `setup.py` is one of its modules, and its config holds for a part of a project.
        candidates.filter(|above| !holds_everything(above) && !is_package(above))
    };
    let marked_by = |names: &'static [&str]| {
        enclosing().filter_map(|above| {
            let name = names.iter().find(|name| above.join(name).is_file())?;
            Some(Sourced::new(above.to_owned(), format_args!("its {name}")))
        })
    };
    let unmarked = || {
        let (start, source) = if folder.starts_with(config_root) && !holds_everything(config_root) {
            (config_root, "the working folder")
        } else {
            (folder, "the file's folder")
        };
        let outside = start.ancestors().find(|above| !is_package(above));
        Sourced::new(outside.unwrap_or(start).to_owned(), source)
    };
    let root = (marked_by(&PROJECT_FILES).next())
        .or_else(|| marked_by(&CONFIG_FILES).last())
        .unwrap_or_else(unmarked);
    let scope = (repository.map(Path::to_owned))
        .or_else(|| Some(marked_by(&PROJECT_FILES).last()?.value))
        .filter(|scope| root.value.starts_with(scope))
        .unwrap_or_else(|| root.value.clone());
    (root, scope)
}

/// Whether `folder` is too large to be one project, whatever files lie in it.
pub(super) fn holds_everything(folder: &Path) -> bool {
    folder.parent().is_none() || std::env::home_dir().is_some_and(|home| home == folder)
}

/// A stray `__init__.py` beside `pyproject.toml` does not make the project's root a package.
pub(super) fn is_package(folder: &Path) -> bool {
    let has = |name| folder.join(name).is_file();
    (has("__init__.py") || has("__init__.pyi")) && !has("pyproject.toml")
}

/// Whether a folder of this name holds installed code or a tool's data.
pub(super) fn is_foreign_name(name: &str) -> bool {
    let of_tools = [
        ".eggs",
        ".git",
        ".hg",
        ".ipynb_checkpoints",
        ".jj",
        ".nox",
        ".pixi",
        ".svn",
        ".tox",
        "__pycache__",
        "__pypackages__",
        "dist-packages",
        "node_modules",
        "site-packages",
    ];
    of_tools.contains(&name) || (name.starts_with('.') && name.ends_with("cache"))
}
