//! What is said of a file that cannot be read.

use linter_config::RuleId;
use linter_source::source::Unreadable;
use ruff_db::diagnostic::{Annotation, Diagnostic, Span};
use ruff_linter::registry::Rule;
use ruff_linter::{IOError, Violation};
use ruff_notebook::NotebookError;
use ruff_source_file::SourceFileBuilder;
use ruff_text_size::{TextLen, TextRange};

use super::levels::apply_levels;
use super::{Checked, Plan};
use crate::{FileReport, Finding, Problem, Severity};

/// As in Ruff, a failure to read is E902's, or a warning if that is off. What Python itself would
/// refuse is always a finding.
pub(super) fn report(plan: &Plan, cause: &Unreadable) -> Checked {
    let mut report = FileReport::empty(plan.path());
    let is_enabled = plan.ruff.rules.enabled(Rule::IOError);
    let (is_io_error, line) = match cause {
        Unreadable::Io(_) | Unreadable::Notebook(NotebookError::Io(_) | NotebookError::Json(_)) => {
            (true, 1)
        }
        Unreadable::Notebook(_) => (false, 1),
        Unreadable::Refused { line, .. } => (is_enabled, *line),
    };
    if is_io_error && !is_enabled {
        let message = format!("the file is skipped, as it cannot be read: {cause}");
        let problem = Some(Problem::at(plan.path(), Severity::Warning, message));
        return Checked {
            problem,
            ..report.into()
        };
    }

    // The text cannot be shown, so blank lines stand in to give the finding its line.
    let blank = "\n".repeat(line.saturating_sub(1));
    let range = TextRange::empty(blank.text_len());
    let file = SourceFileBuilder::new(plan.path().to_string_lossy(), blank).finish();
    let (rule, mut diagnostic) = if is_io_error {
        let violation = IOError {
            message: cause.to_string(),
        };
        (
            Some(RuleId::Ruff(Rule::IOError)),
            violation.into_diagnostic(range, &file),
        )
    } else {
        (
            None,
            Diagnostic::invalid_syntax(Span::from(file), cause, range),
        )
    };
    diagnostic
        .annotations_mut()
        .for_each(|it: &mut Annotation| it.hide_snippet(true));
    report
        .findings
        .push(Finding::new(plan.path(), rule, diagnostic));
    apply_levels(plan, &mut report.findings, None);
    report.into()
}
