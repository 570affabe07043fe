//! What a project's packaging files declare: its dependencies and its entry points.

use std::path::Path;

use linter_index::{ImportPath, IndexedFile, Read, Role, Uses, View, query};
use linter_source::Db;
use linter_source::project::{EntryPoint, Manifests, Requirements, entry_points};
use ruff_db::files::{File, system_path_to_file};
use ruff_db::source::source_text;
use ruff_db::system::SystemPath;
use ruff_text_size::{TextLen, TextRange, TextSize};

use crate::facts::{Evidence, Facts};

impl Facts<'_> {
    /// Whether this module cannot count on the top-level package `name` being installed: the project
    /// neither requires it on every Python nor imports it unconditionally. `place` is where it is wanted.
    pub fn undeclared(self, name: &str, place: TextRange) -> Option<Evidence> {
        let (file, db) = (self.file, self.file.db());
        let imports_it = |other: IndexedFile<'_>| {
            !other.is_stub()
                && other.imports().any(|import| {
                    import.module.name == name
                        && import.runs_on_import()
                        && import.branch.block.is_none()
                })
        };
        // What the tests import says nothing of what the users of the project have.
        let ships = |other: &IndexedFile<'_>| !may_be_test(*other) || is_surely_test(file);
        let is_required = match Requirements::of_script(&file.source(), file.python_version()) {
            Some(requirements) => requirements.contains(name),
            None => {
                let mut importers = file.neighbours_using(name, Uses::roles(&[Role::Imported]));
                requirements(db, ()).contains(name)
                    || importers.any(|other| ships(&other) && imports_it(other))
            }
        };
        if is_required || imports_it(file) {
            return None;
        }
        Some(self.evidence(place, format!("the project does not depend on `{name}`")))
    }

    /// A script or plugin in the packaging files that is this module's `name`.
    pub(super) fn entry_point(self, name: &str) -> Option<Evidence> {
        let db = self.file.db();
        let is_this = |entry: &EntryPoint| {
            let found = || ImportPath::absolute(&entry.module).resolve(self.file, View::RunTime);
            self.file.name() == Some(&entry.module)
                || found().is_some_and(|found| found.file == Some(self.file))
        };
        let mut declared = declared_entry_points(db, ()).iter();
        let (file, entry) = declared.find(|(_, entry)| entry.name == name && is_this(entry))?;
        let start = source_text(db, *file).find(&entry.written);
        let start = start.and_then(|start| TextSize::try_from(start).ok());
        let range = start.map(|start| TextRange::at(start, entry.written.text_len()));
        let sentence = format!("an entry point names `{}:{name}`", entry.module);
        Some(Evidence::new(*file, range.unwrap_or_default(), sentence))
    }
}

fn may_be_test(file: IndexedFile<'_>) -> bool {
    path_parts(file).any(|part| {
        part.trim_start_matches('_').starts_with("test")
            || matches!(part, "conftest.py" | "docs" | "examples")
    })
}

/// Not `click/testing.py` or `django/test/`, which users import.
fn is_surely_test(file: IndexedFile<'_>) -> bool {
    matches!(path_parts(file).next(), Some("test" | "docs" | "examples"))
        || path_parts(file).any(|part| matches!(part, "tests" | "conftest.py"))
}

/// Below the project's root.
fn path_parts(file: IndexedFile<'_>) -> impl Iterator<Item = &str> {
    let root = &file.db().project().root;
    let path = file
        .path()
        .as_system_path()
        .and_then(|path| path.as_std_path().strip_prefix(root).ok());
    path.into_iter().flatten().filter_map(|part| part.to_str())
}

fn packaging_file(db: &dyn Db, folder: &Path, name: &str) -> Option<File> {
    system_path_to_file(db, SystemPath::from_std_path(folder)?.join(name)).ok()
}

/// Through the database, so that a change is noticed.
fn read(db: &dyn Db, folder: &Path, name: &str) -> Option<String> {
    let file = packaging_file(db, folder, name)?;
    Read::Text(file).record();
    Some(source_text(db, file).to_string())
}

query!(
    fn requirements(db: &dyn Db, _whole: ()) -> Requirements {
        let project = db.project();
        let read = |name: &str| read(db, &project.root, name);
        let manifests = Manifests::read(&project.root, &read);
        Requirements::of_project(&manifests, &read, project.python_version)
    }
);

query!(
    /// Those of the project and of the workspace around it, each with its file.
    fn declared_entry_points(db: &dyn Db, _whole: ()) -> Vec<(File, EntryPoint)> {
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
);
