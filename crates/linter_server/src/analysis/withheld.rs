//! The fixes that the recheck withheld in this session. A plain check cannot find them again.

use std::mem;
use std::path::{Path, PathBuf};

use linter_engine::Finding;

use crate::documents::Document;

/// Each finding has its verdict, and holds the text that it was found in.
#[derive(Default)]
pub(super) struct WithheldFixes {
    findings: Vec<Finding>,
    has_news: bool,
}

impl WithheldFixes {
    /// Keeps those of `findings` whose fix is withheld.
    pub(super) fn add(&mut self, findings: impl IntoIterator<Item = Finding>) {
        for finding in findings {
            if finding.withheld().is_some() && self.find(&finding).is_none() {
                self.findings.push(finding);
                self.has_news = true;
            }
        }
    }

    /// Whether any were added since the last call.
    pub(super) fn take_news(&mut self) -> bool {
        mem::take(&mut self.has_news)
    }

    /// Takes away those fixes of `findings` that were withheld.
    pub(super) fn apply(&self, findings: &mut [Finding]) {
        let fixable = findings
            .iter_mut()
            .filter(|it| it.diagnostic.fix().is_some());
        for finding in fixable {
            if let Some(verdict) = self.find(finding).and_then(Finding::withheld) {
                finding.overrule(verdict.clone());
            }
        }
    }

    /// Any edit may change a verdict, except the edit of "fix all" that leads to the verdict's text.
    pub(super) fn edited(&mut self, document: &Document) {
        let new = document.text().map(|buffer| buffer.text.as_str());
        self.findings
            .retain(|finding| finding.path == document.path && text(finding) == new);
    }

    /// Saving a file keeps the verdicts in it. Where that replaces the file, its folder changes too.
    pub(super) fn changed_on_disk(&mut self, paths: &[PathBuf]) {
        let is_own = |file: &Path, path: &Path| file == path || file.parent() == Some(path);
        self.findings
            .retain(|finding| paths.iter().all(|path| is_own(&finding.path, path)));
    }

    pub(super) fn clear(&mut self) {
        self.findings.clear();
    }

    fn find(&self, finding: &Finding) -> Option<&Finding> {
        let found = &finding.diagnostic;
        self.findings.iter().find(|known| {
            (known.rule, known.diagnostic.range()) == (finding.rule, found.range())
                && known.path == finding.path
                && known.diagnostic.headline_message() == found.headline_message()
                && text(known) == text(finding)
        })
    }
}

fn text(finding: &Finding) -> Option<&str> {
    Some(finding.diagnostic.ruff_source_file()?.source_text())
}
