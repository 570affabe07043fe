//! Gives each of Ruff's findings a verdict from what the whole project shows.

use linter_semantic::{File, Module};
use ruff_db::diagnostic::Diagnostic;
use ruff_linter::registry::Rule;
use ruff_text_size::TextRange;

/// What to do with a finding that there is evidence against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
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

/// The verdict on each of `findings`, in their order. `None` keeps one as it is.
///
/// Where several findings share one fix, that fix may be narrowed in place.
pub fn judge(
    module: Module<'_>,
    run: &crate::Run<'_>,
    findings: &mut [Diagnostic],
) -> Vec<Option<Verdict>> {
    let _ = (module, run, Rule::UnusedImport);
    vec![None; findings.len()]
}
