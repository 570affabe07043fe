//! `dataclass` recognises `ClassVar`, `InitVar` and `KW_ONLY` in a deferred annotation by looking
//! the name up in the module, so the import has to run.

use crate::guards::guard::{Action, Guard};
use crate::guards::rule_groups::TYPING_ONLY_IMPORTS;

pub(crate) const GUARD: Guard = Guard {
    rules: TYPING_ONLY_IMPORTS,
    action: Action::Drop,
    check: |case| case.facts.marks_field(case.bound_name()),
};
