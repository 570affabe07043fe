//! One Python file, seen through the database.

use ruff_db::files::{File, FilePath, system_path_to_file};
use ruff_db::parsed::{ParsedModuleRef, parsed_module};
use ruff_db::source::{SourceText, line_index, source_text};
use ruff_db::system::SystemPath;
use ruff_python_ast::PythonVersion;
use ruff_source_file::LineIndex;
use ty_module_resolver::file_to_module;
use ty_python_core::ProgramFile;

use crate::Db;
use crate::project::script_version;

/// A file of the project, of an installed package or of the standard library's stubs.
#[derive(Clone, Copy)]
pub struct ModuleFile<'db> {
    db: &'db dyn Db,
    file: File,
    program_file: ProgramFile<'db>,
}

impl<'db> ModuleFile<'db> {
    pub fn new(db: &'db dyn Db, file: File) -> Self {
        Self {
            db,
            file,
            program_file: db.program_file(file),
        }
    }

    pub fn of(db: &'db dyn Db, program_file: ProgramFile<'db>) -> Self {
        Self {
            db,
            file: program_file.file(db),
            program_file,
        }
    }

    pub fn db(self) -> &'db dyn Db {
        self.db
    }

    pub fn file(self) -> File {
        self.file
    }

    pub fn program_file(self) -> ProgramFile<'db> {
        self.program_file
    }

    pub fn path(self) -> &'db FilePath {
        self.file.path(self.db)
    }

    /// The dotted name that imports this file, if any does.
    pub fn name(self) -> Option<&'db str> {
        name(self.db, self.program_file).as_deref()
    }

    /// The decoded text. A notebook's code cells stand one after another.
    pub fn source(self) -> SourceText {
        source_text(self.db, self.file)
    }

    pub fn line_index(self) -> LineIndex {
        line_index(self.db, self.file)
    }

    pub fn parsed(self) -> ParsedModuleRef {
        parsed_module(self.db, self.program_file().python_file(self.db)).load(self.db)
    }

    /// The oldest Python that the code must run on, which fixes keep to.
    pub fn python_version(self) -> PythonVersion {
        python_version(self.db, self.file)
    }

    /// The Python that the file is parsed and its types are inferred for. It may be newer.
    pub fn stubs_version(self) -> PythonVersion {
        self.db.project().stubs_version()
    }

    /// The same file under the other paths that symbolic links give it.
    pub fn aliases(self) -> Vec<Self> {
        let links = self.db.linked_files();
        let path = self.path().as_system_path().filter(|_| !links.is_empty());
        let Some(real) = path.and_then(|path| dunce::canonicalize(path).ok()) else {
            return Vec::new();
        };
        let links = links[links.partition_point(|(target, _)| *target < real)..].iter();
        let links = links.take_while(|(target, _)| *target == real);
        let original = SystemPath::from_std_path(&real)
            .and_then(|real| system_path_to_file(self.db, real).ok());
        let files = links.map(|(_, file)| *file).chain(original);
        files
            .filter(|file| *file != self.file)
            .map(|file| Self::new(self.db, file))
            .collect()
    }

    /// Whether this is the team's own code, which a fix may edit.
    pub fn is_first_party(self) -> bool {
        is_first_party(self.db, self.file)
    }

    pub fn is_stub(self) -> bool {
        self.file.is_stub(self.db)
    }

    /// Whether it is a stub with the `.py` file that it describes beside it.
    pub fn is_stub_beside_source(self) -> bool {
        let path = self.path().as_system_path().filter(|_| self.is_stub());
        path.is_some_and(|it| system_path_to_file(self.db, it.with_extension("py")).is_ok())
    }
}

#[salsa::tracked(returns(ref))]
fn name(db: &dyn Db, file: ProgramFile<'_>) -> Option<String> {
    let module = file_to_module(db, file.resolver_file(db))?;
    Some(module.name(db).to_string())
}

/// Tracked, since a script's metadata may stand anywhere in its text.
#[salsa::tracked(returns(copy))]
fn python_version(db: &dyn Db, file: File) -> PythonVersion {
    let project = db.project();
    let own = is_first_party(db, file).then(|| script_version(&source_text(db, file)));
    match own.flatten() {
        Some(own) if project.is_version_declared => own.min(project.python_version),
        own => own.unwrap_or(project.python_version),
    }
}

/// Tracked, since comparing paths is slow.
#[salsa::tracked(returns(copy))]
fn is_first_party(db: &dyn Db, file: File) -> bool {
    let path = file.path(db).as_system_path();
    path.is_some_and(|path| db.project().owns(path.as_std_path()))
}

impl PartialEq for ModuleFile<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.file == other.file
    }
}

impl Eq for ModuleFile<'_> {}

impl std::hash::Hash for ModuleFile<'_> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.file.hash(state);
    }
}

impl std::fmt::Debug for ModuleFile<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "ModuleFile({})", self.path())
    }
}
