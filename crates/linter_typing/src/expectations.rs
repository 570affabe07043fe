//! Places where code does on purpose what would elsewhere be a fault.

use linter_plugin::prelude::*;

/// Whether the current node is part of an `assert`, or of a call such as `self.assertFalse(...)`,
/// or is [expected to fail](expects_failure).
pub(crate) fn is_asserted(context: &Context<'_>) -> bool {
    context.ancestors().any(|ancestor| match ancestor {
        AnyNodeRef::StmtAssert(_) => true,
        AnyNodeRef::ExprCall(call) => is_assertion(call),
        _ => false,
    }) || expects_failure(context)
}

/// Whether the current node is in a test function.
pub(crate) fn is_in_test(context: &Context<'_>) -> bool {
    let mut functions = (context.ancestors()).filter_map(AnyNodeRef::stmt_function_def);
    functions.any(|function| function.name.starts_with("test_"))
}

pub(crate) fn is_assertion(call: &ast::ExprCall) -> bool {
    callee_name(call).starts_with("assert")
}

/// Whether the current node is under `pytest.raises`, `assertRaises`, `assertWarns` or the like.
///
/// This goes by spelling, since the test framework may not be installed.
pub(crate) fn expects_failure(context: &Context<'_>) -> bool {
    let is_expectation = |call: &ast::ExprCall| {
        let name = callee_name(call);
        matches!(name, "raises" | "warns")
            || name.starts_with("assertRaises")
            || name.starts_with("assertWarns")
    };
    context.ancestors().any(|ancestor| match ancestor {
        AnyNodeRef::StmtWith(it) => {
            (it.items.iter()).any(|it| it.context_expr.as_call_expr().is_some_and(is_expectation))
        }
        AnyNodeRef::ExprCall(call) => is_expectation(call),
        _ => false,
    })
}

/// Whether a `TypeError` from the current node is expected by a test, or caught by name.
pub(crate) fn expects_type_error(context: &Context<'_>) -> bool {
    expects_one_of(context, None, &["builtins.TypeError"])
}

/// Whether the current statement may be there just to see whether it raises: a test expects an
/// error, a `try` holds little else, or what a bad value raises is caught by name.
pub(crate) fn is_probe(context: &Context<'_>, statement: impl Ranged) -> bool {
    const OF_BAD_VALUES: &[&str] = &[
        "builtins.TypeError",
        "builtins.ValueError",
        "builtins.AttributeError",
        "builtins.OverflowError",
        "builtins.LookupError",
        "builtins.UnicodeError",
        "builtins.UnicodeEncodeError",
        "builtins.UnicodeDecodeError",
    ];
    let is_all_of = |body: &[Stmt]| match body {
        [only] | [only, Stmt::Return(_) | Stmt::Assign(_)] => only.range() == statement.range(),
        _ => false,
    };
    let is_suppress = |it: &ast::WithItem| {
        let call = it.context_expr.as_call_expr();
        call.is_some_and(|it| context.module().refers_to(&it.func, "contextlib.suppress"))
    };
    let is_alone = match context.parent() {
        Some(AnyNodeRef::StmtTry(it)) => !it.handlers.is_empty() && is_all_of(&it.body),
        Some(AnyNodeRef::StmtWith(it)) => is_all_of(&it.body) && it.items.iter().any(is_suppress),
        _ => false,
    };
    is_alone || expects_one_of(context, Some(statement.range()), OF_BAD_VALUES)
}

/// `inner` is the current node's range, if that node is a statement.
pub(crate) fn expects_one_of(
    context: &Context<'_>,
    mut inner: Option<TextRange>,
    errors: &[&str],
) -> bool {
    let module = context.module();
    let names_it = |caught: &Expr| {
        ast::helpers::any_over_expr(caught, |it: &Expr| module.refers_to_any(it, errors))
    };

    let mut local = context
        .ancestors()
        .take_while(|it| !it.is_stmt_function_def());
    let is_caught = local.any(
        |ancestor| match (inner.replace(ancestor.range()), ancestor) {
            (Some(inner), AnyNodeRef::StmtTry(it))
                if it.body.iter().any(|it| it.range() == inner) =>
            {
                let mut handlers = it
                    .handlers
                    .iter()
                    .filter_map(|it| it.as_except_handler()?.type_.as_deref());
                handlers.any(names_it)
            }
            (_, AnyNodeRef::StmtWith(it)) => it.items.iter().any(|it| names_it(&it.context_expr)),
            _ => false,
        },
    );
    is_caught || expects_failure(context)
}

/// Whether a comment on the lines of `node` tells mypy to ignore `code`. The author has then seen
/// the finding, and knows that the annotations are what is wrong.
pub(crate) fn is_excused(context: &Context<'_>, node: impl Ranged, code: &str) -> bool {
    has_type_ignore(context, node, |rest| {
        let codes = rest.strip_prefix('[').and_then(|it| it.split_once(']'));
        codes.is_some_and(|(codes, _)| codes.split(',').any(|it| it.trim() == code))
    })
}

/// The same, by a comment that names no code. It tells only where every checker reports `node`.
pub(crate) fn is_excused_wholesale(context: &Context<'_>, node: impl Ranged) -> bool {
    has_type_ignore(context, node, |rest| !rest.starts_with('['))
}

/// `test` gets what follows `# type: ignore` on its line.
pub(crate) fn has_type_ignore(
    context: &Context<'_>,
    node: impl Ranged,
    test: impl Fn(&str) -> bool,
) -> bool {
    let source = context.module().source();
    let rest = source.get(node.start().to_usize()..).unwrap_or_default();
    let lines = rest.lines().take(context.text(&node).lines().count());
    lines
        .filter_map(|line| line.split_once("# type: ignore"))
        .any(|(_, rest)| test(rest))
}

fn callee_name(call: &ast::ExprCall) -> &str {
    match &*call.func {
        Expr::Name(name) => &name.id,
        Expr::Attribute(attribute) => &attribute.attr,
        _ => "",
    }
}

/// Whether the author has told a type checker to ignore the lines of `node`, for whatever reason.
pub(crate) fn is_ignored(context: &Context<'_>, node: impl Ranged) -> bool {
    has_type_ignore(context, node, |_| true)
}
