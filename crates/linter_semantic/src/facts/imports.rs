//! Finds the module that an import names.

use std::fmt;

use ruff_db::files::File;
use ruff_python_ast::StmtImportFrom;
use ruff_python_ast::name::Name;
use ty_module_resolver::{ImportingFile, ModuleName, resolve_module, resolve_real_module};

use super::View;
use super::bindings::Import;
use crate::Module;

/// A module as an import statement spells it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct ImportPath {
    /// The number of leading dots.
    pub(crate) level: u32,
    pub(crate) name: Name,
}

impl ImportPath {
    pub(crate) fn absolute(name: &str) -> Self {
        Self {
            level: 0,
            name: Name::new(name),
        }
    }

    pub(crate) fn of(import: &StmtImportFrom) -> Self {
        Self {
            level: import.level,
            name: Name::new(import.module.as_deref().unwrap_or_default()),
        }
    }

    pub(crate) fn parse(text: &str) -> Self {
        let name = text.trim_start_matches('.');
        Self {
            level: u32::try_from(text.len() - name.len()).unwrap_or(u32::MAX),
            name: Name::new(name),
        }
    }

    /// The module that this names in `importer`. A relative path may lead nowhere.
    pub(crate) fn resolve<'db>(&self, importer: Module<'db>, view: View) -> Option<Imported<'db>> {
        let name = Some(self.name.as_str()).filter(|name| !name.is_empty());
        let from = importing(importer);
        let name = ModuleName::from_identifier_parts(importer.db(), from, name, self.level);
        Some(Imported::find(importer, name.ok()?, view))
    }
}

impl fmt::Display for ImportPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.level).try_for_each(|_| f.write_str("."))?;
        f.write_str(&self.name)
    }
}

fn importing(module: Module<'_>) -> ImportingFile<'_> {
    ImportingFile::ResolverFile(module.program_file().resolver_file(module.db()))
}

/// A module that was looked for, whether or not it is installed.
#[derive(Debug, Clone)]
pub(crate) struct Imported<'db> {
    pub(crate) name: ModuleName,
    /// A namespace package has none.
    pub(crate) module: Option<Module<'db>>,
    pub(crate) exists: bool,
    /// In the standard library's stubs, where `typing_extensions` is too.
    pub(crate) is_standard: bool,
    importer: Module<'db>,
    view: View,
}

impl<'db> Imported<'db> {
    fn find(importer: Module<'db>, name: ModuleName, view: View) -> Self {
        let (db, from) = (importer.db(), importing(importer));
        let mut found = resolve_module(db, from, &name);
        let search_path = found.and_then(|it| it.search_path(db));
        let is_standard = search_path.is_some_and(|it| it.is_standard_library());
        let is_stub = found
            .and_then(|it| it.file(db))
            .is_some_and(|it| it.is_stub(db));
        if view == View::RunTime && is_stub && !is_standard {
            // A compiled module has no source, and its stub is the best there is.
            found = resolve_real_module(db, from, &name).or(found);
        }
        Self {
            name,
            module: found
                .and_then(|it| it.file(db))
                .map(|it| Module::new(db, it)),
            exists: found.is_some(),
            is_standard,
            importer,
            view,
        }
    }

    pub(crate) fn seen_by(&self, view: View) -> Self {
        Self::find(self.importer, self.name.clone(), view)
    }

    pub(crate) fn file(&self) -> Option<File> {
        self.module.map(Module::file)
    }

    pub(crate) fn first_party(&self) -> Option<Module<'db>> {
        self.module
            .filter(|it| !self.is_standard && it.is_first_party())
    }

    pub(crate) fn submodule(&self, name: &str) -> Option<Self> {
        if !self.exists || self.module.is_some_and(|it| !is_package(it)) {
            return None;
        }
        let mut whole = self.name.clone();
        whole.extend(&ModuleName::new(name)?);
        Some(Self::find(self.importer, whole, self.view)).filter(|it| it.exists)
    }

    /// This module and the packages around it, from the innermost.
    pub(crate) fn with_packages(&self) -> impl Iterator<Item = Self> {
        let (importer, view) = (self.importer, self.view);
        self.name
            .ancestors()
            .map(move |name| Self::find(importer, name, view))
    }
}

pub(crate) fn is_package(module: Module<'_>) -> bool {
    module.file().is_package(module.db())
}

impl Import {
    /// The innermost module that this loads: `a.b` for `from a import b`, if that is one.
    pub(crate) fn loaded<'db>(&self, importer: Module<'db>, view: View) -> Option<Imported<'db>> {
        let module = self.module.resolve(importer, view)?;
        let submodule = self.member.as_ref().and_then(|it| module.submodule(it));
        Some(submodule.unwrap_or(module))
    }
}
