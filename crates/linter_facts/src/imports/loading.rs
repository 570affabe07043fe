//! Which modules an import loads: cycles, and submodules that other code counts on.

use itertools::Itertools;
use linter_index::{
    Edge, Form, Import, ImportPath, ImportedModule, IndexedFile, READS, Role, Uses, View,
    breadth_first, query,
};
use linter_source::{Db, File};
use ruff_text_size::TextRange;

use crate::facts::{Evidence, Facts};

impl<'db> Facts<'db> {
    /// Whether importing the module `dotted` at the top of this one closes an import cycle.
    pub fn cycle_through(self, dotted: &str) -> Option<Evidence> {
        self.cycle(&ImportPath::parse(dotted).resolve(self.file, View::RunTime)?)
    }

    /// Whether the import whose name is at `range` closes an import cycle once it runs.
    pub fn cycle_through_import(self, range: TextRange) -> Option<Evidence> {
        let import = self
            .file
            .import_at(range)
            .filter(|import| !import.is_deferred)?;
        self.cycle(&import.loaded(View::RunTime)?)
    }

    fn cycle(self, imported: &ImportedModule<'_>) -> Option<Evidence> {
        let db = self.file.db();
        imported.first_party()?;
        let out_of = |file| {
            IndexedFile::new(db, file)
                .loads()
                .chain(future_loads(db, file).iter().copied())
        };
        let own = |file, _| {
            out_of(file)
                .map(|edge| edge.to)
                .filter(|to| IndexedFile::new(db, *to).is_first_party())
        };
        breadth_first(imported.files_run_for(self.file), own).find_map(|file| {
            let back = out_of(file).find(|edge| edge.to == self.file.id())?;
            let sentence = format!(
                "importing `{}` leads back to this module, which makes a cycle",
                imported.name
            );
            Some(Evidence::new(
                file,
                IndexedFile::new(db, file).import(back.import)?,
                sentence,
            ))
        })
    }

    /// The imports that run whenever `import` does, and stay when those at `leaving` go. Of several
    /// that are about to go, the first is the one to stay.
    pub(super) fn staying(self, import: Import<'db>, leaving: &[TextRange]) -> Vec<Import<'db>> {
        let leaving = leaving
            .iter()
            .filter_map(|range| self.file.import_at(*range))
            .map(|it| it.index)
            .collect_vec();
        let stays = |other: &Import| {
            let runs = other.runs_on_import()
                && other
                    .branch
                    .block
                    .is_none_or(|block| Some(block) == import.branch.block);
            runs && (other.index < import.index
                || (other.index > import.index && !leaving.contains(&other.index)))
        };
        self.file.imports().filter(stays).collect()
    }

    /// The files that `staying` and this module's packages load, going on in those that `enters`.
    pub(super) fn loaded_anyway<F: Fn(IndexedFile<'db>) -> bool>(
        self,
        staying: &[Import<'db>],
        enters: F,
    ) -> impl Iterator<Item = File> + use<'db, F> {
        let own = self
            .file
            .name()
            .and_then(|name| ImportPath::absolute(name).resolve(self.file, View::RunTime));
        let packages = own
            .iter()
            .flat_map(ImportedModule::with_packages)
            .filter_map(|package| package.id());
        let starts = staying
            .iter()
            .flat_map(|import| import.loaded_files())
            .chain(packages)
            .collect_vec();
        breadth_first(starts, move |file, _| {
            let file = Some(IndexedFile::new(self.file.db(), file))
                .filter(|it| *it != self.file && enters(*it));
            file.into_iter()
                .flat_map(IndexedFile::loads)
                .map(|edge| edge.to)
        })
    }

    /// Where code reaches a submodule through its package that only the import at `range` loads:
    ///
    /// ```python
    /// from concurrent import futures as unused
    /// import concurrent
    /// concurrent.futures.wait(tasks)
    /// ```
    pub fn counts_on_submodule(self, range: TextRange, leaving: &[TextRange]) -> Option<Evidence> {
        let import = self
            .file
            .import_at(range)
            .filter(|import| import.branch.runs())?;
        let loaded = import
            .loaded(View::RunTime)
            .filter(|module| module.exists)?;
        let mut pairs = loaded.with_packages().tuple_windows();
        pairs.find_map(|(submodule, package)| {
            let name = submodule.name.last_component();
            let loads_it = |import: Import| {
                import
                    .loaded(View::RunTime)
                    .is_some_and(|module| module.name.starts_with(&submodule.name))
            };
            let has_attribute =
                |file: &IndexedFile| file.uses_of(name).meets(READS.only(Form::Attribute));
            let importers = self
                .file
                .importers()
                .map(|(import, _)| import.file)
                .dedup()
                .filter(has_attribute);
            let others = importers
                .filter(|other| !other.imports().any(|it| it.branch.runs() && loads_it(it)));
            let mut users = Some(self.file)
                .filter(has_attribute)
                .into_iter()
                .chain(others);
            let reached = users.find_map(|user| reaches_through_package(user, &package, name))?;

            let staying = self.staying(import, leaving);
            let top = package.with_packages().last()?.file;
            let enters = |file: IndexedFile| {
                file.is_first_party() || top.is_some_and(|top| file.is_inside(top))
            };
            let binds = |package: IndexedFile| {
                package != self.file
                    && !(package.global(name).is_empty()
                        && package.global("__getattr__").is_empty())
            };
            let is_loaded = staying.iter().copied().any(loads_it)
                || package.file.is_some_and(binds)
                || (!submodule.is_standard
                    && self
                        .loaded_anyway(&staying, enters)
                        .any(|it| Some(it) == submodule.id()));
            (!is_loaded).then_some(reached)
        })
    }
}

fn reaches_through_package(
    user: IndexedFile<'_>,
    package: &ImportedModule<'_>,
    name: &str,
) -> Option<Evidence> {
    let (facts, code) = (Facts::at(user), user.code());
    user.occurrences(name, READS.only(Form::Attribute))
        .iter()
        .find_map(|word| {
            let attribute = code.covering(user, word.range).get(1)?.expr_attribute()?;
            let owners = user.origins(&attribute.value, View::RunTime);
            owners
                .iter()
                .filter_map(|owner| owner.module())
                .find(|module| module.name == package.name)?;
            let sentence = format!(
                "`{}.{name}` is reached through its package, and only this import loads it",
                package.name
            );
            facts
                .is_ever_evaluated(attribute.range)
                .then(|| facts.evidence(attribute, sentence))
        })
}

query!(
    /// Imports under `TYPE_CHECKING` whose names are evaluated, so that a fix may make them run.
    fn future_loads(db: &dyn Db, file: File) -> Vec<Edge> {
        let file = IndexedFile::new(db, file);
        let is_needed = |import: Import| {
            let mut wanted = READS.only(Form::Name);
            if file.stringifies_annotations() {
                wanted = wanted.without(Uses::roles(&[Role::Annotation]));
            }
            let may_be = import.is_global
                && !import.branch.runs()
                && file.uses_of(&import.bound).meets(wanted);
            let reads = file
                .globals()
                .filter(|_| may_be)
                .map(|globals| globals.occurrences(&import.bound, wanted));
            reads
                .into_iter()
                .flatten()
                .any(|word| Facts::at(file).is_evaluated(word.range))
        };
        let edges = file.edges().iter().copied();
        edges
            .filter(|edge| edge.is_loaded && file.import(edge.import).is_some_and(is_needed))
            .collect()
    }
);
