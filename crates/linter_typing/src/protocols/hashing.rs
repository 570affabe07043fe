//! What the rules on hashing share.

use linter_plugin::prelude::*;
use linter_plugin::types::Hashability;

/// The `functools` cache that gets the arguments of `function` as callers pass them. A decorator
/// above it may convert them first.
pub(super) fn cache_decorator<'ast>(
    module: Module<'_>,
    function: &'ast ast::StmtFunctionDef,
) -> Option<&'ast ast::Decorator> {
    let transparent = [
        "builtins.staticmethod",
        "builtins.classmethod",
        "typing.override",
        "typing.final",
    ];
    let mut decorators = function.decorator_list.iter();
    let outermost = decorators.find(|it| !module.refers_to_any(&it.expression, &transparent))?;
    // With `maxsize=0` nothing is kept, and nothing is hashed.
    let size = (outermost.expression.as_call_expr())
        .and_then(|it| it.arguments.find_argument_value("maxsize", 0));
    let is_off = size
        .and_then(|it| it.as_number_literal_expr()?.value.as_int())
        .is_some_and(|it| *it == 0);
    let callee = ast::helpers::map_callable(&outermost.expression);
    (!is_off && module.refers_to_any(callee, &["functools.cache", "functools.lru_cache"]))
        .then_some(outermost)
}

/// Whether syntax leaves open that `value` cannot be hashed.
pub(super) fn may_be_unhashable(value: &Expr) -> bool {
    match value {
        Expr::Tuple(tuple) => tuple.iter().any(may_be_unhashable),
        Expr::UnaryOp(_) | Expr::FString(_) | Expr::Slice(_) | Expr::Starred(_) => false,
        _ => !value.is_literal_expr(),
    }
}

/// What a message says of a type with this verdict, if there is anything to say.
pub(super) fn describe(verdict: &Hashability<'_>) -> Option<&'static str> {
    match verdict {
        Hashability::Hashable => None,
        Hashability::Doubtful(_) => Some("may be unhashable"),
        Hashability::Unhashable { .. } => Some("is unhashable"),
    }
}

/// Points at what makes one of the project's own classes unhashable.
pub(super) fn with_cause(finding: Finding, verdict: &Hashability<'_>) -> Finding {
    match verdict {
        Hashability::Unhashable { culprit, cause } if cause.module().is_first_party() => finding
            .with_label(
                cause.place(),
                format!("this leaves `{culprit}` without a `__hash__`"),
            ),
        _ => finding,
    }
}
