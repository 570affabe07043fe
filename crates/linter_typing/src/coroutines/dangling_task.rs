//! TA506: a task is made and dropped.

use linter_plugin::prelude::*;

use crate::callees::callees_named;
use crate::expectations::expects_failure;

pub(super) struct DanglingTask;

static META: Meta = Meta {
    code: "TA506",
    name: "dangling-task",
    set: Set::Strict,
    summary: "A task is made and dropped.",
    fix: None,
    same_as: &["RUF006"],
    docs: r#"## What it does
Reports `asyncio.create_task`, `asyncio.ensure_future` and the `create_task` of any event loop, as a
statement of its own. A `TaskGroup` keeps its tasks, and is not reported.

## Why
The loop holds only a weak reference, so the task can be collected before it ends. Nobody sees its
errors either.

## Example
```python
import asyncio

running: set[asyncio.Task[None]] = set()


def start(loop: asyncio.AbstractEventLoop) -> None:
    loop.create_task(asyncio.sleep(1))
```

Use instead:
```python
import asyncio

running: set[asyncio.Task[None]] = set()


def start(loop: asyncio.AbstractEventLoop) -> None:
    task = loop.create_task(asyncio.sleep(1))
    running.add(task)
    task.add_done_callback(running.discard)
```

## When not to use it
If your loop's task factory keeps every task.
"#,
};

impl Rule for DanglingTask {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtExpr]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(call) = node
            .stmt_expr()
            .and_then(|statement| statement.value.as_call_expr())
        else {
            return;
        };
        let callees = callees_named(context.module(), call, |name| {
            matches!(name, "create_task" | "ensure_future")
        });
        let starts_task = |callee: &Function<'_>| STARTERS.iter().any(|name| callee.is(name));
        if !callees.is_some_and(|callees| callees.iter().all(starts_task))
            || expects_failure(context)
        {
            return;
        }
        let message = format!(
            "the task that `{}()` makes is dropped",
            context.quote(&*call.func)
        );
        context.report(Finding::new(&META, call, message).with_help(
            "it can be collected before it ends; keep a reference to it, or use a `TaskGroup`",
        ));
    }
}

const STARTERS: &[&str] = &[
    "asyncio.create_task",
    "asyncio.ensure_future",
    "asyncio.AbstractEventLoop.create_task",
    "asyncio.BaseEventLoop.create_task",
];
