//! Which function a call reaches, for rules that look for a few among all.

use linter_plugin::prelude::*;

/// The functions that `call` may reach, if all are known and have a name that `is_wanted`.
///
/// Names rule most calls out, so that few types are asked for.
pub(crate) fn callees_named<'db>(
    module: Module<'db>,
    call: &ast::ExprCall,
    is_wanted: impl Fn(&str) -> bool,
) -> Option<Vec<Function<'db>>> {
    let is_candidate = |shape| matches!(shape, Shape::Function(it) if is_wanted(it.name()));
    let is_worth_asking = match &*call.func {
        Expr::Attribute(method) => {
            is_wanted(&method.attr) && module.may_be(&call.func, is_candidate)
        }
        Expr::Name(name) => match module.forecast(&call.func) {
            Some(shapes) => shapes.into_iter().any(is_candidate),
            None => is_wanted(&name.id) || is_alias(module, name),
        },
        _ => false,
    };
    let callees = is_worth_asking.then(|| module.type_of(&*call.func).alternatives())?;
    (callees
        .iter()
        .map(|it| it.as_function().filter(|it| is_wanted(it.name()))))
    .collect()
}

/// Whether `name` is assigned a name or an attribute, as in `get = jobs.get`.
pub(crate) fn is_alias(module: Module<'_>, name: &ast::ExprName) -> bool {
    let mut values = module.bindings(name).into_iter().filter_map(Binding::value);
    values.any(|it| it.is_name_expr() || it.is_attribute_expr())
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
