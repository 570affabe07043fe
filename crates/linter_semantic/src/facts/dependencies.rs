//! What a project's packaging files declare: its dependencies and its entry points.

use std::path::Path;

use ruff_db::files::{File, system_path_to_file};
use ruff_db::source::source_text;
use ruff_db::system::SystemPath;
use ruff_text_size::{TextLen, TextRange, TextSize};

use super::bindings::bindings;
use super::imports::ImportPath;
use super::words::files_with;
use super::{Evidence, Facts, View};
use crate::project::{EntryPoint, Manifests, Requirements, entry_points};
use crate::{Db, Module};

impl Facts<'_> {
    /// Whether this module cannot count on the top-level package `name` being installed: the project
    /// neither requires it on every Python nor imports it unconditionally. `place` is where it is wanted.
    pub fn undeclared(self, name: &str, place: TextRange) -> Option<Evidence> {
        let db = self.module.db();
        let imports_it = |file: File| {
            let mut imports = bindings(db, file).imports.iter();
            !file.is_stub(db)
                && imports.any(|it| {
                    it.module.name == name && it.runs_on_import() && it.branch.block.is_none()
                })
        };
        // What the tests import says nothing of what the users of the project have.
        let ships =
            |file: &File| !may_be_test(Module::new(db, *file)) || is_surely_test(self.module);
        let of_script =
            Requirements::of_script(&self.module.source(), self.module.python_version());
        let is_required = match of_script {
            Some(requirements) => requirements.contains(name),
            None => {
                requirements(db).contains(name)
                    || files_with(db, name).filter(ships).any(imports_it)
            }
        };
        if is_required || imports_it(self.module.file()) {
            return None;
        }
        Some(self.evidence(place, format!("the project does not depend on `{name}`")))
    }

    /// A script or plugin in the packaging files that is this module's `name`.
    pub(super) fn entry_point(self, name: &str) -> Option<Evidence> {
        let db = self.module.db();
        let is_this = |entry: &EntryPoint| {
            let found = || ImportPath::absolute(&entry.module).resolve(self.module, View::RunTime);
            self.module.name() == Some(&entry.module)
                || found().is_some_and(|found| found.module == Some(self.module))
        };
        let mut declared = declared_entry_points(db).iter();
        let (file, entry) = declared.find(|(_, entry)| entry.name == name && is_this(entry))?;
        let start = source_text(db, *file).find(&entry.written);
        let start = start.and_then(|start| TextSize::try_from(start).ok());
        let range = start.map(|start| TextRange::at(start, entry.written.text_len()));
        let sentence = format!("an entry point names `{}:{name}`", entry.module);
        Some(Evidence::new(*file, range.unwrap_or_default(), sentence))
    }
}

fn may_be_test(module: Module<'_>) -> bool {
    path_parts(module).any(|it| {
        it.trim_start_matches('_').starts_with("test")
            || matches!(it, "conftest.py" | "docs" | "examples")
    })
}

/// Not `click/testing.py` or `django/test/`, which users import.
fn is_surely_test(module: Module<'_>) -> bool {
    matches!(
        path_parts(module).next(),
        Some("test" | "docs" | "examples")
    ) || path_parts(module).any(|it| matches!(it, "tests" | "conftest.py"))
}

/// Below the project's root.
fn path_parts(module: Module<'_>) -> impl Iterator<Item = &str> {
    let root = &module.db().project().root;
    let path = module
        .path()
        .as_system_path()
        .and_then(|it| it.as_std_path().strip_prefix(root).ok());
    path.into_iter().flatten().filter_map(|it| it.to_str())
}

fn packaging_file(db: &dyn Db, folder: &Path, name: &str) -> Option<File> {
    system_path_to_file(db, SystemPath::from_std_path(folder)?.join(name)).ok()
}

/// Through the database, so that a change is noticed.
fn read(db: &dyn Db, folder: &Path, name: &str) -> Option<String> {
    Some(source_text(db, packaging_file(db, folder, name)?).to_string())
}

#[salsa::tracked(returns(ref))]
fn requirements(db: &dyn Db) -> Requirements {
    let project = db.project();
    let read = |name: &str| read(db, &project.root, name);
    let manifests = Manifests::read(&project.root, &read);
    Requirements::of_project(&manifests, &read, project.python_version)
}

/// Those of the project and of the workspace around it, each with its file.
#[salsa::tracked(returns(deref))]
fn declared_entry_points(db: &dyn Db) -> Vec<(File, EntryPoint)> {
    let project = db.project();
    let folders = project.root.ancestors();
    let folders = folders.take_while(|folder| folder.starts_with(&project.scope));
    let found = folders.flat_map(|folder| {
        let read = |name: &str| read(db, folder, name);
        let entries = entry_points(&Manifests::read(folder, &read), &read).into_iter();
        entries.filter_map(move |entry| Some((packaging_file(db, folder, &entry.file)?, entry)))
    });
    found.collect()
}
