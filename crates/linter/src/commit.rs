//! `--commit`: a git commit for each rule.

mod git;
mod message;
mod plan;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{anyhow, bail};
use itertools::Itertools;
use linter_config::RuleId;
use linter_engine::{FileReport, Rules};
use rustc_hash::FxHashMap;

use self::git::{COMMITTING_VARIABLE, Repository};
pub(crate) use self::message::reason;
use self::plan::Plan;
pub(crate) use self::plan::rank;
use crate::job::Job;
use crate::{streams, text};

/// What was done about one rule.
#[derive(Default)]
pub(crate) struct Work {
    pub(crate) paths: BTreeSet<PathBuf>,
    pub(crate) fixed: usize,
    pub(crate) suppressed: usize,
    pub(crate) edited: usize,
}

/// Fixes and commits one rule after another, and reports what remains.
pub(crate) fn fix_rule_by_rule(job: &mut Job<'_>) -> anyhow::Result<Vec<FileReport>> {
    let (
        mut committer,
        Plan {
            steps,
            mut remaining,
        },
    ) = Committer::with_plan(job)?;
    for step in steps {
        let work = Work {
            paths: step
                .changes
                .iter()
                .map(|change| change.path.clone())
                .collect(),
            fixed: step.fixed.iter().map(|(_, count)| count).sum(),
            ..Work::default()
        };
        let unwritten = job.write(&step.changes);
        if !unwritten.is_empty() {
            let written = work.paths.iter().filter(|path| !unwritten.contains(*path));
            let code = job.rules.catalog().code(step.rule);
            bail!(
                "not all fixes of {code} could be written.\n{}",
                committer.state(written)
            );
        }
        committer.commit(job.rules, step.rule, &work)?;
        for (path, count) in step.fixed {
            credit(&mut remaining, &path, step.rule, count);
        }
    }
    Ok(remaining)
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
}

impl Committer {
    /// Fails if the job's fixes could not be committed. Also gives the order to take the rules in.
    pub(crate) fn new(job: &mut Job<'_>) -> anyhow::Result<(Self, Vec<RuleId>)> {
        let (committer, plan) = Self::with_plan(job)?;
        Ok((committer, plan.order()))
    }

    fn with_plan(job: &mut Job<'_>) -> anyhow::Result<(Self, Plan)> {
        let folders = job.roots.iter();
        let folders = folders.filter_map(|root| root.ancestors().find(|it| it.is_dir()));
        let outermost = folders.min_by_key(|folder| folder.components().count());
        let repository = Repository::open(outermost.unwrap_or(Path::new(".")))?;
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
            },
            plan,
        ))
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
        format!("Stopped after {commits}. The fixes of later rules are not applied. {tree}")
    }
}
