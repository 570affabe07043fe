//! Finds the module that an import names.

use linter_source::{Db, File};
use ty_module_resolver::{ImportingFile, ModuleName, resolve_module, resolve_real_module};

use crate::file::{Import, IndexedFile};
use crate::summary::import_path::ImportPath;

/// Whose reading of the code is wanted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum View {
    /// Takes stubs and `if TYPE_CHECKING` blocks. It stops at the standard library.
    Checker,
    /// Like `Checker`, and goes on into the standard library's stubs.
    Declared,
    /// Takes sources, and skips `if TYPE_CHECKING` blocks. It stops at the standard library.
    RunTime,
}

/// A module that was looked for, whether or not it is installed.
#[derive(Debug, Clone)]
pub struct ImportedModule<'db> {
    pub name: ModuleName,
    /// A namespace package has none.
    pub file: Option<IndexedFile<'db>>,
    pub exists: bool,
    /// In the standard library's stubs, where `typing_extensions` is too.
    pub is_standard: bool,
    importer: IndexedFile<'db>,
    view: View,
}

impl ImportPath {
    /// The module that this names in `importer`. A relative path may lead nowhere.
    pub fn resolve<'db>(
        &self,
        importer: IndexedFile<'db>,
        view: View,
    ) -> Option<ImportedModule<'db>> {
        let name = Some(self.name.as_str()).filter(|name| !name.is_empty());
        let name =
            ModuleName::from_identifier_parts(importer.db(), importing(importer), name, self.level);
        Some(ImportedModule::find(importer, name.ok()?, view))
    }
}

impl<'db> Import<'db> {
    /// The module that the statement names: `a` for `from a import b`.
    pub fn source(self, view: View) -> Option<ImportedModule<'db>> {
        self.module.resolve(self.file, view)
    }

    /// The innermost module that this loads: `a.b` for `from a import b`, if that is one.
    pub fn loaded(self, view: View) -> Option<ImportedModule<'db>> {
        let module = self.source(view)?;
        let submodule = self.member.as_ref().and_then(|name| module.submodule(name));
        Some(submodule.unwrap_or(module))
    }

    /// Whether it takes from the team's own code.
    pub fn is_first_party(self) -> bool {
        (self.source(View::RunTime)).is_some_and(|source| source.first_party().is_some())
    }
}

fn importing(file: IndexedFile<'_>) -> ImportingFile<'_> {
    ImportingFile::ResolverFile(file.0.program_file().resolver_file(file.db()))
}

impl<'db> ImportedModule<'db> {
    fn find(importer: IndexedFile<'db>, name: ModuleName, view: View) -> Self {
        let (db, from): (&dyn Db, _) = (importer.db(), importing(importer));
        let mut found = resolve_module(db, from, &name);
        let search_path = found.and_then(|module| module.search_path(db));
        let is_standard = search_path.is_some_and(|path| path.is_standard_library());
        let is_stub =
            || (found.and_then(|module| module.file(db))).is_some_and(|file| file.is_stub(db));
        if view == View::RunTime && !is_standard && is_stub() {
            // A compiled module has no source, and its stub is the best there is.
            found = resolve_real_module(db, from, &name).or(found);
        }
        let file = found.and_then(|module| module.file(db));
        Self {
            name,
            file: file.map(|file| IndexedFile::new(db, file)),
            exists: found.is_some(),
            is_standard,
            importer,
            view,
        }
    }

    #[must_use]
    pub fn seen_by(&self, view: View) -> Self {
        Self::find(self.importer, self.name.clone(), view)
    }

    pub fn id(&self) -> Option<File> {
        self.file.map(IndexedFile::id)
    }

    pub fn first_party(&self) -> Option<IndexedFile<'db>> {
        self.file
            .filter(|file| !self.is_standard && file.is_first_party())
    }

    pub fn submodule(&self, name: &str) -> Option<Self> {
        if !self.exists || self.file.is_some_and(|file| !file.is_package()) {
            return None;
        }
        let mut whole = self.name.clone();
        whole.extend(&ModuleName::new(name)?);
        Some(Self::find(self.importer, whole, self.view)).filter(|module| module.exists)
    }

    /// This module and the packages around it, from the innermost.
    pub fn with_packages(&self) -> impl Iterator<Item = Self> {
        let (importer, view) = (self.importer, self.view);
        (self.name.ancestors()).map(move |name| Self::find(importer, name, view))
    }
}
