//! The import graph, forwards and backwards.

use std::collections::VecDeque;

use itertools::Itertools;
use linter_source::{Db, File, Unbilled};
use ruff_python_ast::Stmt;
use ruff_python_stdlib::sys::is_known_standard_library;
use rustc_hash::FxHashSet;

use super::modules::{ImportedModule, View};
use crate::file::{Import, IndexedFile};
use crate::query;
use crate::summary::import_path::ImportPath;
use crate::summary::mentions::{Role, Uses};
use crate::syntax::each_nested_statement;

const IMPORTED: Uses = Uses::roles(&[Role::Imported]);

/// One file that one imported name leads to. `from a.b import c` has edges to `a`, `a.b` and, if it
/// is a module, `a.b.c`. The standard library's stubs have none.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Edge {
    /// The position among the importer's imports.
    pub import: usize,
    pub to: File,
    pub kind: EdgeKind,
    /// Whether Python loads this file, and not only a stub of it or for a type checker.
    pub is_loaded: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum EdgeKind {
    /// The import binds the module, or a package through which it is reached.
    Module,
    /// The import takes a name from the module.
    Member,
    /// A package around it, which only runs.
    Package,
}

impl<'db> IndexedFile<'db> {
    pub fn edges(self) -> &'db [Edge] {
        edges(self.db(), self.id())
    }

    /// Every file that an import of this one may load, or take types from.
    pub fn dependencies(self) -> Vec<File> {
        self.edges().iter().map(|edge| edge.to).unique().collect()
    }

    /// Those of [`Self::dependencies`] that are the team's own code. An installed module seldom has
    /// any, and is then not summarised.
    pub fn first_party_dependencies(self) -> Vec<File> {
        if !self.is_first_party() && !self.may_import_project() {
            return Vec::new();
        }
        let mut found = self.dependencies();
        found.retain(|&file| Self::new(self.db(), file).is_first_party());
        found
    }

    fn may_import_project(self) -> bool {
        let parsed = self.parsed();
        let mut modules = Vec::new();
        each_nested_statement(parsed.suite(), &mut |statement| match statement {
            Stmt::Import(import) => modules.extend(import.names.iter().map(|alias| &alias.name)),
            Stmt::ImportFrom(import) if import.level == 0 => modules.extend(&import.module),
            _ => {}
        });
        let mut packages = modules
            .iter()
            .filter_map(|name| name.split('.').next())
            .unique();
        packages.any(|package| {
            let found = ImportPath::absolute(package).resolve(self, View::Checker);
            // A namespace package has no file, and may have a part in the project.
            found.is_some_and(|found| found.exists && found.file.is_none_or(Self::is_first_party))
        })
    }

    /// The edges by which importing this file runs others.
    pub fn loads(self) -> impl Iterator<Item = Edge> + use<'db> {
        let runs = move |edge: &Edge| {
            self.import(edge.import)
                .is_some_and(|it| it.runs_on_import())
        };
        self.edges()
            .iter()
            .copied()
            .filter(move |edge| edge.is_loaded && runs(edge))
    }

    /// Each import in the project that binds this module or takes a name from it.
    pub fn importers(self) -> impl Iterator<Item = (Import<'db>, EdgeKind)> + use<'db> {
        let db = self.db();
        importers(db, self.id())
            .iter()
            .filter_map(move |&(file, edge)| {
                Some((IndexedFile::new(db, file).import(edge.import)?, edge.kind))
            })
    }

    /// The word for this module in an import: the `b` of `a/b.py` or of `a/b/__init__.py`.
    pub fn last_name(self) -> Option<&'db str> {
        let path = self.path().as_system_path()?;
        path.parent()
            .filter(|_| self.is_package())
            .unwrap_or(path)
            .file_stem()
    }

    /// The words by which other files may name this module: its own, and any that a package gives
    /// it by `from . import module as other`.
    pub fn names(self) -> Vec<&'db str> {
        let renames = self.importers().filter(|(import, kind)| {
            *kind == EdgeKind::Module && import.is_global && import.file.is_package()
        });
        let renames = renames.map(|(import, _)| import.data.bound.as_str());
        let is_prefix = |word: &&str| {
            self.name()
                .is_some_and(|name| name.split('.').next() == Some(word))
        };
        let renames = renames.filter(|word| !is_prefix(word));
        self.last_name()
            .into_iter()
            .chain(renames)
            .unique()
            .collect()
    }

    /// Whether it stands in for a module that every other uses with no import, such as `builtins`.
    pub fn is_ambient(self) -> bool {
        let package = self.name().and_then(|name| name.split('.').next());
        package.is_some_and(|name| {
            matches!(name, "__builtins__" | "_typeshed" | "typing_extensions")
                || is_known_standard_library(self.python_version().minor, name)
        })
    }
}

impl<'db> Import<'db> {
    /// The files that run when this import does.
    pub fn loaded_files(self) -> impl Iterator<Item = File> + use<'db> {
        let edges = self.file.edges();
        let rest = edges[edges.partition_point(|edge| edge.import < self.index)..].iter();
        let own = rest.take_while(move |edge| edge.import == self.index);
        own.filter(|edge| edge.is_loaded).map(|edge| edge.to)
    }
}

impl ImportedModule<'_> {
    /// The module and its packages, but for the importer's own packages, which have been started.
    pub fn files_run_for(&self, importer: IndexedFile<'_>) -> Vec<File> {
        if self.is_standard {
            return Vec::new();
        }
        let packages = self
            .with_packages()
            .skip(1)
            .filter_map(|package| package.file);
        let others = packages.filter(|package| !importer.is_inside(*package));
        self.file
            .into_iter()
            .chain(others)
            .map(IndexedFile::id)
            .collect()
    }
}

query!(
    /// In the order of the imports.
    fn edges(db: &dyn Db, file: File) -> Vec<Edge> {
        let mut edges = Vec::new();
        for import in IndexedFile::new(db, file).imports() {
            let first = edges.len();
            for view in [View::RunTime, View::Checker] {
                let Some(loaded) = import.loaded(view).filter(|module| !module.is_standard) else {
                    break;
                };
                let run = loaded.files_run_for(import.file);
                let source = import.member.as_ref().and_then(|_| import.source(view));
                for (depth, module) in loaded.with_packages().enumerate() {
                    let Some(to) = module
                        .id()
                        .filter(|to| edges[first..].iter().all(|it: &Edge| it.to != *to))
                    else {
                        continue;
                    };
                    let kind = match &source {
                        Some(source) if source.name == module.name => EdgeKind::Member,
                        Some(_) if depth > 0 => EdgeKind::Package,
                        _ => EdgeKind::Module,
                    };
                    let is_loaded = view == View::RunTime && run.contains(&to);
                    edges.push(Edge {
                        import: import.index,
                        to,
                        kind,
                        is_loaded,
                    });
                }
            }
        }
        edges
    }
);

query!(
    fn importers(db: &dyn Db, file: File) -> Vec<(File, Edge)> {
        let _unbilled = Unbilled::start();
        let module = IndexedFile::new(db, file);
        let by_name = module
            .last_name()
            .map(|name| module.neighbours_using(name, IMPORTED));
        // Inside a package, dots alone can name it.
        let by_dots = module
            .is_package()
            .then(|| module.neighbours_using(".", IMPORTED));
        let by_dots = by_dots
            .into_iter()
            .flatten()
            .filter(|other| other.is_inside(module));
        let candidates = by_name.into_iter().flatten().chain(by_dots).unique();
        let found = candidates.flat_map(|importer| {
            let into = importer
                .edges()
                .iter()
                .filter(|edge| edge.to == file && edge.kind != EdgeKind::Package);
            into.map(move |edge| (importer.id(), *edge))
        });
        found.collect()
    }
);

/// The files reached from `starts`, nearest first. `next` gives the neighbours of a file that lies
/// at some distance.
pub fn breadth_first<Next: IntoIterator<Item = File>>(
    starts: impl IntoIterator<Item = File>,
    mut next: impl FnMut(File, usize) -> Next,
) -> impl Iterator<Item = File> {
    let mut seen = FxHashSet::default();
    let starts = starts.into_iter().filter(|file| seen.insert(*file));
    let mut pending: VecDeque<_> = starts.map(|file| (file, 0)).collect();
    std::iter::from_fn(move || {
        let (file, distance) = pending.pop_front()?;
        let new = next(file, distance)
            .into_iter()
            .filter(|file| seen.insert(*file));
        pending.extend(new.map(|file| (file, distance + 1)));
        Some(file)
    })
}
