//! TA210: a naive and an aware `datetime` are ordered or subtracted.

use linter_plugin::prelude::*;

use super::datetimes::{DATETIME, is_aware};
use super::operands::comparisons;
use crate::expectations::expects_type_error;
use crate::sources::Source;

pub(super) struct NaiveAndAwareDatetime;

static META: Meta = Meta {
    code: "TA210",
    name: "naive-and-aware-datetime",
    set: Set::On,
    summary: "A naive and an aware `datetime` are ordered or subtracted.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports `<`, `<=`, `>`, `>=` and `-` between a `datetime` that is known to have no time zone and one
that is known to have one. It follows variables, attributes of `self`, the project's functions and
arithmetic back to where each is made. A parameter may be either, and is not reported.

## Why
It raises `TypeError`.

## Example
```python
from datetime import UTC, datetime


def has_expired(stamp: float) -> bool:
    return datetime.fromtimestamp(stamp, UTC) < datetime.now()
```

Use instead:
```python
from datetime import UTC, datetime


def has_expired(stamp: float) -> bool:
    return datetime.fromtimestamp(stamp, UTC) < datetime.now(UTC)
```

## When not to use it
If you replace `datetime` with a class that has other defaults.
"#,
};

impl Rule for NaiveAndAwareDatetime {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCompare, NodeKind::ExprBinOp]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        use ast::CmpOp::{Gt, GtE, Lt, LtE};
        if let Some(difference) = node.expr_bin_op().filter(|operation| operation.op.is_sub()) {
            check_pair(context, node, &difference.left, &difference.right);
        }
        for (left, operator, right) in comparisons(node) {
            if matches!(operator, Lt | LtE | Gt | GtE) {
                check_pair(context, node, left, right);
            }
        }
    }
}

fn check_pair(context: &Context<'_>, node: AnyNodeRef<'_>, left: &Expr, right: &Expr) {
    let is_datetime = |operand: &Expr| {
        context
            .type_of(operand)
            .without_none()
            .is_instance_of(DATETIME)
    };
    if left.is_literal_expr()
        || right.is_literal_expr()
        || !is_datetime(left)
        || !is_datetime(right)
    {
        return;
    }
    let (naive, aware) =
        match [left, right].map(|operand| is_aware(Source::new(context.module(), operand))) {
            [Some(false), Some(true)] => (left, right),
            [Some(true), Some(false)] => (right, left),
            _ => return,
        };
    if expects_type_error(context) {
        return;
    }
    let (naive, aware) = (context.quote(naive), context.quote(aware));
    context.report(
        Finding::new(
            &META,
            node,
            format!("`{naive}` has no time zone, but `{aware}` has one"),
        )
        .with_help(
            "this raises `TypeError`; give both a time zone, as `datetime.now(timezone.utc)` does",
        ),
    );
}
