//! The fixes that are still to be offered, kept true to the files as they change.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use linter_config::RuleId;
use linter_engine::Finding;
use ruff_notebook::NotebookIndex;

use super::skipped::Skipped;
use crate::commit::rank;
use crate::job::{Job, edits_any, every};

#[derive(Clone)]
pub(super) struct Offer {
    pub(super) rule: RuleId,
    pub(super) finding: Finding,
    pub(super) notebook: Option<Arc<NotebookIndex>>,
}

#[derive(Default)]
pub(super) struct Queue {
    pub(super) skipped: Skipped,
    /// The rules as they come up. Those that are not here go first, bugs before style.
    order: Vec<RuleId>,
    offers: BTreeMap<PathBuf, Vec<Offer>>,
    /// The files that were checked since the last change to any file.
    current: BTreeSet<PathBuf>,
    all_current: bool,
}

impl Queue {
    pub(super) fn new(order: Vec<RuleId>) -> Self {
        Self {
            order,
            ..Self::default()
        }
    }

    /// The next fix of `rule`, or else the first of the next rule.
    ///
    /// After a change, only the file of that fix is checked again, so a step stays quick however
    /// large the project is. The others are checked when nothing else is left.
    pub(super) fn next(
        &mut self,
        job: &mut Job<'_>,
        rule: Option<RuleId>,
    ) -> anyhow::Result<Option<Offer>> {
        loop {
            let offers = || self.offers.values().flatten();
            let rules: BTreeSet<_> = offers().map(|offer| offer.rule).collect();
            let first = || {
                rules
                    .iter()
                    .copied()
                    .min_by_key(|&it| rank(job, &self.order, it))
            };
            let rule = rule.filter(|it| rules.contains(it)).or_else(first);
            match offers().find(|offer| Some(offer.rule) == rule).cloned() {
                Some(offer) if self.all_current || self.current.contains(&offer.finding.path) => {
                    return Ok(Some(offer));
                }
                Some(offer) => self.check(job, |path| path == offer.finding.path)?,
                None if self.all_current => return Ok(None),
                None => {
                    self.check(job, every)?;
                    self.all_current = true;
                }
            }
        }
    }

    /// Takes note that the files at `paths` changed, or that they have fixes to offer again.
    pub(super) fn changed(
        &mut self,
        job: &mut Job<'_>,
        paths: &BTreeSet<PathBuf>,
    ) -> anyhow::Result<()> {
        self.current.clear();
        self.all_current = false;
        self.check(job, |path| paths.contains(path))
    }

    pub(super) fn skip(&mut self, offer: &Offer) {
        self.skipped.insert(&offer.finding);
        if let Some(offers) = self.offers.get_mut(&offer.finding.path)
            && let Some(index) = offers
                .iter()
                .position(|it| it.finding.diagnostic == offer.finding.diagnostic)
        {
            offers.remove(index);
        }
    }

    pub(super) fn skip_rule(&mut self, rule: RuleId) {
        self.skipped.rules.push(rule);
        self.offers
            .values_mut()
            .for_each(|offers| offers.retain(|offer| offer.rule != rule));
    }

    pub(super) fn len(&self) -> usize {
        self.offers.values().map(Vec::len).sum()
    }

    pub(super) fn of_rule(&self, rule: RuleId) -> impl Iterator<Item = &Finding> {
        self.offers
            .values()
            .flatten()
            .filter(move |it| it.rule == rule)
            .map(|it| &it.finding)
    }

    fn check(&mut self, job: &mut Job<'_>, wanted: impl Fn(&Path) -> bool) -> anyhow::Result<()> {
        for mut file in job.check(wanted)?.files {
            if !job.args.accepting.update_baseline {
                job.accepted.hide(&mut file);
            }
            file.findings.retain(|it| {
                it.diagnostic.has_applicable_fix(job.applicability())
                    && !edits_any(it, &job.unfixable)
            });
            self.skipped.remove_from(&mut file.findings);
            let notebook = file.notebook_index.map(Arc::new);
            let offer = |finding: Finding| {
                Some(Offer {
                    rule: finding.rule?,
                    finding,
                    notebook: notebook.clone(),
                })
            };
            self.offers.insert(
                file.path.clone(),
                file.findings.into_iter().filter_map(offer).collect(),
            );
            self.current.insert(file.path);
        }
        Ok(())
    }
}
