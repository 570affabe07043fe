//! TA613: the result of `find` is tested for truth, and is true for \"absent\".

use linter_plugin::facts::syntax::last_name;
use linter_plugin::prelude::*;

use crate::rewrites::test_membership;
use crate::truthiness::TruthTest;
use crate::usage::{any_nearby, is_same, is_sliced, reads_attribute};

pub(super) struct FindAsCondition;

static META: Meta = Meta {
    code: "TA613",
    name: "find-as-condition",
    set: Set::On,
    summary: "The result of `find` is tested for truth, and is true for \"absent\".",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports a truth test of `find` or `rfind` on a `str` or `bytes`, also through a variable that is not
compared. Where the type is unknown, it reports a value that the function slices or calls a method of
strings on.

## Why
`find` gives -1, which is true, if the text is absent. It gives 0, which is false, if the text is at the
start.

## Example
```python
def is_urgent(subject: str) -> bool:
    return True if subject.find("URGENT") else False
```

Use instead:
```python
def is_urgent(subject: str) -> bool:
    return "URGENT" in subject
```

## Fix safety
The fix tests with `in`. It is unsafe: the result changes, and `startswith` may have been meant.

## When not to use it
If you write `not text.find(prefix)` for `text.startswith(prefix)`.
"#,
};

impl Rule for FindAsCondition {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall, NodeKind::ExprNamed, NodeKind::ExprName]
    }

    fn heeds_callers(&self) -> bool {
        true
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(test) = TruthTest::of(context, node).filter(|test| test.is_condition) else {
            return;
        };
        let assigned = test
            .value
            .as_name_expr()
            .and_then(|name| context.module().only_binding(name)?.value());
        let result = match test.value {
            Expr::Named(named) => &*named.value,
            other => assigned.as_deref().unwrap_or(other),
        };
        let Expr::Call(call) = result else {
            return;
        };
        let Some(method) = call
            .func
            .as_attribute_expr()
            .filter(|method| matches!(method.attr.as_str(), "find" | "rfind"))
        else {
            return;
        };
        // `if at == -1: ...`, and then `if at:` for "not at the start".
        let tested = test
            .value
            .as_named_expr()
            .map_or(test.value, |named| &named.target);
        let is_compared = |expr: &Expr| {
            expr.as_compare_expr().is_some_and(|it| {
                is_same(&it.left, tested)
                    || it.comparators.iter().any(|other| is_same(other, tested))
            })
        };
        if !is_text(context, method)
            || (!test.value.is_call_expr() && any_nearby(context, is_compared))
        {
            return;
        }
        let fix = match &*call.arguments.args {
            [part] if test.value.is_call_expr() => {
                test_membership(context, call, part, &method.value)
            }
            _ => None,
        };
        let message = format!(
            "`{}` is true if the text is absent, and false if it is at the start",
            context.quote(test.value)
        );
        context.report(
            Finding::new(&META, test.value, message)
                .with_help(format!(
                    "`{}` gives a position, or -1; test with `in`",
                    method.attr
                ))
                .with_fix(fix),
        );
    }
}

/// Methods that strings have, and the trees and collections with a `find` of their own do not.
const OF_TEXT: &[&str] = &[
    "casefold",
    "endswith",
    "lower",
    "lstrip",
    "rstrip",
    "split",
    "splitlines",
    "startswith",
    "strip",
    "upper",
];

fn is_text(context: &Context<'_>, method: &ast::ExprAttribute) -> bool {
    let receiver = &*method.value;
    let of = context.type_of(receiver).without_none();
    if !of.is_unknown() {
        let is_builtin = |it: &Type<'_>| {
            ["builtins.str", "builtins.bytes", "builtins.bytearray"]
                .iter()
                .any(|name| it.is_instance_of(name))
        };
        return of.all(|it| is_builtin(it) && it.has_standard_member(&method.attr));
    }
    let maker = receiver
        .as_call_expr()
        .and_then(|call| last_name(&call.func));
    maker.is_some_and(|name| OF_TEXT.contains(&name))
        || reads_attribute(context, receiver, OF_TEXT)
        || is_sliced(context, receiver)
}
