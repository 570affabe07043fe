//! TA105: a value that is not known to be hashable is passed to a cached function, or as `Hashable`.

use linter_plugin::prelude::*;
use linter_plugin::types::Hashability;

use super::hashing::{cache_decorator, describe, may_be_unhashable, with_cause};
use crate::expectations::expects_type_error;

pub(super) struct UnhashableArgument;

static META: Meta = Meta {
    code: "TA105",
    name: "unhashable-argument",
    set: Set::On,
    summary: "A value that is not known to be hashable is passed to a cached function, or as `Hashable`.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports an argument of a `functools.cache` or `lru_cache` function, or for a `Hashable` parameter,
whose type is unhashable (`list[str]`) or admits unhashable values (`Iterable[str]`).

## Why
The function hashes the argument, and a list raises `TypeError` there. Type checkers let
`Iterable[str]` pass, since `object` has a `__hash__`.

## Example
```python
from functools import cache


@cache
def joined(parts):
    return "".join(parts)


def title(words: list[str]) -> str:
    return joined(words)
```

Use instead:
```python
from functools import cache


@cache
def joined(parts):
    return "".join(parts)


def title(words: list[str]) -> str:
    return joined(tuple(words))
```

## Fix safety
The fix wraps the argument in `tuple(...)`, or a set in `frozenset(...)`. It is unsafe: the function
gets a copy, of another type.

## When not to use it
If your `Sequence` and `Iterable` values are always tuples or strings, and you prefer not to say so.
"#,
};

impl Rule for UnhashableArgument {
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
        for (argument, reason) in hashed_arguments(context, call) {
            let of = context.type_of(argument);
            let verdict = of.hashability();
            let Some(fault) = describe(&verdict).filter(|_| !expects_type_error(context)) else {
                continue;
            };
            let message = format!(
                "`{}` is `{of}`, which {fault}, but `{}` {reason}",
                context.quote(argument),
                context.quote(&*call.func),
            );
            let finding = Finding::new(&META, argument, message)
                .with_help(
                    "hashing a list, set or dict raises `TypeError`; pass a tuple or a \
                     `frozenset`, or declare the value as one",
                )
                .with_fix(freeze(context, argument, &of));
            context.report(with_cause(finding, &verdict));
        }
    }
}

/// The arguments that the callee hashes, each with the reason.
fn hashed_arguments<'ast>(
    context: &Context<'_>,
    call: &'ast ast::ExprCall,
) -> Vec<(&'ast Expr, &'static str)> {
    let may_hash = |callee: &Type<'_>| match callee.kind() {
        Kind::Function { function, .. } => mentions_hashable(*function),
        Kind::ClassObject { instance, .. } => (instance.class())
            .and_then(|class| signature(class.binding()))
            .is_some_and(mentions_hashable),
        // A decorator may have made it of a `def`.
        Kind::Callable { .. } => true,
        _ => callee.is_instance_of("functools._lru_cache_wrapper"),
    };
    let module = context.module();
    if call.arguments.is_empty() || !context.type_of(&*call.func).members().iter().any(may_hash) {
        return Vec::new();
    }
    let arguments = call
        .arguments
        .iter_source_order()
        .filter(|it| !it.is_variadic());
    let values: Vec<_> = arguments
        .map(|it| it.value())
        .filter(|it| may_be_unhashable(it))
        .collect();
    if values.is_empty() {
        return Vec::new();
    }
    let definitions = module.definitions(&call.func);
    if !definitions.is_empty() && definitions.iter().all(|&it| is_cached(it)) {
        return values.into_iter().map(|it| (it, "is cached")).collect();
    }
    if !definitions
        .into_iter()
        .filter_map(signature)
        .any(mentions_hashable)
    {
        return Vec::new();
    }
    let Some(resolved) = module.resolve_call(call) else {
        return Vec::new();
    };
    // Where no overload matches, the closest one says little.
    let is_overloaded = resolved.function.is_some_and(Function::is_overload);
    let hashed = resolved.arguments.into_iter().filter(|it| {
        (it.expected.without_none().class()).is_some_and(|it| it.is("typing.Hashable"))
            && (!is_overloaded || module.type_of(it.value).is_assignable_to(&it.expected))
    });
    hashed.map(|it| (it.value, "takes a `Hashable`")).collect()
}

fn is_cached(binding: Binding<'_>) -> bool {
    if let Some(function) = binding.as_function() {
        return cache_decorator(function.module(), &function.syntax()).is_some();
    }
    let value = binding.value().filter(|value| value.is_call_expr());
    value.is_some_and(|it| {
        (binding.module().type_of(&*it)).is_instance_of("functools._lru_cache_wrapper")
    })
}

fn signature(binding: Binding<'_>) -> Option<Function<'_>> {
    (binding.as_function()).or_else(|| binding.as_class()?.member("__init__")?.function())
}

fn mentions_hashable(function: Function<'_>) -> bool {
    function.signature_passes(|function| {
        let (module, syntax) = (function.module(), function.syntax());
        let mut annotations = syntax.parameters.iter().filter_map(|it| it.annotation());
        module.name() != Some("builtins") && annotations.any(|it| may_be_hashable(module, it))
    })
}

/// Whether names alone leave open that the annotation is `Hashable`, optional or not.
fn may_be_hashable(module: Module<'_>, annotation: &Expr) -> bool {
    match annotation {
        Expr::StringLiteral(it) => it.value.to_str().contains("Hashable"),
        Expr::BinOp(it) => may_be_hashable(module, &it.left) || may_be_hashable(module, &it.right),
        Expr::Subscript(it) => {
            module.refers_to(&it.value, "typing.Optional") && may_be_hashable(module, &it.slice)
        }
        _ => module.refers_to(annotation, "typing.Hashable"),
    }
}

fn freeze(context: &Context<'_>, argument: &Expr, of: &Type<'_>) -> Option<Fix> {
    let is_collection = of.all(|it| {
        !it.is_instance_of("typing.Mapping")
            && it
                .class()
                .is_some_and(|it| it.module().is_standard_library())
    });
    if !is_collection || !matches!(of.item_type()?.hashability(), Hashability::Hashable) {
        return None;
    }
    let name = if of.is_instance_of("typing.AbstractSet") {
        "frozenset"
    } else {
        "tuple"
    };
    let mut editor = context.editor();
    let spelled = editor.import("builtins", name, argument)?;
    editor.wrap(argument, &format!("{spelled}("), ")");
    Some(editor.unsafe_fix(format!("Wrap it in `{name}(...)`")))
}
