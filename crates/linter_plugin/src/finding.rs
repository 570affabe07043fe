//! What a rule reports.

use ruff_db::files::{File, FileRange};
use ruff_diagnostics::{Applicability, Edit};
use ruff_text_size::{Ranged, TextRange};

use crate::Meta;

/// One fault in the file that is being checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// The rule that found it.
    pub rule: &'static Meta,
    /// The narrowest range that shows it.
    pub range: TextRange,
    /// One short sentence that names the symbol and the types, with no capital and no full stop.
    pub message: String,
    /// Why it hurts, and what to do.
    pub help: Option<String>,
    /// Other places that explain it.
    pub labels: Vec<Label>,
    /// The repair.
    pub fix: Option<Fix>,
}

impl Finding {
    /// A finding of `rule` at `node`.
    pub fn new(rule: &'static Meta, node: impl Ranged, message: impl Into<String>) -> Self {
        Self {
            rule,
            range: node.range(),
            message: message.into(),
            help: None,
            labels: Vec::new(),
            fix: None,
        }
    }

    /// Says why it hurts, and what to do.
    #[must_use]
    pub fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Points at a cause elsewhere, if its place is known.
    #[must_use]
    pub fn with_label(
        mut self,
        place: impl Into<Option<FileRange>>,
        message: impl Into<String>,
    ) -> Self {
        self.labels.extend(place.into().map(|place| Label {
            file: place.file(),
            range: place.range(),
            message: message.into(),
        }));
        self
    }

    /// Offers a repair, if there is one.
    #[must_use]
    pub fn with_fix(mut self, fix: impl Into<Option<Fix>>) -> Self {
        self.fix = fix.into();
        self
    }
}

/// A place that explains a finding, in any file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    /// The file that `range` is in.
    pub file: File,
    /// What to underline.
    pub range: TextRange,
    /// What the place has to do with the finding.
    pub message: String,
}

/// Edits that settle one finding, applied all together or not at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What it does, as a command: "Add `await`".
    pub title: String,
    /// A safe fix keeps behaviour and comments.
    pub applicability: Applicability,
    /// They may span files. An edit that two fixes share, such as an added import, is made once.
    pub edits: Vec<(File, Edit)>,
}
