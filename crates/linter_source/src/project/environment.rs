//! Finds the Python environment by looking at files. No interpreter is run.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use ruff_db::system::{OsSystem, SystemPath, SystemPathBuf};
use ruff_python_ast::PythonVersion;
use ty_site_packages::{PythonEnvironment, SysPrefixPathOrigin};

/// Where installed packages are. The default has none, which leaves the bundled stubs.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Environment {
    pub site_packages: Vec<PathBuf>,
    pub standard_library: Option<PathBuf>,
    pub version: Option<PythonVersion>,
}

impl Environment {
    /// The environment at `path`: an interpreter, or the folder of an installation or environment.
    pub fn at(path: &Path) -> anyhow::Result<Self> {
        let absolute = std::path::absolute(path)?;
        let utf8 = SystemPath::from_std_path(&absolute).context("its path is not UTF-8")?;
        anyhow::ensure!(absolute.exists(), "it does not exist");
        let system = OsSystem::new(utf8);
        let unusable = |error| anyhow!("{}", cause(&error));
        let found = PythonEnvironment::new(utf8, SysPrefixPathOrigin::PythonBinary, &system)
            .map_err(unusable)?;
        let site_packages = found.site_packages_paths(&system).map_err(unusable)?;
        let version = found.python_version_from_metadata().cloned();
        let version = version.or_else(|| site_packages.python_version_from_layout());
        let standard_library = found.real_stdlib_path(&system).ok();
        Ok(Self {
            version: version.map(|it| it.version),
            standard_library: standard_library.map(SystemPathBuf::into_std_path_buf),
            site_packages: (site_packages.into_iter())
                .map(SystemPathBuf::into_std_path_buf)
                .collect(),
        })
    }

    /// The environment of the project in `root` when no setting names one, with a message for each
    /// broken one that was passed over. A `.venv` is looked for from `root` up to `scope`.
    pub fn discover(root: &Path, scope: &Path) -> (Option<Self>, Vec<String>) {
        let variables = ["VIRTUAL_ENV", "CONDA_PREFIX"]
            .into_iter()
            .filter_map(|name| {
                let value = env::var_os(name).filter(|value| !value.is_empty())?;
                Some((PathBuf::from(value), format!(" (from `{name}`)")))
            })
            .filter(|(folder, _)| !belongs_to_hook(folder));
        let local = (root.ancestors())
            .take_while(|folder| folder.starts_with(scope))
            .map(|folder| (folder.join(".venv"), String::new()))
            .filter(|(venv, _)| venv.is_dir() || venv.is_symlink());

        let mut broken = Vec::new();
        for (path, origin) in variables.chain(local) {
            match Self::at(&path) {
                Ok(environment) => return (Some(environment), broken),
                Err(error) => broken.push(format!(
                    "Cannot use the Python environment `{}`{origin}: {error}. \
                     Create it again, or name another with `--python`",
                    path.display()
                )),
            }
        }
        let on_path = ["python3", "python"].into_iter().find_map(|name| {
            let mut programs = which::which_all(name).ok()?;
            let program = programs.find(|it| !it.ancestors().take(3).any(belongs_to_hook))?;
            Self::at(&behind_pyenv_shim(&program, root).unwrap_or(program)).ok()
        });
        (on_path, broken)
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.site_packages.iter().chain(&self.standard_library)
    }
}

/// pre-commit and prek activate the environment that they installed a hook in, which has none of the
/// project's packages. Each leaves a mark there.
fn belongs_to_hook(folder: &Path) -> bool {
    let marks = [".install_state_v1", ".install_state_v2", ".prek-hook.json"];
    marks.iter().any(|mark| folder.join(mark).is_file())
}

/// ty's messages speak of its own flags, so the usual causes are put in our words.
fn cause(error: &ty_site_packages::SitePackagesDiscoveryError) -> String {
    use ty_site_packages::SitePackagesDiscoveryError as Error;
    match error {
        Error::PathNotExecutableOrDirectory(..) => {
            "it is neither an interpreter nor a folder".into()
        }
        Error::CouldNotReadLibDirectory(..) | Error::NoSitePackagesDirFound(..) => {
            "it has no `site-packages` folder".into()
        }
        other => other.to_string(),
    }
}

/// The installation that a pyenv shim would start in `root`.
fn behind_pyenv_shim(program: &Path, root: &Path) -> Option<PathBuf> {
    let pyenv = program
        .parent()
        .filter(|it| it.ends_with("shims"))?
        .parent()?;
    let chosen = env::var("PYENV_VERSION").ok().filter(|it| !it.is_empty());
    let chosen = chosen.or_else(|| {
        let local = root.ancestors().map(|it| it.join(".python-version"));
        let mut files = local.chain([pyenv.join("version")]);
        files.find_map(|file| std::fs::read_to_string(file).ok())
    })?;
    let name = chosen.split([':', ' ', '\r', '\n']).next()?;
    let installed = std::fs::read_dir(pyenv.join("versions")).ok()?.flatten();
    // `3.12` means the newest 3.12.x.
    let by_patch = installed.filter_map(|entry| {
        let patch = match entry.file_name().to_str()?.strip_prefix(name)? {
            "" => u32::MAX,
            rest => rest.strip_prefix('.')?.parse().ok()?,
        };
        Some((patch, entry.path()))
    });
    by_patch.max().map(|(_, path)| path)
}
