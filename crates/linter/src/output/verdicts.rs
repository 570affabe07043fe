//! Why a fix was withheld, or a finding dropped.

use linter_engine::{Action, Finding, Verdict};
use ruff_db::diagnostic::Diagnostic;
use ruff_notebook::NotebookIndex;

use crate::text;

/// The finding's diagnostic, with a note that says why it has no fix.
pub(super) fn explained(finding: &Finding) -> Diagnostic {
    let mut diagnostic = finding.diagnostic.clone();
    if let Some(verdict) = &finding.verdict {
        diagnostic.info(sentence(verdict));
    }
    diagnostic
}

pub(crate) fn sentence(verdict: &Verdict) -> String {
    let action = match verdict.action {
        Action::MakeUnsafe => "fix made unsafe",
        Action::Withhold => "fix withheld",
        Action::Drop => "finding dropped",
    };
    let place = verdict.place.as_ref().map_or_else(String::new, |place| {
        format!(
            " ({}:{}:{})",
            text::path(&place.path),
            place.line,
            place.column
        )
    });
    format!("{action}: {}{place}", text::line(&verdict.reason))
}

/// `path:line:column`, as the concise format has it.
pub(crate) fn location(finding: &Finding, notebook: Option<&NotebookIndex>) -> String {
    let path = text::path(&finding.path);
    let start = finding.diagnostic.ruff_start_location().unwrap_or_default();
    match notebook {
        Some(index) => {
            let cell = index.cell(start.line).unwrap_or_default();
            let line = index.cell_row(start.line).unwrap_or_default();
            format!("{path}:cell {cell}:{line}:{}", start.column)
        }
        None => format!("{path}:{}:{}", start.line, start.column),
    }
}
