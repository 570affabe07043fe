//! Applies suppression comments to findings that are not Ruff's.
//!
//! Ruff's reader of these comments is private, but it does offer the edit that would suppress a
//! finding, and offers none where a comment does so already. Asking for that edit gives our codes
//! exactly the behaviour of Ruff's.

use std::sync::LazyLock;

use linter_ruff::Run;
use ruff_db::diagnostic::Diagnostic;
use ruff_diagnostics::Edit;
use ruff_linter::settings::LinterSettings;
use ruff_linter::settings::types::PreviewMode;
use ruff_linter::suppression::Suppressions;
use ruff_linter::{Locator, SuppressionKind, generate_suppression_edits};
use ruff_python_trivia::CommentRanges;
use ruff_text_size::{Ranged, TextRange};

use super::directives::directives;
use crate::Finding;

/// Ruff reads rule names in `ruff: ignore[...]` only in preview. Ours need no such switch.
static WITH_NAMES: LazyLock<LinterSettings> = LazyLock::new(|| LinterSettings {
    preview: PreviewMode::Enabled,
    ..LinterSettings::default()
});

/// The comments of one file.
pub(super) struct Comments<'a> {
    run: &'a Run<'a>,
}

impl<'a> Comments<'a> {
    pub(super) fn new(run: &'a Run<'a>) -> Self {
        Self { run }
    }

    pub(super) fn text(&self) -> &'a str {
        self.run.locator.contents()
    }

    pub(super) fn ranges(&self) -> &'a [TextRange] {
        self.run.indexer.comment_ranges()
    }

    /// `findings` without the suppressed ones, if comments are respected.
    pub(super) fn filter(&self, mut findings: Vec<Finding>, respect: bool) -> Vec<Finding> {
        if respect {
            let suppressed = self.suppress(self.text(), &diagnostics(findings.iter()));
            let mut suppressed = suppressed.into_iter();
            findings.retain(|_| suppressed.next() == Some(false));
        }
        self.set_noqa_offsets(&mut findings);
        findings
    }

    /// Whether each of `diagnostics` is suppressed in `text`, which may differ from the file's
    /// inside comments as long as no offset moves.
    pub(super) fn suppress(&self, text: &str, diagnostics: &[Diagnostic]) -> Vec<bool> {
        if diagnostics.is_empty() {
            return Vec::new();
        }
        let (tokens, indexer) = (self.run.input.parsed.tokens(), &self.run.indexer);
        let ranges = Suppressions::from_tokens(text, tokens, indexer, &WITH_NAMES);
        let edits = self.noqa_edits(text, indexer.comment_ranges(), &ranges, diagnostics);
        // The one form where Ruff reads its own codes alone.
        let exempting = directives(text, self.ranges())
            .into_iter()
            .filter(|it| it.exempts_file);
        let exempt: Vec<_> = exempting
            .flat_map(|it| it.codes)
            .map(|(code, _)| code)
            .collect();
        let outcomes = diagnostics.iter().zip(edits);
        outcomes
            .map(|(it, edit)| edit.is_none() || exempt.contains(&it.secondary_code_or_id()))
            .collect()
    }

    /// Records the line where a `noqa` for each of `findings` would go.
    pub(super) fn set_noqa_offsets<'f>(&self, findings: impl IntoIterator<Item = &'f mut Finding>) {
        let findings = Vec::from_iter(findings);
        let diagnostics = diagnostics(findings.iter().map(|it| &**it));
        let (no_comments, no_ranges) = (CommentRanges::default(), Suppressions::default());
        let edits = self.noqa_edits(self.text(), &no_comments, &no_ranges, &diagnostics);
        // With the copies gone, the diagnostics are changed in place.
        drop(diagnostics);
        for (finding, edit) in findings.into_iter().zip(edits) {
            if let Some(edit) = edit {
                finding.set_noqa_offset(edit.start());
            }
        }
    }

    fn noqa_edits(
        &self,
        text: &str,
        comments: &CommentRanges,
        ranges: &Suppressions,
        diagnostics: &[Diagnostic],
    ) -> Vec<Option<Edit>> {
        generate_suppression_edits(
            self.run.input.path,
            diagnostics,
            &Locator::new(text),
            comments,
            &self.run.input.settings.external,
            &self.run.directives.noqa_line_for,
            self.run.stylist.line_ending(),
            ranges,
            SuppressionKind::Noqa,
            PreviewMode::Enabled,
        )
    }
}

pub(super) fn diagnostics<'a>(findings: impl Iterator<Item = &'a Finding>) -> Vec<Diagnostic> {
    findings.map(|finding| finding.diagnostic.clone()).collect()
}
