//! The formats that people read: `full`, `concise` and `grouped`.

use std::borrow::Cow;
use std::io::Write;

use linter_engine::{FileReport, Finding, RenderKey, Rendered};
use rayon::prelude::*;
use ruff_db::diagnostic::{Diagnostic, Severity};
use ruff_linter::settings::types::OutputFormat;
use ruff_notebook::NotebookIndex;

use super::{Batch, Printer, escape, explained, is_warning};
use crate::{streams, text};

/// Bounds the rendered text held in memory.
const FILES_AT_ONCE: usize = 256;

/// Fewer are rendered in less time than it takes to store their text.
const MANY_FINDINGS: usize = 1000;

impl Printer<'_> {
    pub(super) fn write_for_people(
        &self,
        files: &[FileReport],
        out: &mut dyn Write,
    ) -> anyhow::Result<()> {
        let mut cache = self.rendered(files);
        for files in files.chunks(FILES_AT_ONCE) {
            let texts = files.par_iter().map(|file| {
                // A notebook's text depends on its cells too.
                let cache = cache.as_ref().filter(|_| file.notebook_index.is_none());
                let key = cache.map(|_| RenderKey::of(file));
                let is_known = cache
                    .zip(key)
                    .is_some_and(|(cache, key)| cache.get(key).is_some());
                (key, (!is_known).then(|| self.file(file)))
            });
            for (key, new) in texts.collect::<Vec<_>>() {
                let new = new.transpose()?;
                let known = || cache.as_ref()?.get(key?);
                out.write_all(new.as_deref().or_else(known).unwrap_or("").as_bytes())?;
                if let Some((cache, key)) = cache.as_mut().zip(key) {
                    cache.keep(key, new);
                }
            }
        }
        cache.into_iter().for_each(Rendered::save);
        Ok(())
    }

    /// Colour goes to a terminal, which is slower than we are, and brings links that depend on it.
    fn rendered(&self, files: &[FileReport]) -> Option<Rendered> {
        let findings: usize = files.iter().map(|file| file.findings.len()).sum();
        let is_slow = self.format == OutputFormat::Full && findings >= MANY_FINDINGS;
        let folder = self.cache_folder.as_ref();
        let folder = folder.filter(|_| is_slow && !streams::has_color())?;
        let style = (self.preview, self.prefer_codes, self.applicability());
        Some(Rendered::open(
            folder,
            (style, std::env::current_dir().ok()),
        ))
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
