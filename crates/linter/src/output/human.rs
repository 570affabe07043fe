//! The formats that people read: `full`, `concise` and `grouped`.

use std::borrow::Cow;
use std::io::Write;

use linter_engine::{FileReport, Finding};
use rayon::prelude::*;
use ruff_db::diagnostic::{Diagnostic, Severity};
use ruff_linter::settings::types::OutputFormat;
use ruff_notebook::NotebookIndex;

use super::{Batch, Printer, escape, explained, is_warning};
use crate::{streams, text};

/// Bounds the rendered text held in memory.
const FILES_AT_ONCE: usize = 256;

impl Printer<'_> {
    pub(super) fn write_for_people(
        &self,
        files: &[FileReport],
        out: &mut dyn Write,
    ) -> anyhow::Result<()> {
        for files in files.chunks(FILES_AT_ONCE) {
            let texts: Vec<_> = files.par_iter().map(|file| self.file(file)).collect();
            for text in texts {
                out.write_all(text?.as_bytes())?;
            }
        }
        Ok(())
    }

    /// A finding's message and code frame, without its fix.
    pub(crate) fn frame(
        &self,
        finding: &Finding,
        notebook: Option<&NotebookIndex>,
    ) -> anyhow::Result<String> {
        let mut diagnostic = finding.diagnostic.clone();
        diagnostic.remove_fix();
        self.of_one_severity([diagnostic], notebook, OutputFormat::Full)
    }

    fn file(&self, file: &FileReport) -> anyhow::Result<String> {
        let notebook = file.notebook_index.as_ref();
        if self.format == OutputFormat::Grouped {
            let diagnostics = file.findings.iter().map(with_level_in_message);
            return self.of_one_severity(diagnostics, notebook, self.format);
        }
        file.findings
            .chunk_by(|a, b| is_warning(a) == is_warning(b))
            .map(|run| self.of_one_severity(run.iter().map(explained), notebook, self.format))
            .collect()
    }

    /// Errors read as in Ruff, without a severity. Only warnings are marked.
    fn of_one_severity(
        &self,
        diagnostics: impl IntoIterator<Item = Diagnostic>,
        notebook: Option<&NotebookIndex>,
        format: OutputFormat,
    ) -> anyhow::Result<String> {
        let mut batch = Batch::default();
        let mut errors = true;
        for diagnostic in diagnostics {
            errors = diagnostic.severity() >= Severity::Error;
            batch.push(escape::LINE.apply(diagnostic), notebook);
        }
        let config = self.config().hide_severity(errors);
        if format != OutputFormat::Full {
            return batch.render(format, config.color(streams::has_color()));
        }
        // Source text with escapes in it goes without colour, which could not be told from them.
        let plain = batch.render(format, config.clone())?;
        match text::block(&plain) {
            Cow::Owned(escaped) => Ok(escaped),
            Cow::Borrowed(_) if streams::has_color() => batch.render(format, config.color(true)),
            Cow::Borrowed(_) => Ok(plain),
        }
    }
}

/// For the grouped format, which has no place for a severity.
fn with_level_in_message(finding: &Finding) -> Diagnostic {
    let mut diagnostic = finding.diagnostic.clone();
    if is_warning(finding) {
        diagnostic.set_concise_message(format!("warning: {}", diagnostic.concise_message()));
    }
    diagnostic
}
