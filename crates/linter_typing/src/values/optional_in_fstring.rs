//! TA608: a value that may be `None` is formatted.

use linter_plugin::prelude::*;

use crate::formatting::{FORMATTED_KINDS, Formatted};

pub(super) struct OptionalInFstring;

static META: Meta = Meta {
    code: "TA608",
    name: "optional-in-fstring",
    set: Set::Strict,
    summary: "A value that may be `None` is formatted.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports a value that may be `None` in an f-string, `str()`, `format` or `%s`. It is silent on `!r`,
`%r` and `{value=}`, which say that the text is for a programmer.

## Why
The word `None` ends up in a path, a URL or a query, and fails far from its cause.

## Example
```python
import os

cache = f"{os.environ.get('HOME')}/cache"
```

Use instead:
```python
import os

cache = f"{os.environ.get('HOME', '.')}/cache"
```

## When not to use it
If most of your formatting is for logs, where `None` is worth showing. It also reports a value that is
kept from being `None` by something that its type does not show, such as a check in another function.
"#,
};

impl Rule for OptionalInFstring {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        FORMATTED_KINDS
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let Some(Formatted { value, .. }) = Formatted::plainly(context, node) else {
            return;
        };
        // An attribute that was just set to `None` may have been set again by any call since.
        let of = match module.type_of(value) {
            it if it.is_none() && !value.is_name_expr() && !value.is_call_expr() => {
                module.value_type(value)
            }
            it => it,
        };
        if !of.may_be_none() || of.is_unknown() {
            return;
        }
        let message = format!(
            "`{}` is `{}`, and may be formatted as `None`",
            context.quote(value),
            of.widened()
        );
        context.report(
            Finding::new(&META, value, message)
                .with_help("the text would hold the word `None`; test for it or give a default, or use `!r` if it is meant"),
        );
    }
}
