//! A model copies a field's default for each instance, and `ClassVar` would make it no field.

use ruff_linter::registry::Rule;

use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::MutableClassDefault],
    action: Action::Drop,
    check: |case| {
        case.facts
            .model_field(case.ancestors().find_map(|it| it.as_stmt_ref())?)
    },
};
