//! TA611: `.seconds` is read of a `timedelta` that can be a day or longer.

use linter_plugin::facts::syntax::{last_name, string_value};
use linter_plugin::prelude::*;

use crate::expectations::is_asserted;
use crate::sources::Source;
use crate::usage::{any_nearby, is_same, reads_attribute};

pub(super) struct TimedeltaSeconds;

static META: Meta = Meta {
    code: "TA611",
    name: "timedelta-seconds",
    set: Set::On,
    summary: "`.seconds` is read of a `timedelta` that can be a day or longer.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `.seconds` of a `timedelta`, in a function that does not read its `.days`, ask for its
`total_seconds()` or compare it with another. It is silent in assertions, and where the value is seen to
be shorter than a day: a constant, a remainder, an offset from UTC, or the distance to a time of day.

## Why
`.seconds` leaves out the whole days. It starts again from 0 after 24 hours, and is 86399 for minus one
second.

## Example
```python
from datetime import datetime


def is_stale(fetched: datetime) -> bool:
    return (datetime.now() - fetched).seconds > 3600
```

Use instead:
```python
from datetime import datetime


def is_stale(fetched: datetime) -> bool:
    return (datetime.now() - fetched).total_seconds() > 3600
```

## Fix safety
The fix calls `total_seconds()`. It is unsafe: the result now counts the days, and is a `float`.

## When not to use it
If all your durations are positive and shorter than a day.
"#,
};

impl Rule for TimedeltaSeconds {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprAttribute]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(read) = node
            .expr_attribute()
            .filter(|read| &read.attr == "seconds" && read.ctx.is_load())
        else {
            return;
        };
        let (value, source) = (&*read.value, Source::new(context.module(), &read.value));
        let is_bounded = |expr: &Expr| {
            expr.as_compare_expr().is_some_and(|test| {
                let is_ordering = |operator: &ast::CmpOp| {
                    matches!(
                        operator,
                        ast::CmpOp::Lt | ast::CmpOp::LtE | ast::CmpOp::Gt | ast::CmpOp::GtE
                    )
                };
                test.ops.iter().any(is_ordering)
                    && (is_same(&test.left, value)
                        || test.comparators.iter().any(|other| is_same(other, value)))
            })
        };
        if !is_timedelta(source)
            || is_short(source)
            || is_asserted(context)
            || reads_attribute(context, value, &["days", "total_seconds"])
            || any_nearby(context, is_bounded)
        {
            return;
        }
        let mut editor = context.editor();
        editor.replace(&read.attr, "total_seconds()");
        let message = format!("`{}` leaves out the whole days", context.quote(read));
        // The sum would count the fraction twice.
        let can_fix = !reads_attribute(context, value, &["microseconds"]);
        context.report(
            Finding::new(&META, read, message)
                .with_help("it starts again from 0 every 24 hours; use `.total_seconds()`")
                .with_fix(can_fix.then(|| editor.unsafe_fix("Use `total_seconds()`"))),
        );
    }
}

const TIMEDELTA: &str = "datetime.timedelta";

const DAY: f64 = 86_400.0;

/// The parameters of `timedelta` in order, each with its length in seconds.
const UNITS: &[(&str, f64)] = &[
    ("days", DAY),
    ("seconds", 1.0),
    ("microseconds", 1e-6),
    ("milliseconds", 1e-3),
    ("minutes", 60.0),
    ("hours", 3600.0),
    ("weeks", 7.0 * DAY),
];

fn is_timedelta(source: Source<'_, '_>) -> bool {
    let of = source.module.type_of(source.expr).without_none();
    if !of.is_unknown() {
        return of.class().is_some_and(|class| class.is(TIMEDELTA));
    }
    match source.expr {
        // Whatever the other operand is, a difference of dates that has `.seconds` is one.
        Expr::BinOp(difference) if difference.op.is_sub() => [&difference.left, &difference.right]
            .into_iter()
            .any(|operand| {
                source
                    .module
                    .type_of(&**operand)
                    .is_instance_of("datetime.date")
            }),
        _ => source.comes_from(is_timedelta),
    }
}

fn is_short(source: Source<'_, '_>) -> bool {
    match source.expr {
        Expr::Call(call) if source.module.refers_to(&call.func, TIMEDELTA) => {
            length(source.module, call).is_some_and(|seconds| seconds < DAY)
        }
        Expr::Call(call) if matches!(last_name(&call.func), Some("utcoffset" | "dst")) => true,
        Expr::BinOp(operation) => {
            operation.op.is_mod()
                || (operation.op.is_sub()
                    && [&operation.left, &operation.right]
                        .into_iter()
                        .any(|operand| is_time_of_day(source.at(operand))))
        }
        _ => source.comes_from(is_short),
    }
}

/// The seconds of `timedelta(...)`, if its arguments are known numbers.
fn length(module: Module<'_>, call: &ast::ExprCall) -> Option<f64> {
    let number = |value: &Expr| match (value, module.type_of(value).as_literal()) {
        (_, Some(Literal::Int(number))) => Some(*number as f64),
        (Expr::NumberLiteral(literal), _) => literal.value.as_float().copied(),
        _ => None,
    };
    let given = UNITS
        .iter()
        .enumerate()
        .filter_map(|(position, (name, unit))| {
            Some((call.arguments.find_argument_value(name, position)?, unit))
        });
    given.map(|(value, unit)| Some(number(value)? * unit)).sum()
}

/// Whether the moment is made from a time of day, where wrapping round midnight is the point.
fn is_time_of_day(source: Source<'_, '_>) -> bool {
    let Expr::Call(call) = source.expr else {
        return source.comes_from(is_time_of_day);
    };
    match last_name(&call.func) {
        Some("combine") => true,
        Some("replace") => ["hour", "minute", "second"]
            .iter()
            .any(|name| call.arguments.find_keyword(name).is_some()),
        Some("strptime") => (call.arguments.args.get(1).and_then(string_value))
            .is_some_and(|format| !format.contains("%d")),
        _ => false,
    }
}
