//! Which function a call reaches, for rules that look for a few among all.

use linter_plugin::prelude::*;

/// The functions that `call` may reach, if all are known and have a name that `is_wanted`.
pub(crate) fn callees_named<'db>(
    module: Module<'db>,
    call: &ast::ExprCall,
    is_wanted: impl Fn(&str) -> bool,
) -> Option<Vec<Function<'db>>> {
    match &*call.func {
        Expr::Attribute(method) if is_wanted(&method.attr) => {}
        Expr::Name(_) => {}
        _ => return None,
    }
    let callees = module.type_of(&*call.func).alternatives();
    (callees.iter())
        .map(|callee| {
            callee
                .as_function()
                .filter(|function| is_wanted(function.name()))
        })
        .collect()
}

/// Whether `annotation`, or an alias in it, holds a `Callable[...]` whose brackets pass `test`.
pub(crate) fn any_callable(
    module: Module<'_>,
    annotation: &Expr,
    test: fn(Module<'_>, &Expr) -> bool,
) -> bool {
    let is_callable = |module: Module<'_>, expr: &Expr| {
        expr.as_subscript_expr().is_some_and(|it| {
            module.refers_to(&it.value, "typing.Callable") && test(module, &it.slice)
        })
    };
    let is_alias_of_one = |expr: &Expr| {
        let aliases = module.definitions_by_name(expr).unwrap_or_default();
        aliases.iter().any(|alias| {
            alias
                .value()
                .is_some_and(|it| is_callable(alias.module(), &it))
        })
    };
    ast::helpers::any_over_expr(annotation, |it: &Expr| {
        is_callable(module, it) || is_alias_of_one(it)
    })
}

/// The last part of a dotted name.
pub(crate) fn last_part(qualified_name: &str) -> &str {
    qualified_name.rsplit('.').next().unwrap_or(qualified_name)
}

/// Whether `callee` can stand for nothing but the named functions. An attribute is looked up only
/// if it is spelled like one of them.
pub(crate) fn is_one_of(module: Module<'_>, callee: &Expr, qualified_names: &[&str]) -> bool {
    let may_be = match callee {
        Expr::Attribute(it) => qualified_names
            .iter()
            .any(|name| last_part(name) == it.attr.as_str()),
        _ => callee.is_name_expr(),
    };
    may_be
        && (module.resolve(callee).iter())
            .all(|symbol| qualified_names.iter().any(|name| symbol.is(name)))
}
