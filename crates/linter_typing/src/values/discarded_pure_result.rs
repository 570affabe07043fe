//! TA605: the result of a call that does nothing else is dropped.

use linter_plugin::prelude::*;

use super::pure_calls::{is_pure, is_pure_name};
use crate::callees::{callees_named, is_one_of};
use crate::expectations::{is_in_test, is_probe};

pub(super) struct DiscardedPureResult;

static META: Meta = Meta {
    code: "TA605",
    name: "discarded-pure-result",
    set: Set::On,
    summary: "The result of a call that does nothing else is dropped.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports, as a statement of its own, a call of the standard library that only computes a value: the
methods of strings, dates, paths, sets and named tuples that give a new one, `sorted`, `re.sub`,
`dataclasses.replace` and the like. So it does a dropped `map` or `filter`, which never calls its
function. It is silent where the call is there to see whether it raises, where a call other than
`sorted` drains an iterator or runs a callback, and at the top level of a notebook.

## Why
Such a call does not change the value that it is made on, so the statement has no effect.

## Example
```python
def clean(name: str) -> str:
    name.strip()
    return name
```

Use instead:
```python
def clean(name: str) -> str:
    name = name.strip()
    return name
```

## Fix safety
Where the result has the type of the variable that it is made from, the fix assigns it back. It is
unsafe: the code below now sees the new value.

## When not to use it
In benchmarks, and in tests that only check that a call does not crash.
"#,
};

impl Rule for DiscardedPureResult {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtExpr]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let Some(call) = node.stmt_expr().and_then(|it| it.value.as_call_expr()) else {
            return;
        };
        let is_displayed =
            module.source().is_notebook() && context.parent().is_some_and(AnyNodeRef::is_module);
        let is_lazy = is_one_of(module, &call.func, &["builtins.map", "builtins.filter"]);
        if is_displayed || !(is_lazy || does_nothing_else(module, call)) || is_probe(context, node)
        {
            return;
        }
        // A test makes these calls to see that its values are fit for them.
        let can_refuse = (call.func.as_attribute_expr())
            .is_some_and(|it| matches!(it.attr.as_str(), "join" | "encode" | "decode"));
        if can_refuse && is_in_test(context) {
            return;
        }
        if is_lazy {
            let message = format!(
                "`{}()` is dropped before it has run",
                context.quote(&*call.func)
            );
            let help = "it calls its function only as items are taken from it; write a `for` loop";
            return context.report(Finding::new(&META, call, message).with_help(help));
        }
        let target = origin(module, call).filter(|it| can_take_result(context, it, call));
        let fix = target.map(|target| {
            let mut editor = context.editor();
            editor.insert(node.start(), format!("{} = ", context.text(target)));
            editor.unsafe_fix(format!("Assign it to `{}`", context.text(target)))
        });
        let message = format!("result of `{}()` is dropped", context.quote(&*call.func));
        context.report(
            Finding::new(&META, call, message)
                .with_help("the call gives a new value and changes nothing; assign or return the result, or remove the call")
                .with_fix(fix),
        );
    }
}

fn does_nothing_else(module: Module<'_>, call: &ast::ExprCall) -> bool {
    let is_known = match &*call.func {
        Expr::Attribute(method) if &method.attr == "_replace" => {
            let is_generated = |class: Class<'_>| {
                class.mro().any(Class::is_named_tuple)
                    && class
                        .member("_replace")
                        .is_none_or(|it| it.class.module().is_standard_library())
            };
            module
                .type_of(&*method.value)
                .all(|it| it.class().is_some_and(is_generated))
        }
        // Nobody sorts an iterator just to drain it.
        Expr::Name(name) if name.id == "sorted" => {
            return module.refers_to(&call.func, "builtins.sorted");
        }
        Expr::Name(name) if name.id == "reversed" => {
            module.refers_to(&call.func, "builtins.reversed")
        }
        _ => callees_named(module, call, is_pure_name)
            .is_some_and(|all| all.iter().all(|it| is_pure(*it, call))),
    };
    // An iterator would be drained, and a function would be run. A key is taken to be pure too.
    let is_active = |argument: &Expr| {
        let is_active = |it: &Type<'_>| {
            it.is_callable()
                || it.is_instance_of("typing.Iterator")
                || it.class().is_some_and(|it| it.is("typing.Iterable"))
        };
        module
            .type_of(argument)
            .alternatives()
            .iter()
            .any(is_active)
    };
    is_known && !call.arguments.args.iter().any(is_active) && !may_drain_unknown(module, call)
}

/// Whether the call loops over a value of an unknown type, which may be an iterator.
fn may_drain_unknown(module: Module<'_>, call: &ast::ExprCall) -> bool {
    let loops = match &*call.func {
        Expr::Attribute(method) => &method.attr == "join",
        _ => module.refers_to_any(
            &call.func,
            &["builtins.sum", "builtins.min", "builtins.max"],
        ),
    };
    loops && matches!(&*call.arguments.args, [only] if module.type_of(only).is_unknown())
}

/// What the result is a changed copy of: `text` in `text.strip().lower()`, `row` in `sorted(row)`.
fn origin<'ast>(module: Module<'_>, call: &'ast ast::ExprCall) -> Option<&'ast Expr> {
    let callee = module.type_of(&*call.func);
    let source = match &*call.func {
        Expr::Attribute(method)
            if !matches!(module.type_of(&*method.value).kind(), Kind::Module(_)) =>
        {
            match callee.as_function() {
                Some(it) if it.is("re.Pattern.sub") => {
                    call.arguments.find_argument_value("string", 1)?
                }
                Some(it) if it.name() == "join" => return None,
                _ => &*method.value,
            }
        }
        _ => match callee.as_function()? {
            it if it.is("re.sub") => call.arguments.find_argument_value("string", 2)?,
            it if it.is("unicodedata.normalize") => call.arguments.args.get(1)?,
            it if it.class().is_some() || matches!(it.name(), "min" | "max" | "sum") => {
                return None;
            }
            _ => call.arguments.args.first()?,
        },
    };
    match source {
        Expr::Call(inner) if does_nothing_else(module, inner) => origin(module, inner),
        _ => Some(source),
    }
}

/// Whether `target` can be assigned here, and keeps its class.
fn can_take_result(context: &Context<'_>, target: &Expr, call: &ast::ExprCall) -> bool {
    let module = context.module();
    let is_writable = match target {
        // Assigning to an outer name would make it a local one.
        Expr::Name(name) => {
            let (bindings, scope) = (module.bindings(name), module.scope_of(name));
            !bindings.is_empty()
                && bindings
                    .iter()
                    .all(|it| Some(it.scope()) == scope && !it.is_receiver())
        }
        // What a method assigns is no property, and its class is not frozen.
        Expr::Attribute(_) => {
            let is_assigned = |it: &Binding<'_>| it.name().is_empty();
            let is_field = |it: &Binding<'_>| {
                it.as_function().is_none()
                    && it
                        .scope()
                        .owner()
                        .and_then(Binding::as_class)
                        .is_some_and(is_open_dataclass)
            };
            ast::name::UnqualifiedName::from_expr(target).is_some()
                && module
                    .definitions(target)
                    .iter()
                    .any(|it| is_assigned(it) || is_field(it))
        }
        _ => false,
    };
    let class = module.type_of(target).class();
    is_writable
        && class.is_some()
        && class == module.type_of(call).class()
        && context.text(target).lines().count() == 1
}

fn is_open_dataclass(class: Class<'_>) -> bool {
    let syntax = class.syntax();
    let decorator = class
        .module()
        .find_decorator(&syntax.decorator_list, "dataclasses.dataclass");
    decorator.is_some_and(|it| {
        it.expression
            .as_call_expr()
            .is_none_or(|it| it.arguments.find_keyword("frozen").is_none())
    })
}
