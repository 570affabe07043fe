//! Why a fix was withheld, or a finding dropped.

use std::io::{self, Write};

use colored::Colorize;
use itertools::Itertools;
use linter_engine::{Action, FileReport, Finding, Verdict};
use ruff_db::diagnostic::Diagnostic;
use ruff_notebook::NotebookIndex;

use super::{Outcome, Printer};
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

impl Printer<'_> {
    /// A file's findings, and under `--show-withheld` the dropped ones among them.
    pub(super) fn listed<'a>(&self, file: &'a FileReport) -> impl Iterator<Item = &'a Finding> {
        let dropped = if self.show_withheld {
            &file.dropped[..]
        } else {
            &[]
        };
        let start = |finding: &Finding| finding.diagnostic.range().map(|range| range.start());
        file.findings
            .iter()
            .merge_by(dropped, move |a, b| start(a) <= start(b))
    }

    pub(super) fn write_verdicts(&self, outcome: &Outcome, out: &mut dyn Write) -> io::Result<()> {
        if !self.show_withheld {
            return Ok(());
        }
        let mut entries = Vec::new();
        for file in &outcome.files {
            for finding in self.listed(file) {
                let Some(verdict) = &finding.verdict else {
                    continue;
                };
                entries.push(format!(
                    "{}: {} {}\n    {}\n",
                    location(finding, file.notebook_index.as_ref()).bold(),
                    self.label(&finding.diagnostic).red().bold(),
                    text::line(&finding.diagnostic.concise_message().to_str()),
                    sentence(verdict),
                ));
            }
        }
        if entries.is_empty() {
            return writeln!(out, "Nothing was withheld.");
        }
        let heading = format!("{}:", text::counted(entries.len(), "verdict"));
        write!(out, "\n{}\n{}", heading.bold(), entries.concat())?;
        // The list of fixes starts with a blank line of its own.
        if self.show_fixes && outcome.fixed() > 0 {
            return Ok(());
        }
        writeln!(out)
    }
}
