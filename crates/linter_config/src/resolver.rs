//! Finds the settings of any path.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use dashmap::DashMap;
use ruff_linter::fs::normalize_path_to;
use ruff_workspace::resolver::match_any_exclusion;

use crate::remote::Network;
use crate::stack::Stacker;
use crate::target::{Target, is_lint_excluded};
use crate::{Catalog, Error, Overrides, Settings};

/// The files that are looked for in each folder, and so can change a [`Resolver`]'s answers.
pub const CONFIG_NAMES: [&str; 7] = [
    "pyproject.toml",
    "ruff.toml",
    ".ruff.toml",
    "linter.toml",
    ".linter.toml",
    ".gitignore",
    ".ignore",
];

/// Answers from the config files as they were when first read; make a new one when they change.
#[derive(Debug)]
pub struct Resolver {
    stacker: Stacker,
    /// Those of the working folder, which also serve files that are under no config.
    root: Arc<Settings>,
    /// The settings of the nearest config at or above each folder.
    nearest: DashMap<PathBuf, Option<Arc<Settings>>>,
}

impl Resolver {
    /// `cwd` is the absolute path of the working folder.
    pub fn new(catalog: Arc<Catalog>, overrides: Overrides, cwd: &Path) -> Result<Self, Error> {
        let network = if overrides.offline {
            Network::Never
        } else {
            Network::IfMissing
        };
        let open = |overrides| Self::with_network(Arc::clone(&catalog), overrides, cwd, network);
        match open(overrides.clone()) {
            Err(error) if error.may_be_custom_rule && !overrides.rule_search_paths.is_empty() => {
                let scout = open(Overrides {
                    placement: overrides.placement,
                    config_file: overrides.config_file.clone(),
                    python: overrides.python.clone(),
                    interpreter: overrides.interpreter.clone(),
                    ..Overrides::default()
                });
                // Reading a config makes its rules known. A bad one may be why the rule is not.
                let read = scout.and_then(|scout| scout.read_configs(&overrides.rule_search_paths));
                open(overrides).map_err(|error| match read {
                    Ok(()) => error,
                    Err(cause) => Error::new(format!("{error}\n{cause}")),
                })
            }
            result => result,
        }
    }

    /// The settings of the working folder, and those of each config under it, by their folders.
    pub fn all_settings(&self) -> Result<Vec<Arc<Settings>>, Error> {
        self.read_configs(&[self.cwd().to_path_buf()])?;
        let found = self.nearest.iter().filter_map(|it| it.value().clone());
        let mut all: Vec<_> = found.chain([self.root_settings()]).collect();
        all.sort_by_key(|settings| (settings.root.clone(), Arc::as_ptr(settings)));
        all.dedup_by(|a, b| Arc::ptr_eq(a, b));
        Ok(all)
    }

    fn read_configs(&self, paths: &[PathBuf]) -> Result<(), Error> {
        // The name of standard input need not exist.
        for path in paths.iter().filter(|path| !self.absolute(path).is_dir()) {
            self.target(path)?;
        }
        self.discover(paths).map(drop)
    }

    /// Fetches anew every remote config that a file under `cwd` uses, and returns their names.
    pub fn fetch(
        catalog: Arc<Catalog>,
        overrides: Overrides,
        cwd: &Path,
    ) -> Result<Vec<String>, Error> {
        let network = if overrides.offline {
            Network::Never
        } else {
            Network::Always
        };
        let resolver = Self::with_network(catalog, overrides, cwd, network)?;
        resolver.discover(&[cwd.to_path_buf()])?;
        Ok(resolver.stacker.loader.remotes.labels())
    }

    fn with_network(
        catalog: Arc<Catalog>,
        overrides: Overrides,
        cwd: &Path,
        network: Network,
    ) -> Result<Self, Error> {
        let stacker = Stacker::new(catalog, overrides, cwd, network)?;
        let nearest = DashMap::new();
        let failed = |error: Error| error.after_reading(stacker.loader.files_read());
        let root = match find_nearest(&stacker, &nearest, cwd).map_err(failed)? {
            Some(settings) => settings,
            None => Arc::new(stacker.without_project_config().map_err(failed)?),
        };
        Ok(Self {
            stacker,
            root,
            nearest,
        })
    }

    pub fn catalog(&self) -> &Arc<Catalog> {
        &self.stacker.catalog
    }

    /// The settings of the working folder, which decide what holds for a whole run.
    pub fn root_settings(&self) -> Arc<Settings> {
        Arc::clone(&self.root)
    }

    /// One file, which need not exist.
    pub fn target(&self, path: &Path) -> Result<Target, Error> {
        let path = self.absolute(path);
        let settings = self.settings_of(&path)?;
        Ok(Target::alone(path, settings))
    }

    /// Whether the exclude settings leave out the path or a folder that holds it, whatever
    /// `force-exclude` says.
    pub fn is_excluded(&self, path: &Path) -> Result<bool, Error> {
        let path = self.absolute(path);
        let settings = if path.is_dir() {
            self.settings_in(&path)?
        } else {
            self.settings_of(&path)?
        };
        let excluded = match_any_exclusion(&path, &settings.ruff.file_resolver, None, None);
        Ok(excluded.is_some() || (!path.is_dir() && is_lint_excluded(&path, &settings)))
    }

    /// Every file on this machine that was read for settings so far.
    pub fn config_files(&self) -> Vec<PathBuf> {
        let mut files = self.stacker.loader.files_read();
        files.extend(self.stacker.evidence.files());
        files.sort();
        files.dedup();
        files
    }

    pub(crate) fn cwd(&self) -> &Path {
        &self.stacker.cwd
    }

    pub(crate) fn absolute(&self, path: &Path) -> PathBuf {
        normalize_path_to(path, self.cwd())
    }

    /// The settings of the folder that holds `path`.
    pub(crate) fn settings_of(&self, path: &Path) -> Result<Arc<Settings>, Error> {
        self.settings_in(path.parent().unwrap_or(path))
    }

    pub(crate) fn settings_in(&self, folder: &Path) -> Result<Arc<Settings>, Error> {
        let nearest = find_nearest(&self.stacker, &self.nearest, folder)?;
        Ok(nearest.unwrap_or_else(|| self.root_settings()))
    }
}

fn find_nearest(
    stacker: &Stacker,
    known: &DashMap<PathBuf, Option<Arc<Settings>>>,
    folder: &Path,
) -> Result<Option<Arc<Settings>>, Error> {
    if let Some(settings) = known.get(folder) {
        return Ok(settings.clone());
    }
    let settings = match (stacker.of_folder(folder)?, folder.parent()) {
        (Some(settings), _) => Some(Arc::new(settings)),
        (None, Some(parent)) => find_nearest(stacker, known, parent)?,
        (None, None) => None,
    };
    // Where two threads race, both go on with the first one's settings.
    Ok(known
        .entry(folder.to_path_buf())
        .or_insert(settings)
        .clone())
}
