//! TA408: a `bool` is passed for a parameter that is annotated `int`.

use linter_plugin::prelude::*;

use crate::signatures::{Slot, Wanted, passed};

pub(super) struct BoolPassedAsInt;

static META: Meta = Meta {
    code: "TA408",
    name: "bool-passed-as-int",
    set: Set::Strict,
    summary: "A `bool` is passed for a parameter that is annotated just `int`.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a `bool` argument for a parameter or a dataclass field whose annotation is `int` and nothing
else. A union, such as `bool | int`, is left alone.

## Why
`bool` is a subclass of `int`, so type checkers accept a flag where a count is meant. It is often a
swapped argument, and it prints and serialises as `True`, not `1`.

## Example
```python
def retry(times: int) -> None: ...


def run(flaky: bool) -> None:
    retry(flaky)
```

Use instead:
```python
def retry(times: int) -> None: ...


def run(flaky: bool) -> None:
    retry(int(flaky))
```

## Fix safety
The fix wraps the argument in `int(...)`. It is unsafe: the function gets `1` instead of `True`, and
a wrong argument stays wrong.

## When not to use it
If you call many interfaces from C, which take their flags as `int`.
"#,
};

impl Rule for BoolPassedAsInt {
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
        for found in passed::<Self>(context, call) {
            let value = found.argument.value;
            let message = format!(
                "`{}` is a `bool`, but `{}` takes an `int` for `{}`",
                context.quote(value),
                context.quote(&*call.func),
                found.argument.parameter,
            );
            context.report(
                Finding::new(&META, value, message)
                    .with_help("it counts as 0 or 1; if that is meant, say so with `int(...)`")
                    .with_label(found.annotation, "declared here")
                    .with_fix(convert(context, value)),
            );
        }
    }
}

impl Wanted for BoolPassedAsInt {
    const CLASS: &'static str = "builtins.bool";

    fn accepts(slot: &Slot<'_, '_>) -> bool {
        matches!(&slot.module.heads(slot.annotation)[..], [only] if only.is("builtins.int"))
    }
}

fn convert(context: &Context<'_>, value: &Expr) -> Option<Fix> {
    let mut editor = context.editor();
    let int = editor.import("builtins", "int", value)?;
    editor.wrap(value, &format!("{int}("), ")");
    Some(editor.unsafe_fix("Wrap it in `int(...)`"))
}
