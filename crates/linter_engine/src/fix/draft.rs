//! The state of one file between rounds.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use linter_config::RuleId;
use linter_semantic::Module;
use ruff_diagnostics::{Applicability, Edit, Fix};
use ruff_text_size::TextSize;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::choose::Candidate;
use super::outcome::Rejection;
use crate::check::{Checked, Job, Task};
use crate::document::Document;
use crate::workspace::Workspace;
use crate::{FileReport, Finding, Problem, Session, Severity, Trial, write};

pub(super) struct Draft {
    pub(super) job: Arc<Job>,
    pub(super) checked: Checked,
    /// Read when a fix first wants to edit the file. The error says why none may.
    pub(super) text: Option<Result<Text, String>>,
    pub(super) fixed: BTreeMap<RuleId, usize>,
    pub(super) withheld: FxHashMap<FindingKey, Rejection>,
    /// The codes of the fixes of the last two rounds, to name if they never settle.
    pub(super) recent: [BTreeSet<String>; 2],
    pub(super) gave_up: bool,
}

pub(super) struct Text {
    pub(super) original: Document,
    /// What the session read in place of the disk before any fix.
    pub(super) overlaid: Option<Arc<[u8]>>,
    pub(super) current: Option<Document>,
    /// A hash of each text so far.
    pub(super) history: Vec<u128>,
    /// The first and last rounds that changed it.
    pub(super) changed_in: Option<(usize, usize)>,
    pub(super) needs: BTreeSet<PathBuf>,
}

/// Tells a finding from all others of its file, in later rounds too once `start` has been moved.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct FindingKey {
    pub(super) start: TextSize,
    pub(super) rule: Option<RuleId>,
    pub(super) message: String,
    /// What its fix writes. A fix that has become another gets another try.
    pub(super) replacements: Vec<Box<str>>,
}

impl FindingKey {
    pub(super) fn of(finding: &Finding) -> Self {
        let edits = finding.diagnostic.fix().map(Fix::edits).unwrap_or_default();
        Self {
            start: finding.start(),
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

impl Draft {
    pub(super) fn new(job: Arc<Job>) -> Self {
        Self {
            checked: FileReport::empty(job.path()).into(),
            job,
            text: None,
            fixed: BTreeMap::new(),
            withheld: FxHashMap::default(),
            recent: Default::default(),
            gave_up: false,
        }
    }

    pub(super) fn text(&self) -> Option<&Text> {
        self.text.as_ref()?.as_ref().ok()
    }

    /// The text as the last round left it, once a candidate edits the file.
    pub(super) fn document(&self) -> Option<&Document> {
        self.text()
            .map(|text| text.current.as_ref().unwrap_or(&text.original))
    }

    pub(super) fn findings(&self) -> &[Finding] {
        &self.checked.report.findings
    }

    pub(super) fn set_checked(&mut self, checked: Checked) {
        self.checked = checked;
    }

    pub(super) fn is_fixable(&self, finding: &Finding) -> bool {
        !self.gave_up
            && (self.withheld.is_empty() || !self.withheld.contains_key(&FindingKey::of(finding)))
    }

    pub(super) fn may_be_mended(&self, finding: &Finding) -> bool {
        let rejection = || self.withheld.get(&FindingKey::of(finding));
        !self.withheld.is_empty() && rejection().is_some_and(|it| it.may_be_mended)
    }

    /// The fix stays withheld, for the reason that it has.
    pub(super) fn close_case(&mut self, finding: &Finding) {
        if let Some(rejection) = self.withheld.get_mut(&FindingKey::of(finding)) {
            rejection.may_be_mended = false;
        }
    }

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

    pub(super) fn withhold(&mut self, finding: &Finding, rejection: Rejection) {
        self.withheld.insert(FindingKey::of(finding), rejection);
    }

    pub(super) fn count(&mut self, applied: &Candidate) {
        for rule in applied.findings().filter_map(|finding| finding.rule) {
            *self.fixed.entry(rule).or_default() += 1;
        }
    }

    pub(super) fn rounds(&self) -> usize {
        self.text().map_or(0, |text| text.history.len() - 1)
    }

    pub(super) fn give_up(&mut self) {
        self.gave_up = true;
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
            let codes = self.recent[0].union(&self.recent[1]).join(", ");
            let message = format!("fixing failed to converge: the fixes of {codes} never settle. Add one of them to `unfixable`");
            Problem::at(self.job.path(), Severity::Warning, message)
        });
        self.checked.problem.clone().or(unsettled)
    }

    pub(super) fn into_report(self, session: &mut Session) -> FileReport {
        let came_back = self.gave_up && !self.text().is_some_and(Text::is_changed);
        let mut report = self.checked.report;
        report.fixed = if came_back {
            BTreeMap::new()
        } else {
            self.fixed
        };
        for finding in report
            .findings
            .iter_mut()
            .filter(|_| !self.withheld.is_empty())
        {
            if let Some(rejection) = self.withheld.get(&FindingKey::of(finding)) {
                finding.overrule(rejection.verdict(session));
                finding.failed = rejection.was_tried.then_some(Trial::Recheck);
            }
        }
        report.sorted()
    }
}

impl Text {
    /// The error completes "the file ...".
    pub(super) fn read(
        job: &Job,
        workspace: &Workspace,
        checked: Option<&str>,
    ) -> Result<Self, String> {
        let overlaid = workspace.overlay.get(job.path());
        if overlaid.is_none() && write::is_read_only(job.path()) {
            return Err("is read-only".to_owned());
        }
        let original = job
            .read(&workspace.overlay)
            .map_err(|it| format!("cannot be read: {it}"))?;
        let in_database = job
            .module(&workspace.databases)
            .map(|(db, file)| Module::new(&workspace.databases[db], file).source());
        if checked
            .or(in_database.as_deref())
            .is_some_and(|checked| checked != original.text())
        {
            return Err("changed on disk since it was read".to_owned());
        }
        Ok(Self {
            history: vec![xxh3_128(&original.bytes)],
            original,
            overlaid,
            current: None,
            changed_in: None,
            needs: BTreeSet::new(),
        })
    }

    pub(super) fn is_changed(&self) -> bool {
        self.current
            .as_ref()
            .is_some_and(|it| it.bytes != self.original.bytes)
    }
}
