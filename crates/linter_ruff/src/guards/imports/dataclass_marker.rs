//! `dataclass` recognises `ClassVar`, `InitVar` and `KW_ONLY` in a deferred annotation by looking
//! the name up in the module, so the import has to run.

use ruff_linter::registry::Rule;

use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[
        Rule::TypingOnlyFirstPartyImport,
        Rule::TypingOnlyThirdPartyImport,
        Rule::TypingOnlyStandardLibraryImport,
    ],
    action: Action::Drop,
    check: |case| case.facts.marks_field(case.bound_name()),
};
