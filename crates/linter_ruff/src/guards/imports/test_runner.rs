//! An imported fixture, hook or test, which the test runner finds by its name.

use ruff_linter::registry::Rule;

use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::UnusedImport,
        Rule::TypingOnlyFirstPartyImport,
        Rule::TypingOnlyThirdPartyImport,
    ],
    action: Action::Drop,
    check: |case| {
        case.facts
            .found_by_test_runner(case.bound_name(), case.range)
    },
};
