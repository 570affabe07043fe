//! What a guard is, and what it says.

use linter_facts::Evidence;
use linter_source::File;
use ruff_linter::registry::Rule;
use ruff_text_size::TextRange;

use super::case::Case;

/// One kind of harm, and the rules whose advice or fix can do it.
pub(crate) struct Guard {
    pub(super) rules: &'static [Rule],
    /// A guard that withholds is asked only about findings that have a fix.
    pub(super) action: Action,
    /// The evidence of harm, if there is any.
    pub(super) check: fn(&Case<'_>) -> Option<Evidence>,
}

/// What to do with a finding that there is evidence against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Action {
    /// A search gave up, so a fix that was safe now has to be asked for.
    MakeUnsafe,
    /// The advice is sound, but this rewrite would do harm.
    Withhold,
    /// Following the advice by hand would do harm too.
    Drop,
}

/// An action, with one sentence of evidence and the place that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Verdict {
    pub action: Action,
    pub reason: String,
    pub file: File,
    pub range: TextRange,
}

impl Verdict {
    pub(super) fn new(action: Action, evidence: Evidence) -> Self {
        Self {
            action,
            reason: evidence.sentence,
            file: evidence.file,
            range: evidence.range,
        }
    }
}
