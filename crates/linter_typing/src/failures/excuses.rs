//! Code that expects a failure, or that runs only where it does not fail.

use linter_plugin::facts::syntax::{find_expression, find_part, last_name};
use linter_plugin::prelude::*;

use crate::expectations::{expects_one_of, has_type_ignore};

/// A `try` with more statements than this is not there for the sake of one of them.
const MAX_PROBE_STATEMENTS: usize = 2;

/// Parts of the names that tell versions and platforms apart, in small letters.
const VERSION_WORDS: &[&str] = &["version", "py2", "py3", "python2", "python3", "platform"];

/// Whether the author knows that `node`, the current node or a part of it, raises `error`, or keeps
/// it from running where it would.
pub(super) fn is_expected(context: &Context<'_>, node: AnyNodeRef<'_>, error: &str) -> bool {
    let (module, range) = (context.module(), node.range());
    let statement = node.as_stmt_ref().map(|_| range);
    let header = match node.as_stmt_ref() {
        Some(_) => TextRange::at(range.start(), 1.into()),
        None => range,
    };
    module.is_stub()
        || expects_one_of(context, statement, &[error])
        || has_type_ignore(context, header, |_| true)
        || is_probed(context, node)
        || depends_on_version(context, range)
        || is_in_annotation(context, range)
        || module.scope_at(range).is_type_checking_only(range)
}

/// ```python
/// try:
///     text = text.decode()
/// except Exception:
///     pass
/// ```
fn is_probed(context: &Context<'_>, node: AnyNodeRef<'_>) -> bool {
    let module = context.module();
    let catches_all = |caught: &Expr| {
        module.refers_to_any(caught, &["builtins.Exception", "builtins.BaseException"])
    };
    let mut local = (context.ancestors()).take_while(|it| !it.is_stmt_function_def());
    let is_caught = local.any(|ancestor| match ancestor {
        AnyNodeRef::StmtTry(attempt) if attempt.body.len() <= MAX_PROBE_STATEMENTS => {
            let mut handlers = (attempt.handlers.iter()).filter_map(|it| it.as_except_handler());
            (attempt.body.iter()).any(|it| it.range().contains_range(node.range()))
                && handlers.any(|handler| {
                    handler.type_.as_deref().is_none_or(catches_all)
                        && !handler.body.iter().any(Stmt::is_raise_stmt)
                })
        }
        AnyNodeRef::StmtWith(with) => with.items.iter().any(|item| {
            let call = item.context_expr.as_call_expr();
            call.is_some_and(|call| call.arguments.args.iter().any(catches_all))
        }),
        _ => false,
    });
    // `1 + "a"` on a line of its own does nothing but raise.
    let is_only_for_its_error = (node.is_expr_bin_op() || node.is_expr_attribute())
        && context.parent().is_some_and(|parent| parent.is_stmt_expr());
    is_caught || is_only_for_its_error || is_in_helper_of_failing_test(context)
}

/// A function that a test defines, and may then call under `pytest.raises`.
fn is_in_helper_of_failing_test(context: &Context<'_>) -> bool {
    let mut outer = (context
        .ancestors()
        .filter_map(AnyNodeRef::stmt_function_def))
    .skip(1);
    outer.any(|function| {
        let found = find_expression(&function.body, |expr| {
            last_name(expr).filter(|name| *name == "raises" || name.starts_with("assertRaises"))
        });
        found.is_some()
    })
}

fn depends_on_version(context: &Context<'_>, range: TextRange) -> bool {
    let names_version = |test: &Expr| {
        let found = find_part(test, |part| {
            let name = last_name(part)?.to_lowercase();
            (VERSION_WORDS.iter()).find(|word| name.contains(**word))
        });
        found.is_some() && !test.range().contains_range(range)
    };
    context.ancestors().any(|ancestor| match ancestor {
        AnyNodeRef::StmtIf(branch) => names_version(&branch.test),
        AnyNodeRef::ElifElseClause(clause) => clause.test.as_ref().is_some_and(names_version),
        AnyNodeRef::ExprIf(choice) => names_version(&choice.test),
        // The fallback for another version of a library.
        AnyNodeRef::ExceptHandlerExceptHandler(handler) => {
            let caught = handler.type_.as_deref().and_then(last_name);
            matches!(caught, Some("ImportError" | "AttributeError" | "NameError"))
        }
        _ => false,
    })
}

/// There, the type of an expression is the one that it means.
fn is_in_annotation(context: &Context<'_>, range: TextRange) -> bool {
    let holds = |annotation: &Expr| annotation.range().contains_range(range);
    context.ancestors().any(|ancestor| match ancestor {
        AnyNodeRef::Parameter(_) | AnyNodeRef::StmtTypeAlias(_) | AnyNodeRef::TypeParams(_) => true,
        AnyNodeRef::StmtAnnAssign(assignment) => {
            holds(&assignment.annotation) || last_name(&assignment.annotation) == Some("TypeAlias")
        }
        AnyNodeRef::StmtFunctionDef(function) => function.returns.as_deref().is_some_and(holds),
        _ => false,
    })
}

/// The first answer that `ask` gives for an expression of the outermost function around the current
/// node, or else of the module.
pub(super) fn find_nearby<'db, T>(
    context: &Context<'db>,
    ask: impl FnMut(&'db Expr) -> Option<T>,
) -> Option<T> {
    let functions = context
        .ancestors()
        .filter_map(AnyNodeRef::stmt_function_def);
    let body = match (functions.last(), context.ancestors().last()?) {
        (Some(function), _) => &function.body,
        (None, AnyNodeRef::ModModule(module)) => &module.body,
        _ => return None,
    };
    find_expression(body, ask)
}

/// Whether the code around asks what `value` is, in a way that its type may not reflect.
pub(super) fn is_inspected(context: &Context<'_>, value: &Expr) -> bool {
    let is_value = |expr: &Expr| context.text(expr) == context.text(value);
    let is_unresolved = |classes: &Expr| {
        let of = context.type_of(classes);
        let is_class = |it: &Type<'_>| it.as_class_object().is_some_and(|it| !it.is_protocol());
        !(of.tuple_items().unwrap_or_else(|| vec![of]).iter()).all(is_class)
    };
    let found = find_nearby(context, |expr| {
        let inspects = match expr {
            Expr::Call(call) if call.arguments.args.first().is_some_and(is_value) => {
                match last_name(&call.func)? {
                    "isinstance" => call.arguments.args.get(1).is_some_and(is_unresolved),
                    "hasattr" | "getattr" | "setattr" | "callable" | "type" | "vars" => true,
                    "assertIsInstance" => true,
                    name => name.trim_start_matches('_').starts_with("is"),
                }
            }
            Expr::Attribute(attribute) => {
                matches!(&*attribute.attr, "__class__" | "__dict__") && is_value(&attribute.value)
            }
            _ => false,
        };
        inspects.then_some(())
    });
    found.is_some()
}
