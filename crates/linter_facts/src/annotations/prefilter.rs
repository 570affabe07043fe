//! Cheap tests that rule out most definitions before the project is searched for their readers.

use linter_index::Definition;

use super::flow::{Action, declared_effects, is_handed_to_reader, is_near_reader};

/// Whether the annotations of `owner` may be evaluated unconditionally.
pub(super) fn may_be_evaluated(owner: Definition<'_>) -> bool {
    may_have_effect(owner, is_handed_to_reader, |action| {
        matches!(action, Action::Evaluates(_))
    })
}

/// Whether the project's own code may look into the annotations of `owner`.
pub(super) fn may_be_probed(owner: Definition<'_>) -> bool {
    let is_probe = |action: Action| matches!(action, Action::Probes { .. });
    match owner.class().filter(|_| owner.is_function()) {
        // An ordinary method is read if it or its class is passed to a reader, or has a decorator or
        // base that is one.
        Some(class) if !matches!(owner.name(), "__init__" | "__call__") => [owner, class]
            .into_iter()
            .any(|subject| declares(subject, is_probe) || is_handed_to_reader(subject)),
        _ => may_have_effect(owner, is_near_reader, is_probe),
    }
}

fn may_have_effect(
    owner: Definition<'_>,
    is_named: fn(Definition<'_>) -> bool,
    is_wanted: fn(Action) -> bool,
) -> bool {
    let has_effect = |subject| is_named(subject) || declares(subject, is_wanted);
    if owner.is_class() {
        // A dataclass or the like is read along with any model that has it as a field.
        let is_record = |class: Definition| {
            class.file.is_first_party() && declares(class, |action| action == Action::MakesRecord)
        };
        return has_effect(owner)
            || owner.mro().any(is_record)
            || owner.subclasses().any(has_effect);
    }
    match owner.class() {
        Some(class) => declares(owner, is_wanted) || has_effect(class),
        None => has_effect(owner),
    }
}

fn declares(subject: Definition<'_>, is_wanted: fn(Action) -> bool) -> bool {
    declared_effects(subject)
        .iter()
        .any(|effect| is_wanted(effect.action))
}
