//! What ty asks of its host: where modules are found, and which files and checks count.

use ruff_db::diagnostic::Diagnostic;
use ruff_db::files::{File, Files};
use ruff_db::system::System;
use ruff_db::vendored::VendoredFileSystem;
use ty_module_resolver::{SearchPathSettings, UseDefaultStrategy};
use ty_python_core::platform::PythonPlatform;
use ty_python_core::program::ProgramSettings;
use ty_python_core::{Program, ProgramFile};
use ty_python_semantic::lint::{LintRegistry, RuleSelection};
use ty_python_semantic::{AnalysisSettings, PythonVersionSource, PythonVersionWithSource};

use super::{Database, Mode, system_paths};
use crate::project::Project;
use crate::{Db, ModuleFile};

pub(super) fn program_settings(project: &Project, system: &dyn System) -> ProgramSettings {
    let environment = &project.environment;
    // ty relies on the stubs of `typing` and its like, so a copy of the standard library, which
    // Python knows by `os.py`, must come after them.
    let (libraries, roots): (Vec<_>, Vec<_>) = system_paths(&project.import_roots)
        .into_iter()
        .partition(|root| {
            ["os.py", "typing.py"]
                .iter()
                .all(|name| system.is_file(&root.join(name)))
        });
    let search_paths = SearchPathSettings {
        site_packages_paths: [
            libraries,
            system_paths(&environment.extra_paths),
            system_paths(&environment.site_packages),
            system_paths(&environment.editables),
            system_paths(&project.fallback_roots),
        ]
        .concat(),
        real_stdlib_path: system_paths(environment.standard_library.as_slice()).pop(),
        ..SearchPathSettings::new(roots)
    };
    // This strategy leaves out roots that do not exist, such as a missing `src`.
    let Ok(search_paths) =
        search_paths.to_search_paths(system, ty_vendored::file_system(), &UseDefaultStrategy);
    ProgramSettings {
        python_version: PythonVersionWithSource {
            version: project.stubs_version(),
            source: PythonVersionSource::Default,
        },
        python_platform: PythonPlatform::default(),
        search_paths,
    }
}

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
