//! TA504: a call that blocks is made in `async def`.

use linter_plugin::prelude::*;

use super::awaiting::can_await;
use super::blocking::Blocking;

pub(super) struct BlockingCallInAsync;

static META: Meta = Meta {
    code: "TA504",
    name: "blocking-call-in-async",
    set: Set::Strict,
    summary: "A call that blocks is made in `async def`.",
    fix: Some(Applicability::Unsafe),
    same_as: &["ASYNC210", "ASYNC212", "ASYNC240"],
    docs: r#"## What it does
Reports the waiting methods of queues, threads, locks, futures, pools, processes and HTTP connections,
such as `Queue.get`, `Thread.join`, `Future.result` and `Popen.wait`, in `async def`. So it does the
methods of `Path` that go to the disk, the requests of `requests` and `httpx`, and a function of the
project that makes such a call, sleeps or runs a process on every path.

It is silent where the call cannot wait: with `block=False` or `timeout=0`, after a test such as
`future.done()`, on a future that has been waited for, and on `put` into a queue that has no limit.

## Why
While the call waits, no other task of the event loop runs.

## Example
```python
import queue


async def take(jobs: queue.Queue[int]) -> int:
    return jobs.get()
```

Use instead:
```python
import asyncio
import queue


async def take(jobs: queue.Queue[int]) -> int:
    return await asyncio.to_thread(jobs.get)
```

## Fix safety
From Python 3.9, the fix moves the call to a thread. It is unsafe: other tasks now run meanwhile, and
cancelling does not stop the thread. There is no fix for a lock that belongs to its thread, nor in a
module that imports Trio, AnyIO or Curio.

## When not to use it
Where nothing else runs on the event loop, as in many tests.
"#,
};

impl Rule for BlockingCallInAsync {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let Some(function) = context.enclosing_function(call).filter(|it| it.is_async) else {
            return;
        };
        let Some(blocking) = Blocking::of(context, function, call) else {
            return;
        };
        let callee = blocking.callee;
        let owner = callee
            .class()
            .map(|class| format!("{}.", class.name()))
            .unwrap_or_default();
        let message = format!(
            "`{owner}{}` blocks the event loop in `async def {}`",
            callee.name(),
            function.name
        );
        let can_move = blocking.can_move;
        let remedy = if can_move {
            "run it with `asyncio.to_thread`, or use"
        } else {
            "use"
        };
        context.report(
            Finding::new(&META, call, message)
                .with_help(format!(
                    "no other task runs while it waits; {remedy} its asynchronous counterpart"
                ))
                .with_label(blocking.cause, "it waits here")
                .with_fix(can_move.then(|| move_to_thread(context, call)).flatten()),
        );
    }
}

fn move_to_thread(context: &Context<'_>, call: &ast::ExprCall) -> Option<Fix> {
    let has_bare_generator = (call.arguments.args.iter())
        .any(|it| it.as_generator_expr().is_some_and(|it| !it.parenthesized));
    if context.module().python_version() < PythonVersion::PY39
        || has_bare_generator
        || may_run_elsewhere(context.module())
        || !can_await(context, call)
    {
        return None;
    }
    let mut editor = context.editor();
    let to_thread = editor.import("asyncio", "to_thread", call)?;
    let is_operand = match context.parent()? {
        AnyNodeRef::ExprAttribute(_) | AnyNodeRef::ExprCall(_) | AnyNodeRef::ExprAwait(_) => true,
        AnyNodeRef::ExprSubscript(it) => it.value.range() == call.range(),
        _ => false,
    };
    let (open, close) = if is_operand { ("(", ")") } else { ("", "") };
    editor.wrap(call, &format!("{open}await {to_thread}("), close);
    let separator = match context.text(call.arguments.inner_range()) {
        _ if call.arguments.is_empty() => "",
        inside if inside.starts_with(char::is_whitespace) => ",",
        _ => ", ",
    };
    editor.replace(TextRange::at(call.arguments.start(), 1.into()), separator);
    Some(editor.unsafe_fix("Run it with `asyncio.to_thread`"))
}

/// Whether the module is written for another event loop, on which `asyncio.to_thread` fails.
fn may_run_elsewhere(module: Module<'_>) -> bool {
    let is_other_loop =
        |path: &str| matches!(path.split('.').next(), Some("trio" | "anyio" | "curio"));
    let imports_one = |statement: &Stmt| match statement {
        Stmt::Import(it) => it.names.iter().any(|it| is_other_loop(&it.name)),
        Stmt::ImportFrom(it) => it.level == 0 && it.module.as_deref().is_some_and(is_other_loop),
        _ => false,
    };
    module.name().is_some_and(is_other_loop) || module.parsed().suite().iter().any(imports_one)
}
