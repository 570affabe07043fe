//! What the rules about coroutines share: where `await` may stand, and what hints at a need for it.

use linter_plugin::prelude::*;

/// Whether `await` may be put before `node`, which is the current node or a part of it.
pub(crate) fn can_await(context: &Context<'_>, node: impl Ranged) -> bool {
    let (range, mut comprehensions) = (node.range(), 0);
    for ancestor in context.ancestors().take_while(|it| !it.is_statement()) {
        match ancestor {
            // It would become an asynchronous generator.
            AnyNodeRef::ExprGenerator(_) => return false,
            AnyNodeRef::ExprListComp(_)
            | AnyNodeRef::ExprSetComp(_)
            | AnyNodeRef::ExprDictComp(_) => comprehensions += 1,
            _ => {}
        }
    }
    (comprehensions < 2 || context.module().python_version() >= PythonVersion::PY311)
        && context
            .enclosing_function(range)
            .is_some_and(|it| it.is_async)
}

/// Whether it is a coroutine, or is declared as just `Awaitable`. A task, or a library's own class,
/// may run by itself and have a truth or a text that means something.
pub(super) fn is_bare_coroutine(of: &Type<'_>) -> bool {
    let names = [
        "types.CoroutineType",
        "typing.Coroutine",
        "typing.Awaitable",
    ];
    of.all(|it| {
        it.class()
            .is_some_and(|class| names.iter().any(|name| class.is(name)))
    })
}

/// Whether `code` asks if something is asynchronous. Libraries have their own helpers for that, so
/// this goes by spelling.
pub(super) fn tests_for_async(code: &str) -> bool {
    let code = code.to_lowercase().replace('_', "");
    [
        "iscoro",
        "isawaitable",
        "isasync",
        "isfuture",
        "awaitable)",
        "coroutine)",
        "\"await\"",
        "'await'",
    ]
    .iter()
    .any(|it| code.contains(it))
}
