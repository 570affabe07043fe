//! Works out, in memory, the fixes of each rule and the order to make them in.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use linter_config::{Gravity, RuleId};
use linter_engine::{Change, FileReport};

use crate::job::{Job, every};

/// Two rules can each give the other more to fix, and then no order gives each a single step.
const ORDERS_TO_TRY: usize = 4;
const ROUNDS: usize = 10;

/// The fixes of one rule.
pub(super) struct Step {
    pub(super) rule: RuleId,
    pub(super) changes: Vec<Change>,
    /// How many findings it fixes in each file.
    pub(super) fixed: Vec<(PathBuf, usize)>,
}

pub(super) struct Plan {
    pub(super) steps: Vec<Step>,
    /// The findings that are left after the last step.
    pub(super) remaining: Vec<FileReport>,
}

impl Plan {
    /// One rule's fixes can make work for another, as when they leave an import unused. That rule is
    /// then moved behind it. The session's text stays as it is.
    pub(super) fn make(job: &mut Job<'_>) -> anyhow::Result<Self> {
        let found = job.check(every)?.files;
        let trial = trial(job)?;
        let mut plan = Self::in_order(job, &trial, &followers(job, &found, &trial))?;
        for _ in 1..ORDERS_TO_TRY {
            if plan.steps.iter().map(|step| step.rule).all_unique() {
                break;
            }
            plan = Self::in_order(job, &trial, &plan.order())?;
        }
        Ok(plan)
    }

    /// The rules, by their last steps.
    pub(super) fn order(&self) -> Vec<RuleId> {
        let mut order = self
            .steps
            .iter()
            .rev()
            .map(|step| step.rule)
            .unique()
            .collect_vec();
        order.reverse();
        order
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.steps
            .iter()
            .flat_map(|step| &step.changes)
            .map(|change| change.path.as_path())
    }

    fn in_order(
        job: &mut Job<'_>,
        first_trial: &[FileReport],
        order: &[RuleId],
    ) -> anyhow::Result<Self> {
        let mut steps = Vec::new();
        let mut latest = first_trial.to_vec();
        for _ in 0..ROUNDS {
            let round = round(job, &latest, order)?;
            if round.is_empty() {
                break;
            }
            steps.extend(round);
            latest = trial(job)?;
        }
        // A trial that fixes nothing is a check, and also knows which fixes the recheck withholds.
        let is_settled = latest.iter().all(|file| file.fixed.is_empty());
        let remaining = if is_settled {
            latest
        } else {
            job.check(every)?.files
        };
        for step in steps.iter().rev() {
            job.revert(&step.changes);
        }
        Ok(Self { steps, remaining })
    }
}

/// Fixes everything and takes it back, which shows which rules have work, and where.
fn trial(job: &mut Job<'_>) -> anyhow::Result<Vec<FileReport>> {
    let report = job.fix(every, every)?;
    job.revert(&report.changes);
    Ok(report.files)
}

/// The rules that fix more in `trial` than was `found` before it, and so get work from others.
fn followers(job: &Job<'_>, found: &[FileReport], trial: &[FileReport]) -> Vec<RuleId> {
    let findings = found.iter().flat_map(|file| &file.findings);
    let before = findings
        .map(|finding| (&finding.path, finding.rule))
        .counts();
    let grown = trial.iter().flat_map(|file| {
        let had = |rule| before.get(&(&file.path, Some(rule))).copied().unwrap_or(0);
        file.fixed
            .iter()
            .filter(move |&(&rule, &fixed)| fixed > had(rule))
            .map(|(&rule, _)| rule)
    });
    grown
        .unique()
        .sorted_by_cached_key(|&rule| rank(job, &[], rule))
        .collect()
}

fn round(job: &mut Job<'_>, trial: &[FileReport], order: &[RuleId]) -> anyhow::Result<Vec<Step>> {
    let mut work = BTreeMap::<_, BTreeSet<&Path>>::new();
    for file in trial {
        for &rule in file.fixed.keys() {
            work.entry((rank(job, order, rule), rule))
                .or_default()
                .insert(&file.path);
        }
    }
    let mut steps = Vec::new();
    for ((_, rule), paths) in work {
        let report = job.fix(
            |path| paths.contains(path),
            |finding| finding.rule == Some(rule),
        )?;
        let fixed = report
            .files
            .into_iter()
            .filter_map(|file| Some((file.path, *file.fixed.get(&rule)?)));
        if !report.changes.is_empty() {
            steps.push(Step {
                rule,
                changes: report.changes,
                fixed: fixed.collect(),
            });
        }
    }
    Ok(steps)
}

/// Sorts rules as `order` has them, after the others by code. A review takes bugs before style, since
/// it may be left at any point.
pub(crate) fn rank(
    job: &Job<'_>,
    order: &[RuleId],
    rule: RuleId,
) -> (Option<usize>, Option<Gravity>, String) {
    let catalog = job.rules.catalog();
    (
        order.iter().position(|it| *it == rule),
        (job.args.fixing.interactive).then(|| catalog.gravity(rule)),
        catalog.code(rule),
    )
}
