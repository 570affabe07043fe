//! Prints the outcome of a run.

mod diff;
mod escape;
mod human;
mod json;
mod sarif;
mod statistics;
mod summary;
mod verdicts;
mod withheld;

use std::io::Write;
use std::path::PathBuf;

use linter_engine::{BaselineTally, FileReport, Finding, Rules};
use ruff_db::diagnostic::{Diagnostic, DisplayDiagnosticConfig, Severity};
use ruff_diagnostics::Applicability;
use ruff_linter::logging::LogLevel;
use ruff_linter::message::{EmitterContext, render_diagnostics};
use ruff_linter::settings::types::{OutputFormat, UnsafeFixes};
use ruff_notebook::NotebookIndex;
use rustc_hash::FxHashMap;

pub(crate) use self::diff::{diff_for_screen, write_diffs};
use self::escape::Escape;
use self::verdicts::explained;
pub(crate) use self::verdicts::{location, sentence};
use crate::PROGRAM;

/// What there is to say once the checking and fixing are over.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) files: Vec<FileReport>,
    pub(crate) baseline: Option<BaselineTally>,
    /// Whether the baseline has stale entries, and the run is to fail for them.
    pub(crate) fails_for_stale: bool,
    /// How many findings `--since` left out.
    pub(crate) earlier: Option<usize>,
}

impl Outcome {
    pub(crate) fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.files.iter().flat_map(|file| &file.findings)
    }

    pub(crate) fn fixed(&self) -> usize {
        self.files.iter().flat_map(|file| file.fixed.values()).sum()
    }
}

pub(crate) fn is_warning(finding: &Finding) -> bool {
    finding.diagnostic.severity() < Severity::Error
}

/// What a run is asked to tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Findings,
    /// `--fix-only`
    Fixes,
    /// `--diff`
    Diff,
}

pub(crate) struct Printer<'a> {
    pub(crate) rules: &'a Rules,
    pub(crate) format: OutputFormat,
    pub(crate) subject: Subject,
    pub(crate) level: LogLevel,
    pub(crate) unsafe_fixes: UnsafeFixes,
    pub(crate) preview: bool,
    /// Keeps calling rules by their codes in preview, which otherwise uses their names.
    pub(crate) prefer_codes: bool,
    pub(crate) statistics: bool,
    pub(crate) show_fixes: bool,
    pub(crate) show_withheld: bool,
    /// Where rendered findings may be kept.
    pub(crate) cache_folder: Option<PathBuf>,
}

impl Printer<'_> {
    pub(crate) fn print(&self, outcome: &Outcome, out: &mut dyn Write) -> anyhow::Result<()> {
        if self.statistics {
            self.write_statistics(outcome, out)?;
        } else if self.level > LogLevel::Silent {
            if self.subject == Subject::Findings {
                self.write_findings(&outcome.files, out)?;
            }
            if self.format.is_human_readable() {
                self.write_verdicts(outcome, out)?;
                self.write_fixed(outcome, out)?;
                self.write_summary(outcome, out)?;
            }
        }
        Ok(out.flush()?)
    }

    fn write_findings(&self, files: &[FileReport], out: &mut dyn Write) -> anyhow::Result<()> {
        let text = match self.format {
            OutputFormat::Full | OutputFormat::Concise | OutputFormat::Grouped => {
                return self.write_for_people(files, out);
            }
            OutputFormat::Json => self.json(files)?,
            OutputFormat::JsonLines => self.json_lines(files)?,
            OutputFormat::Rdjson => self.rdjson(files)?,
            OutputFormat::Gitlab => self.gitlab(files)?,
            OutputFormat::Sarif => self.sarif(files),
            OutputFormat::Github => self.escaped(files, &escape::GITHUB)?,
            OutputFormat::Azure => self.escaped(files, &escape::AZURE)?,
            OutputFormat::Pylint | OutputFormat::Junit => self.escaped(files, &escape::LINE)?,
        };
        Ok(out.write_all(text.as_bytes())?)
    }

    fn escaped(&self, files: &[FileReport], escape: &Escape) -> anyhow::Result<String> {
        Batch::of(files, |finding| escape.apply(explained(finding)))
            .render(self.format, self.config())
    }

    pub(crate) fn applicability(&self) -> Applicability {
        self.unsafe_fixes.required_applicability()
    }

    fn uses_names(&self) -> bool {
        self.preview && !self.prefer_codes
    }

    fn label<'a>(&self, diagnostic: &'a Diagnostic) -> &'a str {
        if self.uses_names() {
            diagnostic.name()
        } else {
            diagnostic.secondary_code_or_id()
        }
    }

    fn config(&self) -> DisplayDiagnosticConfig {
        DisplayDiagnosticConfig::new(PROGRAM)
            .preview(self.preview)
            .prefer_rule_codes(self.prefer_codes)
            .with_show_fix_status(true)
            .with_fix_applicability(self.applicability())
    }
}

/// Diagnostics, with what Ruff's renderers need to place them in notebooks.
#[derive(Default)]
struct Batch {
    diagnostics: Vec<Diagnostic>,
    notebooks: FxHashMap<String, NotebookIndex>,
}

impl Batch {
    fn of(files: &[FileReport], prepare: impl Fn(&Finding) -> Diagnostic) -> Self {
        let mut batch = Self::default();
        for file in files {
            for finding in &file.findings {
                batch.push(prepare(finding), file.notebook_index.as_ref());
            }
        }
        batch
    }

    fn push(&mut self, diagnostic: Diagnostic, notebook: Option<&NotebookIndex>) {
        if let (Some(index), Some(file)) = (notebook, diagnostic.ruff_source_file()) {
            self.notebooks
                .entry(file.name().to_owned())
                .or_insert_with(|| index.clone());
        }
        self.diagnostics.push(diagnostic);
    }

    fn render(
        &self,
        format: OutputFormat,
        config: DisplayDiagnosticConfig,
    ) -> anyhow::Result<String> {
        let mut bytes = Vec::new();
        let context = EmitterContext::new(&self.notebooks);
        render_diagnostics(&mut bytes, format, config, &context, &self.diagnostics)?;
        Ok(String::from_utf8(bytes)?)
    }
}
