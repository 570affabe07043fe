//! TA404: a truth test of a value whose `__bool__` never returns.

use linter_plugin::prelude::*;

use crate::bodies::{declares_never, is_unimplemented, only_raise};
use crate::expectations::expects_one_of;
use crate::truthiness::TruthTest;

pub(super) struct ForbiddenTruthTest;

static META: Meta = Meta {
    code: "TA404",
    name: "forbidden-truth-test",
    set: Set::On,
    summary: "A value whose `__bool__` returns `Never` is tested for truth.",
    fix: Some(Applicability::Unsafe),
    same_as: &["ty:unsupported-bool-conversion"],
    docs: r#"## What it does
Reports `if`, `while`, `assert`, `not`, `and`, `or` or `bool(...)` on a value whose `__bool__` is
annotated `Never` or `NoReturn`, or only raises. It is silent where a subclass allows the test.

## Why
Tables, arrays and query expressions refuse the test because it is ambiguous, so it raises. On an
optional one, `if table:` works only for as long as it is `None`.

## Example
```python
from typing import Never


class Table:
    def __bool__(self) -> Never:
        raise TypeError("ambiguous")


def show(table: Table | None) -> None:
    if table:
        print(table)
```

Use instead:
```python
from typing import Never


class Table:
    def __bool__(self) -> Never:
        raise TypeError("ambiguous")


def show(table: Table | None) -> None:
    if table is not None:
        print(table)
```

## Fix safety
For an optional value, the fix compares with `None`. It is unsafe: emptiness may have been meant.

## When not to use it
If the values are really of subclasses in other packages that allow the test.
"#,
};

impl Rule for ForbiddenTruthTest {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[
            NodeKind::ExprName,
            NodeKind::ExprAttribute,
            NodeKind::ExprCall,
            NodeKind::ExprSubscript,
            NodeKind::ExprAwait,
            NodeKind::ExprNamed,
            NodeKind::ExprBinOp,
            NodeKind::ExprCompare,
        ]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let Some(test) = TruthTest::of(context, node) else {
            return;
        };
        let of = context.type_of(test.value);
        let present = of.without_none();
        let refusal = |it: &Type<'_>| refusal(it.class()?).map(Function::place);
        let Some(place) = present.alternatives().iter().find_map(refusal) else {
            return;
        };
        // Overloads and operators give wide unions, of which the caller knows the member.
        let refuses = present.all(|it| refusal(it).is_some());
        let is_declared = || {
            let binding = test
                .value
                .as_name_expr()
                .and_then(|it| context.module().only_binding(it));
            binding.is_some_and(|it| it.annotation().is_some())
        };
        if of.is_unknown()
            || !(refuses || is_declared())
            || is_allowed_by_subclass(context, &present)
            || expects_one_of(
                context,
                None,
                &["builtins.TypeError", "builtins.ValueError"],
            )
        {
            return;
        }
        let is_optional = refuses && of.may_be_none();
        let remedy = if is_optional {
            "compare it with `None`"
        } else {
            "ask for what you mean, such as its length"
        };
        let message = format!(
            "`{}` is `{of}`, which refuses truth tests",
            context.quote(test.value)
        );
        context.report(
            Finding::new(&META, test.value, message)
                .with_help(format!("its `__bool__` always raises; {remedy}"))
                .with_label(place, "this never returns")
                .with_fix(
                    is_optional
                        .then(|| test.compare_with_none(context))
                        .flatten(),
                ),
        );
    }
}

/// The `__bool__` of `class`, if it never returns.
fn refusal(class: Class<'_>) -> Option<Function<'_>> {
    let method = class.member("__bool__")?.function()?;
    let always_raises = || {
        let syntax = method.syntax();
        syntax.returns.is_none()
            && only_raise(&syntax.body).is_some_and(|it| !is_unimplemented(method.module(), it))
    };
    (!class.has_unknown_base() && (declares_never(method) || always_raises())).then_some(method)
}

/// Whether a subclass, in the project or beside the class itself, has a `__bool__` that returns.
fn is_allowed_by_subclass<'a>(context: &Context<'a>, of: &Type<'a>) -> bool {
    let alternatives = of.alternatives();
    let mut classes = alternatives
        .iter()
        .filter_map(Type::class)
        .filter(|it| refusal(*it).is_some());
    classes.any(|class| {
        let beside = class
            .module()
            .scopes()
            .filter_map(|it| it.owner()?.as_class());
        let beside =
            beside.filter(|it| it.own_member("__bool__").is_some() && it.is_subclass_of(class));
        beside
            .chain(context.facts().subclasses(class))
            .any(|it| refusal(it).is_none())
    })
}
