//! The packages that a module needs and the environment lacks.

use itertools::Itertools;
use ruff_python_stdlib::sys::is_known_standard_library;

use super::View;
use super::bindings::bindings;
use super::imports::ImportPath;
use crate::Module;

/// The top-level packages that `module` always imports, and that cannot be found.
pub fn missing_packages(module: Module<'_>) -> Vec<String> {
    let imports = bindings(module.db(), module.file()).imports.iter();
    let certain = imports
        .filter(|it| it.runs_on_import() && it.branch.block.is_none() && it.module.level == 0);
    let packages = certain.filter_map(|it| it.module.name.split('.').next());
    let is_missing = |name: &&str| {
        let found = || ImportPath::absolute(name).resolve(module, View::Checker);
        !is_known_standard_library(module.python_version().minor, name)
            && found().is_some_and(|it| !it.exists)
    };
    let missing = packages.unique().filter(is_missing);
    missing.map(str::to_owned).collect()
}
