//! `--commit`: a git commit for each rule.

mod message;
mod plan;
mod repository;
mod work;

use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};
use itertools::Itertools;
use linter_config::RuleId;
use linter_engine::{Change, FileReport, Rules};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::message::reason;
pub(crate) use self::plan::rank;
use self::plan::{Plan, Step};
use self::repository::Repository;
pub(crate) use self::work::Work;
use crate::git::COMMITTING_VARIABLE;
use crate::job::Job;
use crate::{interrupts, streams, text};

/// Fixes and commits one rule after another, and reports what remains.
pub(crate) fn fix_rule_by_rule(job: &mut Job<'_>) -> anyhow::Result<Vec<FileReport>> {
    let (mut committer, mut plan) = Committer::with_plan(job)?;
    for step in &plan.steps {
        let unwritten = job.write(&step.changes);
        committer.commit_step(job.rules, step, &unwritten, &mut plan.remaining)?;
    }
    Ok(plan.remaining)
}

/// Whether this process was started by a git hook for one of our own commits. Such a commit still
/// has the findings of later rules, for which a check would fail it or edit its files.
pub(crate) fn is_in_own_hook() -> bool {
    std::env::var_os(COMMITTING_VARIABLE).is_some_and(|value| !value.is_empty())
}

/// Counts fixes that were made before `files` were checked.
pub(crate) fn credit(files: &mut [FileReport], path: &Path, rule: RuleId, count: usize) {
    if let Some(file) = files.iter_mut().find(|file| file.path == path) {
        *file.fixed.entry(rule).or_default() += count;
    }
}

pub(crate) struct Committer {
    repository: Repository,
    commits: usize,
    /// Whether the fixes of later rules are written after a commit has failed.
    writes_all: bool,
}

impl Committer {
    /// Fails if the job's fixes could not be committed. Also gives the order to take the rules in.
    pub(crate) fn new(job: &mut Job<'_>) -> anyhow::Result<(Self, Vec<RuleId>)> {
        let (committer, plan) = Self::with_plan(job)?;
        Ok((committer, plan.order()))
    }

    fn with_plan(job: &mut Job<'_>) -> anyhow::Result<(Self, Plan)> {
        let repository = Repository::open(job.outermost_folder())?;
        // A submodule is mostly on no branch, where the next update would lose a commit.
        let paths = job.targets().iter().map(|target| &target.path);
        let elsewhere: FxHashMap<_, _> = paths
            .filter_map(|path| Some((path.clone(), repository.other_holding(path)?)))
            .collect();
        job.unfixable = elsewhere.keys().cloned().collect();
        let plan = Plan::make(job)?;
        let unfixed = plan.remaining.iter().flat_map(|file| &file.findings);
        let unfixed = unfixed.filter(|it| it.diagnostic.has_applicable_fix(job.applicability()));
        for other in unfixed.filter_map(|it| elsewhere.get(&it.path)).unique() {
            log::warn!(
                "`{}` is a submodule or another repository, so its files are not fixed. Run \
                 `--commit` on it alone to commit there.",
                text::path(other)
            );
        }
        repository.ensure_clean(plan.paths())?;
        Ok((
            Self {
                repository,
                commits: 0,
                writes_all: false,
            },
            plan,
        ))
    }

    /// Like [`fix_rule_by_rule`], if `verify` accepts the changes of all rules together. As nothing
    /// less is known to pass, they are all written even if the commits stop early.
    pub(crate) fn fix_verified(
        mut self,
        job: &mut Job<'_>,
        verify: impl FnOnce(Vec<&Change>) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<FileReport>> {
        let mut plan = Plan::make(job)?;
        self.ensure_clean(plan.paths())?;
        verify(plan.steps.iter().flat_map(|step| &step.changes).collect())?;
        self.writes_all = true;
        interrupts::deferred(|is_stopped| {
            let mut result = Ok(());
            for step in &plan.steps {
                let unwritten = job.write_regardless(&step.changes);
                if result.is_ok() && !is_stopped() {
                    result = self.commit_step(job.rules, step, &unwritten, &mut plan.remaining);
                }
            }
            if is_stopped() {
                let commits = text::counted(self.commits, "commit");
                streams::tell(format_args!(
                    "Interrupted after {commits}. Any other verified fixes are in the working tree."
                ));
            }
            result
        })?;
        Ok(plan.remaining)
    }

    /// Commits a step that was just written, and counts its fixes in `remaining`.
    fn commit_step(
        &mut self,
        rules: &Rules,
        step: &Step,
        unwritten: &FxHashSet<PathBuf>,
        remaining: &mut [FileReport],
    ) -> anyhow::Result<()> {
        let work = Work {
            paths: step
                .changes
                .iter()
                .map(|change| change.path.clone())
                .collect(),
            fixed: step.fixed.iter().map(|(_, count)| count).sum(),
            ..Work::default()
        };
        if !unwritten.is_empty() {
            let written = work.paths.iter().filter(|path| !unwritten.contains(*path));
            let code = rules.catalog().code(step.rule);
            bail!(
                "not all fixes of {code} could be written.\n{}",
                self.state(written)
            );
        }
        self.commit(rules, step.rule, &work)?;
        for (path, count) in &step.fixed {
            credit(remaining, path, step.rule, *count);
        }
        Ok(())
    }

    /// Fails if a commit of `paths` would take the user's own work along.
    pub(crate) fn ensure_clean<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> anyhow::Result<()> {
        self.repository.ensure_clean(paths)
    }

    pub(crate) fn commit(
        &mut self,
        rules: &Rules,
        rule: RuleId,
        work: &Work,
    ) -> anyhow::Result<()> {
        let docs = rules.describe(rule);
        let message = message::write(&docs, work);
        let name = self
            .repository
            .commit(&work.paths, &message)
            .map_err(|error| {
                anyhow!(
                    "the commit for {} failed: {error:#}\n{}",
                    docs.code,
                    self.state(work.paths.iter())
                )
            })?;
        self.commits += 1;
        let subject = message.lines().next().unwrap_or_default();
        streams::remark(format_args!("Committed {name} {subject}"));
        Ok(())
    }

    /// What a run that stops here leaves behind.
    fn state<'a>(&self, uncommitted: impl Iterator<Item = &'a PathBuf>) -> String {
        let list = uncommitted
            .map(|path| format!("\n  {}", text::path(path)))
            .join("");
        let tree = match list.as_str() {
            "" => "No fix is left uncommitted.".to_owned(),
            list => format!(
                "The fixes of this rule are in the working tree, uncommitted and not staged:{list}"
            ),
        };
        let commits = text::counted(self.commits, "commit");
        let later = if self.writes_all {
            "in the working tree, uncommitted"
        } else {
            "not applied"
        };
        format!("Stopped after {commits}. The fixes of later rules are {later}. {tree}")
    }
}
