//! Cheap tests that rule out most definitions before the project is searched for their readers.

use linter_index::Definition;

use super::flow::{Act, declared_effects, is_handed_to_reader, is_near_reader};

/// Whether the annotations of `owner` may be evaluated on a way that leaves no doubt.
pub(super) fn may_be_evaluated(owner: Definition<'_>) -> bool {
    may_meet(owner, is_handed_to_reader, |act| {
        matches!(act, Act::Evaluates(_))
    })
}

/// Whether the project's own code may look into the annotations of `owner`.
pub(super) fn may_be_probed(owner: Definition<'_>) -> bool {
    let is_probe = |act: Act| matches!(act, Act::Probes { .. });
    match owner.class().filter(|_| owner.is_function()) {
        // An ordinary method is read where its own name is handed over, or by its class's hooks.
        Some(class) if !matches!(owner.name(), "__init__" | "__call__") => [owner, class]
            .into_iter()
            .any(|it| declares(it, is_probe) || is_handed_to_reader(it)),
        _ => may_meet(owner, is_near_reader, is_probe),
    }
}

fn may_meet(
    owner: Definition<'_>,
    is_named: fn(Definition<'_>) -> bool,
    is_wanted: fn(Act) -> bool,
) -> bool {
    let meets = |subject| is_named(subject) || declares(subject, is_wanted);
    if owner.is_class() {
        // A record is read with whatever holds it.
        let is_record = |class: Definition| {
            class.file.is_first_party() && declares(class, |act| act == Act::MakesRecord)
        };
        return meets(owner) || owner.mro().any(is_record) || owner.subclasses().any(meets);
    }
    match owner.class() {
        Some(class) => declares(owner, is_wanted) || meets(class),
        None => meets(owner),
    }
}

fn declares(subject: Definition<'_>, is_wanted: fn(Act) -> bool) -> bool {
    declared_effects(subject)
        .iter()
        .any(|effect| is_wanted(effect.act))
}
