//! The state of one file between rounds.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use linter_config::RuleId;
use ruff_diagnostics::{Applicability, Edit, Fix};
use ruff_linter::registry::Rule;
use ruff_text_size::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};

use super::history::{History, Step, after_steps, before_steps};
use super::lineage::FixId;
use super::rejection::Rejection;
use crate::check::{Checked, Job, Task};
use crate::document::Document;
use crate::{FileReport, Finding, Problem, Session, Severity, Trial};

pub(super) struct Draft {
    pub(super) job: Arc<Job>,
    pub(super) checked: Checked,
    /// Whether that may lack findings.
    pub(super) is_partial: bool,
    /// Read when a fix first wants to edit the file. The error says why none may.
    pub(super) history: Option<Result<History, String>>,
    pub(super) fixed: Vec<Fixed>,
    withheld: FxHashMap<FindingKey, Vec<Withheld>>,
    /// Its findings at the checkpoint.
    saved: Vec<Finding>,
    /// The files without whose fixes its own do not hold, each with the round that tied it to them.
    pub(super) ties: BTreeSet<(usize, usize)>,
    /// By rule and subject, the other files in which guards have found evidence against a finding.
    objections: FxHashMap<(Option<RuleId>, String), BTreeSet<PathBuf>>,
    pub(super) gave_up: bool,
}

/// One of the file's findings, whose fix was applied.
pub(super) struct Fixed {
    pub(super) round: usize,
    pub(super) rule: Option<RuleId>,
    pub(super) id: Option<FixId>,
}

struct Withheld {
    /// Where the finding starts, in the text after this many steps.
    start: TextSize,
    steps: usize,
    rejection: Rejection,
}

/// With its start, this tells a finding from all others of its file.
#[derive(PartialEq, Eq, Hash)]
struct FindingKey {
    rule: Option<RuleId>,
    message: String,
    /// What its fix writes. A fix that has become another gets another try.
    replacements: Vec<Box<str>>,
}

impl FindingKey {
    fn of(finding: &Finding) -> Self {
        let edits = finding.diagnostic.fix().map(Fix::edits).unwrap_or_default();
        Self {
            rule: finding.rule,
            message: finding.diagnostic.headline_message().to_owned(),
            replacements: edits
                .iter()
                .filter_map(Edit::content)
                .map(Box::from)
                .collect(),
        }
    }
}

impl Withheld {
    fn is_about(&self, finding: &Finding, steps: &[Step]) -> bool {
        after_steps(&steps[self.steps..], self.start) == finding.start()
    }
}

impl Draft {
    pub(super) fn new(job: Arc<Job>) -> Self {
        Self {
            checked: FileReport::empty(job.path()).into(),
            is_partial: false,
            job,
            history: None,
            fixed: Vec::new(),
            withheld: FxHashMap::default(),
            saved: Vec::new(),
            ties: BTreeSet::new(),
            objections: FxHashMap::default(),
            gave_up: false,
        }
    }

    pub(super) fn history(&self) -> Option<&History> {
        self.history.as_ref()?.as_ref().ok()
    }

    /// What `round` and later ones did to the file.
    pub(super) fn since(&self, round: usize) -> &[Step] {
        self.history().map_or(&[], |history| history.since(round))
    }

    /// The text as the last round left it, once a candidate edits the file.
    pub(super) fn document(&self) -> Option<&Document> {
        self.history().map(|history| &history.current)
    }

    pub(super) fn is_changed(&self) -> bool {
        self.history().is_some_and(History::is_changed)
    }

    pub(super) fn findings(&self) -> &[Finding] {
        &self.checked.report.findings
    }

    pub(super) fn set_checked(&mut self, checked: Checked, task: &Task) {
        self.checked = checked;
        self.is_partial = matches!(task, Task::Fixes { .. }) && self.job.database().is_some();
        for (finding, path) in objections(&self.checked.report) {
            let paths = self.objections.entry((finding.rule, finding.subject()));
            paths.or_default().insert(path.to_owned());
        }
    }

    /// The other files that held evidence against `finding` in an earlier round, and no longer do.
    pub(super) fn former_objectors(&self, finding: &Finding) -> Vec<&Path> {
        let subject = finding.subject();
        let still_objects = |path: &Path| {
            objections(&self.checked.report).any(|(other, evidence)| {
                (other.rule, evidence) == (finding.rule, path) && other.subject() == subject
            })
        };
        let known = self.objections.get(&(finding.rule, subject.clone()));
        let paths = known.into_iter().flatten().map(PathBuf::as_path);
        paths.filter(|path| !still_objects(path)).collect()
    }

    fn rejection(&self, finding: &Finding) -> Option<&Rejection> {
        if self.withheld.is_empty() {
            return None;
        }
        let mut alike = self.withheld.get(&FindingKey::of(finding))?.iter();
        let found = alike.find(|it| it.is_about(finding, self.since(0)));
        found.map(|withheld| &withheld.rejection)
    }

    pub(super) fn rejections(&mut self) -> impl Iterator<Item = &mut Rejection> {
        let all = self.withheld.values_mut().flatten();
        all.map(|withheld| &mut withheld.rejection)
    }

    pub(super) fn is_fixable(&self, finding: &Finding) -> bool {
        !self.gave_up && self.rejection(finding).is_none()
    }

    pub(super) fn may_be_mended(&self, finding: &Finding) -> bool {
        self.rejection(finding).is_some_and(|it| it.may_be_mended)
    }

    pub(super) fn has_open_case(&self) -> bool {
        (self.withheld.values().flatten()).any(|it| it.rejection.may_be_mended)
    }

    /// The fix stays withheld, for the reason that it has.
    pub(super) fn close_case(&mut self, finding: &Finding) {
        let (Some(Ok(history)), Some(alike)) = (
            &self.history,
            self.withheld.get_mut(&FindingKey::of(finding)),
        ) else {
            return;
        };
        for withheld in alike {
            withheld.rejection.may_be_mended &= !withheld.is_about(finding, &history.steps);
        }
    }

    /// The rules that may have a fix to offer.
    pub(super) fn first_task(&self, applicability: Applicability) -> Task {
        let (rules, file_rules) = (&self.job.rules, &self.job.file_rules);
        let may_fix = |&index: &usize| match rules.extra(index).meta() {
            Some(meta) => meta.fix.is_some_and(|declared| {
                file_rules.applicability(RuleId::Extra(index), declared) >= applicability
            }),
            None => true,
        };
        Task::Fixes {
            applicability,
            extra: file_rules.extra.iter().copied().filter(may_fix).collect(),
        }
    }

    /// The rules that had a fix to offer.
    pub(super) fn next_task(&self, applicability: Applicability) -> Task {
        let offered = self
            .findings()
            .iter()
            .filter(|it| it.diagnostic.has_applicable_fix(applicability) && self.is_fixable(it));
        let extra = offered.filter_map(|finding| match finding.rule? {
            RuleId::Extra(index) => Some(index),
            RuleId::Ruff(_) => None,
        });
        Task::Fixes {
            applicability,
            extra: extra.sorted().dedup().collect(),
        }
    }

    /// Whether only a whole check can tell if one of its `noqa`s is to go.
    pub(super) fn has_open_comment(&self) -> bool {
        let is_open = |finding: &Finding| {
            finding.rule == Some(RuleId::Ruff(Rule::UnusedNOQA))
                && finding.diagnostic.fix().is_none()
        };
        self.findings().iter().any(is_open)
    }

    pub(super) fn withhold(&mut self, finding: &Finding, rejection: Rejection) {
        let withheld = Withheld {
            start: finding.start(),
            steps: self.since(0).len(),
            rejection,
        };
        let alike = self.withheld.entry(FindingKey::of(finding));
        alike.or_default().insert(0, withheld);
    }

    pub(super) fn set_checkpoint(&mut self) {
        // Other files may not come back to the texts that edits in them were made for.
        let local = self
            .findings()
            .iter()
            .filter(|it| it.other_edits.is_empty());
        self.saved = local.cloned().collect();
    }

    /// Goes back to the `checkpoint`. Returns the steps that it has undone.
    pub(super) fn rewind(&mut self, checkpoint: usize) -> Vec<Step> {
        self.fixed.retain(|fixed| fixed.round < checkpoint);
        self.ties.retain(|&(_, round)| round < checkpoint);
        self.checked.report.findings.clone_from(&self.saved);
        self.is_partial = true;
        let Some(Ok(history)) = &mut self.history else {
            return Vec::new();
        };
        let undone = history.rewind(checkpoint);
        self.gave_up = history.never_settles();
        let kept = history.steps.len();
        for alike in self.withheld.values_mut() {
            alike.retain_mut(|withheld| {
                let earlier = &undone[..withheld.steps.saturating_sub(kept)];
                let origin = before_steps(earlier, TextRange::empty(withheld.start));
                let is_traced = after_steps(earlier, origin.start()) == withheld.start;
                (withheld.start, withheld.steps) = (origin.start(), withheld.steps.min(kept));
                // One in the middle of text that a fix wrote is tried again.
                is_traced
            });
        }
        undone
    }

    /// Whether a finding shows or edits a part of one of the files at `paths`.
    pub(super) fn points_into(&self, paths: &FxHashSet<&Path>) -> bool {
        let report = &self.checked.report;
        report
            .findings
            .iter()
            .chain(&report.dropped)
            .any(|finding| {
                let diagnostic = &finding.diagnostic;
                let notes = diagnostic.sub_diagnostics().iter();
                let shown = (notes.flat_map(|note| note.annotations()))
                    .chain(diagnostic.secondary_annotations())
                    .filter_map(|it| Some(Path::new(it.get_span().as_ruff_file()?.name())));
                let evidence = finding.verdict.iter().filter_map(|it| it.place.as_ref());
                shown
                    .chain(evidence.map(|place| &*place.path))
                    .chain(finding.other_edits.iter().map(|(path, _)| &**path))
                    .any(|path| paths.contains(path))
            })
    }

    /// Forgets the file's fixes.
    pub(super) fn start_over(&mut self, checked: Checked) {
        *self = Self {
            checked,
            ..Self::new(self.job.clone())
        };
    }

    pub(super) fn problem(&self) -> Option<Problem> {
        let has_more = || {
            self.findings()
                .iter()
                .any(|it| it.diagnostic.fix().is_some())
        };
        let unsettled = (self.gave_up && has_more()).then(|| {
            let recent = self.since(0).iter().rev().take(2);
            let codes = recent.flat_map(|step| &step.codes).sorted().dedup().join(", ");
            let message = format!("fixing failed to converge: the fixes of {codes} never settle. Add one of them to `unfixable`");
            Problem::at(self.job.path(), Severity::Warning, message)
        });
        self.checked.problem.clone().or(unsettled)
    }

    pub(super) fn into_report(mut self, session: &mut Session) -> FileReport {
        let empty = FileReport::empty(self.job.path());
        let mut report = std::mem::replace(&mut self.checked.report, empty);
        let came_back = self.gave_up && !self.is_changed();
        for fixed in self.fixed.iter().filter(|_| !came_back) {
            if let Some(rule) = fixed.rule {
                *report.fixed.entry(rule).or_default() += 1;
            }
        }
        for finding in &mut report.findings {
            if let Some(rejection) = self.rejection(finding) {
                finding.overrule(rejection.verdict(session));
                finding.failed = rejection.was_tried.then_some(Trial::Recheck);
            }
        }
        report.sorted()
    }
}

/// The findings that a guard overruled for what it found in another file, each with that file.
fn objections(report: &FileReport) -> impl Iterator<Item = (&Finding, &Path)> {
    let all = report.findings.iter().chain(&report.dropped);
    all.filter_map(|finding| {
        let evidence = &finding.verdict.as_ref()?.place.as_ref()?.path;
        (*evidence != finding.path).then_some((finding, evidence.as_path()))
    })
}
