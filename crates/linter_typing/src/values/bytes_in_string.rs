//! TA609: `bytes` are formatted into a string.

use linter_plugin::prelude::*;

use super::log_calls::LogCall;
use crate::expectations::{is_asserted, is_excused, is_in_test};
use crate::formatting::{FORMATTED_KINDS, Formatted};

pub(super) struct BytesInString;

static META: Meta = Meta {
    code: "TA609",
    name: "bytes-in-string",
    set: Set::On,
    summary: "`bytes` are formatted into a string, which then holds `b'...'`.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `bytes` or a `bytearray` in an f-string, `str()`, `format` or `%s`. It is silent on `!r`,
`%r` and `{value=}`, in `__repr__`, in assertions and on `str()` in a `raise`, a logging call or a test,
where the `b'...'` is wanted or does no harm.

## Why
The text holds the `b`, the quotes and the escapes: a header becomes `Bearer b'abc'`.

## Example
```python
def header(token: bytes) -> str:
    return f"Bearer {token}"
```

Use instead:
```python
def header(token: bytes) -> str:
    return f"Bearer {token.decode()}"
```

## Fix safety
The fix decodes the bytes as UTF-8. It is unsafe: the text changes, and other bytes now raise.

## When not to use it
If your messages show bytes on purpose, and you do not want to mark them with `!r`.
"#,
};

const BYTES: [&str; 2] = ["builtins.bytes", "builtins.bytearray"];

impl Rule for BytesInString {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        FORMATTED_KINDS
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let Some(formatted) = Formatted::plainly(context, node) else {
            return;
        };
        let value = formatted.value;
        let of = module.value_type(value);
        if !of.without_none().all(prints_as_bytes) || wants_repr(context, &formatted) {
            return;
        }
        let message = format!(
            "`{}` is `{}`, and is formatted as `b'...'`",
            context.quote(value),
            of.widened()
        );
        context.report(
            Finding::new(&META, value, message)
                .with_help("the text holds the `b` and the quotes; decode it, or use `!r` if they are meant")
                .with_fix((!of.may_be_none()).then(|| decode(context, &formatted))),
        );
    }
}

fn prints_as_bytes(of: &Type<'_>) -> bool {
    BYTES.iter().any(|it| of.is_instance_of(it))
        && !of.class().is_some_and(Class::is_enum)
        && ["__str__", "__repr__", "__format__"]
            .iter()
            .all(|it| of.has_standard_member(it))
}

/// Whether the text is for a programmer, or is cut down to the escaped bytes: `str(raw)[2:-1]`.
fn wants_repr(context: &Context<'_>, formatted: &Formatted<'_>) -> bool {
    let is_cut = formatted.conversion.is_some()
        && context
            .ancestors()
            .nth(2)
            .is_some_and(|it| it.is_expr_subscript());
    // An error or a log that spells out `str(raw)` wants to show the bytes, and a test searches them.
    let shows = |node: AnyNodeRef<'_>| {
        node.is_stmt_raise() || node.expr_call().and_then(LogCall::by_spelling).is_some()
    };
    let is_shown =
        formatted.conversion.is_some() && (context.ancestors().any(shows) || is_in_test(context));
    is_cut
        || is_shown
        || context
            .enclosing_function(formatted.value)
            .is_some_and(|it| &it.name == "__repr__")
        || is_asserted(context)
        || is_excused(context, formatted.value, "str-bytes-safe")
}

fn decode(context: &Context<'_>, formatted: &Formatted<'_>) -> Fix {
    const DECODE: &str = ".decode()";
    let mut editor = context.editor();
    if formatted
        .conversion
        .and_then(|call| editor.replace_by_argument(call, DECODE))
        .is_none()
    {
        editor.append(formatted.value, DECODE);
    }
    editor.unsafe_fix("Decode it")
}
