//! Where in the file a value comes from, for values whose type says too little.

use linter_index::syntax::callee_name;
use ruff_python_ast::{AnyNodeRef, Expr};
use ruff_text_size::Ranged;

use crate::guards::case::Case;

/// How many variables, loops and calls a value is followed through. Names can form a circle.
const MAX_STEPS: usize = 4;

/// An expression for which `is_wanted` holds and that gives `value`, or something that holds it.
pub(super) fn origin<'a>(
    case: &Case<'a>,
    value: &'a Expr,
    is_wanted: &dyn Fn(&Expr) -> bool,
) -> Option<&'a Expr> {
    let mut values = vec![value];
    for _ in 0..=MAX_STEPS {
        if let Some(found) = values.iter().find(|it| is_wanted(it)) {
            return Some(found);
        }
        values = values.iter().flat_map(|it| sources(case, it)).collect();
        values.sort_by_key(|it| (it.start(), it.end()));
        values.dedup_by_key(|it| it.range());
    }
    None
}

fn sources<'a>(case: &Case<'a>, value: &'a Expr) -> Vec<&'a Expr> {
    let mut found = case.facts.passed_values(case.syntax(), value);
    let (module, name) = (case.facts.module(), value.as_name_expr());
    let bindings = name.into_iter().flat_map(|name| module.bindings(name));
    for binding in bindings.filter(|it| it.module() == module) {
        let mut around = case.covering(binding.place().range()).into_iter();
        found.extend(match around.find(|it| !it.is_expression()) {
            Some(AnyNodeRef::StmtAssign(it)) => Some(&*it.value),
            Some(AnyNodeRef::StmtFor(it)) => Some(&*it.iter),
            Some(AnyNodeRef::Comprehension(it)) => Some(&it.iter),
            _ => None,
        });
    }
    found
}

/// The call that decodes `value` from JSON, which has lists and no tuples.
pub(super) fn decoder<'a>(case: &Case<'a>, value: &'a Expr) -> Option<&'a Expr> {
    case.run
        .input
        .source
        .source_code()
        .contains("json")
        .then_some(())?;
    let module = case.facts.module();
    let found = origin(case, value, &|expr| {
        matches!(callee_name(expr), Some("load" | "loads"))
            && (expr.as_call_expr())
                .is_some_and(|it| module.refers_to_any(&it.func, &["json.load", "json.loads"]))
    })?;
    module.type_of(value).is_unknown().then_some(found)
}
