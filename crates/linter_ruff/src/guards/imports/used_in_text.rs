//! A name that only a comment or a string uses.

use linter_facts::Evidence;
use ruff_linter::registry::Rule;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};
use crate::guards::rule_groups::{TYPING_ONLY_IMPORTS, UNUSED_NAMES};

pub(crate) const UNUSED: Guard = Guard {
    rules: UNUSED_NAMES,
    action: Action::Drop,
    check: |case| {
        let (facts, name) = (case.facts, case.bound_name());
        let for_checkers = facts
            .in_type_comment(name)
            .or_else(|| facts.in_quoted_type(name));
        for_checkers.or_else(|| at_run_time(case))
    },
};

pub(crate) const TYPING_ONLY: Guard = Guard {
    rules: TYPING_ONLY_IMPORTS,
    action: Action::Drop,
    check: at_run_time,
};

fn at_run_time(case: &Case<'_>) -> Option<Evidence> {
    let (facts, name) = (case.facts, case.bound_name());
    let forward = || facts.forward_reference_to(name);
    (facts.in_evaluated_text(name))
        .or_else(|| facts.lent_to_annotations(name))
        .or_else(forward)
}

/// The fix renames an import, and no string.
pub(crate) const RENAMED: Guard = Guard {
    rules: &[
        Rule::UnaliasedCollectionsAbcSetImport,
        Rule::UnconventionalImportAlias,
    ],
    action: Action::Withhold,
    check: |case| case.facts.in_evaluated_text(case.bound_name()),
};
