//! ACME001: an exact number is made from a `float`.

use linter_plugin::prelude::*;
use linter_plugin::{Options, OptionsError};
use serde::Deserialize;

pub(crate) struct FloatToExactNumber;

static META: Meta = Meta {
    code: "ACME001",
    name: "float-to-exact-number",
    set: Set::On,
    summary: "An exact number is made from a `float`.",
    fix: Some(Applicability::Unsafe),
    same_as: &["RUF032"],
    docs: r#"## What it does
Reports a `float` that is passed to one of the `exact-classes`, by default `decimal.Decimal`.

## Why
The number keeps the float's binary error: `Decimal(0.1)` is `0.1000000000000000055...`.

## Example
```python
from decimal import Decimal

def price(amount: float) -> Decimal:
    return Decimal(amount)
```

Use instead:
```python
from decimal import Decimal

def price(amount: float) -> Decimal:
    return Decimal(str(amount))
```

## Fix safety
The fix is unsafe, since it changes the value.

## When not to use it
If you want the float's value to the last digit.
"#,
};

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Settings {
    exact_classes: Vec<String>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            exact_classes: vec!["decimal.Decimal".to_owned()],
        }
    }
}

impl Rule for FloatToExactNumber {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check_options(&self, options: Options<'_>) -> Result<(), OptionsError> {
        options.parse::<Settings>().map(drop)
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let [value] = &*call.arguments.args else {
            return;
        };
        let settings: Settings = context.options(crate::NAME).unwrap_or_default();
        let is_exact = |class: &String| context.module().refers_to(&call.func, class);

        if !settings.exact_classes.iter().any(is_exact) || !may_be_float(&context.type_of(value)) {
            return;
        }
        let message = format!(
            "`{}` is a `float`, so `{}` keeps its rounding error",
            context.quote(value),
            context.quote(&*call.func)
        );
        context.report(
            Finding::new(&META, value, message)
                .with_help("pass its text")
                .with_fix(convert(context, value)),
        );
    }
}

fn may_be_float(of: &Type<'_>) -> bool {
    let is_float = |it: &Type<'_>| it.is_instance_of("builtins.float");
    of.members().iter().any(is_float)
}

fn convert(context: &Context<'_>, value: &Expr) -> Option<Fix> {
    let mut editor = context.editor();
    // This is plain `str`, unless the code has bound that name to something else.
    let text = editor.import("builtins", "str", value)?;
    editor.wrap(value, &format!("{text}("), ")");
    Some(editor.unsafe_fix("Convert it with `str`"))
}
