//! An alias whose value cannot be evaluated without its quotes.

use linter_facts::Evidence;
use linter_index::syntax::{type_names, unquote};
use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;

use crate::guards::case::Case;
use crate::guards::guard::{Action, Guard};

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::QuotedTypeAlias],
    action: Action::Drop,
    check,
};

fn check(case: &Case<'_>) -> Option<Evidence> {
    let (facts, at) = (case.facts, case.range.start());
    let text = case.ancestors().find_map(AnyNodeRef::expr_string_literal)?;
    let value = unquote(text.value.to_str()).filter(|_| facts.is_evaluated(text.range))?;
    let mut names = type_names(&value).into_iter().filter(|it| !it.is_quoted);
    let unbound = names.find_map(|it| facts.unbound(it.root(), at));
    unbound.or_else(|| facts.union_fails(&value, case.range))
}
