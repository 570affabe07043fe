//! TA508: an `async def` is cached, though its coroutine can be awaited only once.

use linter_plugin::prelude::*;

use crate::callees::is_one_of;
use crate::expectations::expects_failure;

pub(super) struct CachedCoroutine;

static META: Meta = Meta {
    code: "TA508",
    name: "cached-coroutine",
    set: Set::On,
    summary: "An `async def` is cached, though its coroutine can be awaited only once.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports `functools.cache`, `lru_cache` and `cached_property` on an `async def`. It is silent where a
decorator in between may turn the coroutine into something else, such as a task.

## Why
The cache keeps the coroutine and not its result. The second `await` raises `RuntimeError`, and an
asynchronous generator is empty the second time.

## Example
```python
from functools import cache


@cache
async def settings() -> str:
    return "loaded"
```

Use instead:
```python
import asyncio
from functools import cache


async def load() -> str:
    return "loaded"


@cache
def settings() -> asyncio.Task[str]:
    return asyncio.create_task(load())
```

## When not to use it
If no call is ever repeated, in which case the cache can go.
"#,
};

impl Rule for CachedCoroutine {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(function) = node
            .stmt_function_def()
            .filter(|function| function.is_async)
        else {
            return;
        };
        let Some(innermost) = function.decorator_list.last() else {
            return;
        };
        let cache = ast::helpers::map_callable(&innermost.expression);
        if !is_one_of(context.module(), cache, CACHES) || expects_failure(context) {
            return;
        }
        let message = format!(
            "`{}` keeps the coroutine of `{}`, not its result",
            context.quote(cache),
            function.name
        );
        context.report(Finding::new(&META, innermost, message)
    .with_help("a coroutine runs only once, so the second use fails; cache a task, or the awaited result"));
    }
}

const CACHES: &[&str] = &[
    "functools.cache",
    "functools.lru_cache",
    "functools.cached_property",
];
