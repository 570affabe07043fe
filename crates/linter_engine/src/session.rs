//! The engine's face: analysis that stays in memory between checks.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, anyhow};
use linter_config::{Resolver, Target};
use ruff_diagnostics::Edit;

use crate::cache::{Cache, Cached};
use crate::check::{Checked, Job, Jobs, Task};
use crate::fix::{self, FixRequest};
use crate::workspace::Workspace;
use crate::{
    Change, FileReport, Finding, Problem, Progress, Report, Rules, Verdict, workers, write,
};

#[derive(Debug, Clone, Copy)]
pub struct Options {
    /// Without types, Ruff's rules run alone, with no guards and no recheck beyond parsing.
    pub types: bool,
    pub respect_noqa: bool,
    /// Whether the first check, if it reads all files from disk, uses and fills the cache on disk.
    pub cache: bool,
    /// Whether to track what each result read, so that later checks skip what no change reached.
    /// That costs time and memory, which a session that checks once can save.
    pub incremental: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            types: true,
            respect_noqa: true,
            cache: false,
            incremental: true,
        }
    }
}

/// A method fails only on bad settings. Trouble with one file is a [`Problem`] in the report.
pub struct Session {
    pub(crate) resolver: Arc<Resolver>,
    pub(crate) workspace: Workspace,
    jobs: Jobs,
    may_use_cache: bool,
}

impl Session {
    pub fn new(rules: Arc<Rules>, resolver: Arc<Resolver>, options: Options) -> Self {
        Self {
            resolver,
            workspace: Workspace::default(),
            jobs: Jobs::new(rules, options),
            may_use_cache: options.cache,
        }
    }

    /// Checks `targets`. A file is checked again only if something that it depends on has changed.
    pub fn check(&mut self, targets: &[Target], progress: &dyn Progress) -> anyhow::Result<Report> {
        let jobs = self.jobs(targets)?;
        let mut report = Report::default();
        for checked in self.run(&jobs, |_| Task::Everything, "Checking", progress) {
            report.files.push(checked.report.sorted());
            report.problems.extend(checked.problem);
        }
        report
            .problems
            .splice(..0, self.workspace.problems.drain(..));
        Ok(report)
    }

    /// Applies fixes in memory until none is left, and reports what remains.
    ///
    /// The fixed text becomes the session's. Nothing is written.
    pub fn fix(
        &mut self,
        targets: &[Target],
        request: &FixRequest<'_>,
        progress: &dyn Progress,
    ) -> anyhow::Result<Report> {
        let jobs = self.jobs(targets)?;
        let mut report = fix::fix_all(self, jobs, request, progress);
        report
            .problems
            .splice(..0, self.workspace.problems.drain(..));
        Ok(report)
    }

    /// What the fix of `finding` would change, or why the recheck withholds it.
    ///
    /// The session's text stays as it is.
    pub fn try_fix(&mut self, finding: &Finding) -> anyhow::Result<Result<Vec<Change>, Verdict>> {
        let job = self.job_at(&finding.path)?;
        fix::try_one(self, job, finding)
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
    pub fn write(&mut self, changes: &[Change]) -> Vec<Problem> {
        let problems = write::write_all(changes);
        for change in changes {
            self.workspace.overlay.set(&change.path, None);
            self.workspace.sync_file(&change.path);
        }
        problems
    }

    /// Reads `bytes` in place of the file at `path`, which need not exist; `None` ends that.
    pub fn set_content(&mut self, path: &Path, bytes: Option<Vec<u8>>) {
        self.workspace.set_content(path, bytes.map(Arc::from));
    }

    /// Takes note that these files or folders changed on disk.
    pub fn refresh(&mut self, paths: &[PathBuf]) {
        let databases = &self.workspace.databases;
        let is_edit =
            |path: &PathBuf| path.is_file() && databases.iter().any(|db| db.knows_file(path));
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

    pub(crate) fn job_at(&mut self, path: &Path) -> anyhow::Result<Arc<Job>> {
        match self.jobs.known(path) {
            Some(job) => Ok(job),
            None => self
                .jobs
                .get(&self.resolver.target(path)?, &mut self.workspace),
        }
    }

    fn jobs(&mut self, targets: &[Target]) -> anyhow::Result<Vec<Arc<Job>>> {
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
        progress.start(stage, jobs.len());
        // Large files first, so that no core is left alone with one at the end.
        let mut order: Vec<_> = jobs.iter().enumerate().collect();
        order
            .sort_by_cached_key(|(_, job)| Reverse(job.path().metadata().map_or(0, |it| it.len())));
        let overlay = &self.workspace.overlay;
        let uses_cache = std::mem::take(&mut self.may_use_cache) && overlay.is_empty();
        let cache = uses_cache.then(|| Cache::open(jobs, &self.workspace));
        let results = workers::map(&self.workspace, &order, |databases, &(index, job)| {
            let checked = match cache.as_ref().map(|cache| cache.get(index, job, overlay)) {
                Some(Cached::Whole(report)) => report.into(),
                Some(Cached::BeyondRuff(findings)) => {
                    job.check(databases, overlay, Task::RuffAgain(findings))
                }
                Some(Cached::Nothing) | None => job.check(databases, overlay, task(index)),
            };
            progress.advance();
            checked
        });
        let mut results: Vec<_> = order.into_iter().zip(results).collect();
        results.sort_unstable_by_key(|((index, _), _)| *index);
        let checked = results.into_iter().map(|((_, job), result)| {
            result.unwrap_or_else(|panic| Checked {
                problem: Some(Problem::crash(job.path(), &panic)),
                ..FileReport::empty(job.path()).into()
            })
        });
        let checked: Vec<_> = checked.collect();
        if let Some(cache) = cache {
            cache.save(jobs, &checked, &self.workspace);
        }
        checked
    }
}
