//! TA603: a truth test mixes up zero and `None`.

use linter_plugin::prelude::*;

use crate::truthiness::{TESTED_KINDS, TruthTest};

pub(super) struct OptionalTruthiness;

static META: Meta = Meta {
    code: "TA603",
    name: "optional-truthiness",
    set: Set::Strict,
    summary: "A truth test of an optional number mixes up `0` and `None`.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `if`, `not`, `or` and other truth tests of a value that is a number or `None`, or a `timedelta`
or `None`. It is silent on `x or 0` and `x or None`, which make the two one on purpose, on `bool |
None`, and on literal types that have no zero.

## Why
Zero is false, so a timeout, an index or a price of 0 is treated as if none had been given.

## Example
```python
def attempts(retries: int | None) -> int:
    return retries or 3
```

Use instead:
```python
def attempts(retries: int | None) -> int:
    return retries if retries is not None else 3
```

## Fix safety
The fix compares with `None`. It is unsafe: zero now takes the other path.

## When not to use it
Where zero and `None` are meant to be the same, as for a limit that either turns off.
"#,
};

const NUMBERS: &[&str] = &[
    "builtins.int",
    "builtins.float",
    "builtins.complex",
    "datetime.timedelta",
    "decimal.Decimal",
    "numbers.Number",
];

impl Rule for OptionalTruthiness {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        TESTED_KINDS
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        let Some(test) = TruthTest::of(context, node) else {
            return;
        };
        let of = module.type_of(test.value);
        let number = of.without_none();
        let is_number = |it: &Type<'_>| NUMBERS.iter().any(|name| it.is_instance_of(name));
        if !of.may_be_none()
            || !number.all(is_number)
            || !number.alternatives().iter().any(may_be_zero)
            || merges_on_purpose(module, &test)
        {
            return;
        }
        let message = format!(
            "`{}` is `{of}`, and this test takes 0 for `None`",
            context.quote(test.value)
        );
        context.report(
            Finding::new(&META, test.value, message)
                .with_help("zero is false too; compare with `None`")
                .with_fix(test.compare_with_none(context)),
        );
    }
}

fn may_be_zero(number: &Type<'_>) -> bool {
    let is_zero = |it: &Type<'_>| it.as_literal() == Some(&Literal::Int(0));
    match number.class() {
        Some(class) if class.is_enum() => class.enum_members().iter().any(|it| is_zero(&it.value)),
        _ => {
            is_zero(number)
                || (number.as_literal().is_none() && !number.is_instance_of("builtins.bool"))
        }
    }
}

/// Whether the test is `value or 0` or `value or None`, which make the two one on purpose.
fn merges_on_purpose(module: Module<'_>, test: &TruthTest<'_>) -> bool {
    let chain = test.parent.expr_bool_op().filter(|it| it.op.is_or());
    matches!(chain.map(|it| &it.values[..]), Some([.., value, default])
        if value.range() == test.value.range() && (default.is_none_literal_expr() || is_zero(module, default)))
}

fn is_zero(module: Module<'_>, expr: &Expr) -> bool {
    match expr {
        Expr::NumberLiteral(it) => match it.value {
            ast::Number::Int(ref value) => *value == 0,
            ast::Number::Float(value) | ast::Number::Complex { imag: value, .. } => value == 0.0,
        },
        Expr::Call(call) => {
            let spells_zero = |it: &Expr| {
                it.as_string_literal_expr()
                    .is_some_and(|it| it.value.to_str().parse() == Ok(0.0))
            };
            (call.arguments.iter_source_order().next())
                .is_none_or(|it| is_zero(module, it.value()) || spells_zero(it.value()))
                && module.type_of(&*call.func).as_class_object().is_some()
        }
        _ => module.type_of(expr).as_literal() == Some(&Literal::Int(0)),
    }
}
