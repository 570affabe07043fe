//! Adds the comments that suppress findings.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use anyhow::Context;
use itertools::Itertools;
use ruff_diagnostics::Edit;
use ruff_linter::directives::{Flags, extract_directives};
use ruff_linter::linter::parse_unchecked_source;
use ruff_linter::suppression::Suppressions;
use ruff_linter::{Locator, SuppressionKind, generate_suppression_edits};
use ruff_python_index::Indexer;
use ruff_source_file::{LineEnding, LineRanges, find_newline};
use ruff_text_size::{Ranged, TextLen, TextRange};

use crate::{Finding, Session};

impl Session {
    /// The edits that suppress `findings`, which are in the file at `path`: one for each line.
    ///
    /// A `reason` that is not empty follows the codes.
    pub fn suppression_edits(
        &mut self,
        path: &Path,
        findings: &[Finding],
        kind: SuppressionKind,
        reason: &str,
    ) -> anyhow::Result<Vec<Edit>> {
        let diagnostics = findings
            .iter()
            .filter(|it| it.rule.is_some())
            .map(|it| it.diagnostic.clone());
        let diagnostics = diagnostics.collect_vec();
        let job = self.job_at(path)?;
        // Only Python has these comments, and E902 is about a file that cannot be read.
        let source_type = match job.source_type {
            ruff_python_ast::SourceType::Python(source_type) if !diagnostics.is_empty() => {
                source_type
            }
            _ => return Ok(Vec::new()),
        };
        let cannot = || format!("cannot add a comment to `{}`", path.display());
        let document = job.read(&self.workspace.overlay).with_context(cannot)?;
        let text = document.text();
        let settings = &job.target.rules().ruff;

        let parsed =
            parse_unchecked_source(&document.source, source_type, job.version.parser_version());
        let (locator, tokens) = (Locator::new(text), parsed.tokens());
        let indexer = Indexer::from_tokens(tokens, text);
        let one_by_one = generate_suppression_edits(
            path,
            &diagnostics,
            &locator,
            indexer.comment_ranges(),
            &settings.external,
            &extract_directives(tokens, Flags::NOQA, &locator, &indexer).noqa_line_for,
            LineEnding::Lf,
            &Suppressions::from_tokens(text, tokens, &indexer, settings),
            kind,
            settings.preview,
        );
        let mut by_line = BTreeMap::<_, Vec<_>>::new();
        for edit in one_by_one.into_iter().flatten() {
            by_line.entry(edit.start()).or_default().push(edit);
        }
        Ok(by_line
            .values()
            .filter_map(|edits| merge(text, edits, kind, reason))
            .collect())
    }
}

/// Ruff gives an edit for each finding, which rewrites the end of the line with the codes that are
/// there and one more. This makes one of them, and keeps what followed the old codes.
fn merge(text: &str, edits: &[Edit], kind: SuppressionKind, reason: &str) -> Option<Edit> {
    let (open, close) = match kind {
        SuppressionKind::Noqa => ("# noqa: ", ""),
        SuppressionKind::Ignore => ("# ruff: ignore[", "]"),
    };
    let mut codes = BTreeSet::new();
    let mut space = "";
    for edit in edits {
        let (before, list) = edit.content()?.split_once(open)?;
        space = before;
        codes.extend(list.trim_end().strip_suffix(close)?.split(", "));
    }
    let list = codes.iter().join(", ");
    let reason = if reason.is_empty() {
        String::new()
    } else {
        format!(" {reason}")
    };
    let newline = find_newline(text)
        .map_or(LineEnding::default(), |(_, it)| it)
        .as_str();

    let start = edits.first()?.start();
    let range = TextRange::new(start, text.line_end(start));
    let old = &text[range];
    let codes_end = match kind {
        SuppressionKind::Noqa => codes
            .iter()
            .filter_map(|code| Some(old.find(code)? + code.len()))
            .max(),
        SuppressionKind::Ignore => old.find(close).map(|start| start + close.len()),
    };
    let rest = match codes_end {
        Some(end) => old[end..].trim_end(),
        // A line of its own at the end of the file.
        None if space.is_empty() && start == text.text_len() => newline,
        None => "",
    };
    Some(Edit::range_replacement(
        format!("{space}{open}{list}{close}{reason}{rest}"),
        range,
    ))
}
