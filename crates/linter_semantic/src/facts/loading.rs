//! Which modules an import loads: cycles, and submodules that other code counts on.

use std::collections::VecDeque;

use ruff_db::files::File;
use ruff_text_size::{Ranged, TextRange};
use rustc_hash::FxHashSet;

use super::bindings::{Import, bindings};
use super::importers::direct_importers;
use super::imports::{ImportPath, Imported, is_package};
use super::origin::End;
use super::syntax::find_expression;
use super::uses::loads;
use super::words::has_word;
use super::{Evidence, Facts, View};
use crate::{Db, Module};

/// A module that another one loads, and the import that does it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Edge {
    pub(super) to: File,
    pub(super) range: TextRange,
}

/// What importing `file` loads directly, outside the standard library.
#[salsa::tracked(returns(deref))]
pub(super) fn edges(db: &dyn Db, file: File) -> Vec<Edge> {
    let imports = bindings(db, file)
        .imports
        .iter()
        .filter(|it| it.runs_on_import());
    imports
        .flat_map(|it| it.edges(Module::new(db, file)))
        .collect()
}

/// Imports under `TYPE_CHECKING` whose names are evaluated, so that a fix may make them run.
#[salsa::tracked(returns(deref))]
fn edges_to_come(db: &dyn Db, file: File) -> Vec<Edge> {
    let facts = Facts::of(Module::new(db, file));
    let imports = bindings(db, file).imports.iter();
    let needed =
        imports.filter(|it| it.is_global && !it.branch.runs() && facts.is_read_at_run_time(it));
    needed.flat_map(|it| it.edges(facts.module)).collect()
}

impl Import {
    pub(super) fn edges(&self, importer: Module<'_>) -> Vec<Edge> {
        let files = self
            .loaded(importer, View::RunTime)
            .map(|it| files_run_by(&it, importer));
        files
            .into_iter()
            .flatten()
            .map(|to| Edge {
                to,
                range: self.range,
            })
            .collect()
    }
}

/// The module and its packages, but for the importer's own packages, which have been started.
fn files_run_by(imported: &Imported<'_>, importer: Module<'_>) -> Vec<File> {
    if imported.is_standard {
        return Vec::new();
    }
    let packages = imported.with_packages().skip(1).filter_map(|it| it.module);
    let others = packages.filter(|it| !is_inside(importer, *it));
    imported
        .module
        .into_iter()
        .chain(others)
        .map(Module::file)
        .collect()
}

pub(super) fn is_inside(module: Module<'_>, package: Module<'_>) -> bool {
    let folder = package.path().as_system_path().and_then(|it| it.parent());
    let paths = module.path().as_system_path().zip(folder);
    is_package(package) && paths.is_some_and(|(path, folder)| path.starts_with(folder))
}

/// The files reached from `starts`, nearest first. `next` gives a file's neighbours.
pub(super) fn reach(
    starts: impl IntoIterator<Item = File>,
    mut next: impl FnMut(File, usize) -> Vec<File>,
) -> impl Iterator<Item = File> {
    let mut pending: VecDeque<_> = starts.into_iter().map(|it| (it, 0)).collect();
    let mut seen = FxHashSet::default();
    std::iter::from_fn(move || {
        let (file, distance) =
            std::iter::from_fn(|| pending.pop_front()).find(|it| seen.insert(it.0))?;
        pending.extend(
            next(file, distance)
                .into_iter()
                .map(|it| (it, distance + 1)),
        );
        Some(file)
    })
}

impl<'db> Facts<'db> {
    /// Whether importing the module `dotted` at the top of this one closes an import cycle.
    pub fn cycle_through(self, dotted: &str) -> Option<Evidence> {
        self.cycle(&ImportPath::parse(dotted).resolve(self.module, View::RunTime)?)
    }

    /// Whether the import whose name is at `range` closes an import cycle once it runs.
    pub fn cycle_through_import(self, range: TextRange) -> Option<Evidence> {
        let import = self.import_at(range).filter(|it| !it.is_deferred)?;
        self.cycle(&import.loaded(self.module, View::RunTime)?)
    }

    fn cycle(self, imported: &Imported<'_>) -> Option<Evidence> {
        let db = self.module.db();
        imported.first_party()?;
        let out_of = |file| edges(db, file).iter().chain(edges_to_come(db, file));
        let own = |file, _| {
            out_of(file)
                .map(|it| it.to)
                .filter(|it| Module::new(db, *it).is_first_party())
                .collect()
        };
        reach(files_run_by(imported, self.module), own).find_map(|file| {
            let back = out_of(file).find(|it| it.to == self.module.file())?;
            let sentence = format!(
                "importing `{}` leads back to this module, which makes a cycle",
                imported.name
            );
            Some(Evidence::new(file, back.range, sentence))
        })
    }

    pub(super) fn is_read_at_run_time(self, import: &Import) -> bool {
        let reads = loads(self.module, &import.bound, Some(import.range));
        reads.into_iter().any(|it| self.is_evaluated(it))
    }

    /// The imports that run whenever `import` does, and stay when those at `leaving` go. Of several
    /// that are about to go, the first is the one to stay.
    pub(super) fn staying(self, import: &Import, leaving: &[TextRange]) -> Vec<&'db Import> {
        let stays = |it: &&Import| {
            let is_leaving = leaving.iter().any(|range| it.range.contains_range(*range));
            let runs = it.runs_on_import()
                && (it.branch.block.is_none() || it.branch.block == import.branch.block);
            runs && it.range != import.range && (!is_leaving || it.start() < import.start())
        };
        bindings(self.module.db(), self.module.file())
            .imports
            .iter()
            .filter(stays)
            .collect()
    }

    /// The files that `staying` and this module's packages load, going on in those that `enters`.
    pub(super) fn loaded_anyway(
        self,
        staying: &[&Import],
        enters: impl Fn(Module<'db>) -> bool,
    ) -> impl Iterator<Item = File> {
        let db = self.module.db();
        let own = self
            .module
            .name()
            .and_then(|it| ImportPath::absolute(it).resolve(self.module, View::RunTime));
        let packages: Vec<_> = own
            .iter()
            .flat_map(Imported::with_packages)
            .filter_map(|it| it.file())
            .collect();
        let imported: Vec<_> = staying
            .iter()
            .flat_map(|it| it.edges(self.module))
            .map(|it| it.to)
            .collect();
        reach(imported.into_iter().chain(packages), move |file, _| {
            let goes_on = file != self.module.file() && enters(Module::new(db, file));
            if goes_on {
                edges(db, file).iter().map(|it| it.to).collect()
            } else {
                Vec::new()
            }
        })
    }

    /// Where code reaches a submodule through its package that only the import at `range` loads.
    pub fn counts_on_submodule(self, range: TextRange, leaving: &[TextRange]) -> Option<Evidence> {
        let import = self.import_at(range).filter(|it| it.branch.runs())?;
        let loaded = import
            .loaded(self.module, View::RunTime)
            .filter(|it| it.exists)?;
        let staying = self.staying(import, leaving);
        let submodules = loaded.with_packages().zip(loaded.with_packages().skip(1));
        submodules.into_iter().find_map(|(submodule, package)| {
            let name = submodule.name.last_component();
            let binds = |it: Module| {
                let globals = bindings(it.db(), it.file()).globals();
                it != self.module
                    && !(globals.get(name).is_empty() && globals.get("__getattr__").is_empty())
            };
            let is_loaded_by = |importer, it: &Import| {
                it.loaded(importer, View::RunTime)
                    .is_some_and(|it| it.name.starts_with(&submodule.name))
            };
            if staying.iter().any(|it| is_loaded_by(self.module, it)) {
                return None;
            }
            let db = self.module.db();
            let others = direct_importers(db, self.module.file())
                .iter()
                .copied()
                .filter(|it| has_word(db, *it, name));
            let others = others.map(|it| Module::new(db, it)).filter(|&other| {
                !bindings(db, other.file())
                    .imports
                    .iter()
                    .any(|it| it.branch.runs() && is_loaded_by(other, it))
            });
            let mut users = std::iter::once(self.module).chain(others);
            let reached =
                users.find_map(|it| Facts::of(it).reaches_through_package(&package, name))?;

            let top = package.with_packages().last()?.module;
            let enters =
                |it: Module| it.is_first_party() || top.is_some_and(|top| is_inside(it, top));
            let is_loaded = package.module.is_some_and(binds)
                || (!submodule.is_standard
                    && self
                        .loaded_anyway(&staying, enters)
                        .any(|it| Some(it) == submodule.file()));
            (!is_loaded).then_some(reached)
        })
    }

    fn reaches_through_package(self, package: &Imported<'_>, name: &str) -> Option<Evidence> {
        // Most files have no such attribute, and the text shows that sooner than the tree.
        let text = self.module.source();
        let is_in_code = |at: usize| {
            let line = text[..at].rsplit('\n').next().unwrap_or_default();
            !matches!(line.split_whitespace().next(), Some("from" | "import"))
        };
        memchr::memmem::find_iter(text.as_bytes(), &format!(".{name}"))
            .find(|it| is_in_code(*it))?;
        find_expression(self.module.parsed().suite(), |expr| {
            let attribute = expr.as_attribute_expr().filter(|it| &it.attr == name)?;
            let owners = self.origins(&attribute.value, View::RunTime);
            owners
                .iter()
                .find(|it| matches!(&it.end, End::Module(it) if it.name == package.name))?;
            let sentence = format!(
                "`{}.{name}` is reached through its package, and only this import loads it",
                package.name
            );
            self.is_ever_evaluated(attribute.range)
                .then(|| self.evidence(attribute, sentence))
        })
    }
}
