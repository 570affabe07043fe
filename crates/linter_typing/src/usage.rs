//! What else a function does with a value. These searches walk the function, so a rule makes them
//! only when it is about to report.

use linter_plugin::ast::comparable::ComparableExpr;
use linter_plugin::facts::syntax::find_expression;
use linter_plugin::prelude::*;

/// Whether two expressions are written alike.
pub(crate) fn is_same(one: &Expr, other: &Expr) -> bool {
    match (one, other) {
        (Expr::Name(one), Expr::Name(other)) => one.id == other.id,
        (Expr::Attribute(one), Expr::Attribute(other)) => {
            one.attr.id == other.attr.id && is_same(&one.value, &other.value)
        }
        _ => {
            std::mem::discriminant(one) == std::mem::discriminant(other)
                && ComparableExpr::from(one) == ComparableExpr::from(other)
        }
    }
}

/// Whether `part` is written somewhere in `whole`.
pub(crate) fn contains(whole: &Expr, part: &Expr) -> bool {
    ast::helpers::any_over_expr(whole, |expr: &Expr| is_same(expr, part))
}

/// The body of the function around the current node, or else of the module.
pub(crate) fn enclosing_body<'a>(context: &Context<'a>) -> &'a [Stmt] {
    let body = context.ancestors().find_map(|ancestor| match ancestor {
        AnyNodeRef::StmtFunctionDef(function) => Some(&function.body[..]),
        AnyNodeRef::ModModule(module) => {
            // The functions are in it, so an edit of any bears on the answer.
            context.module().source();
            Some(&module.body[..])
        }
        _ => None,
    });
    body.unwrap_or_default()
}

/// Whether an expression of the [`enclosing_body`] passes `test`.
pub(crate) fn any_nearby(context: &Context<'_>, mut test: impl FnMut(&Expr) -> bool) -> bool {
    find_expression(enclosing_body(context), |expr| test(expr).then_some(())).is_some()
}

/// Whether the function reads one of `attributes` from `value`.
pub(crate) fn reads_attribute(context: &Context<'_>, value: &Expr, attributes: &[&str]) -> bool {
    any_nearby(context, |expr| {
        expr.as_attribute_expr().is_some_and(|read| {
            attributes.contains(&read.attr.as_str()) && is_same(&read.value, value)
        })
    })
}

/// Whether the function takes a slice of `value`.
pub(crate) fn is_sliced(context: &Context<'_>, value: &Expr) -> bool {
    any_nearby(context, |expr| {
        expr.as_subscript_expr()
            .is_some_and(|item| item.slice.is_slice_expr() && is_same(&item.value, value))
    })
}

/// The nodes around each place in the [`enclosing_body`] that reads `name`, the name itself first.
pub(crate) fn for_each_read(
    context: &Context<'_>,
    name: &str,
    mut each: impl FnMut(&[AnyNodeRef<'_>]),
) {
    let paths = context.module().paths();
    linter_plugin::facts::syntax::each_expression(enclosing_body(context), |expr| {
        if expr
            .as_name_expr()
            .is_some_and(|read| read.id == name && read.ctx.is_load())
        {
            each(&paths.ancestors(expr.range()));
        }
    });
}
