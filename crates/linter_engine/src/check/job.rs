//! A session's files, each with its plan and its place in a database.

use std::collections::hash_map::Entry;
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use linter_config::{Catalog, FileRules, Target};
use linter_semantic::Module;
use linter_source::project::Versions;
use linter_source::source::Overlay;
use linter_source::{Database, Db, File, Memo, OverBudget};
use ruff_linter::settings::{LinterSettings, TargetVersion};
use ruff_python_ast::{PySourceType, SourceType};
use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::{Checked, Task};
use crate::document::source_type;
use crate::rules::Extra;
use crate::workspace::Workspace;
use crate::{Options, Rules};

/// A [`Plan`], and the file's place in a database if it is checked with types.
pub(crate) struct Job {
    plan: Arc<Plan>,
    typed: Option<Typed>,
}

struct Typed {
    database: usize,
    result: Option<Memo<Checked>>,
}

impl Deref for Job {
    type Target = Plan;

    fn deref(&self) -> &Plan {
        &self.plan
    }
}

impl Job {
    pub(crate) fn check(&self, databases: &[Database], overlay: &Overlay, task: Task) -> Checked {
        let Some((database, file)) = self.module(databases) else {
            return super::without_types(&self.plan, overlay, &task);
        };
        let db = &databases[database];
        let memo = self.typed.as_ref().and_then(|typed| typed.result);
        let memo = memo.filter(|_| matches!(task, Task::Everything | Task::ToCache));
        let checked = db
            .budget()
            .spend(|| match memo.and_then(|memo| memo.get(db)) {
                Some(checked) => checked.clone(),
                None => super::with_types(&self.plan, Module::new(db, file), overlay, task),
            });
        let (path, spent) = (self.path().display(), db.budget().last_spent());
        log::debug!("Queries asked for {path}: {spent}");
        checked.unwrap_or_else(|OverBudget| super::over_budget::report(&self.plan, overlay))
    }

    /// The index of its database.
    pub(crate) fn database(&self) -> Option<usize> {
        self.typed.as_ref().map(|typed| typed.database)
    }

    /// The index of its database, and its file there. That is looked up each time, since a
    /// database may be replaced.
    pub(crate) fn module(&self, databases: &[Database]) -> Option<(usize, File)> {
        let database = self.database()?;
        Some((database, databases[database].file(self.path())?))
    }
}

/// The jobs of a session, by path.
pub(crate) struct Jobs {
    rules: Arc<Rules>,
    options: Options,
    by_path: FxHashMap<PathBuf, Arc<Job>>,
    /// By database and file. A database never frees a memo, so a file's new job takes over the old.
    memos: FxHashMap<(usize, File), Memo<Checked>>,
    /// Ruff's settings for each set of rules met so far.
    prepared: Vec<(Arc<FileRules>, Arc<LinterSettings>)>,
}

impl Jobs {
    pub(crate) fn new(rules: Arc<Rules>, options: Options) -> Self {
        Self {
            rules,
            options,
            by_path: FxHashMap::default(),
            memos: FxHashMap::default(),
            prepared: Vec::new(),
        }
    }

    pub(crate) fn rules(&self) -> Arc<Rules> {
        self.rules.clone()
    }

    pub(crate) fn known(&self, path: &Path) -> Option<Arc<Job>> {
        self.by_path.get(path).cloned()
    }

    pub(crate) fn forget(&mut self, path: &Path) {
        self.by_path.remove(path);
    }

    pub(crate) fn forget_all(&mut self) {
        self.by_path.clear();
    }

    pub(crate) fn get(
        &mut self,
        target: &Target,
        workspace: &mut Workspace,
    ) -> anyhow::Result<Arc<Job>> {
        let is_current = |job: &Arc<Job>| Arc::ptr_eq(&job.target.settings, &target.settings);
        if let Some(job) = self.known(&target.path).filter(is_current) {
            return Ok(job);
        }
        self.rules.check_options(&target.settings)?;
        let file_rules = target.rules();
        let source_type = source_type(&target.path, &file_rules.ruff.extension);
        // The database goes by a file's real extension, and can name only UTF-8 paths.
        let has_types = self.options.types
            && source_type == SourceType::Python(PySourceType::from(&target.path))
            && target.path.to_str().is_some();
        let has_home = self.options.types && matches!(source_type, SourceType::Python(_));
        let home = has_home.then(|| workspace.home(target)).transpose()?;
        let as_ruff = || Versions::of(file_rules.ruff.resolve_target_version(&target.path).0);
        let versions = home.map_or_else(as_ruff, |home| home.versions);
        let home = home.filter(|_| has_types);
        let plan = Arc::new(Plan {
            target: target.clone(),
            source_type,
            version: TargetVersion(versions.syntax),
            oldest_version: versions.oldest,
            rules: self.rules.clone(),
            ruff: self.ruff_settings(&file_rules, target.settings.catalog()),
            file_rules,
            options: self.options,
        });
        let typed = home.and_then(|home| self.typed(&plan, home.database, workspace));
        let job = Arc::new(Job { plan, typed });
        self.by_path.insert(target.path.clone(), job.clone());
        Ok(job)
    }

    /// Ruff's settings, with our codes and names made known so that it leaves their comments alone.
    fn ruff_settings(
        &mut self,
        file_rules: &Arc<FileRules>,
        catalog: &Catalog,
    ) -> Arc<LinterSettings> {
        let mut prepared = self.prepared.iter().rev();
        if let Some((_, settings)) = prepared.find(|(it, _)| Arc::ptr_eq(it, file_rules)) {
            return settings.clone();
        }
        let mut settings = file_rules.ruff.clone();
        let ours = catalog.extras().map(|(_, rule)| rule);
        settings
            .external
            .extend(ours.flat_map(|it| [it.code, it.name]).map(str::to_owned));
        let settings = Arc::new(settings);
        self.prepared.push((file_rules.clone(), settings.clone()));
        settings
    }

    fn typed(
        &mut self,
        plan: &Arc<Plan>,
        database: usize,
        workspace: &mut Workspace,
    ) -> Option<Typed> {
        workspace.thaw();
        let db = &mut workspace.databases[database];
        let enabled = plan.file_rules.extra.iter();
        let optional: Vec<_> = enabled
            .filter_map(|&index| match plan.rules.extra(index) {
                Extra::Ty(check) if !check.is_default => Some(check.name),
                _ => None,
            })
            .collect();
        if !optional.is_empty() {
            db.enable_type_checks(&optional);
        }
        let file = db.file(plan.path())?;
        let (plan, overlay) = (plan.clone(), workspace.overlay.clone());
        let work = move |db: &dyn Db| {
            let task = if plan.options.cache {
                Task::ToCache
            } else {
                Task::Everything
            };
            super::with_types(&plan, Module::new(db, file), &overlay, task)
        };
        let result = self
            .options
            .incremental
            .then(|| match self.memos.entry((database, file)) {
                Entry::Occupied(memo) => memo.get().replace(db, work),
                Entry::Vacant(place) => *place.insert(Memo::new(db, work)),
            });
        Some(Typed { database, result })
    }
}
