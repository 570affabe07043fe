//! TA201: `==` or `!=` compares types that have no value in common.

use linter_plugin::prelude::*;

use super::datetimes::{DATETIME, is_plain_date};
use super::enum_compared_to_value::enum_and_value;
use super::operands::{comparisons, disjoint_equalities, plainly};
use crate::expectations::is_asserted;
use crate::sources::Source;

pub(super) struct NonOverlappingEquality;

static META: Meta = Meta {
    code: "TA201",
    name: "non-overlapping-equality",
    set: Set::On,
    summary: "`==` or `!=` compares types that have no value in common.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports `==` and `!=` between types that have no value in common. Tuples are compared item by item,
other containers by the types of their items, and all numbers overlap. A `datetime` is reported against
a value that is made as a plain `date`, such as `date.today()`.

It is silent in assertions, on `== None`, under `# type: ignore[comparison-overlap]`, and where a
class has an `__eq__` of its own. An enum that is compared with a raw value is left to TA205.

## Why
The result is always the same, so one branch is dead. Usually a conversion is missing, as between
`bytes` and `str`, or between a tuple and a list.

## Example
```python
def is_done(line: bytes) -> bool:
    return line == "done"
```

Use instead:
```python
def is_done(line: bytes) -> bool:
    return line == b"done"
```

## When not to use it
If your annotations are often narrower than the values that really arrive.
"#,
};

impl Rule for NonOverlappingEquality {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCompare]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        check_dates(context, node);
        for equality in disjoint_equalities(context, node) {
            // A function may well compare its parameter with what only other callers pass.
            let sides = [&equality.left.of, &equality.right.of];
            let has = |class| sides.iter().any(|it| it.is_instance_of(class));
            let is_speculative =
                context.rests_on_callers() && !(has("builtins.str") && has("builtins.bytes"));
            if is_speculative || enum_and_value(&equality).is_some() {
                continue;
            }
            let (left, right) = plainly(context.module(), &equality.left.of, &equality.right.of);
            let message = format!(
                "`{}` is always {}: `{left}` never equals `{right}`",
                context.quote(equality.range),
                equality.result,
            );
            context.report(Finding::new(&META, equality.range, message).with_help(
                "the types have no value in common; convert one side, or correct its annotation",
            ));
        }
    }
}

/// A `datetime` is a `date` by its type, but equals none that is no more than that.
fn check_dates(context: &Context<'_>, node: AnyNodeRef<'_>) {
    let differ = |moment: &Expr, day: &Expr| {
        context
            .type_of(moment)
            .without_none()
            .class()
            .is_some_and(|class| class.is(DATETIME))
            && is_plain_date(Source::new(context.module(), day))
    };
    for (left, operator, right) in comparisons(node) {
        if !matches!(operator, ast::CmpOp::Eq | ast::CmpOp::NotEq)
            || right.is_literal_expr()
            || !(differ(left, right) || differ(right, left))
            || is_asserted(context)
        {
            continue;
        }
        let message = format!(
            "`{}` is always {}: a `datetime` never equals a plain `date`",
            context.quote(node),
            operator == ast::CmpOp::NotEq
        );
        context.report(
            Finding::new(&META, node, message)
                .with_help("not even at midnight; compare its `.date()`"),
        );
    }
}
