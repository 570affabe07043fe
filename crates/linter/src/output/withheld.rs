//! What `--show-withheld` adds to the output.

use std::io::{self, Write};

use colored::Colorize;
use itertools::Itertools;
use linter_engine::{FileReport, Finding};

use super::verdicts::{location, sentence};
use super::{Outcome, Printer};
use crate::text;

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
