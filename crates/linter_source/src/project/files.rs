//! Lists the files that project facts are drawn from.

use std::sync::{Mutex, PoisonError};

use ruff_db::system::walk_directory::WalkState;
use ruff_db::system::{OsSystem, System, SystemPath, SystemPathBuf};
use ruff_python_ast::PySourceType;

use super::Project;
use super::layout::holds_everything;
use crate::source::{ABSENT, digest};

/// The project's Python files that git does not ignore, sorted.
///
/// The `exclude` setting plays no part: a file that is not linted still imports and subclasses.
pub(crate) fn python_files(system: &dyn System, project: &Project) -> Vec<SystemPathBuf> {
    let Some(scope) = SystemPath::from_std_path(&project.scope) else {
        return Vec::new();
    };
    let mut walk = system.walk_directory(scope).standard_filters(true);
    // A walk from the scope does not reach a root that lies outside it, or that git ignores.
    let roots = project.import_roots.iter();
    for root in roots.filter_map(|root| SystemPath::from_std_path(root)) {
        if root != scope && system.is_directory(root) {
            walk = walk.add(root);
        }
    }

    let found = Mutex::new(Vec::new());
    walk.ignore_hidden(true).run(|| {
        Box::new(|entry| {
            let Ok(entry) = entry else {
                return WalkState::Continue;
            };
            if entry.file_type().is_directory() {
                if entry.depth() > 0 && is_foreign(system, entry.path()) {
                    return WalkState::Skip;
                }
            } else if PySourceType::try_from_path(entry.path()).is_some() {
                let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
                found.push(entry.into_path());
            }
            WalkState::Continue
        })
    });
    let mut found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
    found.sort_unstable();
    found.dedup();
    found
}

/// A hash of which Python files the project has on disk, the same wherever it lies.
pub fn files_digest(project: &Project) -> u64 {
    let system = SystemPath::from_std_path(&project.root)
        .filter(|it| it.is_absolute())
        .map(OsSystem::new);
    system.map_or(ABSENT, |system| {
        digest_of(&python_files(&system, project), project)
    })
}

pub(crate) fn digest_of(files: &[SystemPathBuf], project: &Project) -> u64 {
    let scope = project.scope.to_string_lossy();
    let names = files
        .iter()
        .map(|it| it.as_str().strip_prefix(&*scope).unwrap_or(it.as_str()));
    digest(names.collect::<Vec<_>>().join("\0").as_bytes())
}

fn is_foreign(system: &dyn System, folder: &SystemPath) -> bool {
    let in_home = || {
        folder
            .parent()
            .is_some_and(|it| holds_everything(it.as_std_path()))
    };
    matches!(
        folder.file_name(),
        Some("site-packages" | "node_modules" | "__pycache__" | "__pypackages__")
    ) || system.is_file(&folder.join("pyvenv.cfg"))
        || system.is_directory(&folder.join("conda-meta"))
        || (in_home() && !system.is_file(&folder.join("__init__.py")))
}
