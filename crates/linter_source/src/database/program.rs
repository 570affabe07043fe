//! Where ty looks for a project's modules.

use std::path::PathBuf;

use ruff_db::system::{System, SystemPathBuf};
use ty_module_resolver::{SearchPathSettings, UseDefaultStrategy};
use ty_python_core::platform::PythonPlatform;
use ty_python_core::program::ProgramSettings;
use ty_python_semantic::{PythonVersionSource, PythonVersionWithSource};

use crate::project::Project;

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

pub(super) fn system_paths(paths: &[PathBuf]) -> Vec<SystemPathBuf> {
    let utf8 = paths.iter().cloned().map(SystemPathBuf::from_path_buf);
    utf8.flatten().collect()
}
