//! An import from `typing` or `typing_extensions` whose new home has another object by that name.

use linter_facts::{Evidence, Role};
use ruff_linter::registry::Rule;
use ruff_python_ast::{Alias, AnyNodeRef};

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::DeprecatedImport],
    action: Action::Withhold,
    check,
};

fn check(case: &Case<'_>) -> Option<Evidence> {
    let import = case.ancestors().find_map(AnyNodeRef::stmt_import_from)?;
    let message = case.finding.headline_message();
    let mut moved = import
        .names
        .iter()
        .filter(|it| message.contains(&format!("`{}`", it.name)));
    match import.module.as_deref()? {
        "typing" => moved.find_map(|it| needs_typing_alias(case, it)),
        "typing_extensions" => moved.find_map(|it| case.facts.tests_for_backport(&it.name)),
        _ => None,
    }
}

fn needs_typing_alias(case: &Case<'_>, alias: &Alias) -> Option<Evidence> {
    let name = alias.asname.as_ref().unwrap_or(&alias.name);
    case.facts
        .joined_with_non_type(name, name.range)
        .or_else(|| {
            let used =
                case.facts
                    .name_used_as(name, name.range, &[Role::Identity, Role::TakenApart])?;
            Some(used.so("its replacement, another object, would not do"))
        })
}
