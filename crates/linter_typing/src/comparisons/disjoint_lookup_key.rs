//! TA204: a container is searched for a value that can never be in it.

use linter_plugin::prelude::*;

use super::operands::{plainly, searched_items};
use crate::expectations::is_asserted;

pub(super) struct DisjointLookupKey;

static META: Meta = Meta {
    code: "TA204",
    name: "disjoint-lookup-key",
    set: Set::On,
    summary: "A container is searched for a value that can never be in it.",
    fix: None,
    same_as: &[],
    docs: r#"## What it does
Reports `get` and `pop` on a mapping, `discard` and `remove` on a set, and `remove`, `count` and
`index` on a sequence, where the argument can never equal a key or an item.

## Why
The lookup never finds anything. `get`, `discard` and `count` do not even fail, so the fault goes
unnoticed.

## Example
```python
def age(ages: dict[str, int], user_id: int) -> int | None:
    return ages.get(user_id)
```

Use instead:
```python
def age(ages: dict[str, int], user_id: int) -> int | None:
    return ages.get(str(user_id))
```

## When not to use it
If your annotations are often narrower than the values that really arrive.
"#,
};

impl Rule for DisjointLookupKey {
    fn meta(&self) -> &'static Meta {
        &META
    }

    fn kinds(&self) -> &'static [NodeKind] {
        &[NodeKind::ExprCall]
    }

    fn check(&self, node: AnyNodeRef<'_>, context: &Context<'_>) {
        let AnyNodeRef::ExprCall(call) = node else {
            return;
        };
        let (Expr::Attribute(method), Some(key)) = (&*call.func, call.arguments.args.first())
        else {
            return;
        };
        let owners: &[&str] = match method.attr.as_str() {
            "get" | "pop" => &["typing.Mapping"],
            "discard" | "remove" | "count" | "index" => &["typing.AbstractSet", "typing.Sequence"],
            _ => return,
        };
        if key.is_starred_expr() || key.is_none_literal_expr() || is_asserted(context) {
            return;
        }
        let module = context.module();
        let container = module.type_of(&*method.value);
        if !container.all(|it| owners.iter().any(|owner| it.is_instance_of(owner))) {
            return;
        }
        let sought = module.value_type(key);
        if sought.is_unknown() {
            return;
        }
        let Some(held) = searched_items(module, &method.value, &method.attr) else {
            return;
        };

        if sought.overlaps(&held) {
            return;
        }
        let (sought, held) = plainly(module, &sought, &held);
        let message = format!(
            "`{}` never finds `{}`: it looks for `{sought}` among `{held}`",
            context.quote(&*call.func),
            context.quote(key)
        );
        context.report(Finding::new(&META, key, message).with_help(
            "the types have no value in common; convert the argument, or correct an annotation",
        ));
    }
}
