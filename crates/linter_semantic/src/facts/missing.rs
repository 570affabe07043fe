//! The packages that a module needs and the environment lacks.

use std::path::Path;

use itertools::Itertools;
use linter_source::Unbilled;
use ruff_db::files::File;
use ruff_python_stdlib::sys::is_known_standard_library;
use rustc_hash::{FxHashMap, FxHashSet};

use super::View;
use super::bindings::{Import, bindings};
use super::imports::ImportPath;
use crate::{Db, Module};

/// The packages that cannot be found, among those that `module` imports and those that the
/// project's modules that it imports do. Optional imports and the project's own code are left out.
pub fn missing_packages(module: Module<'_>) -> Vec<String> {
    let db = module.db();
    let imports = bindings(db, module.file()).imports.iter();
    let loaded = imports.filter_map(|import| import.loaded(module, View::Checker)?.first_party());
    let files = loaded.chain([module]).map(Module::file).unique();
    let missing = files.flat_map(|file| missing_in(db, file));
    missing.unique().cloned().collect()
}

#[salsa::tracked(returns(ref))]
fn missing_in(db: &dyn Db, file: File) -> Vec<String> {
    let module = Module::new(db, file);
    let imports = bindings(db, file).imports.iter();
    let needed = imports.filter(|import| import.module.level == 0 && !is_optional(import));
    let missing = needed.filter_map(|import| {
        let member = import.member.as_deref().filter(|member| *member != "*");
        let parts = import.module.name.split('.').chain(member).collect_vec();
        let package = first_missing(module, &parts)?;
        (!is_own(module, &parts)).then_some(package)
    });
    missing.unique().collect()
}

/// Under `try`, or under a condition other than `TYPE_CHECKING` and `__name__ == "__main__"`.
fn is_optional(import: &Import) -> bool {
    let branch = import.branch;
    let is_certain = branch.block.is_none() || branch.is_main || branch.type_checking == Some(true);
    branch.is_tried || !is_certain
}

/// The part of a dotted name that would have to be installed: `google.cloud` where `google` is a
/// namespace that other packages share.
fn first_missing(importer: Module<'_>, parts: &[&str]) -> Option<String> {
    if is_known_standard_library(importer.python_version().minor, parts.first()?) {
        return None;
    }
    for length in 1..=parts.len() {
        let name = parts[..length].join(".");
        let found = ImportPath::absolute(&name).resolve(importer, View::Checker)?;
        if !found.exists {
            return Some(name);
        }
        if found.module.is_some() {
            break;
        }
    }
    None
}

/// Whether the project has a module of this dotted name in a folder that is not an import root.
fn is_own(importer: Module<'_>, parts: &[&str]) -> bool {
    let names = importable_names(importer.db());
    (1..=parts.len()).any(|length| {
        let files = names.get(&parts[..length].join("."));
        // `app/celery.py` means the installed `celery`.
        files.is_some_and(|files| !files.contains(&importer.file()))
    })
}

/// The project's files by each name that they would have if any folder outside a package were on
/// the import path.
#[salsa::tracked(returns(ref))]
fn importable_names(db: &dyn Db) -> FxHashMap<String, Vec<File>> {
    let _unbilled = Unbilled::start();
    let files = db.project_files().iter();
    let files = files.filter_map(|&file| Some((file, file.path(db).as_system_path()?)));
    let modules = files.map(|(file, path)| (file, path.as_std_path().with_extension("")));
    let modules = modules.collect_vec();
    let packages: FxHashSet<&Path> = (modules.iter())
        .filter_map(|(_, path)| path.parent().filter(|_| path.ends_with("__init__")))
        .collect();
    let mut names = FxHashMap::<_, Vec<_>>::default();
    for (file, path) in &modules {
        let package = path.parent().filter(|_| path.ends_with("__init__"));
        let path = package.unwrap_or(path);
        let roots = path.ancestors().skip(1);
        for root in roots.take_while(|root| root.starts_with(&db.project().scope)) {
            if let Ok(relative) = path.strip_prefix(root)
                && !packages.contains(root)
            {
                let name = relative.iter().map(|part| part.to_string_lossy()).join(".");
                names.entry(name).or_default().push(*file);
            }
        }
    }
    names
}
