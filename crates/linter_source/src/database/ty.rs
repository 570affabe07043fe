//! What ty asks of its host: which files and checks count.

use ruff_db::diagnostic::Diagnostic;
use ruff_db::files::{File, Files};
use ruff_db::system::System;
use ruff_db::vendored::VendoredFileSystem;
use ty_python_core::{Program, ProgramFile};
use ty_python_semantic::lint::{LintRegistry, RuleSelection};
use ty_python_semantic::{AnalysisSettings, PythonVersionWithSource};

use super::{Database, Mode};
use crate::{Db, ModuleFile};

/// Tracked, since interning a program hashes all its search paths.
#[salsa::tracked(returns(copy))]
fn program(db: &dyn Db) -> Program<'_> {
    Program::from_settings(db, db.program_settings())
}

/// Tracked, since it is asked for far too often to be interned each time.
#[salsa::tracked(returns(copy))]
fn program_file(db: &dyn Db, file: File) -> ProgramFile<'_> {
    program(db).program_file(db, file)
}

#[salsa::db]
impl ty_python_semantic::Db for Database {
    fn check_file(&self, file: File) -> Vec<Diagnostic> {
        ty_python_semantic::types::check_types(self, program_file(self, file))
    }

    fn program_file(&self, file: File) -> ProgramFile<'_> {
        program_file(self, file)
    }

    fn python_version_with_source(&self, _file: File) -> &PythonVersionWithSource {
        &self.shared.program.python_version
    }

    fn rule_selection(&self, _file: File) -> &RuleSelection {
        self.inputs().type_checks(self)
    }

    fn lint_registry(&self) -> &LintRegistry {
        ty_python_semantic::default_lint_registry()
    }

    fn analysis_settings(&self, _file: File) -> &AnalysisSettings {
        &self.shared.analysis
    }

    fn verbose(&self) -> bool {
        false
    }

    fn is_open_file(&self, _file: File) -> bool {
        false
    }

    fn dyn_clone(&self) -> Box<dyn ty_python_semantic::Db> {
        Box::new(self.clone())
    }
}

#[salsa::db]
impl ty_python_core::Db for Database {
    fn should_check_file(&self, file: File) -> bool {
        let is_quiet = self.shared.mode
            == Mode::Frozen {
                has_type_checks: false,
            };
        !is_quiet && ModuleFile::new(self, file).is_first_party()
    }
}

#[salsa::db]
impl ty_module_resolver::Db for Database {}

#[salsa::db]
impl ruff_db::Db for Database {
    fn vendored(&self) -> &VendoredFileSystem {
        ty_vendored::file_system()
    }

    fn system(&self) -> &dyn System {
        &self.shared.system
    }

    fn files(&self) -> &Files {
        &self.shared.files
    }
}

#[salsa::db]
impl salsa::Database for Database {}
