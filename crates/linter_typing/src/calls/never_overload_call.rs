//! TA403: a call resolves to an overload that never returns, while others do.

use linter_plugin::names::subscript_arguments;
use linter_plugin::prelude::*;
use linter_plugin::types::Call;

use crate::bodies::declares_never;
use crate::expectations::expects_type_error;
use crate::signatures::Signatures;

pub(super) struct NeverOverloadCall;

static META: Meta = Meta {
    code: "TA403",
    name: "never-overload-call",
    set: Set::On,
    summary: "A call resolves to a `-> Never` overload, while other overloads return.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports a call whose arguments select an overload that returns `Never` or `NoReturn`, where another
overload returns. With `Annotated[Never, "why"]`, the message quotes the reason. A function that
never returns at all, such as `sys.exit`, is not reported.

Unless a reason is given, it is also silent on a statement that is there to raise or exit: one inside
`try`, or one whose overload is chosen by `Literal[True]` or `Literal[False]`.

## Why
Such an overload is how a library forbids some arguments. A type checker accepts the call, takes all
that follows for unreachable, and stops checking it.

## Example
```python
from typing import Annotated, Never, overload


@overload
def double(x: str) -> Annotated[Never, "parse the text first"]: ...
@overload
def double(x: int) -> int: ...
def double(x):
    if isinstance(x, str):
        raise TypeError(x)
    return x * 2


print(double("21"))
```

Use instead:
```python
from typing import Annotated, Never, overload


@overload
def double(x: str) -> Annotated[Never, "parse the text first"]: ...
@overload
def double(x: int) -> int: ...
def double(x):
    if isinstance(x, str):
        raise TypeError(x)
    return x * 2


print(double(int("21")))
```

## When not to use it
If your overloads use `Never` for a wanted outcome, such as `report(level="fatal")`.
"#,
};

impl Rule for NeverOverloadCall {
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
        let module = context.module();
        if !Signatures::of(context, &call.func).any_function(has_forbidden_overload) {
            return;
        }
        let Some(overload) = selected(module, call).filter(|_| !expects_type_error(context)) else {
            return;
        };
        let syntax = overload.syntax();
        let why = (syntax.returns.as_deref()).and_then(|it| reason(overload.module(), it));
        if why.is_none() && is_deliberate(context, overload) {
            return;
        }
        let message = format!(
            "this call of `{}` selects an overload that never returns{}",
            context.quote(&*call.func),
            why.map(|it| format!(": \"{it}\"")).unwrap_or_default(),
        );
        context.report(
            Finding::new(&META, call, message)
                .with_help(
                    "the call fails for these arguments, and type checkers skip the code after \
                     it; pass what another overload takes",
                )
                .with_label(overload.place(), "the selected overload"),
        );
    }
}

/// Whether some overloads of `function` never return, while others do.
fn has_forbidden_overload(function: Function<'_>) -> bool {
    let overloads = function.overloads();
    let forbidden = overloads
        .iter()
        .filter(|&&overload| declares_never(overload));
    (1..overloads.len()).contains(&forbidden.count())
}

/// The overload that certainly takes `call`, if it never returns.
fn selected<'db>(module: Module<'db>, call: &ast::ExprCall) -> Option<Function<'db>> {
    let Call {
        function,
        arguments,
    } = module.resolve_call(call)?;
    let overload = function.filter(|it| declares_never(*it))?;
    let types: Vec<_> = arguments
        .iter()
        .map(|it| module.type_of(it.value))
        .collect();
    // The result of these is a coroutine or an instance, whichever overload is taken.
    let is_certain = if overload.is_async() || overload.name() == "__init__" {
        arguments.len() == call.arguments.len()
            && (types.iter().zip(&arguments))
                .all(|(of, it)| of.is_fully_known() && of.is_assignable_to(&it.expected))
    } else {
        module.type_of(call).is_never()
    };
    (is_certain && !types.iter().any(Type::is_never)).then_some(overload)
}

/// Whether the current call is made in order not to return: as a check inside `try`, or with a flag
/// that asks for it, as in `main(standalone_mode=True)`.
fn is_deliberate(context: &Context<'_>, overload: Function<'_>) -> bool {
    let mut local = context
        .ancestors()
        .take_while(|it| !it.is_stmt_function_def());
    let is_tried = local.any(|it| it.stmt_try().is_some_and(|it| !it.handlers.is_empty()));
    let is_flag = |of: Type<'_>| matches!(of.as_literal(), Some(Literal::Bool(_)));
    let has_flag = || {
        overload
            .parameters()
            .into_iter()
            .filter_map(|it| it.declared_type)
            .any(is_flag)
    };
    if context.parent().is_some_and(|it| it.is_stmt_expr()) {
        is_tried || has_flag()
    } else {
        is_tried && has_flag()
    }
}

/// The first string in `Annotated[Never, ...]`, which may stand behind an alias.
fn reason(module: Module<'_>, annotation: &Expr) -> Option<String> {
    let written = |annotation: &Expr| {
        let mut notes = subscript_arguments(annotation).iter().skip(1);
        notes.find_map(|it| Some(it.as_string_literal_expr()?.value.to_string()))
    };
    written(annotation)
        .or_else(|| written(&*module.resolve(annotation).first()?.binding()?.aliased()?))
}
