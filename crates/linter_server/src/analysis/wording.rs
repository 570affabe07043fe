//! What a finding says in the editor, and how grave it looks.

use std::path::Path;

use gen_lsp_types::DiagnosticSeverity;
use linter_config::{FileRules, Level, RuleId};
use linter_engine::{Action, Finding, Verdict};
use ruff_linter::registry::Rule;

/// Without a configured level, only what Ruff's server shows as an error is one.
pub(super) fn severity(finding: &Finding, rules: &FileRules) -> DiagnosticSeverity {
    let Some(rule) = finding.rule else {
        return DiagnosticSeverity::Error;
    };
    match (rules.configured_level(rule), rule) {
        (Some(Level::Error), _) | (None, RuleId::Ruff(Rule::UndefinedName | Rule::IOError)) => {
            DiagnosticSeverity::Error
        }
        _ => DiagnosticSeverity::Warning,
    }
}

/// Paths in it are relative to `root`.
pub(super) fn message(finding: &Finding, root: &Path) -> String {
    let found = &finding.diagnostic;
    let mut paragraphs = vec![found.concise_message().to_string()];
    paragraphs.extend(found.first_help_text().map(|help| format!("help: {help}")));
    paragraphs.extend(finding.verdict.as_ref().map(|it| verdict(it, root)));
    paragraphs.join("\n\n")
}

pub(super) fn verdict(verdict: &Verdict, root: &Path) -> String {
    let action = match verdict.action {
        Action::MakeUnsafe => "fix made unsafe",
        Action::Withhold | Action::Drop => "fix withheld",
    };
    let place = verdict.place.as_ref().map(|place| {
        let path = place.path.strip_prefix(root).unwrap_or(&place.path);
        format!(" ({}:{}:{})", path.display(), place.line, place.column)
    });
    format!("{action}: {}{}", verdict.reason, place.unwrap_or_default())
}
