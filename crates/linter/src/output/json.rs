//! Ruff's JSON formats, with what we know beyond them: levels, verdicts and edits in other files.

use itertools::Itertools;
use linter_engine::{Action, FileReport, Finding, Verdict};
use ruff_linter::settings::types::OutputFormat;
use serde_json::{Value, json};

use super::{Batch, Printer, is_warning};
use crate::{PROGRAM, text};

impl Printer<'_> {
    pub(super) fn json(&self, files: &[FileReport]) -> anyhow::Result<String> {
        let entries: Vec<_> = files
            .iter()
            .map(|file| self.entries(file))
            .flatten_ok()
            .try_collect()?;
        Ok(pretty(&Value::Array(entries)))
    }

    pub(super) fn json_lines(&self, files: &[FileReport]) -> anyhow::Result<String> {
        let mut lines = String::new();
        for file in files {
            for entry in self.entries(file)? {
                lines.push_str(&text::json(&entry.to_string()));
                lines.push('\n');
            }
        }
        Ok(lines)
    }

    pub(super) fn gitlab(&self, files: &[FileReport]) -> anyhow::Result<String> {
        Ok(text::json(&self.as_ruff_would(files)?).into_owned())
    }

    pub(super) fn rdjson(&self, files: &[FileReport]) -> anyhow::Result<String> {
        let mut report: Value = serde_json::from_str(&self.as_ruff_would(files)?)?;
        report["source"] = json!({ "name": PROGRAM });
        let entries = report["diagnostics"].as_array_mut().into_iter().flatten();
        for (entry, finding) in entries.zip(files.iter().flat_map(|file| &file.findings)) {
            entry["severity"] = level(finding).to_uppercase().into();
            // A suggestion can change one file only, and half of a fix is none.
            if let Some(entry) = entry.as_object_mut()
                && !finding.other_edits.is_empty()
            {
                entry.remove("suggestions");
            }
        }
        Ok(pretty(&report))
    }

    fn as_ruff_would(&self, files: &[FileReport]) -> anyhow::Result<String> {
        Batch::of(files, |finding| finding.diagnostic.clone()).render(self.format, self.config())
    }

    fn entries(&self, file: &FileReport) -> anyhow::Result<Vec<Value>> {
        let mut batch = Batch::default();
        for finding in self.listed(file) {
            batch.push(finding.diagnostic.clone(), file.notebook_index.as_ref());
        }
        let lines = batch.render(OutputFormat::JsonLines, self.config())?;
        let amend = |(line, finding): (&str, &Finding)| {
            let mut entry: Value = serde_json::from_str(line)?;
            entry["severity"] = level(finding).into();
            if let Some(verdict) = &finding.verdict {
                entry["withheld"] = describe(verdict);
            }
            if entry["fix"].is_object() && !finding.other_edits.is_empty() {
                let paths = finding.other_edits.iter().map(|(path, _)| path).unique();
                entry["fix"]["other_files"] = paths.map(|path| path.to_string_lossy()).collect();
            }
            Ok(entry)
        };
        lines.lines().zip(self.listed(file)).map(amend).collect()
    }
}

pub(super) fn pretty(value: &Value) -> String {
    text::json(&format!("{value:#}")).into_owned()
}

pub(super) fn level(finding: &Finding) -> &'static str {
    if is_warning(finding) {
        "warning"
    } else {
        "error"
    }
}

fn describe(verdict: &Verdict) -> Value {
    let evidence = verdict.place.as_ref().map(|place| {
        json!({
            "filename": place.path.to_string_lossy(),
            "location": { "row": place.line, "column": place.column },
        })
    });
    let action = match verdict.action {
        Action::MakeUnsafe => "unsafe",
        Action::Withhold => "withhold",
        Action::Drop => "drop",
    };
    json!({ "action": action, "reason": verdict.reason, "evidence": evidence })
}
