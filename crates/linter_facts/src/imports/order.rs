//! Whether a program depends on the order in which its modules are loaded.

use itertools::Itertools;
use linter_index::libraries::{Behavior, Library};
use linter_index::{Form, ImportPath, IndexedFile, Limit, Uses, View, breadth_first};
use linter_source::File;
use ruff_python_ast::Stmt;
use ruff_text_size::{Ranged, TextRange};

use super::change::{ImportChange, ImportedName};
use super::load_order::{Playthrough, Unit, edited_steps};
use super::preparation::{State, Write, writes};
use crate::facts::{Evidence, Facts};

/// A module that prepares for others is imported for that, or by the module that is.
static DISTANCE: Limit = Limit {
    most: 1,
    of: "imports followed in search of a module that prepares for others",
};

impl<'db> Facts<'db> {
    /// What would go wrong because `change` makes modules load in another order.
    pub fn load_order_matters(self, change: &ImportChange) -> Option<Evidence> {
        if self.file.is_stub() {
            return None;
        }
        if let Some(evidence) = self.library_overtaken(change) {
            return Some(evidence);
        }
        let loaded = change
            .changed()
            .filter_map(|import| import.loaded(self.file));
        let loaded = loaded
            .flat_map(|module| module.files_run_for(self.file))
            .unique();
        let own = loaded
            .filter(|file| self.other(*file).is_first_party())
            .collect_vec();
        // What an import takes with it when it goes is the matter of `import_effect`.
        let writers = if change.only_removes() {
            Vec::new()
        } else {
            self.writers(change, &own)
        };
        if writers.is_empty() && (own.is_empty() || self.keeps_own_modules_in_order(change)) {
            return None;
        }
        // A function's imports are played through as if the module ran them.
        let runs = change.runs_on_import;
        let change = &ImportChange {
            runs_on_import: runs || !writers.is_empty(),
            ..change.clone()
        };
        if !change.runs_on_import {
            return None;
        }
        let statements = writers.iter().filter_map(|(unit, _)| match unit {
            Unit::Statement(range) => Some(*range),
            _ => None,
        });
        let statements = statements.collect_vec();
        let steps = edited_steps(self.file, change, &change.after, &statements);
        let after = Playthrough::of(self.file, &steps);
        if after.reentries.is_empty() && writers.is_empty() {
            return None;
        }
        let steps = edited_steps(self.file, change, &change.before, &statements);
        let before = Playthrough::of(self.file, &steps);
        (runs.then(|| self.broken_cycle(&before, &after)).flatten()).or_else(|| {
            writers
                .iter()
                .find_map(|writer| self.overtaken(writer, &writers, &before, &after))
        })
    }

    /// `import setuptools` stays before `import distutils`.
    fn library_overtaken(self, change: &ImportChange) -> Option<Evidence> {
        let first = |imports: &[ImportedName], package: &str| {
            imports
                .iter()
                .position(|import| import.module.level == 0 && import.top() == package)
        };
        change.changed().find_map(|import| {
            let library = import.top();
            let comes_first =
                |imports, other| Some(first(imports, library)? < first(imports, other)?);
            let mut others = Library::of(library)?.names(Behavior::Precedes);
            let other = others.find(|other| {
                comes_first(&change.before, other) == Some(true)
                    && comes_first(&change.after, other) == Some(false)
            })?;
            Some(self.evidence(
                import.range,
                format!("`{library}` has to be imported before `{other}`, which it changes"),
            ))
        })
    }

    fn other(self, file: File) -> IndexedFile<'db> {
        IndexedFile::new(self.file.db(), file)
    }

    /// The writes of the modules in `own` and near them, and of this module's code among the imports.
    fn writers(self, change: &ImportChange, own: &[File]) -> Vec<(Unit, &'db Write)> {
        let db = self.file.db();
        let next = |file, distance| {
            let loads = (distance < DISTANCE.most).then(|| self.other(file).loads());
            loads
                .into_iter()
                .flatten()
                .map(|edge| edge.to)
                .filter(|to| self.other(*to).is_first_party())
        };
        let near = breadth_first(own.iter().copied(), next).filter(|file| *file != self.file.id());
        let mut found = near
            .flat_map(|file| {
                writes(db, file)
                    .iter()
                    .map(move |write| (Unit::Own(file), write))
            })
            .collect_vec();
        if let Some(span) = self.passed_code(change) {
            let passed = writes(db, self.file.id())
                .iter()
                .filter(|write| span.contains_range(write.range));
            found.extend(passed.map(|write| (Unit::Statement(write.range), write)));
        }
        found
    }

    /// The range of the changed imports, if it holds other top-level code too.
    fn passed_code(self, change: &ImportChange) -> Option<TextRange> {
        let span = change
            .changed()
            .map(|import| import.range)
            .reduce(TextRange::cover)?;
        let is_passed = |statement: &Stmt| {
            !statement.is_import_stmt()
                && !statement.is_import_from_stmt()
                && span.contains_range(statement.range())
        };
        self.file
            .code()
            .outline(self.file)
            .iter()
            .any(is_passed)
            .then_some(span)
    }

    fn keeps_own_modules_in_order(self, change: &ImportChange) -> bool {
        let modules = |imports: &[ImportedName]| {
            let loaded = imports
                .iter()
                .filter_map(|import| import.loaded(self.file)?.first_party());
            loaded.dedup().collect_vec()
        };
        modules(&change.before) == modules(&change.after) && self.passed_code(change).is_none()
    }

    fn broken_cycle(self, before: &Playthrough<'_>, after: &Playthrough<'_>) -> Option<Evidence> {
        let mut new = after
            .reentries
            .iter()
            .filter(|reentry| !before.reentries.contains(reentry));
        new.find_map(|reentry| {
            let (name, evidence) = reentry.failure(self.file)?;
            // What seems to fail already does not run as it is played through here.
            let mut old = before
                .reentries
                .iter()
                .filter(|old| (old.importer, old.module) == (reentry.importer, reentry.module));
            (!old.any(|old| {
                old.failure(self.file)
                    .is_some_and(|(failed, _)| failed == name)
            }))
            .then_some(evidence)
        })
    }

    /// A module that changes sides with `writer`, and depends on what that writes.
    fn overtaken(
        self,
        (writer, write): &(Unit, &Write),
        writers: &[(Unit, &Write)],
        before: &Playthrough<'_>,
        after: &Playthrough<'_>,
    ) -> Option<Evidence> {
        let (was, is) = (*before.ended.get(writer)?, *after.ended.get(writer)?);
        let swapped = before.ended.iter().filter_map(|(unit, &old)| {
            let new = *after.ended.get(unit)?;
            ((old > was) != (new > is)).then_some((old, new, unit))
        });
        let home = match writer {
            Unit::Own(file) => self.other(*file),
            _ => self.file,
        };
        let state = &write.state;
        swapped
            .sorted_by_key(|(old, ..)| *old)
            .find_map(|(old, new, unit)| {
                // `load_dotenv()` is often called by several modules.
                let is_done_anyway = !state.is_ordered()
                    && !matches!(state, State::Environment(Some(_)) | State::Container { .. })
                    && writers.iter().any(|(other, same)| {
                        other != writer
                            && same.state == *state
                            && before.ended.get(other).is_some_and(|at| *at <= old)
                            && after.ended.get(other).is_some_and(|at| *at <= new)
                    });
                let (name, need) = self
                    .dependence(unit, state, home, old > was)
                    .filter(|_| !is_done_anyway)?;
                let subject = match writer {
                    Unit::Own(_) => format!("importing `{}`", home.name().or(home.last_name())?),
                    _ => "code that the import would pass".to_owned(),
                };
                let side = if old > was { "before" } else { "after" };
                let deed = state.deed(self.file.db());
                let sentence = format!(
                    "{subject} {deed}, and `{name}`, which {need}, would be loaded {side} that"
                );
                Some(Evidence::new(home.id(), write.range, sentence))
            })
    }

    /// The name of `unit`, and how it depends on `state`, which `home` writes.
    fn dependence(
        self,
        unit: &Unit,
        state: &State,
        home: IndexedFile<'db>,
        came_later: bool,
    ) -> Option<(String, &'static str)> {
        let (name, own) = match unit {
            Unit::Own(file) => {
                let file = Some(self.other(*file)).filter(|file| *file != self.file)?;
                (file.name().or(file.last_name())?, Some(file))
            }
            Unit::Outside(name) => (name.as_str(), None),
            Unit::Statement(_) => return None,
        };
        let need = match (state, own) {
            (_, Some(file)) if state.is_read_by(file) => "reads that",
            (_, Some(file))
                if state.is_ordered()
                    && writes(file.db(), file.id())
                        .iter()
                        .any(|it| it.state == *state) =>
            {
                "does so too"
            }
            _ if !came_later => return None,
            (State::Patched, _) => "may take unpatched parts of it",
            (State::Package(package), _)
                if name
                    .strip_prefix(package)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('.')) =>
            {
                "belongs to it"
            }
            (State::SearchPath, _) if !self.is_found_anyway(name, own, home) => {
                "may need that to be found"
            }
            // A variable that the project never reads is set for a library.
            (State::Environment(Some(variable)), None)
                if home
                    .neighbours_using(variable, Uses::ANY.only(Form::String))
                    .all(|user| user == home) =>
            {
                "may read that"
            }
            _ => return None,
        };
        Some((name.to_owned(), need))
    }

    /// Whether the module `name` is installed, or lies with this module or with `home`.
    fn is_found_anyway(
        self,
        name: &str,
        own: Option<IndexedFile<'db>>,
        home: IndexedFile<'db>,
    ) -> bool {
        let Some(own) = own else {
            return ImportPath::absolute(name)
                .resolve(self.file, View::RunTime)
                .is_some_and(|module| module.exists);
        };
        let folder = |file: IndexedFile<'db>| file.path().as_system_path()?.parent();
        let top = name.split('.').next();
        [self.file, home].into_iter().any(|known| {
            folder(known) == folder(own)
                || known
                    .name()
                    .is_some_and(|known| known.split('.').next() == top)
        })
    }
}
