//! TA612: a member of a `(str, Enum)` is formatted, which gives its name from Python 3.11 on.

use linter_plugin::facts::syntax::last_name;
use linter_plugin::prelude::*;

use super::log_calls::LogCall;
use crate::expectations::is_asserted;
use crate::formatting::Field;

pub(super) struct StrEnumFormatted;

static META: Meta = Meta {
    code: "TA612",
    name: "str-enum-formatted",
    set: Set::On,
    summary: "A member of a `(str, Enum)` is formatted, which gives its name from Python 3.11 on.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a member of an enum that inherits from `str` and has no `__str__` or `__format__`, in an
f-string or `format`. It is silent in text that only people read: in `raise`, `assert`, logging calls
and `__repr__`.

## Why
Up to Python 3.10 this gives the value, and from 3.11 on the name, such as `Method.GET`. URLs, keys and
file names change without an error.

## Example
```python
from enum import Enum


class Method(str, Enum):
    GET = "get"


def url(method: Method) -> str:
    return f"/api/{method}"
```

Use instead:
```python
from enum import Enum


class Method(str, Enum):
    GET = "get"


def url(method: Method) -> str:
    return f"/api/{method.value}"
```

## Fix safety
The fix formats `.value`. It is unsafe: from Python 3.11 on, the text changes.

## When not to use it
If you want the name. `!s` gives it on every Python.
"#,
};

impl Rule for StrEnumFormatted {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        Field::KINDS
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        for field in Field::all(context, node) {
            let of = context.type_of(field.value);
            let Some(class) = of
                .without_none()
                .class()
                .filter(|class| changes_with_version(*class))
            else {
                continue;
            };
            if is_for_people(context) || holds_values(context, field.value) {
                continue;
            }
            let mut editor = context.editor();
            editor.append(field.value, ".value");
            let message = format!(
                "`{}` is formatted as `{}.NAME` from Python 3.11 on, and as its value before",
                context.quote(field.value),
                class.name()
            );
            context.report(
                Finding::new(&META, field.value, message)
                    .with_help("format its `.value`, or inherit from `StrEnum`")
                    .with_fix(
                        (!of.may_be_none()).then(|| editor.unsafe_fix("Format its `.value`")),
                    ),
            );
        }
    }
}

fn changes_with_version(class: Class<'_>) -> bool {
    let decides = |ancestor: Class<'_>| {
        ancestor.is("enum.ReprEnum")
            || ancestor.name() == "StrEnum"
            || (!ancestor.module().is_standard_library()
                && ["__str__", "__format__"]
                    .iter()
                    .any(|name| ancestor.own_member(name).is_some()))
    };
    class.is_enum()
        && class.inherits_from("builtins.str")
        && !class.has_unknown_base()
        && !class.mro().any(decides)
}

fn is_for_people(context: &Context<'_>) -> bool {
    is_asserted(context)
        || context.ancestors().any(|ancestor| match ancestor {
            AnyNodeRef::StmtRaise(_) => true,
            AnyNodeRef::StmtFunctionDef(function) => &function.name == "__repr__",
            AnyNodeRef::ExprCall(call) => {
                LogCall::by_spelling(call).is_some()
                    || last_name(&call.func)
                        .is_some_and(|name| name.ends_with("Error") || name.ends_with("Exception"))
            }
            _ => false,
        })
}

/// Whether `value` is a field of a model that is set to store raw values in place of members.
fn holds_values(context: &Context<'_>, value: &Expr) -> bool {
    let owner = value
        .as_attribute_expr()
        .and_then(|field| context.type_of(&*field.value).class());
    owner.is_some_and(|owner| {
        let mut own = owner.mro().filter(|class| class.module().is_first_party());
        own.any(|class| {
            let (source, range) = (class.module().source(), class.syntax().range());
            source
                .get(range.to_std_range())
                .is_some_and(|text| text.contains("use_enum_values"))
        })
    })
}
