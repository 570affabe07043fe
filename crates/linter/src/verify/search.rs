//! Finds the fixes that make the command fail: by rule, then by file, then singly.
//!
//! Each trial makes its fixes anew from the unfixed code, so that all pass the guards and the recheck
//! in just the company that they are tried in.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Bound;
use std::sync::Arc;

use anyhow::bail;
use itertools::Itertools;
use linter_engine::{Finding, FixId, Lineage, Patch, Report};

use super::command::Failure;
use super::trials::{Keep, Trials};
use crate::job::{Job, every};
use crate::text::counted;

/// The fixes that were met, and which of them are at fault.
#[derive(Clone)]
pub(super) struct Verdicts {
    lineage: Arc<Lineage>,
    known: BTreeSet<FixId>,
    pub(super) blamed: BTreeMap<FixId, Failure>,
}

impl Verdicts {
    pub(super) fn allows(&self, finding: &Finding) -> bool {
        self.failure(finding).is_none()
    }

    pub(super) fn failure(&self, finding: &Finding) -> Option<&Failure> {
        if self.blamed.is_empty() {
            return None;
        }
        self.blamed.get(self.identify(finding)?)
    }

    fn identify(&self, finding: &Finding) -> Option<&FixId> {
        self.resolve(&self.lineage.identify(finding)?)
    }

    /// The known fix that `id` stands for.
    fn resolve(&self, id: &FixId) -> Option<&FixId> {
        self.known.get(id).or_else(|| {
            let [first, last] = [0, u32::MAX].map(|offset| FixId {
                start: offset,
                end: offset,
                ..id.clone()
            });
            let bounds = (Bound::Included(first), Bound::Included(last));
            self.known.range(bounds).find(|known| known.overlaps(id))
        })
    }
}

pub(super) struct Search<'a, 'job, 'command> {
    job: &'a mut Job<'job>,
    trials: &'a mut Trials<'command>,
    verdicts: Verdicts,
    /// The command has passed with just these.
    accepted: BTreeSet<FixId>,
    accepted_patch: Patch,
}

impl<'a, 'job, 'command> Search<'a, 'job, 'command> {
    pub(super) fn new(
        job: &'a mut Job<'job>,
        trials: &'a mut Trials<'command>,
        lineage: Arc<Lineage>,
    ) -> Self {
        Self {
            job,
            trials,
            verdicts: Verdicts {
                lineage,
                known: BTreeSet::new(),
                blamed: BTreeMap::new(),
            },
            accepted: BTreeSet::new(),
            accepted_patch: Patch::default(),
        }
    }

    /// The report of a run of fixes that passed. The session's text stays as it is.
    pub(super) fn run(mut self, keep: Keep) -> anyhow::Result<(Report, Verdicts)> {
        loop {
            let report = self.job.fix(every, |it| self.verdicts.allows(it))?;
            self.job.revert(&report.changes);
            // Withholding one fix can make room for another.
            let new = report.applied.iter();
            let new = new.filter(|id| self.verdicts.resolve(id).is_none());
            let new = new.cloned().collect_vec();
            self.verdicts.known.extend(new);
            let applied = self.applied(&report);
            let label = self.label(applied.len());
            let patch = Patch::of(&report.changes);
            let Some(failure) = self.trials.last_word(&patch, &label, keep)? else {
                return Ok((report, self.verdicts));
            };
            if !self.verdicts.blamed.is_empty() {
                let label = self.label(self.accepted.len());
                (self.trials).last_word(&self.accepted_patch, &label, Keep::Never)?;
            }
            let suspects = applied.difference(&self.accepted).cloned().collect_vec();
            if suspects.is_empty() {
                self.trials.confirm(&patch, &label)?;
                bail!("nothing is changed, as the command fails and no fix is found at fault");
            }
            let settled = self.settled();
            self.narrow(&suspects)?;
            if self.settled() == settled {
                // None of them comes about without the others.
                self.trials.confirm(&patch, &label)?;
                let blamed = suspects.into_iter().map(|id| (id, failure.clone()));
                self.verdicts.blamed.extend(blamed);
            }
        }
    }

    /// Accepts or blames some of `suspects`, which fail together.
    fn narrow(&mut self, suspects: &[FixId]) -> anyhow::Result<()> {
        let mut groups = halves(suspects);
        while let Some(group) = groups.pop() {
            let chosen: BTreeSet<_> = self.accepted.iter().chain(group).collect();
            let paths: BTreeSet<_> = chosen.iter().map(|id| id.path.as_path()).collect();
            let verdicts = &self.verdicts;
            let report = self.job.fix(
                |path| paths.contains(path),
                |finding| {
                    verdicts
                        .identify(finding)
                        .is_some_and(|id| chosen.contains(id))
                },
            )?;
            self.job.revert(&report.changes);
            let (patch, applied) = (Patch::of(&report.changes), self.applied(&report));
            let label = self.label(applied.len());
            match (self.trials.result(&patch, &label)?, group) {
                // One that waits for a fix that is not among them has not been tried.
                (None, _) => {
                    self.accepted.extend(applied);
                    self.accepted_patch = patch;
                }
                (Some(failure), [culprit]) => {
                    self.trials.confirm(&patch, &label)?;
                    self.verdicts.blamed.insert(culprit.clone(), failure);
                    // Mostly that was the last, so all others are tried at once. The more there
                    // have been, the less often that pays.
                    if self.verdicts.blamed.len().is_power_of_two() {
                        break;
                    }
                }
                (Some(_), _) => groups.extend(halves(group)),
            }
        }
        Ok(())
    }

    fn applied(&self, report: &Report) -> BTreeSet<FixId> {
        let ids = report.applied.iter();
        ids.filter_map(|id| self.verdicts.resolve(id))
            .cloned()
            .collect()
    }

    fn settled(&self) -> usize {
        self.accepted.len() + self.verdicts.blamed.len()
    }

    fn label(&self, applied: usize) -> String {
        match self.verdicts.known.len() {
            _ if applied == 0 => "no fixes".to_owned(),
            all if all == applied => counted(all, "fix"),
            all => format!("{applied} of {}", counted(all, "fix")),
        }
    }
}

/// Splits sorted `fixes` between two rules if it can, else between two files. The first half comes
/// last, for a stack.
fn halves(fixes: &[FixId]) -> Vec<&[FixId]> {
    let levels: [fn(&FixId, &FixId) -> bool; 3] = [
        |a, b| a.rule != b.rule,
        |a, b| a.path != b.path,
        |_, _| true,
    ];
    let middle = levels.iter().find_map(|differ| {
        let borders = (1..fixes.len()).filter(|&index| differ(&fixes[index - 1], &fixes[index]));
        let borders = borders.collect_vec();
        borders.get(borders.len() / 2).copied()
    });
    match middle {
        Some(middle) => vec![&fixes[middle..], &fixes[..middle]],
        None => vec![fixes],
    }
}
