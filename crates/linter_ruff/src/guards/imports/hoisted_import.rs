//! An import under `TYPE_CHECKING` that would fail if it were moved out.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::RuntimeImportInTypeCheckingBlock],
    action: Action::Withhold,
    check,
};

fn check(case: &Case<'_>) -> Option<Evidence> {
    // With `quote-annotations` the fix may quote the uses and leave the import.
    case.edits()
        .iter()
        .find(|it| it.content().is_some_and(|it| it.contains("import ")))?;
    let failure = case.facts.fails_to_import(case.range);
    failure.or_else(|| case.facts.cycle_through_import(case.range))
}
