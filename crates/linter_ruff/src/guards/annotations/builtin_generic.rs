//! A builtin that cannot stand in for `typing`'s alias of it.

use linter_facts::Role;
use ruff_linter::registry::Rule;
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};

pub(crate) const HIDDEN: Guard = Guard {
    rules: &[Rule::NonPEP585Annotation],
    action: Action::Withhold,
    check: |case| {
        let edit = case.edits().iter().find(|it| it.range() == case.range)?;
        case.facts.hides_builtin(edit.content()?, case.range)
    },
};

/// `origin is List` asks something else than `origin is list`.
pub(crate) const TOLD_APART: Guard = Guard {
    rules: &[Rule::NonPEP585Annotation],
    action: Action::Drop,
    check: |case| {
        let used = case.facts.used_as(
            case.text(case.range),
            case.range,
            &[Role::Identity, Role::TakenApart],
        )?;
        Some(used.so("its replacement, another object, would not do"))
    },
};
