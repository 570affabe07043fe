//! Code that never runs can still shape the function around it.

use linter_index::syntax::{each_expression, find_part, find_statement};
use ruff_linter::registry::Rule;
use ruff_python_ast::{AnyNodeRef, Stmt};
use ruff_text_size::Ranged;

use crate::guards::guard::{Action, Guard};
use crate::guards::rewrites::view::with_rewrite;

pub(crate) const GUARD: Guard = Guard {
    rules: &[Rule::OutdatedVersionBlock],
    action: Action::Withhold,
    check: |case| {
        let part = find_part(case.expression()?, |part| {
            let index = &part.as_subscript_expr()?.slice;
            let start = index
                .as_slice_expr()
                .map_or(Some(index), |it| it.lower.as_ref())?;
            (case.text(&**start) != "0").then_some(part)
        });
        if let Some(part) = part {
            let sentence = "the test is not about the major version, as the fix takes it to be";
            return Some(case.facts.evidence(part, sentence));
        }
        let function = case.ancestors().find_map(AnyNodeRef::stmt_function_def)?;
        with_rewrite(case, |rewrite| {
            let (before, after) = (&rewrite.before, &rewrite.after);
            let is_removed = |range| {
                before
                    .statements
                    .iter()
                    .any(|it| it.range().contains_range(range))
            };
            let mut yields = Vec::new();
            each_expression(&function.body, |expr| {
                yields.extend(
                    (expr.is_yield_expr() || expr.is_yield_from_expr()).then(|| expr.range()),
                );
            });
            if yields.iter().all(|it| is_removed(*it))
                && !after.source.contains("yield")
                && let Some(last) = yields.last()
            {
                return Some(rewrite.evidence(
                    last,
                    "without this `yield` the function would be no generator",
                ));
            }
            let declaration = find_statement(&function.body, |it| {
                (matches!(it, Stmt::Global(_) | Stmt::Nonlocal(_))
                    && is_removed(it.range())
                    && !after.source.contains(case.text(it)))
                .then_some(it)
            })?;
            Some(rewrite.evidence(declaration, "this declaration holds for the whole function"))
        })
    },
};
