//! The projects that a session's files belong to, each with its database.

mod explanation;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::SystemTime;

use linter_config::{Settings, Target, VersionOrigin};
use linter_source::catalog::Catalog;
use linter_source::project::{
    Finder, Linted, Project, Request, RuntimeEvaluated, Setup, Sourced, Versions, script_version,
};
use linter_source::source::{Overlay, WORKER_STACK_SIZE};
use linter_source::{Budget, Database, Db};
use ruff_python_ast::{PythonVersion, SourceType};
use rustc_hash::FxHashMap;

use self::explanation::Explanation;
use crate::{Cancellation, Problem, Severity};

#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) overlay: Overlay,
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) databases: Vec<Database>,
    /// Warnings that no report has carried yet.
    pub(crate) problems: Vec<Problem>,
    /// Set while work may be cancelled.
    pub(crate) cancellation: Option<Cancellation>,
    /// How often a file has been read anew.
    pub(crate) syncs: u64,
    projects: FxHashMap<Project, usize>,
    finder: Finder,
    /// By a folder, the address of its settings, and a file's own target version.
    homes: FxHashMap<(PathBuf, usize, Option<PythonVersion>), Home>,
    /// All that were met, by address. Holding them keeps each address from being used again.
    settings: FxHashMap<usize, Arc<Settings>>,
    linted: Linted,
    /// The folders that packages are installed in, each with the time that it last changed.
    libraries: FxHashMap<PathBuf, Option<SystemTime>>,
}

/// Where a file is analysed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Home {
    /// An index into [`Workspace::databases`].
    pub(crate) database: usize,
    /// Without what the file itself may declare.
    pub(crate) versions: Versions,
}

impl Workspace {
    /// Opens the project of `target` if this is its first file.
    pub(crate) fn home(&mut self, target: &Target) -> anyhow::Result<Home> {
        self.note_linted(target);
        let address = Arc::as_ptr(&target.settings).addr();
        let key = (folder(target).to_owned(), address, own_version(target));
        if let Some(&home) = self.homes.get(&key) {
            return Ok(home);
        }
        let setup = self.setup(target)?;
        let declared = declarations(target, &setup);
        let versions = Versions::of(declared.iter().map(|version| version.value));
        let project = self.project(&target.settings, &setup, versions);
        let database = match self.projects.get(&project) {
            Some(&database) => database,
            None => {
                log::debug!(
                    "For {} and the files like it:\n{}",
                    target.path.display(),
                    Explanation::new(&setup, &declared, &project)
                );
                self.open(project)?
            }
        };
        let home = Home { database, versions };
        self.homes.insert(key, home);
        Ok(home)
    }

    /// The same projects in the same order, with the files that `overlay` shows.
    pub(crate) fn with_overlay(&self, overlay: Overlay) -> anyhow::Result<Self> {
        let mut other = Self {
            overlay,
            linted: self.linted.clone(),
            ..Self::default()
        };
        for (path, record) in self.catalog.records() {
            let own = path.as_std_path();
            if other.overlay.get(own).is_none() && !other.overlay.hides(own) {
                other.catalog.restore(path, record);
            }
        }
        for database in &self.databases {
            other.open(database.project().clone())?;
        }
        Ok(other)
    }

    /// Says how `target` is set up, and why.
    pub(crate) fn explain(&mut self, target: &Target) -> anyhow::Result<String> {
        let setup = self.setup(target)?;
        let mut declared = declarations(target, &setup);
        let versions = Versions::of(declared.iter().map(|version| version.value));
        let project = self.project(&target.settings, &setup, versions);
        let bytes = self.overlay.read(&target.path).unwrap_or_default();
        if let Some(version) = script_version(&String::from_utf8_lossy(&bytes)) {
            declared.insert(0, Sourced::new(version, "the script's `requires-python`"));
        }
        Ok(Explanation::new(&setup, &declared, &project).to_string())
    }

    pub(crate) fn summarize(&mut self, target: &Target) -> anyhow::Result<String> {
        let setup = self.setup(target)?;
        Ok(explanation::summary(&setup, &declarations(target, &setup)))
    }

    fn setup(&mut self, target: &Target) -> anyhow::Result<Setup> {
        let settings = &target.settings;
        let named = [
            (&settings.python, "`--python` or the `python` setting"),
            (&settings.interpreter, "the editor"),
        ];
        let mut named = named.into_iter();
        let setup = self.finder.setup(&Request {
            folder: folder(target),
            config_root: &settings.root,
            src: &settings.ruff.linter.src,
            python: named.find_map(|(path, source)| Some(Sourced::new(path.as_deref()?, source))),
        });
        for message in self.finder.take_warnings() {
            let problem = Problem {
                path: None,
                message,
                severity: Severity::Warning,
            };
            if !self.problems.contains(&problem) {
                self.problems.push(problem);
            }
        }
        setup
    }

    fn project(&self, settings: &Settings, setup: &Setup, versions: Versions) -> Project {
        let paths =
            |roots: &[Sourced<PathBuf>]| roots.iter().map(|root| root.value.clone()).collect();
        let evaluated = &settings.runtime_evaluated;
        Project {
            root: setup.root.value.clone(),
            scope: setup.scope.clone(),
            import_roots: paths(&setup.import_roots),
            fallback_roots: paths(&setup.fallback_roots),
            environment: setup.environment.clone(),
            python_version: versions.oldest.unwrap_or_default(),
            is_version_declared: versions.oldest.is_some(),
            runtime_evaluated: RuntimeEvaluated {
                base_classes: evaluated.base_classes.clone(),
                decorators: evaluated.decorators.clone(),
                functions: evaluated.functions.clone(),
            },
            linted: self.linted.clone(),
        }
    }

    fn open(&mut self, project: Project) -> anyhow::Result<usize> {
        let environment = &project.environment;
        for folder in (environment.site_packages.iter()).chain(&environment.extra_paths) {
            let known = self.libraries.entry(folder.clone());
            known.or_insert_with(|| modified(folder));
        }
        let index = self.databases.len();
        let database =
            Database::open_sharing(project.clone(), self.overlay.clone(), self.catalog.clone())?;
        self.databases.push(database);
        self.projects.insert(project, index);
        Ok(index)
    }

    /// Makes the guards see `target`, and the files that its settings would lint.
    fn note_linted(&mut self, target: &Target) {
        let address = Arc::as_ptr(&target.settings).addr();
        self.settings.entry(address).or_insert_with(|| {
            let settings = Arc::clone(&target.settings);
            let origin = (settings.root.clone(), settings.fingerprint());
            self.linted.add_pattern(origin, move |path| {
                let files = &settings.ruff.file_resolver;
                path.starts_with(&settings.root)
                    && (files.include.is_match(path) || files.extend_include.is_match(path))
                    && matches!(
                        settings.ruff.linter.extension.get_source_type(path),
                        SourceType::Python(_)
                    )
            });
            Arc::clone(&target.settings)
        });
        if self.linted.add_file(&target.path) {
            for database in &mut self.databases {
                database.sync_linted(&target.path);
            }
        }
    }

    /// The problems that no report has carried yet.
    pub(crate) fn take_problems(&mut self) -> Vec<Problem> {
        let budgets = self.databases.iter().map(Database::budget);
        if budgets.filter(|budget| budget.take_time_overrun()).count() > 0 {
            self.problems.push(Problem {
                path: None,
                message: format!(
                    "Inference ran out of time on a file, so another machine may give other results. \
                     Exclude the file, or raise `{}`",
                    Budget::VARIABLE
                ),
                severity: Severity::Error,
            });
        }
        std::mem::take(&mut self.problems)
    }

    /// The folders that packages are installed in.
    pub(crate) fn libraries(&self) -> impl Iterator<Item = &PathBuf> {
        self.libraries.keys()
    }

    /// Those in which a package has come or gone since they were last looked at.
    pub(crate) fn changed_libraries(&mut self) -> Vec<PathBuf> {
        let changed = self.libraries.iter_mut().filter_map(|(folder, known)| {
            let now = modified(folder);
            (std::mem::replace(known, now) != now).then(|| folder.clone())
        });
        changed.collect()
    }

    /// Reads `bytes` in place of the file at `path`, or with `None` the disk again.
    pub(crate) fn set_content(&mut self, path: &Path, bytes: Option<Arc<[u8]>>) {
        if self.overlay.get(path) != bytes {
            self.overlay.set(path, bytes);
            self.sync_file(path);
        }
    }

    /// Starts afresh with databases that are faster, and are lost at the first change.
    pub(crate) fn freeze(&mut self, has_type_checks: bool) {
        let new = self
            .databases
            .iter()
            .map(|database| database.frozen(has_type_checks))
            .collect();
        let old = std::mem::replace(&mut self.databases, new);
        // Freeing a large database takes long. If no thread starts, it is freed here.
        let _ = thread::Builder::new()
            .stack_size(WORKER_STACK_SIZE)
            .spawn(|| drop(old));
    }

    /// Readies the databases for changes. Those that were frozen start afresh, with other `File`s.
    pub(crate) fn thaw(&mut self) {
        for database in self.databases.iter_mut().filter(|it| it.is_frozen()) {
            *database = database.renewed();
        }
    }

    pub(crate) fn sync_file(&mut self, path: &Path) {
        self.syncs += 1;
        self.thaw();
        for database in &mut self.databases {
            database.sync_file(path);
        }
    }

    /// Takes note that files or folders appeared or went away, which may move a project's root.
    pub(crate) fn sync_tree(&mut self, paths: &[PathBuf]) {
        self.syncs += 1;
        self.thaw();
        self.finder = Finder::default();
        self.homes.clear();
        for database in &mut self.databases {
            database.sync_tree(paths);
        }
    }
}

fn folder(target: &Target) -> &Path {
    target.path.parent().unwrap_or(&target.settings.root)
}

fn modified(folder: &Path) -> Option<SystemTime> {
    folder.metadata().ok()?.modified().ok()
}

fn own_version(target: &Target) -> Option<PythonVersion> {
    let by_file = &target.settings.ruff.linter.per_file_target_version;
    by_file.is_match(&target.path)
}

/// The versions that the settings and the packaging files declare, the most specific first.
fn declarations(target: &Target, setup: &Setup) -> Vec<Sourced<PythonVersion>> {
    // These two are given in order to depart from the project's version.
    if let Some(version) = own_version(target) {
        return vec![Sourced::new(version, "`per-file-target-version`")];
    }
    let settings = &target.settings;
    let source = match settings.version_origin {
        VersionOrigin::Overrides => "the command line or the editor",
        VersionOrigin::Setting => "the `target-version` setting",
        VersionOrigin::RequiresPython => "the `requires-python` that Ruff goes by",
    };
    let configured = (settings.target_version).map(|version| Sourced::new(version, source));
    let mut declared = Vec::from_iter(configured);
    if settings.version_origin != VersionOrigin::Overrides && !settings.is_isolated {
        if settings.version_origin == VersionOrigin::RequiresPython {
            // The same version, with the file that declares it.
            let first = setup.versions.first();
            declared.retain(|version| first.is_none_or(|first| first.value != version.value));
        }
        declared.extend(setup.versions.iter().cloned());
    }
    declared
}
