//! TA504: a blocking method of the standard library is called in `async def`.

use linter_plugin::ast::comparable::ComparableExpr;
use linter_plugin::prelude::*;

use super::awaiting::can_await;
use crate::callees::{callees_named, last_part};

pub(super) struct BlockingCallInAsync;

static META: Meta = Meta {
    code: "TA504",
    name: "blocking-call-in-async",
    set: Set::Strict,
    summary: "A blocking method of the standard library is called in `async def`.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports the waiting methods of queues, threads, locks, futures, pools, processes and HTTP
connections, such as `Queue.get`, `Thread.join`, `Future.result` and `Popen.wait`, in `async def`.
It is silent where the call cannot wait: with `block=False` or `timeout=0`, after a test such as
`future.done()`, on a future that the function has awaited, and on `put` into a queue that has no limit.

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

const BLOCKING: &[&str] = &[
    "queue.Queue.get",
    "queue.Queue.put",
    "queue.Queue.join",
    "queue.SimpleQueue.get",
    "threading.Thread.join",
    "threading.Event.wait",
    "threading.Barrier.wait",
    "threading.Lock.acquire",
    "threading.Semaphore.acquire",
    "concurrent.futures.Future.result",
    "concurrent.futures.Future.exception",
    "concurrent.futures.Executor.shutdown",
    "subprocess.Popen.wait",
    "subprocess.Popen.communicate",
    "multiprocessing.process.BaseProcess.join",
    "multiprocessing.queues.Queue.get",
    "multiprocessing.queues.SimpleQueue.get",
    "multiprocessing.queues.JoinableQueue.join",
    "multiprocessing.synchronize.Event.wait",
    "multiprocessing.connection.Connection.recv",
    "multiprocessing.connection.Connection.recv_bytes",
    "multiprocessing.pool.Pool.apply",
    "multiprocessing.pool.Pool.map",
    "multiprocessing.pool.Pool.starmap",
    "multiprocessing.pool.Pool.join",
    "multiprocessing.pool.ApplyResult.get",
    "multiprocessing.pool.ApplyResult.wait",
    "http.client.HTTPConnection.request",
    "http.client.HTTPConnection.getresponse",
];

/// Blocking methods that no other thread may call in this one's place.
const BOUND_TO_THREAD: &[&str] = &[
    "_thread.RLock.acquire",
    "threading.Condition.acquire",
    "threading.Condition.wait",
    "threading.Condition.wait_for",
];

/// Methods that tell whether a call would wait.
const PROBES: &[&str] = &[
    "done", "empty", "full", "qsize", "poll", "ready", "is_alive", "is_set",
];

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
        let all = || BLOCKING.iter().chain(BOUND_TO_THREAD);
        let callees = callees_named(context.module(), call, |name| {
            all().any(|it| last_part(it) == name)
        });
        let callees =
            callees.filter(|callees| callees.iter().all(|callee| all().any(|it| callee.is(it))));
        let Some(&callee) = callees.as_ref().and_then(|it| it.first()) else {
            return;
        };
        if is_told_not_to_wait(call, callee) || cannot_wait(context, function, call, callee) {
            return;
        }
        let owner = callee.class().map_or("", Class::name);
        let message = format!(
            "`{owner}.{}` blocks the event loop in `async def {}`",
            callee.name(),
            function.name
        );
        let can_move = !BOUND_TO_THREAD.iter().any(|it| callee.is(it));
        let remedy = if can_move {
            "run it with `asyncio.to_thread`, or use"
        } else {
            "use"
        };
        context.report(
            Finding::new(&META, call, message)
                .with_help(format!(
                    "no other task runs while it waits; {remedy} its counterpart in `asyncio`"
                ))
                .with_fix(can_move.then(|| move_to_thread(context, call)).flatten()),
        );
    }
}

/// Whether it has `block=False`, `timeout=0` or the like.
fn is_told_not_to_wait(call: &ast::ExprCall, callee: Function<'_>) -> bool {
    let syntax = callee.syntax();
    let mut parameters = syntax
        .parameters
        .iter_non_variadic_params()
        .skip(1)
        .enumerate();
    parameters.any(|(position, parameter)| {
        let name = parameter.name().as_str();
        matches!(name, "block" | "blocking" | "wait" | "timeout")
            && match call.arguments.find_argument_value(name, position) {
                Some(Expr::BooleanLiteral(it)) => !it.value,
                Some(Expr::NumberLiteral(it)) => {
                    it.value == ast::Number::Int(ast::Int::ZERO)
                        || it.value == ast::Number::Float(0.0)
                }
                _ => false,
            }
    })
}

/// Whether the function has asked the object if it is ready or has awaited its end, or it is a queue
/// that is never full.
fn cannot_wait(
    context: &Context<'_>,
    function: &ast::StmtFunctionDef,
    call: &ast::ExprCall,
    callee: Function<'_>,
) -> bool {
    let Expr::Attribute(ast::ExprAttribute {
        value: receiver, ..
    }) = &*call.func
    else {
        return false;
    };
    let is_receiver = |expr: &Expr| ComparableExpr::from(expr) == ComparableExpr::from(receiver);
    let is_future = callee.class().is_some_and(|it| it.name() == "Future");
    let shows_readiness = |expr: &Expr| match expr {
        _ if expr.end() > call.start() => false,
        Expr::Attribute(it) => PROBES.contains(&it.attr.as_str()) && is_receiver(&it.value),
        Expr::Await(it) => is_future && ast::helpers::any_over_expr(&it.value, is_receiver),
        _ => false,
    };
    let has_no_limit = || {
        let definitions = context.module().definitions(receiver);
        let is_bare_queue = |binding: &Binding<'_>| {
            binding
                .value()
                .is_some_and(|it| it.as_call_expr().is_some_and(|it| it.arguments.is_empty()))
        };
        !definitions.is_empty() && definitions.iter().all(is_bare_queue)
    };
    ast::helpers::any_over_body(&function.body, shows_readiness)
        || (callee.name() == "put" && has_no_limit())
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
