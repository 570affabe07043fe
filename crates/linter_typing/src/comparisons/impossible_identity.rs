//! TA207: `is` or `is not` compares types that have no value in common.

use linter_plugin::prelude::*;

use super::enum_compared_to_value::name_member;
use super::operands::{identities, plainly};
use crate::expectations::{is_asserted, is_ignored};
use crate::sources::{Source, is_constant};

pub(super) struct ImpossibleIdentity;

static META: Meta = Meta {
    code: "TA207",
    name: "impossible-identity",
    set: Set::On,
    summary: "`is` or `is not` compares types that have no value in common.",
    fix: Some(Applicability::Unsafe),
    same_as: &[],
    docs: r#"## What it does
Reports `is` and `is not` between values that cannot be the same object, such as members of two enums,
or a `str` and a member of a plain `Enum`. It is silent in assertions, under `# type: ignore`, and on
sentinels, which annotations often leave out. Tests against `None` are left to TA206.

## Why
The result is always the same, so one branch is dead.

## Example
```python
from enum import Enum


class State(Enum):
    OPEN = "open"
    SHUT = "shut"


def is_open(state: str) -> bool:
    return state is State.OPEN
```

Use instead:
```python
from enum import Enum


class State(Enum):
    OPEN = "open"
    SHUT = "shut"


def is_open(state: str) -> bool:
    return State(state) is State.OPEN
```

## Fix safety
Where an enum is compared with a literal, the fix names the member that has that value. It is unsafe: a
branch that never ran now does.

## When not to use it
If your annotations are often narrower than the values that really arrive.
"#,
};

impl Rule for ImpossibleIdentity {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCompare]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let module = context.module();
        for (left, right, result) in identities(node) {
            let (left_type, right_type) = (module.value_type(left), module.value_type(right));
            // Whether classes overlap can take a search for subclasses, so it is asked last.
            if left_type.is_unknown()
                || right_type.is_unknown()
                || left_type == right_type
                || is_asserted(context)
                || is_sentinel(module, right, &right_type, left)
                || is_sentinel(module, left, &left_type, right)
                || !are_distinct(&left_type, &right_type)
                || is_ignored(context, node)
            {
                continue;
            }
            let fix = [(&left_type, right), (&right_type, left)]
                .into_iter()
                .find_map(|(of, value)| name_member(context, of.without_none().class()?, value));
            let (left_type, right_type) = plainly(module, &left_type, &right_type);
            let message = format!(
                "`{}` is always {result}: `{left_type}` is never `{right_type}`",
                context.quote(node)
            );
            let help = if right_type.as_class_object().is_some() {
                "an instance is not its class; test with `isinstance`"
            } else {
                "no object has both types; convert one side, or correct its annotation"
            };
            context.report(
                Finding::new(&META, node, message)
                    .with_help(help)
                    .with_fix(fix),
            );
        }
    }
}

fn are_distinct<'db>(left: &Type<'db>, right: &Type<'db>) -> bool {
    // Members of two `IntEnum`s can be equal, but are never the same.
    let enum_of = |of: &Type<'db>| {
        of.class()
            .filter(|class| class.is_enum() && !class.enum_members().is_empty())
    };
    match (enum_of(left), enum_of(right)) {
        (Some(one), Some(other)) if one != other => true,
        _ => !left.overlaps(right),
    }
}

/// Whether `value` may be a marker that stands in for `other`, against its annotation.
fn is_sentinel<'db>(module: Module<'db>, value: &Expr, of: &Type<'db>, other: &Expr) -> bool {
    if value.is_boolean_literal_expr() {
        return !is_standard_result(Source::new(module, other));
    }
    match (of.class(), of.as_class_object()) {
        (Some(class), _) if class.is_enum() => class.enum_members().len() == 1,
        (_, Some(class)) => {
            class.module().name() != Some("builtins") || class.is("builtins.object")
        }
        _ => is_constant(module, value),
    }
}

fn is_standard_result(source: Source<'_, '_>) -> bool {
    match source.expr {
        // What `get` and the like give comes from an annotation of the project.
        Expr::Call(call) => source
            .module
            .type_of(&*call.func)
            .as_function()
            .is_some_and(|callee| {
                callee.module().is_standard_library()
                    && !matches!(callee.name(), "get" | "pop" | "next" | "cast" | "result")
            }),
        _ => source.comes_from(is_standard_result),
    }
}
