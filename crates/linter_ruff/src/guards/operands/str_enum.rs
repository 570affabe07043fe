//! `StrEnum` differs from `(str, Enum)` in the values that it makes and the text that it gives.

use ruff_linter::registry::Rule;

use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::ReplaceStrEnum],
    action: Action::Withhold,
    check: |case| {
        let class = case
            .facts
            .module()
            .class(case.ancestors().find_map(|it| it.stmt_class_def())?)?;
        (case.facts.generated_enum_value(class)).or_else(|| case.facts.formatted_enum(class))
    },
};
