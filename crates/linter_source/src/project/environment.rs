//! What a Python environment holds, told from its files. No interpreter is run.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use itertools::Itertools;
use ruff_db::system::{OsSystem, SystemPath, SystemPathBuf};
use ruff_python_ast::PythonVersion;
use ty_site_packages::{PythonEnvironment, SysPrefixPathOrigin};

use super::editables::hooked_roots;
use super::manifests::read_text;
use super::user::{path_variable, variable};

/// Where installed packages are. The default has none, which leaves the bundled stubs.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Environment {
    /// Folders outside the project that come before `site_packages`, as from `PYTHONPATH`.
    pub extra_paths: Vec<PathBuf>,
    pub site_packages: Vec<PathBuf>,
    /// The folders of editable installs that no `.pth` file lists.
    pub editables: Vec<PathBuf>,
    pub standard_library: Option<PathBuf>,
    pub version: Option<PythonVersion>,
}

impl Environment {
    /// The environment at `path`: an interpreter, or the folder of an installation or environment.
    pub fn at(path: &Path) -> anyhow::Result<Self> {
        let absolute = std::path::absolute(path)?;
        anyhow::ensure!(absolute.exists(), "it does not exist");
        let linked = linked_interpreter(&absolute).and_then(|real| Self::open(&real).ok());
        linked.map_or_else(|| Self::open(&absolute), Ok)
    }

    fn open(path: &Path) -> anyhow::Result<Self> {
        let utf8 = SystemPath::from_std_path(path).context("its path is not UTF-8")?;
        let system = OsSystem::new(utf8);
        let unusable = |error| anyhow!("{}", cause(&error));
        let found = PythonEnvironment::new(utf8, SysPrefixPathOrigin::PythonBinary, &system)
            .map_err(unusable)?;
        let site_packages = found.site_packages_paths(&system).map_err(unusable)?;
        let standard_library = found.real_stdlib_path(&system).ok();
        let version = found.python_version_from_metadata().cloned();
        let version = version.or_else(|| site_packages.python_version_from_layout());
        let version = version.map(|found| found.version).or_else(|| {
            let folder = standard_library.as_ref()?.file_name()?;
            folder.strip_prefix("python")?.parse().ok()
        });

        let prefix = found.sys_prefix().as_std_path();
        let mut site_packages = (site_packages.into_iter())
            .map(SystemPathBuf::into_std_path_buf)
            .collect_vec();
        if !found.is_virtual() || includes_system_packages(prefix) {
            // Python puts them after a virtual environment's own, and before the system's.
            let is_own = |folder: &&PathBuf| found.is_virtual() && folder.starts_with(prefix);
            let place = site_packages.iter().take_while(is_own).count();
            site_packages.splice(place..place, version.and_then(user_site_packages));
        }
        let editables = site_packages.iter().flat_map(|folder| hooked_roots(folder));
        Ok(Self {
            extra_paths: Vec::new(),
            editables: editables.unique().collect(),
            site_packages: site_packages.into_iter().unique().collect(),
            standard_library: standard_library.map(SystemPathBuf::into_std_path_buf),
            version,
        })
    }

    pub(super) fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        self.site_packages.iter().chain(&self.standard_library)
    }
}

/// Outside a virtual environment, a link such as `~/.local/bin/python3` starts the installation
/// that it leads to.
fn linked_interpreter(path: &Path) -> Option<PathBuf> {
    let mut above = path.ancestors().skip(1).take(2);
    let is_virtual = above.any(|folder| folder.join("pyvenv.cfg").is_file());
    (path.is_symlink() && path.is_file() && !is_virtual).then(|| dunce::canonicalize(path).ok())?
}

fn includes_system_packages(prefix: &Path) -> bool {
    let config = read_text(&prefix.join("pyvenv.cfg")).unwrap_or_default();
    let mut settings = config.lines().filter_map(|line| line.split_once('='));
    settings.any(|(key, value)| {
        key.trim() == "include-system-site-packages" && value.trim().eq_ignore_ascii_case("true")
    })
}

/// Where `pip install --user` has put packages.
fn user_site_packages(version: PythonVersion) -> Option<PathBuf> {
    if variable("PYTHONNOUSERSITE").is_some() {
        return None;
    }
    let PythonVersion { major, minor } = version;
    let (usual_base, below) = if cfg!(windows) {
        let base = path_variable("APPDATA").map(|folder| folder.join("Python"));
        (base, format!("Python{major}{minor}"))
    } else {
        let base = env::home_dir().map(|home| home.join(".local"));
        (base, format!("lib/python{version}"))
    };
    let named_base = path_variable("PYTHONUSERBASE");
    let framework_base = || Some(env::home_dir()?.join(format!("Library/Python/{version}")));
    let framework = (named_base.clone().or_else(framework_base))
        .filter(|_| cfg!(target_os = "macos"))
        .map(|base| base.join("lib/python"));
    let usual = named_base.or(usual_base).map(|base| base.join(below));
    let mut folders = framework.into_iter().chain(usual);
    folders.find_map(|folder| dunce::canonicalize(folder.join("site-packages")).ok())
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
