//! TA503: a value that is not awaitable is awaited.

use linter_plugin::prelude::*;

use super::awaiting::tests_for_async;
use crate::expectations::{expects_type_error, is_excused, is_excused_wholesale};

pub(super) struct AwaitNonAwaitable;

static META: Meta = Meta {
    code: "TA503",
    name: "await-non-awaitable",
    set: Set::On,
    summary: "A value that is not awaitable is awaited.",
    fix: Some(Applicability::Unsafe),
    same_as: &["ty:invalid-await"],
    docs: r#"## What it does
Reports `await` of a value none of whose possible types has `__await__`. It is silent under a test such
as `inspect.isawaitable`, under `# type: ignore` or `# type: ignore[misc]`, and on a generator that
`types.coroutine` may have made awaitable.

## Why
It raises `TypeError`, after the call has blocked the event loop for as long as it ran.

## Example
```python
import time


async def now() -> float:
    return await time.monotonic()
```

Use instead:
```python
import time


async def now() -> float:
    return time.monotonic()
```

## Fix safety
The fix drops the `await`. It is unsafe: if the annotation is what is wrong, the `await` was needed.

## When not to use it
If decorators turn functions into async ones without saying so in their annotations.
"#,
};

impl Rule for AwaitNonAwaitable {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprAwait]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprAwait(awaited) = node else {
            return;
        };
        let (module, value) = (context.module(), &*awaited.value);
        let of = match value {
            Expr::Attribute(_) | Expr::Subscript(_) => module.value_type(value),
            _ => module.type_of(value),
        };
        if !(of.all(is_never_awaitable) || is_plain_generator(module, value, &of))
            || is_guarded(context)
            || expects_type_error(context)
        {
            return;
        }
        if is_excused(context, node, "misc") || is_excused_wholesale(context, node) {
            return;
        }
        let callees = value.as_call_expr().map(|it| module.definitions(&it.func));
        let callee = callees.into_iter().flatten().find_map(Binding::as_function);
        if callee.is_some_and(|it| !it.is_plain() && !it.module().is_stub() && hides_coroutine(it))
        {
            return;
        }
        let (remedy, can_drop) = match of.kind() {
            Kind::Function { .. } | Kind::Callable { .. } => ("call it first", false),
            _ if of.is_instance_of("typing.AsyncIterator") => {
                ("loop over it with `async for`", false)
            }
            _ if of.is_instance_of("typing.Generator") => ("loop over it with `for`", false),
            _ if of.is_instance_of("concurrent.futures.Future") => {
                ("pass it to `asyncio.wrap_future` first", false)
            }
            _ => ("drop the `await`", true),
        };
        let message = format!(
            "`{}` is `{}`, which cannot be awaited",
            context.quote(value),
            of.widened()
        );
        let mut editor = context.editor();
        let dropped = can_drop
            .then(|| editor.replace_by_part(node, value))
            .flatten();
        context.report(
            Finding::new(&META, node, message)
                .with_help(format!("this raises `TypeError`; {remedy}"))
                .with_label(
                    callee
                        .filter(|it| it.module().is_first_party())
                        .map(Function::place),
                    "defined here",
                )
                .with_fix(dropped.map(|()| editor.unsafe_fix("Drop the `await`"))),
        );
    }
}

fn is_never_awaitable(of: &Type<'_>) -> bool {
    match of.kind() {
        Kind::Intersection(parts) => parts.iter().all(is_never_awaitable),
        Kind::Instance { class, .. } => {
            let is_open = class.is("builtins.object")
                || class.has_unknown_base()
                || (class.is_protocol() && !class.module().is_standard_library())
                || class.is("typing.Generator")
                || class.is("types.GeneratorType");
            !is_open && class.member("__await__").is_none()
        }
        Kind::Literal(Literal::Enum(class, _)) => class.member("__await__").is_none(),
        Kind::ClassObject { instance, .. } => {
            instance.class().is_some_and(|it| it.metaclass().is_none())
        }
        _ => true,
    }
}

/// Whether `value` makes a generator that no decorator has made awaitable.
fn is_plain_generator(module: Module<'_>, value: &Expr, of: &Type<'_>) -> bool {
    let is_plain = |callee: Function<'_>| callee.is_generator() && callee.is_plain();
    of.is_instance_of("typing.Generator")
        && (value.is_generator_expr()
            || value
                .as_call_expr()
                .and_then(|call| module.type_of(&*call.func).as_function())
                .is_some_and(is_plain))
}

/// Whether one of the project's or a library's decorators may have made it asynchronous.
fn hides_coroutine(function: Function<'_>) -> bool {
    let (module, syntax) = (function.module(), function.syntax());
    let is_standard = |it: &ast::Decorator| {
        let definitions = module.definitions(ast::helpers::map_callable(&it.expression));
        !definitions.is_empty()
            && definitions
                .iter()
                .all(|it| it.module().is_standard_library())
    };
    !syntax.decorator_list.iter().all(is_standard) || function.has_decorator("types.coroutine")
}

/// Whether a test around the `await` has found the value to be awaitable after all.
fn is_guarded(context: &Context<'_>) -> bool {
    let mut tests = context.ancestors().filter_map(|ancestor| match ancestor {
        AnyNodeRef::StmtIf(it) => Some(&*it.test),
        AnyNodeRef::StmtWhile(it) => Some(&*it.test),
        AnyNodeRef::ExprIf(it) => Some(&*it.test),
        AnyNodeRef::ElifElseClause(it) => it.test.as_ref(),
        _ => None,
    });
    tests.any(|it| tests_for_async(context.text(it)))
}
