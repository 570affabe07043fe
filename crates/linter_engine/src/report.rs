//! What a run gives back.

use std::collections::BTreeMap;
use std::path::PathBuf;

use linter_config::RuleId;
use ruff_notebook::NotebookIndex;

use crate::{Change, Finding, FixId};

#[derive(Debug, Default)]
pub struct Report {
    /// In the order of the targets, then other files that a fix changed.
    pub files: Vec<FileReport>,
    /// In the order that they should be written in.
    pub changes: Vec<Change>,
    pub problems: Vec<Problem>,
    /// The fixes that were applied, if the session [traces](crate::Session::trace_fixes) them.
    pub applied: Vec<FixId>,
}

#[derive(Debug, Clone, Default)]
pub struct FileReport {
    pub path: PathBuf,
    /// Sorted by position.
    pub findings: Vec<Finding>,
    /// The findings that a guard dropped, sorted by position.
    pub dropped: Vec<Finding>,
    pub notebook_index: Option<NotebookIndex>,
    /// How many findings of each rule were fixed.
    pub fixed: BTreeMap<RuleId, usize>,
    /// The packages that it imports and that cannot be found, if any rule wanted their types.
    pub missing_packages: Vec<String>,
}

impl FileReport {
    pub(crate) fn empty(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            ..Self::default()
        }
    }

    pub(crate) fn sorted(mut self) -> Self {
        self.findings.sort_by_key(Finding::start);
        self.dropped.sort_by_key(Finding::start);
        self
    }
}

/// Something that went wrong with the run, rather than with the code.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    pub path: Option<PathBuf>,
    pub message: String,
    pub severity: Severity,
}

impl Problem {
    pub(crate) fn at(
        path: impl Into<PathBuf>,
        severity: Severity,
        message: impl Into<String>,
    ) -> Self {
        Self {
            path: Some(path.into()),
            message: message.into(),
            severity,
        }
    }

    pub(crate) fn crash(path: impl Into<PathBuf>, panic: &str) -> Self {
        let message = format!("the file is skipped because of a bug in the linter, which {panic}");
        Self::at(path, Severity::Crash, message)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Warning,
    /// The user must act, and the run did not do all that was asked.
    Error,
    /// Our own failure.
    Crash,
}

/// Hears how far a run has come, from any thread.
pub trait Progress: Sync {
    fn start(&self, stage: &str, total: usize);
    fn advance(&self);
}

/// For callers that show no progress.
pub struct NoProgress;

impl Progress for NoProgress {
    fn start(&self, _stage: &str, _total: usize) {}
    fn advance(&self) {}
}
