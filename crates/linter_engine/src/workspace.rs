//! The projects that a session's files belong to, each with its database.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use linter_config::{Settings, Target};
use linter_semantic::Database;
use linter_semantic::project::{Environment, Layout, Project, RuntimeEvaluated};
use linter_semantic::source::Overlay;
use ruff_python_ast::PythonVersion;
use rustc_hash::FxHashMap;

use crate::{Cancellation, Problem, Severity};

#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) overlay: Overlay,
    pub(crate) databases: Vec<Database>,
    /// Warnings that no report has carried yet.
    pub(crate) problems: Vec<Problem>,
    /// Set while work may be cancelled.
    pub(crate) cancellation: Option<Cancellation>,
    projects: FxHashMap<Project, usize>,
    /// By a folder and the root of its settings.
    layouts: FxHashMap<(PathBuf, PathBuf), Layout>,
    /// By the project's root and the `python` setting.
    environments: FxHashMap<(PathBuf, Option<PathBuf>), Environment>,
}

/// Where a file is analysed.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Home {
    /// An index into [`Workspace::databases`].
    pub(crate) database: usize,
    /// `None` if neither a setting nor an environment tells.
    pub(crate) version: Option<PythonVersion>,
}

impl Workspace {
    /// Opens the project of `target` if this is its first file.
    pub(crate) fn home(&mut self, target: &Target) -> anyhow::Result<Home> {
        let settings = &target.settings;
        let folder = target.path.parent().unwrap_or(&settings.root);
        let Layout {
            root,
            scope,
            import_roots,
        } = (self.layouts)
            .entry((folder.to_owned(), settings.root.clone()))
            .or_insert_with(|| Layout::find(folder, &settings.root, &settings.ruff.linter.src))
            .clone();
        let environment = self.environment(&root, &scope, settings)?;
        let configured = settings.ruff.linter.resolve_target_version(&target.path).0;
        let version = configured
            .or(settings.target_version)
            .or(environment.version);
        let evaluated = &settings.runtime_evaluated;
        let project = Project {
            root,
            scope,
            import_roots,
            environment,
            python_version: version.unwrap_or_default(),
            runtime_evaluated: RuntimeEvaluated {
                base_classes: evaluated.base_classes.clone(),
                decorators: evaluated.decorators.clone(),
                functions: evaluated.functions.clone(),
            },
        };
        if let Some(&database) = self.projects.get(&project) {
            return Ok(Home { database, version });
        }
        let database = self.databases.len();
        self.databases
            .push(Database::open(project.clone(), self.overlay.clone())?);
        self.projects.insert(project, database);
        Ok(Home { database, version })
    }

    fn environment(
        &mut self,
        root: &Path,
        scope: &Path,
        settings: &Settings,
    ) -> anyhow::Result<Environment> {
        let key = (root.to_owned(), settings.python.clone());
        if let Some(known) = self.environments.get(&key) {
            return Ok(known.clone());
        }
        let environment = if let Some(python) = &settings.python {
            Environment::at(python).with_context(|| {
                let python = python.display();
                format!("Cannot use the Python environment `{python}`, from `--python` or the `python` setting")
            })?
        } else {
            let (found, broken) = Environment::discover(root, scope);
            for message in broken {
                let problem = Problem {
                    path: None,
                    message,
                    severity: Severity::Warning,
                };
                if !self.problems.contains(&problem) {
                    self.problems.push(problem);
                }
            }
            found.unwrap_or_default()
        };
        self.environments.insert(key, environment.clone());
        Ok(environment)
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
        for database in &mut self.databases {
            *database = database.frozen(has_type_checks);
        }
    }

    /// Readies the databases for changes. Those that were frozen start afresh, with other `File`s.
    pub(crate) fn thaw(&mut self) {
        for database in self.databases.iter_mut().filter(|it| it.is_frozen()) {
            *database = database.renewed();
        }
    }

    pub(crate) fn sync_file(&mut self, path: &Path) {
        self.thaw();
        for database in &mut self.databases {
            database.sync_file(path);
        }
    }

    /// Takes note that files or folders appeared or went away, which may move a project's root.
    pub(crate) fn sync_tree(&mut self, paths: &[PathBuf]) {
        self.thaw();
        self.layouts.clear();
        self.environments.clear();
        for database in &mut self.databases {
            database.sync_tree(paths);
        }
    }
}
