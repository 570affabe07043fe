//! A mutable default is a mistake, unless the function relies on it.

use linter_index::syntax::{find_expression, find_part};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, CmpOp};
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::{has_name, mutation};

/// Words in the name of a parameter that is meant to last from call to call.
const MEMORY_WORDS: &[&str] = &["cache", "memo", "registry"];

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::MutableArgumentDefault],
    action: Action::Withhold,
    check: |case| {
        let parameter = case
            .ancestors()
            .find_map(AnyNodeRef::parameter_with_default)?;
        let function = case.ancestors().find_map(AnyNodeRef::stmt_function_def)?;
        let name = parameter.name().as_str();
        let is_memory = name.starts_with('_') || MEMORY_WORDS.iter().any(|it| name.contains(it));
        if is_memory && let Some(change) = mutation(&function.body, name) {
            let sentence =
                format!("the function keeps state between calls in the default of `{name}`");
            return Some(case.facts.evidence(change, sentence));
        }
        let test = find_expression(&function.body, |expr| {
            let test = expr.as_compare_expr()?;
            let is_none = matches!((&test.ops[..], &test.comparators[..]), ([CmpOp::Is | CmpOp::IsNot], [it]) if it.is_none_literal_expr());
            (is_none && case.text(&*test.left) == name).then_some(test)
        });
        if let Some(test) = test {
            let sentence = format!(
                "the function tests `{name}` for `None`, which the fix would replace first"
            );
            return Some(case.facts.evidence(test, sentence));
        }
        let captured = find_part(parameter.default()?, |part| {
            let read = part.as_name_expr()?;
            let mut loops = case.ancestors().filter_map(AnyNodeRef::stmt_for);
            loops
                .any(|it| has_name(&it.target, &read.id))
                .then_some(read)
        })?;
        let sentence = format!(
            "the default holds this pass's `{}`, and the body would read a later one",
            captured.id
        );
        Some(case.facts.evidence(captured.range(), sentence))
    },
};
