//! Of two definitions the last one counts, and that is the one that these fixes remove.

use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Expr, Stmt};
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};

pub(crate) const FIELD: Guard = Guard {
    rules: &[Rule::DuplicateClassFieldDefinition],
    action: Action::Withhold,
    check: |case| {
        let class = case.ancestors().find_map(AnyNodeRef::stmt_class_def)?;
        let index = class.body.iter().position(|it| it.range() == case.range)?;
        let (target, value) = field(&class.body[index])?;
        let mut earlier = class.body[..index].iter().rev().filter_map(field);
        let kept = earlier.find(|it| case.text(it.0) == case.text(target) && it.1.is_some());
        let kept = kept.and_then(|it| it.1).map(|it| case.text(it));
        (kept != Some(case.text(value?))).then(|| {
            let sentence = format!(
                "this definition gives `{}` its value, and no earlier one gives the same",
                case.text(target)
            );
            case.facts.evidence(case.range, sentence)
        })
    },
};

fn field(statement: &Stmt) -> Option<(&Expr, Option<&Expr>)> {
    match statement {
        Stmt::Assign(it) => Some((it.targets.first()?, Some(&it.value))),
        Stmt::AnnAssign(it) => Some((&it.target, it.value.as_deref())),
        _ => None,
    }
}

pub(crate) const KEY: Guard = Guard {
    rules: &[
        Rule::MultiValueRepeatedKeyLiteral,
        Rule::MultiValueRepeatedKeyVariable,
    ],
    action: Action::Withhold,
    check: |case| {
        let items = &case.ancestors().find_map(AnyNodeRef::expr_dict)?.items;
        let index = items
            .iter()
            .position(|it| it.key.as_ref().is_some_and(|key| key.range() == case.range))?;
        let mut earlier = items[..index].iter().rev();
        let rival = earlier.find(|it| {
            it.key
                .as_ref()
                .is_none_or(|key| case.text(key) == case.text(case.range))
        })?;
        (rival.key.is_none() || case.text(&rival.value) != case.text(&items[index].value)).then(
            || {
                case.facts
                    .evidence(rival, "the repeated key overrides what this item may set")
            },
        )
    },
};
