//! A folder with its own settings and its own session, as `linter check` has when it is run there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::slice;
use std::sync::Arc;

use linter_config::{CONFIG_NAMES, Overrides, Resolver, Target};
use linter_engine::{Baselines, FileReport, Options, Report, Session, Severity};
use lsp_server::{ErrorCode, ResponseError};

use super::config_error::ConfigError;
use super::context::Context;
use super::inputs::Inputs;
use super::messages::Task;
use super::withheld::WithheldFixes;
use crate::client;
use crate::documents::{Document, Documents};
use crate::settings::{Complaints, Settings};

pub(super) struct Root {
    pub(super) settings: Settings,
    engine: Result<Engine, ConfigError>,
    inputs: Inputs,
}

struct Engine {
    session: Session,
    config: Config,
    /// The documents whose text the session has.
    given: Documents,
    withheld: WithheldFixes,
}

pub(super) struct Config {
    folder: PathBuf,
    overrides: Overrides,
    resolver: Arc<Resolver>,
    /// The same settings with only the rules that organize imports.
    for_imports: Option<Resolver>,
    pub(super) baselines: Baselines,
    /// The files that `baselines` were loaded for.
    with_baseline: BTreeMap<PathBuf, Target>,
}

/// What a task finds for its document.
pub(super) enum Subject<'a> {
    Checked(Visit<'a>),
    /// It is excluded, or is not Python.
    Skipped,
    /// Its config or baseline is broken.
    Blocked(&'a Document, &'a ConfigError),
}

/// All that a task has at hand for its document.
pub(super) struct Visit<'a> {
    pub(super) task: &'a Task,
    pub(super) document: &'a Document,
    pub(super) target: Target,
    pub(super) session: &'a mut Session,
    pub(super) config: &'a mut Config,
    pub(super) settings: &'a Settings,
    pub(super) context: &'a mut Context,
    pub(super) withheld: &'a mut WithheldFixes,
    /// A bad setting that only the check came upon, such as a `python` that is no environment.
    pub(super) config_error: Option<ConfigError>,
}

impl Root {
    pub(super) fn open(folder: &Path, settings: &Settings, context: &mut Context) -> Self {
        log::debug!("reading the configuration of `{}`", folder.display());
        let catalog = Arc::clone(context.rules.catalog());
        let mut complaints = Complaints::default();
        let overrides = settings.overrides(&context.overrides, &catalog, folder, &mut complaints);
        for message in complaints.into_messages() {
            context.tell(log::Level::Error, message);
        }
        context.inputs.extend(settings.config_file(folder));
        let mut inputs = Inputs::default();
        inputs.add(CONFIG_NAMES.map(|name| folder.join(name)));
        inputs.add(settings.config_file(folder));
        let resolver = Resolver::new(catalog, overrides.clone(), folder);
        let files_read = match &resolver {
            Ok(resolver) => resolver.config_files(),
            Err(error) => error.files_read().to_vec(),
        };
        context.inputs.extend(files_read.clone());
        inputs.add(files_read);
        let resolver = resolver.map_err(|error| context.config_error(error, folder));
        let engine = resolver.map(Arc::new).map(|resolver| Engine {
            session: Session::new(
                Arc::clone(&context.rules),
                Arc::clone(&resolver),
                Options {
                    recalls: true,
                    ..Options::default()
                },
            ),
            config: Config {
                folder: folder.to_owned(),
                overrides,
                resolver,
                for_imports: None,
                baselines: Baselines::default(),
                with_baseline: BTreeMap::new(),
            },
            given: Documents::default(),
            withheld: WithheldFixes::default(),
        });
        Self {
            settings: settings.clone(),
            engine,
            inputs,
        }
    }

    pub(super) fn is_outdated(&self) -> bool {
        self.inputs.have_changed()
    }

    /// Whether the recheck has withheld a fix since the last call.
    pub(super) fn take_news(&mut self) -> bool {
        (self.engine.as_mut()).is_ok_and(|engine| engine.withheld.take_news())
    }

    pub(super) fn refresh(&mut self, paths: &[PathBuf]) {
        if let Ok(engine) = &mut self.engine {
            engine.session.refresh(paths);
            engine.withheld.changed_on_disk(paths);
        }
    }

    /// What `work` gives, unless the task is cancelled.
    pub(super) fn visit<R>(
        &mut self,
        document: &Document,
        task: &Task,
        context: &mut Context,
        work: impl FnOnce(Subject<'_>) -> R,
    ) -> Option<R> {
        let blocked = |error| {
            if self.settings.lint {
                Subject::Blocked(document, error)
            } else {
                Subject::Skipped
            }
        };
        let engine = match &mut self.engine {
            Ok(engine) => engine,
            Err(error) => return Some(work(blocked(error))),
        };
        engine.give(&task.documents);
        // Not every client watches files, or those outside its folders.
        engine.session.refresh_libraries();
        let mut files_read = Vec::new();
        let target = engine.config.target(document, &mut files_read);
        files_read.extend(engine.config.resolver.config_files());
        context.inputs.extend(files_read.clone());
        self.inputs.add(files_read);
        let target = match target {
            Ok(Some(target)) => target,
            Ok(None) => return Some(work(Subject::Skipped)),
            Err(error) => {
                let error = context.config_error(error, &engine.config.folder);
                return Some(work(blocked(&error)));
            }
        };
        let result = engine.session.attempt(&task.cancellation, |session| {
            work(Subject::Checked(Visit {
                task,
                document,
                target,
                session,
                config: &mut engine.config,
                settings: &self.settings,
                context,
                withheld: &mut engine.withheld,
                config_error: None,
            }))
        });
        context
            .libraries
            .extend(engine.session.libraries().cloned());
        result
    }
}

impl Engine {
    /// Gives the session the unsaved text of all documents, since one root may import from another.
    fn give(&mut self, documents: &Documents) {
        for old in self.given.iter() {
            if documents.at(&old.path).is_none() {
                self.session.set_content(&old.path, None);
                if !old.is_saved() {
                    self.withheld.clear();
                }
            }
        }
        for new in documents.iter() {
            let old = self.given.get(&new.uri);
            if !old.is_some_and(|old| Arc::ptr_eq(old, new)) {
                self.session.set_content(&new.path, Some(new.bytes()));
                if old.is_some() || !new.is_saved() {
                    self.withheld.edited(new);
                }
            }
        }
        self.given = documents.clone();
    }
}

impl Config {
    /// `None` for a document that is excluded, or is not Python.
    fn target(
        &mut self,
        document: &Document,
        files_read: &mut Vec<PathBuf>,
    ) -> anyhow::Result<Option<Target>> {
        let path = &document.path;
        let target = self.resolver.target(path)?;
        let files = &target.settings.ruff.file_resolver;
        let is_wanted = document.text().is_none_or(|text| {
            // Findings in a notebook have no place in its JSON.
            path.extension().is_none_or(|it| it != "ipynb")
                && (text.is_python
                    || files.include.is_match(path)
                    || files.extend_include.is_match(path))
        });
        if !is_wanted || self.resolver.is_excluded(path)? {
            return Ok(None);
        }
        if let Some(baseline) = &target.settings.baseline
            && !self.with_baseline.contains_key(path)
        {
            files_read.push(baseline.clone());
            let all: Vec<_> = self
                .with_baseline
                .values()
                .chain([&target])
                .cloned()
                .collect();
            self.baselines = Baselines::load(&all)?;
            self.with_baseline.insert(path.clone(), target.clone());
        }
        Ok(Some(target))
    }

    /// The file at `path` with the rules that organize imports, whether or not they are selected.
    pub(super) fn import_target(&mut self, path: &Path, rules: &[&str]) -> anyhow::Result<Target> {
        let resolver = match &mut self.for_imports {
            Some(resolver) => resolver,
            place @ None => {
                let overrides = Overrides {
                    only: Some(rules.iter().map(|&it| it.to_owned()).collect()),
                    ..self.overrides.clone()
                };
                place.insert(Resolver::new(
                    Arc::clone(self.resolver.catalog()),
                    overrides,
                    &self.folder,
                )?)
            }
        };
        Ok(resolver.target(path)?)
    }
}

/// What is wanted of a check.
#[derive(Clone, Copy)]
pub(super) enum Need {
    Findings,
    Fixes,
}

impl Visit<'_> {
    /// The findings that `linter check` would print.
    pub(super) fn check(&mut self, need: Need) -> Result<FileReport, ResponseError> {
        if !self.settings.lint {
            return Ok(FileReport::default());
        }
        let progress = &*self.task.progress;
        let report = match need {
            Need::Fixes => self.session.check(slice::from_ref(&self.target), progress),
            Need::Findings => self.session.check_after_keystroke(&self.target, progress),
        };
        let report = match report {
            Ok(report) => self.without_problems(report)?,
            Err(bad_settings) => {
                let folder = &self.config.folder;
                self.config_error = Some(self.context.config_error(bad_settings, folder));
                Report::default()
            }
        };
        let targets = slice::from_ref(&self.target);
        for advice in self.session.advice(targets, &report.files) {
            if self.context.advised.insert(advice.topic) {
                client::show(log::Level::Warn, &advice.message);
            }
        }
        let mut file = report.files.into_iter().next().unwrap_or_default();
        self.config.baselines.hide(&mut file);
        self.withheld.apply(&mut file.findings);
        if !self.settings.show_syntax_errors {
            file.findings
                .retain(|it| !it.diagnostic.is_invalid_syntax());
        }
        Ok(file)
    }

    /// Tells the user of the report's problems. A crash fails the request.
    pub(super) fn without_problems(&mut self, mut report: Report) -> Result<Report, ResponseError> {
        let mut crash = None;
        for problem in report.problems.drain(..) {
            let message = match &problem.path {
                Some(path) => format!("{}: {}", path.display(), problem.message),
                None => problem.message,
            };
            if problem.severity == Severity::Crash {
                crash = Some(client::error(ErrorCode::InternalError, &message));
            }
            let is_warning = problem.severity == Severity::Warning;
            let level = if is_warning {
                log::Level::Warn
            } else {
                log::Level::Error
            };
            self.context.tell(level, message);
        }
        crash.map_or(Ok(report), Err)
    }
}
