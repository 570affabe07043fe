//! SARIF 2.1.0. Ruff's renderer panics on any rule that is not its own.

use std::collections::BTreeMap;

use linter_engine::{FileReport, Finding, RuleDocs};
use ruff_diagnostics::Edit;
use ruff_source_file::{LineColumn, SourceFile};
use ruff_text_size::{Ranged, TextRange};
use serde_json::{Value, json};
use url::Url;

use super::Printer;
use super::json::{level, pretty};
use crate::{PROGRAM, VERSION};

impl Printer<'_> {
    pub(super) fn sarif(&self, files: &[FileReport]) -> String {
        let mut rules = BTreeMap::new();
        let mut results = Vec::new();
        for finding in files.iter().flat_map(|file| &file.findings) {
            let id = self.label(&finding.diagnostic);
            if let Some(rule) = finding.rule {
                rules
                    .entry(id)
                    .or_insert_with(|| descriptor(id, &self.rules.describe(rule), level(finding)));
            }
            results.push(result(id, finding));
        }
        let rules: Vec<_> = rules.into_values().collect();
        pretty(&json!({
            "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": { "name": PROGRAM, "version": VERSION, "rules": rules } },
                "columnKind": "unicodeCodePoints",
                "results": results,
            }],
        }))
    }
}

fn descriptor(id: &str, docs: &RuleDocs, level: &str) -> Value {
    let mut descriptor = json!({
        "id": id,
        "shortDescription": { "text": docs.summary },
        "fullDescription": { "text": docs.docs },
        "help": { "text": docs.summary },
        "properties": {
            "id": id,
            "kind": docs.source,
            "name": docs.name,
            "problem.severity": level,
        },
    });
    if let Some(url) = &docs.url {
        descriptor["helpUri"] = json!(url);
    }
    descriptor
}

fn result(id: &str, finding: &Finding) -> Value {
    let diagnostic = &finding.diagnostic;
    let source = diagnostic.ruff_source_file();
    let uri = Url::from_file_path(ruff_linter::fs::normalize_path(&finding.path));
    let artifact = json!({ "uri": uri.ok().map(String::from) });
    let mut result = json!({
        "ruleId": id,
        "level": level(finding),
        "message": { "text": diagnostic.concise_message().to_str() },
        "locations": [{
            "physicalLocation": {
                "artifactLocation": artifact,
                "region": region(source, diagnostic.range().unwrap_or_default()),
            },
        }],
    });
    // We have positions for this file alone, and half of a fix is none.
    if let Some(fix) = diagnostic.fix().filter(|_| finding.other_edits.is_empty()) {
        let replacements: Vec<_> = fix
            .edits()
            .iter()
            .map(|edit| replacement(source, edit))
            .collect();
        let title = diagnostic.first_help_text().unwrap_or("Apply the fix");
        result["fixes"] = json!([{
            "description": { "text": title },
            "artifactChanges": [{ "artifactLocation": artifact, "replacements": replacements }],
        }]);
    }
    result
}

fn replacement(source: Option<&SourceFile>, edit: &Edit) -> Value {
    let mut replacement = json!({ "deletedRegion": region(source, edit.range()) });
    if let Some(text) = edit.content() {
        replacement["insertedContent"] = json!({ "text": text });
    }
    replacement
}

fn region(source: Option<&SourceFile>, range: TextRange) -> Value {
    let [start, end] = [range.start(), range.end()].map(|offset| {
        source.map_or_else(LineColumn::default, |it| {
            it.to_source_code().line_column(offset)
        })
    });
    json!({
        "startLine": start.line,
        "startColumn": start.column,
        "endLine": end.line,
        "endColumn": end.column,
    })
}
