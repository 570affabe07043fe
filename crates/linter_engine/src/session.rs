//! The engine's face: analysis that stays in memory between checks.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow};
use linter_config::{Resolver, Target};
use linter_source::Db;
use linter_source::project::is_setup_file;
use linter_source::source::Overlay;
use ruff_diagnostics::Edit;

use crate::check::{Checked, Job, Jobs, LastCheck, Task};
use crate::fix::Lineage;
use crate::options::Options;
use crate::pass::Pass;
use crate::workspace::Workspace;
use crate::{Change, Problem, Progress, Rules, write};

/// A method fails only on bad settings. Trouble with one file is a [`Problem`] in the report.
pub struct Session {
    pub(crate) resolver: Arc<Resolver>,
    pub(crate) workspace: Workspace,
    jobs: Jobs,
    pub(crate) options: Options,
    pub(crate) lineage: Arc<Lineage>,
    pub(crate) keeps_lineage: bool,
    pub(crate) traces_fixes: bool,
    /// Whether nothing has been checked yet.
    pub(crate) is_new: bool,
    typing: Option<Typing>,
}

/// A series of edits in one file, with no other change between them.
struct Typing {
    path: PathBuf,
    /// The workspace's count after the last.
    syncs: u64,
    last: Option<(Arc<Job>, Arc<LastCheck>)>,
}

impl Session {
    pub fn new(rules: Arc<Rules>, resolver: Arc<Resolver>, options: Options) -> Self {
        Self {
            resolver,
            workspace: Workspace::default(),
            jobs: Jobs::new(rules, options),
            options,
            lineage: Arc::default(),
            keeps_lineage: false,
            traces_fixes: false,
            is_new: true,
            typing: None,
        }
    }

    /// A new session on the same projects, with the files that `overlay` shows. It stores nothing.
    pub(crate) fn in_the_past(&self, overlay: Overlay) -> anyhow::Result<Self> {
        let options = Options {
            cache: false,
            recalls: false,
            remembers: false,
            ..self.options
        };
        Ok(Self {
            workspace: self.workspace.with_overlay(overlay)?,
            ..Self::new(self.jobs.rules(), self.resolver.clone(), options)
        })
    }

    /// The change that `edits` make to the file at `path`, with no recheck.
    pub fn edit(&mut self, path: &Path, edits: &[Edit]) -> anyhow::Result<Change> {
        let cannot = || format!("Cannot edit `{}`", path.display());
        let before = self
            .job_at(path)?
            .read(&self.workspace.overlay)
            .with_context(cannot)?;
        let edited = before.edited(&edits.iter().collect::<Vec<_>>());
        let (after, _) = edited
            .map_err(|reason| anyhow!(reason))
            .with_context(cannot)?;
        Ok(Change::new(path, before, after))
    }

    /// The change, if any, that `action` makes to the file at `path` on disk.
    pub fn observe(
        &mut self,
        path: &Path,
        action: impl FnOnce(),
    ) -> anyhow::Result<Option<Change>> {
        let job = self.job_at(path)?;
        let before = job.read(&self.workspace.overlay)?;
        action();
        self.workspace.sync_file(path);
        let after = job.read(&self.workspace.overlay)?;
        Ok((before.bytes != after.bytes).then(|| Change::new(path, before, after)))
    }

    /// Makes `changes` the session's text.
    pub fn accept(&mut self, changes: &[Change]) {
        for change in changes {
            self.workspace
                .set_content(&change.path, Some(change.new_bytes.clone()));
        }
    }

    /// Writes `changes`, each all or nothing. From then on the session reads those files from disk.
    ///
    /// A file that is not as its change expects is left alone, and so are those that rely on it.
    /// All are left alone if `is_stopped` holds before the first is replaced.
    pub fn write(&mut self, changes: &[Change], is_stopped: &dyn Fn() -> bool) -> Vec<Problem> {
        let problems = write::write_all(changes, is_stopped);
        for change in changes {
            self.workspace.overlay.set(&change.path, None);
            self.workspace.sync_file(&change.path);
        }
        problems
    }

    /// Reads `bytes` in place of the file at `path`, which need not exist; `None` ends that.
    pub fn set_content(&mut self, path: &Path, bytes: Option<Vec<u8>>) {
        let series = self.typing.take();
        let series = series.filter(|it| it.path == path && it.syncs == self.workspace.syncs);
        self.workspace.set_content(path, bytes.map(Arc::from));
        self.typing = self.options.incremental.then(|| Typing {
            path: path.to_owned(),
            syncs: self.workspace.syncs,
            last: series.and_then(|series| series.last),
        });
    }

    /// How to check `jobs` after a keystroke.
    pub(crate) fn keystroke_task(&mut self, jobs: &[Arc<Job>]) -> Task {
        let typing = self
            .typing
            .as_mut()
            .filter(|it| it.syncs == self.workspace.syncs);
        match (jobs, typing) {
            ([job], Some(typing)) if typing.path == job.path() => {
                // Other settings make another job.
                typing.last.take_if(|(known, _)| !Arc::ptr_eq(known, job));
                let (_, last) = typing
                    .last
                    .get_or_insert_with(|| (job.clone(), Arc::default()));
                Task::Keystroke(last.clone())
            }
            _ => Task::Everything,
        }
    }

    /// Takes note that these files or folders changed on disk.
    pub fn refresh(&mut self, paths: &[PathBuf]) {
        let databases = &self.workspace.databases;
        let is_edit = |path: &PathBuf| {
            path.is_file() && databases.iter().any(|db| db.knows_file(path)) && !is_setup_file(path)
        };
        if paths.iter().all(is_edit) {
            for path in paths {
                self.jobs.forget(path);
                self.workspace.sync_file(path);
            }
        } else {
            // Ruff's rules look at the folders themselves, unseen by the database.
            self.jobs.forget_all();
            self.workspace.sync_tree(paths);
        }
    }

    /// The `site-packages` that the checked file at `path` takes its types from.
    pub fn site_packages(&self, path: &Path) -> Option<&Path> {
        let database = &self.workspace.databases[self.jobs.known(path)?.database()?];
        let environment = &database.project().environment;
        environment.site_packages.first().map(PathBuf::as_path)
    }

    pub(crate) fn has_types(&self) -> bool {
        self.options.types
    }

    /// Whether the results of the next check will serve later ones too.
    pub(crate) fn keeps_results(&self) -> bool {
        self.options.incremental || self.uses_cache()
    }

    pub(crate) fn uses_cache(&self) -> bool {
        self.is_new && self.options.cache && self.workspace.overlay.is_empty()
    }

    pub(crate) fn known_job(&self, path: &Path) -> Option<Arc<Job>> {
        self.jobs.known(path)
    }

    /// Takes note of packages that were installed or removed, wherever the environment lies.
    pub fn refresh_libraries(&mut self) {
        let changed = self.workspace.changed_libraries();
        if !changed.is_empty() {
            self.refresh(&changed);
        }
    }

    /// The folders that the checked files' packages are installed in.
    pub fn libraries(&self) -> impl Iterator<Item = &PathBuf> {
        self.workspace.libraries()
    }

    /// Says which environment, roots and Python versions `target` gets, and why.
    pub fn explain(&mut self, target: &Target) -> anyhow::Result<String> {
        self.workspace.explain(target)
    }

    /// Says in a line each which environment and target version `target` gets.
    pub fn summarize(&mut self, target: &Target) -> anyhow::Result<String> {
        self.workspace.summarize(target)
    }

    pub(crate) fn job_at(&mut self, path: &Path) -> anyhow::Result<Arc<Job>> {
        match self.jobs.known(path) {
            Some(job) => Ok(job),
            None => self
                .jobs
                .get(&self.resolver.target(path)?, &mut self.workspace),
        }
    }

    pub(crate) fn jobs(&mut self, targets: &[Target]) -> anyhow::Result<Vec<Arc<Job>>> {
        let jobs = targets
            .iter()
            .map(|it| self.jobs.get(it, &mut self.workspace));
        jobs.collect()
    }

    /// The result of each of `jobs`, in their order. `task` is given a position in `jobs`.
    pub(crate) fn run(
        &mut self,
        jobs: &[Arc<Job>],
        task: impl Fn(usize) -> Task + Sync,
        stage: &str,
        progress: &dyn Progress,
    ) -> Vec<Checked> {
        self.run_in_waves(jobs, None, task, stage, progress)
    }

    /// With a `wave_size`, each wave gets frozen databases of its own.
    pub(crate) fn run_in_waves(
        &mut self,
        jobs: &[Arc<Job>],
        wave_size: Option<u64>,
        task: impl Fn(usize) -> Task + Sync,
        stage: &str,
        progress: &dyn Progress,
    ) -> Vec<Checked> {
        progress.start(stage, jobs.len());
        let pass = Pass {
            jobs,
            wave_size,
            uses_cache: self.uses_cache(),
            progress,
        };
        self.is_new = false;
        pass.run(&mut self.workspace, task)
    }
}
