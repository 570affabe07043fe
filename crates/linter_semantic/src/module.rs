//! One Python file, seen through the database.

use std::path::Path;

use linter_index::{IndexedFile, Read};
use linter_source::{Database, Db, File, ModuleFile};
use ruff_db::files::FilePath;
use ruff_db::parsed::ParsedModuleRef;
use ruff_db::source::SourceText;
use ruff_python_ast::PythonVersion;
use ruff_source_file::LineIndex;
use ty_python_core::ProgramFile;

use crate::mode::Mode;

/// A file of the project, of an installed package or of the standard library's stubs.
#[derive(Clone, Copy)]
pub struct Module<'db>(ModuleFile<'db>, Mode);

impl PartialEq for Module<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Module<'_> {}

impl std::hash::Hash for Module<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<'db> Module<'db> {
    #[doc(hidden)]
    pub fn new(db: &'db dyn Db, file: File) -> Self {
        Read::Types(file).record();
        Self(ModuleFile::new(db, file), Mode::default())
    }

    /// The module in the file at `path`, which may be relative to the project's root.
    #[doc(hidden)]
    pub fn at(db: &'db Database, path: impl AsRef<Path>) -> Option<Self> {
        Some(Self::new(db, db.file(path)?))
    }

    pub(crate) fn of(db: &'db dyn Db, program_file: ProgramFile<'db>) -> Self {
        Self(ModuleFile::of(db, program_file), Mode::default())
    }

    /// The same module, whose [types](Self::type_of) go as far as `mode` says.
    #[doc(hidden)]
    #[must_use]
    pub fn in_mode(self, mode: Mode) -> Self {
        Self(self.0, mode)
    }

    /// The same module, whose [types](Self::type_of) are inferred as far as those of `other`. A
    /// module that is reached through a definition has ty's types alone.
    #[must_use]
    pub fn with_types_like(self, other: Self) -> Self {
        self.in_mode(other.1)
    }

    #[doc(hidden)]
    pub fn mode(self) -> Mode {
        self.1
    }

    #[doc(hidden)]
    pub fn db(self) -> &'db dyn Db {
        self.0.db()
    }

    pub fn file(self) -> File {
        self.0.file()
    }

    pub(crate) fn program_file(self) -> ProgramFile<'db> {
        self.0.program_file()
    }

    pub fn path(self) -> &'db FilePath {
        self.0.path()
    }

    /// The dotted name that imports this file, if any does.
    pub fn name(self) -> Option<&'db str> {
        self.0.name()
    }

    /// The decoded text. A notebook's code cells stand one after another.
    pub fn source(self) -> SourceText {
        self.indexed().source()
    }

    pub fn line_index(self) -> LineIndex {
        Read::Text(self.file()).record();
        self.0.line_index()
    }

    pub fn parsed(self) -> ParsedModuleRef {
        self.indexed().parsed()
    }

    /// Like [`Self::parsed`], for a reader that keeps to the interface or records what it reads.
    pub(crate) fn tree(self) -> ParsedModuleRef {
        self.0.parsed()
    }

    /// The same file in the index.
    #[doc(hidden)]
    pub fn indexed(self) -> IndexedFile<'db> {
        self.0.into()
    }

    /// The oldest Python that the code must run on, which fixes keep to.
    pub fn python_version(self) -> PythonVersion {
        self.0.python_version()
    }

    /// The Python that the file is parsed and its types are inferred for. It may be newer.
    #[doc(hidden)]
    pub fn stubs_version(self) -> PythonVersion {
        self.0.stubs_version()
    }

    /// The same file under the other paths that symbolic links give it.
    pub fn aliases(self) -> Vec<Self> {
        let aliases = self.0.aliases().into_iter();
        aliases.map(|alias| Self(alias, self.1)).collect()
    }

    /// Whether this is the team's own code, which a fix may edit.
    pub fn is_first_party(self) -> bool {
        self.0.is_first_party()
    }

    pub fn is_stub(self) -> bool {
        self.0.is_stub()
    }

    /// Whether it is a stub with the `.py` file that it describes beside it.
    pub fn is_stub_beside_source(self) -> bool {
        self.0.is_stub_beside_source()
    }
}

impl std::fmt::Debug for Module<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Module({})", self.path())
    }
}
