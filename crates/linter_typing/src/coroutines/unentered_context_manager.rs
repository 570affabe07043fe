//! TA505: a context manager is made and dropped.

use linter_plugin::prelude::*;

use crate::bodies::statements;
use crate::expectations::is_probe;

pub(super) struct UnenteredContextManager;

static META: Meta = Meta {
    code: "TA505",
    name: "unentered-context-manager",
    set: Set::On,
    summary: "A call whose only effect comes from `with` is made and dropped.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports, as a statement of its own, a call of a `@contextmanager` function, of a context manager
whose constructor only stores its arguments, of a known one such as `suppress`, `mock.patch` or
`pytest.raises`, or of a function that only returns one of these. Calls that act at once, such as
`open`, are not reported.

## Why
Nothing happens until the result is entered: no transaction begins, no error is suppressed and
nothing is patched.

## Example
```python
import os
from contextlib import suppress

suppress(FileNotFoundError)
os.remove("report.txt")
```

Use instead:
```python
import os
from contextlib import suppress

with suppress(FileNotFoundError):
    os.remove("report.txt")
```

## When not to use it
In tests that only check that a context manager can be made.
"#,
};

/// How many aliases and wrappers are followed.
const MAX_HOPS: usize = 4;

const DECORATORS: &[&str] = &[
    "contextlib.contextmanager",
    "contextlib.asynccontextmanager",
];

/// Callables that do nothing until their result is entered.
const INERT: &[&str] = &[
    "contextlib.suppress",
    "contextlib.closing",
    "contextlib.aclosing",
    "contextlib.chdir",
    "contextlib.nullcontext",
    "contextlib.redirect_stdout",
    "contextlib.redirect_stderr",
    "contextlib.ExitStack",
    "contextlib.AsyncExitStack",
    "warnings.catch_warnings",
    "decimal.localcontext",
    "asyncio.timeout",
    "asyncio.timeout_at",
    "asyncio.TaskGroup",
    "unittest.mock.patch",
    "unittest.mock._patcher.object",
    "unittest.mock._patcher.dict",
    "unittest.mock._patcher.multiple",
    "unittest.TestCase.subTest",
    "unittest.TestCase.assertLogs",
    "unittest.TestCase.assertNoLogs",
];

/// The same, up to a number of positional arguments. The next one is a function to call at once.
const INERT_WITHOUT_FUNCTION: &[(&str, usize)] = &[
    ("unittest.TestCase.assertRaises", 1),
    ("unittest.TestCase.assertRaisesRegex", 2),
    ("unittest.TestCase.assertWarns", 1),
    ("unittest.TestCase.assertWarnsRegex", 2),
    ("pytest.raises", 1),
    ("pytest.warns", 1),
];

impl Rule for UnenteredContextManager {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::StmtExpr]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(call) = node.stmt_expr().and_then(|it| it.value.as_call_expr()) else {
            return;
        };
        if context.type_of(call).is_none() {
            return;
        }
        let Some(callee) = inert_callee(context.module(), &call.func, call, 0) else {
            return;
        };
        if is_probe(context, node) {
            return;
        }
        let is_async = !context
            .type_of(call)
            .all(|it| it.member("__enter__").is_some())
            && context.type_of(call).member("__aenter__").is_some();
        let keyword = if is_async { "async with" } else { "with" };
        let message = format!(
            "context manager `{}()` is never entered",
            context.quote(&*call.func)
        );
        context.report(
            Finding::new(&META, call, message)
                .with_help(format!(
                    "the call alone does nothing; put the code that it is for under `{keyword}`"
                ))
                .with_label(
                    callee.module().is_first_party().then(|| callee.place()),
                    "defined here",
                ),
        );
    }
}

/// The definition of `callee`, if calling it as `call` does only makes a context manager.
fn inert_callee<'db>(
    module: Module<'db>,
    callee: &Expr,
    call: &ast::ExprCall,
    hops: usize,
) -> Option<Binding<'db>> {
    let definitions = module.definitions(callee);
    let is_inert = hops <= MAX_HOPS && definitions.iter().all(|&it| is_inert(it, call, hops));
    definitions.last().copied().filter(|_| is_inert)
}

fn is_inert(definition: Binding<'_>, call: &ast::ExprCall, hops: usize) -> bool {
    let (module, arguments) = (definition.module(), &call.arguments.args);
    let name = definition.name();
    let is = |qualified: &str| qualified.ends_with(name) && definition.is(qualified);
    if let Some((_, limit)) = INERT_WITHOUT_FUNCTION.iter().find(|(inert, _)| is(inert)) {
        return arguments.len() <= *limit && !arguments.iter().any(Expr::is_starred_expr);
    }
    if INERT.iter().copied().any(is) {
        return true;
    }
    if let Some(class) = definition.as_class() {
        return only_stores_arguments(class);
    }
    if let Some(function) = definition.as_function() {
        return match function.opaque_decorators() {
            0 => returns_inert(function, hops),
            1 => DECORATORS.iter().any(|it| function.has_decorator(it)),
            _ => false,
        };
    }
    match definition.value().as_deref() {
        Some(Expr::Call(made)) => module.refers_to_any(&made.func, DECORATORS),
        Some(alias @ Expr::Attribute(_)) => inert_callee(module, alias, call, hops + 1).is_some(),
        _ => false,
    }
}

/// Whether all that the function does is to return such a context manager.
fn returns_inert(function: Function<'_>, hops: usize) -> bool {
    let (module, syntax) = (function.module(), function.syntax());
    let [
        Stmt::Return(ast::StmtReturn {
            value: Some(value), ..
        }),
    ] = statements(&syntax.body)
    else {
        return false;
    };
    let Some(made) = value.as_call_expr().filter(|_| !syntax.is_async) else {
        return false;
    };
    made.arguments
        .iter_source_order()
        .all(|it| !has_call(it.value()))
        && inert_callee(module, &made.func, made, hops + 1).is_some()
}

/// Whether it is a context manager whose constructor has no effect outside the new object.
fn only_stores_arguments(class: Class<'_>) -> bool {
    let is_own = |name| {
        class
            .member(name)
            .is_some_and(|it| !it.class.module().is_stub())
    };
    if class.module().is_stub() || !(is_own("__enter__") || is_own("__aenter__")) {
        return false;
    }
    let has_hooks = ["__new__", "__post_init__", "__setattr__", "__del__"]
        .into_iter()
        .any(is_own);
    if has_hooks || class.has_unknown_base() || class.metaclass().is_some() {
        return false;
    }
    let Some(constructor) = class
        .member("__init__")
        .filter(|it| !it.class.is("builtins.object"))
    else {
        return class.syntax().decorator_list.len()
            == usize::from(class.has_decorator("dataclasses.dataclass"));
    };
    let Some(constructor) = constructor
        .function()
        .filter(|it| it.is_plain() && !it.module().is_stub())
    else {
        return false;
    };
    let syntax = constructor.syntax();
    let receiver = syntax
        .parameters
        .iter()
        .next()
        .map(|it| it.name().id.clone());
    let is_field = |target: &Expr| {
        let owner = target
            .as_attribute_expr()
            .and_then(|it| it.value.as_name_expr());
        owner.is_some_and(|it| Some(&it.id) == receiver.as_ref())
    };
    statements(&syntax.body)
        .iter()
        .all(|statement| match statement {
            Stmt::Assign(it) => it.targets.iter().all(is_field) && !has_call(&it.value),
            Stmt::AnnAssign(it) => {
                is_field(&it.target) && !it.value.as_deref().is_some_and(has_call)
            }
            other => other.is_pass_stmt(),
        })
}

fn has_call(expr: &Expr) -> bool {
    ast::helpers::any_over_expr(expr, Expr::is_call_expr)
}
