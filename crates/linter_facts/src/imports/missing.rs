//! The packages that a module needs and the environment lacks.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use linter_index::{Import, ImportPath, IndexedFile, View, query};
use linter_semantic::Module;
use linter_source::{Db, File, Unbilled};
use ruff_python_stdlib::sys::is_known_standard_library;
use rustc_hash::{FxHashMap, FxHashSet};

/// The packages that cannot be found, among those that `module` imports and those that the
/// project's modules that it imports do. Optional imports and the project's own code are left out.
pub fn missing_packages(module: Module<'_>) -> Vec<String> {
    let file = module.indexed();
    let loaded = (file.imports()).filter_map(|import| import.loaded(View::Checker)?.first_party());
    let files = loaded.chain([file]).unique();
    let missing = files.flat_map(|file| missing_in(file.db(), file.id()));
    missing.unique().cloned().collect()
}

query!(
    fn missing_in(db: &dyn Db, file: File) -> Vec<String> {
        let file = IndexedFile::new(db, file);
        let needed =
            (file.imports()).filter(|import| import.module.level == 0 && !is_optional(import));
        let missing = needed.filter_map(|import| {
            let member = import.member.as_deref().filter(|member| *member != "*");
            let parts = import.module.name.split('.').chain(member).collect_vec();
            let package = first_missing(file, &parts)?;
            (!is_own(file, &parts)).then_some(package)
        });
        missing.unique().collect()
    }
);

/// Under `try`, or under a condition other than `TYPE_CHECKING` and `__name__ == "__main__"`.
fn is_optional(import: &Import<'_>) -> bool {
    let branch = import.branch;
    let is_certain = branch.block.is_none() || branch.is_main || branch.type_checking == Some(true);
    branch.is_tried || !is_certain
}

/// The part of a dotted name that would have to be installed: `google.cloud` where `google` is a
/// namespace that other packages share.
fn first_missing(importer: IndexedFile<'_>, parts: &[&str]) -> Option<String> {
    if is_known_standard_library(importer.db().project().python_version.minor, parts.first()?) {
        return None;
    }
    for length in 1..=parts.len() {
        let name = parts[..length].join(".");
        let found = ImportPath::absolute(&name).resolve(importer, View::Checker)?;
        if !found.exists {
            return Some(name);
        }
        if found.file.is_some() {
            break;
        }
    }
    None
}

/// Whether the project has a module of this dotted name in a folder that is not an import root.
fn is_own(importer: IndexedFile<'_>, parts: &[&str]) -> bool {
    let names = importable_names(importer.db());
    let own_path = Path::new(importer.path().as_str());
    (1..=parts.len()).any(|length| {
        let paths = names.get(&parts[..length].join("."));
        // `app/celery.py` means the installed `celery`.
        paths.is_some_and(|paths| paths.iter().all(|path| path != own_path))
    })
}

/// The project's files by each name that they would have if any folder outside a package were on
/// the import path.
#[salsa::tracked(returns(ref))]
fn importable_names(db: &dyn Db) -> FxHashMap<String, Vec<PathBuf>> {
    let _unbilled = Unbilled::start();
    let files = db.project_paths().iter().map(|path| path.as_std_path());
    let modules = files
        .map(|file| (file, file.with_extension("")))
        .collect_vec();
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
                names.entry(name).or_default().push(file.to_path_buf());
            }
        }
    }
    names
}
