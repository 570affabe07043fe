//! TA501: a coroutine is made and dropped.

use linter_plugin::prelude::*;

use crate::expectations::{expects_failure, is_excused};

pub(super) struct MissingAwait;

static META: Meta = Meta {
    code: "TA501",
    name: "missing-await",
    set: Set::On,
    summary: "A coroutine is made and dropped.",
    fix: Some(Applicability::Unsafe),
    same_as: &["ty:unused-awaitable"],
    docs: r#"## What it does
Reports a call that gives a coroutine, as a statement of its own. So is `asyncio.gather(...)`, whose
results and errors are lost. Other tasks and futures are not reported, since they run whether or not
they are awaited. Nor is a line with `# type: ignore[unused-coroutine]`.

## Why
Calling an `async def` only makes the coroutine. If nothing awaits it, its body never runs.

## Example
```python
import asyncio


async def pause() -> None:
    asyncio.sleep(1)
```

Use instead:
```python
import asyncio


async def pause() -> None:
    await asyncio.sleep(1)
```

## Fix safety
Inside `async def`, the fix adds `await`. It is unsafe: code that never ran now does.

## When not to use it
If a library's annotations say that a call gives a coroutine where it really starts a task.
"#,
};

impl Rule for MissingAwait {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtExpr]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        if let AnyNodeRef::StmtExpr(statement) = node {
            check_dropped(context, &statement.value);
        }
    }
}

fn check_dropped(context: &Context<'_>, dropped: &Expr) {
    match dropped {
        Expr::Call(call) => check_call(context, call),
        Expr::If(choice) => [&choice.body, &choice.orelse]
            .into_iter()
            .for_each(|it| check_dropped(context, it)),
        Expr::BoolOp(chain) => chain
            .values
            .last()
            .into_iter()
            .for_each(|it| check_dropped(context, it)),
        Expr::Tuple(ast::ExprTuple { elts, .. }) | Expr::List(ast::ExprList { elts, .. }) => {
            elts.iter().for_each(|it| check_dropped(context, it));
        }
        Expr::ListComp(list) => check_dropped(context, &list.elt),
        _ => {}
    }
}

fn check_call(context: &Context<'_>, call: &ast::ExprCall) {
    let module = context.module();
    let of = module.type_of(call);
    let is_gathering =
        of.is_instance_of("asyncio.Future") && module.refers_to(&call.func, "asyncio.gather");
    if !(is_gathering || of.is_instance_of("typing.Coroutine"))
        || expects_failure(context)
        || is_excused(context, call, "unused-coroutine")
    {
        return;
    }
    let can_await = context
        .enclosing_function(call)
        .is_some_and(|it| it.is_async);
    let remedy = if can_await {
        "await it, or schedule it as a task and keep the handle"
    } else {
        "await it in an `async def`, or pass it to `asyncio.run`"
    };
    let fix = can_await.then(|| {
        let mut editor = context.editor();
        editor.insert(call.start(), "await ");
        editor.unsafe_fix("Add `await`")
    });
    if is_gathering {
        let message = format!("`{}()` is never awaited", context.quote(&*call.func));
        let help = "nothing waits for its tasks, so their results and errors are lost; await it";
        return context.report(
            Finding::new(&META, call, message)
                .with_help(help)
                .with_fix(fix),
        );
    }
    let callee = module.type_of(&*call.func).as_function();
    let message = format!(
        "coroutine `{}()` is never awaited",
        context.quote(&*call.func)
    );
    context.report(
        Finding::new(&META, call, message)
            .with_help(format!(
                "calling it only makes the coroutine, so its body never runs; {remedy}"
            ))
            .with_label(
                callee
                    .filter(|it| it.module().is_first_party())
                    .map(Function::place),
                "defined here",
            )
            .with_fix(fix),
    );
}
