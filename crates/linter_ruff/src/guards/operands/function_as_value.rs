//! Code that is handed a function may ask more of it than its body shows.

use ruff_linter::registry::Rule;
use ruff_python_ast::AnyNodeRef;

use crate::guards::guard::{Action, Guard};

pub(crate) const AWAITED: Guard = Guard {
    rules: &[Rule::UnusedAsync],
    action: Action::Drop,
    check: |case| {
        case.facts
            .awaited_as_callback(case.ancestors().find_map(|it| it.stmt_function_def())?)
    },
};

pub(crate) const OPERATOR: Guard = Guard {
    rules: &[Rule::ReimplementedOperator],
    action: Action::Drop,
    check: |case| {
        case.ancestors().find_map(|node| match node {
            AnyNodeRef::ExprLambda(lambda) => Some(case.facts.lambda_needs_python(lambda)),
            AnyNodeRef::StmtFunctionDef(function) => {
                Some(case.facts.function_needs_python(function))
            }
            _ => None,
        })?
    },
};
