//! Evaluating `list["Decimal"]` does not look `Decimal` up, and evaluating `list[Decimal]` does.

use linter_facts::Evidence;
use linter_index::syntax::type_names;
use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::QuotedAnnotation],
    action: Action::Withhold,
    check,
};

fn check(case: &Case<'_>) -> Option<Evidence> {
    let subscript = case.ancestors().find_map(AnyNodeRef::expr_subscript)?;
    let file = case.facts.module().indexed();
    let is_for_checkers = |name: &str| {
        let bindings = file.global(name);
        !bindings.is_empty() && bindings.iter().all(|binding| !binding.branch.runs())
    };
    let name = type_names(&subscript.slice).into_iter().find(|name| {
        name.is_quoted && name.range.intersect(case.range).is_some() && is_for_checkers(name.root())
    })?;
    let evaluated = case.facts.evaluated_annotation(case.range)?;
    Some(evaluated.so(format!(
        "`{}`, which exists only for type checkers, must stay in quotes",
        name.root()
    )))
}
