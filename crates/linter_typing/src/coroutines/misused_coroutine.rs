//! TA502: a coroutine stands where its result was meant.

use linter_plugin::prelude::*;

use super::awaiting::{can_await, is_bare_coroutine};
use super::callbacks::{is_async_callable, synchronous_callback};
use crate::expectations::expects_failure;
use crate::formatting::Formatted;
use crate::truthiness::TruthTest;

pub(super) struct MisusedCoroutine;

static META: Meta = Meta {
    code: "TA502",
    name: "misused-coroutine",
    set: Set::On,
    summary: "A coroutine is tested or formatted, or an async function is a callback that nothing awaits.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a coroutine that is tested for truth or formatted, and an async function that is passed as
a `Callable` whose result is not awaitable. It is silent where a coroutine is logged and then
awaited or handed on, and where the function that takes the callback tests for coroutines.

## Why
A coroutine is always true and prints as `<coroutine object ...>`, whatever its result would be. A
callback that nothing awaits never runs.

## Example
```python
async def is_allowed() -> bool:
    return False


async def enter() -> None:
    if is_allowed():
        print("welcome")
```

Use instead:
```python
async def is_allowed() -> bool:
    return False


async def enter() -> None:
    if await is_allowed():
        print("welcome")
```

## Fix safety
Inside `async def`, the fix adds `await` to the call that makes the coroutine. It is unsafe: code
that never ran now does, and the test can now fail. A callback has no fix.

## When not to use it
If a library awaits callbacks that its annotations call synchronous.
"#,
};

impl Rule for MisusedCoroutine {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprName,
            NodeKind::ExprAttribute,
            NodeKind::ExprCall,
            NodeKind::ExprNamed,
        ]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        if let Some(test) = TruthTest::of(context, node)
            && is_new_coroutine(context, test.value)
        {
            check_value(context, test.value, "is always true");
        } else if let Some(formatted) = Formatted::of(context, node)
            && is_new_coroutine(context, formatted.value)
            && !is_logged(context, &formatted)
        {
            check_value(
                context,
                formatted.value,
                "is formatted instead of its result",
            );
        }
        if let AnyNodeRef::ExprCall(call) = node {
            for argument in call.arguments.iter_source_order() {
                check_callback(context, call, argument.value());
            }
        }
    }
}

/// Whether it is a coroutine that was made here, rather than handed in.
fn is_new_coroutine(context: &Context<'_>, value: &Expr) -> bool {
    let module = context.module();
    let is_result_of_call = |it: &Binding<'_>| {
        it.value()
            .is_some_and(|it| it.is_call_expr() || it.is_name_expr())
    };
    is_bare_coroutine(&context.type_of(value))
        && (value.as_name_expr())
            .is_none_or(|name| module.bindings(name).iter().any(is_result_of_call))
}

fn check_value(context: &Context<'_>, value: &Expr, fault: &str) {
    if expects_failure(context) {
        return;
    }
    let message = format!("coroutine `{}` {fault}", context.quote(value));
    context.report(
        Finding::new(&META, value, message)
            .with_help("its body has not run yet; await it to get the result")
            .with_fix(add_await(context, value)),
    );
}

/// Whether it is the coroutine itself that the text is about.
fn is_logged(context: &Context<'_>, formatted: &Formatted<'_>) -> bool {
    let module = context.module();
    match formatted.value {
        Expr::Name(name) => formatted.is_repr || is_run_later(context, name),
        Expr::Attribute(_) => {
            let getters = module
                .definitions(formatted.value)
                .into_iter()
                .filter_map(Binding::as_function);
            !getters.into_iter().any(Function::is_async)
        }
        Expr::Call(call) => call
            .func
            .as_attribute_expr()
            .is_some_and(|it| &it.attr == "get_coro"),
        _ => false,
    }
}

/// Whether the function around `name` awaits the variable, drives it, or gives it to `asyncio`.
fn is_run_later(context: &Context<'_>, name: &ast::ExprName) -> bool {
    let module = context.module();
    let is_it = |expr: &Expr| expr.as_name_expr().is_some_and(|it| it.id == name.id);
    let is_scheduler = |call: &ast::ExprCall| {
        let definitions = module.definitions(&call.func);
        definitions.iter().any(|it| {
            it.module()
                .name()
                .is_some_and(|it| it.starts_with("asyncio"))
        })
    };
    let runs_it = |expr: &Expr| match expr {
        Expr::Await(awaited) => is_it(&awaited.value),
        Expr::Attribute(it) => {
            is_it(&it.value) && matches!(it.attr.as_str(), "send" | "throw" | "close")
        }
        Expr::Call(call) => call.arguments.args.iter().any(is_it) && is_scheduler(call),
        _ => false,
    };
    let tree = module.parsed();
    let body = context
        .enclosing_function(name)
        .map_or(tree.suite(), |it| &it.body);
    ast::helpers::any_over_body(body, runs_it)
}

fn add_await(context: &Context<'_>, value: &Expr) -> Option<Fix> {
    let module = context.module();
    let made_at = match value {
        Expr::Name(name) => {
            let binding = module.only_binding(name)?;
            let owner = binding.scope().owner()?.as_function()?;
            let is_free =
                owner.is_async() && !is_run_later(context, name) && binding.annotation().is_none();
            let is_local = context
                .enclosing_function(name)
                .is_some_and(|it| it.range() == owner.syntax().range());
            binding.value().filter(|_| is_free && is_local)?.start()
        }
        Expr::Named(named) => (named.value.is_call_expr() && can_await(context, value))
            .then(|| named.value.start())?,
        _ => can_await(context, value).then(|| value.start())?,
    };
    let mut editor = context.editor();
    editor.insert(made_at, "await ");
    Some(editor.unsafe_fix("Add `await`"))
}

fn check_callback(context: &Context<'_>, call: &ast::ExprCall, argument: &Expr) {
    let module = context.module();
    if !is_async_callable(context, call, argument) || expects_failure(context) {
        return;
    }
    let Some(callback) = synchronous_callback(module, call, argument) else {
        return;
    };
    let message = format!(
        "async `{}` is passed to `{}`, which does not await it",
        context.quote(argument),
        context.quote(&*call.func)
    );
    context.report(
        Finding::new(&META, argument, message)
            .with_help("a call only makes a coroutine, so its body never runs; pass a plain function that schedules it as a task")
            .with_label(callback.place, "takes a synchronous callback"),
    );
}
