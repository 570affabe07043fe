//! Closing a generator closes the one that it yields from, and not one that it loops over.

use linter_index::syntax::{callee_name, find_expression};
use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::syntax::{reads, scope};

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::YieldInForLoop],
    action: Action::Drop,
    check: |case| {
        let inner = case
            .ancestors()
            .find_map(AnyNodeRef::stmt_for)?
            .iter
            .as_name_expr()?;
        let function = case.ancestors().find_map(AnyNodeRef::stmt_function_def)?;
        function.parameters.find(&inner.id)?;
        let module = case.facts.module();
        find_expression(&case.syntax().body, |expr| {
            (callee_name(expr)? == function.name.as_str()).then_some(())?;
            let position = function.parameters.index(&inner.id)?;
            let arguments = &expr.as_call_expr()?.arguments;
            let given = arguments
                .find_argument_value(&inner.id, position)?
                .as_name_expr()?;
            let value = module.only_binding(given)?.value()?;
            let is_generator = value.is_generator_expr()
                || value.as_call_expr().is_some_and(|call| {
                    let makers = module.definitions_by_name(&call.func).into_iter().flatten();
                    makers
                        .filter_map(|it| it.as_function())
                        .any(|it| it.is_generator())
                });
            let mut later = reads(scope(case, expr.range()).1, &given.id).into_iter();
            let read = later.find(|it| is_generator && it.start() > expr.end())?;
            let sentence = format!(
                "the generator `{}` is used again, and `yield from` could close it",
                given.id
            );
            Some(case.facts.evidence(read, sentence))
        })
    },
};
