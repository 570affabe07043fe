//! Whether an import is needed for what its module does when it runs.

use linter_index::libraries::{Behavior, Library};
use linter_index::{Import, IndexedFile, Limit, View, breadth_first};
use linter_source::File;
use ruff_text_size::TextRange;
use rustc_hash::FxHashSet;

use super::registration::side_effect;
use crate::facts::{Evidence, Facts};

/// Nobody imports a module for the effect of one further away. A package's imports are its own
/// doing, and are followed from any distance.
static DISTANCE: Limit = Limit {
    most: 3,
    of: "imports followed in search of a side effect",
};

impl<'db> Facts<'db> {
    /// Whether the import at `range` binds a module, and no other file is known to load that.
    pub fn is_sole_import_of_module(self, range: TextRange) -> bool {
        let Some(import) = self.file.import_at(range) else {
            return false;
        };
        let Some(loaded) = import.loaded(View::RunTime) else {
            return false;
        };
        let is_module = import.member.is_none()
            || import
                .source(View::RunTime)
                .is_some_and(|source| source.name != loaded.name)
            || installer(import) == Some(&import.qualified_name());
        is_module
            && loaded.first_party().is_none_or(|module| {
                let mut others = module.importers().map(|(other, _)| other);
                !others.any(|other| {
                    other.file != self.file
                        && !other.file.is_inside(module)
                        && other.runs_on_import()
                })
            })
    }

    /// What the import at `range` brings about that nothing else in this module does, once the
    /// imports at `leaving` are gone.
    pub fn import_effect(self, range: TextRange, leaving: &[TextRange]) -> Option<Evidence> {
        let import = self
            .file
            .import_at(range)
            .filter(|import| import.branch.runs() && !self.file.is_stub())?;
        let (db, loaded) = (self.file.db(), import.loaded(View::RunTime)?);
        if loaded.first_party().is_none() {
            let name = installer(import)?;
            let is_repeated = self
                .staying(import, leaving)
                .into_iter()
                .any(|it| installer(it) == Some(name));
            let sentence = format!("importing `{name}` adds features to other modules");
            return (!is_repeated).then(|| self.evidence(import, sentence));
        }
        // This module's own packages have run before it.
        let is_new = move |file: &File| {
            let file = IndexedFile::new(db, *file);
            file != self.file && file.is_first_party() && !self.file.is_inside(file)
        };
        let next = |file, distance| {
            let file = Some(IndexedFile::new(db, file));
            let file =
                file.filter(|file| file.is_package() || DISTANCE.allows(distance + 1, file.path()));
            file.into_iter()
                .flat_map(IndexedFile::loads)
                .map(|edge| edge.to)
                .filter(is_new)
        };
        let staying = self.staying(import, leaving);
        let anyway: FxHashSet<File> = self
            .loaded_anyway(&staying, IndexedFile::is_first_party)
            .collect();
        let mut only_here = breadth_first(import.loaded_files().filter(is_new), next)
            .filter(|it| !anyway.contains(it));
        let found = only_here.find_map(|file| side_effect(db, file).as_ref())?;
        Some(Evidence {
            sentence: format!("importing `{}` {}", loaded.name, found.sentence),
            ..found.clone()
        })
    }
}

/// The module outside the project that `import` loads for what it installs in others.
fn installer(import: Import<'_>) -> Option<&'static str> {
    let mut modules = Library::of(&import.module.name)
        .filter(|_| import.module.level == 0)?
        .names(Behavior::Installs);
    modules.find(|module| import.module.name == *module || import.qualified_name() == *module)
}
