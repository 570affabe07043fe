//! Works out how the files of a folder are set up: their project, roots, environment and versions.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::anyhow;
use itertools::Itertools;
use ruff_python_ast::PythonVersion;
use rustc_hash::FxHashMap;

use super::discovery::{Discovery, Found, holds_environment};
use super::environment::Environment;
use super::layout::{is_foreign_name, is_package, locate};
use super::manifests::Manifests;
use super::packages::Packages;
use super::roots::Declared;
use super::sourced::Sourced;
use super::user::paths_variable;
use super::version;

/// The files of a project that can change a [`Setup`], beside `pyproject.toml`. A new lock file
/// is the sign of an environment that was made elsewhere.
pub const SETUP_FILES: [&str; 23] = [
    ".mypy.ini",
    ".pdm-python",
    ".pytest.ini",
    ".pytest.toml",
    ".python-version",
    ".tool-versions",
    ".venv",
    "Pipfile",
    "Pipfile.lock",
    "hatch.toml",
    "mise.toml",
    "mypy.ini",
    "pdm.lock",
    "pixi.lock",
    "poetry.lock",
    "poetry.toml",
    "pytest.ini",
    "pytest.toml",
    "setup.cfg",
    "setup.py",
    "tox.ini",
    "ty.toml",
    "uv.lock",
];

pub fn is_setup_file(path: &Path) -> bool {
    SETUP_FILES.iter().any(|name| path.ends_with(name))
}

/// A folder, and what the settings say of its files.
pub struct Request<'a> {
    pub folder: &'a Path,
    pub config_root: &'a Path,
    /// The `src` setting.
    pub src: &'a [PathBuf],
    /// The environment that the user has named.
    pub python: Option<Sourced<&'a Path>>,
}

/// See the fields of `Project`.
#[derive(Debug, Clone)]
pub struct Setup {
    pub root: Sourced<PathBuf>,
    pub scope: PathBuf,
    pub import_roots: Vec<Sourced<PathBuf>>,
    pub fallback_roots: Vec<Sourced<PathBuf>>,
    pub extra_paths: Vec<Sourced<PathBuf>>,
    pub environment: Environment,
    /// The interpreter or folder that `environment` was read from.
    pub python: Option<Sourced<PathBuf>>,
    /// The oldest version by each of the project's packaging files.
    pub versions: Vec<Sourced<PythonVersion>>,
}

#[derive(Clone, Default)]
struct Roots {
    own: Vec<Sourced<PathBuf>>,
    fallback: Vec<Sourced<PathBuf>>,
    outside: Vec<Sourced<PathBuf>>,
}

/// Answers from the disk as it was when first read; make a new one when that changes.
#[derive(Default)]
pub struct Finder {
    manifests: FxHashMap<PathBuf, Arc<Manifests>>,
    declared: FxHashMap<PathBuf, Arc<Declared>>,
    /// By the project's root and its `src` setting.
    roots: FxHashMap<(PathBuf, Vec<PathBuf>), Roots>,
    holds_environment: FxHashMap<PathBuf, bool>,
    /// By the folder that the search starts at.
    environments: FxHashMap<PathBuf, Option<Found>>,
    discovery: Discovery,
    packages: Packages,
}

impl Finder {
    /// Fails if the request names an environment that cannot be used.
    pub fn setup(&mut self, request: &Request<'_>) -> anyhow::Result<Setup> {
        let (root, scope) = locate(request.folder, request.config_root);
        let mut roots = self.roots(request, &root.value, &scope);
        (self.packages).yield_to_neighbours(&mut roots.fallback, request.folder, &root.value);

        let found = self.environment(request, &root.value, &scope)?;
        let (python, mut environment) = match found {
            Some(Sourced { value, source }) => (Some(Sourced::new(value.0, source)), value.1),
            None => (None, Environment::default()),
        };
        environment.extra_paths = (roots.outside.iter())
            .map(|path| path.value.clone())
            .collect();

        // A member of a workspace that declares nothing has the workspace's version.
        let folders = self.up_to(&root.value, &scope);
        let mut versions = folders.iter().map(|folder| version::declared(folder));
        Ok(Setup {
            root,
            scope,
            import_roots: roots.own,
            fallback_roots: roots.fallback,
            extra_paths: roots.outside,
            environment,
            python,
            versions: versions.find(|found| !found.is_empty()).unwrap_or_default(),
        })
    }

    /// A message for each broken environment that was passed over since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.discovery.warnings)
    }

    fn manifests(&mut self, folder: &Path) -> Arc<Manifests> {
        let entry = self.manifests.entry(folder.to_owned());
        Arc::clone(entry.or_insert_with(|| Arc::new(Manifests::on_disk(folder))))
    }

    fn up_to(&mut self, start: &Path, top: &Path) -> Vec<Arc<Manifests>> {
        let folders = start.ancestors();
        let folders = folders.take_while(|folder| folder.starts_with(top));
        folders.map(|folder| self.manifests(folder)).collect()
    }

    fn declared(&mut self, folder: &Path) -> Arc<Declared> {
        let manifests = self.manifests(folder);
        let entry = self.declared.entry(folder.to_owned());
        Arc::clone(entry.or_insert_with(|| Arc::new(Declared::of(&manifests))))
    }

    fn environment(
        &mut self,
        request: &Request<'_>,
        root: &Path,
        scope: &Path,
    ) -> anyhow::Result<Option<Found>> {
        if let Some(Sourced { value, source }) = &request.python {
            let environment = self.discovery.open(value).map_err(|cause| {
                let path = value.display();
                anyhow!("Cannot use the Python environment `{path}`, from {source}: {cause}")
            })?;
            return Ok(Some(Sourced::new(
                ((*value).to_owned(), environment),
                source,
            )));
        }
        // `backend/venv` serves `backend`, though no file there makes it a project.
        let below = request.folder.ancestors();
        let mut below = below.take_while(|folder| folder.starts_with(root) && *folder != root);
        let nearer = below.find(|&folder| {
            let entry = self.holds_environment.entry(folder.to_owned());
            *entry.or_insert_with(|| holds_environment(folder))
        });
        let start = nearer.unwrap_or(root);
        if let Some(known) = self.environments.get(start) {
            return Ok(known.clone());
        }
        let folders = self.up_to(start, scope);
        let found = self.discovery.find(&folders);
        self.environments.insert(start.to_owned(), found.clone());
        Ok(found)
    }

    fn roots(&mut self, request: &Request<'_>, root: &Path, scope: &Path) -> Roots {
        // Ruff's default `src` follows each nested config; such a folder is no root for Python.
        let config_root = request.config_root;
        let is_default = request.src == [config_root.to_owned(), config_root.join("src")];
        let src = if is_default { &[] } else { request.src };
        let key = (root.to_owned(), src.to_vec());
        if let Some(known) = self.roots.get(&key) {
            return known.clone();
        }
        let roots = self.find_roots(src, root, scope);
        self.roots.insert(key, roots.clone());
        roots
    }

    fn find_roots(&mut self, src: &[PathBuf], root: &Path, scope: &Path) -> Roots {
        let mut named = self.declared(root).built.clone();
        named.push(Sourced::new(root.join("src"), "its name"));
        for variable in ["PYTHONPATH", "MYPYPATH"] {
            let paths = paths_variable(variable).into_iter();
            named.extend(paths.map(|path| Sourced::new(path, format_args!("`{variable}`"))));
        }
        let search = self.packages.search(root);
        let mut guessed = search.roots;
        let above = root.ancestors();
        let above = above.take_while(|folder| folder.starts_with(scope));
        for folder in above.chain(search.test_folders.iter().map(PathBuf::as_path)) {
            let declared = self.declared(folder);
            named.extend(declared.searched.iter().cloned());
            // The other members of a workspace, for as long as they are not installed.
            if folder != root
                && self
                    .manifests(folder)
                    .pyproject
                    .get("tool.uv.workspace")
                    .is_some()
            {
                guessed.extend(self.packages.search(folder).roots);
            }
            if declared.configures_pytest {
                guessed.push(Sourced::new(folder.to_owned(), "being pytest's `rootdir`"));
            }
        }
        guessed.push(Sourced::new(
            scope.to_owned(),
            "being the top of the repository",
        ));

        let mut roots = Roots::default();
        let configured = src.iter().cloned();
        (roots.own).extend(configured.map(|path| Sourced::new(path, "the `src` setting")));
        let mut enclosing = Vec::new();
        for folder in named {
            let path = &folder.value;
            if path == root || src.contains(path) || !path.is_dir() {
                continue;
            }
            let is_installed = |path: &Path| {
                path.iter()
                    .filter_map(|name| name.to_str())
                    .any(is_foreign_name)
            };
            let list = match path.strip_prefix(scope) {
                Ok(below) if is_installed(below) => &mut roots.outside,
                Err(_) => &mut roots.outside,
                // As a root, a package would hide the standard library behind its `logging.py`.
                Ok(_) if is_package(path) => &mut roots.fallback,
                // A module is named from the first root that holds it, so the inner ones go first.
                Ok(_) if root.starts_with(path) => &mut enclosing,
                Ok(_) => &mut roots.own,
            };
            list.push(folder);
        }
        (roots.own).push(Sourced::new(root.to_owned(), "being the project's root"));
        roots.own.extend(enclosing);
        roots.fallback.extend(guessed);

        let distinct = |list: Vec<Sourced<PathBuf>>| {
            let list = list.into_iter().unique_by(|folder| folder.value.clone());
            list.collect_vec()
        };
        let own = distinct(roots.own);
        (roots.fallback).retain(|guess| own.iter().all(|known| known.value != guess.value));
        Roots {
            own,
            fallback: distinct(roots.fallback),
            outside: distinct(roots.outside),
        }
    }
}
