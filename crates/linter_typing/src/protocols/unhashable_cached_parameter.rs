//! TA106: a parameter of a cached function has a type that is not known to be hashable.

use linter_plugin::prelude::*;

use super::hashing::{cache_decorator, describe, with_cause};

pub(super) struct UnhashableCachedParameter;

static META: Meta = Meta {
    code: "TA106",
    name: "unhashable-cached-parameter",
    set: Set::On,
    summary: "A parameter of a cached function has a type that is not known to be hashable.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports a parameter of a `functools.cache` or `lru_cache` function whose annotation is unhashable
(`list[int]`) or admits unhashable values (`Iterable[str]`).

## Why
The cache hashes every argument, so a call that follows the annotation can raise `TypeError`.

## Example
```python
from functools import cache


@cache
def total(values: list[int]) -> int:
    return sum(values)
```

Use instead:
```python
from functools import cache


@cache
def total(values: tuple[int, ...]) -> int:
    return sum(values)
```

## When not to use it
If the signature must match one that you do not own, and callers know to pass tuples.
"#,
};

impl Rule for UnhashableCachedParameter {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtFunctionDef]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::StmtFunctionDef(function) = node else {
            return;
        };
        let Some(decorator) = cache_decorator(context.module(), function) else {
            return;
        };
        for parameter in &*function.parameters {
            let Some(of) = parameter.annotation().map(|it| context.type_of(it)) else {
                continue;
            };
            let verdict = of.hashability();
            let Some(fault) = describe(&verdict) else {
                continue;
            };
            let message = format!(
                "parameter `{}` of cached `{}` is `{of}`, which {fault}",
                parameter.name(),
                function.name
            );
            let finding = Finding::new(&META, parameter.as_parameter(), message)
                .with_help(
                    "the cache hashes each argument, and raises `TypeError` for a list, set or \
                     dict; take a tuple or a `frozenset`",
                )
                .with_label(context.place(decorator), "the cache");
            context.report(with_cause(finding, &verdict));
        }
    }
}
