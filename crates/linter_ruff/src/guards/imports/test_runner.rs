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

/// A test's parameter does not redefine the fixture that it asks for.
pub(crate) const PARAMETER: Guard = Guard {
    rules: &[Rule::RedefinedWhileUnused],
    action: Action::Drop,
    check: |case| {
        case.ancestors().find(|node| node.is_parameter())?;
        case.facts.imported_fixture(case.bound_name())
    },
};
